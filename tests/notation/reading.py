"""What the tests of the notation assert of one formula."""

import warnings

import pytest

import alakazam as ak


def assert_reads(text, expected, read=ak.parse_latex):
    """The text gives the value, with no warning. Brackets and the order of commuting factors may differ."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        value = read(text)
    assert value == expected or ak.simplify(ak.product_rule(value - expected)) == 0, f"{value}\nis not\n{expected}"


def assert_refused(text, cause, read=ak.parse_latex):
    """The message shows the line with a caret, and names the cause."""
    with pytest.raises(ak.AlakazamError) as caught:
        read(text)
    line, caret, *message = str(caught.value).split("\n")
    assert line.startswith("line ") and caret.strip() == "^"
    assert cause in " ".join(message)


def assert_warns(text, doubt):
    with pytest.warns(ak.AlakazamWarning) as caught:
        ak.parse_latex(text)
    assert any(doubt in str(warning.message) for warning in caught)


def cases(table):
    """Run a test on each row, named after its formula."""
    return pytest.mark.parametrize(("text", "expected"), table, ids=[row[0][:60] for row in table])

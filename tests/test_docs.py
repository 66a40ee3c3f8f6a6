"""The examples in the README and the manual run, in order, and show what they say.

A `pycon` block is a doctest. A `tensor` block is a `%%tensor` cell, and a `text` block straight after it is its output.
"""

import doctest
import re
from pathlib import Path

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(pycon|tensor)\n(.*?)^```$(?:\s*^```text\n(.*?)^```$)?", re.DOTALL | re.MULTILINE)
PAGES = [
    page for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


def run_doctest(source, names, page, line):
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), line)
    test.globs = names
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    result = runner.run(test, out=report.append, clear_globs=False)
    assert result.attempted, f"{page.name}:{line} has no >>> prompt"
    if result.failed:
        pytest.fail("".join(report), pytrace=False)


def run_cell(source, names):
    """What the cell shows, a result a line, or else its error message."""
    shell = InteractiveShell.instance()
    shell.extension_manager.load_extension("alakazam")
    shell.user_ns.update(names)
    before = dict(shell.user_ns)
    with capture_output() as captured:
        result = shell.run_cell("%%tensor\n" + source.removeprefix("%%tensor\n"))
    names.update({name: value for name, value in shell.user_ns.items() if before.get(name) is not value})
    shell.reset()
    last = [] if result.result is None else [repr(result.result)]
    shown = "\n".join([*(output.data["text/plain"] for output in captured.outputs), *last])
    return result.success, shown if result.success else str(result.error_in_exec)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, example_names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    for block in BLOCK.finditer(text):
        kind, source, expected = block.groups()
        line = text.count("\n", 0, block.start()) + 1
        if kind == "pycon":
            run_doctest(source, example_names, page, line)
            continue
        succeeded, shown = run_cell(source, example_names)
        if expected is None:
            assert succeeded, f"{page.name}:{line}\n{shown}"
        else:
            assert shown.strip() == expected.strip(), f"{page.name}:{line}"

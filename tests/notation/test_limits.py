"""Input past a limit is refused quickly, under a cap on memory, and input just inside it is read."""

import subprocess
import sys

import pytest

import alakazam as ak
from kernel_ext import run_statements
from tests.tools import child_environment

TOO_MUCH = r"""
import resource, time
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
import alakazam as ak
from kernel_ext import run_statements

run_statements("indices a:z in spacetime(30)\ncoordinate x in spacetime\ntensor \\phi(x)\nsymbols m n")
gammas = " ".join(rf"\gamma^{{a_{{{k}}}}}" for k in range(30))
anywhere = ["m + " * 2_500_001, "(" * 201 + "m" + ")" * 201, "(" * 1_000_000, "9" * 100_000]
macros = "".join(rf"\def\{new}{{" + rf"\{old} " * 10 + "}" for old, new in zip("abcdefgh", "bcdefghi"))
latex = [
    "10^{10^{10}}",
    "{" * 201 + "m" + "}" * 201,
    r"\frac{1}{" * 201 + "m" + "}" * 201,
    "m^{" * 300 + "m" + "}" * 300,
    r"\sin" * 300 + " m",
    r"\partial_0" * 300 + r"\phi",
    r"\phi^{1000000000}",
    r"(\phi + X + Y)^{100}",
    "(m + n + 1)^{100000}",
    "(X + Y)" * 40,
    "X " * 20_000,
    "X_{[abcdefghijklmn]}",
    r"\def\a{\a\a} \a",
    r"\def\a{mmmmmmmmmm}" + macros + r"\i",
]
cells = [rf"\mathrm{{tr}}({gammas}) |> simplify", "simplify(" * 300 + "m" + ")" * 300]
cells += ["2 simplify(" * 100 + "m" + ")" * 100]
cells += ["antisymmetric H_{abcdefghijklmn}\nH_{abcdefghijklmn} |> young_projection"]
for read, texts in ((ak.T, anywhere), (ak.LT, anywhere + latex), (run_statements, anywhere + latex + cells)):
    for text in texts:
        start = time.process_time()
        try:
            outcome = type(read(text)).__name__
        except ak.AlakazamError as error:
            outcome = type(error).__name__
        print(outcome, time.process_time() - start, read.__name__, ascii(text[:40]), flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_too_much_is_refused_quickly():
    done = subprocess.run(
        [sys.executable, "-c", TOO_MUCH], env=child_environment(), capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    rows = [line.split(maxsplit=2) for line in done.stdout.splitlines()]
    assert [row for row in rows if row[0] != "LimitExceeded" or float(row[1]) > 5] == []


@pytest.mark.parametrize("read", [ak.T, ak.LT, lambda text: run_statements(text)[0]])
def test_nesting_200_deep_is_read(read):
    assert read("(" * 200 + "A" + ")" * 200) == ak.Tensor("A")


def test_long_scripts_and_deep_indents_are_read():
    """Each once took a regular expression an exponential time."""
    assert ak.LT("X_{" + r"\infty" * 40 + r"\text{a}}").name == "X"
    assert run_statements("\\begin{align}" + " " * 80 + "X \\end{align}") == [ak.Tensor("X")]


def test_fractions_200_deep_are_read():
    assert ak.LT(r"\frac{" * 200 + "A" + "}{2}" * 200) == ak.Tensor("A") / 2**200


def test_the_size_of_a_result_can_be_raised(monkeypatch):
    with pytest.raises(ak.LimitExceeded, match=r"limits\.digits"):
        ak.LT("10^{4100}")
    monkeypatch.setattr(ak.limits, "digits", 5000)
    assert ak.LT("10^{4100}") == 10**4100

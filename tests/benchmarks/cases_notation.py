"""Reading long sums. The time for a term should not grow with their number."""

from itertools import islice, permutations

import alakazam as ak
from kernel_ext import run_statements


def terms(count, form):
    """Distinct terms, each with the eight indices in another order and one of three coefficients."""
    orders = list(islice(permutations("abcdefgh"), count))
    return [form.format(*orders[k % len(orders)], n=k // len(orders) + 1) for k in range(count)]


def reading(count, form, read, joiner=" + "):
    def case():
        run_statements("indices a:h in spacetime(4)\ncoordinate x in spacetime\nsymbols m")
        run_statements("tensor A_{abcd}(x), B_{abcd}(x), C_{abcd}(x), k_1^a, k_2^a, k_3^a, E_{ab}(x), G_{abc}(x)")
        text = joiner.join(terms(count, form))

        def check(result):
            assert len(result.summands) == count

        return lambda: read(text), check

    return case


def in_a_cell(text):
    return run_statements(text)[0]


PLAIN = r"k_{n}^{0} G^{{{1}{2}{3}}} A^{{{4}{5}{6}{7}}}"
PHYSICAL = r"\frac{{m^2}}{{3}} k_{n}^{0} \partial^{1} E^{{{2}{3}}} A^{{{4}{5}{6}{7}}}"
COMPACT = "k_{n}^{0} G^{1}{2}{3} A^{4}{5}{6}{7}"
KINDS = {
    "LaTeX": (PLAIN, ak.parse_latex),
    "LaTeX with fractions and derivatives": (PHYSICAL, ak.parse_latex),
    "the compact notation": (COMPACT, ak.parse_tensor),
    "a cell, one a line": (PLAIN, in_a_cell, "\n + "),
}
CASES = {
    f"Read {count:,} terms of {kind}": (reading(count, *how), count / 1_000)
    for kind, how in KINDS.items()
    for count in (10_000, 100_000)
}

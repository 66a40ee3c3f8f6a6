"""Showing long sums."""

from itertools import islice, permutations

import alakazam as ak


def long_sum(count):
    indices = ak.IndexSet("spacetime", 4).indices("a:j")
    metric = ak.Metric(*indices[:2])
    products = ([metric[order[k : k + 2]] for k in range(0, 10, 2)] for order in permutations(indices))
    return sum(ak.TensorTerm(factors) for factors in islice(products, count))


def first_look():
    total = long_sum(100_000)

    def check(shown):
        assert all("100,000 terms in all" in form for form in shown)

    return lambda: (repr(total), total._repr_latex_()), check


def whole_latex(count):
    def case():
        total = long_sum(count)

        def check(latex):
            assert latex.count(r"\eta") == 5 * count

        return lambda: ak.to_latex(total), check

    return case


CASES = {
    "Show a sum of 100,000 terms": (first_look, 1),
    "to_latex of 10,000 terms": (whole_latex(10_000), 0.5),
    "to_latex of 100,000 terms": (whole_latex(100_000), 5),
}

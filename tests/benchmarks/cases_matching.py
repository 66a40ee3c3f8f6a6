"""Pattern matching on long products, many rules on a long sum, and normal ordering."""

from itertools import combinations
from math import factorial, prod

import sympy

import alakazam as ak


def _vectors(count):
    indices = ak.IndexSet("spacetime", 4).indices(f"a_1:a_{count}")
    lower, upper = ak.Tensor("X", -indices[0]), ak.Tensor("Y", indices[0])
    return [lower[-index] for index in indices], [upper[index] for index in indices]


def every_factor():
    lower, _ = _vectors(1000)
    term = ak.TensorTerm(lower)

    def check(result):
        assert [factor.name for factor in result.factors] == ["W"] * 1000
        assert result.indices == term.indices

    return lambda: ak.replace_pattern(term, "X_{?a}", "W_{?a}"), check


def every_pair():
    lower, upper = _vectors(1000)
    term, scalar = ak.TensorTerm(lower + upper), ak.Tensor("Z")

    def check(result):
        assert result.factors == (scalar,) * 1000

    return lambda: ak.replace_pattern(term, "X_{?a}Y^{?a}", scalar), check


def scalar_products():
    (μ,) = ak.IndexSet("spacetime", 4).indices("μ")
    k = [ak.Tensor("k", μ, labels=str(number)) for number in range(12)]
    rules = {(a, b): (k[a] * k[b][-μ], sympy.Integer(a + b)) for a, b in combinations(range(12), 2)}
    groups = [list(combinations(labels, 2)) for labels in (range(6), range(6, 12), range(3, 10))]
    expression = prod(sum(rules[pair][0] for pair in group) for group in groups)

    def check(result):
        assert result == prod(sum(map(sum, group)) for group in groups)

    return lambda: ak.substitute(expression, list(rules.values())), check


def normal_ordering():
    a, created = ak.Mat("b"), ak.Mat("a")
    ak.add_commutator(a, created, 1)
    word = a**20 * created**20

    def check(result):
        assert len(result.summands) == 21
        assert [c for c, term in result.summands if not term.factors] == [factorial(20)]

    return lambda: ak.sort(word), check


CASES = {
    "Replace each of 1,000 factors": (every_factor, 0.1),
    "Replace 1,000 contracted pairs": (every_pair, 0.1),
    "66 scalar products in 4,725 terms": (scalar_products, 2.0),
    "Normal order of a²⁰ a†²⁰": (normal_ordering, 0.5),
}

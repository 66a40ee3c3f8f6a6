"""Every rewrite of colour factors keeps the value that explicit generators give."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import alakazam as ak
from alakazam import ColourAlgebra, Mat, Spinor, Tensor, Trace, Workspace, simplify, simplify_colour
from alakazam.algebra.simplify import simplify_deeply
from alakazam.core.arithmetic import product
from tests.strategies import assert_same, seeded

N = sympy.Symbol("N")
KINDS = ["f", "f", "d", "trace", "trace", "chain", "bilinear", "components", "field"]


def draw_network(data, su, kinds=KINDS, most_free=3, has_matrices=True, has_values=False, most_slots=9):
    """Colour factors whose adjoint slots are paired at random, but for a few."""
    chosen = data.draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=4))
    sizes = [3 if kind in "fd" else data.draw(st.integers(1, 5 if kind == "trace" else 3)) for kind in chosen]
    while sum(sizes) > most_slots:  # multiplying out n generators gives 3^n terms
        chosen, sizes = chosen[:-1], sizes[:-1]
    free = min(data.draw(st.integers(0, most_free)), sum(sizes))
    if (sum(sizes) - free) % 2:
        chosen, sizes = [*chosen, "f"], [*sizes, 3]
    names = su.adjoint.indices("a:t")
    legs = [data.draw(st.sampled_from([name, name, su.adjoint[1 + k % 3]])) for k, name in enumerate(names[:free])]
    slots = iter(
        data.draw(
            st.permutations([*(legs if has_values else names[:free]), *names[free : (sum(sizes) + free) // 2] * 2])
        )
    )
    rows = iter(su.fundamental.indices("α:ω"))
    others = [1, 1, 1, Mat("M", space=su.fundamental), Mat("C", space=su.fundamental, grading=1)][
        : 5 if has_matrices else 1
    ]

    def matrices(indices):
        return product([su.T[index] * data.draw(st.sampled_from(others)) for index in indices])

    def in_components(indices):
        ends = [next(rows) for _ in range(len(indices) + 1)]
        if data.draw(st.booleans()):
            ends[-1] = ends[0]
        chain = product([su.T[index, ends[k], ends[k + 1]] for k, index in enumerate(indices)])
        return chain if ends[-1] is ends[0] else chain * Tensor("u", ends[0]) * Tensor("v", ends[-1], grading=1)

    build = {
        "f": lambda indices: su.f[indices],
        "d": lambda indices: su.d[indices],
        "trace": lambda indices: Trace(matrices(indices)),
        "chain": matrices,
        "bilinear": lambda indices: Spinor("qbar") * matrices(indices) * Spinor(data.draw(st.sampled_from("qr"))),
        "components": in_components,
        "field": lambda indices: product([Tensor("A", index) for index in indices]),
    }
    return product([build[kind]([next(slots) for _ in range(size)]) for kind, size in zip(chosen, sizes, strict=True)])


@pytest.mark.parametrize("size", [2, 3])
@seeded(25)
@given(st.data())
def test_rewrites_keep_the_value(size, data):
    with Workspace():
        network = draw_network(data, ColourAlgebra(size), has_values=True)
        for rewrite in (simplify_colour, simplify, simplify_deeply, ak.eliminate_trace, ak.eliminate_matrices):
            assert_same(network, rewrite(network))
        assert_same(ak.Dagger(network), ak.dagger(network))


def on_algebra(su, expression):
    """The same closed network of another SU(N)."""

    def moved(factor):
        if factor.operands:
            return Trace(on_algebra(su, factor.operand))
        return getattr(su, factor.name)[[su.adjoint.named(index.name) for index in factor.indices]]

    return product([moved(factor) for factor in expression.factors])


@seeded(20)
@given(st.data())
def test_a_closed_network_is_a_function_of_n(data):
    with Workspace():
        network = draw_network(
            data, ColourAlgebra(N), ["f", "d", "trace"], most_free=0, has_matrices=False, most_slots=16
        )
        value = simplify_colour(network).to_sympy()
        for size in (2, 3):
            assert_same(on_algebra(ColourAlgebra(size), network), value.subs(N, size))


@pytest.mark.parametrize("size", [N, 2, 3], ids=str)
@seeded(25)
@given(st.data())
def test_equal_forms_are_seen_to_be_equal(size, data):
    with Workspace():
        kinds = ["f", "f", "d", "trace", "chain", "components"]
        network = draw_network(data, ColourAlgebra(size), kinds, most_free=2, has_matrices=False, most_slots=8)
        for rewrite in (simplify_colour, ak.eliminate_trace, ak.eliminate_matrices):
            assert simplify_colour(network - rewrite(network)) == 0


def test_three_lines_of_which_one_is_a_matrix():
    su = ColourAlgebra(N)
    a, b = su.adjoint.indices("a b")
    α, β, γ, δ, ε = su.fundamental.indices("α:ε")
    u, v = Tensor("u", α), Tensor("v", α, grading=1)
    network = su.T[a] * su.T[b, α, β] * u * v[β] * su.T[a, γ, δ] * su.T[b, δ, ε] * u[γ] * v[ε]
    assert simplify_colour(network - ak.eliminate_matrices(network)) == 0

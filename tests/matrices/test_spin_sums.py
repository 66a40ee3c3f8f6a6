"""A rule for u ū, applied to the two ends of a bilinear; and brackets whose value is known."""

from hypothesis import given
from hypothesis import strategies as st

import alakazam as ak
from alakazam import Gamma, Gamma5, IndexSet, Lie, Mat, Spinor, Tensor, Trace, simplify, slash, substitute
from alakazam.core.arithmetic import product
from tests.strategies import assert_same, seeded


@seeded(30)
@given(st.data())
def test_a_spin_sum_keeps_the_value(data):
    """The rule u ū -> a b̄ is the identity once a and b are u again."""
    with ak.Workspace():
        (μ,) = IndexSet("spacetime", 4).indices("μ")
        space = ak.spinor_indexset(μ.index_set)
        grading = data.draw(st.integers(0, 1))
        u, ubar, a, bbar = (Spinor(name, grading=grading, space=space) for name in ("u", "ubar", "a", "bbar"))
        middles = [slash(Tensor("p", μ)), Gamma5(), Mat("C", space=space, grading=1), Tensor("θ", grading=1)]
        rows, columns = [ubar, ubar, Spinor("χbar", space=space)], [u, u, Spinor("χ", space=space)]
        factors = [data.draw(st.sampled_from([1, Tensor("η", grading=1)]))]
        for _ in range(data.draw(st.integers(1, 3))):
            inner = data.draw(st.lists(st.sampled_from(middles), max_size=3))
            factors += [data.draw(st.sampled_from(rows)), *inner, data.draw(st.sampled_from(columns))]
        expression = product(map(ak.TensorExpression, factors))
        assert_same(expression, substitute(substitute(expression, u * ubar, a * bbar), [(a, u), (bbar, ubar)]))


def test_a_closed_fermion_loop_has_its_minus_sign(example_names):
    μ = example_names["μ"]
    ψ, bar, p = Spinor("ψ"), Spinor("ψbar"), Tensor("p", μ)
    assert simplify(substitute(bar * Gamma(μ) * ψ, ψ * bar, slash(p) + 1)) == -4 * p
    assert simplify(substitute(bar * ψ, ψ * bar, slash(p) + 1)) == -4
    assert substitute(bar * Gamma(μ) * Spinor("χ"), ψ * bar, slash(p)) == bar * Gamma(μ) * Spinor("χ")


@seeded(25)
@given(st.data())
def test_known_brackets_keep_their_value(data):
    with ak.Workspace():
        names = iter(IndexSet("spacetime", 4).indices("a:l"))
        su2 = ak.ColourAlgebra(2)
        colours = iter(su2.adjoint.indices("m:z"))
        leaves = [
            lambda: slash(Tensor(data.draw(st.sampled_from("pq")), next(names))),
            lambda: 1 + Gamma5(),
            lambda: Gamma(next(names)),
            lambda: su2.T[next(colours)],
            lambda: Mat("M", space=su2.fundamental),
        ]

        def draw(depth):
            kind = data.draw(st.sampled_from(["bracket", "product", "leaf"][depth == 0 and 2 :]))
            if kind == "leaf":
                return data.draw(st.sampled_from(leaves))()
            first, second = draw(depth - 1), draw(depth - 1)
            return first * second if kind == "product" else Lie(first, second, anti=data.draw(st.booleans()))

        expression = draw(2)
        for rewrite in (simplify, ak.join_gammas, ak.eliminate_matrices, ak.expand_commutators, ak.simplify_colour):
            assert_same(expression, rewrite(expression))
        trace = Trace(expression, space=[ak.spinor_indexset(Gamma5().index_set), su2.fundamental])
        assert_same(trace, ak.eliminate_trace(trace))

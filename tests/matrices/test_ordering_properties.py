"""Everything that reorders matrices keeps their value, on explicit matrices that obey the registered relations."""

from functools import reduce
from operator import mul

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, LeviCivita

import alakazam as ak
from alakazam.matrices.lie import bracket_product_rule
from tests.strategies import DERIVATIVES, EVERYTHING, MATRICES, TENSORS, Builder, assert_same, expressions, seeded

ARRAYS = {
    "J": [[[-I * LeviCivita(i, j, k) for k in range(3)] for j in range(3)] for i in range(3)],
    "X": [[0, 1, 0], [0, 0, 0], [0, 0, 0]],
    "P": [[0, 0, 0], [0, 0, 1], [0, 0, 0]],
    "H": [[0, 0, 1], [0, 0, 0], [0, 0, 0]],
    "c": [[0, 1], [0, 0]],
    "d": [[0, 0], [1, 0]],
}


class Known(ak.Mat):
    pass


@ak.components_of(Known)
def _components(factor, setting):
    return ak.Explicit(ARRAYS[factor.name])


class Algebra:
    """Spin 1 and the Heisenberg algebra on one space, a fermionic oscillator on another, and strangers."""

    def __init__(self, data):
        self.draw = data.draw
        self.space = ak.IndexSet("space", 3, levels=False)
        self.names = i, j, k, *_ = self.space.indices("i:n")
        self.J = J = Known("J", i, space="three")
        X, P, H = (Known(name, space="three") for name in "XPH")
        c, d = (Known(name, space="two") for name in "cd")
        ak.add_commutator(J, J[j], I * ak.EpsilonTensor(i, j, k) * J[k])
        for first, second, result in [(X, P, H), (X, H, 0), (P, H, 0)]:
            ak.add_commutator(first, second, result)
        for first, second, result in [(c, d, 1), (c, c, 0), (d, d, 0)]:
            ak.add_anticommutator(first, second, result)
        self.letters = [X, P, X, P, H, c, d, ak.Mat("M", space="three"), ak.Fermion("θ"), ak.Fermion("a")]
        ak.custom_sort_order(self.draw(st.permutations("JXPHcdM"))[:3])

    def letter(self):
        if self.draw(st.integers(0, 2)):
            return self.draw(st.sampled_from(self.letters))
        i = self.names[0]
        return self.J * ak.Tensor(self.draw(st.sampled_from("uvw")), i)

    def word(self, most=5):
        return reduce(mul, [self.letter() for _ in range(self.draw(st.integers(1, most)))])


@pytest.mark.parametrize("rewrite", [ak.sort, ak.simplify])
@seeded(30)
@given(data=st.data())
def test_sorting_keeps_the_value(rewrite, data):
    with ak.Workspace():
        algebra = Algebra(data)
        wrap = data.draw(st.sampled_from([lambda e: e, ak.Trace, lambda e: ak.Bra("ψ") * e * ak.Ket("φ")]))
        e = wrap(algebra.word())
        result = rewrite(e)
        assert_same(result, e)
        assert rewrite(result) == result


@seeded(30)
@given(data=st.data())
def test_dragging_matrices_together_keeps_the_value(data):
    with ak.Workspace():
        algebra = Algebra(data)
        e, pattern = algebra.word(6), algebra.letter() * algebra.letter()
        named = ak.Mat("N", space=list(frozenset().union(*[factor.spaces for factor in pattern.factors])))
        named = named.replace(grading=pattern.grading)
        assert_same(ak.substitute(ak.substitute(e, pattern, named), named, pattern), e)


@seeded(30)
@given(data=st.data())
def test_brackets_keep_their_value(data):
    with ak.Workspace():
        algebra = Algebra(data)
        bracket = ak.Lie(algebra.word(3), algebra.word(3), anti=data.draw(st.booleans()))
        for result in (ak.expand_commutators(bracket), ak.swap(bracket), bracket_product_rule(bracket)):
            assert_same(bracket if result is None else result, bracket)


@seeded(20)
@given(data=st.data())
def test_matrix_rules_keep_the_value(data):
    with ak.Workspace():
        algebra = Algebra(data)
        X, P, _, _, H, c, d = algebra.letters[:7]
        for lhs, rhs in [(X * P, H), (P * X, 0), (c * d * c, c), (algebra.J * algebra.J, 2)]:
            ak.add_matrix_rule(lhs, rhs)
        e = algebra.word(3) * algebra.J * algebra.word(2) * algebra.J
        assert_same(ak.eliminate_matrices(e), e)


@pytest.mark.parametrize("features", [TENSORS | DERIVATIVES, EVERYTHING], ids=["tensors", "everything"])
@seeded(20)
@given(data=st.data())
def test_sort_keeps_the_value_of_any_expression(features, data):
    e = data.draw(expressions(features=features, terms=2))
    assert_same(ak.sort(e), e)


@seeded(20)
@given(data=st.data())
def test_brackets_of_anything_keep_their_value(data):
    builder = Builder(data.draw, features=MATRICES | {"odd", "partials"}, factors=2, depth=1)
    bracket = ak.Lie(builder.term(), builder.term(), anti=builder.chance(2))
    for _, term in bracket.summands:
        split = bracket_product_rule(term.as_tensor())
        assert_same(term if split is None else split, term)
    assert_same(ak.expand_commutators(bracket), bracket)


@seeded(25)
@given(expressions(sets=["spacetime", "levelless", "curved"], features=EVERYTHING, terms=2))
def test_dagger_is_the_conjugate_transpose(e):
    e = e.subs(sympy.Symbol("m"), 3)
    assert_same(ak.dagger(e), ak.Dagger(e))
    assert_same(ak.dagger(ak.dagger(e)), e)


@seeded(25)
@given(data=st.data())
def test_dagger_twice_is_the_identity_and_respects_contraction(data):
    with ak.Workspace():
        builder = Builder(data.draw, ["weyl", "doublet", "symplectic", "triplet"], TENSORS | {"partials"})
        for index_set in builder.sets:
            if index_set.name == "weyl":
                ak.conjugates(index_set, ak.IndexSet("dotted", algebra=ak.Spin(4)))
        e = builder.expression(builder.free_indices(), terms=2)
        assert ak.dagger(ak.dagger(e)) == e
        assert ak.simplify(ak.dagger(ak.simplify(e)) - ak.dagger(e)) == 0

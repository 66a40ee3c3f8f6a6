"""Substitution, derivatives and the rewrites of matrices, checked against random components."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import alakazam as ak
from alakazam.core.arithmetic import reindex
from alakazam.core.traversal import walk
from tests.strategies import (
    DERIVATIVES,
    EVERYTHING,
    MATRICES,
    SETS,
    TENSORS,
    Builder,
    assert_rewrites,
    assert_same,
    expressions,
    seeded,
)


class Abbreviation(ak.TensorBase):
    """A tensor whose components are those of the right side of a rule."""


@ak.components_of(Abbreviation)
def right_side(factor, setting):
    lhs, rhs = ak.current_workspace().table("abbreviations")[factor.head]
    return reindex(rhs, {old: new.at(old.is_upper) for old, new in zip(lhs.indices, factor.indices, strict=True)})


@st.composite
def substitutions(draw):
    """An expression that holds a tensor at any levels, and a rule for that tensor."""
    builder = Builder(draw, features=TENSORS | {"partials", "covariant"}, factors=2)
    slots = builder.free_indices()
    summands = builder.expression(slots, terms=2).summands
    grading = summands[0][1].grading if summands else 0
    rhs = ak.TensorExpression([(c, term) for c, term in summands if term.grading == grading])
    lhs = Abbreviation("Q", *slots, depends=list(builder.coordinates.values()), grading=grading)
    ak.current_workspace().record("abbreviations", lhs.head, (lhs, rhs))

    def use(builder, pool):
        return lhs[[pool.take(i.index_set, None if i.index_set.flip_sign else i.is_upper) for i in slots]]

    builder.extras = [use] * 6
    return builder.expression(builder.free_indices(), terms=1), lhs, rhs


@seeded(40)
@given(substitutions())
def test_substitute_keeps_the_value(case):
    e, lhs, rhs = case
    result = ak.substitute(e, lhs, rhs)
    assert not any(isinstance(factor, Abbreviation) for factor in walk(result))
    assert_same(result, e)


@pytest.mark.parametrize("rewrite", [ak.derive, ak.product_rule])
@seeded(40)
@given(e=expressions(features=DERIVATIVES | {"odd", "invariants", "fixed", "matrices", "brackets"}, terms=1, factors=2))
def test_differentiating_keeps_the_value(rewrite, e):
    assert_rewrites(rewrite, e)


@st.composite
def polynomials(draw):
    """Expressions in tensors that are the coordinates, even or odd, and derivatives of them."""
    builder = Builder(
        draw, ["spacetime", "mostly_minus", "weyl"], {"partials", "odd", "invariants", "fixed"}, factors=2
    )
    tensors, partials = [], []
    for index_set, coordinate in builder.coordinates.items():
        a, b = builder.new_index(index_set), builder.new_index(index_set)
        tensors.append(ak.Tensor(coordinate.name, b, depends=coordinate))
        partials.append(ak.PartialDerivative("∂", -a, wrt=coordinate))
        ak.add_derivative_action(partials[-1](tensors[-1]), ak.KroneckerDelta(b, -a))
    builder.extras = [lambda builder, pool, X=X: X[pool.take(X.indices[0].index_set)] for X in tensors] * 5
    e, D = builder.expression(builder.free_indices(), terms=1), builder.choose(partials)
    return D[builder.new_index(D.indices[0].index_set).at(builder.chance(2))](e)


@seeded(40)
@given(polynomials())
def test_derive_obeys_actions(e):
    assert_same(ak.derive(e), e)


@pytest.mark.parametrize("rewrite", [ak.sort, ak.expand_commutators, ak.pop_metric])
@seeded(40)
@given(e=expressions(features=MATRICES | {"odd", "symmetries", "partials"}, terms=2))
def test_rearranging_keeps_the_value(rewrite, e):
    assert_rewrites(rewrite, e)


@seeded(30)
@given(expressions([name for name in SETS if "algebra" not in SETS[name][2]], EVERYTHING, terms=1, factors=2))
def test_dagger_is_the_conjugate_transpose(e):
    assert_same(ak.dagger(e), ak.Dagger(e))


@seeded(25)
@given(expressions(features={"tableaux", "odd", "partials", "fixed"}, factors=2, depth=1))
def test_multiterm_reduction_keeps_the_value(e):
    assert_same(ak.hard_simplify(e, multiterm=True), e)


@seeded(25)
@given(expressions(["symbolic"], {"tableaux", "symmetries", "odd", "invariants"}, factors=2, free=1))
def test_cong_finds_every_zero_of_a_general_dimension(e):
    assert ak.cong(e, 0) == bool(ak.verify(e))

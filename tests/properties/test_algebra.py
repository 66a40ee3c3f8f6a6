"""The canonical form and the simplifier, checked against random components."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import alakazam as ak
from tests.disguises import disguises
from tests.strategies import (
    DERIVATIVES,
    EVERYTHING,
    MATRICES,
    TENSORS,
    Builder,
    assert_rewrites,
    assert_same,
    expressions,
    seeded,
)

KINDS = {
    "tensors": TENSORS,
    "derivatives": TENSORS | DERIVATIVES,
    "matrices": MATRICES | {"odd", "symmetries", "partials", "invariants"},
    "fermions": {"odd", "matrices", "chains", "traces"},
}
each_kind = pytest.mark.parametrize("features", KINDS.values(), ids=KINDS)
INVARIANTS = {"invariants", "epsilons", "fixed", "odd", "partials"}


@each_kind
@seeded(30)
@given(data=st.data())
def test_canonicalise_keeps_the_value(features, data):
    """So a term that it calls zero is zero."""
    e = data.draw(expressions(features=features, terms=2))
    assert_same(ak.canonicalise(e), e)


@each_kind
@seeded(30)
@given(data=st.data())
def test_disguised_copies_get_one_form(features, data):
    for term in data.draw(expressions(features=features, terms=1, factors=4)).terms[:2]:
        copy = data.draw(disguises(term))
        signs = [sign for sign in (1, -1) if ak.collect_terms(term - sign * copy).is_zero]
        assert signs, f"{term} and {copy} get two forms"
        assert_same(term, signs[0] * copy)


@each_kind
@seeded(30)
@given(data=st.data())
def test_simplify_keeps_the_value_and_is_idempotent(features, data):
    e = data.draw(expressions(features=features, terms=2))
    simplified = ak.simplify(e)
    assert_same(simplified, e)
    assert ak.to_latex(ak.simplify(simplified)) == ak.to_latex(simplified)


@pytest.mark.parametrize("rewrite", [ak.contract_metrics, ak.eliminate_kronecker, ak.eliminate_epsilon, ak.simplify])
@seeded(60)
@given(e=expressions(features=INVARIANTS, terms=1, factors=4, depth=1))
def test_removing_invariant_tensors_keeps_the_value(rewrite, e):
    assert_rewrites(rewrite, e)


class NorthWest(ak.AntisymMetricBase):
    """ψ^a = C^{ab} ψ_b, but ψ_a = ψ^b C_{ba}."""

    @classmethod
    def antisym_contraction(cls, raising):
        return 1 if raising else -1


GATES = "gates", "a b", None, (("dimension", 2), ("metric", NorthWest))


@pytest.mark.parametrize("rewrite", [ak.simplify, ak.pop_metric])
@seeded(25)
@given(e=expressions([GATES], {"invariants", "odd"}, terms=1))
def test_another_convention_for_raising_keeps_the_value(rewrite, e):
    assert_rewrites(rewrite, e)


@seeded(30)
@given(data=st.data())
def test_the_two_levels_of_a_fixed_index_combine(data):
    builder = Builder(data.draw, ["spacetime", "mostly_minus", "split"], {"symmetries", "odd"})
    index_set = builder.sets[0]
    up = index_set[index_set.first_value + builder.below(index_set.dimension)]
    index, rest = builder.new_index(index_set), builder.term()
    tensor = builder.plain([index])
    e = (tensor[up] + 2 * tensor[-up]) * rest
    assert len(ak.simplify(e).summands) <= len(ak.simplify(rest).summands)
    assert_same(ak.simplify(e), e)


@seeded(40)
@given(expressions(features=EVERYTHING, terms=2, factors=2))
def test_renaming_and_distributing_keep_the_value(e):
    assert_same(ak.rename_dummies(e), e)
    assert_same(ak.distribute(e), e)


@seeded(25)
@given(expressions(features={"tableaux", "odd", "fixed", "partials"}, terms=1, factors=2, depth=1))
def test_young_projection_keeps_the_value(e):
    assert_rewrites(ak.young_projection, e)


@st.composite
def pairs(draw):
    builder = Builder(draw, features=TENSORS | {"partials", "matrices"}, factors=2, depth=1)
    free = builder.free_indices()
    return builder.expression(free, 2), builder.expression([index.flipped for index in free], 2)


@seeded(25)
@given(pairs())
def test_simplifying_the_factors_keeps_the_value_of_a_product(pair):
    first, second = pair
    assert_same(ak.simplify(first) * ak.simplify(second), first * second)

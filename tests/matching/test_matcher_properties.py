"""Whatever the matcher finds equals its pattern, sign and all: so the rule P -> κP only multiplies by κ."""

from functools import reduce
from operator import mul

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import alakazam as ak
from alakazam.core import arithmetic, chains
from alakazam.core.expressions import from_factors
from alakazam.core.traversal import walk
from alakazam.matching.passes import Pass
from alakazam.matching.templates import Template
from tests.disguises import disguises
from tests.strategies import DERIVATIVES, MATRICES, TENSORS, Builder, assert_same, seeded

κ = sympy.Symbol("κ")
KINDS = {
    "tensors": TENSORS,
    "derivatives": TENSORS | DERIVATIVES,
    "matrices": MATRICES | {"odd", "symmetries", "partials", "invariants"},
}
each_kind = pytest.mark.parametrize("features", KINDS.values(), ids=KINDS)


def a_term(data, features):
    builder = Builder(data.draw, features=features)
    terms = ak.TensorExpression(builder.term(builder.free_indices())).terms
    assume(terms and terms[0].factors)
    return builder, terms[0]


def at_other_levels(data, term):
    """Some free indices raised or lowered, among those that can be."""
    rigid = {index for factor in walk(term) if factor.has_rigid_levels for index in factor.indices}
    movable = [index for index in term.free_indices if index not in rigid and index.index_set.flip_sign]
    return arithmetic.reindex(term, {index: index.flipped for index in movable if data.draw(st.booleans())})


@each_kind
@seeded(20)
@given(data=st.data())
def test_a_term_is_found_however_it_is_spelled(features, data):
    _, term = a_term(data, features)
    pattern = data.draw(disguises(term))
    rules = Pass([Template(pattern, κ * pattern)])
    result = rules(term)
    assert rules.count == 1
    assert_same(result, κ * term)


@each_kind
@seeded(25)
@given(data=st.data())
def test_replacing_part_of_a_term_by_itself_keeps_the_value(features, data):
    builder, term = a_term(data, features)
    products = [term, *(inner for factor in walk(term) for operand in factor.operands for inner in operand.terms)]
    factors = builder.shuffled(builder.choose(products).factors)
    assume(factors)
    part = data.draw(disguises(from_factors(tuple(factors[: 1 + builder.below(3)]))))
    pattern = at_other_levels(data, part)
    assume(len(pattern.summands) == 1)
    assert_same(ak.substitute(term, pattern, pattern), term)
    wildcards = {i: ak.DummyPatternIndex(i.name, i.index_set).at(i.is_upper) for i in part.free_indices}
    exact = arithmetic.reindex(part, wildcards)
    assert_same(ak.replace_pattern(term, exact, exact), term)


@each_kind
@seeded(15)
@given(data=st.data())
def test_a_definition_can_be_substituted_at_any_level_and_depth(features, data):
    class Defined(ak.TensorBase):
        pass

    builder = Builder(data.draw, features=features - {"odd", *MATRICES}, factors=2, depth=1)
    free = [index for index in builder.free_indices() if not index.grading]
    definition = builder.expression(free, terms=2)
    defined = Defined("Θ", *free, depends=list(builder.coordinates.values()))

    @ak.components_of(Defined)
    def components(factor, setting):
        renaming = {old: new.at(old.is_upper) for old, new in zip(free, factor.indices, strict=True)}
        return arithmetic.reindex(definition, renaming)

    def occurrence(builder, pool):
        return defined[[pool.take(i.index_set, None if i.index_set.flip_sign else i.is_upper) for i in free]]

    builder.extras, builder.features = [occurrence] * 6, features
    e = builder.expression(builder.free_indices(), terms=1)
    result = ak.substitute(e, defined, definition)
    assert not any(isinstance(factor, Defined) for factor in walk(result))
    assert_same(result, e)


@seeded(15)
@given(data=st.data())
def test_a_solution_satisfies_its_equation(data):
    builder = Builder(data.draw, features=TENSORS | {"partials"})
    free = builder.free_indices()
    unknown = ak.Tensor("Θ", *free, depends=list(builder.coordinates.values()))
    equation = builder.expression(free) + builder.coefficient() * unknown
    assert_same(ak.substitute(equation, ak.solve_linear(equation, unknown)), 0)


@seeded(50)
@given(data=st.data())
def test_closed_chains_and_spaces_are_respected(data):
    """Products of open matrices and closed chains, with a pattern picked from anywhere in them."""
    ak.IndexSet("spacetime", 2)

    def matrix(space):
        name, odd = data.draw(st.sampled_from([("A", 0), ("B", 0), ("C", 1)]))
        return ak.Mat(name, space=space, grading=odd, labels=space)

    def piece():
        space = data.draw(st.sampled_from("lr"))
        if data.draw(st.booleans()):
            return [matrix(space)]
        row, column = (
            ak.Spinor(name, space=space, labels=space) for name in ("ψbar", data.draw(st.sampled_from("ψχ")))
        )
        return [row, *[matrix(space) for _ in range(data.draw(st.integers(0, 1)))], column]

    pieces = [piece() for _ in range(data.draw(st.integers(2, 4)))]
    term = reduce(mul, [factor for chosen in pieces for factor in chosen])
    chosen = [factor for part in data.draw(st.permutations(pieces))[:2] for factor in part]
    pattern = from_factors(tuple(chosen[data.draw(st.integers(0, len(chosen) - 2)) :][:4]))
    result = ak.substitute(term, pattern, pattern)
    assert len(chains.split_chains(result.factors)[0]) == len(chains.split_chains(term.factors)[0])
    assert_same(result, term)

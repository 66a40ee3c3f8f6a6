"""The rewrites of calculus, checked against random components."""

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import alakazam as ak
from alakazam.algebra.simplify import simplify_deeply
from alakazam.core.application import is_bare
from alakazam.core.traversal import walk
from tests.calculus.worlds import spacetime, superspace
from tests.strategies import (
    DERIVATIVES,
    EVERYTHING,
    TENSORS,
    Builder,
    assert_rewrites,
    assert_same,
    expressions,
    seeded,
)

POLYNOMIAL = frozenset({"symmetries", "odd", "invariants", "symbols", "partials", "traces", "chains"})
FLAT = ["spacetime", "plane", "levelless", "weyl"]


def derivative_of(builder, free=()):
    """A partial derivative with a new index, and an expression that carries its partner."""
    index_set = builder.choose(list(builder.coordinates))
    index = builder.new_index(index_set)
    operator = ak.PartialDerivative("∂", -index, wrt=builder.coordinates[index_set])
    return operator, builder.expression([*free, index], terms=2)


@pytest.mark.parametrize("rewrite", [ak.product_rule, ak.derive, simplify_deeply])
@seeded(25)
@given(data=st.data())
def test_carrying_out_derivatives_keeps_the_value(rewrite, data):
    operator, current = derivative_of(Builder(data.draw, [*FLAT, "curved"], EVERYTHING, factors=2, depth=1))
    assert_same(rewrite(operator(current)), operator(current))


@pytest.mark.parametrize("rewrite", [ak.commute, ak.symmetrise_partials, lambda e: ak.commute_right(e, "∂")])
@seeded(15)
@given(e=expressions([*FLAT, "curved"], {"odd", "partials", "covariant"}, terms=1, factors=2))
def test_reordering_derivatives_keeps_the_value(rewrite, e):
    assert_rewrites(rewrite, e)


@seeded(10)
@given(st.lists(st.integers(0, 3), min_size=1, max_size=3), st.lists(st.integers(0, 2), min_size=1, max_size=3))
def test_superspace_derivatives_keep_the_value(operators, factors):
    with ak.Workspace():
        s = spacetime(2)
        u = superspace(s)
        for expansion in u.expansions:
            ak.add_covariant(*expansion)
        e = ak.append(*[(u.X, u.θ, u.θbar)[number] for number in factors])
        for number in operators:
            e = ak.fresh_indices((u.D, u.Dbar, u.dθ, s.d)[number], e)(e)
        assert_same(ak.derive(e), e)


@seeded(40)
@given(data=st.data())
def test_a_divergence_reduces_to_zero_and_changes_no_normal_form(data):
    builder = Builder(data.draw, FLAT, POLYNOMIAL, depth=1)
    operator, current = derivative_of(builder)
    assert ak.drop_total_derivatives(operator(current)) == 0
    other = ak.apply_derivative(operator(current)).terms[:1]
    assert all(ak.drop_total_derivatives(e + operator(current)) == ak.drop_total_derivatives(e) for e in other)


@seeded(30)
@given(expressions(FLAT, (TENSORS | DERIVATIVES) - {"covariant", "tableaux", "epsilons"}, terms=2, free=0, depth=1))
def test_an_expression_and_its_reduction_have_the_same_equations(e):
    reduced = ak.drop_total_derivatives(e)
    assume(reduced != ak.derive(e))
    for factor in {f.head: f for f in walk(e) if f.depends and not f.is_operator}.values():
        field = factor[[index.index_set.named(f"z{slot}") for slot, index in enumerate(factor.indices)]]
        assert_same(ak.EL(reduced, field), ak.EL(e, field))


@seeded(30)
@given(expressions(FLAT, POLYNOMIAL | {"tableaux", "fixed"}, terms=1, free=0, depth=1))
def test_the_equation_is_what_multiplies_a_variation(e):
    """L(φ + tξ) = L + t ξ E + O(t²), up to a total derivative."""
    t = sympy.Symbol("t")
    for factor in {f.head: f for f in walk(e) if f.depends and not f.is_operator}.values():
        field = factor[[index.index_set.named(f"z{slot}") for slot, index in enumerate(factor.indices)]]
        ξ, equation = field.replace(labels="varied"), ak.EL(e, field)
        shifted = ak.distribute(ak.substitute(e, field, field + t * ξ))
        first_order = shifted.map_coefficients(lambda c: c.diff(t).subs(t, 0))
        if field.shape == "column":
            paired = sum((-1) ** (ξ.grading * term.grading) * c * term * ξ for c, term in equation.summands)
        else:
            paired = ak.Trace(ξ * equation) if field.spaces and field.shape == "square" else ξ * equation
        assert ak.drop_total_derivatives(first_order - paired) == 0


@seeded(25)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(-2, 2)), min_size=2, max_size=4))
def test_merging_powers_keeps_the_value(powers):
    with ak.Workspace():
        s = spacetime(2)
        bases = [s.φ, 2 * s.φ * s.χ, -(s.d(s.φ) ** 2), 1 - s.φ, 3 * s.φ**-1]
        e = s.d[-s.τ](sympy.prod([bases[number] ** exponent for number, exponent in powers]))
        assert_same(ak.derive(e), e)


def position(builder, pool):
    index_set, coordinate = builder.choose(list(builder.coordinates.items()))
    return ak.Tensor(coordinate.name, pool.take(index_set), depends=coordinate)


@seeded(25)
@given(data=st.data())
def test_differentiating_coordinates_keeps_the_value(data):
    builder = Builder(data.draw, FLAT, {"odd", "invariants", "fixed", "partials"}, [position] * 5, factors=2, depth=1)
    operator, current = derivative_of(builder)
    assert_same(ak.derive(operator(current)), operator(current))
    field = ak.Tensor("φ", depends=list(builder.coordinates.values()))
    assert ak.drop_total_derivatives(operator(field * current)) == 0


@seeded(20)
@given(st.lists(st.integers(0, 6), min_size=2, max_size=4))
def test_an_ordered_operator_acts_as_before(numbers):
    with ak.Workspace():
        s = spacetime(2)
        u = superspace(s)
        for expansion in u.expansions:
            ak.add_covariant(*expansion)
        e = ak.append(u.D, *[(u.θ, u.θbar, u.D, u.Dbar, u.dθ, s.d, s.φ)[number] for number in numbers])
        ordered = ak.derive(e)
        acted = [
            c * (term(u.X) if term.factors[-1:] and is_bare(term.factors[-1]) else term * u.X)
            for c, term in ordered.summands
        ]
        assert_same(sum(acted), e(u.X))


@seeded(20)
@given(st.lists(st.integers(0, 3), min_size=2, max_size=3))
def test_the_conformal_commutators_are_those_of_vector_fields(numbers):
    """Generators on a primary field, reordered by their algebra, and then written as differential operators."""
    with ak.Workspace():
        s = spacetime(2)
        generators = P, M, D, K = ak.generate_conformal_algebra(s.x)
        e = s.φ
        for number in numbers:
            e = ak.fresh_indices(generators[number], e)(e)
        reordered = ak.commute_right(ak.commute(e), ["K", "D"])
        X, (a, b), i = ak.Tensor("x", -s.μ, depends=s.x), (-s.μ, -s.ν), sympy.I
        euler = X[s.ρ] * s.d[-s.ρ]
        ak.add_covariant(P[a], -i * s.d)
        ak.add_covariant(M[a, b], -i * (X * s.d[b] - X[b] * s.d))
        ak.add_covariant(D, -i * euler)
        ak.add_covariant(K[a], -i * (2 * X * euler - X[s.ρ] * X[-s.ρ] * s.d))
        assert_same(reordered, e)


@seeded(10)
@given(data=st.data())
def test_a_sum_cancels_against_its_inverse(data):
    builder = Builder(data.draw, FLAT, {"symmetries", "odd", "symbols", "matrices"}, factors=2)
    base = ak.simplify(builder.inner((), without={"odd", "matrices"}) + builder.coefficient())
    rest = ak.simplify(builder.term(builder.free_indices()))
    assume(rest and len(base.summands) > 1)
    assert ak.simplify(base**-1 * base * rest) == rest
    e = (base**-2 * (base + builder.coefficient()) + base**-1) * base * rest
    assert_same(ak.simplify(e), e)


@st.composite
def forms(draw):
    """Declarations, and a form that is a wedge product of random ones."""
    minus, plus = draw(st.sampled_from([(0, 2), (1, 2), (1, 3), (3, 1), (2, 2)]))
    s = spacetime(minus + plus, signature=(minus, plus))
    parts = []
    for name in "αβ"[: draw(st.integers(1, 2))]:
        indices = draw(st.permutations([s.μ, s.ν, s.ρ]))[: draw(st.integers(0, 2 - len(parts)))]
        parts.append(ak.AntisymmetricTensor(name, *[-index for index in indices], depends=s.x))
    return s, ak.wedge(*parts)


@seeded(12)
@given(forms())
def test_d_squared_vanishes(drawn):
    s, ω = drawn
    twice = ak.exterior_derivative(ak.exterior_derivative(ω, s.x), s.x)
    assert ak.derive(twice) == 0
    assert_same(twice, 0)


@seeded(15)
@given(forms())
def test_cartans_formula(drawn):
    s, ω = drawn
    v = ak.Tensor("v", s.μ, depends=s.x)
    first = ω.free_indices[0] if ω.free_indices else None
    cartan = ak.contraction(v, ak.exterior_derivative(ω, s.x)) + ak.exterior_derivative(
        ak.contraction(v, ω), s.x, first
    )
    assert ak.cong(ak.lie_derivative(v, ω, s.x), cartan, dimension_identities=len(ω.free_indices) == s.st.dimension)
    assert_same(ak.lie_derivative(v, ω, s.x), cartan)


@seeded(15)
@given(data=st.data())
def test_the_lie_derivative_is_a_derivation_of_contractions(data):
    builder = Builder(data.draw, ["spacetime", "mostly_minus"], {"symmetries", "odd"}, factors=1)
    index_set, x = next(iter(builder.coordinates.items()))
    free = [builder.new_index(index_set).at(builder.chance(2)) for _ in range(1 + builder.below(3))]
    first, second = builder.term(free), builder.term([index.flipped for index in free])
    v = ak.Tensor("v", builder.new_index(index_set), depends=x)
    leibniz = ak.lie_derivative(v, first, x) * second + first * ak.lie_derivative(v, second, x)
    assert_same(leibniz, v * ak.PartialDerivative("∂", -v.indices[0], wrt=x)(first * second))


@seeded(15)
@given(forms())
def test_a_form_and_its_dual_make_the_volume_form(drawn):
    """⋆(⋆χ ∧ ω) = sgn(det η) χ·ω / p!, and ⋆⋆ω = (-1)^{p(d-p)} sgn(det η) ω."""
    s, ω = drawn
    slots, sign = ω.free_indices, (-1) ** s.st.signature[0]
    assume(ω)
    other = ak.AntisymmetricTensor("χ", *slots, depends=s.x, labels="form")
    inner = other[[index.flipped for index in slots]] * ω / sympy.factorial(len(slots))
    assert_same(ak.star(ak.wedge(ak.star(other), ω)), sign * inner)
    twice = ak.star(ak.star(other))
    assert_same(twice, (-1) ** (len(slots) * (s.st.dimension - len(slots))) * sign * other[twice.free_indices])


@seeded(15)
@given(st.lists(st.integers(0, 2), min_size=1, max_size=3), st.booleans())
def test_an_action_is_reached_through_other_derivatives(numbers, is_odd):
    with ak.Workspace():
        s = spacetime(2)
        u = superspace(s)
        Q = ak.Derivative("Q", wrt=u.X.depends, grading=int(is_odd))
        e, value = u.X, ak.Tensor("Y", depends=u.X.depends, grading=int(is_odd))
        ak.add_derivative_action(Q(e), value)
        for operator in (s.d, u.dθ, u.dθbar):
            (ak.add_anticommutator if is_odd and operator.grading else ak.add_commutator)(Q, operator, 0)
        for number in numbers:
            operator = ak.fresh_indices((s.d, u.dθ, u.dθbar)[number], e)
            e, value = operator(e), (-1) ** (is_odd * operator.grading) * operator(value)
        assert_same(ak.derive(Q(e)), value)

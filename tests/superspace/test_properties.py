"""Superspace derivatives and integrals of random expressions, against explicit Grassmann numbers."""

from itertools import product

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import alakazam as ak
from alakazam.lightcone import minus, plus
from tests.superspace.worlds import four_dimensions, two_dimensions


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )


def in_two_dimensions(random):
    s = two_dimensions()
    φ, ψ, χ = (ak.Tensor(name, *own, depends=s.x) for name, own in (("φ", []), ("ψ", [-plus]), ("χ", [-minus])))

    def product_of_some():
        factors = random.sample([s.θ, s.θbar, φ, φ, ψ, χ, s.dmm(ψ)], random.randint(1, 4))
        return random.randint(1, 3) * ak.TensorTerm(factors)

    inner = random.choice([s.D, s.Dbar, s.dpp])(product_of_some())
    return s, product_of_some() + product_of_some() * inner + s.θbar * product_of_some() * s.θ


def in_four_dimensions(random):
    """A sum of scalars, each a shuffled product of contracted pairs."""
    s = four_dimensions()
    ψ, χ = ak.Tensor("ψ", s.α, depends=s.x), ak.Tensor("χ", s.a, depends=s.x)

    def scalar():
        factors = [ak.Tensor("φ", depends=s.x)]
        for index, theta, field in random.sample([(s.α, s.θ, ψ), (s.β, s.θ, ψ), (s.a, s.Θ, χ), (s.b, s.Θ, χ)], 3):
            index = random.choice([index, -index])
            factors += [theta[index], random.choice([theta, field, field])[-index]]
        random.shuffle(factors)
        return ak.TensorTerm(factors)

    return s, scalar() - 2 * scalar()


WORLDS = pytest.mark.parametrize("draw", [in_two_dimensions, in_four_dimensions])
RANDOM = st.randoms(use_true_random=True)


@WORLDS
@seeded(8)
@given(random=RANDOM)
def test_covariant_derivatives_keep_the_value(draw, random):
    with ak.Workspace():
        s, F = draw(random)
        derivative = random.choice([s.D(F), s.Dbar(F), s.Dbar(s.D(F))])
        assert ak.verify(derivative, ak.derive(derivative, s.space), trials=1)


@WORLDS
@seeded(8)
@given(random=RANDOM)
def test_the_coefficients_add_up_to_the_expression(draw, random):
    with ak.Workspace():
        s, F = draw(random)
        parts = [
            ak.generate_grassmann_product(s.space, orders) * ak.grassmann_coefficient(F, s.space, orders)
            for orders in product(range(3), repeat=2)
        ]
        assert ak.verify(F, sum(parts), trials=1)


@seeded(10)
@given(random=RANDOM)
def test_integration_is_differentiation_at_the_origin(random):
    with ak.Workspace():
        s, F = in_two_dimensions(random)
        origin, integral = s.θ * s.θbar, ak.integrate(F, s.space)  # beside every θ, the others count as zero
        assert ak.verify(origin * integral, origin * s.Dbar(s.D(F)), trials=1)
        assert bool(ak.verify(origin * integral, trials=1)) == (integral == 0)


@seeded(4)
@given(random=RANDOM)
def test_integration_of_spinors_is_differentiation_at_the_origin(random):
    with ak.Workspace():
        s, F = in_four_dimensions(random)
        F += s.θ * s.θ[s.α] * ak.Tensor("φ", depends=s.x)
        origin, integral = s.θ * s.θ[s.α], ak.integrate(F, ak.Superspace([s.θ], [s.D]))
        derivative = ak.EpsilonTensor(s.α, s.β) * s.D[-s.β](s.D(F)) / 2
        assert ak.verify(origin * integral, origin * derivative, trials=1)
        assert not ak.verify(origin * integral, trials=1)


@WORLDS
@seeded(6)
@given(random=RANDOM)
def test_the_integral_of_a_derivative_is_a_total_derivative(draw, random):
    with ak.Workspace():
        s, F = draw(random)
        integral = ak.integrate(random.choice([s.D, s.Dbar])(F), s.space)
        assert ak.hard_simplify(ak.drop_total_derivatives(integral), dimension_identities=True) == 0


@seeded(6)
@given(random=RANDOM)
def test_nilpotent_terms_vanish(random):
    with ak.Workspace():
        s, F = in_four_dimensions(random)
        F *= s.θ[s.α] * ak.Tensor("λ", -s.α)
        assert ak.verify(F, ak.drop_nilpotent(F, s.space), trials=1)

"""A tensor named as its coordinate needs no action."""

import pytest
import sympy

import alakazam as ak
from alakazam import Tensor, derive, verify


def test_its_derivative_is_a_delta(s):
    X = Tensor("x", s.ν, depends=s.x)
    assert derive(s.d(X)) == ak.KroneckerDelta(s.ν, -s.μ)
    assert derive(s.d(X[-s.ν])) == ak.Metric(-s.μ, -s.ν)
    assert derive(s.d[-s.st[0]](X[-s.st[0]])) == -1
    assert verify(s.d(X**2), 2 * X[-s.μ])
    assert not verify(s.d(X**2), X[-s.μ])
    assert ak.drop_total_derivatives(X[s.μ] * s.φ * s.d(s.φ)) == -2 * s.φ**2


def test_it_is_evaluated_as_the_symbols_of_the_coordinate(s):
    t, a, b, c = symbols = sympy.symbols("t a b c")
    assert ak.evaluate(Tensor("x", s.ν, depends=s.x) ** 2, coordinates={s.x: symbols}) == a**2 + b**2 + c**2 - t**2


def test_an_action_comes_first(s):
    X = Tensor("x", s.ν, depends=s.x)
    ak.add_derivative_action(s.d(X), 2 * ak.KroneckerDelta(s.ν, -s.μ))
    assert derive(s.d(X[s.μ])) == 8
    assert verify(s.d(X[s.μ]), 8)


@pytest.mark.parametrize("options", [{"labels": "1"}, {"grading": 1}])
def test_other_tensors_of_that_name_are_fields(s, options):
    gradient = s.d(Tensor("x", s.ν, depends=s.x, **options))
    assert derive(gradient) == gradient


def test_only_its_own_partial_derivative_knows_it(s):
    X = Tensor("x", s.ν, depends=s.x)
    assert derive(ak.PartialDerivative("∂", -s.μ, wrt=ak.Coordinate("y", s.st))(X)) == 0
    covariant = ak.Derivative("D", -s.μ, wrt=s.x)(X)
    assert derive(covariant) == covariant


def test_it_stands_for_the_coordinate_of_a_form(s):
    assert ak.exterior_derivative(s.φ, Tensor("x", s.ν, depends=s.x), s.μ) == s.d(s.φ)

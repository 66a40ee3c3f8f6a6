"""Functions of scalars."""

from fractions import Fraction

import pytest
import sympy
from sympy import cos, exp, log, sin, tan

import alakazam as ak
from alakazam import cong, derive, function, simplify
from tests.calculus.worlds import same

half = Fraction(1, 2)


def test_chain_rule(s):
    assert same(derive(s.d(function(sin, s.φ * s.χ))), function(cos, s.φ * s.χ) * (s.d(s.φ) * s.χ + s.φ * s.d(s.χ)))
    assert same(derive(s.d(s.φ**-1)), -(s.φ**-2) * s.d(s.φ))
    n = sympy.Symbol("n")
    assert same(derive(s.d(s.φ**n)), n * s.φ ** (n - 1) * s.d(s.φ))
    assert derive(s.d(function(sin, ak.Tensor("k", s.μ) ** 2))) == 0


def test_the_dummies_of_an_argument_stay_its_own(s):
    A = ak.Tensor("A", s.μ, depends=s.x)
    root = (A**2) ** half
    assert same(derive(A * s.d(root)), (A**2) ** -half * A * A[s.ν] * s.d(A[-s.ν]))


def test_a_composite_function_is_written_out(s):
    V = sympy.Function("V")
    assert function(lambda u: u**2 + 1, s.φ) == s.φ**2 + 1
    assert same(function(lambda u: sympy.sqrt(1 - u**2), s.φ), (1 - s.φ**2) ** half)
    assert same(derive(s.d(function(lambda u: 2**u, s.φ))), log(2) * function(lambda u: 2**u, s.φ) * s.d(s.φ))
    assert same(function(lambda u: V(u**2).diff(u), s.φ), 2 * s.φ * function(lambda u: V(u).diff(u), s.φ**2))


def test_powers_merge(s):
    X, ψ = s.d(s.φ) ** 2, ak.Spinor("ψ", depends=s.x)
    assert simplify(s.φ * s.φ**-1) == 1
    assert same(X**half * X**half, X)
    assert same((1 - X) ** half * (1 - X) ** half, 1 - X)
    assert simplify(X * X**-1) == 1
    assert simplify(s.φ**3 * s.χ / (2 * s.φ**2 * s.χ)) == s.φ / 2
    assert simplify((s.φ**-1) ** -1) == s.φ
    assert simplify((s.φ**half) ** -2) == s.φ**-1
    assert same(s.φ * s.φ**half, s.φ ** Fraction(3, 2))
    assert same((4 * s.φ) ** half, 2 * s.φ**half)
    assert simplify(ak.dagger(ψ) * ψ / (ak.dagger(ψ) * ψ)) == 1
    assert simplify(function(exp, s.φ) * function(exp, -s.φ)) == 1
    assert simplify(function(exp, function(log, s.φ))) == s.φ
    assert simplify(function(sin, -s.φ) + function(sin, s.φ)) == 0


def test_no_step_is_false_for_negative_arguments(s):
    assert not cong((s.φ**2) ** half, s.φ)
    assert not cong((s.φ * s.χ) ** half, s.φ**half * s.χ**half)
    assert not cong((-s.φ) ** half, sympy.I * s.φ**half)
    assert not cong((s.φ**-1) ** half, s.φ**-half)
    assert not cong((sympy.Symbol("m") * s.φ) ** half, sympy.sqrt(sympy.Symbol("m")) * s.φ**half)
    assert not cong(function(log, s.φ**2), 2 * function(log, s.φ))


def test_cong_clears_denominators_and_knows_trigonometry(s):
    X = s.d(s.φ) ** 2
    assert cong((1 - X) ** half, (1 - X) * (1 - X) ** -half)
    assert cong((4 - 4 * X) ** half, 2 * (1 - X) ** half)
    assert cong(1 / (1 - s.φ) + 1 / (1 + s.φ), 2 / (1 - s.φ**2))
    assert cong(1 / (1 + 1 / s.φ), s.φ / (1 + s.φ))
    assert cong(function(sin, s.φ) ** 2 + function(cos, s.φ) ** 2, 1)
    assert cong(function(sin, 2 * s.φ), 2 * function(tan, s.φ) * function(cos, s.φ) ** 2)
    assert not cong(function(sin, 2 * s.φ), function(sin, s.φ) * function(cos, s.φ))


def test_what_has_no_chain_rule_is_refused(s):
    with pytest.raises(ak.InvalidArgument, match="not analytic"):
        derive(s.d(function(sympy.Abs, ak.Tensor("z", depends=s.x, field="complex"))))
    assert cong(s.d(function(sympy.Abs, s.φ)), function(sympy.Abs, s.φ) * s.d(s.φ) / s.φ)


def test_the_inverse_of_a_power_is_a_power(s):
    m = sympy.Symbol("m")
    assert ak.simplify(1 / (1 + s.φ**2) ** 2) == (1 + s.φ**2) ** -2
    for base in (1 + sympy.I * s.φ, m - 2 * s.φ * s.χ, 3 - s.d(s.φ) ** 2 / m):
        inverse = 1 / (-(base**3) * (1 - s.χ))
        assert ak.verify(ak.simplify(inverse), inverse)

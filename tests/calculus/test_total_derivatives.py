"""Integration by parts."""

import pytest
import sympy

import alakazam as ak
from alakazam import Tensor, function
from alakazam import drop_total_derivatives as drop
from tests.calculus.worlds import lightcone, same, spacetime, superspace


def test_examples_of_the_paper(s):
    A, B, d = Tensor("A", -s.ν, depends=s.x), Tensor("B", -s.ρ, depends=s.x), s.d
    assert drop(d(A) * B + A * d(B)) == 0
    assert drop(d(A * B)) == 0
    assert drop(d(A) * B) == -A * d(B)
    assert drop(A * d(B)) == A * d(B)


def test_onto(s):
    A, B, d = s.φ, s.χ, s.d
    assert same(drop(A * d(B), onto="first"), -d(A) * B)
    assert same(drop(d(B) * A, onto="last"), -d(A) * B)
    assert same(drop(d(B) * A, onto="first"), A * d(B))
    assert drop(d(A) * B + d(B) * A, onto="first") == 0
    with pytest.raises(ak.InvalidArgument):
        drop(A, onto="middle")


def test_one_field_repeated(s):
    box = s.d(s.d[s.μ](s.φ))
    assert same(drop(s.d(s.φ) ** 2), -s.φ * box)
    assert drop(s.φ * s.d(s.φ)) == 0
    assert drop(box) == 0
    assert drop(s.φ**2 * s.d(s.φ) ** 2) == drop(-(s.φ**3) * box / 3) != 0


def test_galileon_and_chern_simons(s):
    hessian = s.d(s.d[-s.ν](s.φ))
    assert drop(s.d(s.d[s.μ](s.φ)) ** 2 - hessian**2) == 0
    A = ak.Mat("A", -s.μ, depends=s.x)
    F = s.d(A[-s.ν]) - s.d[-s.ν](A) + ak.Lie(A, A[-s.ν])
    G = s.d[-s.ρ](A[-s.σ]) - s.d[-s.σ](A[-s.ρ]) + ak.Lie(A[-s.ρ], A[-s.σ])
    assert drop(ak.EpsilonTensor(s.μ, s.ν, s.ρ, s.σ) * ak.Trace(F * G)) == 0
    assert drop(ak.Trace(F * ak.raise_all(F))) != 0


def test_symbolic_coefficients(s):
    a, b = sympy.symbols("a b")
    e = a * s.φ**2 * s.d(s.χ) + b * s.φ * s.χ * s.d(s.φ)
    assert same(ak.drop_total_derivatives_general(e), (b - 2 * a) * s.φ * s.χ * s.d(s.φ))


def test_odd_fields_and_odd_derivatives(s):
    c, u = ak.Fermion("c", depends=s.x), superspace(s)
    assert drop(c * s.d(c)) == c * s.d(c)
    assert drop(s.d(c) * s.d[s.μ](c)) == 0
    Λ = ak.Fermion("Λ", depends=u.X.depends)
    assert same(drop(u.dθ(u.X) * Λ), -u.X * u.dθ(Λ))
    assert same(drop(u.dθ(Λ) * u.X, onto="last"), Λ * u.dθ(u.X))


def test_spinor_kinetic_term(s):
    ψ, γ = ak.Spinor("ψ", depends=s.x), ak.Gamma(s.μ)
    ψbar = ak.dagger(ψ)
    assert drop(ψbar * γ * s.d(ψ) + s.d(ψbar) * γ * ψ) == 0
    assert drop(ψbar * γ * s.d(ψ) - s.d(ψbar) * γ * ψ) != 0


def test_lightcone():
    c = lightcone()
    φ = Tensor("φ", depends=c.x)
    assert same(drop(c.dpp(φ) * c.dmm(φ)), -φ * c.dpp(c.dmm(φ)))


def test_explicit_coordinates(s):
    X = Tensor("X", s.ν, depends=s.x)
    ak.add_derivative_action(s.d(X), ak.KroneckerDelta(s.ν, -s.μ))
    assert drop(X[s.μ] * s.d(s.φ)) == -4 * s.φ
    assert drop(X[s.μ] * s.φ * s.d(s.φ)) == -2 * s.φ**2


def test_fields_of_different_coordinates(s):
    y = ak.Coordinate("y", s.st)
    B, dy = Tensor("ξ", depends=[s.x, y]), ak.PartialDerivative("δ", -s.μ, wrt=y)
    assert drop(Tensor("A", depends=s.x) * dy(B)) == 0


def test_covariant_derivatives_keep_their_order(s):
    D = ak.Derivative("D", -s.μ, wrt=s.x)
    assert same(drop(D(D[-s.ν](s.φ)) * s.χ), s.φ * D[-s.ν](D(s.χ)))
    ak.add_covariant(D, s.d + Tensor("A", -s.μ))
    assert same(drop(D(s.φ)), Tensor("A", -s.μ) * s.φ)


def test_bianchi_identity_counts(s):
    R, V = ak.RiemannTensor(-s.μ, -s.ν, -s.ρ, -s.σ, depends=s.x), Tensor("V", s.λ, depends=s.x)
    crossed = R[s.μ, s.ρ, s.ν, s.σ]
    assert drop(s.d[-s.λ](V) * R * crossed + V * s.d[-s.λ](R**2) / 2) == 0


def test_functions_of_fields(s):
    V = sympy.Function("V")
    potential, slope = function(V, s.φ), function(lambda u: V(u).diff(u), s.φ)
    X, box = s.d(s.φ) ** 2, s.d(s.d[s.μ](s.φ))
    assert same(drop(potential * box + s.φ**2), -slope * X + s.φ**2)
    assert same(drop(potential * X), potential * X)
    assert drop(potential * s.d(s.φ)) == 0
    for current in [(1 - X) ** 0.5 * s.d[s.μ](s.φ), function(sympy.log, s.φ) * s.φ**2 * s.d[s.μ](s.φ)]:
        assert drop(s.d(current)) == 0
    assert drop(s.d(function(V, s.φ * s.χ) * s.ω * s.d[s.μ](s.χ))) == 0
    assert drop((1 - X) ** 0.5 * box) != 0


def test_six_fields_and_six_derivatives():
    s = spacetime()
    A, B, C, E, F, G = (Tensor(name, depends=s.x) for name in "ABCEFG")
    current = s.d[-s.ν](s.d[-s.ρ](A)) * s.d[s.μ](B) * s.d[s.ν](C) * s.d[s.ρ](E) * F * G
    assert drop(s.d(current)) == 0
    assert same(drop(s.d(current) + A * B * C * E * F * s.d(s.d[s.μ](G))), A * B * C * E * F * s.d(s.d[s.μ](G)))


def test_limits_are_errors(s, monkeypatch):
    e = s.d(s.φ) ** 4 * s.φ
    with pytest.raises(ak.LimitExceeded, match="budget"):
        ak.drop_total_derivatives_general(e, budget=2)
    monkeypatch.setattr(ak.limits, "relations", 2)
    with pytest.raises(ak.LimitExceeded, match=r"limits\.relations"):
        drop(e)

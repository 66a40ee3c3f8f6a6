"""Registered relations are obeyed by the components, or else turn a "false" into an error."""

import pytest
import sympy

import alakazam as ak
from alakazam import ComponentError, Mat, Tensor, verify


def test_a_tensor_can_be_the_coordinate(s):
    X = Tensor("X", s.ν)
    ak.add_derivative_action(s.d(X), ak.KroneckerDelta(s.ν, -s.μ))
    assert verify(s.d(X**2), 2 * X[-s.μ])
    assert verify(s.d(s.d[s.μ]((X**2) ** 2)), 24 * X**2)
    assert verify(s.d(s.d[s.μ](1 / X**2)))
    assert not verify(s.d(X[s.μ]), 3)
    assert not verify(X**2)


def test_a_plane_wave(s):
    wave, k = Tensor("E", depends=s.x), Tensor("k", -s.μ)
    ak.add_derivative_action(s.d(wave), 1j * k * wave)
    assert verify(s.d(s.d[s.μ](wave**2)), -4 * k**2 * wave**2)
    assert not verify(s.d(s.d[s.μ](wave)), k**2 * wave)


def test_an_action_that_no_field_has_is_refused(s):
    φ = Tensor("φ", depends=s.x)
    ak.add_derivative_action(s.d(φ), Tensor("A", -s.μ, depends=s.x))
    assert verify(s.d(φ), Tensor("A", -s.μ, depends=s.x))
    with pytest.raises(ComponentError, match="no field has"):
        verify(s.d[-s.ν](s.d(φ)))


def test_the_supersymmetry_algebra(s):
    dotted = ak.IndexSet("dotted", algebra=ak.Spin(4))
    a, b = dotted.indices("αdot βdot")
    θbar = ak.Coordinate("θbar", dotted)
    dbar = ak.PartialDerivative("∂", -a, wrt=θbar)
    θ, Θ, σ = Tensor("θ", s.β, depends=s.θ), Tensor("θbar", b, depends=θbar), Tensor("σ", s.μ, -s.α, -a)
    ak.add_derivative_action(s.dθ(θ), ak.KroneckerDelta(s.β, -s.α))
    ak.add_derivative_action(s.dθ(θ[-s.β]), ak.EpsilonTensor(-s.β, -s.α))
    ak.add_derivative_action(dbar(Θ), ak.KroneckerDelta(b, -a))
    D, Dbar = ak.Derivative("D", -s.α, wrt=[s.x, s.θ]), ak.Derivative("Dbar", -a, wrt=[s.x, θbar])
    ak.add_covariant(D, s.dθ + 0.5j * σ * Θ[a] * s.d)
    ak.add_covariant(Dbar, dbar + 0.5j * θ[s.α] * σ * s.d)
    X = Tensor("X", depends=[s.x, s.θ, θbar])
    assert verify(s.dθ(θ * θ[-s.β]), 2 * θ[-s.α])
    assert verify(D(Dbar(X)) + Dbar(D(X)), 1j * σ * s.d(X))
    assert not verify(D(Dbar(X)) + Dbar(D(X)), -1j * σ * s.d(X))
    assert verify(D[s.α](X), ak.EpsilonTensor(s.α, s.β) * D[-s.β](X))
    assert verify(D(D[-s.β](D[-s.γ](X))))


def test_lightcone_superspace():
    plus, minus, both = ak.IndexSet("lightcone").indices("+ - ±")
    lightcone = plus.index_set
    x, θ = ak.Coordinate("x", lightcone, lightcone), ak.Coordinate("θ", lightcone)
    d, e = ak.PartialDerivative("∂", -both, -both, wrt=x), ak.PartialDerivative("∂", -both, wrt=θ)
    angle, D, Φ = Tensor("θ", both, depends=θ), ak.Derivative("D", -both, wrt=[x, θ]), Tensor("Φ", depends=[x, θ])
    for first, second in ((plus, minus), (minus, plus)):
        ak.add_derivative_action(e[-first](angle[first]), 1)
        ak.add_derivative_action(e[-first](angle[second]), 0)
    ak.add_covariant(D, e + 1j * angle * d)
    assert verify(D[-plus](D[-plus](Φ)), 1j * d[-plus, -plus](Φ))
    assert verify(D[-plus](D[-minus](Φ)), -D[-minus](D[-plus](Φ)))
    assert not verify(D[-minus](D[-minus](Φ)), 1j * d[-plus, -plus](Φ))


def test_an_expansion_for_all_fields_need_not_be_a_derivation(s):
    D, A, φ = ak.Derivative("D", -s.μ, wrt=s.x), Tensor("A", -s.μ, depends=s.x), Tensor("φ", depends=s.x)
    ak.add_covariant(D, s.d + A)
    assert not verify(D(φ**2), 2 * φ * D(φ))
    assert verify(D(D[-s.ν](φ)) - D[-s.ν](D(φ)), (s.d(A[-s.ν]) - s.d[-s.ν](A)) * φ)


def test_an_expansion_for_one_field(s):
    D, A = ak.Derivative("D", -s.μ, wrt=s.x), Tensor("A", -s.μ, depends=s.x)
    φ, φbar = (Tensor(name, depends=s.x, field="complex") for name in ("φ", "φbar"))
    ak.add_covariant(D(φ), s.d(φ) + 1j * A * φ)
    F = s.d(A[-s.ν]) - s.d[-s.ν](A)
    assert verify(D(D[-s.ν](φ)) - D[-s.ν](D(φ)), 1j * F * φ)
    assert not verify(D(D[-s.ν](φ)) - D[-s.ν](D(φ)), -1j * F * φ)
    assert verify(D(φbar), s.d(φbar) - 1j * A * φbar)
    assert verify(D(φbar * φ), s.d(φbar * φ))
    with pytest.raises(ComponentError, match="derive"):
        verify(D(s.d[-s.ν](φ)), s.d[-s.ν](D(φ)))


def test_commutators_leave_true_standing_and_make_false_an_error():
    x, p = Mat("x"), Mat("p")
    ak.add_commutator(x, p, sympy.I)
    assert verify(ak.Lie(x, p), x * p - p * x)
    assert not verify(Mat("A") * Mat("B"), Mat("B") * Mat("A"))
    with pytest.raises(ComponentError, match=r"do not obey \[x, p\]"):
        verify(x * p - p * x, sympy.I)


def test_matrix_rules_make_false_an_error():
    P = Mat("P")
    ak.add_matrix_rule(P * P, P)
    with pytest.raises(ComponentError, match="contract_adjacent"):
        verify(P * P * P, P)


def test_a_bracket_of_derivatives_makes_false_an_error(s):
    D, φ = ak.Derivative("D", -s.μ, wrt=s.x), Tensor("φ", depends=s.x)
    ak.add_commutator(D, D[-s.ν], 0)
    with pytest.raises(ComponentError, match="commute"):
        verify(D(D[-s.ν](φ)), D[-s.ν](D(φ)))
    assert not verify(s.d(φ))

"""Euler–Lagrange equations."""

import pytest
import sympy
from sympy import I
from sympy.calculus.euler import euler_equations

import alakazam as ak
from alakazam import EL, Tensor, Trace, cong, dagger
from tests.calculus.worlds import lightcone, same, spacetime, superspace

m, e, g = sympy.symbols("m e g")


def box(s, value):
    return s.d[-s.τ](s.d[s.τ](value))


def test_quantum_electrodynamics_of_the_paper(s):
    A, ψ, γ = Tensor("A", -s.μ, depends=s.x), ak.Spinor("ψ", depends=s.x), ak.Gamma(s.μ)
    F, ψbar = s.d(A[-s.ν]) - s.d[-s.ν](A), dagger(ψ)
    L = -(F**2) / 4 + ψbar * (I * γ * (s.d(ψ) + I * e * A * ψ) - m * ψ)
    maxwell = box(s, A[-s.ρ]) - s.d[-s.ρ](s.d[s.μ](A)) - e * ψbar * γ[-s.ρ] * ψ
    assert same(EL(L, A[s.ρ], s.d[s.τ]), maxwell)
    assert same(EL(L, A[s.μ]), ak.substitute(Tensor("E", -s.μ), Tensor("E", -s.ρ), maxwell))
    assert same(EL(L, ψ), e * A * ψbar * γ + m * ψbar + I * s.d(ψbar) * γ)
    assert same(EL(L, ψbar), I * γ * s.d(ψ) - e * A * γ * ψ - m * ψ)


def test_higher_derivatives_and_potentials(s):
    V = sympy.Function("V")
    assert same(EL(box(s, s.φ) ** 2 / 2, s.φ), box(s, box(s, s.φ)))
    assert same(EL(ak.function(V, s.φ), s.φ), ak.function(lambda u: V(u).diff(u), s.φ))
    assert same(EL(s.d(s.φ) ** 2 / 2 + ak.function(sympy.cos, s.φ), s.φ), -box(s, s.φ) - ak.function(sympy.sin, s.φ))
    with pytest.warns(UserWarning, match="φ does not occur"):
        assert EL(s.χ**2, s.φ) == 0


def test_born_infeld_scalar(s):
    X = s.d(s.φ) ** 2
    textbook = ((1 - X) * box(s, s.φ) + s.d[s.μ](s.φ) * s.d[s.ν](s.φ) * s.d(s.d[-s.ν](s.φ))) * (1 - X) ** -1.5
    assert cong(EL((1 - X) ** 0.5, s.φ), textbook)
    assert not cong(EL((1 - X) ** 0.5, s.φ), -textbook)


def test_against_sympy_in_components():
    s = spacetime(2)
    t, r = sympy.symbols("t r")
    f, a0, a1 = (sympy.Function(name)(t, r) for name in ("f", "a0", "a1"))
    A = Tensor("A", -s.μ, depends=s.x)
    L = s.φ * s.d(A[-s.ν]) * s.d[s.μ](s.d[s.ν](s.φ)) + (A * s.d[s.μ](s.φ)) ** 2 + A[0] * s.φ**-1

    def components(value):
        return ak.evaluate(value, {s.φ: f, A: [a0, a1]}, coordinates={s.x: [t, r]})

    expected = [equation.lhs for equation in euler_equations(components(L), [f, a0, a1], [t, r])]
    found = [components(EL(L, s.φ)), *components(EL(L, A[-s.ρ]))]
    assert [sympy.expand(a - b) for a, b in zip(found, expected, strict=True)] == [0, 0, 0]


def test_the_equation_has_the_symmetry_of_the_field(s):
    J = Tensor("J", s.μ, s.ν)
    h, B = ak.SymmetricTensor("h", -s.μ, -s.ν, depends=s.x), ak.AntisymmetricTensor("B", -s.μ, -s.ν, depends=s.x)
    assert same(EL(h * J, h), ak.symmetrise(J, s.μ, s.ν))
    assert same(EL(B * J, B[s.μ, -s.ν]), (J[-s.μ, s.ν] - J[s.ν, -s.μ]) / 2)
    assert EL(h[s.ρ, -s.ρ], h) == ak.Metric(s.μ, s.ν)


@pytest.mark.parametrize("tableau", [([2, 2], [1, 3, 2, 4]), ([2, 1], [1, 2, 3]), ([3, 1], [1, 2, 4, 3])])
def test_a_field_of_mixed_symmetry(s, tableau):
    indices = (s.μ, s.ν, s.ρ, s.σ)[: len(tableau[1])]
    Y = Tensor("Y", *[-index for index in indices], tableaux=ak.YoungTableau(*tableau), depends=s.x)
    J = Tensor("J", *indices)
    assert same(EL(Y**2, Y), 2 * Y[indices])
    assert ak.verify(Y * EL(Y * J, Y), Y * J)


def test_odd_fields_are_varied_from_the_left(s):
    b, c = ak.Fermion("b", depends=s.x), ak.Fermion("c", depends=s.x)
    L = s.d(b) * s.d[s.μ](c) + m * b * c
    assert same(EL(L, b), -box(s, c) + m * c)
    assert same(EL(L, c), box(s, b) - m * b)


def test_two_component_spinors(s):
    u = superspace(s)
    ψ = Tensor("ψ", u.α, depends=s.x)
    mass = ψ * ψ[-u.α] / 2
    assert same(EL(mass, ψ[u.β]), ψ[-u.β])
    assert same(EL(mass, ψ[-u.β]), -ψ[u.β])


def test_odd_derivatives_by_parts(s):
    u = superspace(s)
    ak.add_covariant(*u.expansions[0])
    assert same(EL(u.D[u.α](u.X) * u.D(u.X) / 2, u.X), -u.D[u.α](u.D(u.X)))


def test_lightcone_components_are_separate_fields():
    c = lightcone()
    ψ = Tensor("ψ", -c.p, depends=c.x)
    L = ψ * c.dmm(ψ) + ψ[-c.m] * c.dpp(ψ[-c.m])
    assert same(EL(L, ψ), 2 * c.dmm(ψ))


def test_a_component_and_a_set_without_a_metric(s):
    A = Tensor("A", -s.μ, depends=s.x)
    assert same(EL(A**2, A[-s.st[0]]), 2 * A[0])
    (i,) = ak.IndexSet("triplet", algebra=ak.SUAlgebra(3)).indices("i")
    q = Tensor("q", i, depends=s.x)
    assert same(EL(q * q[-i], q), q[-i])


def test_scalar_electrodynamics(s):
    A, D = Tensor("A", -s.μ, depends=s.x), ak.Derivative("D", -s.μ, wrt=s.x)
    φ = Tensor("Φ", depends=s.x, field="complex")
    L = D(dagger(φ)) * D[s.μ](φ)
    assert same(EL(L, dagger(φ)), -D(D[s.μ](φ)))
    ak.add_covariant(D(φ), s.d(φ) + I * e * A * φ)
    assert cong(EL(L, dagger(φ)), -D(D[s.μ](φ)))
    assert cong(EL(L, A[s.μ]), I * e * (φ * D(dagger(φ)) - dagger(φ) * D(φ)))


def test_yang_mills_with_matrices(s):
    A = ak.Mat("A", -s.μ, depends=s.x)
    F = s.d(A[-s.ν]) - s.d[-s.ν](A) + g * ak.Lie(A, A[-s.ν])
    assert cong(EL(-Trace(F * ak.raise_all(F)) / 4, A[s.ν]), s.d[s.μ](F) + g * ak.Lie(A[s.μ], F))


def test_matrix_fields(s):
    M, B, ψ = ak.Mat("M", depends=s.x), ak.Mat("B"), ak.Spinor("ψ", depends=s.x)
    assert same(EL(Trace(M * B * M) * Trace(M), M), (B * M + M * B) * Trace(M) + Trace(M * B * M))
    assert same(EL(Trace(s.d(dagger(M)) * s.d[s.μ](M)), dagger(M)), -box(s, M))
    assert same(EL(Trace(s.φ**2 * B), s.φ), 2 * s.φ * Trace(B))
    assert same(EL(dagger(ψ) * M * B * ψ, M), -B * ψ * dagger(ψ))
    assert same(EL((dagger(ψ) * ψ) ** 2, dagger(ψ)), 2 * (dagger(ψ) * ψ) * ψ)
    with pytest.raises(ak.InvalidArgument, match="trace"):
        EL(M * B, M)


def test_a_raised_partial_derivative_beside_a_curved_metric(s):
    metric = ak.Metric("g", s.μ, s.ν, depends=s.x)
    assert ak.verify(EL(s.d(s.φ) * s.d[s.μ](s.φ) / 2, s.φ), -s.d(metric * s.d[-s.ν](s.φ)))


def test_a_generator_is_integrated_by_parts_only_when_named(s):
    P = ak.LieGenerator("P", -s.μ, wrt=s.x)
    with pytest.raises(ak.InvalidArgument, match="third argument"):
        EL(P(s.φ) ** 2, s.φ)
    assert same(EL(P(s.φ) ** 2, s.φ, P), -2 * P(P[s.μ](s.φ)))


def test_bad_variations(s):
    A = Tensor("A", -s.μ, depends=s.x)
    for field in [2 * A, s.d(s.φ), Tensor("T", s.μ, -s.μ), ak.Metric(s.μ, s.ν), m]:
        with pytest.raises(ak.InvalidArgument):
            EL(A**2, field)
    with pytest.raises(ak.InvalidArgument, match="variation is unknown"):
        EL(ak.Operator("O")(s.φ), s.φ)
    with pytest.raises(ak.OverusedIndices):
        EL(A, A)
    with pytest.raises(ak.DeclarationConflict):
        EL(A**2, Tensor("A", s.ρ))

"""Field equations, and integration by parts with the volume element."""

import pytest
import sympy

import alakazam as ak
from tests.calculus.geometry.spaces import curved, same


def box(s, e):
    return s.nabla[s.f](s.nabla[-s.f](e))


@pytest.mark.parametrize("dimension", [4, sympy.Symbol("n")])
def test_einstein_hilbert(dimension):
    s, Λ = curved(dimension), sympy.Symbol("Λ")
    L = s.volume * (s.R - 2 * Λ)
    assert same(ak.EL(L, s.g[s.a, s.b]), s.volume * (s.G + Λ * s.g))
    assert same(ak.EL(L, s.g), -s.volume * (s.G[s.a, s.b] + Λ * s.g[s.a, s.b]))


def test_the_action_written_in_the_metric_gives_the_same(s):
    assert ak.cong(ak.EL(s.geometry.to_metric(s.volume * s.R), s.g[s.a, s.b]), s.volume * s.G)


def test_the_action_of_first_order(s):
    a, b, c, d, Γ = s.a, s.b, s.c, s.d, s.Γ
    L = s.volume * s.g[a, b] * (Γ[c, -a, -d] * Γ[d, -b, -c] - Γ[c, -a, -b] * Γ[d, -c, -d])
    assert ak.cong(ak.EL(L, s.g[a, b]), s.volume * s.G)
    assert ak.drop_total_derivatives(s.geometry.to_christoffel(s.volume * s.R) - L) == 0


def test_f_of_r(s):
    a, b, R = s.a, s.b, s.R

    def expected(f, slope):
        return s.volume * (slope * s.Ricci - f * s.g / 2 + s.g * box(s, slope) - s.nabla(s.nabla[-b](slope)))

    assert same(ak.EL(s.volume * R**2, s.g[a, b]), expected(R**2, 2 * R))
    f = ak.function(sympy.Function("f"), R)
    assert ak.cong(ak.EL(s.volume * f, s.g[a, b]), expected(f, f.derivative()))
    assert ak.cong(ak.EL(s.volume / R, s.g[a, b]), expected(1 / R, -(R**-2)))


def test_ricci_squared(s):
    a, b, c, d = s.a, s.b, s.c, s.d
    expected = box(s, s.Ricci) + s.g * box(s, s.R) / 2 - s.nabla(s.nabla[-b](s.R))
    expected += 2 * s.Riemann[-a, -c, -b, -d] * s.Ricci[c, d] - s.g * s.Ricci**2 / 2
    assert same(ak.EL(s.volume * s.Ricci**2, s.g[a, b]), s.volume * expected)


def test_gauss_bonnet(s):
    a, b, c, d, e, _ = s.indices
    density = s.R**2 - 4 * s.Ricci**2 + s.Riemann**2
    lanczos = 2 * s.R * s.Ricci - 4 * s.Ricci[-a, -c] * s.Ricci[c, -b] - 4 * s.Ricci[c, d] * s.Riemann[-a, -c, -b, -d]
    lanczos += 2 * s.Riemann[-a, -c, -d, -e] * s.Riemann[-b, c, d, e] - s.g * density / 2
    equation = ak.EL(s.volume * density, s.g[a, b])
    assert same(equation, s.volume * lanczos)
    assert ak.hard_simplify(equation, dimension_identities=True) == 0


def test_conformal_gravity_gives_the_bach_tensor(s):
    a, b, c, d = s.a, s.b, s.c, s.d
    weyl = s.C[-a, -c, -b, -d]
    bach = s.nabla[c](s.nabla[d](weyl)) + s.Ricci[c, d] * weyl / 2
    assert ak.cong(ak.EL(s.volume * s.C**2, s.g[a, b]), 4 * s.volume * bach, dimension_identities=True)


@pytest.mark.parametrize("derivative", ["nabla", "partial"])
def test_a_scalar(s, derivative):
    a, b, D = s.a, s.b, getattr(s, derivative)
    potential = ak.function(sympy.Function("U"), s.φ)
    L = -s.g[a, b] * D(s.φ) * D[-b](s.φ) / 2 - potential
    assert same(ak.EL(s.volume * L, s.φ), s.volume * (box(s, s.φ) - potential.derivative()))
    assert same(-2 * ak.EL(s.volume * L, s.g[a, b]) / s.volume, D(s.φ) * D[-b](s.φ) + s.g * L)


def test_a_conformally_coupled_scalar_has_no_trace_on_shell(s):
    L = -s.volume * (s.nabla(s.φ) ** 2 + s.R * s.φ**2 / 6) / 2
    assert same(2 * s.g[s.a, s.b] * ak.EL(L, s.g[s.a, s.b]), -s.φ * ak.EL(L, s.φ))


@pytest.mark.parametrize("derivative", ["nabla", "partial"])
def test_maxwell(s, derivative):
    a, b, c, D = s.a, s.b, s.c, getattr(s, derivative)
    curl = ak.Rule(s.F, D(s.A[-b]) - D[-b](s.A))
    L = ak.substitute(-s.volume * s.F**2 / 4, curl)
    assert ak.cong(ak.EL(L, s.A[-b]), ak.substitute(s.volume * s.nabla(s.F[a, b]), curl))
    stress = s.F[-a, -c] * s.F[-b, c] - s.g * s.F**2 / 4
    assert ak.cong(-2 * ak.EL(L, s.g[a, b]), ak.substitute(s.volume * stress, curl))
    assert same(-2 * ak.EL(-s.volume * s.F**2 / 4, s.g[a, b]), s.volume * stress)


def test_topological_terms_have_no_stress(s):
    a, b, c, d, e, f = s.indices
    ε = ak.EpsilonTensor(a, b, c, d)
    assert ak.EL(s.volume * ε * s.F * s.F[-c, -d], s.g[e, f]) == 0
    pontryagin = ε * s.Riemann[-a, -b, -e, -f] * s.Riemann[-c, -d, e, f]
    assert ak.cong(ak.EL(s.volume * pontryagin, s.g), 0, dimension_identities=True)


def test_a_field_is_held_at_its_own_level(s):
    a, b = s.a, s.b
    assert same(ak.EL(s.A**2, s.g[a, b]), s.A * s.A[-b])
    assert same(ak.EL(s.V**2, s.g[a, b]), -s.V[-a] * s.V[-b])
    ak.declare(s.V[-a])
    assert same(ak.EL(s.V**2, s.g[a, b]), s.V[-a] * s.V[-b])


def test_a_field_built_at_both_levels_warns(s):
    ak.Tensor("V", -s.a, depends=s.x)
    with pytest.warns(ak.AlakazamWarning, match="V is held fixed with lower indices"):
        assert same(ak.EL(s.V**2, s.g[s.a, s.b]), s.V[-s.a] * s.V[-s.b])


def test_total_derivatives(s):
    a, b, D, drop = s.a, s.b, s.nabla, ak.drop_total_derivatives
    assert drop(s.volume * D(s.V)) == 0
    assert drop(s.partial(s.volume * s.V)) == 0
    assert drop(s.partial(s.R * s.V)) == 0
    assert drop(s.volume * s.partial(s.V)) != 0
    assert drop(s.volume**2 * D(s.V)) != 0
    assert drop(s.volume * s.G[a, b] * D(s.A[-b])) == 0
    assert drop(s.volume * s.F[a, b] * D(s.φ) * D[-b](s.R)) == drop(-s.volume * s.φ * D(s.F[a, b]) * D[-b](s.R))
    difference = D(s.V) ** 2 - D(s.V[b]) * D[-b](s.V)
    assert drop(s.volume * difference) == drop(s.volume * s.Ricci * s.V * s.V[b]) != 0


def test_what_cannot_be_varied(s):
    with pytest.raises(ak.InvalidArgument, match="frame"):
        ak.EL(s.volume * ak.Trace(ak.Gamma(s.a) * ak.Mat("M", -s.a, depends=s.x)), s.g)
    with pytest.raises(ak.InvalidArgument, match="variation is unknown"):
        ak.EL(ak.Operator("O")(s.R), s.g)
    with pytest.raises(ak.InvalidArgument, match="invariant"):
        ak.EL(s.volume * s.R, ak.Metric(s.a, s.b))

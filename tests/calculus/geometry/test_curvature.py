"""∇ and curvature against the textbook, in the conventions [∇_a, ∇_b] V^c = R^c_{dab} V^d and R_{bd} = R^a_{bad}."""

from itertools import permutations

import pytest
import sympy

import alakazam as ak
from tests.calculus.geometry.spaces import curved, same


def reduced(e):
    return ak.hard_simplify(e, multiterm=True)


def test_nabla_annihilates_what_the_metric_builds(s):
    a, b, c, d, e, _ = s.indices
    for parallel in (s.g, s.g[a, b], ak.KroneckerDelta(a, -b), ak.EpsilonTensor(a, -b, c, d), s.volume, 1 / s.volume):
        assert ak.simplify(s.nabla[-e](parallel)) == 0
        assert ak.verify(s.nabla[-e](parallel))
    assert same(s.g[b, c] * s.nabla(s.A[-c]), s.nabla(s.A[b]))


def test_a_flat_metric_is_not_parallel(s):
    e = s.nabla[-s.c](ak.Metric(-s.a, -s.b))
    assert ak.simplify(e) != 0
    assert ak.verify(ak.derive(e), e)


def test_levels_stay_put_under_a_partial_derivative(s):
    a, b = s.a, s.b
    assert not same(s.partial(s.V), s.partial[a](s.V[-a]))
    assert not ak.cong(s.partial(s.V), s.partial[a](s.V[-a]))
    assert not ak.cong(s.partial[-s.c](s.g), 0)
    assert not ak.cong(s.partial(s.volume), 0)
    assert same(s.nabla(s.V), s.nabla[a](s.V[-a]))
    assert same(s.g[a, b] * s.partial(s.partial[-s.c](s.φ)), s.g[a, b] * s.partial[-s.c](s.partial(s.φ)))
    assert same(s.partial[b](s.partial[-s.c](s.φ)), s.g[a, b] * s.partial[-s.c](s.partial(s.φ)))


def test_on_a_scalar(s):
    a, b, D = s.a, s.b, s.nabla
    for scalar in (s.φ, s.R, s.A * s.V, D[-s.c](s.V[s.c])):
        assert same(D(scalar), s.partial(scalar))
        assert same(D(D[-b](scalar)), D[-b](D(scalar)))
        assert same(D(s.partial[-b](scalar)), D[-b](s.partial(scalar)))
        assert ak.simplify(s.F[a, b] * D(D[-b](scalar))) == 0
    assert ak.simplify(s.partial(s.φ)) == s.partial(s.φ)


def test_a_component_and_a_density_are_no_scalars(s):
    component = s.V[0]
    assert not ak.cong(s.nabla(component), s.partial(component))
    assert not same(s.nabla(s.nabla[-s.b](component)), s.nabla[-s.b](s.nabla(component)))
    assert not ak.cong(s.nabla(s.volume * s.φ), s.partial(s.volume * s.φ))


def test_traces():
    n = sympy.Symbol("n")
    s = curved(n)
    a, b, c, d = s.a, s.b, s.c, s.d
    assert ak.simplify(s.Riemann[c, -a, -c, -b]) == s.Ricci
    assert ak.simplify(s.g[c, d] * s.Riemann[-a, -c, -d, -b]) == -s.Ricci
    assert ak.simplify(s.Riemann[a, b, -a, -b]) == s.R
    assert ak.simplify(s.G[a, -a]) == (1 - n / 2) * s.R
    assert ak.simplify(s.C[c, -a, -c, -b]) == 0
    assert s.geometry.to_riemann(s.C * s.g[a, c]) == 0


def test_every_trace_of_riemann_has_its_sign():
    s = curved(3)
    for slots in permutations([s.a, -s.b, s.c, -s.c]):
        assert ak.verify(ak.simplify(s.Riemann[slots]), s.Riemann[slots], trials=1)


def test_einstein_and_weyl(s):
    assert ak.simplify(s.G) == s.G
    assert same(s.G, s.Ricci - s.g * s.R / 2)
    assert same(s.C**2, s.Riemann**2 - 2 * s.Ricci**2 + s.R**2 / 3)
    assert ak.verify(s.C**2, s.Riemann**2 - 2 * s.Ricci**2 + s.R**2 / 3, trials=1)


def test_low_dimensions():
    with ak.Workspace():
        s = curved(2)
        assert ak.hard_simplify(s.G, dimension_identities=True) == 0
        assert ak.hard_simplify(s.G, multiterm=True) == s.G
    s = curved(3)
    assert ak.simplify(s.C) == 0
    assert ak.hard_simplify(s.Riemann**2 - 4 * s.Ricci**2 + s.R**2, dimension_identities=True) == 0


def test_the_bianchi_identities(s):
    a, b, c, d, e, _ = s.indices
    D = s.nabla
    assert reduced(ak.antisymmetrise(s.Riemann, -b, -c, -d)) == 0
    assert reduced(ak.antisymmetrise(D[-e](s.Riemann), -e, -c, -d)) == 0
    assert reduced(D[a](s.Riemann) - D[-c](s.Ricci[-b, -d]) + D[-d](s.Ricci[-b, -c])) == 0
    assert reduced(D[a](s.Ricci)) == D[-b](s.R) / 2
    assert reduced(D[a](s.Ricci) - s.partial[-b](s.R) / 2) == 0
    assert reduced(D[a](s.G)) == 0
    assert ak.simplify(D[a](s.G)) != 0
    assert ak.verify(D[a](s.G), trials=1)


def test_the_divergence_of_weyl_is_the_cotton_tensor():
    n = sympy.Symbol("n")
    s = curved(n)
    a, b, c, d = s.a, s.b, s.c, s.d
    schouten = s.Ricci[-b, -d] - s.g[-b, -d] * s.R / (2 * (n - 1))
    assert ak.cong(s.nabla[a](s.C), 2 * (n - 3) / (n - 2) * ak.antisymmetrise(s.nabla[-c](schouten), -c, -d))


def test_commutators(s):
    a, b, c, d = s.a, s.b, s.c, s.d
    D, sort = s.nabla, s.geometry.sort_derivatives
    cases = [
        (D(D[-b](s.V[c])) - D[-b](D(s.V[c])), s.Riemann[c, -d, -a, -b] * s.V[d]),
        (D(D[-b](s.A[-c])) - D[-b](D(s.A[-c])), -s.Riemann[d, -c, -a, -b] * s.A[-d]),
        (D[-b](D(s.V[b])) - D(D[-b](s.V[b])), s.Ricci * s.V[b]),
        (D[b](D[-b](D(s.φ))) - D(D[b](D[-b](s.φ))), s.Ricci * D[b](s.φ)),
        (D[a](D[b](s.F)), 0),
    ]
    for left, right in cases:
        assert same(sort(left), right)
        assert reduced(left - right) == 0
        assert ak.verify(left, right, trials=1)
    assert same(ak.commute(D(D[-b](s.V[c]))), D[-b](D(s.V[c])) + cases[0][1])


def test_other_indices_are_spectators(s):
    [i] = ak.IndexSet("flavour", 2, levels=False).indices("i")
    field = ak.Tensor("Φ", i, depends=s.x)
    assert same(s.nabla(s.nabla[-s.b](field)), s.nabla[-s.b](s.nabla(field)))
    assert s.geometry.to_metric(s.nabla(field)) == s.partial(field)


def test_expansions(s):
    a, b, c, d, e, _ = s.indices
    Γ, g, P = s.Γ, s.g, s.partial
    assert same(s.geometry.to_metric(Γ), g[a, d] * (P[-b](g[-d, -c]) + P[-c](g[-d, -b]) - P[-d](g[-b, -c])) / 2)
    half = P[-c](Γ[a, -d, -b]) + Γ[a, -c, -e] * Γ[e, -d, -b]
    assert same(s.geometry.to_christoffel(s.Riemann[a, -b, -c, -d]), 2 * ak.antisymmetrise(half, -c, -d))
    assert same(s.geometry.to_christoffel(s.nabla(s.A[-b])), P(s.A[-b]) - Γ[c, -a, -b] * s.A[-c])
    assert same(s.geometry.to_metric(P(s.volume)), s.volume * g[b, c] * P(g[-b, -c]) / 2)
    assert s.geometry.to_metric(s.nabla[a](s.G)) == 0
    assert ak.cong(s.volume * s.nabla(s.V), P(s.volume * s.V))
    assert not ak.cong(s.nabla(s.V), P(s.V))


@pytest.mark.parametrize(("count", "general", "four"), [(1, 1, 1), (2, 3, 3), (3, 8, 6), (4, 26, 13)])
def test_the_scalars_of_fulling_king_wybourne_and_cummins(s, count, general, four):
    assert len(ak.all_contractions([s.Riemann] * count)) == general
    assert len(ak.all_contractions([s.Riemann] * count, dimension_identities=True)) == four


def test_their_scalars_with_derivatives_and_of_weyl(s):
    first = s.nabla[-s.e](s.Riemann)
    assert ak.all_contractions([s.nabla[-s.f](first)]) == [ak.simplify(s.nabla(s.nabla[s.a](s.R)))]
    assert len(ak.all_contractions([first, first])) == 4
    assert [len(ak.all_contractions([s.C] * count)) for count in (1, 2, 3)] == [0, 1, 2]
    assert [len(ak.all_contractions([s.C] * count, dimension_identities=True)) for count in (2, 3)] == [1, 1]


def test_a_square_contracts_from_outside_a_partial_derivative(s):
    curl = s.partial(s.A[-s.b]) - s.partial[-s.b](s.A)
    covariant = s.nabla(s.A[-s.b]) - s.nabla[-s.b](s.A)
    assert ak.verify(curl**2, covariant**2)
    assert ak.cong(curl**2, covariant**2)


def test_a_gauge_derivative_built_on_nabla_nests(s):
    D, χ = ak.Derivative("D", -s.a, wrt=s.x), ak.Tensor("χ", depends=s.x, field="complex")
    ak.add_covariant(D(χ), s.nabla(χ) + 1j * s.A * χ)
    wave = s.nabla[s.a](s.nabla(χ)) + 2j * s.A[s.a] * s.nabla(χ) + 1j * s.nabla[s.a](s.A) * χ - s.A**2 * χ
    assert same(ak.derive(D[s.a](D(χ))), wave)
    assert ak.verify(D[s.a](D(χ)), wave)
    assert ak.cong(ak.EL(s.volume * D(ak.dagger(χ)) * D[s.a](χ), ak.dagger(χ)), -s.volume * D[s.a](D(χ)))


def test_a_field_at_two_levels_cancels_in_the_metric(s):
    assert s.geometry.to_metric(s.g[s.b, s.c] * s.nabla(s.A[-s.c]) - s.nabla(s.A[s.b])) == 0


def test_nablas_without_an_operand_do_not_commute(s):
    bracket = ak.Lie(s.nabla, s.nabla[-s.b])
    assert not ak.cong(bracket, 0)
    assert not ak.cong(s.nabla, s.partial)
    assert ak.verify(ak.derive(bracket)(s.V[s.c]), s.Riemann[s.c, -s.d, -s.a, -s.b] * s.V[s.d])


def test_a_spinor_has_no_connection(s):
    with pytest.warns(ak.AlakazamWarning, match="no spin connection"):
        ak.simplify(s.nabla(ak.Spinor("Ψ", depends=s.x)))


def test_the_canonical_form_knows_that_there_is_no_torsion(s):
    hessian = s.nabla(s.nabla[-s.b](s.φ))
    assert ak.canonicalise(hessian - s.nabla[-s.b](s.nabla(s.φ))) == 0
    assert same(ak.Gamma(s.a) * ak.Gamma(s.b) * hessian, s.g[s.a, s.b] * hessian)


def test_the_lie_derivative_of_a_density(s):
    (x,) = s.g.depends
    v, φ = ak.Tensor("v", s.c, depends=x), ak.Tensor("f", depends=x)
    partial = ak.PartialDerivative("∂", -s.c, wrt=x)
    assert ak.derive(ak.lie_derivative(v, s.volume * φ, x) - partial(s.volume * φ * v)) == 0
    assert ak.verify(ak.lie_derivative(v, s.volume, x), s.volume * s.nabla[-s.c](v))
    assert ak.verify(ak.lie_derivative(v, φ + 1 / s.volume, x), v * partial(φ) - s.nabla[-s.c](v) / s.volume)
    with pytest.raises(ak.InvalidArgument, match="density"):
        ak.lie_derivative(v, ak.function(sympy.sin, s.volume), x)


def test_the_lie_derivative_of_the_connection_is_refused_with_a_remedy_that_works(s):
    a, b, c, d, *_ = s.indices
    (x,) = s.g.depends
    geometry, v = ak.Geometry(s.g), ak.Tensor("v", d, depends=x)
    with pytest.raises(ak.InvalidArgument, match="not a tensor"):
        ak.lie_derivative(v, geometry.christoffel, x)
    moved = geometry.perturb(geometry.christoffel[a, -b, -c], ak.lie_derivative(v, s.g, x), 1)
    assert ak.verify(moved, s.nabla[-b](s.nabla[-c](v[a])) - geometry.riemann[a, -c, -b, -d] * v)

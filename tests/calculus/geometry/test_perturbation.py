"""`perturb`, against the textbook and against the series of explicit components."""

import pickle

import pytest
import sympy

import alakazam as ak
from tests.calculus.geometry.spaces import curved, same


def fierz_pauli(s):
    a, b, c, d, h, D = s.a, s.b, s.c, s.d, s.h, s.partial
    divergence, trace = D(h[a, b]), h[d, -d]
    kinetic = D[-c](trace) * D[c](trace) - D[-c](h) * D[c](h[a, b])
    return kinetic / 4 + divergence * (D[c](h[-c, -b]) - D[-b](trace)) / 2


def test_first_order(s):
    a, b, c, d, h, D, perturb = s.a, s.b, s.c, s.d, s.h, s.nabla, s.geometry.perturb
    assert perturb(s.R, h, 0) == s.R
    assert perturb(s.g, h, 1) == h
    assert perturb(s.g, h, 2) == 0
    assert perturb(s.g[a, b], h, 1) == -h[a, b]
    assert same(perturb(s.volume, h, 1), s.volume * h[a, -a] / 2)
    assert same(perturb(s.volume, h, 2), s.volume * (h[a, -a] ** 2 / 8 - h**2 / 4))
    assert same(perturb(s.Γ, h, 1), (D[-b](h[a, -c]) + D[-c](h[a, -b]) - D[a](h[-b, -c])) / 2)
    assert same(perturb(s.R, h, 1), D[a](D[b](h)) - D[c](D[-c](h[d, -d])) - s.Ricci * h[a, b])


def test_weyl_is_conformally_invariant():
    s = curved(sympy.Symbol("n"))
    for order in (1, 2):
        assert ak.cong(s.geometry.perturb(s.C[s.a, -s.b, -s.c, -s.d], s.φ * s.g, order), 0)


@pytest.mark.parametrize("flat", [False, True])
def test_against_the_series_of_components(flat):
    s = curved(2)
    a, b, c, D = s.a, s.b, s.c, s.nabla
    t, r, ε = sympy.symbols("t r ε")
    background = sympy.diag(-1, 1) if flat else sympy.Matrix([[-1, 0], [0, t]])
    change = sympy.Matrix([[3 * t, t], [t, t**2]])
    fields = {s.φ: t * r**2, s.A: [r * t, t**2], s.V: [r**2, t + r], s.h: change}
    point = {t: 1, r: 3}

    def at_point(e, metric):
        return ak.evaluate(e, {s.g: metric, **fields}, coordinates={s.x: [t, r]}).subs(point)

    cases = [
        (s.volume * s.R, 4),
        (D[b](D[-b](s.V)) * s.A + D[a](s.A) * D[b](D[-b](s.φ)), 2),
        (ak.function(sympy.exp, s.A**2) + 1 / (s.V**2), 2),
        (ak.EpsilonTensor(a, -b) * s.partial(s.A[b]) + D[0](s.V[-s.st[1]]) + s.Γ[a, b, c] * s.g * s.A[-c], 2),
    ]
    for e, order in cases:
        exact = at_point(e, background + ε * change)
        expected = sympy.diff(exact, *[ε] * order, simplify=False).subs(ε, 0) / sympy.factorial(order)
        assert expected != 0
        assert sympy.expand(at_point(s.geometry.perturb(e, s.h, order, flat), background) - expected) == 0


def test_fierz_pauli(s):
    L = s.geometry.perturb(s.volume * s.R, s.h, 2, flat=True)
    assert ak.drop_total_derivatives(L - fierz_pauli(s)) == 0
    assert ak.drop_total_derivatives(L + fierz_pauli(s)) != 0
    assert not ak.cong(L, fierz_pauli(s))
    flat = s.geometry.perturb(fierz_pauli(s), s.h, 0, flat=True)
    assert ak.drop_total_derivatives(L) == ak.drop_total_derivatives(flat)
    assert same(ak.EL(L, s.h[s.a, s.b]), -s.geometry.perturb(s.G, s.h, 1, flat=True))


def test_linear_curvature_is_gauge_invariant(s):
    linear = s.geometry.perturb(s.Riemann[s.a, -s.b, -s.c, -s.d], s.h, 1, flat=True)
    assert ak.derive(ak.substitute(linear, s.h, s.partial(s.A[-s.b]) + s.partial[-s.b](s.A))) == 0
    assert ak.derive(s.partial[s.a](s.geometry.perturb(s.G, s.h, 1, flat=True))) == 0


def test_flat_and_curved_expressions_live_side_by_side(s):
    a, b, D = s.a, s.b, s.partial
    flat = s.geometry.perturb(s.R, s.h, 1, flat=True)
    expected = D(D[-b](s.h[a, b])) - D[a](D(s.h[b, -b]))
    assert same(flat, expected)
    assert ak.verify(flat, D[a](D[b](s.h)) - D(D[a](s.h[b, -b])))
    assert not ak.verify(expected, D[a](D[b](s.h)) - D(D[a](s.h[b, -b])))
    assert ak.simplify(ak.Metric(a, b) * s.geometry.perturb(s.Ricci, s.h, 1, flat=True)) == flat
    with pytest.raises(ak.InvalidArgument, match="mixes an expansion about flat space with R"):
        ak.simplify(flat + s.R)
    with pytest.raises(ak.InvalidArgument, match="already an expansion about flat space"):
        s.geometry.perturb(flat, s.h, 1)


def test_a_flat_expression_stays_flat_when_stored(s):
    ak.declare(s.h)
    flat = s.geometry.perturb(s.G, s.h, 2, flat=True)
    for copy in (ak.parse_latex(ak.to_latex(flat)), ak.from_json(ak.to_json(flat)), pickle.loads(pickle.dumps(flat))):
        assert copy == flat


def test_a_function_of_curvature_about_flat_space(s):
    first, second = (s.geometry.perturb(s.R, s.h, order, flat=True) for order in (1, 2))
    assert same(s.geometry.perturb(ak.function(sympy.exp, s.R), s.h, 2, flat=True), second + first**2 / 2)
    with pytest.raises(ak.AlakazamError):
        s.geometry.perturb(1 / s.R, s.h, 1, flat=True)


def test_bad_arguments(s):
    perturb = s.geometry.perturb
    for order in (-1, 1.5, "2", True):
        with pytest.raises(ak.InvalidArgument, match="order"):
            perturb(s.R, s.h, order)
    for h, cause in [(s.F, "symmetric"), (s.A, "two indices"), (ak.SymmetricTensor("k", s.a, s.b), "depend on x")]:
        with pytest.raises(ak.InvalidArgument, match=cause):
            perturb(s.R, h, 1)
    with pytest.raises(ak.InvalidArgument, match="lacks its operand"):
        perturb(s.nabla, s.h, 1)

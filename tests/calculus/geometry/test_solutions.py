"""Curvature from the components of a metric."""

import sympy
from sympy import cos, sin

import alakazam as ak
from tests.calculus.geometry.spaces import curved

t, r, θ, φ, M, J, k = sympy.symbols("t r θ φ M J k")


def on(s, metric, fields=()):
    return lambda e: ak.evaluate(e, {s.g: metric, **dict(fields)}, coordinates={s.x: [t, r, θ, φ]})


def vanishes(array):
    return not any(sympy.flatten(array))


def test_schwarzschild(s):
    f = 1 - 2 * M / r
    value = on(s, sympy.diag(-f, 1 / f, r**2, r**2 * sin(θ) ** 2), {s.φ: sympy.log(f), s.V: [1, 0, 0, 0]})
    a, b, time, radius = s.a, s.b, s.st[0], s.st[1]
    assert vanishes(value(s.Ricci))
    assert vanishes(value(s.G))
    assert value(s.Riemann**2) == value(s.C**2) == 48 * M**2 / r**6
    assert sympy.simplify(value(s.Γ[radius, -time, -time]) - M * f / r**2) == 0
    assert value(s.Riemann[-time, -radius, -time, -radius]) == -2 * M / r**3
    assert value(s.nabla[a](s.nabla(s.φ))) == 0
    assert vanishes(value(s.nabla(s.V[-b]) + s.nabla[-b](s.V[-a])))
    assert sympy.simplify(value(s.nabla[-s.e](s.Riemann) ** 2) - 720 * M**2 * f / r**8) == 0


def test_friedmann(s):
    scale = sympy.Function("a")(t)
    value = on(s, sympy.diag(-1, scale**2 / (1 - k * r**2), (scale * r) ** 2, (scale * r * sin(θ)) ** 2))
    rate, acceleration = scale.diff(t) / scale, scale.diff(t, 2) / scale
    density, pressure = 3 * (rate**2 + k / scale**2), -2 * acceleration - rate**2 - k / scale**2
    einstein = value(s.G[s.a, -s.b]).tomatrix()
    assert sympy.simplify(einstein - sympy.diag(-density, pressure, pressure, pressure)).is_zero_matrix
    assert sympy.simplify(value(s.R) - 6 * (acceleration + rate**2 + k / scale**2)) == 0
    assert vanishes(value(s.C))


def test_kerr_is_ricci_flat(s):
    Σ, Δ = r**2 + J**2 * cos(θ) ** 2, r**2 - 2 * M * r + J**2
    metric = sympy.diag(2 * M * r / Σ - 1, Σ / Δ, Σ, (r**2 + J**2 + 2 * M * r * J**2 * sin(θ) ** 2 / Σ) * sin(θ) ** 2)
    metric[0, 3] = metric[3, 0] = -2 * M * r * J * sin(θ) ** 2 / Σ
    assert vanishes(on(s, metric)(s.Ricci))


def test_a_sphere_has_positive_curvature_also_from_the_inverse_metric():
    s = curved(2, signature="euclidean")
    inverse = sympy.diag(1 / r**2, 1 / (r * sin(θ)) ** 2)
    assert ak.evaluate(s.R, {s.g[s.a, s.b]: inverse}, coordinates={s.x: [θ, φ]}) == 2 / r**2

"""Perturbation, variation and the components of curvature."""

import sympy

import alakazam as ak


def _geometry():
    spacetime = ak.IndexSet("spacetime", 4)
    a, b, *_ = spacetime.indices("a:f")
    x = ak.Coordinate("x", spacetime)
    return ak.Geometry(ak.Metric("g", -a, -b, depends=x)), x


def scalar_to_fourth_order():
    geometry, x = _geometry()
    h = ak.SymmetricTensor("h", *geometry.metric.indices, depends=x)

    def check(result):
        # The metric (1 + φ) g has the scalar R/(1 + φ) - 3 □φ/(1 + φ)² + 3 (∇φ)²/(2 (1 + φ)³).
        φ, D = ak.Tensor("φ", depends=x), geometry.nabla
        expected = geometry.scalar * φ**4 + 12 * φ**3 * (D**2)(φ) + 9 * φ**2 * D(φ) ** 2
        assert ak.cong(ak.substitute(result, h, φ * geometry.metric), expected)

    return lambda: geometry.perturb(geometry.scalar, h, 4), check


def kerr_ricci():
    geometry, x = _geometry()
    t, r, θ, φ, M, a = sympy.symbols("t r θ φ M a")
    Σ, Δ, sine = r**2 + a**2 * sympy.cos(θ) ** 2, r**2 - 2 * M * r + a**2, sympy.sin(θ)
    metric = sympy.diag(2 * M * r / Σ - 1, Σ / Δ, Σ, (r**2 + a**2 + 2 * M * r * a**2 * sine**2 / Σ) * sine**2)
    metric[0, 3] = metric[3, 0] = -2 * M * r * a * sine**2 / Σ

    def check(result):
        assert result.tomatrix() == sympy.zeros(4)

    return lambda: ak.evaluate(geometry.ricci, {geometry.metric: metric}, coordinates={x: [t, r, θ, φ]}), check


def _quartic_scalars(count, **options):
    geometry, _ = _geometry()

    def check(result):
        assert len(result) == count

    return lambda: ak.all_contractions([geometry.riemann] * 4, **options), check


def quartic_scalars():
    return _quartic_scalars(26)


def quartic_scalars_in_four_dimensions():
    return _quartic_scalars(13, dimension_identities=True)


CASES = {
    "The Ricci scalar to fourth order in h": (scalar_to_fourth_order, 5),
    "Kerr's Ricci tensor": (kerr_ricci, 30),
    "The 26 quartic scalars of a geometry": (quartic_scalars, 5),
    "The 13 quartic scalars of a geometry in four dimensions": (quartic_scalars_in_four_dimensions, 30),
}

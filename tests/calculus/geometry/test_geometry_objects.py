"""A `Geometry` as an object, and the statement that makes one."""

import pickle

import pytest

import alakazam as ak
from kernel_ext.session import run_statements
from tests.calculus.geometry.spaces import curved

CELL = r"""
indices \mu \nu \rho \sigma \alpha in spacetime(4)
coordinate x in spacetime
geometry g_{\mu\nu}(x)
tensor \phi(x), V^\mu(x)
symmetric h_{\mu\nu}(x)
"""


def test_it_can_be_made_twice(s):
    before = ak.get_global_values()
    again = ak.Geometry(s.g[s.c, s.d])
    assert again == s.geometry
    assert hash(again) == hash(s.geometry)
    assert again.scalar == s.R
    assert before.keys() == ak.get_global_values().keys()


def test_it_displays(s):
    assert repr(s.geometry) == "geometry of g_{ab}: ∇_{a}, Γ^{a}_{bc}, R_{abcd}, R_{ab}, R, G_{ab}, C_{abcd}, √|g|"
    assert r"\sqrt{-g}" in s.geometry._repr_latex_()
    with ak.Workspace():
        assert ak.to_latex(curved(3, signature="euclidean").volume) == r"\sqrt{g}"


def test_it_pickles_and_saves(s):
    values = [s.geometry, s.volume * s.nabla[s.a](s.G) + s.R * s.Γ[s.a, -s.a, -s.b], s.C, s.Riemann]
    assert pickle.loads(pickle.dumps(values)) == values
    text = ak.to_json(values)
    with ak.Workspace():
        geometry, *rest = ak.from_json(text)
        assert [geometry, *rest] == values
        assert geometry.to_metric(ak.LT(r"\nabla_c g_{ab}")) == 0


def test_it_leaves_declared_names_alone_until_it_is_declared():
    a, b = ak.IndexSet("spacetime", 4).indices("a b")
    strength = ak.AntisymmetricTensor("G", -a, -b)
    ak.declare(strength)
    geometry = ak.Geometry(ak.Metric("g", -a, -b, depends=ak.Coordinate("x", a.index_set)))
    assert (ak.LT("G_{ab}"), ak.LT("R_{ab}")) == (strength, geometry.ricci)
    ak.declare(geometry)
    assert ak.LT("G_{ab}") == geometry.einstein


def test_a_later_metric_replaces_it(s):
    other = ak.Geometry(ak.Metric("q", -s.a, -s.b, depends=s.x))
    with pytest.raises(ak.DeclarationConflict, match="not the one in force"):
        s.geometry.to_metric(s.R)
    with pytest.raises(ak.DeclarationConflict, match="two different declarations"):
        s.R + other.scalar
    with pytest.raises(ak.ComponentError, match="not the one in force"):
        ak.verify(s.R)
    assert ak.Geometry(s.g).to_metric(s.R) != 0


def test_what_is_no_metric(s):
    for given, cause in [(s.h, "takes a metric"), ("g", "takes a metric"), (ak.Metric(s.a, s.b), "depends=x")]:
        with pytest.raises(ak.InvalidArgument, match=cause):
            ak.Geometry(given)


def test_the_statement():
    names = {}
    run_statements(CELL + CELL, names)
    geometry, μ, ν = names["geometry"], names["μ"], names["ν"]
    assert [names[name] for name in ("g", "R", "G", "C", "Γ")] == [
        geometry.metric,
        geometry.scalar,
        geometry.einstein,
        geometry.weyl,
        geometry.christoffel,
    ]
    results = run_statements(
        r"""
        \sqrt{-g} R |> EL(g^{\mu\nu})
        R_{\mu\nu[\rho\sigma;\alpha]} |> hard_simplify(multiterm=True)
        [\nabla_\mu, \nabla_\nu] V^\rho - R^\rho{}_{\sigma\mu\nu} V^\sigma |> geometry.sort_derivatives
        \Box\phi - \frac{1}{\sqrt{|g|}} \partial_\mu(\sqrt{|g|} g^{\mu\nu} \partial_\nu\phi) |> geometry.to_metric
        g^{\mu\nu} |> geometry.perturb(h, 1, flat=True)
        """,
        names,
    )
    assert ak.cong(results[0], geometry.volume * geometry.einstein)
    assert results[1:] == [0, 0, 0, -names["h"][μ, ν]]


@pytest.mark.parametrize(
    "formula",
    [
        r"\sqrt{-g} R^2 + \frac{\Box R}{\sqrt{-g}} + \sqrt{-g} \sqrt{-g}",
        r"\Gamma^\mu_{\nu\rho} V^\nu V^\rho + V^\mu{}_{;\nu} V^\nu + \nabla_\nu G^{\mu\nu}",
        r"C_{\mu\nu\rho\sigma} R^{\mu\nu\rho\sigma} + R_{00} + R^0{}_{101} + \partial_0 \sqrt{-g}",
    ],
)
def test_latex_reads_back(formula):
    [e] = run_statements(CELL + formula)
    assert ak.parse_latex(ak.to_latex(e)) == e


@pytest.mark.parametrize("metric", ["g", r"g_{\mu\nu}", r"g_\mu(x)", r"g_{\mu\nu}(x), q_{\mu\nu}(x)"])
def test_a_bad_statement(metric):
    with pytest.raises(ak.ParseError, match="write, for instance"):
        run_statements(CELL + "geometry " + metric)


def test_labels_tell_two_geometries_apart(s):
    surface = ak.IndexSet("surface", 2, signature="euclidean")
    i, j = surface.indices("i j")
    inner = ak.Geometry(ak.Metric("g", -i, -j, depends=ak.Coordinate("y", surface), labels="2"))
    L = s.volume * inner.volume * (s.R + inner.scalar)
    assert ak.parse_latex(ak.to_latex(L)) == L
    assert ak.cong(ak.EL(L, s.g[s.a, s.b]), s.volume * inner.volume * (s.G - s.g * inner.scalar / 2))

"""Each rewrite of a geometry leaves the components unchanged, on random polynomial metrics."""

from itertools import permutations

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import alakazam as ak
from alakazam.algebra.multiterm import normal_form
from alakazam.core.traversal import walk
from tests.calculus.geometry.spaces import COVARIANT, curved, draw_term
from tests.strategies import assert_rewrites, assert_same, seeded

BOTH = ("nabla", "partial")
MATTER = ("φ", "A", "V", "F", "ψ", "g", "ε", "volume", "f")
REWRITES = {
    "simplify": (lambda s, e: ak.simplify(e), {"derivatives": BOTH, "names": (*COVARIANT, "Γ")}),
    "derive": (lambda s, e: ak.derive(e), {"derivatives": BOTH}),
    "multiterm": (lambda s, e: normal_form(e, deeply=True), {}),
    "commute": (lambda s, e: ak.commute(e), {"names": MATTER, "factors": 1, "most": 3}),
    "sort_derivatives": (lambda s, e: s.geometry.sort_derivatives(e), {"names": MATTER, "most": 4}),
    "to_christoffel": (lambda s, e: s.geometry.to_christoffel(e), {"derivatives": BOTH, "most": 1}),
    "to_metric": (lambda s, e: s.geometry.to_metric(e), {"derivatives": BOTH, "names": (*MATTER, "Γ")}),
}


@pytest.mark.parametrize("name", REWRITES)
@seeded(12)
@given(data=st.data())
def test_a_rewrite_keeps_the_components(name, data):
    rewrite, options = REWRITES[name]
    with ak.Workspace():
        s = curved(data.draw(st.sampled_from([3, 2])))
        assert_rewrites(lambda e: rewrite(s, e), draw_term(data, s, **options))


@seeded(15)
@given(data=st.data())
def test_cong_sees_through_the_expansions(data):
    with ak.Workspace():
        s = curved(3)
        e = draw_term(data, s, derivatives=BOTH, names=(*MATTER, "Ricci", "Γ"), most=1)
        assert ak.cong(e, s.geometry.to_metric(ak.simplify(e)))
        assert ak.cong(e, s.geometry.to_christoffel(e))


@seeded(15)
@given(data=st.data())
def test_sorting_gives_one_form_for_both_orders(data):
    with ak.Workspace():
        s = curved()
        e = draw_term(data, s, names=("φ", "V", "F", "h"), factors=1, most=3)
        assert ak.multiterm_reduce(s.geometry.sort_derivatives(ak.commute(e)) - s.geometry.sort_derivatives(e)) == 0
        assert s.geometry.sort_derivatives(s.geometry.sort_derivatives(e)) == s.geometry.sort_derivatives(e)


@seeded(8)
@given(data=st.data())
def test_a_change_of_coordinates_changes_curvature_by_its_lie_derivative(data):
    with ak.Workspace():
        s = curved(3)
        e = draw_term(data, s, names=("Riemann", "Ricci", "R", "G", "ε", "g"), most=1, fixed=False)
        change = s.nabla(s.V[-s.b]) + s.nabla[-s.b](s.V[-s.a])
        assert_same(s.geometry.perturb(e, change, 1), ak.lie_derivative(s.V, e, s.x))


@pytest.mark.parametrize("flat", [False, True])
@seeded(6)
@given(data=st.data())
def test_perturbing_twice_is_the_second_order(flat, data):
    """With g + h + k, the part in hk is found from the second order, and by perturbing the first again."""
    with ak.Workspace():
        s = curved(2)
        k = ak.SymmetricTensor("k", -s.a, -s.b, depends=s.x)
        e = draw_term(data, s, derivatives=BOTH, names=(*MATTER, "Ricci", "Γ"))
        second = [s.geometry.perturb(e, change, 2, flat) for change in (s.h + k, s.h, k)]
        assert_same(s.geometry.perturb(s.geometry.perturb(e, s.h, 1), k, 1, flat), second[0] - second[1] - second[2])


@seeded(12)
@given(data=st.data())
def test_a_divergence_is_dropped_and_has_no_equations(data):
    with ak.Workspace():
        s = curved()
        current = draw_term(data, s, names=("φ", "A", "V", "F", "Ricci", "R", "G"), free=1, fixed=False)
        assume(len(current.free_indices) == 1)
        divergence = s.volume * s.nabla[-current.free_indices[0]](current)
        assert ak.drop_total_derivatives(ak.product_rule(divergence)) == 0
        assert ak.cong(ak.EL(divergence, s.g), 0)


@seeded(8)
@given(data=st.data())
def test_the_metric_equation_of_pure_gravity_is_conserved(data):
    with ak.Workspace():
        s = curved(sympy.Symbol("D"))
        e = draw_term(data, s, names=("Riemann", "Ricci", "R", "G", "C"), most=0, free=0, fixed=False)
        assert ak.cong(s.nabla[s.a](ak.EL(s.volume * e, s.g[s.a, s.b])), 0)


@pytest.mark.parametrize("field", ["φ", "divergence", "V"])
def test_every_order_of_three_derivatives_has_one_normal_form(s, field):
    X = {"φ": s.φ, "divergence": s.nabla[-s.e](s.V[s.e]), "V": s.V[s.e]}[field]
    D, sort = s.nabla, s.geometry.sort_derivatives
    first = D(D[-s.b](D[-s.c](X)))
    for a, b, c in permutations([-s.a, -s.b, -s.c]):
        e = D[a](D[b](D[c](X)))
        assert normal_form(e) == normal_form(sort(e))
        assert all(any(factor.name == "R" for factor in walk(term)) for term in sort(e - first).terms)

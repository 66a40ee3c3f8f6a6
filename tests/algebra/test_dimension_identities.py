from functools import reduce
from operator import mul

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as hs

import alakazam as ak
from alakazam.algebra.dimension_identities import DimensionIdentities
from alakazam.core.expressions import from_summands
from tests.strategies import EVERYTHING, TENSORS, Builder, assert_same, expressions, seeded


def reduced(e):
    return ak.hard_simplify(e, dimension_identities=True)


def holds_only_here(e):
    return ak.multiterm_reduce(e) != 0 and reduced(e) == 0


def test_schouten_with_epsilon():
    a, b, c, d, e, f = ak.IndexSet("spacetime", 4).indices("a:f")
    ε = ak.EpsilonTensor(a, b, c, d)
    assert holds_only_here(ak.antisymmetrise(ε * ak.Metric(e, f), a, b, c, d, e))
    p = [ak.Tensor("p", -a, labels=k) for k in range(5)]
    terms = []
    for k in range(5):
        first, *rest = p[k:] + p[:k]
        terms.append(first[e] * reduce(mul, [q[-i] for q, i in zip(rest, (a, b, c, d), strict=True)], ε))
    assert holds_only_here(sum(terms))
    assert len(reduced(sum(terms[:4])).summands) == 1


@pytest.mark.parametrize(("dimension", "vanishes"), [(2, True), (3, False), (sympy.Symbol("d"), False)])
def test_the_gram_determinant_of_three_vectors(dimension, vanishes):
    a, b, c = ak.IndexSet("spacetime", dimension).indices("a b c")
    volume = ak.antisymmetrise(ak.Tensor("u", a) * ak.Tensor("v", b) * ak.Tensor("w", c), a, b, c)
    assert (reduced(volume) == 0) is vanishes
    assert (reduced(volume**2) == 0) is vanishes


@pytest.mark.parametrize("options", [{"metric": None}, {"signature": (1, 1)}, {"algebra": ak.SUAlgebra(2)}])
def test_cayley_hamilton(options):
    a, b, c = ak.IndexSet("plane", 2, **options).indices("a b c")
    M = ak.Tensor("M", a, -b)
    trace, square = M[c, -c], M[a, -c] * M[c, -b]
    determinant = (trace**2 - M * M[b, -a]) / 2
    e = square - trace * M + determinant * ak.KroneckerDelta(a, -b)
    assert holds_only_here(e)
    assert reduced(e + trace * M) == ak.simplify(trace * M)


@pytest.mark.parametrize(("dimension", "vanishes"), [(3, True), (4, False)])
def test_the_gauss_bonnet_density(dimension, vanishes):
    a, b, c, d = ak.IndexSet("spacetime", dimension).indices("a:d")
    R = ak.RiemannTensor(-a, -b, -c, -d)
    assert (reduced(R**2 - 4 * R[c, -a, -c, -b] ** 2 + R[a, b, -a, -b] ** 2) == 0) is vanishes


def test_the_lanczos_tensor_vanishes_in_four_dimensions():
    a, b, c, d, e = ak.IndexSet("spacetime", 4).indices("a:e")
    R = ak.RiemannTensor(-a, -b, -c, -d)
    scalar = R[c, d, -c, -d]

    def ricci(i, j):
        return R[e, i, -e, j]

    density = R**2 - 4 * ricci(-a, -b) ** 2 + scalar**2
    lanczos = scalar * ricci(-a, -b) - 2 * ricci(-a, -c) * ricci(c, -b) - 2 * R[-a, -c, -b, -d] * ricci(c, d)
    lanczos += R[-a, -c, -d, -e] * R[-b, c, d, e] - ak.Metric(-a, -b) * density / 4
    assert holds_only_here(lanczos)
    assert ak.cong(lanczos, 0, dimension_identities=True)
    assert not ak.cong(lanczos, 0)


def test_riemann_in_two_dimensions():
    a, b, c, d, e, f = ak.IndexSet("spacetime", 2).indices("a:f")
    R, g = ak.RiemannTensor(-a, -b, -c, -d), ak.Metric(-a, -b)
    assert holds_only_here(R - R[e, f, -e, -f] * (g[-a, -c] * g[-b, -d] - g[-a, -d] * g[-b, -c]) / 2)


def test_free_indices_alone_bring_in_no_metric():
    a, b, c, d, e, f, g, h = ak.IndexSet("spacetime", 3).indices("a:h")
    product = ak.RiemannTensor(a, b, c, d) * ak.RiemannTensor(e, f, g, h)
    assert holds_only_here(ak.antisymmetrise(product, a, b, e, f))
    assert reduced(product) == ak.simplify(product)


def test_the_limit(monkeypatch):
    R = ak.RiemannTensor(*ak.IndexSet("spacetime", 4).indices("a:d"))
    monkeypatch.setattr(ak.limits, "relations", 100)
    with pytest.raises(ak.LimitExceeded, match=r"determinants.*alakazam\.limits\.relations"):
        ak.all_contractions([R] * 3, dimension_identities=True)


def test_two_component_spinors():
    α, β, γ, δ = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("α β γ δ")
    ε = ak.EpsilonTensor(-α, -β)
    assert holds_only_here(ε * ε[-γ, -δ] + ε[-α, -γ] * ε[-δ, -β] + ε[-α, -δ] * ε[-β, -γ])
    θ, φ, ψ = (ak.Tensor(name, α) for name in "θφψ")

    def dot(first, second):
        return first[γ] * second[-γ]

    # Wess and Bagger, appendix B.
    assert holds_only_here(θ * θ[β] + ε[α, β] * dot(θ, θ) / 2)
    assert holds_only_here(θ[-α] * θ[-β] - ε * dot(θ, θ) / 2)
    assert holds_only_here(dot(θ, φ) * dot(θ, ψ) + dot(φ, ψ) * dot(θ, θ) / 2)
    assert holds_only_here(dot(θ, φ) * ψ + dot(φ, ψ) * θ + dot(ψ, θ) * φ)
    assert reduced(dot(θ, θ) * θ) == 0


def test_through_derivatives_beside_a_curved_metric():
    a, b, c = ak.IndexSet("spacetime", 2).indices("a b c")
    x = ak.Coordinate("x", a.index_set)
    g = ak.Metric("g", a, b, depends=x)
    D, A, B = ak.PartialDerivative("∂", -a, wrt=x), ak.Tensor("A", -b, depends=x), ak.Tensor("B", -c, depends=x)
    e = ak.antisymmetrise(D(A) * B, a, b, c) * g * ak.Tensor("C", c, depends=x)
    assert reduced(e) == 0
    assert holds_only_here(ak.antisymmetrise(D(A) * B, a, b, c) * D[a](B[b]) * A[c])


def is_small(e):
    return all(len(ak.algebra.slots.Layout(term).slots) <= 7 for term in ak.simplify(e).terms)


@seeded(30)
@given(expressions(sets=["plane", "curved", "weyl", "doublet", "symplectic", "triplet"], features=EVERYTHING))
def test_every_identity_is_true(e):
    for term in ak.simplify(e).terms[:2]:
        for _, relation in zip(range(3), DimensionIdentities([term])(term), strict=False):
            assert_same(from_summands(relation), 0)


@seeded(20)
@given(expressions(features=EVERYTHING, terms=2, factors=2, depth=1))
def test_reduction_keeps_the_value(e):
    assume(is_small(e))
    assert_same(reduced(e), e)


@hs.composite
def overantisymmetrised(draw):
    builder = Builder(draw, ["plane", "weyl", "doublet"], TENSORS - {"fixed"} | {"partials"}, factors=2, depth=1)
    free = [-builder.new_index(builder.sets[0]) for _ in range(3)]
    cap = builder.plain([-index for index in free[: builder.below(4)]])
    return ak.antisymmetrise(builder.term(free), *free) * cap


@seeded(30)
@given(overantisymmetrised())
def test_whatever_is_antisymmetric_in_too_many_indices_is_zero(e):
    assume(is_small(e))
    assert reduced(e) == 0

"""Differential forms and the Lie derivative."""

from fractions import Fraction

import pytest
import sympy

import alakazam as ak
from alakazam import AntisymmetricTensor, Tensor, cong, contraction, exterior_derivative, lie_derivative, star, wedge
from tests.calculus.worlds import same, spacetime


def form(s, name, degree, start=0):
    indices = [-s.μ, -s.ν, -s.ρ, -s.σ, -s.λ, -s.τ][start : start + degree]
    return AntisymmetricTensor(name, *indices, depends=s.x)


def test_star_of_the_paper(s):
    (a,) = ak.IndexSet("flavour", 3).indices("a")
    F = AntisymmetricTensor("F", a, -s.μ, -s.ν)
    assert star(F) == ak.EpsilonTensor(s.μ, s.ν, s.τ, s.λ) * F[a, -s.τ, -s.λ] / 2


@pytest.mark.parametrize("signature", [(p, d - p) for d in range(2, 6) for p in range(d + 1)], ids=str)
def test_star_twice(signature):
    d = sum(signature)
    s = spacetime(d, signature=signature)
    for p in range(d + 1):
        ω = form(s, "ω", p)
        assert same(star(star(ω)), (-1) ** (p * (d - p) + signature[0]) * ak.raise_all(ω))


def test_interior_product_of_the_paper(s):
    v, ω = Tensor("v", -s.μ), AntisymmetricTensor("ω", -s.τ, -s.ν, -s.ρ)
    assert contraction(v, ω) == v * ω[s.μ, -s.ν, -s.ρ]
    assert contraction(v[s.ν], ω) == v[s.μ] * ω[-s.μ, -s.ν, -s.ρ]
    assert contraction(v, s.φ) == 0


def test_wedge_of_the_paper():
    s = spacetime(6)
    a, b, c, d, e, f = s.st.indices("a:f")
    F, H = form(s, "F", 2), form(s, "H", 3, start=2)
    epsilons = ak.EpsilonTensor(*F.indices, *H.indices, -f) * ak.EpsilonTensor(a, b, c, d, e, f)
    assert cong(wedge(F, H), -Fraction(1, 12) * epsilons * F[-a, -b] * H[-c, -d, -e])


def test_wedge_is_graded_and_associative(s):
    A, B, F = form(s, "A", 1), form(s, "B", 1, start=1), form(s, "F", 2, start=2)
    assert same(wedge(A, B), -wedge(B[-s.μ], A[-s.ν]))
    assert ak.simplify(wedge(A, A)) == 0
    assert same(wedge(wedge(A, B), F), wedge(A, wedge(B, F)))
    assert wedge(F, F, A) == 0
    assert wedge(s.φ, A) == s.φ * A
    M = ak.Mat("M", -s.μ)
    assert wedge(M, M) == M * M[-s.ν] - M[-s.ν] * M


def test_exterior_derivatives_of_the_paper(s):
    a, b, c, d = s.μ, s.ν, s.ρ, s.σ
    A, F = form(s, "A", 1, start=1), form(s, "F", 2, start=2)
    assert exterior_derivative(s.φ, s.x, a) == s.d(s.φ)
    assert exterior_derivative(A, s.x, a) == s.d(A) - s.d[-b](A[-a])
    assert exterior_derivative(F, s.x, a) == s.d(F) - s.d[-c](F[-a, -d]) + s.d[-d](F[-a, -c])
    assert exterior_derivative(form(s, "T", 4), s.x) == 0
    assert ak.simplify(ak.apply_derivative(exterior_derivative(exterior_derivative(A, s.x, a), s.x))) == 0
    assert str(exterior_derivative(s.φ, s.x, a, dname="D")) == "D_{μ}φ"


def test_a_declared_derivative_is_used_by_its_name(s):
    D = ak.Derivative("D", -s.μ, wrt=s.x)
    ak.declare(D)
    assert exterior_derivative(s.φ, s.x, dname="D") == exterior_derivative(s.φ, s.x, dname=D) == D(s.φ)


def test_maxwell_equation_as_a_form(s):
    F = form(s, "F", 2)
    current = ak.derive(star(exterior_derivative(star(F), s.x)))
    (index,) = current.free_indices
    assert same(current, s.d[-s.τ](F[index, s.τ]) * -1)


def test_d_squared_vanishes_beside_a_curved_metric():
    s = spacetime(3)
    ak.declare(ak.Metric("g", -s.μ, -s.ν, depends=s.x))
    assert ak.verify(exterior_derivative(exterior_derivative(Tensor("V", s.μ, depends=s.x), s.x), s.x))


def test_lie_derivative(s):
    v, w = Tensor("v", s.μ, depends=s.x), Tensor("w", s.μ, depends=s.x)
    assert same(lie_derivative(v, s.φ, s.x), v * s.d(s.φ))
    assert same(lie_derivative(v, w, s.x), -lie_derivative(w, v, s.x))
    assert same(lie_derivative(v, ak.Metric(-s.μ, -s.ν), s.x), s.d(v[-s.ν]) + s.d[-s.ν](v[-s.μ]))
    assert ak.simplify(lie_derivative(v, ak.KroneckerDelta(s.μ, -s.ν), s.x)) == 0


def test_what_is_no_form_is_refused(s):
    T = Tensor("T", -s.μ, -s.ν, depends=s.x)
    for operation in [
        star,
        lambda t: wedge(t, s.φ),
        lambda t: exterior_derivative(t, s.x),
        lambda t: contraction(t, t),
    ]:
        with pytest.raises(ak.InvalidDifferentialForm):
            operation(T)
    assert not ak.is_form(T)
    assert ak.is_form(T - T[-s.ν, -s.μ])
    with pytest.raises(ak.OverusedIndices):
        exterior_derivative(form(s, "A", 1), s.x, s.μ)
    with pytest.raises(ak.InvalidArgument, match="afterwards"):
        lie_derivative(Tensor("v", s.μ), T[0, 0], s.x)


def test_a_symbolic_dimension_has_no_star():
    s = spacetime(sympy.Symbol("d"))
    assert len(wedge(form(s, "F", 2), form(s, "H", 3)).summands) == 10
    with pytest.raises(ak.InvalidDifferentialForm, match="whole number"):
        star(form(s, "A", 1))


def test_the_order_of_the_slots_can_be_stated(s):
    A, v = ak.Tensor("A", -s.μ, depends=s.x), ak.Tensor("v", s.ρ)
    curl = ak.simplify(ak.exterior_derivative(A, s.x, s.ν))
    expected = v[s.ν] * (s.d[-s.ν](A) - s.d(A[-s.ν]))
    assert same(ak.contraction(v, curl, order="ν μ"), expected)
    with pytest.warns(UserWarning, match='pass order="ν μ"'):
        ak.contraction(v, curl)
    top = ak.derive(ak.exterior_derivative(ak.star(A), s.x, s.σ))
    slots = [s.σ, *ak.star(A).free_indices]
    assert same(ak.star(top, order=slots), s.d(A[s.μ]))
    with pytest.raises(ak.AlakazamError, match="each index of the form once"):
        ak.star(top, order="μ ν")

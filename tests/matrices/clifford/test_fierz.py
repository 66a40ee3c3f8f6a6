"""Fierz identities against the textbook table."""

import pytest
import sympy

import alakazam as ak
from alakazam import Gamma, Gamma5, IndexSet, InvalidArgument, Spinor, fierz, simplify


def spinors(grading="fermionic", **options):
    return [Spinor(name, grading=grading, **options) for name in ("abar", "b", "cbar", "d")]


@pytest.mark.parametrize("signature", [(3, 1), (1, 3)])
@pytest.mark.parametrize(("grading", "sign"), [("fermionic", 1), ("bosonic", -1)])
def test_v_minus_a_times_v_minus_a(signature, grading, sign):
    (μ,) = IndexSet("spacetime", 4, signature=signature).indices("μ")
    a, b, c, d = spinors(grading)
    up, down = Gamma(μ) * (1 - Gamma5()), Gamma(-μ) * (1 - Gamma5())
    assert simplify(fierz(a * up * b * c * down * d, [a, d, c, b]) - sign * a * up * d * c * down * b) == 0


def test_the_scalar_and_vector_rows_of_the_table():
    μ, ν = IndexSet("spacetime", 4, signature=(3, 1)).indices("μ ν")
    a, b, c, d = spinors("bosonic")
    γ5 = Gamma5()
    pairs = [(1, 1), (Gamma(μ), Gamma(-μ)), (Gamma(μ, ν), Gamma(-ν, -μ) / 2), (Gamma(μ) * γ5, γ5 * Gamma(-μ)), (γ5, γ5)]
    S, V, T, A, P = (a * first * d * c * second * b for first, second in pairs)
    assert simplify(fierz(a * b * c * d, [a, d, c, b]) - (S + V + T + A + P) / 4) == 0
    assert simplify(fierz(a * Gamma(μ) * b * c * Gamma(-μ) * d, [a, d, c, b]) - (S - V / 2 + A / 2 - P)) == 0


@pytest.mark.parametrize("dimension", [2, 4, 6, 10])
def test_twice_is_the_identity(dimension):
    (μ,) = IndexSet("spacetime", dimension).indices("μ")
    a, b, c, d = spinors()
    currents = a * Gamma(μ) * b * c * Gamma(-μ) * d
    assert fierz(fierz(currents, [a, d, c, b]), [a, b, c, d]) == currents


def test_the_spinors_stand_in_the_order_asked_for():
    IndexSet("spacetime", 4)
    a, b, c, d = spinors()
    for term in fierz(a * b * c * d, [c, b, a, d]).terms:
        assert [factor for factor in term.factors if isinstance(factor, Spinor)] == [c, b, a, d]


def test_spinors_with_indices_derivatives_and_equal_names():
    st = IndexSet("spacetime", 4)
    μ, ν = st.indices("μ ν")
    x = ak.Coordinate("x", st)
    a, b, c, d = spinors(depends=x)
    ψ = Spinor("ψ", -μ)
    e = a * Gamma(μ) * ak.PartialDerivative("∂", -ν, wrt=x)(b) * ak.Tensor("θ", grading=1) * c * Gamma(ν) * ψ
    assert ak.verify(e, fierz(e, [a, ψ, c, b]))
    quartic = a * b * a * b
    rearranged = fierz(quartic, [a, b, a, b])
    assert len(rearranged.summands) == 5
    assert ak.verify(quartic, rearranged)
    assert fierz(a * b * c * d, [a, b, c, d]) == a * b * c * d


def test_what_cannot_be_rearranged_is_refused():
    (μ,) = IndexSet("spacetime", 4).indices("μ")
    a, b, c, d = spinors()
    with pytest.raises(InvalidArgument, match="list of four spinors"):
        fierz(a * b * c * d, [a, c, b, d])
    with pytest.raises(InvalidArgument, match="no term holds"):
        fierz(a * b * c * b, [a, d, c, b])
    with pytest.raises(InvalidArgument, match="one Dirac space"):
        fierz(a * Gamma(μ) * ak.Mat("T", space="colour") * b * c * Gamma(-μ) * d, [a, d, c, b])
    with pytest.raises(InvalidArgument, match="symbolic dimension"):
        fierz(a * b * c * d, [a, d, c, b], IndexSet("bulk", sympy.Symbol("d")))


@pytest.mark.parametrize("N", [2, 3])
def test_quarks_are_rearranged_in_spin_and_colour(N):
    (μ,) = IndexSet("spacetime", 4, signature=(3, 1)).indices("μ")
    su = ak.ColourAlgebra(N)
    T = su.T[su.adjoint.indices("e")]
    a, b, c, d = spinors(space=[ak.spinor_indexset(μ.index_set), su.fundamental])
    up, down = Gamma(μ) * (1 - Gamma5()), Gamma(-μ) * (1 - Gamma5())
    singlet, octet = a * up * d * c * down * b, a * up * T * d * c * down * T * b
    assert simplify(fierz(a * up * b * c * down * d, [a, d, c, b]) - singlet / N - 2 * octet) == 0
    gluon = a * Gamma(μ) * T * b * c * Gamma(-μ) * T * d
    assert ak.verify(gluon, fierz(gluon, [a, d, c, b]), trials=1)
    a, b, c, d = spinors(labels="1")
    with pytest.raises(InvalidArgument, match="state both"):
        fierz(a * T * b * c * T * d, [a, d, c, b])

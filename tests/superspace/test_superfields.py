"""The examples of the paper's section 10, with the θs to the left of the components."""

import pickle

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import EpsilonTensor, Tensor, simplify
from alakazam.lightcone import lightcone_indices, minus, plus
from tests.superspace.worlds import chiral, four_dimensions, two_dimensions


def components(field):
    return [term.factors[-1] for term in field.terms]


def plain_sigma(*indices):
    return Tensor("σ", *indices)


def test_grading_comes_from_the_indices():
    s = four_dimensions()
    assert [Tensor("A", *indices).grading for indices in ([s.μ], [s.α], [s.α, s.a], [s.μ, s.a])] == [0, 1, 0, 1]
    assert (ak.Boson("b", s.α).grading, ak.Fermion("c", s.μ).grading) == (0, 1)


def test_the_naive_chiral_superfield_of_two_supersymmetries():
    s = chiral(ak.Spin(4), ak.SUAlgebra(2))
    spinors, flavours = s.sets[0].indices("α:δ"), s.sets[1].indices("i:l")
    expected = 0
    for n in range(5):
        term = Tensor("X", *spinors[:n], *[-i for i in flavours[:n]], labels=f"({n})", depends=s.x)
        for α, i in reversed(list(zip(spinors[:n], flavours[:n], strict=True))):
            term = s.θ[-α, i] * term
        expected += term
    assert ak.generate_superfield_naive("X", [s.θ], s.x) == expected


def test_the_nine_terms_of_a_naive_superfield():
    s = four_dimensions()
    Z = ak.generate_superfield_naive("Z", ak.Superspace([s.θ, s.Θ[s.a]], [s.D, s.Dbar]), s.x)
    found = {c.labels[0].text: [(index.index_set, index.is_upper) for index in c.indices] for c in components(Z)}
    assert found == {f"({p},{q})": [(s.weyl, True)] * p + [(s.dotted, False)] * q for p in range(3) for q in range(3)}
    assert Z.grading == 0
    assert {c.depends for c in components(Z)} == {(s.x,)}


def test_the_six_terms_of_the_chiral_superfield():
    s = chiral(ak.Spin(4), ak.SUAlgebra(2))
    (α, β, γ, χ), (i, j, k, l), θ = s.sets[0].indices("α:δ"), s.sets[1].indices("i:l"), s.θ

    def X(order, *indices):
        return ak.SymmetricTensor("X", *indices, labels=f"({order})", depends=s.x)

    expected = (
        X(0)
        + θ[-α, i] * X(1, α, -i)
        - θ[-α, -j] * θ[-β, j] * X(2, α, β)
        - θ[β, i] * θ[-β, j] * X(2, -i, -j)
        + θ[γ, -j] * θ[-β, j] * θ[-γ, k] * X(3, β, -k)
        + θ[γ, -j] * θ[χ, j] * θ[-γ, -l] * θ[-χ, l] * X(4)
    )
    assert simplify(ak.generate_superfield("X", [θ], s.x) - expected) == 0


def test_the_integral_of_a_superfield():
    s = four_dimensions(plain_sigma)
    (i,) = ak.IndexSet("flavour", algebra=ak.SUAlgebra(2)).indices("i")
    X = ak.generate_superfield("X", s.space, s.x, [i])
    X00, X22 = (Tensor("X", i, labels=label, depends=s.x) for label in ("(0,0)", "(2,2)"))
    X11 = Tensor("X", i, -s.α, s.a, labels="(1,1)", depends=s.x)
    expected = (
        4 * X22
        + I / 2 * s.σ[s.μ, s.α, -s.a] * s.nabla(X11)
        + s.σ[s.μ, s.α, s.a] * s.σ[s.ν, -s.α, -s.a] * s.nabla[-s.ν](s.nabla(X00)) / 8
    )
    assert ak.hard_simplify(ak.integrate(X, s.space)) == ak.hard_simplify(expected)


def test_the_algebra_of_the_covariant_derivatives():
    s = four_dimensions(plain_sigma)
    X = Tensor("X", depends=[s.x, s.left, s.right])
    D, Dbar = s.D[-s.γ], s.Dbar[-s.c]
    assert simplify(ak.derive(D(Dbar(X)) + Dbar(D(X))) - I * s.σ[s.μ, -s.γ, -s.c] * s.nabla(X)) == 0


def test_the_conventions_of_two_dimensions():
    s = two_dimensions()
    F = ak.generate_superfield_naive("F", s.space, s.x)
    F00, F10, F01, F11 = (
        Tensor("F", *[-plus] * (p + q), labels=f"({p},{q})", depends=s.x) for p, q in ((0, 0), (1, 0), (0, 1), (1, 1))
    )
    assert F == F00 + s.θ * F10 + s.θbar * F01 + s.θ * s.θbar * F11 == ak.generate_superfield("F", s.space, s.x)
    assert ak.integrate(s.θ * s.θbar * F00, s.space) == -F00
    assert ak.grassmann_coefficient(F, s.space, (1, 0)) == F10
    assert ak.grassmann_coefficient(F01 * s.θbar, s.space, 0, 1) == -F01
    assert ak.grassmann_coefficient(s.θbar * s.θ * F11, [s.θ, s.θbar], [1, 1]) == -F11
    assert ak.grassmann_coefficient(F, s.space, (2, 0)) == 0
    assert ak.project_to_component(F, [s.D, s.Dbar], 0, 0) == F00
    assert ak.project_to_component(F, [s.D, s.Dbar], 0, 1) == -F01
    assert ak.project_to_component(F, s.space, (1, 1)) == ak.integrate(F, s.space) == -F11 + I / 2 * s.dpp(F00)


def test_projection_keeps_the_indices_of_a_partial_set():
    s = four_dimensions()
    ψ, F = Tensor("ψ", -s.α, depends=s.x), Tensor("F", depends=s.x)
    Φ = s.θ[s.α] * ψ + s.θ[s.α] * s.θ * F + s.θ[s.α] * s.Θ * s.Θ[s.a] * ψ
    assert ak.project_to_component(Φ, [s.D, s.Dbar], 1, 0) == ψ
    assert ak.project_to_component(Φ, [s.D, s.Dbar], 2, 0) == -2 * F
    assert ak.project_to_component(Φ, [s.D, s.Dbar], 1, 2) == 2 * ψ
    assert ak.project_to_component(Φ, [s.D, s.Dbar], 3, 0) == 0
    # An index that the expression has free is not contracted with the derivative's.
    assert ak.project_to_component(s.θ[s.α], s.space, 1, 0) == ak.KroneckerDelta(s.α, -s.β)


def test_the_coefficients_of_spinors():
    s = four_dimensions()
    Z = ak.generate_superfield_naive("Z", s.space, s.x)
    for term in Z.terms:
        orders = [term.weights.get(name, 0) for name in "θΘ"]
        assert ak.grassmann_coefficient(Z, s.space, orders) == term.factors[-1]
    assert ak.grassmann_coefficient(s.θ * s.θ[s.α], s.space, 2, 0) == EpsilonTensor(s.α, s.β)


@pytest.mark.parametrize(
    ("spinor", "flavour"),
    [
        (ak.Spin(4), ak.SUAlgebra(2)),
        (ak.Spin(6), None),
        (ak.Spin(5), None),
        (ak.Spin(2), ak.SOAlgebra(3)),
        (ak.Spin(2), ak.SpAlgebra(4)),
        (ak.Spin(3), ak.SOAlgebra(2)),
    ],
    ids=str,
)
def test_the_measure_counts_each_component_once(spinor, flavour):
    s = chiral(spinor, flavour)
    α, flavours = s.sets[0], [[s.sets[1][i]] for i in range(1, flavour.dimension + 1)] if flavour else [[]]
    top = ak.TensorTerm([s.θ[(-α[a], *i)] for i in flavours for a in range(1, spinor.dimension + 1)])
    # Each ε with lower indices of a set whose metric it is has ε₁₂ = -1; here they come in pairs or not at all.
    assert ak.evaluate(ak.integrate(top, s.space), {}) == 1


def test_a_superfield_of_one_real_variable():
    t, odd = ak.Coordinate("t"), ak.Coordinate("θ")
    θ, dt = ak.Fermion("θ", depends=odd), ak.PartialDerivative("∂", wrt=t)
    dθ, D = ak.PartialDerivative("δ", wrt=odd, grading="fermionic"), ak.Derivative("D", wrt=[t, odd], grading=1)
    ak.add_derivative_action(dθ(θ), 1)
    ak.add_covariant(D, dθ + I * θ * dt)
    space = ak.Superspace(θ, D)
    X = ak.generate_superfield("X", space, t)
    q, ψ = components(X)
    assert (q.grading, ψ.grading) == (0, 1)
    assert ak.cong(ak.integrate(D(X) * dt(X), space), I * dt(q) ** 2 - ψ * dt(ψ))
    assert ak.project_to_component(X, D, 1) == ψ
    assert components(ak.generate_superfield("Ψ", space, t, grading="fermionic"))[1].grading == 0


def test_left_and_right_movers_are_two_variables():
    x, odd = ak.Coordinate("x", lightcone_indices, lightcone_indices), ak.Coordinate("θ", lightcone_indices)
    θ, d = ak.Tensor("θ", plus, depends=odd), ak.PartialDerivative("∂", -plus, wrt=odd)
    dx, D = ak.PartialDerivative("∂", -plus, -plus, wrt=x), ak.Derivative("D", -plus, wrt=[x, odd])
    for a in (plus, minus):
        for b in (plus, minus):
            ak.add_derivative_action(d[-a](θ[b]), int(a is b))
        ak.add_covariant(D[-a], d[-a] + I * θ[a] * dx[-a, -a])
    space = ak.Superspace([θ, θ[minus]], [D, D[-minus]])
    Φ = ak.generate_superfield("Φ", space, x)
    φ, ψ, χ, F = components(Φ)
    assert ak.drop_nilpotent(θ * θ[minus] * F + θ * θ * F, space) == θ * θ[minus] * F
    V = sympy.Function("V")
    slope = ak.function(sympy.Lambda(z := sympy.Symbol("z"), V(z).diff(z)), φ)
    curvature = ak.function(sympy.Lambda(z, V(z).diff(z, 2)), φ)
    assert ak.cong(ak.integrate(ak.function(V, Φ), space), slope * F - curvature * ψ * χ)
    assert ak.cong(ak.grassmann_coefficient(ak.function(V, Φ), space, 1, 1), slope * F - curvature * ψ * χ)
    assert ak.project_to_component(Φ, [D, D[-minus]], 0, 1) == χ


def test_a_dagger_is_applied_before_integrating():
    s = four_dimensions()
    ak.conjugates(s.weyl, s.dotted)
    odd = ak.Coordinate("ϑ", s.weyl)
    ϑ, F = Tensor("ϑ", s.α, depends=odd, field="complex"), Tensor("F", field="complex")
    bar = ak.dagger(ϑ).as_tensor()
    # (ϑ^α ϑ_α)† = ϑ̄_α̇ ϑ̄^α̇, so the coefficient of ϑ̄^α̇ ϑ̄^β̇ is -ε_{α̇β̇}.
    coefficient = ak.grassmann_coefficient(ak.Dagger(ϑ * ϑ[-s.α] * F), [bar], 2)
    assert simplify(coefficient + EpsilonTensor(-s.a, -s.b) * ak.dagger(F)) == 0


def test_a_superfield_of_matrices():
    s = two_dimensions()
    V = ak.generate_superfield(ak.Mat("V", space="colour"), s.space, s.x)
    A, ψ, χ, F = components(V)
    assert ak.cong(ak.grassmann_coefficient(V * V, s.space, 1, 1), A * F + F * A - ψ * χ + χ * ψ)
    assert ak.cong(ak.grassmann_coefficient(ak.Trace(V * V), s.space, 1, 1), 2 * ak.Trace(A * F - ψ * χ))


def test_powers_of_grassmann_variables():
    s = four_dimensions()
    assert ak.generate_grassmann_product(s.space, (2, 1)) == s.θ * s.θ[-s.β] * s.Θ
    assert ak.generate_grassmann_product(s.space, 0, 0) == 1
    assert ak.generate_grassmann_product(s.space, 3, 0) == 0
    assert (ak.grassmann_order(s.θ), ak.grassmann_order(s.space), ak.grassmann_order(s.θ[1])) == (2, 4, 1)
    square, cube = s.θ * s.θ[s.α], s.θ * s.θ[s.α] * s.θ[s.γ]
    assert ak.drop_nilpotent(cube + s.D[s.γ](square * square) + s.θ[s.γ], s.space) == s.θ[s.γ]
    assert ak.derive(cube, s.space) == 0
    assert ak.derive(s.θ[s.α] * s.θ[s.β] + EpsilonTensor(s.α, s.β) * s.θ[s.γ] * s.θ[-s.γ] / 2, s.space) == 0


def test_components_are_declared_and_read_back():
    s = chiral(ak.Spin(4), ak.SpAlgebra(4))
    ak.declare(s.θ)
    X = ak.generate_superfield("X", s.space, s.x, field="complex")
    assert ak.parse_latex(ak.to_latex(X)) == X == ak.from_json(ak.to_json(X))
    assert ak.parse_latex("X_{(8)}") == components(X)[-1]
    assert all(component.is_complex for component in components(X))


def test_a_superspace_displays_pickles_and_saves():
    space = two_dimensions().space
    assert repr(space) == "Superspace([θ^{+}, θ̄^{+}], [D_{+}, D̄_{+}])"
    assert r"\bar{\theta}^{+}" in space._repr_latex_()
    for copy in (pickle.loads(pickle.dumps(space)), ak.from_json(ak.to_json(space))):
        assert (copy, hash(copy)) == (space, hash(space))


def test_sympy_objects_are_handed_on():
    y = sympy.Symbol("y")
    assert ak.integrate(y**2, (y, 0, 3)) == 9
    assert ak.integrate(2, y) == 2 * y
    assert ak.integrate(sympy.Matrix([y]), y) == sympy.Matrix([y**2 / 2])
    assert ak.integrate(y, two_dimensions().space) == 0


def test_what_is_not_known_is_refused():
    s = two_dimensions()
    X, y = Tensor("X", depends=[s.x, s.left]), sympy.Symbol("y")
    bare = ak.Derivative("E", -plus, wrt=[s.x, s.left])
    refusals = {
        "not written out": [lambda: ak.integrate(X, s.space), lambda: ak.grassmann_coefficient(X, s.space, 1, 0)],
        "add_covariant": [lambda: ak.integrate(s.θ, ak.Superspace([s.θ], [bare]))],
        "no derivative can enter": [lambda: ak.grassmann_coefficient(ak.Operator("O")(s.θ), s.space, 1, 0)],
        "no operand yet": [lambda: ak.integrate(s.D, s.space)],
        "over a Superspace": [lambda: ak.integrate(s.θ), lambda: ak.integrate(s.θ, y)],
        "takes no text": [lambda: ak.integrate("y", y)],
        "one order for each": [lambda: ak.grassmann_coefficient(s.θ, s.space, 1)],
        "whole numbers": [lambda: ak.project_to_component(s.θ, s.space, -1, 0)],
        "commutes": [lambda: ak.Superspace([Tensor("φ")], [s.D])],
        "is even": [lambda: ak.Superspace([s.θ], [s.dpp])],
        "one derivative for each": [lambda: ak.Superspace([s.θ, s.θbar], [s.D])],
        "listed twice": [lambda: ak.Superspace([s.θ, s.θ], [s.D, s.Dbar])],
        "two different declarations": [lambda: ak.integrate(Tensor("θ", plus), s.space)],
        "cannot depend": [lambda: ak.generate_superfield("X", s.space, [s.x, s.left])],
        "list of Grassmann variables": [lambda: ak.generate_superfield("X", [plus], s.space, s.x)],
    }
    for message, calls in refusals.items():
        for call in calls:
            with pytest.raises(ak.AlakazamError, match=message):
                call()


def test_the_algebra_can_be_registered_in_place_of_the_expansions():
    s = four_dimensions()
    ak.clear_covariant()
    ak.add_anticommutator(s.D, s.Dbar, I * s.σ * s.nabla)
    ak.add_commutator(s.D, s.nabla, 0)
    X = Tensor("X", depends=[s.x, s.left, s.right])
    assert simplify(ak.commute(s.D(s.Dbar(X))) + s.Dbar(s.D(X)) - I * s.σ * s.nabla(X)) == 0
    assert ak.commute(s.D(s.nabla(X))) == s.nabla(s.D(X))

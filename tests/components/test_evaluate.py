"""Components against textbook values."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Array, Matrix, cos, diag, sin

import alakazam as ak
from alakazam import ComponentError, Tensor, evaluate
from alakazam.components.normal_forms import normal, presentable
from tests.strategies import seeded

t, r, θ, φ, M = sympy.symbols("t r θ φ M")
E, B = Matrix(sympy.symbols("E1:4")), Matrix(sympy.symbols("B1:4"))
FIELD_STRENGTH = [
    [0, -E[0], -E[1], -E[2]],
    [E[0], 0, B[2], -B[1]],
    [E[1], -B[2], 0, B[0]],
    [E[2], B[1], -B[0], 0],
]


def test_the_invariants_of_electromagnetism(s):
    F = ak.AntisymmetricTensor("F", -s.μ, -s.ν)
    values = {F: FIELD_STRENGTH}
    assert evaluate(F**2, values) == sympy.expand(2 * (B.dot(B) - E.dot(E)))
    assert evaluate(ak.EpsilonTensor(s.μ, s.ν, s.ρ, s.σ) * F * F[-s.ρ, -s.σ], values) == sympy.expand(-8 * E.dot(B))
    assert evaluate(F[0, s.ν], values) == Array([0, *E])


@pytest.mark.parametrize(("signature", "lowered"), [((1, 3), [-1, 2, 3, 4]), ((3, 1), [1, -2, -3, -4])])
def test_either_signature(signature, lowered):
    [a] = ak.IndexSet("spacetime", 4, signature=signature).indices("a")
    p = Tensor("p", a)
    assert evaluate(p[-a], {p: np.arange(1, 5)}) == Array(lowered)
    assert evaluate(p, {p[-a]: Matrix(lowered)}) == Array([1, 2, 3, 4])


def test_epsilon_lowers_spinors(s):
    ψ = Tensor("ψ", s.α)
    assert evaluate(ak.EpsilonTensor(s.α, s.β)) == Array([[0, 1], [-1, 0]])
    assert evaluate(ak.EpsilonTensor(-s.α, -s.β)) == Array([[0, -1], [1, 0]])
    assert evaluate(ψ[-s.α], {ψ: [t, r]}) == Array([-r, t])


def test_a_symplectic_form_of_ones_own():
    a, b, c = ak.IndexSet("sp", algebra=ak.SpAlgebra(4)).indices("a b c")
    Ω, v = ak.SymplecticForm(a, b), Tensor("v", -a)
    values = {Ω: diag(Matrix([[0, 1], [-1, 0]]), Matrix([[0, 1], [-1, 0]])), v: [1, 2, 3, 4]}
    assert evaluate(v[a], values) == Array([2, -1, 4, -3])
    assert evaluate(Ω * Ω[-b, -c], values) == Array(sympy.eye(4))


def test_axes_are_alphabetical_unless_ordered(s):
    T, numbers = Tensor("T", s.μ, s.ν), np.arange(16).reshape(4, 4)
    assert evaluate(T[s.ν, s.μ], {T: numbers}) == Array(numbers.T)
    assert evaluate(T[s.ν, s.μ], {T: numbers}, order=[s.ν, s.μ]) == Array(numbers)
    assert evaluate(T, {T: numbers}, order="ν μ") == Array(numbers.T)
    assert evaluate(T - T, order=[s.μ]) == Array([0] * 4)
    with pytest.raises(ak.InvalidArgument, match="each free index once"):
        evaluate(T, {T: numbers}, order=[s.μ])


def test_derivatives_and_functions(s):
    f, chart = Tensor("f", depends=s.x), {s.x: [t, r, θ, φ]}
    assert evaluate(s.d(s.d[s.μ](f)), {f: sympy.Function("F")(t - r)}, coordinates=chart) == 0
    assert evaluate(s.d(ak.function(sympy.exp, 1j * f)), {f: M * t}, coordinates=chart)[0] == sympy.I * M * sympy.exp(
        sympy.I * M * t
    )
    assert evaluate(M * f**2, {f: 0.5, M: 8}) == 2


def test_the_curvature_of_schwarzschild(s):
    a, b, c, d, e = s.μ, s.ν, s.ρ, s.σ, s.τ
    g, D = ak.Metric("g", -a, -b, depends=s.x), s.d
    Γ, R = Tensor("Γ", a, -b, -c, depends=s.x), ak.RiemannTensor(a, -b, -c, -d, depends=s.x)
    values, chart = {g: diag(2 * M / r - 1, 1 / (1 - 2 * M / r), r**2, (r * sin(θ)) ** 2)}, {s.x: [t, r, θ, φ]}
    christoffel = g[a, d] * (D[-b](g[-d, -c]) + D[-c](g[-d, -b]) - D[-d](g[-b, -c])) / 2
    values[Γ] = evaluate(christoffel, values, coordinates=chart)
    half = D[-c](Γ[a, -d, -b]) + Γ[a, -c, -e] * Γ[e, -d, -b]
    other = D[-d](Γ[a, -c, -b]) + Γ[a, -d, -e] * Γ[e, -c, -b]
    values[R] = evaluate(half - other, values, coordinates=chart)
    assert values[Γ][2, 3, 3] == -sin(θ) * cos(θ)
    assert evaluate(R[a, -b, -a, -d], values) == Array(sympy.zeros(4))
    assert evaluate(R**2, values) == 48 * M**2 / r**6
    volume = evaluate(ak.EpsilonTensor(*[-s.st[k] for k in range(4)]), values)
    assert volume.subs(θ, sympy.pi / 6) == -(r**2) / 2


def test_matrices(s):
    A, u, v = ak.Mat("A"), ak.Ket("u"), ak.Bra("v")
    values = {A: [[1, 1j], [0, t]], u: [1, 2], v: [3, 4]}
    assert evaluate(A * ak.Dagger(A) + 1, values) == Array([[3, sympy.I * t], [-sympy.I * t, t**2 + 1]])
    assert evaluate(v * A * u, values) == 3 + 6 * sympy.I + 8 * t
    assert evaluate(ak.Trace(u * v), values) == 11
    assert evaluate(A * u, values) == Array([1 + 2 * sympy.I, 2 * t])


def test_a_symbolic_dimension_follows_from_the_arrays():
    d = sympy.Symbol("d")
    [a] = ak.IndexSet("space", d, signature="euclidean").indices("a")
    v = Tensor("v", a)
    assert evaluate(v**2 / d, {v: [1, 2, 2]}) == 3
    assert evaluate(ak.KroneckerDelta(a, -a), {d: 7}) == 7
    with pytest.raises(ComponentError, match="a number for the dimension d"):
        evaluate(ak.KroneckerDelta(a, -a))


def test_errors_name_the_tensor(s):
    A, F = Tensor("A", s.μ), ak.AntisymmetricTensor("F", -s.μ, -s.ν)
    g, ψ, chart = ak.Metric("g", -s.μ, -s.ν), Tensor("ψ", s.α), {s.x: [t, r, θ, φ]}
    without_cyclic = evaluate(ak.EpsilonTensor(s.μ, s.ν, s.ρ, s.σ))
    for expression, values, coordinates, cause in [
        (A, {}, None, "no components were given for A"),
        (A, {A: [1, 2, 3]}, None, r"A.* need the shape \(4,\), but have \(3,\)"),
        (F, {F: [[1, 2], [3]]}, None, "of F are not a full array"),
        (A, {A: ["t", 0, 0, 0]}, None, "a component of A"),
        (F, {F: sympy.eye(4)}, None, "F.* declared antisymmetric"),
        (F, {F[s.μ, -s.ν]: FIELD_STRENGTH}, None, "F.* declared antisymmetric"),
        (ak.Riemann(s.μ, s.ν, s.ρ, s.σ), {ak.Riemann(s.μ, s.ν, s.ρ, s.σ): without_cyclic}, None, "R.* symmetry"),
        (A, {A[0]: 1}, None, "only a part of A"),
        (A, {A.replace(depends=s.x): [1, 2, 3, 4]}, None, "another declaration"),
        (A**2, {A: [1, 2, 3, 4], g: sympy.ones(4)}, None, "g.* no inverse"),
        (s.d(A), {A: [t, 0, 0, 0]}, chart, "A.* declared constant"),
        (s.d(A), {A: [1, 0, 0, 0]}, None, "coordinates={x"),
        (s.d(A), {A: [1, 0, 0, 0]}, {s.x: [t, r]}, "needs 4 symbols"),
        (ψ * ψ[-s.α], {ψ: [1, 2]}, None, r"odd tensors \(ψ\)"),
        (1 / A**2, {A: [1, 1, 0, 0]}, None, "pole"),
        (ak.Mat("M"), {}, None, "give components for M"),
    ]:
        with pytest.raises(ComponentError, match=cause):
            evaluate(expression, values, coordinates=coordinates)


LEAVES = [t, r, sin(θ), cos(θ), sympy.tan(θ), sin(2 * θ), sympy.sinh(t), sympy.exp(-2 * t), sympy.sqrt(r), sympy.I]


@seeded(40)
@given(
    st.recursive(
        st.sampled_from(LEAVES),
        lambda inner: st.builds(
            lambda a, b, k: (a + b, a * b, a / (b + 7), a - b**2)[k], inner, inner, st.integers(0, 3)
        ),
        max_leaves=5,
    )
)
def test_the_normal_form_keeps_the_value(entry):
    point = {t: sympy.Rational(2, 7), r: sympy.Rational(5, 3), θ: sympy.Rational(3, 4)}
    assert abs((presentable(entry) - entry).evalf(30, subs=point)) < 1e-20
    assert normal(entry - sympy.expand(entry)) == 0

"""Building expressions: the examples of the paper's sections 2 to 4, and the interface's rules."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import alakazam as ak
from alakazam import AlakazamError, IndexSet, Mat, Tensor, Trace


@pytest.fixture
def st():
    return IndexSet("spacetime", 4)


@pytest.fixture
def x(st):
    return ak.Coordinate("x", st)


def test_products_and_sums(st, x):
    i, j, k, l = st.indices("i:l")
    AB = Tensor("A", i, -j, depends=x) * Tensor("B", j, -k, depends=x)
    assert isinstance(AB, ak.TensorTerm)
    assert (AB.free_indices, AB.dummies, AB.indices) == ((i, -k), (j,), (i, -j, j, -k))
    total = AB + 2 * Tensor("C", i, -k) + Tensor("C", i, -l) * Tensor("D", l, -k)
    assert total.coefficients == (1, 2, 1)
    for other in (Tensor("E", i, -j) * Tensor("F", j, -l), Tensor("G", -i, -j) * Tensor("H", j, k), 1):
        with pytest.raises(ak.FreeIndexMismatch):
            AB + other
    assert (AB - AB) + Tensor("V", i) == Tensor("V", i)


def test_index_errors(st):
    (i,) = st.indices("i")
    with pytest.raises(ak.SameLevelDummyError, match="levels=False"):
        Tensor("A", -i, -i)
    with pytest.raises(ak.SameLevelDummyError):
        Tensor("A", i) * Tensor("B", i)
    with pytest.raises(ak.OverusedIndices):
        Tensor("A", -i, i, -i)
    with pytest.raises(ak.OverusedIndices):
        ak.TensorTerm([Tensor("A", -i), Tensor("B", i), Tensor("C", -i)])


def test_a_finished_pair_is_renamed_and_names_never_run_out(st, x):
    (μ,) = st.indices("μ")
    A, B, C = Tensor("A", -μ), Tensor("B", μ), Tensor("C", -μ)
    assert (A * B * C).free_indices == (-μ,)
    assert len(((A * B) ** 40).dummies) == 40
    assert ak.PD("∂", -μ, wrt=x)(A * B).free_indices == (-μ,)


def test_append(st):
    i, j, *_ = st.indices("i:m")
    α, β, _ = IndexSet("spinor", 2).indices("α:γ")
    assert str(ak.append(Tensor("A", i, -j), Tensor("B", i), Tensor("C", -i, -j))) == "A^{i}_{j} B^{k} C_{lm}"
    appended = ak.append(Tensor("E", i, -j, α), Tensor("F", i, -α, β), Tensor("G", -i, i, -j))
    assert [index.name for index in appended.free_indices] == ["i", "j", "α", "k", "γ", "β", "l"]
    assert len(appended.dummies) == 1


def test_powers(st):
    a, b, c, d = st.indices("a:d")
    F = Tensor("F", -a, -b)
    assert F * F[a, b] == F**2
    assert F * F[-c, -d] * F[c, d] == F**3
    assert F**0 == 1
    with pytest.raises(AlakazamError, match="free indices"):
        F**-1
    with pytest.raises(ak.LimitExceeded):
        F ** (10**10)


def test_weights(x):
    X = Tensor("X", depends=x)
    polynomial = 2 * X * X + 8 * X + 9 * X * X * X
    assert ak.get_weighted_terms(polynomial, "x", 3) == 9 * X**3
    assert ak.drop_weight_above(polynomial, "x", 2) == 2 * X**2 + 8 * X
    assert ak.drop_weight_below(polynomial, "x", 2) == 2 * X**2 + 9 * X**3
    ψ = Tensor("ψ", depends=x, weights={"mass": 1.5})
    assert (ψ * ψ).weights == {"x": 2, "mass": 3}
    assert ak.term_weight(X**-2, x) == -2
    with pytest.raises(ak.MixedWeightOperandTerms):
        ak.term_weight(polynomial, "x")


def test_labels(st):
    (μ,) = st.indices("μ")
    k1, k2 = Tensor("k", μ, labels="1"), Tensor("k", μ, labels="2")
    assert k1.labels == (("1", ak.lower),)
    assert Tensor("A", labels=("bare", ak.upper)).labels == (("bare", ak.upper),)
    assert len((k1 + k2).summands) == 2
    assert (k1 + k1).summands == ((2, k1),)


def test_gradings(st):
    (α,) = IndexSet("spinor", 2, grading="fermionic").indices("α")
    assert [Tensor("ψ", α).grading, Tensor("φ", α, -α).grading, ak.Boson("λ", α).grading] == [1, 0, 0]
    assert (ak.Fermion("c") * Tensor("φ")).grading == 1


def test_symmetries_act_within_an_index_set(st):
    μ, ν = st.indices("μ ν")
    (a,) = IndexSet("colour", 8).indices("a")
    F = ak.AntisymmetricTensor("F", a, -μ, -ν)
    assert F.tableaux == (ak.YoungTableau([1, 1], [2, 3]),)
    assert Tensor("F", a, -μ, -ν, tableaux=ak.YoungTableau([1, 1], [3, 2])) == F
    with pytest.raises(AlakazamError, match="different index sets"):
        Tensor("F", a, -μ, tableaux=ak.YoungTableau([2], [1, 2]))
    with pytest.raises(AlakazamError, match="slot 1 of F"):
        F[μ, a, ν]


def test_invariant_tensors_check_their_indices(st):
    μ, ν = st.indices("μ ν")
    α, β = IndexSet("spinor", 2, metric=ak.EpsilonTensor).indices("α β")
    for indices in [(μ, ν), (μ, -α), (μ,)]:
        with pytest.raises(ak.InvalidKroneckerIndices):
            ak.KroneckerDelta(*indices)
    for indices in [(μ, ν), (α, -β), (α, μ)]:
        with pytest.raises(ak.InvalidEpsilonIndices):
            ak.EpsilonTensor(*indices)
    for indices in [(μ, -ν), (α, β)]:
        with pytest.raises(ak.InvalidMetricIndices):
            ak.Metric(*indices)


def test_levels_of_free_indices(st):
    μ, ν = st.indices("μ ν")
    M = 2 * Tensor("M", μ, ν)
    assert ak.flip_all(Tensor("A", μ, -ν)) == Tensor("A", -μ, ν)
    assert ak.simplify(ak.flip_all(M) * M) == 4 * Tensor("M", -μ, -ν) * Tensor("M", μ, ν)
    assert ak.raise_all(Tensor("S", μ) * Tensor("T", -μ, -ν)) == Tensor("S", μ) * Tensor("T", -μ, ν)
    assert ak.lower_all(ak.KroneckerDelta(μ, -ν)) == ak.Metric(-μ, -ν)


def test_rename_dummies(st):
    a, b, c, _, _, f = st.indices("a:f")
    assert ak.rename_dummies(Tensor("A", -a, -f, f, c)).indices == (-a, -b, b, c)


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        (0.25, Fraction(1, 4)),
        (-1 / 3, Fraction(-1, 3)),
        (1e-9, Fraction(1, 10**9)),
        (0.5j, sympy.I / 2),
        (np.int64(3), 3),
        (np.float64(0.1), Fraction(1, 10)),
        (sympy.Float(0.2) * sympy.pi, sympy.pi / 5),
    ],
)
def test_coefficients_are_exact(given, exact):
    A = Tensor("A")
    assert (given * A).coefficients == (A * given).coefficients == (exact,)


@pytest.mark.parametrize("value", [0.1 + 0.2, float("nan"), 1e-12, sympy.oo, sympy.Symbol("X", commutative=False)])
def test_inexact_coefficients_are_refused(value):
    with pytest.raises(AlakazamError):
        value * Tensor("A")


def test_operations_on_coefficients(x, st):
    a, b = sympy.symbols("a b")
    φ, d = Tensor("φ", depends=x), ak.PD("∂", -st.indices("μ")[0], wrt=x)
    assert (a * d(a * φ)).subs(a, 2) == 2 * d(2 * φ)
    assert ((a**2 - b**2) * φ).map_coefficients(sympy.factor).coefficients == ((a - b) * (a + b),)
    assert ak.TensorExpression(a).to_sympy() == a
    with pytest.raises(AlakazamError, match="division by zero"):
        φ / 0
    with pytest.raises(AlakazamError, match="subs acts on SymPy"):
        (a * φ).subs("a", "__import__('os')")


def test_equality_is_structural(st, x):
    μ, ν, ρ = st.indices("μ ν ρ")
    A, B, C, d = Tensor("A", μ), Tensor("B", -μ), Tensor("C", μ), ak.PD("∂", -ρ, wrt=x)
    same = [
        (A * B, A[ν] * B[-ν]),
        (A + C, C + A),
        (A, 1 * A),
        (d(A * B[-ν] + A[-ν] * C) * Tensor("T", -μ, ν), d(A[-μ] * C[ν] + A[ν] * B) * Tensor("T", -ν, μ)),
        (A * B - A[ν] * B[-ν], 0),
        (ak.TensorExpression(3), 3),
    ]
    assert all(left == right and hash(left) == hash(right) for left, right in same)
    assert A * B != B * A
    assert A[-μ] * B[μ] != A * B


def test_equality_rotates_traces(st):
    μ, ν = st.indices("μ ν")
    A, B, C, G, p, q = Mat("A"), Mat("B"), Mat("C"), Mat("G", μ), Tensor("p", -μ), Tensor("q", -ν)
    P, Q = Mat("P", grading=1), Mat("Q", grading=1)
    assert Trace(A * B * C) == Trace(C * A * B) != Trace(B * A * C)
    assert Trace(G * G[ν]) * p * q == Trace(G[ν] * G) * p * q
    assert Trace(P * Q) != Trace(Q * P)
    assert Trace(P * B) == Trace(B * P)


def test_objects_are_immutable_and_picklable(st, x):
    μ, ν = st.indices("μ ν")
    A = Tensor("A", μ, depends=x, labels="1", weights={"w": 2}, field="complex")
    value = sympy.I * ak.PD("∂", -μ, wrt=x)(A + A.replace(name="B")) * Trace(Mat("M", ν)) + ak.Metric(ν, μ) * A[-μ]
    assert pickle.loads(pickle.dumps(value)) == value
    for item in (A, value, μ, st, x):
        with pytest.raises(AttributeError):
            item.name = "other"


def test_a_long_sum_needs_no_recursion():
    assert len(sum(Tensor("A", labels=k) for k in range(5000)).summands) == 5000


def test_operators_act_from_the_left(st, x):
    (μ,) = st.indices("μ")
    d, A, φ = ak.PD("∂", -μ, wrt=x), Tensor("A", -μ, depends=x), Tensor("φ", depends=x)
    assert (d + sympy.I * A)(φ) == d(φ) + sympy.I * A * φ
    assert (d * d[μ])(φ) == d(d[μ](φ))
    assert ak.Lie(d, A[μ])(φ) == d(A[μ] * φ) - A[μ] * d(φ)
    assert d(0) == 0
    assert d(φ).operand == φ
    with pytest.raises(ak.OperatorPrecedenceError):
        A(φ)


def test_a_scalar_as_an_exponent():
    φ = ak.Tensor("φ")
    assert sympy.E ** (2 * φ) == ak.function(sympy.exp, 2 * φ)
    assert 2**φ == ak.function(sympy.exp, sympy.log(2) * φ)


def test_exact_division_and_absolute_value():
    φ, m = Tensor("φ"), sympy.Symbol("m")
    assert (φ // 3, φ // m, 2 // φ) == (Fraction(1, 3) * φ, φ / m, 2 * φ**-1)
    assert ak.evaluate(abs(φ - 1), {φ: -2}) == 3


def test_a_high_power_of_commuting_terms_is_multinomial(st):
    μ, ν = st.indices("μ ν")
    φ, A, B, m = Tensor("φ"), Tensor("A", μ), Tensor("B", μ), sympy.Symbol("m")
    values = {φ: 2, A: [1, 2, 0, 0], B: [0, 1, 0, 1]}  # A² = 3, A·B = 2 and B² = 2
    power = (φ + m * A**2 - A * B[-μ] / 2 + 1) ** 9
    assert len(power.summands) == 220
    assert sympy.expand(ak.evaluate(power, values) - (2 + 3 * m) ** 9) == 0
    assert len(((φ + Tensor("χ") + 1) ** 30).summands) == 496
    assert list(ak.evaluate((A[ν] + B[ν]) ** 15, values)) == [9**7 * value for value in (1, 3, 0, 1)]


def test_a_high_power_of_matrices_or_odd_terms_keeps_every_order():
    for kind in (Mat, ak.Fermion):
        assert len(((kind("a") + kind("b")) ** 13).summands) == 2**13


def test_sympy_can_stand_on_the_left_of_a_comparison():
    m, φ = sympy.Symbol("m"), Tensor("φ")
    assert [m == φ, m == m + 0 * φ, sympy.Integer(4) == 0 * φ + 4, m in [φ]] == [False, True, True, False]

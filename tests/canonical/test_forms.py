"""Each kind of node, on terms whose sign is known by hand or by trying every symmetry."""

import random
from functools import reduce
from itertools import combinations, permutations, product
from operator import mul

import pytest
import sympy

import alakazam as ak
from alakazam import AntisymmetricTensor, Fermion, IndexSet, Lie, Mat, Spinor, SymmetricTensor, Tensor, Trace
from tests.benchmarks.sums import build_sum
from tests.benchmarks.workloads import HEADS, disguise, random_product


@pytest.fixture
def st():
    return IndexSet("spacetime", 4)


def slot_symmetries(name):
    rank, kind = HEADS[name]
    for order in permutations(range(rank)):
        sign = (-1) ** sum(a > b for a, b in combinations(order, 2))
        if kind == "symmetric" or (kind == "none" and sign == 1):
            yield order, 1
        elif kind == "antisymmetric" or (kind == "riemann" and set(order[:2]) in ({0, 1}, {2, 3})):
            yield order, sign


def brute_force(factors):
    """The least spelling of a fully contracted product, and the signs with which it is reached."""
    signs = {}
    for order in permutations(factors):
        for choice in product(*(slot_symmetries(name) for name, _ in order)):
            numbers = {}
            spelling = tuple(
                (name, *(numbers.setdefault(slots[k][0], len(numbers)) for k in arrangement))
                for (name, slots), (arrangement, _) in zip(order, choice, strict=True)
            )
            signs.setdefault(spelling, set()).add(reduce(mul, (sign for _, sign in choice)))
    return min(signs.items())


def test_small_terms_against_brute_force(canon):
    rng = random.Random(3)
    classes = {}
    vanishing = 0
    for _ in range(60):
        factors = random_product(rng, rng.choice(["VFSH", "FR", "FS"]), 3, 0)
        _, factors = disguise(rng, factors, 0, True)
        spelling, signs = brute_force(factors)
        result = canon(build_sum([(min(signs), factors)]))
        assert result.is_zero == (len(signs) == 2)
        vanishing += result.is_zero
        if result:
            assert classes.setdefault(spelling, result) == result
    assert vanishing > 3
    assert len({form.terms[0] for form in classes.values()}) == len(classes) > 5


def test_output_is_tidy(canon, st):
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    F, R = AntisymmetricTensor("F", -μ, -ν), ak.RiemannTensor(-μ, -ν, -ρ, -σ)
    assert str(canon(F[σ, -ρ] * F[ρ, -σ])) == "-F_{μν} F^{μν}"
    assert str(canon(R[σ, ρ, ν, μ] * R)) == "R_{μνρσ} R^{μνρσ}"
    assert str(canon(Tensor("B", σ) * Tensor("A", ρ) * F[-σ, -ρ])) == "-A_{μ} B_{ν} F^{μν}"


def test_spinor_pairs_turn_over_with_a_sign(canon):
    α, β = IndexSet("spinor", 2, metric=ak.EpsilonTensor, grading="fermionic").indices("α β")
    ψ, χ = Tensor("ψ", α), Tensor("χ", α)
    assert canon(ψ * χ[-α] + ψ[-α] * χ) == 0
    assert canon(ψ * χ[-α] - χ * ψ[-α]) == 0
    assert canon(ψ * ψ[-α]) != 0
    assert canon(ak.Boson("λ", α) * ak.Boson("λ", -α)) == 0
    assert canon(SymmetricTensor("S", α, -α)) == 0
    assert canon(SymmetricTensor("S", -α, -β) * ψ * ψ[β]) == 0


def test_pairs_do_not_turn_over_without_a_metric(canon):
    (i,) = IndexSet("flavour", algebra=ak.SUAlgebra(3)).indices("i")
    assert len(canon(Tensor("A", i) * Tensor("B", -i) - Tensor("A", -i) * Tensor("B", i)).summands) == 2


def test_equal_odd_components_vanish(canon, st):
    μ, ν = st.indices("μ ν")
    c, A = Fermion("c", μ), Tensor("A", -μ)
    assert canon(Fermion("b") * Fermion("b")) == 0
    assert canon((c * A) * (c * A)) == 0
    assert canon(c[0] * c[0]) == 0
    assert canon(c[0] * c[1] + c[1] * c[0]) == 0
    assert canon(c * c[ν]) != 0
    assert canon(AntisymmetricTensor("F", st[1], st[1])) == 0


def test_antisymmetry_in_more_slots_than_the_dimension(canon):
    i, j, k = IndexSet("plane", 2).indices("i j k")
    assert canon(AntisymmetricTensor("H", i, j, k)) == 0


def test_partials_commute_with_their_gradings(canon, st):
    μ, ν = st.indices("μ ν")
    spinor = IndexSet("spinor", 2, metric=ak.EpsilonTensor, grading="fermionic")
    α, β = spinor.indices("α β")
    x, θ = ak.Coordinate("x", st), ak.Coordinate("θ", spinor)
    d, odd, D = ak.PD("∂", -μ, wrt=x), ak.PD("∂", -α, wrt=θ), ak.Derivative("D", -μ, wrt=x)
    φ = Tensor("φ", depends=[x, θ])
    assert canon(d(d[-ν](φ)) * AntisymmetricTensor("F", μ, ν)) == 0
    assert canon(odd(d(odd[-β](φ))) + d(odd[-β](odd(φ)))) == 0
    assert len(canon(D(D[-ν](φ)) - D[-ν](D(φ))).summands) == 2
    assert canon(d(2 * φ + φ * φ) - 2 * d(φ) - d(φ * φ)) == 0


def test_a_curved_metric_does_not_pass_through_a_partial(canon, st):
    μ, ν = st.indices("μ ν")
    x = ak.Coordinate("x", st)
    d, A, B, φ = ak.PD("∂", -μ, wrt=x), Tensor("A", μ, depends=x), Tensor("B", μ, depends=x), Tensor("φ", depends=x)
    flat_only = [
        d(A) - d[μ](A[-μ]),
        d[-ν](A) * B[-μ] - d[-ν](A[-μ]) * B,
        d(d[ν](φ)) - d[ν](d(φ)),
        d(d[μ](φ)) - d[μ](d(φ)),
    ]
    always = [d[-ν](A * B[-μ] - A[-μ] * B), d(φ) * A - d[μ](φ) * A[-μ], d(d[-ν](φ)) - d[-ν](d(φ))]
    assert all(canon(difference) == 0 for difference in flat_only + always)
    ak.Metric("g", -μ, -ν, depends=x)
    assert all(canon(difference) != 0 for difference in flat_only)
    assert all(canon(difference) == 0 for difference in always)


def test_matrices_commute_only_across_spaces(canon):
    A, B, T, M = Mat("A", space="spin"), Mat("B", space="spin"), Mat("T", space="colour"), Mat("M")
    assert canon(A * T * B - T * A * B) == 0
    assert canon(A * B - B * A) != 0
    assert canon(M * T - T * M) != 0
    assert canon(B * Tensor("z") * A).factors == (Tensor("z"), B, A)


def test_closed_chains_commute(canon, st):
    (μ,) = st.indices("μ")
    ψ, ψbar, χ, χbar, G = Spinor("ψ"), Spinor("ψbar"), Spinor("χ"), Spinor("χbar"), Mat("G", μ)
    assert canon((ψbar * G * ψ) * (χbar * G[-μ] * χ) - (χbar * G * χ) * (ψbar * G[-μ] * ψ)) == 0
    assert canon(G * χbar * χ * ψ - χbar * χ * G * ψ) == 0
    assert canon(ψbar * (χbar * χ) * ψ - (ψbar * ψ) * (χbar * χ)) == 0
    assert canon(ψbar * ψ * χbar * χ - ψbar * χ * χbar * ψ) != 0
    assert canon(ψbar * Fermion("c") * ψ + Fermion("c") * ψbar * ψ) == 0
    odd_chain = ψbar * Spinor("u", grading="bosonic")
    assert canon(odd_chain * odd_chain) == 0


def test_traces_are_cyclic_with_their_gradings(canon, st):
    μ, ν = st.indices("μ ν")
    A, B, C, G = Mat("A"), Mat("B"), Mat("C"), Mat("G", μ)
    P, Q = Mat("P", grading=1), Mat("Q", grading=1)
    assert canon(Trace(A * B * C) - Trace(C * A * B)) == 0
    assert canon(Trace(A * B * C) - Trace(B * A * C)) != 0
    assert canon(Trace(P * Q) + Trace(Q * P)) == 0
    assert canon(Trace(P * P)) == 0
    assert canon(Trace(P * P * P)) != 0
    assert canon(Trace(G * G[ν]) * AntisymmetricTensor("F", -μ, -ν)) == 0
    assert canon(Trace(A) * B - B * Trace(A)) == 0


def test_a_trace_rotates_each_traced_space_alone(canon):
    A, B, S, T = Mat("A", space="spin"), Mat("B", space="spin"), Mat("S", space="colour"), Mat("T", space="colour")
    assert canon(Trace(A * B * S * T) - Trace(B * A * S * T)) == 0
    assert canon(Trace(A * B * S * T, space="spin") - Trace(S * B * A * T, space="spin")) == 0
    assert canon(Trace(A * B * S * T, space="spin") - Trace(A * B * T * S, space="spin")) != 0


def test_brackets_exchange_their_arguments(canon):
    A, B = Mat("A"), Mat("B")
    assert canon(Lie(A, B) + Lie(B, A)) == 0
    assert canon(Lie(A, B, anti=True) - Lie(B, A, anti=True)) == 0
    assert canon(Lie(A, A)) == 0


def test_a_bare_operator_keeps_its_place(canon, st):
    (μ,) = st.indices("μ")
    x = ak.Coordinate("x", st)
    d, φ = ak.PD("∂", -μ, wrt=x), Tensor("φ", depends=x)
    assert canon(d * φ - φ * d) != 0


def test_no_sign_leaves_a_function(canon, st):
    μ, ν = st.indices("μ ν")
    F, V = AntisymmetricTensor("F", -μ, -ν), sympy.Function("V")
    square, turned = F * F[μ, ν], F * F[ν, μ]
    assert canon(ak.function(V, turned) - ak.function(V, -square)) == 0
    assert canon(ak.function(V, turned) + ak.function(V, square)) != 0
    assert canon(ak.function(V, turned) - ak.function(V, square)) != 0


def test_nothing_is_assumed_of_a_plain_operator(canon, st):
    μ, ν, ρ = st.indices("μ ν ρ")
    O, F, A, B = ak.Operator("O"), AntisymmetricTensor("F", -μ, -ν), Tensor("A", μ), Tensor("B", μ)
    assert canon(O(F) + O(F[-ν, -μ])) != 0
    assert canon(O(F) - O(-F[-ν, -μ])) == 0
    assert canon(O(F * A) * B[ν] - B[μ] * O(F[ρ, -μ] * A[-ρ])) == 0
    assert canon(O(A + B) - O(A) - O(B)) != 0


def test_both_engines_give_one_form(engines):
    rng = random.Random(4)
    expression = build_sum([(1, random_product(rng, "VFSCHR", 7, 2)) for _ in range(20)])
    with ak.Workspace():
        installed = list(engines["installed"].forms.canonical_terms(expression))
    with ak.Workspace():
        assert list(engines["uncompiled"].forms.canonical_terms(expression)) == installed


def test_an_epsilon_reads_in_order_however_it_was_typed(canon, st):
    x = ak.Coordinate("x", st)
    μ, ν, ρ, σ = indices = st.indices("μ ν ρ σ")
    A, D = Tensor("A", -ν, depends=x), ak.PartialDerivative("∂", -μ, wrt=x)
    expected = ak.EpsilonTensor(*indices) * D(A) * D[-ρ](A[-σ])
    for order in permutations(range(4)):
        a, b, c, d = (indices[k] for k in order)
        sign = (-1) ** sum(first > second for first, second in combinations(order, 2))
        assert canon(D[a](A[-b]) * ak.EpsilonTensor(*[-i if i in (a, d) else i for i in indices]) * D[-c](A[d])) == (
            sign * expected
        )

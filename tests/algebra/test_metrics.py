"""Metrics, deltas and epsilons: the paper's examples and the conventions."""

import pytest
import sympy

import alakazam as ak
from alakazam import (
    EpsilonTensor,
    IndexSet,
    KroneckerDelta,
    Metric,
    Tensor,
    contract_metrics,
    eliminate_epsilon,
    eliminate_kronecker,
    simplify,
)


@pytest.fixture
def st():
    return IndexSet("spacetime", 4)


def test_a_metric_raises_and_two_make_a_delta(st):
    i, j, k = st.indices("i j k")
    assert contract_metrics(Metric(j, k) * Tensor("A", i, -j)) == Tensor("A", i, k)
    assert contract_metrics(Metric(i, j) * Metric(-j, -k)) == KroneckerDelta(i, -k)
    assert contract_metrics(KroneckerDelta(i, -j) * Tensor("A", j)) == KroneckerDelta(i, -j) * Tensor("A", j)
    assert simplify(Metric(i, j) * Metric(-i, -j)) == 4


def test_a_delta_renames_and_its_trace_is_the_dimension():
    d = sympy.Symbol("d")
    μ, ν, ρ = IndexSet("spacetime", d).indices("μ ν ρ")
    assert eliminate_kronecker(KroneckerDelta(μ, -ν) * Tensor("A", ν, ρ)) == Tensor("A", μ, ρ)
    assert eliminate_kronecker(KroneckerDelta(μ, -ν) * KroneckerDelta(ν, -μ)) == d


@pytest.mark.parametrize(("signature", "sign"), [((1, 3), -1), ((3, 1), -1), ((0, 4), 1), ((2, 2), 1)])
def test_two_epsilons(signature, sign):
    μ, ν, ρ, σ, τ, λ = IndexSet("spacetime", 4, signature=signature).indices("μ ν ρ σ τ λ")
    lower = EpsilonTensor(-ν, -μ, -ρ, -σ)
    assert simplify(eliminate_epsilon(lower * EpsilonTensor(ν, μ, ρ, τ))) == 6 * sign * KroneckerDelta(τ, -σ)
    expected = 2 * sign * (Metric(-ρ, -τ) * Metric(-σ, -λ) - Metric(-ρ, -λ) * Metric(-σ, -τ))
    assert simplify(lower * EpsilonTensor(ν, μ, -τ, -λ) - expected) == 0


def test_the_triple_product_without_levels():
    i, j, k, l, m = IndexSet("space", 3, levels=False).indices("i j k l m")
    a, b, c = Tensor("a", i), Tensor("b", i), Tensor("c", i)
    triple = EpsilonTensor(i, j, k) * a[j] * EpsilonTensor(k, l, m) * b[l] * c[m]
    assert simplify(triple - b * (a * c) + c * (a * b)) == 0


@pytest.mark.parametrize(("form", "dimension"), [(EpsilonTensor, 2), (ak.SymplecticForm, 4)])
def test_antisymmetric_metrics(form, dimension):
    α, β, γ = IndexSet("spinor", dimension, metric=form, grading="fermionic").indices("α β γ")
    ψ = Tensor("ψ", α)
    assert simplify(form(α, β) * ψ[-β]) == ψ
    assert simplify(form(β, α) * ψ[-β]) == -ψ
    assert simplify(form(-α, -β) * ψ[β]) == ψ[-α]
    assert simplify(form(α, β) * form(-β, -γ)) == KroneckerDelta(α, -γ)
    assert simplify(form(-β, -γ) * form(β, α)) == -KroneckerDelta(α, -γ)
    assert simplify(form(α, β) * form(-α, -β)) == -dimension
    assert simplify(form(α, β) * KroneckerDelta(γ, -β)) == form(α, γ)
    assert simplify(form(β, α) * KroneckerDelta(γ, -β)) == -form(α, γ)
    assert contract_metrics(form(α, β) * ψ[-β]) == form(α, β) * ψ[-β]
    assert contract_metrics(form(α, β) * ψ[-β], ak.AntisymMetricBase) == ψ


def test_uncontracted_spinor_epsilons_are_deltas():
    α, β, γ, δ = IndexSet("spinor", 2, metric=EpsilonTensor).indices("α β γ δ")
    deltas = KroneckerDelta(α, -δ) * KroneckerDelta(β, -γ) - KroneckerDelta(α, -γ) * KroneckerDelta(β, -δ)
    assert simplify(EpsilonTensor(α, β) * EpsilonTensor(-γ, -δ) - deltas) == 0


def test_a_users_north_west_south_east_convention():
    class C(ak.AntisymMetricBase):
        @classmethod
        def antisym_contraction(cls, raising):
            return 1 if raising else -1  # ψ^α = C^{αβ} ψ_β, ψ_β = ψ^α C_{αβ}

    α, β, γ = IndexSet("spinor", 2, metric=C).indices("α β γ")
    ψ = Tensor("ψ", α)
    assert simplify(ψ * C(-α, -β)) == ψ[-β]
    assert simplify(C(α, β) * C(-γ, -β)) == KroneckerDelta(α, -γ)
    assert simplify(C(-γ, -β) * C(α, β)) == KroneckerDelta(α, -γ)
    assert simplify(C(α, β) * C(-α, -β)) == 2
    assert simplify(C(-α, -β) * KroneckerDelta(β, -γ)) == C(-α, -γ)
    assert simplify(ak.pop_metric(ψ[-α])) == ψ[-α]


def test_fixed_values(st):
    (μ,) = st.indices("μ")
    t, x, y, z = (st[value] for value in range(4))
    assert [simplify(Metric(a, b)) for a, b in [(t, t), (x, x), (t, x)]] == [-1, 1, 0]
    assert simplify(KroneckerDelta(t, -μ) * Tensor("A", μ)) == Tensor("A", t)
    assert simplify(EpsilonTensor(t, x, y, z)) == 1
    assert simplify(EpsilonTensor(-t, -x, -y, -z)) == -1
    assert simplify(EpsilonTensor(x, t, y, z)) == -1
    assert simplify(EpsilonTensor(t, -t, y, μ)) == 0
    spinor = IndexSet("spinor", 2, metric=EpsilonTensor)
    assert simplify(EpsilonTensor(spinor[1], spinor[2])) == 1
    assert simplify(EpsilonTensor(-spinor[1], -spinor[2])) == -1


def test_fixed_values_take_one_level_in_a_flat_set(st):
    A = Tensor("A", st[0])
    assert simplify(A + A[-st[0]]) == 0
    assert simplify(A[1] - A[-st[1]]) == 0
    spinor = IndexSet("spinor", 2, metric=EpsilonTensor)
    assert simplify(Tensor("ψ", spinor[1]) - Tensor("ψ", -spinor[2])) == 0


def test_an_epsilon_with_one_open_slot_picks_a_value():
    space = IndexSet("space", 3, levels=False)
    (i,) = space.indices("i")
    assert simplify(EpsilonTensor(space[3], space[2], i) * Tensor("B", i)) == -Tensor("B", space[1])


def test_only_a_constant_metric_passes_through_a_partial(st):
    μ, ν, ρ = st.indices("μ ν ρ")
    x = ak.Coordinate("x", st)
    d, A = ak.PD("∂", -ρ, wrt=x), Tensor("A", ν, depends=x)
    assert contract_metrics(Metric(-μ, -ν) * d(A)) == d(A[-μ])
    g = Metric("g", -μ, -ν, depends=x)
    assert contract_metrics(g * d(A)) == g * d(A)
    assert contract_metrics(d(g * A)) == d(A[-μ])
    assert contract_metrics(g[μ, ρ] * d(A)) == d[μ](A)
    assert contract_metrics(Metric(-μ, -ν) * A) == Metric(-μ, -ν) * A


def test_pop_metric_is_undone_by_contraction(st):
    μ, ν = st.indices("μ ν")
    popped = ak.pop_metric(Tensor("A", -μ, ν))
    assert all(index.is_upper for index in popped.factors[-1].indices)
    assert contract_metrics(popped) == Tensor("A", -μ, ν)


def test_a_default_signature_warns_once():
    i, j, k = IndexSet("space", 3).indices("i j k")
    square = EpsilonTensor(i, j, k) * EpsilonTensor(-i, -j, -k)
    with pytest.warns(ak.AlakazamWarning, match="signature of space") as caught:
        assert simplify(square) == simplify(square) == -6
    assert len(caught) == 1


def test_symbolic_coefficients_are_normalised():
    a, b = sympy.symbols("a b")
    assert simplify((1 / (a + b) + 1 / (a - b) - 2 * a / (a**2 - b**2)) * Tensor("A")).is_zero
    assert simplify(sympy.sin(a) ** 2 + sympy.cos(a) ** 2) == 1


def test_a_diagonal_component_of_a_form_vanishes_at_mixed_levels():
    st = ak.IndexSet("spacetime", 4)
    F = ak.AntisymmetricTensor("F", *st.indices("μ ν"))
    assert ak.simplify(F[-st[1], st[1]]) == 0

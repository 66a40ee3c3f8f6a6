"""Traces of general matrices: linearity, rotation, several spaces, and rules."""

import pytest
import sympy

import alakazam as ak
from alakazam import (
    Bra,
    Coordinate,
    Gamma,
    IdMatrix,
    IndexSet,
    Ket,
    LimitExceeded,
    Mat,
    Metric,
    PartialDerivative,
    Pauli,
    Spinor,
    Tensor,
    Trace,
    add_matrix_rule,
    eliminate_trace,
    factor_trace,
    fermionic,
    reduce_trace,
    signed_cyclic_equals,
    simplify,
    slash,
    spinor_indexset,
)
from alakazam.core.traversal import splice
from alakazam.matrices.traces import algebra_trace

A, B, C = Mat("A"), Mat("B"), Mat("C")
c, k, m = sympy.symbols("c k m")


@pytest.fixture
def st():
    return IndexSet("spacetime", 4)


def test_factor_trace_takes_out_what_is_no_matrix(st):
    V = Tensor("V", -st.indices("μ")[0])
    assert factor_trace(Trace(2 * A * B)) == 2 * Trace(A * B)
    assert factor_trace(Trace(V * A * B)) == V * Trace(A * B)
    assert factor_trace(Trace(A * B + c * B * C)) == Trace(A * B) + c * Trace(B * C)


def test_an_odd_scalar_leaves_with_a_sign():
    F, θ = Mat("F", grading=fermionic), Tensor("θ", grading=fermionic)
    assert factor_trace(Trace(F * θ * A)) == -θ * Trace(F * A)


def test_a_closed_chain_is_a_number():
    number = Bra("a") * B * Ket("b")
    assert factor_trace(Trace(A * number * C)) == number * Trace(A * C)


def test_rotations_and_their_signs():
    α, β = IndexSet("spinor", 2, grading=fermionic).indices("α β")
    Af, Bf = Mat("A", -α), Mat("B", -β)
    assert Trace(Af * Bf) != Trace(Bf * Af)
    assert signed_cyclic_equals(Trace(Af * Bf), Trace(Bf * Af)) == (True, -1)
    assert signed_cyclic_equals(Trace(Af * B), Trace(B * Af)) == (True, 1)
    assert signed_cyclic_equals(Trace(A * B * C), Trace(C * A * B)) == (True, 1)
    assert signed_cyclic_equals(Trace(A * B * C), Trace(B * A * C)) == (False, 0)
    assert signed_cyclic_equals(Trace(Af), Trace(Bf)) == (False, 0)


@pytest.mark.parametrize(("dimension", "size"), [(4, 4), (10, 32), (3, 2), (sympy.Symbol("d"), 4)])
def test_the_trace_of_the_identity_is_the_size_of_its_space(dimension, size):
    assert simplify(eliminate_trace(Trace(IdMatrix(spinor_indexset(IndexSet("spacetime", dimension)))))) == size


def test_an_identity_with_no_space_is_not_guessed_at():
    assert eliminate_trace(Trace(IdMatrix())) == Trace(IdMatrix())
    assert not simplify(Trace(IdMatrix())).is_const


def test_a_number_in_a_trace_is_a_multiple_of_the_identity(st):
    p = Tensor("p", *st.indices("μ"))
    assert simplify(Trace((slash(p) + m) * (slash(p) - m)) - 4 * p**2) == -4 * m**2


def test_a_named_space_gets_its_size_from_its_gamma_matrices(st):
    p = Tensor("p", *st.indices("μ"))
    assert simplify(Trace(slash(p, space="muon") + m)) == 4 * m


def test_rules_match_by_index_and_up_to_rotation(st):
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")

    class Gx(Mat):
        pass

    G, P = Gx("G", -μ), Mat("P")
    add_matrix_rule(Trace(G * G[-ν]), k * Metric(-μ, -ν))
    add_matrix_rule(Trace(A * B * C), 7)
    assert reduce_trace(Trace(G * G[-ν])) == k * Metric(-μ, -ν)
    assert reduce_trace(Trace(G[-ρ] * G[-σ])) == k * Metric(-ρ, -σ)
    assert reduce_trace(Trace(P * P)) == Trace(P * P)
    assert reduce_trace(Trace(C * A * B) + Trace(B * A * C)) == 7 + Trace(B * A * C)
    assert simplify(eliminate_trace(Trace(3 * G * G[μ]))) == 12 * k


def test_reduce_trace_leaves_the_scalars_in_a_trace_that_has_no_rule():
    trace = Trace(Tensor("φ") * A)
    assert reduce_trace(trace) == trace != eliminate_trace(trace)


def test_a_rule_that_never_ends_is_refused():
    add_matrix_rule(Trace(A), 2 * Trace(B))
    add_matrix_rule(Trace(B), Trace(A))
    with pytest.raises(LimitExceeded, match="loop"):
        eliminate_trace(Trace(A))


def test_a_trace_factorises_over_its_spaces(st):
    μ, ν = st.indices("μ ν")
    colour = IndexSet("colour", 3, metric=None)
    M, (i, j) = Mat("M", space=colour), IndexSet("isospin", 3, levels=False).indices("i j")
    assert eliminate_trace(Trace(Gamma(μ) * M * Gamma(ν))) == 4 * Trace(M) * Metric(μ, ν)
    assert simplify(Trace(Gamma(μ) * Pauli(i) * Gamma(ν) * Pauli(j)) - 8 * Metric(μ, ν) * Metric(i, j)) == 0
    assert eliminate_trace(Trace(Gamma(μ) * Gamma(ν) * IdMatrix(colour))) == 12 * Metric(μ, ν)
    assert simplify(Trace(Gamma(μ) * M * Gamma(ν), space=spinor_indexset(st)) - 4 * Metric(μ, ν) * M) == 0


def test_a_column_and_a_row_close_round_the_trace():
    ψ, bar = Spinor("ψ"), Spinor("ψbar")
    assert eliminate_trace(Trace(A * ψ * bar)) == -bar * A * ψ
    assert eliminate_trace(Trace(Ket("a") * Bra("b"))) == Bra("b") * Ket("a")


def test_traces_inside_operators_and_other_traces(st):
    μ, ν = st.indices("μ ν")
    x = Coordinate("x", st)
    D, V = PartialDerivative("∂", -μ, wrt=x), Tensor("V", ν, depends=x)
    assert eliminate_trace(D(Trace(Gamma(μ) * slash(V)))) == D(4 * V[μ])
    assert eliminate_trace(Trace(Gamma(-μ) * Gamma(ν) * Trace(Gamma(μ) * Gamma(-ν)))) == 64


def test_an_algebra_supplies_its_own_traces():
    class Counted(Mat):
        pass

    @algebra_trace(Counted)
    def count(before, matrices, after):
        return splice(before, Tensor("n") * len(matrices), after)

    N = Counted("N", space="flavour")
    assert eliminate_trace(Trace(Tensor("φ") * N * N)) == 2 * Tensor("φ") * Tensor("n")
    assert simplify(Trace(N)) == Tensor("n")


def test_a_spacetime_stands_for_its_spinor_space():
    spacetime = ak.IndexSet("spacetime", 6)
    a, b = spacetime.indices("a b")
    flavour = ak.Mat("M", space="flavour")
    traced = ak.eliminate_trace(ak.Trace(ak.Gamma(a) * ak.Gamma(b) * flavour, space=spacetime))
    assert ak.simplify(traced - 8 * ak.Metric(a, b) * flavour) == 0

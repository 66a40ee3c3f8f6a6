"""Commutators, `sort`, Lie brackets and matrix rules."""

from math import comb, factorial

import pytest
import sympy
from sympy import I, Rational

import alakazam as ak
from alakazam import Lie, Mat, Metric, Tensor, Trace, add_anticommutator, add_commutator, simplify, sort

ħ = sympy.Symbol("ħ")


@pytest.fixture(autouse=True)
def spacetime():
    global st, μ, ν, ρ, σ, X, P, Q, A, B, C
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    X, P, Q = Mat("x", μ), Mat("p", ν), Mat("q", ρ)
    A, B, C = map(Mat, "ABC")


@pytest.fixture
def canonical_pair():
    add_commutator(X, P, I * ħ * Metric(μ, ν))
    ak.custom_sort_order(["x", "p"])


@pytest.fixture
def spin():
    i, j, k = ak.IndexSet("space", 3, levels=False).indices("i j k")
    J = Mat("J", i)
    add_commutator(J, J[j], I * ak.EpsilonTensor(i, j, k) * J[k])
    return J, i, j, k


class TestSort:
    def test_indices_by_symmetry(self):
        a, b, c, d = st.indices("a:d")
        α, β = ak.IndexSet("spinor", algebra=ak.Spin(4)).indices("α β")
        S = Tensor("A", -c, -b, -a, tableaux=ak.generate_symmetric_tableau([1, 2]))
        F = ak.AntisymmetricTensor("C", -d, c)
        assert sort(F * S) == -S[-b, -c, -a] * F[c, -d]
        ϕ = Tensor("ϕ", β, -d, c, tableaux=ak.generate_antisymmetric_tableau([2, 3]))
        ψ = Tensor("ψ", α, -c, -b, -a, tableaux=ak.generate_symmetric_tableau([2, 3]))
        assert sort(ϕ * ψ) == ψ[α, -b, -c, -a] * ϕ[β, c, -d]

    def test_riemann_pairs(self):
        R = ak.RiemannTensor(-σ, -ρ, -μ, -ν)
        assert sort(R) == -R[-μ, -ν, -ρ, -σ]

    def test_custom_order_comes_first(self):
        a, b, c = map(Tensor, "abc")
        ak.custom_sort_order(["c"])
        assert sort(b * a * c).factors == (c, a, b)

    def test_namesakes_by_their_free_indices(self):
        v = Tensor("v", μ)
        assert sort(v[ρ] * v[μ] * v[ν]).factors == (v[μ], v[ν], v[ρ])

    def test_matrices_without_a_relation_keep_their_order(self):
        assert sort(C * Tensor("Z") * A * Tensor("0")) == Tensor("0") * C * A * Tensor("Z")
        assert sort(Mat("T", space="colour") * Mat("S", space="spin")).factors[0].name == "S"

    def test_a_matrix_passes_a_smaller_one_to_reach_a_greater(self):
        add_commutator(A, B, 0)
        add_commutator(B, C, 0)
        assert sort(C * A * B) == B * C * A

    def test_closed_chains_move_whole(self):
        first, second = ak.Spinor("χbar") * B * ak.Spinor("χ"), ak.Spinor("ψbar") * A * ak.Spinor("ψ")
        assert sort(second * first) == first * second

    def test_inside_operators(self):
        x = ak.Coordinate("x", st)
        D, b, c = ak.PartialDerivative("∂", -μ, wrt=x), ak.Fermion("b", depends=x), ak.Fermion("c", depends=x)
        assert sort(D(c * b)) == D(-b * c)
        assert sort(D * ak.Fermion("a", depends=x)).factors[0] == D

    def test_position_and_momentum(self, canonical_pair):
        assert sort(P[σ] * X[ρ]) == X[ρ] * P[σ] - I * ħ * Metric(ρ, σ)
        assert sort(P[-σ] * X[ρ]) == X[ρ] * P[-σ] - I * ħ * ak.KroneckerDelta(ρ, -σ)
        assert simplify(P[-μ] * X - X * P[-μ]) == -4 * I * ħ

    def test_normal_ordering(self):
        """aⁿ a†ⁿ = Σ k! C(n, k)² a†ⁿ⁻ᵏ aⁿ⁻ᵏ"""
        a = Mat("a")
        created = ak.dagger(a)
        add_commutator(a, created, 1)
        ak.custom_sort_order(["a†", "a"])
        n = 8
        expected = sum(factorial(k) * comb(n, k) ** 2 * created ** (n - k) * a ** (n - k) for k in range(n + 1))
        assert sort(a**n * created**n) == expected
        assert simplify(a**n * created**n) == expected

    def test_remainders_that_never_end(self):
        add_commutator(A, B, B * A * A + B * B * A)
        for rewrite in (sort, simplify):
            with pytest.raises(ak.LimitExceeded, match="loop for ever"):
                rewrite(B * A)


class TestSimplify:
    def test_the_casimir_commutes(self, spin):
        J, _, j, _ = spin
        assert simplify(J * J * J[j] - J[j] * J * J) == 0

    def test_a_commutator_hidden_by_dummies(self, spin):
        J, i, j, k = spin
        assert simplify(ak.EpsilonTensor(i, j, k) * J * J[j]) == I * J[k]

    def test_fixed_values(self, spin):
        J, i, j, k = spin
        assert simplify(J[1] * J[2] - J[2] * J[1] - I * ak.EpsilonTensor(i, j, k)[1, 2, k] * J[k]) == 0

    def test_an_odd_square(self):
        add_anticommutator(A, A, 0)
        add_anticommutator(B, B, 2 * C)
        assert simplify(A * A + B * B) == C

    def test_angular_momentum_from_position_and_momentum(self):
        i, j, k, a, b = ak.IndexSet("space", 3, levels=False).indices("i j k a b")
        x, p, ε = Mat("x", i), Mat("p", j), ak.EpsilonTensor(i, j, k)
        add_commutator(x, p, I * ak.KroneckerDelta(i, j))
        add_commutator(x, x, 0)
        add_commutator(p, p, 0)

        def L(index):
            return ε[index, a, b] * x[a] * p[b]

        assert simplify(L(i) * L(j) - L(j) * L(i) - I * ε * L(k)) == 0

    def test_traces(self):
        add_commutator(A, B, 0)
        assert simplify(Trace(B * A * C) - Trace(A * B * C)) == 0
        add_commutator(A, C, B)
        assert simplify(Trace(C * A)) == Trace(A * C)

    def test_the_identity(self):
        one = ak.IdMatrix("spin")
        S, T = Mat("S", space="spin"), Mat("T", space="colour")
        assert simplify(one * S * one) == S
        assert simplify(3 * one - 3) == 0
        assert one in simplify(one * T).factors
        assert ak.cong(one * T, T)


class TestTable:
    def test_lookup(self, canonical_pair):
        assert ak.get_commutator(P[ρ], X[σ]) == -I * ħ * Metric(σ, ρ)
        assert ak.get_commutator(X, P, anti=True) is None
        assert ak.has_commutation_rel(P[μ], X)
        assert not ak.has_commutation_rel(X, Q)

    def test_removal(self, canonical_pair):
        add_commutator(A, B, C)
        ak.remove_commutator(P, X)
        assert sort(P * X) == P * X
        assert ak.has_commutation_rel(A, B)
        ak.clear_commutators()
        assert not ak.has_commutation_rel(A, B)

    def test_saying_the_same_again_changes_nothing(self, canonical_pair):
        before = ak.get_global_values()
        add_commutator(X, P, I * ħ * Metric(μ, ν))
        add_commutator(P[-ρ], X[σ], -I * ħ * ak.KroneckerDelta(σ, -ρ))
        assert ak.get_global_values() == before

    def test_replace(self):
        add_commutator(A, B, 1)
        add_commutator(A, B, 2, replace=True)
        assert ak.get_commutator(A, B) == 2

    def test_components_one_by_one(self):
        J = Mat("J", ak.IndexSet("space", 3, levels=False)[1])
        add_commutator(J[1], J[2], I * J[3])
        add_commutator(J[2], J[3], I * J[1])
        assert sort(J[3] * J[2] * J[1]) == J[2] * J[3] * J[1] - I * J[1] * J[1]

    def test_both_brackets_of_one_pair(self, spin):
        J, i, j, _ = spin
        add_anticommutator(J, J[j], ak.KroneckerDelta(i, j) / 2)
        assert ak.expand_commutators(Lie(J, J[j], anti=True)) == ak.KroneckerDelta(i, j) / 2

    def test_bare_operators(self):
        x = ak.Coordinate("x", st)
        D, F = ak.Derivative("D", -μ, wrt=x), ak.AntisymmetricTensor("F", -μ, -ν, depends=x)
        add_commutator(D, D[-ν], I * F)
        assert ak.get_commutator(D[ρ], D[-σ]) == I * F[ρ, -σ]

    @pytest.mark.parametrize(
        "register",
        [
            lambda: add_commutator(B, A, 1),
            lambda: add_commutator(B, A, 1, replace=True),
            lambda: add_commutator(A, B, 2),
            lambda: add_anticommutator(A, B, 0),
            lambda: add_commutator(C, C, 1),
            lambda: add_commutator(X, X[ν], Metric(μ, ν)),
            lambda: add_anticommutator(X, X[ν], ak.AntisymmetricTensor("F", μ, ν)),
            lambda: add_commutator(Tensor("a"), Tensor("b"), 1),
            lambda: add_commutator(Mat("S", space="spin"), Mat("T", space="colour"), 1),
            lambda: add_commutator(P[1], Q[1], 0),
        ],
    )
    def test_contradictions(self, register):
        add_commutator(A, B, 1)
        add_commutator(P, Q, Metric(ν, ρ))
        before = ak.get_global_values()
        with pytest.raises(ak.InvalidCommutatorDefinition, match="contradict"):
            register()
        assert ak.get_global_values() == before

    def test_a_general_relation_must_agree_with_a_special_one(self):
        add_commutator(P[1], Q[1], 0)
        with pytest.raises(ak.InvalidCommutatorDefinition, match="contradicts"):
            add_commutator(P, Q, Metric(ν, ρ))

    def test_malformed(self):
        with pytest.raises(ak.InvalidCommutatorDefinition, match="same free indices"):
            add_commutator(X, P, I)
        with pytest.raises(ak.InvalidArgument, match="single matrices"):
            add_commutator(A * B, C, 0)
        with pytest.raises(ak.InvalidCommutatorDefinition, match="add_derivative_action"):
            add_commutator(ak.PartialDerivative("∂", -μ, wrt=ak.Coordinate("x", st)), X, 4)


class TestLieBrackets:
    def test_swap(self):
        assert ak.swap(Lie(X, P)) == -Lie(P, X)
        assert ak.swap(Lie(X, P, anti=True)) == Lie(P, X, anti=True)
        with pytest.raises(ak.InvalidArgument, match="Lie bracket"):
            ak.swap(X)

    def test_product_rule(self):
        assert ak.product_rule(Lie(X, P * Q)) == Lie(X, P) * Q + P * Lie(X, Q)
        assert ak.product_rule(Lie(X * P, Q)) == X * Lie(P, Q) + Lie(X, Q) * P

    def test_graded_product_rule(self):
        a, b, c = (Mat(name, grading=1) for name in "abc")
        assert ak.product_rule(Lie(a, b * c)) == Lie(a, b, anti=True) * c - b * Lie(a, c, anti=True)

    def test_nested(self):
        assert ak.expand_commutators(Lie(X, Lie(P, Q, anti=True))) == X * P * Q + X * Q * P - P * Q * X - Q * P * X

    def test_jacobi(self):
        jacobi = Lie(X, Lie(P, Q)) + Lie(P, Lie(Q, X)) + Lie(Q, Lie(X, P))
        assert ak.expand_commutators(jacobi) == 0
        assert ak.cong(jacobi, 0)

    def test_registered(self, canonical_pair):
        assert ak.expand_commutators(Lie(X, P)) == I * ħ * Metric(μ, ν)
        assert ak.expand_commutators(Lie(P, X)) == -I * ħ * Metric(μ, ν)
        assert ak.expand_commutators(Lie(X, P, anti=True)) == X * P + P * X
        assert simplify(ak.expand_commutators(Lie(X, P * P[-ν]))) == 2 * I * ħ * P[μ]


class TestMatrixRules:
    def test_gell_mann(self):
        class GellMann(Mat):
            pass

        su3 = ak.IndexSet("su3_flavour", 8, signature=(0, 8), position=ak.lower)
        a, b, c, d, e, _ = su3.indices("a:f")
        λ, D, F = GellMann("λ", -a), ak.SymmetricTensor("D", -a, -b, -c), ak.AntisymmetricTensor("F", -a, -b, -c)
        ak.add_matrix_rule(λ * λ[-b], Rational(2, 3) * Metric(-a, -b) + (D + I * F) * λ[c])

        def h(*indices):
            return D[indices] + I * F[indices]

        expected = Rational(2, 3) * (Metric(-c, -d) * λ[-e] + h(-c, -d, -e)) + h(-c, -d, b) * h(-b, -e, -a) * λ[a]
        result = ak.contract_adjacent(λ[-c] * λ[-d] * λ[-e], GellMann)
        assert len(result.summands) == 7
        assert simplify(result - expected) == 0

    def test_the_longest_rule_comes_first(self):
        ak.add_matrix_rule(A * B, Mat("S"))
        ak.add_matrix_rule(A * B * C, Mat("L"))
        assert ak.eliminate_matrices(A * B * C * A * B) == Mat("L") * Mat("S")

    def test_only_the_kind_asked_for(self):
        class Projector(Mat):
            pass

        Π = Projector("Π")
        ak.add_matrix_rule(Π * Π, Π)
        ak.add_matrix_rule(A * A, 1)
        assert ak.contract_adjacent(Π * Π * A * A, Projector) == Π * A * A
        assert ak.contract_adjacent(Π * Π * A * A, A) == Π * Π
        with pytest.raises(ak.InvalidArgument, match="matrix class"):
            ak.contract_adjacent(A, "Mat")

    def test_matrices_are_dragged_together(self):
        ak.add_matrix_rule(A * A, 1)
        assert ak.contract_adjacent(A * B * A) == A * B * A
        add_anticommutator(A, B, C)
        assert ak.contract_adjacent(A * B * A) == A * C - B

    def test_bras_and_kets(self):
        up, down = ak.Ket("0"), ak.Ket("1")
        ak.add_matrix_rule(A * up, down)
        ak.add_matrix_rule(ak.dagger(down) * down, 1)
        assert ak.eliminate_matrices(ak.dagger(down) * A * up) == 1

    def test_a_rule_stated_by_a_type(self):
        class Flip(Mat):
            pass

        @ak.reduce_matrix.register(Flip)
        def square(run):
            return 1 if len(run) == 2 and run[0] == run[1] else None

        U = Flip("U")
        add_anticommutator(U, A, 0)
        assert ak.contract_adjacent(Trace(U * A * U * U * U * B), Flip) == -Trace(A * B)
        assert ak.reduce_matrix(U, U, U) is None

    def test_a_new_rule_replaces_the_old(self):
        ak.add_matrix_rule(X * X[ν], Metric(μ, ν))
        ak.add_matrix_rule(X[-ρ] * X[-σ], 0)
        assert ak.reduce_matrix(X, X[ν]) == 0

    def test_trace_rules_are_not_product_rules(self):
        ak.add_matrix_rule(Trace(A * B), 2)
        assert ak.eliminate_matrices(A * B + Trace(B * A)) == A * B + Trace(B * A)

    def test_bad_rules(self):
        with pytest.raises(ak.FreeIndexMismatch):
            ak.add_matrix_rule(X * P, 1)
        with pytest.raises(ak.InvalidArgument, match="must hold a matrix"):
            ak.add_matrix_rule(Tensor("a") ** 2, 1)
        ak.add_matrix_rule(A * B, B * A)
        ak.add_matrix_rule(B * A, A * B + C)
        with pytest.raises(ak.LimitExceeded, match="loop for ever"):
            ak.eliminate_matrices(A * B)

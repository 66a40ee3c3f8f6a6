"""`substitute`: any indices, at any level, modulo symmetry, at any depth."""

import pytest
import sympy
from sympy import I, Rational

import alakazam as ak
from alakazam import Fermion, Mat, Metric, Rule, Tensor, Trace, simplify, substitute

m, s = sympy.symbols("m s")


@pytest.fixture(autouse=True)
def spacetime():
    global st, μ, ν, ρ, σ, x, D, A, B, F, φ
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    x = ak.Coordinate("x", st)
    D = ak.PartialDerivative("∂", -μ, wrt=x)
    A, B = (Tensor(name, -μ, depends=x) for name in "AB")
    F, φ = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), Tensor("φ", depends=x)


def same(first, second):
    return simplify(first - second) == 0


def k(label, index):
    return Tensor("k", index, labels=label)


class TestIndices:
    def test_maxwell_lagrangian(self):
        result = substitute(-F * F[μ, ν] / 4, F, D(A[-ν]) - D[-ν](A))
        assert same(result, (D(A[-ν]) * D[ν](A[μ]) - D(A[-ν]) * D[μ](A[ν])) / 2)

    def test_one_rule_serves_both_levels_and_orders(self):
        rule = Rule(k("1", μ) * k("3", -μ), s)
        e = k("1", -ν) * k("3", ν) + k("3", -ρ) * k("1", ρ) + k("1", μ) * k("3", ν) * k("3", -μ) * k("1", -ν)
        assert substitute(e, rule) == 2 * s + s**2

    def test_labels_tell_tensors_apart(self):
        assert substitute(k("1", μ), Tensor("k", μ), 0) == k("1", μ)

    def test_a_contraction_through_a_metric_is_found(self):
        assert substitute(Metric(-μ, -ν) * k("1", μ) * k("3", ν), k("1", μ) * k("3", -μ), s) == s

    def test_a_contraction_is_not_two_free_indices_or_two_values(self):
        for e in (A * B[ν], A[-st[0]] * B[0]):
            assert substitute(e, A * B[μ], s) == e

    def test_free_indices_may_turn_out_contracted(self):
        assert simplify(substitute(A * B[μ], A * B[-ν], Metric(-μ, -ν))) == 4

    def test_symmetry_gives_a_sign(self):
        assert substitute(F[ρ, σ] * A[-σ], F * A[μ], B[-ν]) == -B[ρ]

    def test_riemann_symmetries(self):
        R, Ric = ak.RiemannTensor(μ, -ν, -ρ, -σ), ak.SymmetricTensor("R", -μ, -ν)
        rule = Rule(R[ρ, -μ, -ρ, -ν], Ric)
        assert same(substitute(R[-μ, ρ, -ρ, -ν], rule), -Ric)
        assert same(substitute(R[-μ, -ρ, -ν, ρ], rule), Ric)

    def test_slots_without_symmetry_stay_put(self):
        M = Tensor("M", -μ, -ν)
        assert substitute(M * A[ν], M * A[μ], B[-ν]) == M * A[ν]

    def test_dummies_of_the_right_side_capture_nothing(self):
        result = substitute(A * A[ν] * B[-ν], A, F * B[ν])
        assert result == F[-μ, -ρ] * B[ρ] * F[ν, -σ] * B[σ] * B[-ν]

    def test_fixed_values(self):
        assert substitute(A[0] * A[-st[1]], A, B) == B[0] * B[-st[1]]
        assert substitute(A[0] + A[-st[0]] * 3 + A[1], A[-st[0]], φ) == 2 * φ + A[1]
        assert substitute(F[1, 0], F[0, 1], φ) == -φ

    def test_no_level_changes_without_a_metric(self):
        (i,) = ak.IndexSet("colour", algebra=ak.SUAlgebra(3)).indices("i")
        q = Tensor("q", i)
        assert substitute(q * q[-i], q, Tensor("r", i)) == Tensor("r", i) * q[-i]

    def test_a_metric_is_matched_only_at_its_level(self):
        g, h = Metric("g", -μ, -ν, depends=x), ak.SymmetricTensor("h", -μ, -ν, depends=x)
        assert substitute(g * g[ρ, σ], g, h) == h * g[ρ, σ]

    def test_a_curved_metric_stays_outside_derivatives(self):
        g = Metric("g", -μ, -ν, depends=x)
        assert substitute(F[-μ, ν], F, D(A[-ν])) == g[ν, ρ] * D(A[-ρ])
        assert substitute(D(A[ν]), D(A[-ν]), F) == D(A[ν])

    def test_spinor_indices(self):
        α, β, γ = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("α β γ")
        ψ, χ, M = Tensor("ψ", α), Tensor("χ", α), ak.Boson("M", -α, -β)
        assert substitute(ψ[-α] * χ, ψ * χ[-α], s) == -s
        assert substitute(χ * ψ[-α], ψ * χ[-α], s) == s
        assert substitute(ψ[-β], ψ, χ) == χ[-β]
        assert simplify(substitute(M[α, -β], M, ak.EpsilonTensor(-α, -β))) == ak.KroneckerDelta(α, -β)
        assert simplify(substitute(M[-β, γ], M, ak.EpsilonTensor(-α, -β))) == -ak.KroneckerDelta(γ, -β)

    def test_many_antisymmetric_slots_are_not_permuted_one_by_one(self):
        names = ak.IndexSet("big", 12, signature="euclidean").indices("a:l")
        ω, v = ak.AntisymmetricTensor("ω", *names), Tensor("v", -names[0])
        lhs, rhs = ω * v, ak.AntisymmetricTensor("ζ", *names[1:])
        assert substitute(ω * v[-names[-1]], lhs, rhs) == -rhs[names[:-1]]
        assert substitute(ω * v[-ak.Index("z", names[0].index_set)], lhs, rhs).factors[0] == ω


class TestOperators:
    def test_inside_derivatives_and_functions(self):
        V = sympy.Function("V")
        assert substitute(D(φ * A[ν]), φ, 2 * φ) == D(2 * φ * A[ν])
        assert substitute(ak.function(V, A * A[μ]), A * A[μ], m**2) == V(m**2)
        assert substitute(ak.function(V, φ) * φ, ak.function(V, φ), φ**3) == φ**4

    def test_a_gauge_condition_is_found_among_stacked_partials(self):
        gauge = Rule(D(A[μ]), 0)
        assert substitute(D(D[μ](A[-ν])) - D[μ](D[-ν](A)), gauge) == D(D[μ](A[-ν]))

    def test_an_operator_alone_is_replaced_wherever_it_acts(self):
        covariant = ak.Derivative("D", -μ, wrt=x)
        expected = D(D[μ](φ) + I * A[μ] * φ) + I * A * (D[μ](φ) + I * A[μ] * φ)
        assert same(substitute(covariant(covariant[μ](φ)), covariant, D + I * A), expected)
        assert same(substitute(D(D[μ](φ)), D, I * k("1", -μ)), -k("1", -μ) * k("1", μ) * φ)
        with pytest.raises(ak.LimitExceeded, match="loop for ever"):
            substitute(D(φ), D, D + A, repeat=True)

    def test_covariant_derivatives_are_not_reordered(self):
        nabla = ak.Derivative("∇", -μ, wrt=x)
        e = nabla[μ](nabla[-ν](A))
        assert substitute(e, nabla(A[μ]), 0) == e

    def test_odd_partials_give_a_sign(self):
        spinor = ak.IndexSet("weyl", algebra=ak.Spin(4))
        α, β = spinor.indices("α β")
        θ = ak.Coordinate("θ", spinor)
        d, Φ, ψ = ak.PartialDerivative("∂", -α, wrt=θ), Tensor("Φ", depends=θ), Tensor("ψ", -α, depends=θ)
        outer = ak.PartialDerivative("∂", -ak.Index("i", ak.IndexSet("other", 2, grading=1, metric=None)), wrt=θ)
        assert same(substitute(d[-β](outer(Φ)), d(Φ), ψ), -outer(ψ[-β]))

    def test_a_derivative_of_a_sum_is_opened_only_if_that_finds_something(self):
        assert substitute(D(A[μ] + 2 * B[μ]), D(B[μ]), φ) == D(A[μ]) + 2 * φ
        assert substitute(D(A[ν] + B[ν]), D(B[μ]), φ) == D(A[ν] + B[ν])

    def test_a_sum_under_an_operator_is_matched_whole(self):
        assert substitute((φ + A * B[μ]) ** -1, (B[-ν] * A[ν] + φ) ** -1, s) == s
        assert substitute(D[ν](-B - A), D(A[-ν] + B[-ν]), F) == -F[ν, -μ]


class TestMatrices:
    def test_order_matters(self):
        P, Q, R = map(Mat, "PQR")
        assert substitute(P * Q + Q * P + P * R * Q, P * Q, 1) == 1 + Q * P + P * R * Q

    def test_other_spaces_and_closed_chains_are_crossed(self):
        P, Q, T = Mat("P", space="a"), Mat("Q", space="a"), Mat("T", space="b")
        number = ak.Spinor("ψbar", space="a") * ak.Spinor("ψ", space="a")
        assert substitute(P * T * number * Q, P * Q, 1) == T * number

    def test_a_spin_sum_joins_two_chains(self):
        u, v, w, ubar, vbar = (ak.Spinor(name, grading="bosonic") for name in ("u", "v", "w", "ubar", "vbar"))
        P, Q, R = map(Mat, "PQR")
        assert substitute(ubar * P * w * vbar * Q * u, u * ubar, R) == vbar * Q * R * P * w
        assert substitute(ubar * P * v * vbar * Q * u, P * Q, R) == ubar * P * v * vbar * Q * u

    def test_a_pattern_wraps_around_a_trace(self):
        P, Q, R = map(Mat, "PQR")
        assert substitute(Trace(Q * R * P), P * Q, R) == Trace(R * R)
        b, c = Mat("b", grading=1), Mat("c", grading=1)
        assert substitute(Trace(c * R * b), b * c, P) == Trace(-P * R)

    def test_the_dirac_equation_is_dragged_through_gammas(self):
        p, q = Tensor("p", -μ), Tensor("q", -μ)
        u = ak.Spinor("u", grading="bosonic", space=ak.spinor_indexset(st))
        result = substitute(ak.slash(p) * ak.slash(q) * u, ak.slash(p) * u, m * u)
        assert same(result, 2 * p * q[μ] * u - m * ak.slash(q) * u)

    def test_fermions(self):
        a, b, c = map(Fermion, "abc")
        assert substitute(a * c * b, a * b, s) == -s * c
        assert substitute(b * a, a * b, s) == -s

    def test_remainders(self):
        X, P, H = map(Mat, "xpH")
        ak.add_commutator(X, P, I)
        assert substitute(P * X, X * P, H) == H - I
        assert substitute(P * P * X, P * X, X * P - I, repeat=True) == X * P * P - 2 * I * P


class TestRules:
    def test_rules_apply_at_once(self):
        assert substitute(A + 2 * B, {A: B, B: A}) == B + 2 * A
        assert substitute(A + 2 * B, Rule(A, B), (B, A)) == B + 2 * A
        assert substitute(φ, φ, φ + φ**2) == φ + φ**2

    def test_repeat(self):
        rules = [(A, B), (B, D(φ))]
        assert substitute(A, rules) == B
        assert substitute(A, rules, repeat=True) == D(φ)
        assert substitute(φ**7, φ**3, φ, repeat=True) == φ

    def test_a_coefficient_on_the_left_is_divided_out(self):
        assert substitute(A, m * A, B) == B / m

    def test_symbols(self):
        assert substitute(m * A + s * B, {m: s, s: m}) == s * A + m * B
        assert substitute(s**2 * φ + D(s * A[μ]), s, A * B[μ]) == (A * B[μ]) ** 2 * φ + D(A * B[μ] * A[μ])
        assert substitute(Rational(1, 2) / s, s, φ) == φ**-1 / 2
        assert substitute(s * φ, [(s, m**2), (m, 3), (φ, s)], repeat=True) == 81

    @pytest.mark.parametrize(
        "rules",
        [
            lambda: [(φ, 2 * φ)],
            lambda: [(φ, φ**2)],
            lambda: [(A, B), (B, A)],
            lambda: [(φ, φ * A * A[μ] + φ * B * B[μ] + φ**2 + D(D[μ](φ)))],
            lambda: [(A, B * φ + D(φ)), (B, A + F * A[ν])],
            lambda: [(m, m + 1)],
        ],
    )
    def test_a_rule_that_would_loop(self, rules):
        with pytest.raises(ak.LimitExceeded, match="loop for ever"):
            substitute(m * φ**2 * A, rules(), repeat=True)

    def test_a_looping_rule_that_never_applies_is_harmless(self):
        assert substitute(A, [(φ, φ**2), (A, B)], repeat=True) == B

    @pytest.mark.parametrize("rhs", [lambda: φ, lambda: B[-ν], lambda: B[μ], lambda: 1])
    def test_sides_with_different_free_indices(self, rhs):
        with pytest.raises(ak.FreeIndexMismatch, match="same free indices"):
            substitute(φ, A, rhs())

    def test_an_unbound_wildcard(self):
        a, b = ak.DummyPatternIndex("a", st), ak.DummyPatternIndex("b", st)
        with pytest.raises(ak.InvalidReplacementPattern, match=r"unbound wildcard \?b.*binds \?a"):
            substitute(A, A[-a], B[-b])

    def test_bad_rules(self):
        with pytest.raises(ak.InvalidReplacementPattern, match="single product"):
            substitute(A, A + B, 0)
        with pytest.raises(ak.InvalidReplacementPattern, match="empty"):
            substitute(A, 1, 2)
        with pytest.raises(ak.InvalidArgument, match="left and a right side"):
            substitute(A, A)
        with pytest.raises(ak.InvalidArgument, match="read text"):
            substitute(A, "A", "B")
        with pytest.raises(ak.InvalidArgument, match="solve_linear"):
            substitute(A, ak.solve_linear(A, B))

    def test_rival_declarations(self):
        with pytest.raises(ak.DeclarationConflict):
            substitute(F, Tensor("F", -μ, -ν), 0)
        with pytest.raises(ak.DeclarationConflict):
            substitute(A * B[μ], A, Tensor("B", -μ))
        assert substitute(A, A, Tensor("A", -μ)).depends == ()


class TestSolveLinear:
    def test_the_papers_examples(self):
        C = Tensor("C", -μ, -ν)
        assert ak.solve_linear(2 * A + B, A) == (A, -B / 2)
        assert ak.solve_linear(D(A[-ν]) - C, D(A[-ν])) == (D(A[-ν]), C)
        assert ak.solve_linear(B, A) == (None, B)
        products = ak.append(A, C) + ak.append(B, C)
        assert ak.solve_linear(products, A) == (None, products)

    def test_symmetry_and_symbolic_coefficients(self):
        G = Tensor("G", -μ, -ν)
        assert ak.solve_linear(m * F + s * F[-ν, -μ] - G, F) == (F, G / (m - s))

    def test_the_equation_may_use_other_indices(self):
        assert ak.solve_linear(2 * A[ν] + B[ν], A) == (A[ν], -B[ν] / 2)

    def test_a_target_under_a_derivative_of_a_sum(self):
        assert ak.solve_linear(D(2 * A[μ] + B[μ]), D[ν](A[-ν])) == (D[ν](A[-ν]), -D(B[μ]) / 2)

    @pytest.mark.parametrize("rest", [lambda: φ * A, lambda: D(D[ν](A[-ν])), lambda: F * A[ν], lambda: B - A])
    def test_not_linear_or_not_there(self, rest):
        assert ak.solve_linear(A + rest(), A) == (None, A + rest())

    def test_the_solution_is_a_rule(self):
        equation = D(D[μ](φ)) - m**2 * A * B[μ]
        assert same(substitute(equation, ak.solve_linear(equation, D(D[μ](φ)))), 0)

    def test_a_sum_is_no_target(self):
        with pytest.raises(ak.InvalidArgument, match="one tensor"):
            ak.solve_linear(A + B, A + B)


def test_a_long_symmetric_sum_inside_an_operator_fails_to_match_promptly():
    a, b, c = ak.IndexSet("spacetime", 4).indices("a b c")
    squares = sum(ak.SymmetricTensor("S", a, b, c, labels=k) ** 2 for k in range(12))
    O = ak.Operator("O")
    subject = O(squares + ak.Tensor("u"))
    assert ak.substitute(subject, O(squares + ak.Tensor("v")), 1) == subject
    assert ak.substitute(subject, subject, 1) == 1

"""`replace_pattern`: wildcards at exact positions."""

import pytest
import sympy

import alakazam as ak
from alakazam import DummyPatternIndex, Mat, T, Tensor, replace_pattern, simplify
from alakazam.core.expressions import from_factors


@pytest.fixture(autouse=True)
def spacetime():
    global st, μ, ν, ρ, σ, τ, x, Z
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, σ, τ = st.indices("μ ν ρ σ τ")
    x, Z = ak.Coordinate("x", st), Tensor("Z")


def d(index, operand):
    return ak.PartialDerivative("∂", index, wrt=x)(operand)


class TestOneTensor:
    def test_a_concrete_replacement_brings_its_own_indices(self):
        a, b, c, e, f, i, j, k, s, t, u = st.indices("a b c e f i j k s t u")
        rest = Tensor("S", -s, t, -u, depends=x) * Tensor("U", -f, e, -t, depends=x)
        R = Tensor("R", -i, -j, -k, depends=x)
        assert replace_pattern(Tensor("T", -a, -b, -c, depends=x) * rest, "?A_{?f?g?h}", R) == R * rest

    def test_maxwell(self):
        F, A = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), Tensor("A", -μ, depends=x)
        a, b = DummyPatternIndex("a", st), DummyPatternIndex("b", st)
        lowered = replace_pattern(-F * F[μ, ν] / 4, "?T_{?a?b}", d(-a, A[-b]) - d(-b, A[-a]))
        result = replace_pattern(lowered, "?T^{?a?b}", d(a, A[b]) - d(b, A[a]))
        assert simplify(result + d(μ, A[ν]) * (d(-μ, A[-ν]) - d(-ν, A)) / 2) == 0

    def test_the_differential_bianchi_identity(self):
        R, g = ak.RiemannTensor(-μ, -ν, -σ, -τ, depends=x), ak.SymmetricTensor("g", -μ, -ν, depends=x)
        a, b, c, e = (-DummyPatternIndex(name, st) for name in "abce")
        curvature = (d(b, d(c, g[a, e])) + d(a, d(e, g[b, c])) - d(b, d(e, g[a, c])) - d(a, d(c, g[b, e]))) / 2
        terms = [d(-ρ, R), d(-μ, R[-ν, -ρ, -σ, -τ]), d(-ν, R[-ρ, -μ, -σ, -τ])]
        assert ak.hard_simplify(ak.apply_derivative(replace_pattern(sum(terms), "R_{?a?b?c?e}", curvature))) == 0
        assert simplify(replace_pattern(sum(terms[:2]), "R_{?a?b?c?e}", curvature)) != 0

    def test_levels_and_slots_are_exact(self):
        F = ak.AntisymmetricTensor("F", μ, -ν)
        assert replace_pattern(F, "F_{?a}^{?b}", 0) == F
        assert replace_pattern(F, "F^{?a}_{?b}", 0) == 0

    def test_a_concrete_index_is_literal(self):
        A, B = Tensor("A", -μ), Tensor("B", -μ)
        assert replace_pattern(A * A[-ν], A, B) == B * A[-ν]

    def test_a_wildcard_of_one_set(self):
        (i,) = ak.IndexSet("flavour", 3).indices("i")
        a = DummyPatternIndex("a", st)
        assert replace_pattern(Tensor("A", i) * Tensor("A", μ), Tensor("A", a), Tensor("B", a)) == T("A^i B^μ")

    def test_labels(self):
        first, second, m = T("k_1^μ"), T("k_2^μ"), Tensor("m", -μ)
        assert replace_pattern(first * m, T("k_1^?x"), Z) == Z * m
        assert replace_pattern(second * m, T("k_1^?x"), Z) == second * m
        assert replace_pattern(second * m, T("k^?x"), Z) == Z * m

    def test_momentum_conservation(self):
        result = replace_pattern(T("k_4^μ p_μ"), T("k_4^?w"), T("k_1^?w") + T("k_3^?w") - T("k_2^?w"))
        assert result == (T("k_1^μ") + T("k_3^μ") - T("k_2^μ")) * T("p_μ")

    def test_the_output_is_not_replaced_again(self):
        A = Tensor("A", μ)
        assert replace_pattern(A * A[ν], "A^{?a}", "2 A^{?a}") == 4 * A * A[ν]
        assert replace_pattern(A * A[ν], "A^{?a}", "B^{?a}", repeat=False) == Tensor("B", μ) * A[ν]

    def test_a_name_or_the_whole_tensor(self):
        F = ak.AntisymmetricTensor("F", -μ, -ν, depends=x, labels="1")
        assert replace_pattern(F, "?A_{?a?b}", "??A_{?a?b}") == F
        assert replace_pattern(F, "?A_{?a?b}", "??A_{?b?a}") == F[-ν, -μ]
        assert replace_pattern(F, "?A_{?a?b}", "?A_{?a?b}") == Tensor("F", -μ, -ν)

    def test_a_replacement_takes_the_grading_of_its_indices(self):
        (α,) = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("α")
        assert replace_pattern(Tensor("ψ", α), "ψ^{?a}", "χ^{?a}") == Tensor("χ", α)

    def test_a_name_in_text_means_the_tensor_of_that_name(self):
        A, B, C = (Tensor(name, μ, depends=x) for name in "ABC")
        ak.declare(C)
        assert replace_pattern(A + B, "A^{?a}", "B^{?a} + C^{?a}") == 2 * B + C
        assert replace_pattern(Mat("P") * Mat("Q"), "PQ", "QP") == Mat("Q") * Mat("P")
        assert replace_pattern(ak.slash(A), "γ_{?a}A^{?a}", "γ_{?a}C^{?a}") == ak.slash(C)

    def test_built_in_names(self):
        assert replace_pattern(Tensor("M", -μ, -ν), "M_{?a?b}", "η_{?a?b}") == ak.Metric(-μ, -ν)
        assert replace_pattern(Tensor("M", -μ, ν), "M_{?a}^{?b}", "δ_{?a}^{?b}") == ak.KroneckerDelta(ν, -μ)
        assert replace_pattern(Tensor("M", -μ), "M_{?a}", "γ_{?a}") == ak.Gamma(-μ)

    def test_a_tensor_given_as_an_object_is_used_as_it_is(self):
        assert replace_pattern(Tensor("φ", depends=x), "φ", Tensor("φ")).depends == ()

    def test_new_indices_contract_with_free_ones_but_capture_no_dummy(self):
        A, B, C = Tensor("A", -μ), Tensor("B", -ν), Tensor("C", ν)
        assert replace_pattern(A * C, A, B) == B * C
        assert replace_pattern(A * C * C[-ν], A, B) == B * C[ρ] * C[-ρ]


class TestProducts:
    def test_any_order_and_distance(self):
        A, B, C = Tensor("A", -μ), Tensor("B", μ), Tensor("C", ν)
        assert replace_pattern(A * B, "A_{?x}B^{?x}", Z) == Z
        assert replace_pattern(B * A, "A_{?x}B^{?x}", Z) == Z
        assert replace_pattern(A * B * C, "A_{?x}B^{?x}", Z) == Z * C
        assert replace_pattern(B * C * A, "?P_{?x}?Q^{?x}", Z) == Z * C
        assert replace_pattern(A * B * C, T("A_?x") * T("B^?x"), Z) == Z * C

    def test_on_shell(self):
        K, A = Tensor("K", -μ), Tensor("A", -μ)
        assert replace_pattern(K * K[μ] + A * A[μ], "K_{?x}K^{?x}", ak.zero()) == A * A[μ]

    def test_a_repeated_wildcard_is_a_contraction(self):
        W = Tensor("W", -μ)
        assert replace_pattern(W * W[μ], "W_{?x}W^{?x}", Z) == Z
        assert replace_pattern(W * W[ν], "W_{?x}W^{?x}", Z) == W * W[ν]
        assert replace_pattern(W * W[ν], "W_{?x}W^{?y}", Z) == Z

    def test_the_two_levels_of_a_square_are_different_patterns(self):
        q = Tensor("q", μ)
        assert replace_pattern(q * q[-μ], "q_{?x}q^{?x}", Z) == q * q[-μ]

    def test_a_repeated_name_is_one_tensor(self):
        A, B = Tensor("A", -μ), Tensor("B", -μ)
        assert replace_pattern(A * B[μ] + B * B[μ], "?P_{?x}?P^{?x}", "?P") == A * B[μ] + Tensor("B")

    def test_scalars(self):
        m, p = sympy.Symbol("m"), Tensor("p", -μ)
        assert replace_pattern(p * p[μ] * p[-ν] * p[ν], "p_{?x}p^{?x}", m**2) == m**4
        assert replace_pattern(p * p[μ], "p_{?x}p^{?x}", 0.5) == sympy.Rational(1, 2)

    def test_matrices(self):
        A, B, C, D, X = map(Mat, "ABCDX")
        assert replace_pattern(A * B * C, "B", X) == A * X * C
        assert replace_pattern(A * B * C * D, "BC", X) == A * X * D
        assert replace_pattern(A * B * C * D, "BD", X) == A * B * C * D

    def test_remainders(self):
        A, B, C, E, X = map(Mat, "ABCEX")
        h = sympy.Symbol("h")
        ak.add_commutator(C, B, h * E)
        assert replace_pattern(A * B * C, "AB", X) == X * C
        assert replace_pattern(A * C * B, "AB", X) == X * C + h * A * E

    def test_a_remainder_is_matched_in_its_turn(self):
        A, B, C, X = map(Mat, "ABCX")
        ak.add_commutator(C, B, B)
        assert replace_pattern(A * C * B, "AB", X) == X * C + X

    def test_graded_signs(self):
        e, f = ak.IndexSet("spinor", algebra=ak.Spin(4)).indices("e f")
        F, G, H = Tensor("F", -e), Tensor("G", e), Tensor("H", f)
        assert replace_pattern(F * G * H, "F_{?x}G^{?x}", Z) == Z * H
        assert replace_pattern(F * H * G, "F_{?x}G^{?x}", Z) == -Z * H
        assert replace_pattern(G * F, "F_{?x}G^{?x}", Z) == -Z

    def test_a_long_chain(self):
        names = st.indices("a_1:a_1501")
        links = [Tensor("A", names[k], -names[k + 1]) for k in range(1500)]
        wild = [DummyPatternIndex(index.name, st) for index in names]
        pattern = from_factors(tuple(Tensor("A", wild[k], -wild[k + 1]) for k in range(1200)))
        result = replace_pattern(from_factors(tuple(links)), pattern, Tensor("B", wild[0], -wild[1200]))
        assert result.factors == (Tensor("B", names[0], -names[1200]), *links[1200:])


class TestErrors:
    @pytest.mark.parametrize("pattern", ["", " ", "k4^{?w}", "?abc", "A_{?x", "A + B", "2", ak.zero(), None])
    def test_malformed_or_empty(self, pattern):
        with pytest.raises(ak.InvalidReplacementPattern):
            replace_pattern(Z, pattern, 1)

    @pytest.mark.parametrize("replacement", ["B_{?y}", "?B_{?x}", "??B_{?x}"])
    def test_an_unbound_wildcard(self, replacement):
        with pytest.raises(ak.InvalidReplacementPattern, match=r"unbound wildcard.*binds \?x"):
            replace_pattern(Z, "A_{?x}", replacement)

    def test_a_result_that_is_no_tensor(self):
        A, B = Tensor("A", -μ), Tensor("B", -μ)
        with pytest.raises(ak.FreeIndexMismatch):
            replace_pattern(A + B, "A_{?x}", Z)
        with pytest.raises(ak.SameLevelDummyError):
            replace_pattern(A * B[μ], "A_{?x}", "A^{?x}")

"""`dagger` in each class of index set, and the laws of operators that users define."""

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import Dagger, IndexSet, Mat, Spin, Tensor, conjugates, dagger, lower, simplify, upper


@pytest.fixture(autouse=True)
def spacetime():
    global st, μ, ν, x, D, A, B, C
    st = IndexSet("spacetime", 4)
    μ, ν = st.indices("μ ν")
    x = ak.Coordinate("x", st)
    D = ak.PartialDerivative("∂", -μ, wrt=x)
    A, B, C = map(Mat, "ABC")


@pytest.fixture
def weyl():
    plain, dotted = IndexSet("weyl", algebra=Spin(4)), IndexSet("weyldot", algebra=Spin(4))
    conjugates(plain, dotted)
    return plain, dotted


class TestClasses:
    def test_complex(self, weyl):
        (α, β), (αdot, βdot) = weyl[0].indices("α:β"), weyl[1].indices("αdot:βdot")
        assert dagger(Tensor("ψ", α)) == Tensor("ψbar", αdot)
        assert dagger(Tensor("χbar", -αdot)) == Tensor("χ", -α)
        assert dagger(Tensor("ψ", α) * Tensor("χ", -α)) == Tensor("χbar", -αdot) * Tensor("ψbar", αdot)
        assert dagger(ak.EpsilonTensor(α, β)) == ak.EpsilonTensor(αdot, βdot)

    @pytest.mark.parametrize(
        ("declared", "expected"), [("", "γdot"), ("αbar βbar", "γbar"), ("αhat γtilde βhat", "γtilde"), ("a b", "γdot")]
    )
    def test_the_partner_index(self, weyl, declared, expected):
        (γ,) = weyl[0].indices("γ")
        weyl[1].indices(declared)
        conjugate = dagger(Tensor("ψ", γ))
        assert dagger(conjugate) == Tensor("ψ", γ)
        assert conjugate.indices == weyl[1].indices(expected)

    @pytest.mark.parametrize("algebra", [ak.SUAlgebra(2), Spin(6)])
    def test_quaternionic(self, algebra):
        index_set = IndexSet("doublet", position=lower, algebra=algebra)
        conjugates(index_set)
        (i,) = index_set.indices("i")
        assert dagger(Tensor("λ", -i)) == Tensor("λbar", i)
        assert dagger(Tensor("μ", i)) == -Tensor("μbar", -i)
        assert dagger(Tensor("λbar", i)) == Tensor("λ", -i)
        assert dagger(Tensor("μbar", -i)) == -Tensor("μ", i)

    def test_the_fundamental_of_su3_becomes_its_dual(self):
        (i,) = IndexSet("colour", algebra=ak.SUAlgebra(3)).indices("i")
        norm = Tensor("qbar", -i) * Tensor("q", i)
        assert dagger(norm) == norm

    def test_number_fields(self):
        real, imaginary, general = (Tensor("A", -μ, field=field) for field in ("real", "imaginary", "complex"))
        assert dagger(real) == real
        assert dagger(imaginary) == -imaginary
        assert dagger(general) == Tensor("Abar", -μ, field="complex")

    def test_majorana(self):
        majorana = IndexSet("majorana", algebra=Spin(3))
        conjugates(majorana)
        α, β = majorana.indices("α:β")
        assert dagger(Tensor("ψ", α)) == Tensor("ψ", α)
        assert dagger(Tensor("χ", -β)) == Tensor("χ", -β)

    def test_a_convention_of_ones_own(self):
        class GatesC(ak.AntisymMetricBase):
            @classmethod
            def conj_convention(cls, index_set):
                return upper, -1

        gates = IndexSet("gates_majorana", metric=GatesC, algebra=Spin(3))
        conjugates(gates)
        γ, δ = gates.indices("γ:δ")
        assert dagger(Tensor("ψ", γ)) == Tensor("ψ", γ)
        assert dagger(Tensor("χ", -δ)) == -Tensor("χ", -δ)
        assert dagger(GatesC(γ, δ)) == -GatesC(γ, δ)
        assert dagger(ak.KroneckerDelta(γ, -δ)) == ak.KroneckerDelta(γ, -δ)

    def test_contradictions(self, weyl):
        with pytest.raises(ak.InvalidArgument, match="declared real"):
            dagger(Tensor("ψ", *weyl[0].indices("α"), field="real"))
        with pytest.raises(ak.InvalidArgument, match="conjugates"):
            dagger(Tensor("ψ", *IndexSet("alone", algebra=Spin(4)).indices("a")))


class TestExpressions:
    def test_products_reverse_with_no_sign(self):
        b, c = ak.Fermion("b"), ak.Fermion("c")
        assert dagger(b * c) == c * b
        assert dagger(I * A * B + C) == -I * Dagger(B) * Dagger(A) + Dagger(C)
        assert dagger(dagger(A * B)) == A * B

    def test_coefficients(self):
        m, z = sympy.Symbol("m"), sympy.Symbol("z", complex=True)
        assert dagger((m + I) * z) == (m - I) * sympy.conjugate(z)

    def test_bras_and_kets(self):
        assert dagger(ak.Bra("ψ")) == ak.Ket("ψ")
        assert dagger(ak.Bra("ψ") * A * ak.Ket("φ")) == ak.Bra("φ") * Dagger(A) * ak.Ket("ψ")

    def test_traces_brackets_and_functions(self):
        H, K, φ = Mat("H", field="real"), Mat("K", field="real"), Tensor("φ", field="complex")
        assert dagger(ak.Trace(H * K * A)) == ak.Trace(Dagger(A) * K * H)
        assert dagger(ak.Lie(H, K)) == ak.Lie(K, H)
        assert dagger(ak.function(lambda u: sympy.exp(I * u), φ)) == ak.function(lambda u: sympy.exp(-I * u), dagger(φ))

    @pytest.mark.parametrize(("signature", "factor"), [((3, 1), I), ((1, 3), 1)])
    def test_dirac_bilinears(self, signature, factor):
        (a,) = IndexSet("spacetime", 4, signature=signature).indices("a")
        ψ, ψbar, γ5 = ak.Spinor("ψ"), ak.Spinor("ψbar"), ak.Gamma5(a.index_set)
        for real in (ψbar * ψ, I * ψbar * γ5 * ψ, I * factor * ψbar * ak.Gamma(a) * ψ):
            assert dagger(real) == real

    def test_derivatives(self):
        φ = Tensor("φ", depends=x, field="complex")
        current = I * (dagger(φ) * D(φ) - D(dagger(φ)) * φ)
        assert dagger(current) == current
        with pytest.raises(ak.OperatorPrecedenceError):
            dagger(D)

    def test_an_odd_derivative_agrees_with_its_action(self, weyl):
        """∂_α θ^β = δ and ∂_α(θ^β χ) = δ χ, so their conjugates are ∂̄θ̄ and -∂̄(χ̄ θ̄) = ∂̄(θ̄ χ̄)."""
        (α, β), (αdot, βdot) = weyl[0].indices("α:β"), weyl[1].indices("αdot:βdot")
        θ, θbar = ak.Coordinate("θ", weyl[0]), ak.Coordinate("θbar", weyl[1])
        d, dbar = ak.PartialDerivative("∂", -α, wrt=θ), ak.PartialDerivative("𝛛", -αdot, wrt=θbar)
        ak.declare(dbar)
        Θ, Θbar, χ = Tensor("θ", β, depends=θ), Tensor("θbar", βdot, depends=θbar), ak.Fermion("χ")
        assert dagger(d(Θ)) == dbar(Θbar)
        assert dagger(d(Θ * χ)) == -dbar(χ * Θbar)

    def test_held(self, weyl):
        assert ak.apply_dagger(C * Dagger(I * A * Dagger(B))) == -I * C * B * Dagger(A)
        assert simplify(Dagger(Dagger(A))) == A
        assert dagger(ak.Operator("O")(A)) == Dagger(ak.Operator("O")(A))
        (α,) = weyl[0].indices("α")
        assert ak.apply_dagger(Dagger(Tensor("ψ", α))) == dagger(Tensor("ψ", α))
        with pytest.raises(ak.InvalidArgument, match="summed with one outside"):
            ak.apply_dagger(Dagger(Tensor("ψ", α)) * Tensor("χ", -α))


class TestLaws:
    def test_homomorphism(self):
        class Det(ak.HomomorphismBase):
            def matrix_part(self):
                return frozenset(), "square"

        det = Det("det")
        assert simplify(det(A * B) - det(B * A)) == 0
        assert simplify(det(A * B * A)) == det(A) ** 2 * det(B)
        assert simplify(det(2 * A) - det(2) * det(A)) == 0
        assert simplify(det(A + B)) == det(A + B)
        assert len(simplify(det(Mat("A", μ) * Mat("B", -μ))).factors) == 1

    def test_antimorphism(self):
        class Antipode(ak.AntimorphismBase):
            pass

        S = Antipode("S")
        assert simplify(S(2 * A * B + C)) == 2 * S(B) * S(A) + S(C)
        assert simplify(S(S(A * B))) == S(S(A)) * S(S(B))

    def test_involution(self):
        class Transpose(ak.InvolutionBase):
            pass

        class Reverse(ak.InvolutionBase):
            pass

        t = Transpose("t")
        assert simplify(t(I * A * t(B * C))) == I * B * C * t(A)
        assert simplify(t(Reverse("t")(A))) == t(Reverse("t")(A))
        assert simplify(Dagger(t(A))) == Dagger(t(A))

    def test_leibniz(self):
        class Variation(ak.LeibnizOperatorBase):
            pass

        s, c = Variation("s", grading=ak.fermionic), ak.Fermion("c")
        assert ak.product_rule(s(c * A * B)) == s(c) * A * B - c * s(A) * B - c * A * s(B)

    def test_cyclic(self):
        class Loop(ak.CyclicBase):
            pass

        loop, odd = Loop("L"), [ak.Mat(name, grading=ak.fermionic) for name in "FG"]
        assert simplify(loop(A * B * C - C * A * B)) == 0
        assert simplify(loop(A * B * C - B * A * C)) != 0
        assert simplify(loop(odd[0] * odd[1] + odd[1] * odd[0])) == 0

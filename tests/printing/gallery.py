"""Expressions with the text and the LaTeX that they should have. Other tests typeset them and read them back."""

from fractions import Fraction

import sympy

import alakazam as ak
from alakazam import Tensor

#: Names and labels that would mean something to LaTeX, HTML or a shell.
AWKWARD = [
    "<b>",
    "a&b",
    "$x$",
    "50%",
    r"\input{x}",
    "a_b^c",
    "}{",
    "a b~#",
    "</svg><script>",
    '"q"',
    "\\",
    "a\nb",
    "質量",
]


def expressions():
    """Triples of an expression, its text and its LaTeX."""
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, a, aa, ab, μ1, μp = st.indices(r"μ ν ρ a aa ab \mu_1 \mu'")
    α, β = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("αdot βdot")
    x = ak.Coordinate("x", st)
    m, d, e, z, αs, m1 = sympy.symbols("m d e z alpha_s m_1")
    V = sympy.Function("V")
    φ, A, D = Tensor("φ", depends=x), Tensor("A", -μ, depends=x), ak.PartialDerivative("∂", -μ, wrt=x)
    F, p = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), Tensor("p", μ)
    M, N, c = ak.Mat("M"), ak.Mat("N"), ak.Fermion("c")
    colour, flavour = ak.Mat("C", space="colour"), ak.Mat("G", space="flavour")
    ak.declare(m, d, e, z, αs, m1, V, D)
    return [
        (ak.zero(), "0", "0"),
        (φ - φ + 1, "1", "1"),
        (-F * F[μ, ν] / 4, "-1/4 F_{μν} F^{μν}", r"-\frac{1}{4} F_{\mu\nu} F^{\mu\nu}"),
        (1 - φ + -2 * φ**3, "1 - φ - 2 φ³", r"1 - \phi - 2 \phi^{3}"),
        # Indices
        (ak.Riemann(a, -μ, -ν, ρ), "R^{a}_{μν}^{ρ}", r"R^{a}{}_{\mu\nu}{}^{\rho}"),
        (Tensor("S", -μ, -a), "S_{μa}", r"S_{\mu a}"),
        (Tensor("W", aa, ab, a), "W^{aa ab a}", r"W^{\mathit{aa}\,\mathit{ab}\,a}"),
        (Tensor("X", -μ1, -μp), "X_{μ₁μ′}", r"X_{\mu_{1}\mu'}"),
        (Tensor("χbar", -α, β), "χ̄_{α̇}^{β̇}", r"\bar{\chi}_{\dot{\alpha}}{}^{\dot{\beta}}"),
        (ak.Delta(μ, -ν) * ak.Metric(ρ, a), "δ^{μ}_{ν} η^{ρa}", r"\delta^{\mu}_{\nu} \eta^{\rho a}"),
        (ak.EpsilonTensor(μ, ν, ρ, a), "ε^{μνρa}", r"\epsilon^{\mu\nu\rho a}"),
        (F[-st[0], -st[1]], "F_{01}", "F_{01}"),
        (p[0] * p[0] * p[2], "(p^{0})² p^{2}", r"\left(p^{0}\right)^{2} p^{\underline{2}}"),
        # Names and labels
        (Tensor("k", μ, labels=1), "k_{1}^{μ}", r"k_{1}^{\mu}"),
        (Tensor("k", -μ, labels=2), "k_{2}_{μ}", r"k_{2\,\mu}"),
        (Tensor("B", labels="bare") ** 2, "B_{bare}²", r"B_{\text{bare}}^{2}"),
        (Tensor("Y", labels="a"), "Y_{'a'}", r"Y_{\text{a}}"),
        (Tensor("Z", -μ, labels=("(1,0)", "upper")), "Z^{(1,0)}_{μ}", r"Z^{(1,0)}_{\mu}"),
        (Tensor("h'", μ, labels=1), "h'_{1}^{μ}", r"h'_{1}{}^{\mu}"),
        (2 * Tensor("Ric", -μ, -ν), "2 Ric_{μν}", r"2\, \mathrm{Ric}_{\mu\nu}"),
        (Tensor("ℒ") * Tensor("Λ"), "ℒ Λ", r"\mathcal{L} \Lambda"),
        # Coefficients
        (1j * φ - 0.5j * φ**2, "i φ - i/2 φ²", r"i \phi - \frac{i}{2} \phi^{2}"),
        ((1 + 1j) * φ, "(1 + i) φ", r"\left(1 + i\right) \phi"),
        ((2 - d) * φ - (m + d) * φ**2, "(2 - d) φ - (d + m) φ²",
         r"\left(2 - d\right) \phi - \left(d + m\right) \phi^{2}"),
        (e**2 / (4 * sympy.pi) * φ, "e²/(4 π) φ", r"\frac{e^{2}}{4 \pi} \phi"),
        (sympy.sqrt(2) / (d - 2) * φ, "√2/(d - 2) φ", r"\frac{\sqrt{2}}{d - 2} \phi"),
        (φ + (m - 2), "φ + m - 2", r"\phi + m - 2"),
        (φ - (m + 2), "φ - m - 2", r"\phi - m - 2"),
        (αs * m1**2 * φ, "alpha_s m_1² φ", r"\alpha_{s} m_{1}^{2} \phi"),
        (sympy.exp(m) * φ, "exp(m) φ", r"\exp(m) \phi"),
        # Derivatives
        (D(A[-ν]) * A[ν], "∂_{μ}A_{ν} A^{ν}", r"\partial_{\mu} A_{\nu}\, A^{\nu}"),
        (D(A[-ν] * A[ν]), "∂_{μ}(A_{ν} A^{ν})", r"\partial_{\mu}(A_{\nu} A^{\nu})"),
        (D(D[μ](φ)), "∂_{μ}∂^{μ}φ", r"\partial_{\mu} \partial^{\mu} \phi"),
        (D(φ**2), "∂_{μ}(φ²)", r"\partial_{\mu}(\phi^{2})"),
        (D[-st[0]](φ) ** 2, "(∂_{0}φ)²", r"\left(\partial_{0} \phi\right)^{2}"),
        (D(p), "∂_{μ}p^{μ}", r"\partial_{\mu}(p^{\mu})"),
        (D + 1j * A, "∂_{μ} + i A_{μ}", r"\partial_{\mu} + i A_{\mu}"),
        (D * A[μ], "∂_{μ}∘A^{μ}", r"\partial_{\mu} \circ A^{\mu}"),
        # Functions
        (ak.function(V, φ), "V(φ)", r"V(\phi)"),
        (ak.function(lambda t: V(t).diff(t, 2), φ**2), "V″(φ²)", r"V''(\phi^{2})"),
        (ak.function(sympy.sin, 2 * φ), "sin(2 φ)", r"\sin(2 \phi)"),
        (φ**-2, "φ⁻²", r"\phi^{-2}"),
        ((1 + φ) ** Fraction(1, 2), "√(1 + φ)", r"\sqrt{1 + \phi}"),
        ((p * p[-μ]) ** Fraction(-3, 2), "(p^{μ} p_{μ})^(-3/2)", r"\left(p^{\mu} p_{\mu}\right)^{-\frac{3}{2}}"),
        # Matrices
        (c * c * M * M * N, "c c M² N", "c c M^{2} N"),
        (ak.Trace(M * N), "Tr(M N)", r"\operatorname{Tr}(M N)"),
        (ak.Trace(colour * flavour, space="colour"), "Tr_{colour}(C G)",
         r"\operatorname{Tr}_{\text{colour}}(C G)"),
        (ak.Lie(M, N) - ak.Lie(M, N, anti=True), "[M, N] - {M, N}", r"\left[M, N\right] - \left\{M, N\right\}"),
        (ak.Dagger(M) * N, "M† N", r"M^{\dagger}\, N"),
        (ak.Dagger(M * N), "(M N)†", r"\mathord{\left(M N\right)}^{\dagger}"),
        (ak.Bra("u") * ak.Ket("v"), "⟨u|v⟩", r"\langle u | v \rangle"),
        (ak.Bra("u") * M * ak.Ket("v"), "⟨u| M |v⟩", r"\langle u | M | v \rangle"),
        (ak.Spinor("ψbar") * ak.Gamma(μ) * ak.Spinor("ψ"), "ψ̄ γ^{μ} ψ", r"\bar{\psi} \gamma^{\mu} \psi"),
    ]  # fmt: skip


def awkward_expressions():
    """Each awkward string as a name and as a label."""
    (μ,) = ak.IndexSet("spacetime", 4).indices("μ")
    return [tensor for name in AWKWARD for tensor in (Tensor(name, μ), Tensor("A", μ, labels=name))]


def everything():
    """Objects of every kind that has a typeset form."""
    objects = [expression for expression, *_ in expressions()] + awkward_expressions()
    for name in AWKWARD:
        index_set = ak.IndexSet(name, 3)
        objects += [index_set, ak.Coordinate(name, index_set), sympy.Symbol(name) * Tensor("φ")]
        objects += [ak.function(sympy.Function(name), Tensor("φ"))]
    ak.declare(awkward_expressions(), Tensor("U", *index_set.indices("<& $% i"), tableaux=ak.YoungTableau([2, 1])))
    long = sum(Tensor("a", labels=number) for number in range(500))
    objects += [long, ak.Rule(Tensor("b"), long), ak.Spin(4), ak.YoungTableau([6, 4, 1]), ak.current_workspace()]
    return objects

"""The LaTeX notation, rule by rule."""

from fractions import Fraction

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import LT, Gamma, Tensor
from tests.notation.reading import assert_reads, assert_refused, assert_warns, cases

with ak.Workspace() as WORLD:
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    a, b, c, d = ak.IndexSet("internal", 5, signature="euclidean").indices("a:d")
    αdot, ahat = ak.IndexSet("other", 2, signature="euclidean").indices("αdot ahat")
    x, m, hbar = ak.Coordinate("x", st), sympy.Symbol("m"), sympy.Symbol("ħ")
    F, R = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), ak.RiemannTensor(a, -b, -c, -d)
    A, B, W = Tensor("A", -μ, depends=x), Tensor("B", μ, depends=x), Tensor("W", a, -μ, depends=x)
    p, q, k1, φ = Tensor("p", μ), Tensor("q", μ), Tensor("k", μ, labels=1), Tensor("φ", depends=x)
    Λ, Φ, ψ = Tensor("Λ", μ, -ν), Tensor("Φ", depends=x, field="complex"), ak.Spinor("ψ", depends=x)
    M, N, V = ak.Mat("M"), ak.Mat("N"), sympy.Function("V")
    D, nabla = ak.PartialDerivative("∂", -μ, wrt=x), ak.Derivative("∇", -μ, wrt=x)
    ak.declare(m, F, R, A, B, W, p, q, k1, φ, Λ, Φ, ψ, M, N, V, nabla, Tensor("mass"), Tensor("k", μ))
    S = Tensor("S", -a, -b, -c)
    box = D[μ](D(φ))

    READ = [
        # Indices
        *[(text, F) for text in (r"F_{\mu\nu}", "F_{μ ν}", "F_μν", r"F_\mu\nu", 'T"F_μν"', r"F_{\mu}{}_{\nu}")],
        *[(text, R) for text in (r"R^a{}_{bcd}", r"R^{a}_{\phantom{a}bcd}", r"R\indices{^a_{bcd}}", "R_{bcd}^a")],
        ("A_μB^μ", A * B),
        ("A_μm", m * A),
        (r"W^a_\mu", W),
        (r"W_\mu^a", W),
        (r"\Lambda_\nu^\mu", Λ),
        (r"\Lambda^{\,\mu}_\nu", Λ),
        (r"\Lambda_\nu{}^\mu", Λ[-ν, μ]),
        (r"F_\nu^\mu", F[-ν, μ]),
        (r"F^\mu_\nu", F[μ, -ν]),
        (r"F^{\,\mu}_\nu", F[-ν, μ]),
        (r"F^{\cdot\mu}_{\nu\cdot}", F[-ν, μ]),
        (r"A_{\mu,\nu}", D[-ν](A)),
        (r"A_{\mu;\nu}", nabla[-ν](A)),
        (r"X_{\dot\alpha\hat{a}}", Tensor("X", -αdot, -ahat)),
        (r"F_{\mu_1\mu'}", F[-st.named("μ₁"), -st.named("μ′")]),
        # Labels
        (r"k_1^\mu", k1),
        (r"X_{\text{bare}}", Tensor("X", labels="bare")),
        (r"X_{(1,0)}", Tensor("X", labels="(1,0)")),
        # Fixed indices and powers
        ("A_0", A[-st[0]]),
        (r"\gamma^0", Gamma(st[0])),
        (r"\gamma^2", Gamma(st[2])),
        (r"m^2\phi^4", m**2 * φ * φ * φ * φ),
        (r"(m+\phi)^2", m**2 + 2 * m * φ + φ * φ),
        *[(text, p * p[-μ]) for text in ("p^2", r"p^{\,2}", "p^{{2}}", "p²", "(p)^2", r"p\cdot p")],
        (r"k_1^{\,2}", k1 * k1[-μ]),
        (r"p^{\underline 2} + p^3", p[2] + p[3]),
        (r"p_1\cdot p_2", Tensor("p", μ, labels=1) * Tensor("p", -μ, labels=2)),
        (r"\slashed{p}_1", Gamma(μ) * Tensor("p", -μ, labels=1)),
        # Symmetrisation
        (r"\partial_{[\mu}A_{\nu]}", (D(A[-ν]) - D[-ν](A)) / 2),
        ("S_{(a|b|c)}", (S + S[-c, -b, -a]) / 2),
        ("S_{[abc]}", (S + S[-b, -c, -a] + S[-c, -a, -b] - S[-b, -a, -c] - S[-a, -c, -b] - S[-c, -b, -a]) / 6),
        (r"p^{(\mu}q^{\nu)}", (p * q[ν] + p[ν] * q) / 2),
        # Derivatives
        (r"\partial_\mu A_\nu B^\nu", D(A[-ν]) * B[ν]),
        (r"\partial_\mu(A_\nu B^\nu)", D(A[-ν] * B[ν])),
        (r"\partial_\mu{A_\nu B^\nu}", D(A[-ν] * B[ν])),
        (r"\Box\phi", nabla[μ](nabla(φ))),
        (r"\nabla_\mu\phi", nabla(φ)),
        (r"\partial_\mu\phi^2", 2 * φ * D(φ)),
        (r"(i\slashed\partial - m)\psi", I * Gamma(μ) * D(ψ) - m * ψ),
        (r"(\partial^2 + m^2)\phi", box + m**2 * φ),
        (r"(\partial^2 + m^2)^2\phi", D[ν](D[-ν](box)) + 2 * m**2 * box + m**4 * φ),
        # Names that need no declaration
        (r"\eta_{\mu\nu}", ak.Metric(-μ, -ν)),
        (r"\delta^\mu_\nu", ak.KroneckerDelta(μ, -ν)),
        (r"\delta_{ab}", ak.Metric(-a, -b)),
        *[(rf"\{name}^{{\mu\nu\rho\sigma}}", ak.EpsilonTensor(μ, ν, ρ, σ)) for name in ("epsilon", "varepsilon")],
        (r"\gamma_5 + \gamma^5", 2 * ak.Gamma5(st)),
        ("i^2", -1),
        # Textbook signs
        (r"\bar\psi", ak.Spinor("ψbar", depends=x)),
        (r"M^\dagger", ak.dagger(M)),
        (r"\Phi^*", Φ.replace(name="Φbar")),
        (r"\slashed{p}", Gamma(μ) * p[-μ]),
        (r"p \cdot q", p * q[-μ]),
        ("[M, N]", ak.Lie(M, N)),
        (r"\{M, N\}", ak.Lie(M, N, anti=True)),
        (r"\operatorname{tr}(MN) + \mathrm{Tr}[M]", ak.Trace(M * N) + ak.Trace(M)),
        (r"\tr MN \tr M", ak.Trace(M * N) * ak.Trace(M)),
        (r"\langle a|M|b\rangle", ak.Bra("a") * M * ak.Ket("b")),
        (r"|b\rangle^\dagger", ak.Bra("b")),
        # Coefficients and functions
        *[(text, Fraction(1, 2)) for text in (r"\frac12", r"\tfrac{1}{2}", "1/2", "0.5", r"{1\over2}", "½")],
        (r"\sqrt2\pi\hbar", sympy.sqrt(2) * sympy.pi * hbar),
        (r"\sin\phi", ak.function(sympy.sin, φ)),
        (r"V(\phi) \phi(x)", ak.function(V, φ) * φ),
        (r"\mathcal{L}", Tensor("ℒ")),
        (r"1/2 \phi", φ / 2),
        # Layout
        ("5_{}", 5),
        (r"\left(\phi\right)\big[m\big]\,\!\quad~&\\\nonumber\label{a_b}", m * φ),
        *[(text, -φ) for text in (r"$-\phi$", r"\begin{align}-\phi,\end{align}", r"-\phi.", "−\u00a0φ")],
        (r"\boxed{{\color{red}\phi}}", φ),
        # Runs of letters
        ("mass", Tensor("mass")),
        ("XY", Tensor("X") * Tensor("Y")),
        (r"Z^\mu{}_\nu", Tensor("Z", μ, -ν)),
    ]

REFUSED = [
    ("X_z Y^z", "once up and once down"),
    ("p^1 p^2", r"p^{\underline 2} for the component, or p \cdot p"),
    ("p^2 + p^3", "component or the square"),
    (r"\partial_\mu Z", "Z is not declared"),
    (r"\partial_\mu(\phi Z)", "Z is not declared"),
    (r"\partial_\mu m\phi", "constant"),
    (r"\partial_\mu 2\phi", "constant"),
    (r"\psi^\dagger", r"\bar\psi"),
    ("m/2X", "(a/b) c or a/(bc)"),
    ("u(p)", "a product, or u at that argument"),
    (r"A_\mu B^\mu p_\mu", "more than twice"),
    (r"A_\mu + A_\nu", "different free indices"),
    (r"A_\mu p_\mu", "levels=False"),
    (r"A_{\mu", "never closed"),
    (r"\farc12", r"did you mean \frac"),
    ("A_4", "run from 0 to 3"),
    (r"\sqrt{-g}", "needs a geometry"),
    (r"\sin\sin\cdot m", "needs an argument"),
    (r"\vec v\times\vec w", "cross product"),
    (r"A_{,\mu}", "is a derivative only"),
    (r"p_{\mu,\nu}", "constant"),
    (r"\phi(x^\mu)", "at that argument"),
    (r"X[\phi]", "at that argument"),
    ("1/0", "division by zero"),
    ("m +", "ends"),
    ("\frac12", "raw string"),
    (r"simplify(\phi)", "only in a cell"),
]


@pytest.fixture(autouse=True)
def world(workspace):
    with WORLD:
        yield


@cases(READ)
def test_is_read(text, expected):
    assert_reads(text, expected)


@cases(REFUSED)
def test_is_refused(text, expected):
    assert_refused(text, expected)


@cases([("X_z", "read as a label"), (r"\phi^*", "real only by default"), ("lambda", r"did you mean \lambda")])
def test_is_doubted(text, expected):
    assert_warns(text, expected)


@pytest.mark.parametrize(
    ("text", "kind", "column"),
    [
        (r"A_\mu B^\mu p_\mu", ak.OverusedIndices, 14),
        (r"A_\mu + A_\nu", ak.FreeIndexMismatch, 8),
        (r"m A_{\mu", ak.ParseError, 4),
        (r"m \nonsense", ak.ParseError, 2),
    ],
)
def test_the_caret_is_under_the_mistake(text, kind, column):
    with pytest.raises(kind) as caught:
        LT(text)
    assert str(caught.value).splitlines()[:2] == [f"line 1: {text}", " " * (len("line 1: ") + column) + "^"]


def test_a_declaration_hides_a_built_in_name():
    with ak.Workspace():
        (a,) = ak.IndexSet("spacetime", 4).indices("a")
        own = [Tensor("γ", a), sympy.Symbol("i"), Tensor("η", a, -a.index_set.named("b"))]
        ak.declare(own)
        assert LT(r"i \gamma^a") == own[1] * own[0]
        assert type(LT(r"\eta^{a a_1}")) is Tensor


def test_reading_declares_nothing():
    before = WORLD.snapshot()
    LT(r"\newcommand{\one}{1} \one + Z_\mu(x) Z^\mu(x)")
    assert WORLD.snapshot() == before


def test_time_derivatives():
    with ak.Workspace():
        t = ak.Coordinate("t")
        ak.declare(q := Tensor("q", depends=t))
        rate = ak.PartialDerivative("∂", wrt=t, labels="t")
        for text in (r"\dot q", r"\partial_t q", r"\frac{dq}{dt}", r"\frac{\mathrm{d}}{\mathrm{d}t} q"):
            assert_reads(text, rate(q))
        assert_reads(r"\ddot q + \frac{d^2q}{dt^2}", 2 * rate(rate(q)))


def test_a_derivative_finds_its_coordinate():
    with ak.Workspace():
        (μ,) = (st := ak.IndexSet("spacetime", 4)).indices("μ")
        x, y = ak.Coordinate("x", st), ak.Coordinate("y", st)
        ak.declare(χ := Tensor("χ", depends=y), K := Tensor("K", depends=[x, y]))
        by_y = ak.PartialDerivative("∂", -μ, wrt=y)
        assert_reads(r"\partial_\mu\chi", by_y(χ))
        assert_reads(r"\frac{\partial K}{\partial y^\mu}", by_y(K))
        assert_refused(r"\partial_\mu K", "x or y")


def test_pauli_matrices_and_vectors_of_space():
    with ak.Workspace():
        i, j = (space := ak.IndexSet("space", 3, signature="euclidean", levels=False)).indices("i j")
        r = ak.Coordinate("r", space)
        ak.declare(A := Tensor("A", i, depends=r), B := Tensor("B", i))
        nabla, σ = ak.Derivative("∇", i, wrt=r), ak.Pauli
        assert_reads(r"\sigma_i\sigma^j", σ(i) * σ(j))
        assert_reads(r"\sigma_2 + \sigma^1\sigma^2", σ(space[2]) + σ(space[1]) * σ(space[2]))
        assert_reads(r"\sigma^2 + \sigma_{ii}", Tensor("σ") ** 2 + Tensor("σ", i, i))
        assert_reads(r"\vec\sigma\cdot\vec{B} + \vec A\cdot\mathbf{B} + \vec A^{\,2}", σ(i) * B + A * B + A * A)
        assert_reads(r"\nabla\cdot\mathbf{A} + B_j\nabla^2 A_j", nabla(A) + B[j] * nabla(nabla(A[j])))


def test_sigma_of_two_component_spinors():
    with ak.Workspace():
        (μ,) = ak.IndexSet("spacetime", 4).indices("μ")
        (α,), (αdot,) = (ak.IndexSet(name, algebra=ak.Spin(4)).indices(name) for name in ("α", "αdot"))
        assert_reads(r"\sigma^\mu_{\alpha\dot\alpha}", ak.Pauli(μ, -α, -αdot))
        assert_reads(r"(\bar\sigma^\mu)^{\dot\alpha\alpha}", ak.Pauli(μ, α, αdot))


def test_an_undeclared_nabla_is_no_partial_derivative():
    with ak.Workspace():
        μ, ν = (st := ak.IndexSet("spacetime", 4)).indices("μ ν")
        ak.declare(A := Tensor("A", μ, depends=(x := ak.Coordinate("x", st))))
        nabla = ak.Derivative("∇", -ν, wrt=x)
        assert LT(r"\nabla_\nu A^\mu") == LT(r"A^\mu{}_{;\nu}") == nabla(A)
        assert ak.simplify(LT(r"[\nabla_\mu, \nabla_\nu] A^\mu")) != 0


def test_a_declared_ket_gives_its_bra():
    with ak.Workspace():
        ak.declare(ket := ak.Ket("v", space="right"))
        assert LT(r"\langle v|v\rangle") == ak.Bra("v", space="right") * ket

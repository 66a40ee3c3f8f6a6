"""Formulas as papers on quantum field theory set them, against values built in Python."""

import pytest
import sympy
from sympy import I, pi

import alakazam as ak
from alakazam import Gamma, Tensor, Trace, function
from tests.notation.reading import assert_reads, assert_refused, assert_warns, cases

with ak.Workspace() as WORLD:
    st = ak.IndexSet("spacetime", 4, signature=(3, 1))
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    a, b, c = ak.IndexSet("adjoint", 8, signature="euclidean", levels=False).indices("a:c")
    x = ak.Coordinate("x", st)
    m, e, g, λ, v, ξ, θ, mW, αs, gprime = sympy.symbols("m e g lambda v xi theta m_W alpha_s g'")
    A, W = Tensor("A", -μ, depends=x, field="real"), Tensor("A", a, -μ, depends=x)
    F, G = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), ak.AntisymmetricTensor("F", a, -μ, -ν, depends=x)
    dual, f = F.replace(name="Ftilde"), ak.AntisymmetricTensor("f", a, b, c)
    φ, Φ, Φbar = Tensor("φ", depends=x), *(Tensor(name, depends=x, field="complex") for name in ("Φ", "Φbar"))
    ψ, ψbar = ak.Spinor("ψ", depends=x), ak.Spinor("ψbar", depends=x)
    left, leftbar = (ak.Spinor(name, depends=x, labels="L") for name in ("ψ", "ψbar"))
    u1, ubar2 = ak.Spinor("u", labels=1, grading="bosonic"), ak.Spinor("ubar", labels=2, grading="bosonic")
    ghost, antighost = ak.Fermion("c", a, depends=x), ak.Fermion("cbar", a, depends=x)
    p, q, pprime, k1, k2 = *(Tensor(n, μ) for n in ("p", "q", "p′")), *(Tensor("k", μ, labels=n) for n in (1, 2))
    ε, εbar = (Tensor(name, μ, field="complex") for name in ("ε", "εbar"))
    Wplus, Wminus = (Tensor("W", -μ, depends=x, labels=(sign, "upper")) for sign in "+-")
    bare = φ.replace(labels="bare")
    t = ak.Mat("T", a, space="colour")
    D = ak.Derivative("D", -μ, wrt=x)
    ak.declare(m, e, g, λ, v, ξ, θ, mW, αs, gprime, A, W, F, G, dual, f, φ, Φ, ψ, left, u1, ubar2, ghost, antighost)
    ak.declare(p, q, pprime, k1, k2, ε, Wplus, Wminus, bare, t, D)
    η, γ5, epsilon = ak.Metric(μ, ν), ak.Gamma5(st), ak.EpsilonTensor(μ, ν, ρ, σ)

    def d(index, operand):
        return ak.PartialDerivative("∂", index, wrt=x)(operand)

    def dot(first, second):
        return first[μ] * second[-μ]

    def slashed(vector):
        return Gamma(μ) * vector[-μ]

    maxwell, kinetic = -F * F[μ, ν] / 4, d(-μ, φ) * d(μ, φ)
    dirac = I * ψbar * Gamma(μ) * d(-μ, ψ) - m * ψbar * ψ
    coupling = ψbar * Gamma(μ) * ψ * A

    READ = [
        (r"-\frac{1}{4}F_{\mu\nu}F^{\mu\nu}", maxwell),
        (r"-{\textstyle{1\over4}}F^{\mu\nu}F_{\mu\nu}", maxwell),
        (r"-\frac14 (F_{\mu\nu})^2", maxwell),
        (r"-1/4 F_{\mu\nu} F^{\mu\nu}", maxwell),
        (r"$-0.25\,F_{\mu\nu}F^{\mu\nu}$,", maxwell),
        ("−¼ F_{µν}F^{µν}", maxwell),
        (r"-\frac{1}{2\xi}(\partial\cdot A)^2", -(d(-μ, A[μ]) ** 2) / (2 * ξ)),
        (r"\partial_\mu A_\nu - (\mu \leftrightarrow \nu)", d(-μ, A[-ν]) - d(-ν, A)),
        (r"F^{\,\,\,\mu}_{\nu} F^{\mu'}_{~\mu}", F[-ν, μ] * F[st.named("μ′"), -μ]),
        (r"\frac{\theta}{32\pi^2}F_{\mu\nu}\widetilde{F}^{\mu\nu}", θ / (32 * pi**2) * F * dual[μ, ν]),
        ("F\u0303^{μν} − ½ ϵ^{μνρσ} F_{ρσ}", dual[μ, ν] - epsilon * F[-ρ, -σ] / 2),
        (r"\tfrac12\varepsilon^{\mu\nu\rho\sigma}F_{\rho\sigma}", epsilon * F[-ρ, -σ] / 2),
        (
            r"\frac12\partial_\mu\phi\,\partial^\mu\phi - \frac12m^2\phi^2 - \frac{\lambda}{4!}\phi^4",
            kinetic / 2 - m**2 * φ**2 / 2 - λ * φ**4 / 24,
        ),
        (r"\frac12(\partial\varphi)^2-{\lambda\over4}(\varphi^2-v^2)^2", kinetic / 2 - λ * (φ**2 - v**2) ** 2 / 4),
        ("½(∂_μ ϕ)² − ½m²ϕ²", kinetic / 2 - m**2 * φ**2 / 2),
        (r"-\frac12\phi(\Box + m^2)\phi", -φ * (d(μ, d(-μ, φ)) + m**2 * φ) / 2),
        (r"(\partial^2+m^2)\phi_{\rm bare}(x)", d(μ, d(-μ, bare)) + m**2 * bare),
        (r"\phi_\text{bare} - \phi_{\mathrm{bare}}\phi", bare - bare * φ),
        (r"m^2(1-\cos\phi)", m**2 * (1 - function(sympy.cos, φ))),
        (r"-\sqrt{1-\partial_\mu\phi\partial^\mu\phi}", -((1 - kinetic) ** sympy.S.Half)),
        (r"\partial_\mu\Phi^\ast\partial^\mu\Phi - m^2|\Phi|^2", d(-μ, Φbar) * d(μ, Φ) - m**2 * Φbar * Φ),
        (r"\lambda\left(\Phi^\dagger\Phi - \frac{v^2}{2}\right)^2", λ * (Φbar * Φ - v**2 / 2) ** 2),
        (
            r"\bigl|(\partial_\mu + ieA_\mu)\Phi\bigr|^2",
            (d(-μ, Φbar) - I * e * A * Φbar) * (d(μ, Φ) + I * e * A[μ] * Φ),
        ),
        (r"i(\Phi^*\partial_\mu\Phi - \text{c.c.})", I * (Φbar * d(-μ, Φ) - Φ * d(-μ, Φbar))),
        (r"(g\Phi^3 + {\rm h.c.})", g * (Φ**3 + Φbar**3)),
        (r"2\,\mathrm{Re}(i\Phi) + 2\operatorname{Im}\Phi^2", I * Φ - I * Φbar - I * Φ**2 + I * Φbar**2),
        (r"\bar\psi(i\gamma^\mu\partial_\mu - m)\psi", dirac),
        (r"\overline{\psi}\left(\mathrm{i}\slashed{\partial}-m\right)\psi", dirac),
        (r"\bar{\psi}(i\partial\!\!\!/-m)\psi", dirac),
        (r"\bar\psi\,(i\gamma\cdot\partial - m)\,\psi", dirac),
        (r"i\bar\psi\not\!\partial\psi - m\bar\psi\psi - e\bar\psi\not\!\!A\psi", dirac - e * coupling),
        ("ψ̄(i∂̸ − m)ψ", dirac),
        (r"\bar\psi\, i\slashed{D}\,\psi", I * ψbar * Gamma(μ) * D(ψ)),
        (r"[D_\mu,D_\nu]\psi", D(D[-ν](ψ)) - D[-ν](D(ψ))),
        (r"i\overline{\psi_L}\gamma^\mu\partial_\mu\psi_L", I * leftbar * Gamma(μ) * d(-μ, left)),
        (r"\bar\psi\gamma^\mu\frac{1-\gamma^5}{2}\psi", ψbar * Gamma(μ) * (1 - γ5) * ψ / 2),
        (r"\partial_\mu(\bar\psi\gamma^\mu\gamma_5\psi)", d(-μ, ψbar * Gamma(μ) * γ5 * ψ)),
        (r"\frac{g}{2}(\bar\psi\psi)^2", g * ψbar * ψ * ψbar * ψ / 2),
        (r"\bar u_2\gamma^\mu u_1\,\epsilon^*_\mu", ubar2 * Gamma(μ) * u1 * εbar[-μ]),
        (r"\varepsilon^{*\mu}p_\mu + \varepsilon\cdot q", dot(εbar, p) + dot(ε, q)),
        (r"\frac{i}{2}[\gamma^\mu,\gamma^\nu]", I * ak.Lie(Gamma(μ), Gamma(ν)) / 2),
        (r"\left\{\gamma^\mu,\gamma^\nu\right\} - 2\eta^{\mu\nu}", ak.Lie(Gamma(μ), Gamma(ν), anti=True) - 2 * η),
        (r"i\gamma^0\gamma^1\gamma^2\gamma^3", I * Gamma(st[0]) * Gamma(st[1]) * Gamma(st[2]) * Gamma(st[3])),
        (
            r"\mathrm{Tr}\Big[(\slashed{p}'+m)\gamma^\mu(\slashed{p}+m)\gamma^\nu\Big]",
            Trace((slashed(pprime) + m) * Gamma(μ) * (slashed(p) + m) * Gamma(ν)),
        ),
        (r"{\rm tr}\,\slashed k_1\slashed{k_2}", Trace(slashed(k1) * slashed(k2))),
        (r"\text{tr}\left\{p\!\!\!/\,q\!\!\!/\right\}", Trace(slashed(p) * slashed(q))),
        (r"\frac{i(\slashed p+m)}{p^2-m^2}", I * (slashed(p) + m) * (dot(p, p) - m**2) ** -1),
        (
            r"\eta^{\mu\nu} - (1-\xi)\frac{q^\mu q^\nu}{q^2}",
            η - (1 - ξ) * q * q[ν] * dot(q, q) ** -1,
        ),
        (r"\eta^{\mu\nu} - q^\mu q^\nu/m_W^2", η - q * q[ν] / mW**2),
        (r"(k_1+k_2)^2 - 2k_1\!\cdot\!k_2", dot(k1, k1) + dot(k2, k2)),
        (r"p^{\prime 2} + p'^{\,2} - (p\cdot p')^2", 2 * dot(pprime, pprime) - dot(p, pprime) ** 2),
        (r"p^{\prime\mu}p^\nu + p'^\nu p^\mu", pprime * p[ν] + pprime[ν] * p),
        (r"(k_1-k_2)^\mu k_{1\mu}", dot(k1, k1) - dot(k2, k1)),
        (r"\frac{p\cdot k_1}{p\cdot k_2}", dot(p, k1) * dot(p, k2) ** -1),
        (r"p^0 q_0 + p_3^2", p[0] * q[-st[0]] + p[-st[3]] ** 2),
        (r"\mathrm{e}^{-ip\cdot x}", function(sympy.exp, -I * dot(p, Tensor("x", μ, depends=x)))),
        (r"e^{i\theta}e^2\Phi", sympy.exp(I * θ) * e**2 * Φ),
        (r"-\frac14F^a_{\mu\nu}F^{a\,\mu\nu}", -G * G[a, μ, ν] / 4),
        (
            r"\partial_\mu A_\nu^a - \partial_\nu A^a_\mu + gf^{abc}A^b_\mu A^c_\nu",
            d(-μ, W[a, -ν]) - d(-ν, W) + g * f * W[b, -μ] * W[c, -ν],
        ),
        (r"\partial^\mu\bar c^a\,\partial_\mu c^a", d(μ, antighost) * d(-μ, ghost)),
        (r"(\partial_\mu - igA^a_\mu T^a)\psi", d(-μ, ψ) - I * g * W * t * ψ),
        (r"[T^a,T^b] - if^{abc}T^c", ak.Lie(t, t[b]) - I * f * t[c]),
        (r"m_W^2W^+_\mu W^{-\mu}", mW**2 * Wplus * Wminus[μ]),
        (
            r"\frac{\alpha_s}{4\pi}\cdot\frac{g'}{\sqrt{g^2+g'^2}}",
            αs / (4 * pi) * gprime / sympy.sqrt(g**2 + gprime**2),
        ),
        (r"g\sin^2\theta\,\cos2\theta \times 10^{-3}", g * sympy.sin(θ) ** 2 * sympy.cos(2 * θ) / 1000),
        (
            "\\begin{align}\n&-\\frac14F_{\\mu\\nu}F^{\\mu\\nu} % gauge\n\\nonumber\\\\[2pt]\n"
            "&\\quad+\\bar\\psi\\Bigl(i\\slashed\\partial\\\\&-m\\Bigr)\\psi\\,.\\label{eq:qed}\n\\end{align}",
            maxwell + dirac,
        ),
        (
            r"\newcommand{\half}{\tfrac{1}{2}}\def\pa{\partial}\DeclareMathOperator{\Tr}{Tr}"
            r"\half\pa_\mu\phi\pa^\mu\phi + \Tr(\slashed p\slashed q)",
            kinetic / 2 + Trace(slashed(p) * slashed(q)),
        ),
    ]

REFUSED = [
    (r"\bar u(p')\gamma^\mu u(p)", "at that argument"),
    (r"\epsilon_\mu(p+q)", "at that argument"),
    (r"U(\Phi^\dagger\Phi)", "declare a function U"),
    (r"\psi^\dagger\gamma^0\psi", r"\bar\psi"),
    (r"\frac{i}{\slashed p - m}", "commuting scalar"),
    (r"\frac{1}{\Box}\phi", "commuting scalar"),
    (r"e^2/4\pi", "(a/b) c or a/(bc)"),
    (r"\lambda/4!\phi^4", "(a/b) c or a/(bc)"),
    (r"\Phi^*\overleftrightarrow{\partial_\mu}\Phi", "acts to the left"),
    (r"\bar\psi\partial_\mu\gamma^\mu\psi", "constant"),
    (r"\partial_\mu(1+\gamma_5)\psi", "constant"),
    (r"\delta^{(4)}(p-q)", "differential"),
    (r"\delta^4(x)", "Dirac delta"),
    (r"\sum_a F^a_{\mu\nu}", "sum or product sign"),
    (r"\frac12(1\pm\gamma_5)", "two formulas"),
    (r"m\Phi^2 + g\Phi^3 + \text{h.c.}", "exactly one term"),
    (r"\sigma\cdot F", "only vectors"),
    (r"F^2", "contracted with itself"),
    (r"F_{\mu\nu}^2", "a component of"),
    (r"(pq)^2", "exactly one vector"),
    (r"k_3^2", "contraction or a power"),
    (r"\vec p\cdot\vec q", "declare the vectors"),
    (r"\cos m\phi", "inside the argument"),
    (r"\frac{\partial\phi}{\partial(\partial_\mu\phi)}", "use EL"),
    (r"\langle\phi\rangle", "bra"),
    (r"\phi^2 - \\ & - \phi^4", "could repeat"),
    (r"\phi^2 + \text{total derivative}", "words"),
    (r"p^{\mu\prime}", "to the name or to the index"),
]
DOUBTED = [
    (r"\phi^*\phi", "real only by default"),
    (r"\bar\psi\sigma^{\mu\nu}\psi F_{\mu\nu}", "σ is not declared"),
    (r"\bar w\gamma^\mu w", "is not declared"),
    (r"m^2 - 2pq", "p has indices"),
    (r"\mathrm{Tr}(\slashed p+m)(\slashed q+m)", "first bracket alone"),
    (r"\mathrm{Tr}(\slashed p+m)^2", "power of the trace"),
    (r"\pi^0\phi", "read as a power"),
    (r"\delta^{\mu\nu}_{\rho\sigma}", "Kronecker"),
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


@cases(DOUBTED)
def test_is_doubted(text, expected):
    assert_warns(text, expected)

"""Formulas as papers on supersymmetry set them, against values built in Python."""

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import Tensor
from alakazam.lightcone import lightcone_indices, minus, plus
from tests.notation.reading import assert_reads, assert_refused, assert_warns, cases

with ak.Workspace() as WORLD:
    st = ak.IndexSet("spacetime", 4)
    weyl = ak.IndexSet("weyl", algebra=ak.Spin(4))
    dotted = ak.IndexSet("dotted", algebra=ak.Spin(4), conjugate=weyl)
    μ, ν = st.indices("μ ν")
    α, β = weyl.indices("α β")
    αdot, βdot = dotted.indices("αdot βdot")
    i, j = ak.IndexSet("flavour", algebra=ak.SUAlgebra(3)).indices("i j")
    x, m, y = ak.Coordinate("x", st), *sympy.symbols("m y")
    φ, φbar, F, Fbar = (Tensor(name, depends=x, field="complex") for name in ("φ", "φbar", "F", "Fbar"))
    ψ, ψbar = Tensor("ψ", -α, depends=x), Tensor("ψbar", -αdot, depends=x)
    ξ, ξbar, θ, θbar = Tensor("ξ", α), Tensor("ξbar", αdot), Tensor("θ", α), Tensor("θbar", αdot)
    λ, V = Tensor("λ", i, -α, depends=x), Tensor("V", -α, -αdot, depends=x)
    σ = ak.Pauli(μ, -α, -αdot)
    Q, Qbar, P = ak.Mat("Q", -α), ak.Mat("Qbar", -αdot), ak.Mat("P", -μ)
    D = ak.Derivative("D", -α, wrt=x)
    Wilson = ak.SymmetricTensor("W", -α, -β, depends=x)
    ak.declare(m, y, φ, F, ψ, ξ, θ, λ, V, σ, Q, Qbar, P, D, Wilson)
    ε = ak.EpsilonTensor(α, β)

    def d(index, operand):
        return ak.PartialDerivative("∂", index, wrt=x)(operand)

    READ = [
        (r"\psi^\alpha\psi_\alpha", ψ[α] * ψ),
        (r"\bar\psi_{\dot\alpha}\bar\psi^{\dot\alpha}", ψbar * ψbar[αdot]),
        (r"\overline{\psi}_{\dot{\alpha}}\,{\bar\xi}^{\dot{\alpha}}", ψbar * ξbar),
        (r"\psi^\dagger_{\dot\alpha}\xi^{\dagger\dot\alpha}", ψbar * ξbar),
        ("ψ̄_α̇ ξ̄^α̇", ψbar * ξbar),
        (r"\epsilon^{\alpha\beta}\psi_\beta", ε * ψ[-β]),
        (r"\varepsilon_{\dot\alpha\dot\beta}\bar\xi^{\dot\beta}", ak.EpsilonTensor(-αdot, -βdot) * ξbar[βdot]),
        (r"\theta^\alpha\sigma^\mu_{\alpha\dot\alpha}\bar\theta^{\dot\alpha}", θ * σ * θbar),
        (r"\theta^\alpha(\sigma^\mu)_{\alpha\dot\alpha}\bar\theta^{\dot\alpha}", θ * σ * θbar),
        (r"\sigma_{\alpha\dot\alpha}{}^\mu", σ),
        (r"\sigma_{\alpha\dot\alpha}^{\ \ \ \mu}", σ),
        (
            r"-i\bar\psi_{\dot\alpha}\bar\sigma^{\mu\,\dot\alpha\alpha}\partial_\mu\psi_\alpha",
            -I * ψbar * σ[μ, α, αdot] * d(-μ, ψ),
        ),
        (r"(\bar\sigma^\mu)^{\dot\alpha\alpha}", σ[μ, α, αdot]),
        (
            r"i\sqrt2\,\sigma^\mu_{\alpha\dot\alpha}\bar\xi^{\dot\alpha}\partial_\mu\phi + \sqrt{2}\xi_\alpha F",
            sympy.sqrt(2) * (I * σ * ξbar * d(-μ, φ) + ξ[-α] * F),
        ),
        (r"F^*F + \phi^*\Box\phi", Fbar * F + φbar * d(μ, d(-μ, φ))),
        (
            r"\left[m\left(\phi F - \tfrac12\psi^\alpha\psi_\alpha\right) + \mathrm{h.c.}\right]",
            m * (φ * F - ψ[α] * ψ / 2) + m * (φbar * Fbar - ψbar * ψbar[αdot] / 2),
        ),
        (r"-\left|m\phi + y\phi^2\right|^2", -(m * φbar + y * φbar**2) * (m * φ + y * φ**2)),
        (
            r"\{Q_\alpha,\bar Q_{\dot\alpha}\} - 2\sigma^\mu_{\alpha\dot\alpha}P_\mu",
            ak.Lie(Q, Qbar, anti=True) - 2 * σ * P,
        ),
        (r"[Q_\alpha, Q_\beta\}", ak.Lie(Q, Q[-β], anti=True)),
        (r"[Q_\alpha, Q_\beta]_+", ak.Lie(Q, Q[-β], anti=True)),
        (r"D^\alpha D_\alpha\phi", D[α](D(φ))),
        (r"D_{(\alpha}\psi_{\beta)}", (D(ψ[-β]) + D[-β](ψ)) / 2),
        (r"\lambda^i_\alpha\lambda^{j\alpha}", λ * λ[j, α]),
        (r"\lambda_\alpha^{[i}\lambda_\beta^{j]}", (λ * λ[j, -β] - λ[j, -α] * λ[i, -β]) / 2),
        (r"V_{\alpha\dot\alpha}V^{\dot\alpha\alpha}", V * V[α, αdot]),
        (r"W_\alpha{}^\beta\psi_\beta + W^\beta_{\;\alpha}\xi_\beta", Wilson[-α, β] * (ψ[-β] + ξ[-β])),
        (r"\psi_1\xi^{\underline 2}", ψ[-weyl[1]] * ξ[2]),
        (r"\newcommand{\ad}{{\dot\alpha}}\def\bpsi{\bar\psi}\bpsi_\ad\bpsi^\ad", ψbar * ψbar[αdot]),
    ]

REFUSED = [
    (r"\theta^2", "sign depends on convention"),
    (r"D^2\phi", "sign depends on convention"),
    (r"\int d^2\theta\, F", "integral"),
    (r"\phi|_{\theta=0}", "never closed"),
    (r"\lambda^i_\alpha\lambda^{i\alpha}", "twice as an upper index"),
    (r"\bar\sigma^\mu_{\alpha\dot\alpha}", "both spinor indices raised"),
    (r"\delta\psi_\alpha", "variation"),
    (r"\frac{\partial W}{\partial\phi}", "use EL"),
]
DOUBTED = [
    (r"\psi\xi", "ψ has indices"),
    (r"\bar\theta\bar\theta", "has indices"),
    (r"\theta\sigma^\mu\bar\theta", "θ has indices"),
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


def test_lightcone_indices():
    with ak.Workspace():
        z = ak.Coordinate("z", lightcone_indices, lightcone_indices)
        T, χ = Tensor("T", -plus, -plus, -plus, -plus, depends=z), Tensor("χ", -plus, depends=z)
        ak.declare(T, χ)
        left = ak.PartialDerivative("∂", -minus, -minus, wrt=z)
        assert_reads(r"\partial_{--}T_{++++}", left(T))
        assert_reads(r"i\chi_+\partial_{--}\chi_+", I * χ * left(χ))
        assert_reads(r"\chi_{-}\chi^{+}", χ[-minus] * χ[plus])
        assert_reads(r"T_{++--} - T_{----}", T[-plus, -plus, -minus, -minus] - T[-minus, -minus, -minus, -minus])

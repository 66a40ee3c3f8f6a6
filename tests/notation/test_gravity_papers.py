"""Formulas as papers on gravity set them, against values built in Python."""

import pytest
import sympy
from sympy import Rational, pi

import alakazam as ak
from alakazam import Tensor, function
from tests.notation.reading import assert_reads, assert_refused, assert_warns, cases

with ak.Workspace() as WORLD:
    st = ak.IndexSet("spacetime", 4)
    μ, ν, ρ, σ, λ, α, β = st.indices("μ ν ρ σ λ α β")
    a, b = ak.IndexSet("frame", 4, signature=(1, 3)).indices("a b")
    x = ak.Coordinate("x", st)
    G, Λ, ω, ξ, κ = sympy.symbols("G Λ ω ξ κ")
    f, V = sympy.Function("f"), sympy.Function("V")
    g = ak.Metric("g", -μ, -ν, depends=x)
    Riemann = ak.RiemannTensor("R", μ, -ν, -ρ, -σ, depends=x)
    Ricci, T, h = (ak.SymmetricTensor(name, -μ, -ν, depends=x) for name in "RTh")
    R, φ, trace, P, density = (Tensor(name, depends=x) for name in "RφhPρ")
    Γ = Tensor("Γ", λ, -μ, -ν, depends=x, tableaux=ak.generate_symmetric_tableau([2, 3]))
    u, v = Tensor("u", μ, depends=x), Tensor("ξ", μ, depends=x)
    hbar = ak.SymmetricTensor("hbar", -μ, -ν, depends=x)
    h1 = h.replace(labels=("(1)", "upper"))
    e, spin = Tensor("e", a, -μ, depends=x), Tensor("ω", -μ, a, -b, depends=x)
    nabla = ak.Derivative("∇", -μ, wrt=x)
    ak.declare(G, Λ, ω, ξ, κ, f, V, g, Riemann, Ricci, T, h, R, φ, trace, P, density, Γ, u, v, hbar, h1, e, spin, nabla)
    half = Rational(1, 2)

    def d(index, operand):
        return ak.PartialDerivative("∂", index, wrt=x)(operand)

    def D(index, operand):
        return nabla[index](operand)

    einstein = Ricci - half * g * R
    christoffel = half * g[λ, σ] * (d(-μ, g[-ν, -σ]) + d(-ν, g[-μ, -σ]) - d(-σ, g[-μ, -ν]))
    curvature = d(-μ, Γ[ρ, -ν, -σ]) - d(-ν, Γ[ρ, -μ, -σ]) + Γ[ρ, -μ, -λ] * Γ[λ, -ν, -σ] - Γ[ρ, -ν, -λ] * Γ[λ, -μ, -σ]
    gauss_bonnet = R * R - 4 * Ricci * Ricci[μ, ν] + Riemann[-μ, -ν, -ρ, -σ] * Riemann[μ, ν, ρ, σ]
    kinetic = D(-μ, φ) * D(μ, φ)

    READ = [
        (r"R_{\mu\nu} - \frac{1}{2} g_{\mu\nu} R", einstein),
        (r"R_{\mu \nu}-{1 \over 2}R\,g_{\mu \nu}+\Lambda g_{\mu \nu}", einstein + Λ * g),
        (r"R_{\mu\nu} - \tfrac12 R g_{\mu\nu} - 8\pi G\, T_{\mu\nu} \,.", einstein - 8 * pi * G * T),
        ("R_μν − ½ g_μν R", einstein),
        ("𝑅_{𝜇𝜈}\u00a0−\u00a0½ 𝑔_{𝜇𝜈} 𝑅", einstein),
        (r"\dfrac{1}{16\pi G}\left( R - 2\Lambda \right)", (R - 2 * Λ) / (16 * pi * G)),
        (r"{1\over 2\kappa^2}\Bigl[R-2\Lambda\Bigr]", (R - 2 * Λ) / (2 * κ**2)),
        (
            r"\frac12 g^{\lambda\sigma}(\partial_\mu g_{\nu\sigma} + \partial_\nu g_{\mu\sigma}"
            r" - \partial_\sigma g_{\mu\nu})",
            christoffel,
        ),
        (r"\frac12 g^{\lambda\sigma}\big(g_{\nu\sigma,\mu} + g_{\mu\sigma,\nu} - g_{\mu\nu,\sigma}\big)", christoffel),
        (
            r"{1\over2} g^{\lambda\sigma}\left\{ \frac{\partial g_{\nu\sigma}}{\partial x^\mu}"
            r" + {\partial g_{\mu\sigma} \over \partial x^\nu}"
            r" - \frac{\partial}{\partial x^\sigma} g_{\mu\nu} \right\}",
            christoffel,
        ),
        (
            r"\partial_\mu\Gamma^\rho_{\nu\sigma} - \partial_\nu\Gamma^\rho_{\mu\sigma}"
            r" + \Gamma^\rho_{\mu\lambda}\Gamma^\lambda_{\nu\sigma}"
            r" - \Gamma_{\nu\lambda}^\rho\Gamma_{\mu\sigma}^\lambda",
            curvature,
        ),
        (
            r"\partial_\mu{\Gamma^\rho}_{\nu\sigma} + {\Gamma^\rho}_{\mu\lambda}{\Gamma^\lambda}_{\nu\sigma}",
            d(-μ, Γ[ρ, -ν, -σ]) + Γ[ρ, -μ, -λ] * Γ[λ, -ν, -σ],
        ),
        (
            r"\left(\Gamma^\rho_{\nu\sigma,\mu} + \Gamma^\rho_{\mu\lambda}\Gamma^\lambda_{\nu\sigma}\right)"
            r" - (\mu\leftrightarrow\nu)",
            curvature,
        ),
        (
            r"2\partial_{[\mu}\Gamma^\rho_{\nu]\sigma} + 2\Gamma^\rho_{[\mu|\lambda|}\Gamma^\lambda_{\nu]\sigma}",
            curvature,
        ),
        (r"\Gamma^{\,\lambda}_{\mu\nu} u^\mu u^\nu", Γ * u * u[ν]),
        (r"R^2 - 4R_{\mu\nu}R^{\mu\nu} + R_{\mu\nu\rho\sigma}R^{\mu\nu\rho\sigma}", gauss_bonnet),
        (r"R_{\mu\nu\rho\sigma}^2 - 4 R_{\mu\nu}^2 + R^2", gauss_bonnet),
        (r"R^\rho_{\ \sigma\mu\nu}", Riemann[ρ, -σ, -μ, -ν]),
        (r"R^{\rho}_{\;\;\sigma\mu\nu}", Riemann[ρ, -σ, -μ, -ν]),
        (r"R^{\rho}_{\cdot\,\sigma\mu\nu}", Riemann[ρ, -σ, -μ, -ν]),
        (r"R_{\mu\nu\rho}^{~~~~\sigma}", Riemann[-μ, -ν, -ρ, σ]),
        (r"R^{\,\,\,\,\,\,\,\sigma}_{\mu\nu\rho}", Riemann[-μ, -ν, -ρ, σ]),
        (r"R^{\hphantom{\mu\nu\rho}\sigma}_{\mu\nu\rho}", Riemann[-μ, -ν, -ρ, σ]),
        (r"R_{\mu\phantom{\nu}\rho}^{\phantom{\mu}\nu\phantom{\rho}\sigma}", Riemann[-μ, ν, -ρ, σ]),
        (r"{R_{\mu\nu}}^{\rho\sigma}{R_{\rho\sigma}}^{\alpha\beta}", Riemann[-μ, -ν, ρ, σ] * Riemann[-ρ, -σ, α, β]),
        (r"R\indices{_\mu^\nu_\rho^\sigma}", Riemann[-μ, ν, -ρ, σ]),
        (r"R^\lambda{}_{\mu\lambda\nu}", Riemann[λ, -μ, -λ, -ν]),
        (r"[\nabla_\mu, \nabla_\nu]\, u^\rho", D(-μ, D(-ν, u[ρ])) - D(-ν, D(-μ, u[ρ]))),
        (r"u^\rho{}_{;\nu\mu}", D(-μ, D(-ν, u[ρ]))),
        (r"u_{\rho;\nu;\mu}", D(-μ, D(-ν, u[-ρ]))),
        (r"u^\nu \nabla_\nu u^\mu", u[ν] * D(-ν, u)),
        (r"(u\cdot\nabla) u^\mu", u[ν] * D(-ν, u)),
        (r"2\nabla_{(\mu}\xi_{\nu)}", D(-μ, v[-ν]) + D(-ν, v[-μ])),
        (r"\xi_{(\mu;\nu)}", (D(-μ, v[-ν]) + D(-ν, v[-μ])) / 2),
        (r"T^{\mu\nu}{}_{;\nu}", D(-ν, T[μ, ν])),
        (r"T^{\mu\nu}_{\ \ ;\nu}", D(-ν, T[μ, ν])),
        (r"\nabla^\mu\!\left(R_{\mu\nu} - \frac12 g_{\mu\nu}R\right)", D(μ, einstein)),
        (r"(\rho + P)u_\mu u_\nu + P g_{\mu\nu}", (density + P) * u[-μ] * u[-ν] + P * g),
        (r"-\frac12 g^{\mu\nu}\nabla_\mu\phi\nabla_\nu\phi", -g[μ, ν] * D(-μ, φ) * D(-ν, φ) / 2),
        (r"-\frac12(\nabla\phi)^2 - V(\phi) - \frac12\xi R\phi^2", -kinetic / 2 - function(V, φ) - ξ * R * φ * φ / 2),
        (r"\phi R - \frac{\omega}{\phi}\phi_{;\mu}\phi^{;\mu}", φ * R - ω * φ**-1 * kinetic),
        (r"{\rm e}^{-2\phi}\left[R + 4(\nabla\phi)^2\right]", function(sympy.exp, -2 * φ) * (R + 4 * kinetic)),
        (
            r"f'(R)R_{\mu\nu} - \frac12 f(R) g_{\mu\nu}",
            function(lambda r: f(r).diff(r), R) * Ricci - function(f, R) * g / 2,
        ),
        (r"(g_{\mu\nu}\Box - \nabla_\mu\nabla_\nu)\phi", g * D(ρ, D(-ρ, φ)) - D(-μ, D(-ν, φ))),
        (r"\square\bar h_{\mu\nu} + 16\pi G T_{\mu\nu}", D(ρ, D(-ρ, hbar)) + 16 * pi * G * T),
        ("h\u0304_{μν} − h_{μν}", hbar - h),
        (r"h^{(1)}_{\mu\nu} h^{(1)\,\mu\nu} - h^2", h1 * h1[μ, ν] - trace * trace),
        (r"\partial_\mu h\,\partial_\nu h^{\mu\nu}", d(-μ, trace) * d(-ν, h[μ, ν])),
        (r"h_{00} + h_{0\mu}u^\mu", h[-st[0], -st[0]] + h[-st[0], -μ] * u),
        (r"e^a_\mu\, e_{a\nu}", e * e[-a, -ν]),
        (r"e_\mu^{\;a}", e),
        (r"e^{\,a}{}_{\mu}", e),
        (r"\partial_\mu e^a_\nu + \omega_\mu{}^a{}_b\, e^b_\nu", d(-μ, e[a, -ν]) + spin * e[b, -ν]),
        (r"\omega_\mu^{ab} - \omega^{ba}_\mu", spin[-μ, a, b] - spin[-μ, b, a]),
        (
            r"\def\G{\Gamma}\newcommand{\cov}[1]{\nabla_{#1}} \cov\mu u^\mu + \G^\mu_{\mu\nu}u^\nu",
            D(-μ, u) + Γ[μ, -μ, -ν] * u[ν],
        ),
    ]

REFUSED = [
    (r"\int d^4x\, R", "integral"),
    (r"\mathrm{d}^4x\, R", "differential"),
    (r"g_{\mu\nu}\,dx^\mu dx^\nu", "differential"),
    (r"\frac{d^2 x^\mu}{d\tau^2}", "differential"),
    (r"\delta g^{\mu\nu} R_{\mu\nu}", "variation"),
    (r"\frac{\delta R}{\delta g^{\mu\nu}}", "variation"),
    (r"\sqrt{-\det g}", "determinant"),
    (r"\mathrm{det}\,g", "det cannot be read"),
    (r"R/16\pi G", "(a/b) c or a/(bc)"),
    (r"R_{\mu\nu} = 8\pi G T_{\mu\nu}", "relation"),
    (r"{}^{(3)}R", "nothing to stand on"),
    (r"R + \mathcal{O}(h^2)", "could be a product"),
    (r"R + \dots", "dots"),
    (r"R_{\mu\ \rho\sigma}^{\ \nu}", "in which order"),
    (r"R_{\mu\rho\sigma}^{\phantom{\mu}\nu}", "in which order"),
    (r"R_{\mu\nu} R_{\mu\nu}", "twice as a lower index"),
    (r"R_{\mu\nu\rho\sigma} + \text{cyclic}", "words"),
    (r"R \qquad (2.14)", "number of the equation"),
    (r"K_{ij} K^{ij}", "once up and once down"),
    (r"\nabla_\mu N", "N is not declared"),
    (r"e^a \wedge e^b", "wedge"),
]
DOUBTED = [
    (r"\dot\phi^2", "not as a derivative"),
    (r"g_{\mu\nu} T", "T has indices"),
    (r"(-g)^{1/2}", "g has indices"),
    (r"h_{tt}", "read as a label"),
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

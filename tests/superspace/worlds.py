"""Superspaces that the tests and the benchmark share."""

from types import SimpleNamespace

from sympy import I

import alakazam as ak
from alakazam.lightcone import lightcone_indices, minus, plus


def two_dimensions():
    """N = (0, 2), with {D₊, D̄₊} = i ∂₊₊."""
    x = ak.Coordinate("x", lightcone_indices, lightcone_indices)
    left, right = ak.Coordinate("θ", lightcone_indices), ak.Coordinate("θbar", lightcone_indices)
    θ, θbar = ak.Tensor("θ", plus, depends=left), ak.Tensor("θbar", plus, depends=right)
    dpp = ak.PartialDerivative("∂", -plus, -plus, wrt=x)
    dθ, dθbar = ak.PartialDerivative("∂", -plus, wrt=left), ak.PartialDerivative("∂bar", -plus, wrt=right)
    ak.add_derivative_action(dθ(θ), 1)
    ak.add_derivative_action(dθbar(θbar), 1)
    D, Dbar = ak.Derivative("D", -plus, wrt=[x, left]), ak.Derivative("Dbar", -plus, wrt=[x, right])
    ak.add_covariant(D, dθ - I / 2 * θbar * dpp)
    ak.add_covariant(Dbar, -dθbar + I / 2 * θ * dpp)
    return SimpleNamespace(**locals(), dmm=dpp[-minus, -minus], space=ak.Superspace([θ, θbar], [D, Dbar]))


def four_dimensions(sigma=ak.Pauli):
    """N = 1 as the paper sets it up, with {D_α, D̄_α̇} = i σ^μ_{αα̇} ∇_μ and both θs written with lower indices."""
    st = ak.IndexSet("spacetime", 4, position="lower")
    weyl, dotted = (
        ak.IndexSet(name, 2, position="lower", grading="fermionic", metric=ak.EpsilonTensor)
        for name in ("spinor", "dotted")
    )
    (α, β, γ, χ), (a, b, c, d) = weyl.indices("α β γ χ"), dotted.indices("αdot βdot γdot χdot")
    μ, ν, ρ, τ = st.indices("μ ν ρ τ")
    x, left, right = ak.Coordinate("x", st), ak.Coordinate("θ", weyl), ak.Coordinate("Θ", dotted)
    θ, Θ = ak.Tensor("θ", -α, depends=left), ak.Tensor("Θ", -a, depends=right)
    nabla = ak.PartialDerivative("∇", -μ, wrt=x)
    dθ, dΘ = ak.PartialDerivative("∂", -α, wrt=left), ak.PartialDerivative("𝛛", -a, wrt=right)
    ak.add_derivative_action(dθ(θ[-β]), ak.EpsilonTensor(-β, -α))
    ak.add_derivative_action(dθ(θ[β]), ak.KroneckerDelta(-α, β))
    ak.add_derivative_action(dΘ(Θ[-b]), ak.EpsilonTensor(-b, -a))
    ak.add_derivative_action(dΘ(Θ[b]), ak.KroneckerDelta(-a, b))
    σ = sigma(μ, -α, -a)
    D, Dbar = ak.Derivative("D", -α, wrt=[x, left]), ak.Derivative("Dbar", -a, wrt=[x, right])
    ak.add_covariant(D, dθ + I / 2 * σ * Θ[a] * nabla)
    ak.add_covariant(Dbar, dΘ + I / 2 * θ[α] * σ * nabla)
    return SimpleNamespace(**locals(), space=ak.Superspace([θ, Θ], [D, Dbar]))


def chiral(spinor, flavour=None):
    """θ_α^i for two algebras, its partial derivative, and x."""
    sets = [ak.IndexSet("spinor", algebra=spinor)] + ([ak.IndexSet("flavour", algebra=flavour)] if flavour else [])
    α, β = sets[0].indices("α:θ")[:2]
    i, j = [[index] for index in sets[1].indices("i:p")[:2]] if flavour else ([], [])
    x, odd = ak.Coordinate("x", ak.IndexSet("spacetime")), ak.Coordinate("θ", *sets)
    θ = ak.Tensor("θ", -α, *i, depends=odd)
    d = ak.PartialDerivative("∂", β, *[-index for index in j], wrt=odd)
    slope = ak.KroneckerDelta(β, -α) * (ak.KroneckerDelta(*i, -j[0]) if flavour else 1)
    ak.add_derivative_action(d(θ), slope)
    return SimpleNamespace(θ=θ, d=d, x=x, sets=sets, space=ak.Superspace([θ], [d]))


def supercurrents(s):
    """The superfields 𝒮, 𝒯, 𝒲 and 𝒲̄ of N = (0, 2), and their constraints."""
    names = {"S": [-plus] * 2, "T": [-minus] * 4, "W": [-minus], "Wbar": [-minus]}
    S, T, W, Wbar = fields = [ak.generate_superfield_naive(name, s.space, s.x, own) for name, own in names.items()]
    return fields, [
        s.Dbar(W),
        s.D(Wbar),
        s.D(T) - s.dmm(Wbar) / 2,
        s.Dbar(T) - s.dmm(W) / 2,
        s.dmm(S) - s.D(W) + s.Dbar(Wbar),
    ]


def ttbar_operator(s, fields):
    """-S₁₁ T₀₀ + ¼ (W₁₀ - W̄₀₁)²."""
    orders = (1, 1), (0, 0), (1, 0), (0, 1)
    S, T, W, Wbar = (ak.grassmann_coefficient(F, s.space, order) for F, order in zip(fields, orders, strict=True))
    return -S * T + (W - Wbar) ** 2 / 4

"""Declarations that the tests of calculus share."""

from types import SimpleNamespace

import sympy

import alakazam as ak


def spacetime(dimension=4, **options):
    """A set with its indices μ … τ, the coordinate x, the partial derivative d and three scalar fields."""
    st = ak.IndexSet("spacetime", dimension, **options)
    indices = st.indices("μ ν ρ σ λ τ")
    x = ak.Coordinate("x", st)
    fields = {name: ak.Tensor(name, depends=x) for name in "φχω"}
    d = ak.PartialDerivative("∂", -indices[0], wrt=x)
    return SimpleNamespace(st=st, x=x, d=d, **{index.name: index for index in indices}, **fields)


def superspace(s):
    """Four-dimensional N = 1 superspace over `s`, with D and D̄ not yet expanded."""
    weyl, dotted = (ak.IndexSet(name, 2, grading="fermionic", metric=ak.EpsilonTensor) for name in ("weyl", "dotted"))
    (α, β, γ), (a, b, c) = weyl.indices("α β γ"), dotted.indices("αdot βdot γdot")
    left, right = ak.Coordinate("θ", weyl), ak.Coordinate("θbar", dotted)
    θ, θbar = ak.Tensor("θ", β, depends=left), ak.Tensor("θbar", b, depends=right)
    dθ, dθbar = ak.PartialDerivative("∂", -α, wrt=left), ak.PartialDerivative("∂", -a, wrt=right)
    ak.add_derivative_action(dθ(θ), ak.KroneckerDelta(β, -α))
    ak.add_derivative_action(dθbar(θbar), ak.KroneckerDelta(b, -a))
    sigma = ak.Tensor("σ", s.μ, -α, -a)
    D, Dbar = ak.Derivative("D", -α, wrt=[s.x, left]), ak.Derivative("Dbar", -a, wrt=[s.x, right])
    expansions = [(D, dθ + sympy.I / 2 * sigma * θbar[a] * s.d), (Dbar, dθbar + sympy.I / 2 * θ[α] * sigma * s.d)]
    X = ak.Tensor("X", depends=[s.x, left, right])
    return SimpleNamespace(**locals())


def lightcone():
    """Two-dimensional (0, 2) superspace."""
    cone = ak.IndexSet("cone", 2, lightcone=True, grading="fermionic")
    p, m = cone.indices("p m")
    x, left, right = ak.Coordinate("x", cone, cone), ak.Coordinate("θ", cone), ak.Coordinate("θbar", cone)
    θ, θbar = ak.Tensor("θ", p, depends=left), ak.Tensor("θbar", p, depends=right)
    dpp, dθ, dθbar = (ak.PartialDerivative("∂", *[-p] * len(c.index_sets), wrt=c) for c in (x, left, right))
    ak.add_derivative_action(dθ(θ), 1)
    ak.add_derivative_action(dθbar(θbar), 1)
    D, Dbar = ak.Derivative("D", -p, wrt=[x, left]), ak.Derivative("Dbar", -p, wrt=[x, right])
    ak.add_covariant(D, dθ - sympy.I / 2 * θbar * dpp)
    ak.add_covariant(Dbar, -dθbar + sympy.I / 2 * θ * dpp)
    return SimpleNamespace(**locals(), dmm=dpp[-m, -m])


def same(first, second):
    """Whether `simplify` alone shows the two equal."""
    return ak.simplify(first - second) == 0

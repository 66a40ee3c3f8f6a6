"""One of everything that a file can hold.

`version-1.json` was saved from `everything()` and `version-1-theories.json` from `theories()`. They must load for ever.
"""

import json
from fractions import Fraction

import sympy

import alakazam as ak
from kernel_ext import run_statements


class Ghost(ak.TensorBase):
    fixed_grading = ak.fermionic


def everything():
    d, m = sympy.Symbol("d"), sympy.Symbol("m", positive=True)
    V = sympy.Function("V")
    st = ak.IndexSet("spacetime", 4, signature=(3, 1))
    weyl = ak.IndexSet("weyl", algebra=ak.Spin(4))
    dotted = ak.IndexSet("dotted", algebra=ak.Spin(4), conjugate=weyl)
    space = ak.IndexSet("space", 3, levels=False)
    bulk = ak.IndexSet("bulk", d)
    μ, ν, ρ, σ = st.indices("μ ν ρ σ")
    α, β = weyl.indices("α β")
    (αdot,), (i,), (a, b) = dotted.indices("αdot"), space.indices("i"), bulk.indices("a b")
    x, y = ak.Coordinate("x", st), ak.Coordinate("y", bulk)
    F, A, φ = ak.AntisymmetricTensor("F", -μ, -ν, depends=x), ak.Tensor("A", -μ, depends=x), ak.Tensor("φ", depends=x)
    dd, D = ak.PartialDerivative("∂", -μ, wrt=x), ak.Derivative("D", -μ, wrt=x)
    X, P, M = ak.Mat("X", μ), ak.Mat("P", ν), ak.Mat("M", space="flavour")
    ψ, ψbar = ak.Spinor("ψ", depends=x), ak.Spinor("ψbar", depends=x)
    ak.declare(F, A, dd, m, V)
    ak.custom_sort_order(["X", "P"])
    ak.add_commutator(X, P, 1j * ak.Metric(μ, ν))
    ak.add_matrix_rule(M * M, M)
    ak.add_derivative_action(dd(ak.Tensor("z", ν, depends=x)), ak.KroneckerDelta(ν, -μ))
    ak.add_covariant(D, dd + 1j * A)
    ak.add_global_property("scheme", {"name": "MS-bar", "loops": 2})
    return {
        "maxwell": -F * F[μ, ν] / 4 + m**2 / 2 * A * A[μ],
        "tensor": ak.Tensor("k", μ, labels=["1", ("in", "upper")], weights={"mass": Fraction(3, 2)}, field="complex"),
        "product": ak.RiemannTensor(μ, -ν, -ρ, -σ) * ak.EpsilonTensor(-μ, ν, ρ, σ),
        "invariants": [ak.Metric("g", -a, -b, depends=y), ak.KroneckerDelta(μ, -ν), ak.EpsilonTensor(α, β)],
        "derivatives": dd[μ](dd(φ * φ + 2 * A[ν] * A[-ν])) + ak.function(V, φ) + (1 + A * A[μ]) ** -1,
        "bare": dd + 1j * A,
        "dirac": 1j * ψbar * ak.Gamma(μ) * ak.Gamma5(st) * dd(ψ),
        "matrices": [ak.Trace(X * P), ak.Lie(X, P, anti=True), ak.Dagger(M), ak.IdMatrix(st), ak.Gamma(μ, ν)],
        "pauli": [ak.Pauli(i), ak.Pauli(μ, -α, -αdot)],
        "states": ak.Bra("u") * M * ak.Ket("v"),
        "odd": Ghost("c", α) * ak.Fermion("χ") * ak.Boson("b", -α),
        "fixed": F[-st[0], st[3]],
        "pattern": ak.Tensor("A", -ak.DummyPatternIndex("a")) * F[ak.DummyPatternIndex("b"), μ],
        "rule": ak.Rule(F, dd(A[-ν]) - dd[-ν](A)),
        "coefficient": ak.TensorExpression(sympy.sqrt(2) * sympy.pi * sympy.sin(m) / (d - 2) + V(m).diff(m) + 2**70),
        "zero": ak.zero(),
        "parts": (weyl, -μ, x, ak.YoungTableau([2, 1]), ak.SUAlgebra(3), ak.upper, ak.fermionic, ak.Tensor, V),
        "plain": [None, True, 3, -(2**80), Fraction(1, 3), 0.5, 2j, "text", frozenset({1, "a"}), {(1, 2): m}],
        "arrays": [sympy.ImmutableMatrix([[1, m]]), sympy.Array([[[1, d]], [[0, 2]]])],
    }


CELL = r"""
\newcommand{\half}{\frac12}
indices \mu \nu \rho \sigma in spacetime(4)
coordinate x in spacetime
geometry g_{\mu\nu}(x)
colour a:e in SU(N)
symmetric h_{\mu\nu}(x)
tensor \phi(x), V^\mu(x)
coordinate y in lightcone, lightcone
tensor J_{++}(y)
S_{\mu\nu} = R_{\mu\nu} - \half R g_{\mu\nu}
curved = \sqrt{-g} (G^{\mu\nu} S_{\mu\nu} + C_{\mu\nu\rho\sigma} R^{\mu\nu\rho\sigma} + \Box\phi)
connection = \Gamma^\mu_{\nu\rho} V^\rho
flat = R |> geometry.perturb(h, 1, flat=True)
coloured = f^{abc} d^{bde} T^c \operatorname{tr}(T^d T^e)
chiral = \partial_{--} J_{++}
"""


def theories():
    """What gravity, colour, superspace and `%%tensor` cells add."""
    made = {}
    run_statements(CELL, made)
    α, β = ak.IndexSet("spinor", algebra=ak.Spin(3)).indices("α β")
    (i,) = ak.IndexSet("flavour", algebra=ak.SpAlgebra(4)).indices("i")
    odd = ak.Coordinate("θ", α.index_set)
    θ, slope = ak.Tensor("θ", α, depends=odd), ak.PartialDerivative("∂", -α, wrt=odd)
    D = ak.Derivative("D", -α, wrt=[made["x"], odd])
    ak.add_derivative_action(slope(θ[β]), ak.KroneckerDelta(β, -α))
    ak.add_covariant(D, slope)
    superspace = ak.Superspace([θ], [D])
    Φ = ak.generate_superfield("Φ", superspace, made["x"])
    return {
        name: made[name] for name in ("geometry", "colour", "curved", "connection", "flat", "coloured", "chiral")
    } | {
        "superspace": [superspace, Φ, ak.solve_constraints([D(Φ)], [Φ], superspace)],
        "structures": ak.independent_structures(ak.Tensor("ϑ", -α, i), 2),
        "traceless": ak.TracelessTensor("X", i, ak.Index("j", i.index_set), tableaux=ak.YoungTableau([1, 1])),
    }


def edited(text, change):
    """The file after `change` has been at its JSON, marked as edited on purpose."""
    document = json.loads(text)
    change(document)
    return json.dumps(document | {"checksum": None})

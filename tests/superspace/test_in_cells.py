"""Superspace as it is typed in cells, with the conventions of Wess and Bagger."""

import alakazam as ak
from alakazam.lightcone import lightcone_indices, minus, plus
from kernel_ext import run_statements

CHIRAL = r"""
indices \mu \nu in spacetime(4)
indices \alpha \beta in weyl(algebra=Spin(4))
indices \dot\alpha \dot\beta in dotted(algebra=Spin(4), conjugate=weyl)
coordinate x in spacetime
coordinate \theta in weyl
coordinate \bar\theta in dotted
tensor \theta^\alpha(\theta), \bar\theta^{\dot\alpha}(\bar\theta), \psi_\alpha(x)
tensor A(x), F(x) with field="complex"
derivative \bar D_{\dot\alpha}(x, \bar\theta)
\bar D_{\dot\alpha} := -\bar\partial_{\dot\alpha} - i\theta^\alpha\sigma^\mu_{\alpha\dot\alpha}\partial_\mu
v^\mu = i\theta^\alpha\sigma^\mu_{\alpha\dot\alpha}\bar\theta^{\dot\alpha}
B = A + \sqrt2\theta^\alpha\psi_\alpha + \theta^\alpha\theta_\alpha F
\Phi = B + v^\mu\partial_\mu B + \frac12 v^\mu v^\nu\partial_\mu\partial_\nu B
"""


def test_a_chiral_superfield_is_annihilated():
    assert run_statements(CHIRAL + r"\bar D_{\dot\beta}\Phi |> derive |> simplify") == [0]


def test_the_bar_of_a_name_multiplies():
    product, barred = run_statements(CHIRAL + "\\bar B A\n" + r"A (B)^\dagger")
    assert ak.cong(product, barred)
    written = ak.LT(r"\bar A + \sqrt2\bar\psi_{\dot\alpha}\bar\theta^{\dot\alpha}")
    square = ak.LT(r"\bar\theta_{\dot\alpha}\bar\theta^{\dot\alpha}\bar F")
    assert ak.cong(product, (written + square) * ak.LT("A"))


def test_expand_lc_needs_no_import():
    (value,) = run_statements(r"S^{\pm\pm} |> expand_lc")
    assert value == ak.Tensor("S", plus, plus) + ak.Tensor("S", minus, minus)


def test_what_depends_on_theta_alone_is_complex():
    θ, θbar = ak.Coordinate("θ", lightcone_indices), ak.Coordinate("θbar", lightcone_indices)
    assert ak.dagger(ak.Tensor("θ", plus, depends=θ)) == ak.Tensor("θbar", plus, depends=θbar)
    assert ak.dagger(ak.Tensor("Φ", depends=θ)) == ak.Tensor("Φbar", depends=θbar)
    assert ak.dagger(V := ak.Tensor("V", depends=[θ, θbar])) == V


def test_declaring_a_superfield_declares_its_components():
    x = ak.Coordinate("x", ak.IndexSet("spacetime", 4))
    spinors = ak.IndexSet("weyl", algebra=ak.Spin(4))
    θ = ak.Tensor("θ", spinors.indices("α β")[0], depends=ak.Coordinate("θ", spinors))
    field = ak.generate_superfield_naive("X", θ, x)
    ak.declare(field)
    assert ak.LT(ak.to_latex(field)) == field


def test_a_projection_knows_theta_by_its_name():
    (value,) = run_statements(CHIRAL + r"\bar B |> project_to_component([\bar D_{\dot\alpha}], 1) |> simplify")
    expected = r"\sqrt2\bar\psi_{\dot\alpha} - i\theta^\alpha\sigma^\mu_{\alpha\dot\alpha}\partial_\mu\bar A"
    assert ak.cong(value, ak.LT(expected))  # only θ̄ is set to zero


def test_an_action_is_used_before_the_expansion():
    statements = r"""
    tensor X(x, \theta, \bar\theta) with field="complex"
    \bar D_{\dot\alpha} X := 0
    \bar D_{\dot\alpha}(X^3) |> derive
    \bar D_{\dot\alpha}(X \bar\theta^{\dot\alpha}) + 2 X |> derive
    """
    assert run_statements(CHIRAL + statements) == [0, 0]

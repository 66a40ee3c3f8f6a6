"""Scalar fields, and vector calculus in three dimensions, from %%tensor cells."""

import pytest

from tests.sheets import Sheet


@pytest.fixture
def sheet():
    return Sheet("tensor \\phi(x), k_\\mu\nsymbols m \\beta\nfunction V, P", "4, signature=(3, 1)")


@pytest.mark.parametrize(
    ("lagrangian", "equation"),
    [
        (r"\frac12 (\partial\phi)^2 - V(\phi)", r"-\Box\phi - V'(\phi)"),
        (
            r"\frac12 (\partial_\mu\phi)^2 - \frac{m^2}{\beta^2} (1 - \cos(\beta\phi))",
            r"-\Box\phi - \frac{m^2}{\beta} \sin(\beta\phi)",
        ),
        (r"\frac12 (\partial\phi)^2 - e^{2\beta\phi}", r"-\Box\phi - 2 \beta e^{2\beta\phi}"),
        (
            r"\frac{(\partial\phi)^2}{2 (1 + \phi^2)^2}",
            r"-\frac{\Box\phi}{(1 + \phi^2)^2} + \frac{2 \phi (\partial\phi)^2}{(1 + \phi^2)^3}",
        ),
        (r"(\partial\phi)^2 \Box\phi", r"2 (\partial_\mu\partial_\nu\phi)^2 - 2 (\Box\phi)^2"),
    ],
    ids=["potential", "sine-Gordon", "Liouville", "sigma model", "galileon"],
)
def test_field_equations(sheet, lagrangian, equation):
    sheet.gives(lagrangian + r" |> EL(\phi)", equation)


def test_dbi_and_k_essence(sheet):
    sheet(r"X = (\partial\phi)^2")
    sheet.amounts_to(r"-\sqrt{1 - X} |> EL(\phi)", r"-\partial_\mu(\partial^\mu\phi / \sqrt{1 - X})")
    sheet.amounts_to(r"P(X) |> EL(\phi)", r"-2 \partial_\mu(P'(X) \partial^\mu\phi)")


def test_a_potential_is_chosen_after_varying(sheet):
    chosen = r"V'(\phi) + V'''(\phi) |> substitute(V(\phi) -> m \phi^4 + e^\phi)"
    sheet.gives(chosen, r"4 m \phi^3 + 24 m \phi + 2 e^\phi")


def test_noether_currents(sheet):
    sheet(r"""L = \frac12 (\partial\phi)^2 - V(\phi)
        T^{\mu\nu} = \partial^\mu\phi \partial^\nu\phi - \eta^{\mu\nu} L
        motion = L |> EL(\phi) |> solve_linear(\Box\phi)""")
    on_shell = " |> derive |> substitute(motion) |> simplify"
    sheet.gives(r"\partial_\mu T^{\mu\nu}" + on_shell, "0")
    sheet.gives(r"\partial_\mu(x^\nu T^{\mu\rho} - x^\rho T^{\mu\nu})" + on_shell, "0")
    dilatation = r"\partial_\mu(x_\nu T^{\mu\nu} + \phi \partial^\mu\phi)"
    sheet.gives(dilatation + on_shell, r"4 V(\phi) - \phi V'(\phi)")


def test_solutions_of_the_wave_equation(sheet):
    sheet.gives(r"(\Box + m^2) e^{-i k \cdot x} |> derive", r"(m^2 - k^2) e^{-i k \cdot x}")
    sheet.gives(r"\Box \frac{1}{x^2} |> derive", "0")


def test_the_poincare_algebra_of_vector_fields(sheet):
    sheet(r"J_{\mu\nu} = x_\mu \partial_\nu - x_\nu \partial_\mu")
    sheet.gives(r"[\partial_\rho, J_{\mu\nu}] |> derive", r"\eta_{\rho\mu} \partial_\nu - \eta_{\rho\nu} \partial_\mu")
    sheet.gives(r"[\Box, J_{\mu\nu}] |> derive", "0")
    assert sheet(r"[\Box, x \cdot \partial] |> cong(2 \Box)") is True
    assert sheet(r"[\Box, x \cdot \partial] |> cong(0)") is False


def test_the_kepler_problem():
    sheet = Sheet("coordinate t\ntensor r(t), \\theta(t)\nsymbols k", spacetime=None)
    sheet(r"L = \frac12 (\partial_t r)^2 + \frac12 r^2 (\partial_t \theta)^2 + k/r")
    sheet.gives("L |> EL(r)", r"-\partial_t \partial_t r + r (\partial_t \theta)^2 - k/r^2")
    sheet.gives(r"L |> EL(\theta)", r"-\partial_t(r^2 \partial_t \theta) |> derive")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (r"\epsilon_{ijk} \partial_j \partial_k f", "0"),
        (r"\partial_i(\epsilon_{ijk} \partial_j A_k)", "0"),
        (
            r"\epsilon_{ijk} \partial_j(\epsilon_{klm} \partial_l A_m)",
            r"\partial_i \partial_j A_j - \partial_j \partial_j A_i",
        ),
        (r"\epsilon_{ijk} A_j \epsilon_{klm} B_l C_m", "B_i A_j C_j - C_i A_j B_j"),
        (
            r"\partial_i(\epsilon_{ijk} A_j B_k)",
            r"B_i \epsilon_{ijk} \partial_j A_k - A_i \epsilon_{ijk} \partial_j B_k",
        ),
        (
            r"\epsilon_{ijk} \partial_j(\epsilon_{klm} A_l B_m)",
            r"A_i \partial_j B_j - B_i \partial_j A_j + B_j \partial_j A_i - A_j \partial_j B_i",
        ),
        (r"\partial_i \partial_j (1/r)", r"3 x_i x_j / r^5 - \delta_{ij} / r^3"),
        (r"\partial_i(x_i / r^3)", "0"),
        (r"\partial_i \partial_i(e^{-r} / r)", "e^{-r} / r"),
        (r"A_k |> exterior_derivative(x, j) |> star", r"\epsilon_{jkl} \partial_k A_l"),
    ],
)
def test_vector_calculus(expression, value):
    declarations = r"""indices i j k l m in space(3, levels=False, signature="euclidean")
        coordinate x in space
        tensor A_i(x), B_i(x), C_i(x), f(x)
        r = \sqrt{x_i x_i}"""
    Sheet(declarations, spacetime=None).gives(expression + " |> derive", value)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (r"\frac{1}{k^2 - m^2} (k^2 - m^2)", "1"),
        (r"\frac{(k^2 - m^2)^2 k_\mu}{k^2 - m^2}", r"(k^2 - m^2) k_\mu"),
        (r"\frac{m^2 - k^2}{(k^2 - m^2)^3}", r"-(k^2 - m^2)^{-2}"),
        (r"\frac{1 - \phi^2}{\sqrt{1 - \phi^2}}", r"\sqrt{1 - \phi^2}"),
        (r"\frac{k^2 - m^2}{(k^2 - m^2) (k^2 - \beta^2)}", r"(k^2 - \beta^2)^{-1}"),
        (r"\frac{k^2}{k^2 - m^2}", r"k^2 (k^2 - m^2)^{-1}"),
        (
            r"((k^2 - m^2) \eta^{\mu\nu} - k^\mu k^\nu) \frac{\eta_{\nu\rho} - k_\nu k_\rho / m^2}{k^2 - m^2}",
            r"\delta^\mu_\rho",
        ),
    ],
)
def test_propagators_cancel(sheet, expression, value):
    assert sheet(expression + " |> simplify") == sheet(value + " |> simplify")
    assert len(sheet(expression + " |> simplify").summands) == len(sheet(value).summands)

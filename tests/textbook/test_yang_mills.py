"""Non-abelian gauge fields, from %%tensor cells."""

import pytest

from tests.sheets import Sheet

MATRICES = r"""matrix A_\mu(x), \omega(x)
    symbols g
    F_{\mu\nu} = \partial_\mu A_\nu - \partial_\nu A_\mu - i g [A_\mu, A_\nu]
    L = -\frac12 \operatorname{tr}(F_{\mu\nu} F^{\mu\nu})
    derivative \delta(x)
    [\delta, \partial_\mu] := 0
    \delta A_\mu := \partial_\mu \omega - i g [A_\mu, \omega]"""
WRITTEN_OUT = " |> derive |> expand_commutators |> simplify"


@pytest.fixture
def sheet():
    return Sheet(MATRICES)


def test_the_field_equation(sheet):
    sheet.amounts_to(r"L |> EL(A_\nu)", r"2 (\partial_\mu F^{\mu\nu} - i g [A_\mu, F^{\mu\nu}])")


def test_the_field_strength_is_a_commutator(sheet):
    sheet("derivative D_\\mu(x)\n" r"D_\mu := \partial_\mu - i g A_\mu")
    sheet.gives(r"[D_\mu, D_\nu] |> derive", r"-i g F_{\mu\nu} |> expand_commutators")
    sheet.gives(r"\epsilon^{\mu\nu\rho\sigma} [D_\nu, F_{\rho\sigma}]" + WRITTEN_OUT, "0")


def test_gauge_invariance(sheet):
    sheet.gives(r"\delta(F_{\mu\nu})" + WRITTEN_OUT, r"i g [\omega, F_{\mu\nu}] |> expand_commutators")
    sheet.gives(r"\delta(L)" + WRITTEN_OUT, "0")


def test_a_variation_is_no_total_derivative(sheet):
    mass_term = r"\delta(\operatorname{tr}(A_\mu A^\mu)) |> drop_total_derivatives"
    sheet.gives(mass_term, r"2 \operatorname{tr}(A^\mu \partial_\mu \omega)")
    sheet.gives(r"\delta(\operatorname{tr}(\omega)) |> drop_total_derivatives", r"\operatorname{tr}(\delta(\omega))")


def test_brst_is_nilpotent(sheet):
    sheet(r"""derivative s(x) with grading=1
        matrix c(x), b(x) with grading=1
        matrix B(x)
        [s, \partial_\mu] := 0
        s A_\mu := \partial_\mu c - i g [A_\mu, c]
        s c := i g c c
        s b := B
        s B := 0
        \Psi = \operatorname{tr}(b (\partial^\mu A_\mu + \frac12 B))""")
    for field in (r"A_\mu", "c", r"\Psi"):
        assert sheet(f"s({field})" + WRITTEN_OUT) != 0
        sheet.gives(f"s(s({field}))" + WRITTEN_OUT, "0")
    sheet.gives(r"s(L)" + WRITTEN_OUT, "0")
    sheet.amounts_to(r"s(\Psi) |> EL(b)", r"-\partial^\mu(\partial_\mu c - i g [A_\mu, c])")
    sheet("s c := -i g c c")
    assert sheet(r"s(s(A_\mu))" + WRITTEN_OUT) != 0


def test_the_instanton_density_is_a_divergence(sheet):
    sheet(r"""q = \epsilon^{\mu\nu\rho\sigma} \operatorname{tr}(F_{\mu\nu} F_{\rho\sigma})
        K^\mu = 4 \epsilon^{\mu\nu\rho\sigma} \operatorname{tr}(
            A_\nu \partial_\rho A_\sigma - \frac{2 i g}{3} A_\nu A_\rho A_\sigma)""")
    sheet.gives(r"\partial_\mu K^\mu |> derive", "q |> expand_commutators")
    sheet.gives("q |> drop_total_derivatives", "0")


def test_chern_simons():
    sheet = Sheet(MATRICES, "3")
    sheet(
        r"C = \epsilon^{\mu\nu\rho} \operatorname{tr}(A_\mu \partial_\nu A_\rho - \frac{2 i g}{3} A_\mu A_\nu A_\rho)"
    )
    sheet.amounts_to(r"C |> EL(A_\mu)", r"\epsilon^{\mu\nu\rho} F_{\nu\rho}")
    assert sheet(r"\delta(C)" + WRITTEN_OUT) != 0
    sheet.gives(r"\delta(C) |> drop_total_derivatives", "0")


def test_the_field_equation_with_colour_indices():
    sheet = Sheet(r"""indices a:e in adjoint(n, levels=False)
        antisymmetric f^{abc}
        tensor A^a_\mu(x)
        symbols g
        F^a_{\mu\nu} = \partial_\mu A^a_\nu - \partial_\nu A^a_\mu + g f^{abc} A^b_\mu A^c_\nu""")
    equation = r"\partial_\mu F^{a\mu\nu} + g f^{abc} A^b_\mu F^{c\mu\nu} |> derive"
    sheet.gives(r"-\frac14 F^a_{\mu\nu} F^{a\mu\nu} |> EL(A^a_\nu)", equation)

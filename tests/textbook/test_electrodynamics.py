"""Abelian gauge fields, from %%tensor cells. The metric is mostly minus, as in Jackson and in Peskin and Schroeder."""

import pytest

from tests.sheets import Sheet


@pytest.fixture
def sheet():
    return Sheet(
        r"""antisymmetric F_{\mu\nu}(x)
        tensor A_\mu(x), J_\mu(x), \alpha(x) with field="real"
        symbols m e
        maxwell = -\frac14 F_{\mu\nu} F^{\mu\nu}
        potential = F_{\mu\nu} -> \partial_\mu A_\nu - \partial_\nu A_\mu
        G_{\mu\nu} = \partial_\mu A_\nu - \partial_\nu A_\mu""",
        "4, signature=(3, 1)",
    )


def test_the_stress_tensor_is_traceless_and_conserved_on_shell(sheet):
    sheet(r"T^{\mu\nu} = -F^{\mu\rho} F^\nu{}_\rho + \frac14 \eta^{\mu\nu} F_{\rho\sigma} F^{\rho\sigma}")
    sheet.gives(r"T^\mu{}_\mu |> simplify", "0")
    on_shell = (
        r"\partial_\mu T^{\mu\nu} |> derive |> substitute(\partial_\mu F^{\mu\nu} -> %s) |> substitute(potential)"
    )
    sheet.gives(on_shell % "0" + " |> derive", "0")
    sheet.gives(on_shell % r"J^\nu" + " |> derive", r"-G^{\nu\rho} J_\rho")


def test_proca_implies_the_lorenz_condition(sheet):
    sheet(r"E^\nu = maxwell + \frac12 m^2 A^2 - J \cdot A |> substitute(potential) |> EL(A_\nu)")
    sheet.gives(r"E^\nu", r"\partial_\mu G^{\mu\nu} + m^2 A^\nu - J^\nu")
    sheet.gives(r"\partial_\nu E^\nu |> derive", r"m^2 \partial_\nu A^\nu - \partial_\nu J^\nu")


def test_forgetting_the_potential_is_pointed_out(sheet):
    with pytest.warns(UserWarning, match="A does not occur"):
        sheet(r"maxwell |> EL(A_\mu)")


def test_born_infeld(sheet):
    sheet(r"""dual^{\mu\nu} = \frac12 \epsilon^{\mu\nu\rho\sigma} F_{\rho\sigma}
        Y = \frac14 F_{\mu\nu} dual^{\mu\nu}
        W = \sqrt{1 + \frac12 F_{\mu\nu} F^{\mu\nu} - Y^2}""")
    assert sheet(r"1 - W |> EL(F_{\mu\nu}) |> cong(-\frac{F^{\mu\nu} - Y dual^{\mu\nu}}{2 W})") is True
    sheet(r"U = \sqrt{1 + \frac12 G_{\mu\nu} G^{\mu\nu}}")
    sheet.amounts_to(r"1 - U |> EL(A_\nu)", r"\partial_\mu(G^{\mu\nu} / U)")


def test_the_theta_term_is_a_total_derivative(sheet):
    sheet(r"\Theta = \epsilon^{\mu\nu\rho\sigma} G_{\mu\nu} G_{\rho\sigma}")
    sheet.amounts_to(r"wedge(G, G) |> star", r"\Theta / 4")
    sheet.gives(r"\Theta |> drop_total_derivatives", "0")
    sheet.gives(r"\Theta |> EL(A_\mu)", "0")
    sheet.gives(r"\alpha \Theta |> EL(A_\mu)", r"4 \epsilon^{\mu\nu\rho\sigma} \partial_\nu\alpha\, G_{\rho\sigma}")
    sheet.amounts_to(r"wedge(A, G) |> exterior_derivative(x) |> star", r"\Theta / 4")


def test_scalar_electrodynamics(sheet):
    sheet(r"""tensor \phi(x) with field="complex"
        derivative D_\mu(x)
        D_\mu \phi := \partial_\mu \phi + i e A_\mu \phi
        L = -\frac14 G_{\mu\nu} G^{\mu\nu} + (D_\mu \phi)^* D^\mu \phi - m^2 |\phi|^2
        j^\mu = i (\phi^* D^\mu \phi - \phi (D^\mu \phi)^*)""")
    sheet.gives(r"L |> EL(\phi^*)", r"-D^2 \phi - m^2 \phi |> derive")
    sheet.gives(r"L |> EL(A_\nu)", r"\partial_\mu G^{\mu\nu} - e j^\nu |> derive")
    sheet.gives(r"[D_\mu, D_\nu] \phi |> derive", r"i e G_{\mu\nu} \phi")
    sheet(r"""wave = L |> EL(\phi^*) |> solve_linear(\Box \phi)
        conjugate = L |> EL(\phi) |> solve_linear(\Box \phi^*)""")
    sheet.gives(r"\partial_\mu j^\mu |> derive |> substitute(wave, conjugate) |> simplify", "0")
    sheet(
        r"gauge = [\phi -> e^{-i e \alpha} \phi, \phi^* -> e^{i e \alpha} \phi^*, A_\mu -> A_\mu + \partial_\mu\alpha]"
    )
    sheet.gives("L |> expand_derivative |> substitute(gauge) |> derive", "L |> derive")


def test_spinor_electrodynamics(sheet):
    sheet(r"""spinor \psi(x)
        derivative D_\mu(x)
        D_\mu \psi := (\partial_\mu + i e A_\mu) \psi
        L = -\frac14 G_{\mu\nu} G^{\mu\nu} + \bar\psi (i \slashed{D} - m) \psi""")
    sheet.gives(r"L |> EL(A_\nu)", r"\partial_\mu G^{\mu\nu} - e \bar\psi \gamma^\nu \psi")
    sheet.gives(r"L |> EL(\bar\psi)", r"(i \slashed\partial - e \slashed{A} - m) \psi")
    sheet.gives(r"L |> EL(\psi)", r"i \partial_\mu \bar\psi \gamma^\mu + e \bar\psi \slashed{A} + m \bar\psi")
    sheet.gives(r"L - L^\dagger |> drop_total_derivatives", "0")
    pauli = r"D^2 \psi + \frac{i e}{2} G_{\mu\nu} \gamma^{\mu\nu} \psi |> derive"
    sheet.gives(r"\slashed{D} \slashed{D} \psi |> derive |> join_gammas", pauli)


def test_the_vector_and_axial_currents(sheet):
    sheet(r"""spinor \psi(x)
        dirac = [\slashed\partial \psi -> -i m \psi, \partial_\mu \bar\psi \gamma^\mu -> i m \bar\psi]""")
    on_shell = " |> derive |> substitute(dirac) |> simplify"
    sheet.gives(r"\partial_\mu(\bar\psi \gamma^\mu \psi)" + on_shell, "0")
    sheet.gives(r"\partial_\mu(\bar\psi \gamma^\mu \gamma_5 \psi)" + on_shell, r"2 i m \bar\psi \gamma_5 \psi")
    axion = r"\partial_\mu \alpha\, \bar\psi \gamma^\mu \gamma_5 \psi |> reduce_bp_with(dirac)"
    sheet.gives(axion, r"-2 i m \alpha \bar\psi \gamma_5 \psi")


def test_a_two_form_and_a_graviton(sheet):
    sheet(r"""antisymmetric B_{\mu\nu}(x)
        symmetric h_{\mu\nu}(x)
        H_{\mu\nu\rho} = 3 \partial_{[\mu} B_{\nu\rho]}
        h = h^\mu{}_\mu
        L = \frac12 \partial_\rho h_{\mu\nu} \partial^\rho h^{\mu\nu} - \frac12 \partial_\mu h \partial^\mu h +
            \partial_\mu h^{\mu\nu} \partial_\nu h - \partial_\mu h_{\nu\rho} \partial^\nu h^{\mu\rho}
        M = L |> substitute(h_{\mu\nu} -> h_{\mu\nu} + 2 \partial_{(\mu} A_{\nu)})""")
    sheet.gives(r"H_{\mu\nu\rho} H^{\mu\nu\rho} |> EL(B_{\mu\nu})", r"-6 \partial_\rho H^{\rho\mu\nu}")
    assert sheet("M - L |> derive") != 0
    sheet.gives("M - L |> drop_total_derivatives", "0")

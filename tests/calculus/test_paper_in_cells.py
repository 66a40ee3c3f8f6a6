"""The paper's examples of calculus, in %%tensor notation. The other files have them in Python."""

import pytest

from tests.sheets import Sheet

SUPERSPACE = r"""indices \alpha \beta \gamma in weyl(2, grading=fermionic, metric=EpsilonTensor)
    indices \dot\alpha \dot\beta \dot\gamma in dotted(2, grading=fermionic, metric=EpsilonTensor)
    coordinate \theta in weyl
    coordinate \bar\theta in dotted
    tensor \theta^\alpha(\theta), \bar\theta^{\dot\alpha}(\bar\theta), X(x, \theta, \bar\theta)
    tensor \sigma^\mu_{\alpha\dot\alpha}
    derivative D_\alpha(x, \theta), \bar D_{\dot\alpha}(x, \bar\theta)"""
ACTIONS = r"""\partial_\alpha \theta_\beta := \epsilon_{\beta\alpha}
    \partial_\alpha \theta^\beta := \delta_\alpha^\beta
    \partial_{\dot\alpha} \bar\theta_{\dot\beta} := \epsilon_{\dot\beta\dot\alpha}
    \partial_{\dot\alpha} \bar\theta^{\dot\beta} := \delta_{\dot\alpha}^{\dot\beta}"""
TRANSLATION = r"i \sigma^\mu_{\gamma\dot\gamma} \partial_\mu"


def test_a_polynomial():
    sheet = Sheet("symmetric A_{μν}\ntensor X^μ(x), B_μ, C\n∂_μ X^ν := δ_μ^ν")
    sheet.gives("∂_ρ(A_{μν} X^μ X^ν + B_μ X^μ + C) |> derive", "2 A^μ{}_ρ X_μ + B_ρ")


def test_parts_and_rules():
    sheet = Sheet("tensor A_ν(x), B_ρ(x), C_{μν}(x)\nrules = [∂_μ A_ν -> C_{μν}]")
    sheet.gives("∂_μ A_ν B_ρ + A_ν ∂_μ B_ρ |> drop_total_derivatives", "0")
    sheet.gives("∂_μ(A_ν B_ρ) |> drop_total_derivatives_general", "0")
    sheet.gives("∂_μ A_ν B_ρ |> drop_total_derivatives", "-A_ν ∂_μ B_ρ")
    sheet.gives("A_ν ∂_μ B_ρ |> drop_total_derivatives", "A_ν ∂_μ B_ρ")
    sheet.gives("A_ν ∂_μ B_ρ |> drop_total_derivatives(onto=first)", "-∂_μ A_ν B_ρ")
    sheet.gives("∂_μ A_ν B_ρ |> reduce_bp_with(rules)", "B_ρ C_{μν}")
    sheet.gives("A_ν ∂_μ B_ρ |> reduce_bp_with(rules, passes=3)", "-B_ρ C_{μν}")
    assert sheet("∂_μ ∂_ρ A_ν |> strip_derivatives") == (sheet("A_ν"), [sheet("∂_μ"), sheet("∂_ρ")])
    sheet.gives("A_ν |> rebuild_nested([∂_μ, ∂_ρ, ∂_σ])", "∂_μ ∂_ρ ∂_σ A_ν")
    sheet.gives("A_ν |> rebuild_nested((∂_μ, ∂_ρ))", "∂_μ ∂_ρ A_ν")


@pytest.mark.parametrize("actions", [ACTIONS, ""], ids=["registered", "implied"])
def test_the_superspace_anticommutator(actions):
    sheet = Sheet(SUPERSPACE)
    sheet(actions)
    sheet(r"""D_\alpha := ∂_\alpha + \frac{i}{2} \sigma^\mu_{\alpha\dot\alpha} \bar\theta^{\dot\alpha} \partial_\mu
        \bar D_{\dot\alpha} := ∂_{\dot\alpha} + \frac{i}{2} \theta^\alpha \sigma^\mu_{\alpha\dot\alpha} \partial_\mu
        Y = D_\gamma \bar D_{\dot\gamma} X + \bar D_{\dot\gamma} D_\gamma X""")
    sheet.gives("Y |> expand_derivative |> apply_derivative |> simplify", TRANSLATION + " X")
    sheet.gives("Y |> derive", TRANSLATION + " X")
    sheet.amounts_to("Y", TRANSLATION + " X")
    sheet.gives(r"\{D_\gamma, \bar D_{\dot\gamma}\} |> derive", TRANSLATION)
    sheet.gives(r"\{D_\alpha, D_\beta\} X |> derive", "0")


def test_the_registered_superspace_algebra():
    sheet = Sheet(SUPERSPACE)
    sheet(r"\{D_\gamma, \bar D_{\dot\gamma}\} := " + TRANSLATION)
    sheet.gives(r"D_\gamma \bar D_{\dot\gamma} X |> commute", rf"-\bar D_{{\dot\gamma}} D_\gamma X + {TRANSLATION} X")
    sheet.gives(r"\{D_\gamma, \bar D_{\dot\gamma}\} X |> derive", TRANSLATION + " X")
    sheet(r"\bar D_{\dot\alpha} X := 0")
    sheet.gives(r"\bar D_{\dot\gamma} D_\gamma X |> derive", TRANSLATION + " X")


@pytest.fixture
def conformal():
    return Sheet(
        """P, M, D, K = generate_conformal_algebra(d)
        tensor X(x), J_μ(x)
        symbols Δ
        D X := i Δ X
        K_μ X := 0
        M_{μν} X := 0""",
        "d",
    )


def test_weights_of_descendants(conformal):
    conformal.gives("D P_μ X |> commute |> derive", "(i + i Δ) P_μ X")
    conformal.gives('D P_ρ P_ν P_μ X |> commute_right("D") |> derive', "(3 i + i Δ) P_ρ P_ν P_μ X")
    conformal.gives("D P_ρ P_ν P_μ X |> derive", "(3 i + i Δ) P_ρ P_ν P_μ X")


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_power_of_the_laplacian_is_primary_at_its_weight(conformal, n):
    """□ⁿ X is primary at Δ = d/2 - n."""
    conformal.gives(f"K_μ {'P^2 ' * n} X |> derive", f"{4 * n} (d/2 - {n} - Δ) P_μ {'P^2 ' * (n - 1)} X")


def test_a_current_is_conserved_at_its_weight(conformal):
    conformal("D J_μ := i Δ J_μ\nK_μ J_ν := 0\nM_{μν} J_ρ := i (η_{μρ} J_ν - η_{νρ} J_μ)")
    conformal.gives("K_μ P^ν J_ν |> derive", "2 (d - 1 - Δ) J_μ")


def test_brackets_of_generators(conformal):
    jacobi = "[K_μ, [P_ρ, M_{νσ}]] + [P_ρ, [M_{νσ}, K_μ]] + [M_{νσ}, [K_μ, P_ρ]]"
    conformal.gives(jacobi + " |> expand_commutators |> simplify", "0")
    conformal.gives("[D, P^2] |> derive", "2 i P^2")
    conformal.gives("[M_{μν}, P^2] |> derive", "0")
    conformal.gives("K_μ P_ν |> commute", "P_ν K_μ + 2 i (η_{μν} D + M_{μν})")
    assert conformal("K_μ P_ν - P_ν K_μ |> cong(2 i (η_{μν} D + M_{μν}))") is True
    assert conformal("K_μ P_ν - P_ν K_μ |> cong(2 i (η_{μν} D - M_{μν}))") is False


def test_maxwell_by_patterns():
    sheet = Sheet("antisymmetric F_{μν}(x)\ntensor A_μ(x)")
    sheet.gives(
        """-1/4 F_{μν} F^{μν}
        |> replace_pattern("?T_{?a?b}", ∂_{?a} A_{?b} - ∂_{?b} A_{?a})
        |> replace_pattern("F^{?a?b}", ∂^{?a} A^{?b} - ∂^{?b} A^{?a}) |> simplify""",
        "-1/2 ∂^μ A^ν ∂_μ A_ν + 1/2 ∂^μ A^ν ∂_ν A_μ",
    )


def test_the_differential_bianchi_identity():
    sheet = Sheet(r"""riemann R_{μνρσ}(x)
        symmetric g_{μν}(x)
        partial \nabla_μ(x)
        normal = R_{μνρσ} -> (∇_ν ∇_ρ g_{μσ} + ∇_μ ∇_σ g_{νρ} - ∇_ν ∇_σ g_{μρ} - ∇_μ ∇_ρ g_{νσ}) / 2""")
    steps = " |> substitute(normal) |> apply_derivative |> hard_simplify"
    sheet.gives("∇_ρ R_{μνστ} + ∇_μ R_{νρστ} + ∇_ν R_{ρμστ}" + steps, "0")
    assert sheet("∇_ρ R_{μνστ} + ∇_μ R_{νρστ} - ∇_ν R_{ρμστ}" + steps) != 0


def test_quantum_electrodynamics():
    sheet = Sheet(r"""antisymmetric F_{μν}(x)
        tensor A_μ(x)
        spinor ψ(x)
        symbols m e
        L = -\frac14 F_{μν} F^{μν} + \bar\psi (i \slashed\partial - e \slashed{A} - m) \psi
        |> substitute(F_{μν} -> ∂_μ A_ν - ∂_ν A_μ) |> simplify""")
    sheet.gives("L |> EL(A^ρ, ∂^τ) |> hard_simplify", r"-e \bar\psi γ_ρ ψ + ∂_μ ∂^μ A_ρ - ∂_ρ ∂^μ A_μ")
    sheet.gives("L |> EL(ψ, ∂^ρ)", r"e A_μ \bar\psi γ^μ + m \bar\psi + i ∂_μ \bar\psi γ^μ")
    sheet.gives(r"L |> EL(\bar\psi)", "i γ^μ ∂_μ ψ - e A_μ γ^μ ψ - m ψ")


def test_forms():
    sheet = Sheet("""indices a in flavour(3)
        antisymmetric G^a_{μν}, ω_{τνρ}, F_{ρσ}(x), T_{μνρσ}(x)
        tensor v_μ, f(x), A_ν(x)""")
    sheet.gives("star(G^a_{μν})", "1/2 ε^{μνρσ} G^a_{ρσ}")
    sheet.gives("contraction(v, ω)", "v_μ ω^μ{}_{νρ}")
    sheet.gives("f |> exterior_derivative(x, μ)", "∂_μ f")
    sheet.gives("A |> exterior_derivative(x, μ)", "∂_μ A_ν - ∂_ν A_μ")
    sheet.gives("F |> exterior_derivative(x, μ)", "∂_μ F_{ρσ} - ∂_ρ F_{μσ} + ∂_σ F_{μρ}")
    sheet.gives("T |> exterior_derivative(x)", "0")
    sheet.gives("A |> exterior_derivative(x, μ) |> exterior_derivative(x) |> apply_derivative |> simplify", "0")
    sheet("derivative D_μ(x)")
    sheet.gives('f |> exterior_derivative(x, μ, dname="D")', "D_μ f")


def test_the_wedge_in_six_dimensions():
    sheet = Sheet("indices λ χ α β γ δ in spacetime\nantisymmetric F_{μν}, H_{λρσ}", "6")
    sheet.gives("wedge(F, H)", "-1/12 ε_{μνλρσχ} ε^{ταβγδχ} F_{τα} H_{βγδ}")

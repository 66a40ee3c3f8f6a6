"""Matrices, brackets, traces, conjugation and patterns, as they are typed in a cell."""

import pytest

import alakazam as ak
from kernel_ext import run_statements

SPACETIME = r"""
indices \mu \nu \rho \sigma \tau in spacetime(4, signature=(3, 1))
coordinate x in spacetime
symbols h k m e
"""
QUANTUM = "matrix X^\\mu, P^\\mu, Q^\\mu\n"
CANONICAL = QUANTUM + "[X^\\mu, P^\\nu] := i \\hbar \\eta^{\\mu\\nu}\n"
LETTERS = "matrix A, B, C, D, E, X\n"
SIGMA = "\\sigma^{\\mu\\nu} = \\frac{i}{2} [\\gamma^\\mu, \\gamma^\\nu]\n"
QED = r"""
spinor \psi(x)
antisymmetric F_{\mu\nu}(x)
tensor A_\mu(x)
L = -\frac14 F_{\mu\nu} F^{\mu\nu} + \bar\psi (i \slashed\partial - e \slashed A - m) \psi
L = L |> substitute(F_{\mu\nu} -> \partial_\mu A_\nu - \partial_\nu A_\mu)
"""
GELL_MANN = r"""
indices a:f in flavour(8, levels=False)
matrix \lambda_a
tensor D_{(abc)}, F_{[abc]}
\lambda_a \lambda_b := \frac23 \delta_{ab} + (D_{abc} + i F_{abc}) \lambda_c
H_{abc} = D_{abc} + i F_{abc}
"""
FIERZ = "spinor a, b, c, d\nV^\\mu = \\gamma^\\mu (1 - \\gamma_5)\n"

#: Declarations, a statement, and what it shows.
CASES = [
    (
        "indices a b c in space(3, signature=euclidean)\n",
        r"\sigma^a \sigma^b \sigma^c |> contract_sigma",
        r"\delta^{ab} \sigma^c + i \epsilon^{abc} + \delta^{cb} \sigma^a - \delta^{ca} \sigma^b",
    ),
    ('custom_sort_order(["γ5", "γ"])\n', r"\gamma^\nu \gamma^5 |> sort", r"-\gamma^5 \gamma^\nu"),
    ("", r"\gamma^\nu \gamma^\mu |> sort", r"-\gamma^\mu \gamma^\nu + 2 \eta^{\mu\nu}"),
    ("", r"\gamma^\mu \gamma^\nu \gamma_\mu |> contract_adjacent(Gamma)", r"-2 \gamma^\nu"),
    ("", r"\gamma^\mu \gamma^\nu |> join_gammas", r"\gamma^{\mu\nu} + \eta^{\mu\nu}"),
    ("", r"\{\gamma^\mu, \gamma^\nu\} |> simplify", r"2 \eta^{\mu\nu}"),
    ("", r"\{\gamma^\mu, \gamma_5\} |> simplify", "0"),
    (SIGMA, r"\sigma^{\mu\nu} \sigma_{\mu\nu} |> simplify", "12"),
    (SIGMA, r"\sigma^{\mu\nu} |> join_gammas", r"i \gamma^{\mu\nu}"),
    (SIGMA, r"\gamma_\mu \sigma^{\mu\nu} |> contract_adjacent", r"3 i \gamma^\nu"),
    (
        SIGMA,
        r"\mathrm{tr}(\sigma^{\mu\nu} \sigma^{\rho\sigma}) |> eliminate_trace",
        r"4 \eta^{\mu\rho} \eta^{\nu\sigma} - 4 \eta^{\mu\sigma} \eta^{\nu\rho}",
    ),
    (
        CANONICAL + 'custom_sort_order(["X", "P"])\n',
        r"P^\sigma X^\rho |> sort",
        r"X^\rho P^\sigma - i \hbar \eta^{\rho\sigma}",
    ),
    (
        GELL_MANN,
        r"\lambda_c \lambda_d \lambda_e |> contract_adjacent",
        r"\frac23 \delta_{cd} \lambda_e + \frac23 H_{cde} + H_{cdb} H_{bea} \lambda_a",
    ),
    ("", r"\langle \psi | \phi \rangle |> dagger", r"\langle \phi | \psi \rangle"),
    (QUANTUM, r"[X^\mu, P^\nu] |> swap", r"-[P^\nu, X^\mu]"),
    (QUANTUM, r"[X^\mu, P^\nu Q^\rho] |> product_rule", r"[X^\mu, P^\nu] Q^\rho + P^\nu [X^\mu, Q^\rho]"),
    (LETTERS, r"[A, \{B, C\}] |> expand_commutators", "A B C + A C B - B C A - C B A"),
    (LETTERS, "[A, [B, C]] + [B, [C, A]] + [C, [A, B]] |> expand_commutators", "0"),
    (CANONICAL, r"[P^\nu, X^\mu] |> expand_commutators", r"-i \hbar \eta^{\mu\nu}"),
    (CANONICAL, r"[X^\mu, P^\nu P_\nu] |> simplify", r"2 i \hbar P^\mu"),
    ("matrix a\n[a, a^\\dagger] := 1\n", r"[a, a^\dagger a] |> simplify", "a"),
    ("matrix a\n[a, a^\\dagger] := 1\n", r"[a^\dagger a, a^\dagger] |> simplify", r"a^\dagger"),
    ("", r"\{\gamma_5 + m, \gamma_5 - m\} |> simplify", "2 - 2 m^2"),
    (LETTERS + "spinor u\n", r"[\bar u B u, A] |> simplify", "0"),
    (LETTERS, "[A, B] |> simplify", "[A, B]"),
    (LETTERS, r"\mathrm{Tr}(A B + k B C) |> factor_trace", r"\mathrm{Tr}(A B) + k \mathrm{Tr}(B C)"),
    ("", r"\mathrm{tr}(\gamma^\mu \gamma_\mu) |> eliminate_trace", "16"),
    ("", r"\mathrm{tr}(\gamma_\mu \gamma_\nu \gamma_\rho) |> eliminate_trace", "0"),
    (
        "",
        r"\mathrm{tr}(\gamma_5 \gamma^\mu \gamma^\nu \gamma^\rho \gamma^\sigma) |> eliminate_trace",
        r"-4 i \epsilon^{\mu\nu\rho\sigma}",
    ),
    (
        "indices a b c in bulk(d)\n",
        r"\mathrm{tr}(\gamma^a \gamma^b \gamma^c \gamma_a \gamma_b \gamma_c) |> eliminate_trace",
        "-4 d^3 + 24 d^2 - 16 d",
    ),
    (
        "matrix G_\\mu\n\\mathrm{Tr}(G_\\mu G_\\nu) := k \\eta_{\\mu\\nu}\n",
        r"\mathrm{Tr}(G_\rho G_\sigma) |> reduce_trace",
        r"k \eta_{\rho\sigma}",
    ),
    ("tensor B_\\mu with field=imaginary\n", r"B_\mu |> dagger", r"-B_\mu"),
    (
        "indices a b in su2(algebra=SU(2), position=lower)\ntensor \\lambda_a\n",
        r"\lambda^a |> dagger",
        r"-\bar\lambda_a",
    ),
    (FIERZ, r"\bar a V^\mu b \, \bar c V_\mu d |> fierz([a, d, c, b])", r"\bar a V^\mu d \, \bar c V_\mu b"),
    (QED, r"L |> EL(A^\rho)", r"\Box A_\rho - \partial_\rho \partial^\mu A_\mu - e \bar\psi \gamma_\rho \psi"),
    (QED, r"L |> EL(\psi)", r"e \bar\psi \slashed A + m \bar\psi + i \partial_\mu \bar\psi \gamma^\mu"),
    (QED, r"L |> EL(\bar\psi)", r"(i \slashed\partial - e \slashed A - m) \psi"),
    ("", r'B^\mu C^\nu A_\mu |> replace_pattern("A_{?x}B^{?x}", Z)', r"Z C^\nu"),
    ("", r'K_\mu K^\mu + A_\mu A^\mu |> replace_pattern("K_{?x}K^{?x}", 0)', r"A_\mu A^\mu"),
    ("", r'q_1^\mu n_\mu + q_2^\mu n_\mu |> replace_pattern(T"q_1^?x", T"r^?x")', r"r^\mu n_\mu + q_2^\mu n_\mu"),
    (LETTERS, 'A B C D |> replace_pattern("BC", X)', "A X D"),
    (LETTERS, 'A B C D |> replace_pattern("BD", X)', "A B C D"),
    (LETTERS + "[C, B] := h E\n", 'A C B |> replace_pattern("AB", X)', "X C + h A E"),
    ("fermion F, G, H\n", 'F H G |> replace_pattern("FG", Z)', "-Z H"),
    ("rule = 2 A_\\nu + B_\\nu |> solve_linear(A_\\nu)\n", r"A^\mu |> substitute(rule)", r"-\frac12 B^\mu"),
    (
        "tensor A_\\nu(x), B_\\rho(x), C_{\\mu\\nu}(x)\n",
        r"A_\nu \partial_\mu B_\rho |> reduce_bp_with([\partial_\mu A_\nu -> C_{\mu\nu}])",
        r"-B_\rho C_{\mu\nu}",
    ),
]


@pytest.mark.parametrize(("declarations", "statement", "expected"), CASES, ids=[case[1] for case in CASES])
def test_a_statement(declarations, statement, expected):
    result, known = run_statements(f"{SPACETIME}{declarations}{statement}\n({expected})")
    assert ak.collect_terms(result) == ak.collect_terms(known) or (" EL" in statement and ak.cong(result, known))


@pytest.mark.parametrize(
    ("cell", "error", "words"),
    [
        ("A |> substitute(A -> A B, repeat=True)", ak.LimitExceeded, "loop for ever"),
        ("A B := B A B\nA B |> eliminate_matrices", ak.LimitExceeded, "loop for ever"),
        (r'V^\mu |> replace_pattern("V^{?a}", "W^{?b}")', ak.InvalidReplacementPattern, "unbound wildcard"),
        (r"V^\mu |> substitute(V^\mu -> W^\nu)", ak.FreeIndexMismatch, "same free indices"),
        ("[A, B] := 1\n[B, A] := 1", ak.InvalidCommutatorDefinition, "contradict"),
    ],
)
def test_a_mistake_is_named(cell, error, words):
    with pytest.raises(error, match=words):
        run_statements(SPACETIME + LETTERS + cell)


def test_a_trace_sees_constant_matrices_under_a_derivative():
    divergence, coloured = run_statements(r"""
    indices \mu \nu in spacetime(4)
    coordinate x in spacetime
    colour a b in SU(3)
    tensor A_\mu(x), B^a_\mu(x)
    \operatorname{tr}(\slashed\partial \slashed A) |> eliminate_trace
    \operatorname{tr}(T^a \gamma^\mu \partial_\mu(T^b \gamma^\nu B^b_\nu)) |> eliminate_trace
    """)
    assert "Tr" not in str(divergence) and ak.cong(divergence, ak.LT(r"4 \partial_\mu A^\mu"))
    assert "Tr" not in str(coloured) and ak.cong(coloured, ak.LT(r"2 \partial_\mu B^{a\mu}"))

"""Squared amplitudes of QED, QCD and the Fermi theory, typed as cells and compared with the textbook formulas."""

from itertools import product

import pytest
import sympy
from sympy import I, Rational

import alakazam as ak
from kernel_ext import run_statements

SPACETIME = r"indices \mu \nu \rho \sigma in spacetime(4, signature=(3, 1))" + "\n"
e, g, m, s, t, u, N, G = sympy.symbols("e g m s t u N G")
s1, s2 = sympy.symbols("s_1 s_2")
KLEIN_NISHINA = 2 * e**4 * (s1 / s2 + s2 / s1 + 2 * m**2 * (1 / s1 - 1 / s2) + m**4 * (1 / s1 - 1 / s2) ** 2)
TWO_TO_TWO = r"""
    tensor p^\mu, p'^\mu, k^\mu, k'^\mu with field=real
    symbols e m s t u
    spinor u_1, v_2, u_3, v_4 with grading=bosonic
    spins = [u_1 \bar u_1 -> \slashed p, v_2 \bar v_2 -> \slashed{p}',
             u_3 \bar u_3 -> \slashed k + m, v_4 \bar v_4 -> \slashed{k'} - m]
    products = [p \cdot p' -> s/2, k \cdot k' -> s/2 - m^2, p \cdot k -> (m^2 - t)/2, p' \cdot k' -> (m^2 - t)/2,
                p \cdot k' -> (m^2 - u)/2, p' \cdot k -> (m^2 - u)/2]
"""


def run(cell):
    return run_statements(SPACETIME + cell)


def test_muon_pairs():
    cell = r"""
    M = \frac{e^2}{s} \bar v_2 \gamma^\mu u_1 \, \bar u_3 \gamma_\mu v_4
    \frac14 |M|^2 |> substitute(spins) |> simplify |> substitute(products)
    L^{\mu\nu} = \mathrm{tr}[\slashed{p}' \gamma^\mu \slashed{p} \gamma^\nu]
    H_{\mu\nu} = \mathrm{tr}[(\slashed k + m) \gamma_\mu (\slashed{k}' - m) \gamma_\nu]
    \frac{e^4}{4 s^2} L^{\mu\nu} H_{\mu\nu} |> eliminate_trace |> simplify |> substitute(products)
    """
    expected = 2 * e**4 * ((t - m**2) ** 2 + (u - m**2) ** 2 + 2 * m**2 * s) / s**2
    assert run(TWO_TO_TWO + cell) == [expected, expected]


def test_bhabha_scattering():
    cell = r"""
    M = e^2 \left( \frac{\bar v_2 \gamma^\mu u_1 \, \bar u_3 \gamma_\mu v_4}{s}
                 - \frac{\bar u_3 \gamma^\mu u_1 \, \bar v_2 \gamma_\mu v_4}{t} \right)
    \frac14 M M^\dagger |> substitute(spins) |> simplify |> substitute(products) |> subs(m, 0)
    """
    assert run(TWO_TO_TWO + cell) == [2 * e**4 * (u**2 * (1 / s + 1 / t) ** 2 + (t / s) ** 2 + (s / t) ** 2)]


def test_muon_decay():
    """μ(p) → ν(k) e(q) ν̄(l), with both masses kept."""
    squared, rearranged, expected = run(
        r"""
        tensor p^\mu, q^\mu, k^\mu, l^\mu with field=real
        symbols G m M
        spinor u_1, u_2, u_3, v_4 with grading=bosonic
        spins = [u_1 \bar u_1 -> \slashed p + M, u_2 \bar u_2 -> \slashed k,
                 u_3 \bar u_3 -> \slashed q + m, v_4 \bar v_4 -> \slashed l]
        A = \frac{G}{\sqrt2} [\bar u_2 \gamma^\mu (1 - \gamma_5) u_1] [\bar u_3 \gamma_\mu (1 - \gamma_5) v_4]
        \frac12 |A|^2 |> substitute(spins) |> simplify
        B = A |> fierz([\bar u_2, v_4, \bar u_3, u_1])
        \frac12 B A^\dagger |> substitute(spins) |> simplify
        64 G^2 (p \cdot l) (k \cdot q) |> simplify
        """
    )
    assert squared == rearranged == expected


def test_compton_scattering_from_the_amplitude():
    cell = r"""
    tensor k_1^\mu, k_2^\mu, k_3^\mu with field=real
    tensor \epsilon_1^\mu, \epsilon_2^\mu with field=complex
    spinor u_3, u_4 with grading=bosonic
    symbols e m s_1 s_2
    k_4^\mu = k_1^\mu + k_3^\mu - k_2^\mu
    \Gamma^{\mu\nu} = -i e^2 \left[ \frac{\gamma^\nu(\slashed{k}_3+\slashed{k}_1+m)\gamma^\mu}{2s_1}
        - \frac{\gamma^\mu(\slashed{k}_3-\slashed{k}_2+m)\gamma^\nu}{2s_2} \right]
    M = \epsilon_{1\mu} \epsilon^*_{2\nu} \bar u_4 \Gamma^{\mu\nu} u_3
    sums = [u_3 \bar u_3 -> \slashed k_3 + m, u_4 \bar u_4 -> \slashed k_4 + m,
            \epsilon_{1\mu} \epsilon^*_{1\nu} -> -\eta_{\mu\nu}, \epsilon_{2\mu} \epsilon^*_{2\nu} -> -\eta_{\mu\nu}]
    products = [k_1^2 -> 0, k_2^2 -> 0, k_3^2 -> m^2,
                k_1 \cdot k_3 -> s_1, k_2 \cdot k_3 -> s_2, k_1 \cdot k_2 -> s_1 - s_2]
    \frac14 |M|^2 |> substitute(sums) |> simplify |> substitute(products)
    """
    assert run(cell) == [KLEIN_NISHINA]


def test_compton_scattering_by_patterns():
    """Each level has its own pattern, and the identity matrix is written out."""
    st = ak.IndexSet("spacetime", 4, signature=(3, 1))
    μ, ν, a = st.indices("μ ν a")
    γ, unit, x = ak.Gamma, ak.IdMatrix(ak.spinor_indexset(st)), ak.DummyPatternIndex("x", st)
    k = {n: ak.Tensor("k", a, labels=n) for n in (1, 2, 3, 4)}
    slashed = {n: k[n] * γ(-a) for n in k}
    direct = (slashed[3] + slashed[1] + m * unit) / (2 * s1)
    crossed = (slashed[3] - slashed[2] + m * unit) / (2 * s2)
    vertex = -I * e**2 * (γ(ν) * direct * γ(μ) - γ(μ) * crossed * γ(ν))
    conjugate = I * e**2 * (γ(-μ) * direct * γ(-ν) - γ(-ν) * crossed * γ(-μ))
    kernel = ak.Trace((slashed[4] + m * unit) * vertex * (slashed[3] + m * unit) * conjugate)
    result = ak.simplify(ak.eliminate_trace(kernel))
    for level in "^_":
        result = ak.replace_pattern(result, f"k_4{level}?w", f"k_1{level}?w + k_3{level}?w - k_2{level}?w")
    values = [(1, 1, 0), (2, 2, 0), (3, 3, m**2), (1, 3, s1), (2, 3, s2), (1, 2, s1 - s2)]
    for (first, second, value), index in product(values, (x, -x)):
        result = ak.replace_pattern(result, k[first][index] * k[second][-index], value)
    assert ak.simplify(result) / 4 == KLEIN_NISHINA


QUARKS = r"""
    colour a:e in SU(N)
    tensor p^\mu, p'^\mu, k^\mu, k'^\mu with field=real
    symbols g s t u
    products = [p \cdot p' -> s/2, k \cdot k' -> s/2, p \cdot k -> -t/2, p' \cdot k' -> -t/2,
                p \cdot k' -> -u/2, p' \cdot k -> -u/2]
    spinor u_1, u_2, u_3, u_4 with grading=bosonic SPACES
    spins = [u_1 \bar u_1 -> \slashed p, u_2 \bar u_2 -> \slashed{p}',
             u_3 \bar u_3 -> \slashed k, u_4 \bar u_4 -> \slashed{k}']
    M = g^2 \left( \frac{\bar u_3 \gamma^\mu T^a u_1 \, \bar u_4 \gamma_\mu T^a u_2}{t}
                 - \frac{\bar u_4 \gamma^\mu T^a u_1 \, \bar u_3 \gamma_\mu T^a u_2}{u} \right)
    \frac{|M|^2}{4 N^2} |> substitute(spins) |> simplify_colour |> substitute(products) |> subs(N, 3)
"""


def test_identical_quarks():
    (result,) = run(QUARKS.replace("SPACES", ", space=[spinor_indexset(spacetime), colour.fundamental]"))
    direct = Rational(4, 9) * ((s**2 + u**2) / t**2 + (s**2 + t**2) / u**2)
    assert result == g**4 * (direct - Rational(8, 27) * s**2 / (t * u))


def test_a_sum_over_quarks_needs_their_spaces():
    with pytest.raises(ak.InvalidArgument, match="which spaces"):
        run(QUARKS.replace("SPACES", ""))

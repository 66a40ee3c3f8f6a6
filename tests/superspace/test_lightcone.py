import pytest

import alakazam as ak
from alakazam import LT, T, Tensor
from alakazam.lightcone import expand_lc, lightcone_indices, minus, minus_plus, plus, plus_minus
from kernel_ext.cli import main


def test_the_papers_examples():
    assert T("T^++") == LT("T^{++}") == Tensor("T", plus, plus)
    assert T("S^±±") == LT(r"S^{\pm\pm}") == Tensor("S", plus_minus, plus_minus)
    assert T("S_∓") == Tensor("S", -minus_plus)
    assert expand_lc(T("S^±±") * T("S^±∓")) == T("S^++ S^+- + S^-- S^-+") == LT("S^{++} S^{+-} + S^{--} S^{-+}")


def test_each_index_is_odd_and_is_never_summed():
    ψ, χ = Tensor("ψ", plus), Tensor("χ", -plus)
    assert ak.simplify(ψ * χ + χ * ψ) == ak.simplify(ψ * ψ) == 0
    assert ak.simplify(ψ * ψ[minus]) != 0
    assert ak.simplify(ψ * χ - ψ[-plus] * χ[plus]) != 0
    assert ((ψ * χ).dummies, (ψ * χ).free_indices) == ((), ())
    assert Tensor("T", *[-minus] * 4).grading == 0


def test_derivatives_in_both_notations():
    x = ak.Coordinate("x", lightcone_indices, lightcone_indices)
    current, D = Tensor("J", -plus, -plus, depends=x), ak.PartialDerivative("∂", -minus, -minus, wrt=x)
    ak.declare(current)
    assert LT(r"\partial_{--} J_{++}") == LT("∂_{−−} J_{++}") == D(current)
    both = LT(r"\partial_{\mp\mp} J_{\pm\pm}")
    assert expand_lc(both) == D(current) + D[-plus, -plus](current[-minus, -minus])
    assert ak.verify(both, expand_lc(both))
    assert LT(ak.to_latex(both)) == both


def test_a_term_without_double_signs_counts_once():
    assert expand_lc(T("2 A^± + B^+")) == T("2 A^+ + 2 A^- + B^+")
    assert ak.simplify(expand_lc(T("ψ^± ψ^∓"))) == 0


def run(text, tmp_path, capsys):
    (tmp_path / "cell").write_text("coordinate x in lightcone, lightcone\n" + text, "utf-8")
    main(["run", str(tmp_path / "cell")])
    return capsys.readouterr()


def test_a_name_is_defined_for_its_own_signs(tmp_path, capsys):
    cell = r"""
tensor \phi(x), T_{++}(x)
T_{++} = (\partial_{++} \phi)^2
T_{--} = 2 \phi
T_{++} + T_{--} + T_{+-}
tensor T_{++}(x)
T_{--}
"""
    assert run(cell, tmp_path, capsys).out.splitlines() == ["(∂_{++}φ)² + 2 φ + T_{+-}", "T_{--}"]


@pytest.mark.parametrize("cell", [r"T_{\pm\pm} = 1", "T_{++} = 1\n" r"T_{\pm\pm}"])
def test_a_definition_takes_no_double_sign(cell, tmp_path, capsys):
    assert "±" in run(cell, tmp_path, capsys).err

import re
from fractions import Fraction

import pytest
import sympy

import alakazam as ak
from alakazam import Tensor, to_latex
from alakazam.printing.unicode import to_text
from tests.printing import gallery


@pytest.fixture
def μ():
    return ak.IndexSet("spacetime", 4).indices("μ")[0]


def numbered_sum(count):
    return sum(Tensor("a", labels=number) for number in range(count))


def test_text():
    cases = gallery.expressions()
    assert [repr(expression) for expression, _, _ in cases] == [text for _, text, _ in cases]


def test_latex():
    cases = gallery.expressions()
    assert [to_latex(expression) for expression, _, _ in cases] == [latex for _, _, latex in cases]


def test_the_papers_lagrangian(μ):
    st, (m, e) = μ.index_set, sympy.symbols("m e")
    x, ν = ak.Coordinate("x", st), ak.Index("ν", st)
    F, A = ak.AntisymmetricTensor("F", μ, ν, depends=x), Tensor("A", -μ, depends=x)
    ψ, ψbar, D = ak.Spinor("ψ", depends=x), ak.Spinor("ψbar", depends=x), ak.PartialDerivative("∂", -μ, wrt=x)
    L = -F * F[-μ, -ν] / 4 + ψbar * (1j * ak.Gamma(μ) * (D(ψ) + 1j * e * A * ψ) - m * ψ)
    assert to_latex(L).replace(r"\,", "") == (
        r"-\frac{1}{4} F^{\mu\nu} F_{\mu\nu} + i \bar{\psi} \gamma^{\mu} \partial_{\mu} \psi"
        r" - e \bar{\psi} \gamma^{\mu} A_{\mu} \psi - m \bar{\psi} \psi"
    )


def test_a_notebook_gets_math_delimiters(μ):
    assert Tensor("A", μ)._repr_latex_() == r"$\displaystyle A^{\mu}$"


def test_a_long_sum_is_broken_over_lines_and_loses_nothing():
    total = numbered_sum(100)
    lines = re.fullmatch(r"\$\\displaystyle \\begin\{aligned\} & (.*) \\end\{aligned\}\$", total._repr_latex_())[1]
    assert lines.count(r"\\ & +") >= 3
    assert lines.replace(r"\\ & ", "") == to_latex(total)


def test_a_very_long_sum_shows_its_first_terms_and_a_count():
    total = numbered_sum(2000)
    for shown in (repr(total), total._repr_latex_(), repr(ak.Operator("O")(total)), ak.Rule(0, total)._repr_latex_()):
        assert "a_{0} + a_{1}" in shown and "2,000 terms in all" in shown and len(shown) < 1000
    for whole in (to_latex(total), to_text(total), to_latex(ak.Operator("O")(total)), to_latex(ak.Rule(0, total))):
        assert whole.count("a_{") == 2000


def test_a_long_bare_coefficient_is_cut_too():
    polynomial = ak.TensorExpression(sympy.Add(*[sympy.Symbol("m") ** power for power in range(200)]))
    assert repr(polynomial).endswith("(200 terms in all)")
    assert to_text(polynomial).count("+") == 199


def test_nesting_as_deep_as_the_parser_allows():
    nested = Tensor("φ")
    for _ in range(200):
        nested = ak.Operator("O")(nested)
    assert repr(nested).count("O(") == to_latex(nested).count("(") == 200


def test_an_integer_longer_than_str_converts():
    assert repr(10**5000 * Tensor("φ")) == "1" + "0" * 5000 + " φ"
    assert to_latex(Fraction(1, 10**5000)) == r"\frac{1}{1" + "0" * 5000 + "}"


def test_the_imaginary_unit_is_told_from_a_symbol_named_i():
    i = sympy.Symbol("i")
    assert (repr(1j * i * Tensor("φ")), to_latex(1j * i * Tensor("φ"))) == ("ⅈ i φ", r"\mathrm{i} i\, \phi")
    ak.declare(i)
    assert to_latex(1j) == r"\mathrm{i}"


def test_a_power_is_told_from_a_namesakes_component(μ):
    scalar, vector = Tensor("V"), Tensor("V", μ)
    ak.declare(scalar, vector)
    assert (to_latex(scalar**3), to_latex(vector[3])) == (r"\left(V\right)^{3}", r"V^{\underline{3}}")


def test_show_function_of_belongs_to_the_workspace(μ):
    x, θ = ak.Coordinate("x", μ.index_set), ak.Coordinate("θ")
    A = Tensor("A", μ, depends=[x, θ])
    with ak.Workspace():
        ak.show_function_of(True)
        assert (repr(A), to_latex(A)) == ("A^{μ}(x, θ)", r"A^{\mu}(x, \theta)")
    assert repr(A) == "A^{μ}"


@pytest.mark.parametrize("tensor", range(2 * len(gallery.AWKWARD)))
def test_awkward_names_stay_text(tensor):
    latex = to_latex(gallery.awkward_expressions()[tensor])
    unescaped = re.sub(r"\\[&%$#_{} ]|\\(mathrm|text|backslash|wedge|sim|mu)\b", "", latex)
    assert not re.search(r"[\\&%$#~\n]|<[^}]", unescaped)
    assert unescaped.count("{") == unescaped.count("}")


def test_to_latex_takes_numbers_and_lists(μ):
    assert to_latex([0.5, sympy.Symbol("beta"), Tensor("A", μ)]) == r"\left[\frac{1}{2}, \beta, A^{\mu}\right]"
    assert to_latex(sympy.Matrix([[1, 2]])) == r"\left[\begin{matrix}1 & 2\end{matrix}\right]"


@pytest.mark.parametrize(
    "call", [lambda: to_latex("A"), lambda: ak.coef_string("2"), lambda: ak.show_function_of("no")]
)
def test_bad_arguments(call):
    with pytest.raises(ak.InvalidArgument):
        call()

"""Each kind of statement, and where statements end."""

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import Tensor
from kernel_ext import run_statements
from tests.kernel_ext.notebook import DECLARATIONS
from tests.notation.reading import assert_refused

X, Y, Z = map(Tensor, "XYZ")


class Cell(dict):
    """Runs statements, and holds the variables that they make."""

    __getattr__ = dict.__getitem__

    def __call__(self, statements):
        return run_statements(statements, self)


@pytest.fixture
def cell():
    cell = Cell()
    cell(DECLARATIONS + "tensor \\phi(x)\nspinor \\psi(x)\nsymbols m e")
    cell["partial"] = ak.PartialDerivative("∂", -cell.μ, wrt=cell.x)
    return cell


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X\nY", [X, Y]),
        ("(X\n- Y)", [X - Y]),
        ("X +\nY", [X + Y]),
        ("X -\nY", [X - Y]),
        ("X \\times\nY", [X * Y]),
        ("X\n+ Y", [X + Y]),
        ("X\n& - Y", [X - Y]),
        ("X\n  - Y", [X - Y]),
        ("X\n\n-Y", [X, -Y]),
        ("tensor W\n-Y", [-Y]),
        ("X + X\n|> simplify\nY", [2 * X, Y]),
        ("X # one\n% two\n + Y % three", [X + Y]),
        ("X\r\nY\r\n", [X, Y]),
        ("", []),
        ("\\begin{equation}\nL = X\n- Y\n\\end{equation}\nL", [X - Y]),
        (
            "\\begin{align}\nK &= X \\nonumber\\\\\n&\\quad - Y, \\\\\nL &= Z. \\label{a}\n\\end{align}\nK\nL",
            [X - Y, Z],
        ),
        ("\\begin{align} K &= X, & L &= 2 K \\end{align}\nL", [2 * X]),
        ("\\begin{eqnarray} L &=& X \\times \\\\ && \\times Y \\end{eqnarray}\nL", [X * Y]),
        ("K = X, \\qquad L = Y\nK L", [X * Y]),
    ],
)
def test_where_a_statement_ends(text, expected):
    assert run_statements(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X\n- Y", "continue the line above, or start a new statement?"),
        ("\\begin{align} X", "never ended"),
        ("X = Y = Z", "names one thing"),
        ("X Y = Z", "one name"),
        ("X |>", "more was expected"),
        (r"G_\mu = A_\nu", "same free indices"),
        (r"A_0 = m", "make a rule"),
        ("X := Y", "none of them"),
        ("indices a in space", "give its dimension"),
        (r"indices \muu in spacetime", "unknown command"),
        ("indices a in space(3, colour=2)", "cannot take these arguments"),
        ("tensor B(y)", "declared coordinates"),
        ("tensor B with 2", "needs its name"),
        ("a, b = X", "2 names"),
        ("2 verify(X)", "cannot be part of a formula"),
        ("import os", "Python cannot run"),
        ("[P, Q] := 1\n[Q, P] := 1", "contradict"),
    ],
)
def test_mistakes(cell, text, cause):
    assert_refused(text, cause, cell)


def test_indices(cell):
    cell("indices a:f in space(3, signature=(0, 3))\nindices k in space\nindices \\dot\\alpha in big(D)")
    assert cell.space is ak.IndexSet("space", 3, signature=(0, 3))
    assert {cell[name].index_set for name in "abcdfk"} == {cell.space}
    assert cell.αdot.index_set.dimension == cell.D == sympy.Symbol("D")


def test_a_tensor_or_symbol_beats_an_index_and_otherwise_the_later_wins(cell):
    cell("indices a e in space(3)\ntensor a\nindices a in space\nsymmetric R_{\\mu\\nu}\ntensor R")
    assert (cell.a, cell.e, cell.R) == (Tensor("a"), sympy.Symbol("e"), Tensor("R"))
    e = cell.space.named("e")
    assert cell("e X_e") == [cell.e * Tensor("X", -e)]
    assert cell(r"R_{\mu\nu} - R_{\nu\mu} |> simplify") == [0]


@pytest.mark.parametrize(
    ("written", "variable"),
    [
        (r"\bar\chi", "χbar"),
        (r"k_1^\mu", "k_1"),
        (r"p'_\mu", "pprime"),
        (r"\mathcal{L}_{\text{int}}", "L_int"),
        (r"\lambda", "λ"),
        (r"W^+_\mu", "W_plus"),
    ],
)
def test_variable_names(cell, written, variable):
    assert cell(f"tensor {written}\n{written}") == [cell[variable]]


def test_symbols_and_functions(cell):
    cell("symbols g_1, \\kappa with positive=True\nfunction V")
    assert (cell.g_1, cell.κ, cell.V) == (*sympy.symbols("g_1 κ", positive=True), sympy.Function("V"))


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        ("tensor", Tensor),
        ("symmetric", ak.SymmetricTensor),
        ("antisymmetric", ak.AntisymmetricTensor),
        ("metric", ak.Metric),
        ("matrix", ak.Mat),
        ("spinor", ak.Spinor),
        ("boson", ak.Boson),
        ("fermion", ak.Fermion),
    ],
)
def test_kinds_of_tensor(cell, word, kind):
    cell(word + r" g_{\mu\nu}(x)")
    assert cell.g == kind("g", -cell.μ, -cell.ν, depends=cell.x) and type(cell.g) is type(kind("g", cell.μ, cell.ν))


def test_symmetries_operators_and_options(cell):
    cell(r"""riemann R^\mu{}_{\nu\rho\sigma}
             tensor W_{[\mu\nu](\rho\sigma)}, \chi(x) with field="complex"
             partial \partial_\mu
             derivative D_\mu""")
    μ, ν, ρ, σ, x = (cell[name] for name in "μνρσx")
    tableaux = [ak.generate_antisymmetric_tableau([1, 2]), ak.generate_symmetric_tableau([3, 4])]
    assert ak.RiemannTensor(μ, -ν, -ρ, -σ) == cell.R
    assert Tensor("W", -μ, -ν, -ρ, -σ, tableaux=tableaux, field="complex") == cell.W
    assert cell.χ == Tensor("χ", depends=x, field="complex")
    assert (cell.partial, cell.D) == (ak.PartialDerivative("∂", -μ, wrt=x), ak.Derivative("D", -μ, wrt=x))


def test_a_name_stands_for_its_expression_with_any_indices(cell):
    assert cell(r"G_{\mu\nu} = \partial_\mu A_\nu - \partial_\nu A_\mu" "\n" r"L = A_\mu A^\mu") == []
    μ, ν, ρ, A, D = cell.μ, cell.ν, cell.ρ, cell.A, cell.partial
    assert cell(r"G_\nu{}^\rho") == [D[-ν](A[ρ]) - D[ρ](A[-ν])]
    assert cell(r"L^2 A_\mu") == [A**4 * A]
    assert cell(r"G^\mu{}_\mu |> simplify") == [0]
    assert A * A[μ] == cell.L


def test_pauli_matrices_of_another_name(cell):
    cell('indices a b in isospin(3, signature="euclidean", levels=False)\npauli \\tau^a')
    assert cell(r"\tau^b \tau^b |> simplify") == [3]


def test_the_workspace_lists_names_and_macros(cell, workspace):
    cell(r"\def\z{m} G_\mu = 2 A_\mu")
    rows = [line.split() for line in repr(workspace).splitlines()]
    assert rows[-2:] == [["names", "G_{μ}", "=", "2", "A_{μ}"], ["macros", r"\z", "m"]]


def test_vectors_without_their_index(cell):
    cell(r"tensor p_\mu, q^\mu, k_1^\mu")
    p, q, k, μ = cell.p, cell.q, cell.k_1, cell.μ
    assert ak.cong(cell("P = p + 2 q\nP^2")[0], p**2 + 4 * p * q + 4 * q**2)
    assert ak.cong(cell(r"p \cdot k_1 |> substitute(k_1 -> q - m p)")[0], p * q - cell.m * p**2)
    assert ak.cong(cell(r"\slashed{p} |> substitute(p -> k_1)")[0], ak.Gamma(μ) * k[-μ])
    assert cell(r"p \cdot k_1 + F_{\mu\nu} S^{\mu\nu} |> substitute(k_1 -> 0, F -> 0)") == [0]
    assert [value.free_indices for value in cell("p + q\n2 \\gamma\np_{\\text{bare}}")] == [(μ,), (), ()]


def test_a_variation_is_one_name_once_declared(cell):
    cell(r"tensor \delta\phi(x)" "\n" r"\delta A_\mu = \partial_\mu \delta \phi")
    varied = Tensor("δφ", depends=cell.x)
    (result,) = cell(r"\phi\,\delta\phi\,\delta A^\nu \delta^\mu_\nu")
    assert ak.cong(result, cell.φ * varied * cell.partial[cell.μ](varied))
    assert ak.parse_latex(ak.to_latex(result)) == result and cell.δφ == varied


def test_unpacking(cell):
    cell("P, M, D, K = generate_conformal_algebra(4)")
    assert cell(r"[D, P_\nu] |> expand_commutators") == [I * cell.P[-cell.ν]]


@pytest.mark.parametrize("arrow", ["->", r"\to", "→"])
def test_rules(cell, arrow):
    (rule, result) = cell(rf"r = A_\mu {arrow} m B_\mu" "\nr\n" r"A^\nu X |> substitute(r, X -> 2)")
    assert rule == ak.Rule(cell.A, cell.m * Tensor("B", -cell.μ))
    assert ak.simplify(result) == 2 * cell.m * Tensor("B", cell.ν)


@pytest.mark.parametrize("declaration", ["", r"matrix X^\mu, P^\mu"])
def test_a_commutator(cell, declaration):
    cell(declaration + "\n" r"[X^\mu, P^\nu] := i \eta^{\mu\nu}")
    assert cell(r"X^\rho P_\rho - P_\rho X^\rho |> sort |> simplify") == [4 * I]
    cell(r"[X^\mu, P^\nu] := 2 \eta^{\mu\nu}")
    assert cell(r"[X^\rho, P_\rho] |> expand_commutators |> simplify") == [8]


def test_an_action(cell):
    cell(r"tensor X^\mu(x)" "\n" r"\partial_\mu X^\nu := \delta_\mu^\nu")
    assert cell(r"\partial_\mu (X^\nu X_\nu) |> apply_derivative |> simplify") == [2 * cell.X[-cell.μ]]


def test_an_action_may_hold_a_derivative(cell):
    cell("fermion c(x)\nderivative s(x) with grading=fermionic\ns A_\\mu := \\partial_\\mu c")
    assert cell(r"s A_\mu |> apply_derivative") == [cell.partial(cell.c)]


@pytest.mark.parametrize("declaration", ["", r"derivative D_\mu"])
def test_an_expansion_for_one_field_and_its_conjugate(cell, declaration):
    cell(declaration + "\n" r"D_\mu \psi := \partial_\mu \psi - i e A_\mu \psi")
    ψ, ψbar, coupling = cell.ψ, ak.dagger(cell.ψ), I * cell.e * cell.A
    plain, barred, other = (cell(rf"D_\mu {f} |> expand_derivative")[0] for f in (r"\psi", r"\bar\psi", r"\phi"))
    assert ak.cong(plain, cell.partial(ψ) - coupling * ψ) and ak.cong(barred, cell.partial(ψbar) + coupling * ψbar)
    assert other == cell.D(cell.φ)


def test_an_expansion_that_is_no_derivation_comes_before_the_product_rule(cell):
    (result,) = cell(r"D_\mu := \partial_\mu + A_\mu" "\n" r"D_\mu(\phi^2) |> product_rule |> expand_derivative")
    assert ak.cong(result, 2 * cell.φ * cell.partial(cell.φ) + cell.A * cell.φ**2)


def test_a_matrix_rule(cell):
    cell(r"""indices a:d in space(3, signature="euclidean", levels=False)
             matrix \lambda_a
             \lambda_a \lambda_b := \delta_{ab} + i \epsilon_{abc} \lambda_c""")
    assert cell(r"\lambda_d \lambda_d |> contract_adjacent |> simplify") == [3]


def test_arguments(cell):
    μ, ν, A, m = cell.μ, cell.ν, cell.A, cell.m
    B = Tensor("B", -ν)
    assert cell(r"A_\mu B_\nu |> antisymmetrise(\mu, \nu)") == [(A * B - A[-ν] * B[-μ]) / 2]
    assert cell(r"A^2 |> evaluate({A_\mu: [m, 0, 0, 1]})") == [1 - m**2]
    assert cell(r"A_\mu B^\mu |> replace_pattern(A_{?a} B^{?a}, 2) |> hard_simplify(multiterm=True)") == [2]
    assert cell(r"A^2 |> EL(A_\nu, \partial)") == [2 * A[ν]]
    assert cell(r"m X |> subs(m, 2)") == cell(r"m X |> subs(m -> 2)") == [2 * X]
    assert cell(r"(m^2 - 1) X |> factor")[0].coefficients == ((m - 1) * (m + 1),)


def test_macros_last_from_cell_to_cell(cell):
    cell(r"\newcommand{\pd}[1][\mu]{\partial_{#1}} \def\m{\nu}")
    assert cell(r"\pd A_\m + \pd[\m] A_\mu") == [cell.partial(cell.A[-cell.ν]) + cell.partial[-cell.ν](cell.A)]

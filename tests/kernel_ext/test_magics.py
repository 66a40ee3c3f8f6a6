"""`%%tensor`, `%tensor` and the literals, in a real shell."""

import pytest
import sympy
from IPython.core.completer import provisionalcompleter

import alakazam as ak
from kernel_ext.literals import rewrite_literals
from kernel_ext.statements import KEYWORDS
from tests.kernel_ext.notebook import DECLARATIONS, MAIN_CELL


@pytest.fixture
def declared(notebook):
    notebook.tensor(DECLARATIONS + r"tensor \phi(x)" + "\nsymbols m")
    return notebook


def test_the_main_cell(notebook):
    equation = notebook.tensor(MAIN_CELL)
    (first,) = notebook.displayed
    assert first["text/plain"] == "2 F_{μν} F^{μν}" and r"2 F_{\mu\nu} F^{\mu\nu}" in first["text/latex"]
    μ, ν, ρ, x, A, F = (notebook[name] for name in "μνρxAF")
    D = ak.PartialDerivative("∂", μ, wrt=x)
    assert ak.cong(equation, D(D[-μ](A[-ρ]) - D[-ρ](A)))  # ∂^μ F_{μρ}
    assert notebook["L"] == -F * F[μ, ν] / 4
    assert notebook.run("_") is equation


def test_running_a_cell_twice_changes_nothing(notebook, workspace):
    first, before = notebook.tensor(MAIN_CELL), workspace.snapshot()
    assert notebook.tensor(MAIN_CELL) == first
    assert workspace.snapshot() == before


def test_a_changed_declaration_holds_for_what_follows(declared):
    declared.tensor(r"old = S_{\mu\nu} + S_{\nu\mu}")
    assert declared.tensor(r"antisymmetric S_{\mu\nu}" "\n" r"S_{\mu\nu} + S_{\nu\mu} |> simplify") == 0
    assert len(declared.tensor("old |> simplify").summands) == 1
    error = declared.attempt(r"%tensor old S^{\mu\nu}").error_in_exec
    assert "two different declarations of the tensor S" in str(error)


@pytest.mark.parametrize("name", ["alakazam", "kernel_ext"])
def test_loading_adds_no_names(notebook, name):
    notebook.run("%unload_ext alakazam")
    assert notebook.shell.find_cell_magic("tensor") is None
    before = {variable for variable in notebook.shell.user_ns if variable[0] != "_"}
    notebook.run(f"%load_ext {name}")
    notebook.run(f"%reload_ext {name}")
    assert notebook.run('T"A" * LT"B"') == notebook.run("%tensor A B")
    assert {variable for variable in notebook.shell.user_ns if variable[0] != "_"} == before
    notebook.run(f"%unload_ext {name}")


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (r"A_\mu A^\mu A_\mu", "more than twice"),
        (r"A_\mu + A_\nu", "different free indices"),
        (r"A_{\mu", "never closed"),
        (r"\farc12", "unknown command"),
        (r"L |> simplfy", "did you mean simplify?"),
        (r"tensr B", "did you mean tensor?"),
        (r"L |> broken", "ZeroDivisionError"),
    ],
)
def test_a_failing_cell_explains_itself_and_changes_nothing(declared, workspace, mistake, cause):
    declared.run("def broken(e): 1 / 0")
    before, F = workspace.snapshot(), declared["F"]
    cell = ["indices a b in colour(3)", r"symmetric F_{\mu\nu}", r"\def\z{1} L = m", "[P, Q] := i", "m", mistake]
    result = declared.attempt("\n".join(["%%tensor", *cell]))
    assert isinstance(result.error_in_exec, ak.AlakazamError)  # which is what stops "Run All"
    _, line, caret, *message = declared.captured.stdout.splitlines()
    assert line == f"line 6: {mistake}" and caret.strip() == "^" and cause in " ".join(message)
    assert "Traceback" not in declared.captured.stdout and not declared.displayed
    assert workspace.snapshot() == before and declared["F"] is F and "L" not in declared and "a" not in declared


def test_an_interrupted_cell_changes_nothing(declared, workspace):
    declared.run("def interrupt(e): raise KeyboardInterrupt")
    before = workspace.snapshot()
    assert isinstance(declared.attempt("%%tensor\ntensor B\nB |> interrupt").error_in_exec, KeyboardInterrupt)
    assert workspace.snapshot() == before and "B" not in declared


def test_the_line_form(declared):
    declared.run(r"twice = %tensor {A_\mu} + $A_\mu$")
    assert declared["twice"] == 2 * declared["A"]


def test_the_last_value(declared):
    φ = declared.tensor(r"\phi")
    assert declared.tensor("2 _ + 1") == 2 * φ + 1
    assert declared.tensor("m\n_ |> simplify") == declared["m"]


def test_steps(declared):
    result = declared.run("%%tensor --steps\n" r"\phi + F_{\mu\nu} S^{\mu\nu} |> distribute |> simplify")
    assert result == declared["φ"]
    assert [shown["text/plain"].split("|> ")[1] for shown in declared.displayed] == ["distribute", "simplify"]
    assert all(r"S^{\mu\nu}" in shown["text/latex"] for shown in declared.displayed)
    assert "only option is --steps" in str(declared.attempt("%%tensor --fast\nm").error_in_exec)


def test_the_reference_fits_a_screen_and_names_every_statement(notebook):
    reference = notebook.shell.object_inspect("%%tensor")["docstring"]
    assert len(reference.splitlines()) <= 24 and all(word in reference for word in KEYWORDS)


def test_literals_whatever_T_holds(declared):
    A, μ = declared["A"], declared["μ"]
    declared.run("T = LT = 3")
    assert declared.run(r'T"A_μ" * LT"A^\mu" * T') == 3 * A * A[μ]
    assert declared.run('LT"""\\frac12 A_\\mu\n + \\frac12 A_\\mu"""') == A
    assert declared.run("""['T"A"', "LT'B'"]  # T"C""") == ['T"A"', "LT'B'"]
    assert declared.tensor('T"A_μ" A^\\mu') == A * A[μ]
    assert rewrite_literals(['f"{row["T"]}"']) == ['f"{row["T"]}"']  # valid from Python 3.12 on
    declared.run('def squared(e): return LT"e^2"')
    assert declared.run("squared(m)") == declared["m"] ** 2
    declared.attempt('LT"A_{"')
    assert "never closed" in declared.captured.stdout and "Traceback" not in declared.captured.stdout


def test_a_cell_sees_the_notebook(declared):
    declared.run("import sympy, alakazam as ak")
    declared.run('K = ak.Tensor("K", -μ, depends=x); w = K * A[μ]; y = sympy.Symbol("y"); U = sympy.Function("U")')
    K, w, y, U, φ = (declared[name] for name in "KwyUφ")
    assert declared.tensor(r"y w U(\phi) K_\nu") == y * w * ak.function(U, φ) * K[-declared["ν"]]
    declared.tensor("n = 2\nL = n")
    declared.run("n, L = 3, φ")
    assert declared.tensor("n L") == 3 * φ


def test_sympys_own_names_are_not_seen(declared):
    declared.run("from sympy import *")
    E, I, N = map(ak.Tensor, "EIN")
    assert declared.tensor("E + I + N") == E + I + N
    assert declared.tensor(r"F_{\mu\nu} S^{\mu\nu} |> simplify") == 0
    assert declared.tensor(r"\phi |> sin") == ak.function(sympy.sin, declared["φ"])


def test_functions_of_the_notebook(declared):
    declared.run("def times(e, k=2): return k * e\nclass tools: times = times")
    φ, m = declared["φ"], declared["m"]
    assert declared.tensor(r"\phi |> times |> times(k=3) |> tools.times(m)") == 6 * m * φ
    assert declared.tensor(r"1 + \phi\, times(\phi, 5)") == 1 + 5 * φ * φ
    declared.run("calls = []\ndef counted(e): calls.append(e); return e")
    declared.tensor("1 + counted(1 + counted(m))")
    assert len(declared["calls"]) == 2


def test_text_is_never_run(declared, tmp_path):
    declared.run("from sympy import *")
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    for cell in (code, f'm |> subs(m, "{code}")', f'sympify("{code}")', f'm |> simplify("{code}")', "m |> eval"):
        assert isinstance(declared.attempt("%%tensor\n" + cell).error_in_exec, ak.AlakazamError)
    assert not list(tmp_path.iterdir())


def test_letters_that_python_folds_are_reachable(notebook):
    notebook.tensor(r"tensor \varepsilon, \varphi, \mathcal{S}, \ell, \hbar, µ")
    assert [t.name for t in notebook.run("ϵ, ϕ, 𝒮, ℓ, ℏ, µ")] == ["ϵ", "ϕ", "𝒮", "ℓ", "ħ", "μ"]
    notebook.tensor(r"tensor \epsilon, \phi, S")
    assert [t.name for t in notebook.run("ε, varepsilon, φ, varphi, S, calS")] == ["ε", "ϵ", "φ", "ϕ", "S", "𝒮"]


def test_a_workspace_made_by_cells_saves_and_loads(notebook, tmp_path):
    rules = r"""
    \newcommand{\half}{\tfrac12}
    symbols e with positive=True
    function V
    spinor \psi(x)
    G_{\mu\nu} = \partial_\mu A_\nu - \partial_\nu A_\mu
    D_\mu \psi := \partial_\mu \psi - i e A_\mu \psi
    [P, Q] := i
    """
    uses = r"\half V(e) G_{\nu\rho} D_\mu \psi + L F_{\mu\nu} A_\rho \psi Q P |> expand_derivative |> sort"
    expected = notebook.tensor(MAIN_CELL + rules + uses)
    ak.save(tmp_path / "work.json", expected)
    with ak.Workspace():
        notebook.run("%reset -f")
        assert ak.load(tmp_path / "work.json") == expected
        assert notebook.tensor(uses) == expected


@pytest.mark.parametrize("named", [True, False])
def test_the_explorers_pipeline_gives_its_value(declared, named):
    start = declared.tensor(r"start = \partial_\rho(\phi A^\rho) + m F_{\mu\nu} (S^{\mu\nu} + F^{\nu\mu})" "\nstart")
    explorer = ak.explore(declared["start"] if named else 2 * start)
    explorer.apply("product_rule")
    explorer.apply("simplify")
    assert explorer.pipeline.startswith("start |>") == named
    assert declared.tensor(explorer.pipeline) == explorer.value != start


def test_the_explorer_names_a_variable_whose_tensors_no_cell_knows(declared):
    declared.run('import alakazam as ak; my_sum2 = ak.SymmetricTensor("W", μ, ν) + ak.SymmetricTensor("W", ν, μ)')
    explorer = ak.explore(declared["my_sum2"])
    explorer.apply("simplify")
    assert declared.tensor(explorer.pipeline) == explorer.value == 2 * declared["my_sum2"].terms[0]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("%%tensor\nantis", ["antisymmetric"]),
        ("%%tensor\nm |> hard_", ["hard_simplify"]),
        ("%%tensor\nm |> my_", ["my_function"]),
        ("%%tensor\n2Lag", ["Lagrangian"]),
        ("%%tensor\ntensor Zed\nm Ze", ["Zed"]),
        ("%%tensor\nA_\\rh", [r"\rho"]),
        ("%%tensor\nindices a in sp", ["spacetime"]),
        ("%tensor m |> hard_", ["hard_simplify"]),
        ("my_func", ["my_function"]),
        ("antis", []),
    ],
)
def test_completion(declared, typed, expected, monkeypatch):
    monkeypatch.setattr(declared.shell.Completer, "use_jedi", False)
    declared.run("def my_function(e): return e")
    declared.tensor("Lagrangian = m")
    with provisionalcompleter():
        assert [found.text for found in declared.shell.Completer.completions(typed, len(typed))] == expected

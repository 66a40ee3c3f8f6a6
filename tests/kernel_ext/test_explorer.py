from html import unescape

import ipywidgets
import pytest

import alakazam as ak
from alakazam import Tensor, explore
from kernel_ext.explorer import OPERATIONS


def parts(widget, kind):
    found = [widget] if type(widget) is kind else []
    return found + [part for child in getattr(widget, "children", ()) for part in parts(child, kind)]


def button(explorer, caption):
    return next(part for part in parts(explorer, ipywidgets.Button) if part.description == caption)


def formula(explorer):
    return unescape(parts(explorer, ipywidgets.HTMLMath)[0].value)


def html(explorer, tab=None):
    if tab is not None:
        (tabs,) = parts(explorer, ipywidgets.Tab)
        tabs.selected_index = tabs.titles.index(tab)
    return " ".join(part.value for part in parts(explorer, ipywidgets.HTML))


@pytest.fixture
def start():
    μ, ν = ak.IndexSet("spacetime", 4).indices("μ ν")
    F, S = ak.AntisymmetricTensor("F", -μ, -ν), ak.SymmetricTensor("S", μ, ν)
    ak.declare(F, S)
    return F * S + F * F[ν, μ] + 3 * F * F[μ, ν]


def test_a_click_takes_a_step_and_undo_takes_it_back(start):
    explorer = explore(start)
    assert button(explorer, "Undo").disabled
    button(explorer, "simplify").click()
    assert explorer.latex == r"2 F_{\mu\nu} F^{\mu\nu}" and explorer.latex in formula(explorer)
    assert [(step.operation, len(step.value.summands)) for step in explorer.steps] == [("start", 3), ("simplify", 1)]
    assert explorer.latex in html(explorer, "LaTeX")
    button(explorer, "Undo").click()
    assert explorer.value is start and r"S^{\mu\nu}" in formula(explorer)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_every_button_keeps_the_value(start, operation):
    explorer = explore(start)
    button(explorer, operation).click()
    assert len(explorer.steps) == 2 and ak.verify(explorer.value, start, trials=1)


def test_pages():
    explorer = explore(sum(Tensor("a", labels=number) for number in range(45)))
    assert button(explorer, "◀").disabled and "a_{19}" in formula(explorer) and "a_{20}" not in formula(explorer)
    button(explorer, "▶").click()
    button(explorer, "▶").click()
    assert parts(explorer, ipywidgets.Label)[0].value == "terms 41 to 45 of 45"
    assert formula(explorer).count("a_{") == 5 and button(explorer, "▶").disabled
    assert "<title>a_{40}</title>" in html(explorer, "Diagram")
    parts(explorer, ipywidgets.BoundedIntText)[0].value = 7
    assert "<title>a_{6}</title>" in html(explorer)


def test_zero_can_be_explored():
    explorer = explore(0)
    assert "0" in formula(explorer) and "<svg" not in html(explorer, "Diagram")


def test_a_failed_step_shows_its_cause_and_changes_nothing(start, monkeypatch):
    explorer = explore(start)
    monkeypatch.setattr(ak.limits, "terms", 1)
    button(explorer, "young_projection").click()
    assert explorer.value is start and "the limit is 1" in html(explorer)


def test_a_click_uses_the_workspace_that_the_explorer_was_made_in():
    with ak.Workspace():
        ak.custom_sort_order(["b", "a"])
        explorer = explore(Tensor("a") * Tensor("b"))
    button(explorer, "simplify").click()
    assert repr(explorer.value) == "b a"


@pytest.mark.parametrize("tab", ["Steps", "Diagram", "LaTeX", "Pipeline"])
def test_markup_in_a_name_stays_text(tab):
    explorer = explore(Tensor("<img src=x>", labels="<b>&"))
    shown = html(explorer, tab) + parts(explorer, ipywidgets.HTMLMath)[0].value
    assert "<img" not in shown and "<b>" not in shown


def test_bad_arguments(start):
    with pytest.raises(ak.InvalidArgument):
        explore("F")
    with pytest.raises(ak.InvalidArgument, match="name of a function"):
        explore(start).apply("no_such_function")

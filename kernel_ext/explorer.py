"""The explorer: an expression, buttons that transform it, and the steps taken so far."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets
from IPython.core.getipython import get_ipython

import alakazam
from alakazam.core.errors import AlakazamError, InvalidArgument
from alakazam.core.expressions import Tensorial, as_tensorial, from_distinct
from alakazam.core.workspace import current_workspace
from alakazam.printing.diagrams import draw
from alakazam.printing.latex import broken_latex, to_latex

#: The functions of `alakazam` that have a button.
OPERATIONS = (
    "simplify",
    "hard_simplify",
    "distribute",
    "collect_terms",
    "contract_metrics",
    "eliminate_epsilon",
    "product_rule",
    "expand_derivative",
    "expand_commutators",
    "join_gammas",
    "young_projection",
)
TERMS_PER_PAGE = 20
#: Above this many terms the text boxes say where to get the text, since a browser would labour over it.
_TERMS_IN_TEXT_BOX = 2_000
_FRAME = {"border": "1px solid var(--jp-border-color2)", "padding": "8px"}


class Step(NamedTuple):
    """One stage of the work: the operation's name, and what it gave."""

    operation: str
    value: Tensorial


class Explorer(widgets.VBox):  # type: ignore[misc]
    """What `explore` returns."""

    def __init__(self, expression: Any) -> None:
        # A click is handled outside the cell, and so outside any `with Workspace():` that it entered.
        self._workspace = current_workspace()
        self._steps = [Step("start", as_tensorial(expression))]
        self._source = _variable_holding(expression)
        self._page = 0

        self._formula = widgets.HTMLMath(layout={"overflow": "auto", "padding": "8px 4px"})
        self._previous = self._button("◀", lambda: self._turn_to(self._page - 1), "The previous terms")
        self._next = self._button("▶", lambda: self._turn_to(self._page + 1), "The next terms")
        self._position = widgets.Label()
        self._pager = widgets.HBox([self._previous, self._next, self._position])
        self._undo = self._button("Undo", self.undo, "Take back the last step")
        self._undo.icon = "undo"
        self._message = widgets.HTML()
        self._history = widgets.HTML()
        self._term = widgets.BoundedIntText(1, min=1, description="Term", layout={"width": "12em"})
        self._term.observe(lambda _: self._show_tab(), "value")
        self._diagram = widgets.HTML(layout={"overflow": "auto"})
        self._latex, self._pipeline = (
            widgets.HTML(layout={"overflow": "auto", "max_height": "16em"}) for _ in range(2)
        )
        self._tabs = widgets.Tab(
            [self._history, widgets.VBox([self._term, self._diagram]), self._latex, self._pipeline],
            titles=["Steps", "Diagram", "LaTeX", "Pipeline"],
        )
        self._tabs.observe(lambda _: self._show_tab(), "selected_index")

        buttons = [self._operation_button(name) for name in OPERATIONS]
        toolbar = widgets.HBox([*buttons, self._undo], layout={"flex_flow": "row wrap"})
        super().__init__([toolbar, self._formula, self._pager, self._message, self._tabs], layout=_FRAME)
        self._turn_to(0)

    def __repr__(self) -> str:
        return f"<explorer of {self.value}>"

    @property
    def value(self) -> Tensorial:
        """The current result."""
        return self._steps[-1].value

    @property
    def steps(self) -> tuple[Step, ...]:
        """Each stage so far, from the expression that it started with."""
        return tuple(self._steps)

    @property
    def latex(self) -> str:
        """The current result as LaTeX, whole."""
        with self._workspace:
            return to_latex(self.value)

    @property
    def pipeline(self) -> str:
        """The `%%tensor` statement that gives the current result."""
        with self._workspace:
            start = self._source or to_latex(self._steps[0].value)
        return " |> ".join([start, *(step.operation for step in self._steps[1:])])

    def apply(self, operation: str) -> None:
        """Take one step: apply the function of `alakazam` with this name, as its button does."""
        if not isinstance(operation, str) or operation not in alakazam.__all__:
            raise InvalidArgument(
                f'apply takes the name of a function of alakazam, as in "simplify", not {operation!r}'
            )
        with self._workspace:
            result = as_tensorial(getattr(alakazam, operation)(self.value))
        self._steps.append(Step(operation, result))
        self._turn_to(0)

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        if len(self._steps) > 1:
            self._steps.pop()
            self._turn_to(0)

    def _operation_button(self, name: str) -> Any:
        summary = (getattr(alakazam, name).__doc__ or "").partition("\n")[0]
        button = self._button(name, lambda: self.apply(name), summary)
        button.button_style = "primary" if name == OPERATIONS[0] else ""
        return button

    def _button(self, caption: str, action: Callable[[], None], tooltip: str) -> Any:
        button = widgets.Button(description=caption, tooltip=tooltip, layout={"width": "auto"})
        button.on_click(lambda _: self._report(action))
        return button

    def _report(self, action: Callable[[], None]) -> None:
        """Do what a button asks. Its errors and warnings are shown here, since no cell is there to receive them."""
        self._message.value = _note("Working…", "--jp-ui-font-color2")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", alakazam.AlakazamWarning)
            try:
                action()
            except (Exception, KeyboardInterrupt) as error:
                cause = str(error) if isinstance(error, AlakazamError) else repr(error)
                self._message.value = _note(cause, "--jp-error-color1")
                return
        self._message.value = "".join(_note(str(warning.message), "--jp-warn-color0") for warning in caught)

    def _turn_to(self, page: int) -> None:
        summands = self.value.summands
        first = page * TERMS_PER_PAGE
        shown = summands[first : first + TERMS_PER_PAGE]
        is_last = first + TERMS_PER_PAGE >= len(summands)
        with self._workspace:
            formula = broken_latex(from_distinct(shown))
        self._page = page
        self._formula.value = escape(rf"\(\displaystyle {formula}\)")
        self._position.value = f"terms {first + 1:,} to {first + len(shown):,} of {len(summands):,}"
        self._pager.layout.display = "none" if is_last and not page else "flex"
        self._previous.disabled, self._next.disabled = not page, is_last
        self._undo.disabled = len(self._steps) == 1
        self._term.max = max(len(summands), 1)
        self._term.value = first + 1
        self._show_tab()

    def _show_tab(self) -> None:
        """Fill the tab that is open. The others wait, so that a step costs no more than its operation."""
        tab = self._tabs.titles[self._tabs.selected_index or 0]
        if tab == "Steps":
            self._history.value = self._step_table()
        elif tab == "Diagram":
            with self._workspace:
                term = self.value.summands[self._term.value - 1 : self._term.value]
                self._diagram.value = draw(from_distinct(term)).svg if term else ""
        elif tab == "LaTeX":
            self._latex.value = _code(self.latex) if _fits(self.value) else _too_long(".latex")
        elif self._source or _fits(self._steps[0].value):
            self._pipeline.value = _code("%%tensor\n" + self.pipeline)
        else:
            self._pipeline.value = _too_long(".pipeline")

    def _step_table(self) -> str:
        rows = []
        for operation, value in self._steps:
            count = len(value.summands)
            rows.append(
                f'<tr><td style="padding-right:2em">{escape(operation)}</td>'
                f'<td style="text-align:right">{count:,}&nbsp;</td><td>{"term" if count == 1 else "terms"}</td></tr>'
            )
        return f'<table style="line-height:1.5">{"".join(rows)}</table>'


def _variable_holding(value: object) -> str | None:
    """The name of a notebook variable that is this very expression."""
    shell: Any = get_ipython()  # type: ignore[no-untyped-call, unused-ignore]
    variables = {} if shell is None else shell.user_ns
    return next((name for name, held in variables.items() if held is value and name[0] != "_"), None)


def _fits(value: Tensorial) -> bool:
    return len(value.summands) <= _TERMS_IN_TEXT_BOX


def _code(text: str) -> str:
    return f'<pre style="white-space:pre-wrap;line-height:1.4;margin:0;user-select:all">{escape(text)}</pre>'


def _note(text: str, colour: str) -> str:
    return f'<div style="white-space:pre-wrap;line-height:1.4;color:var({colour})">{escape(text)}</div>'


def _too_long(attribute: str) -> str:
    return _note(f"Too long to show here: take it from the explorer's {attribute}.", "--jp-ui-font-color2")

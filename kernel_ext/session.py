"""Running the statements of one cell."""

from __future__ import annotations

import re
import warnings
from collections.abc import Hashable, Iterator, MutableMapping
from difflib import get_close_matches
from functools import partial
from typing import Any

from alakazam.core.display import Printable, text, typeset
from alakazam.core.errors import AlakazamError, AlakazamWarning
from alakazam.core.expressions import Tensorial
from alakazam.core.workspace import current_workspace
from alakazam.notation.formulas import read_formula
from alakazam.notation.macros import prepare
from alakazam.notation.scope import Labels, Scope
from alakazam.notation.source import Source, room_for_nesting
from alakazam.printing.latex import displayed, one_line_latex
from alakazam.printing.letters import words_latex
from kernel_ext import values
from kernel_ext.declaring import run_declaration
from kernel_ext.naming import assign, register
from kernel_ext.splitting import split_statements
from kernel_ext.statements import KEYWORDS, Assignment, Declaration, Pipeline, Text, keyword_at, parse_statement
from kernel_ext.variables import Variables

_FIRST_WORD = re.compile(r"([A-Za-z]{4,})(?:[^\S\n]+[\w\\]|\s*\Z)")


class Stage(Printable):
    """A value inside a pipeline, and the name of the function that it goes to next."""

    def __init__(self, value: Any, function: str) -> None:
        self.value, self.function = value, function


@text.register
def _(stage: Stage) -> str:
    return f"{stage.value}  |> {stage.function}"


@typeset.register
def _(stage: Stage) -> str | None:
    arrow = rf"\quad \xrightarrow{{{words_latex(stage.function)}}}"
    try:
        return displayed(f"{one_line_latex(stage.value)} {arrow}")
    except AlakazamError:
        return None


def run_statements(
    statements: str, variables: MutableMapping[str, Any] | None = None, *, steps: bool = False
) -> list[Any]:
    r"""Run `%%tensor` statements in the current workspace, and return the results that they show.

    They see `variables`, and add theirs to it. If one fails, neither that nor the workspace is changed.

    >>> run_statements("antisymmetric F_{μν}\nF_{μν} + F_{νμ} |> simplify")
    [0]
    """
    return list(shown_results(statements, {} if variables is None else variables, steps=steps))


def shown_results(statements: str, namespace: MutableMapping[str, Any], *, steps: bool = False) -> Iterator[Any]:
    """The results one by one, as they are reached."""
    variables = Variables(namespace)
    with current_workspace().transaction(), variables.transaction():
        session = Session(prepare(statements, is_cell=True), variables, steps)
        for start, end in split_statements(session.source):
            yield from session.run(start, end)


class Session:
    """The state of one cell while it runs."""

    def __init__(self, source: Source, variables: Variables, shows_steps: bool) -> None:
        self.source, self.variables, self.shows_steps = source, variables, shows_steps
        #: The commutators that this cell has registered.
        self.brackets: set[Hashable] = set()
        #: How many calls inside formulas are under way.
        self.depth = 0
        #: The results of the last statement that showed any.
        self.shown: list[Any] = []
        self._scope: Scope | None = None

    @property
    def scope(self) -> Scope:
        if self._scope is None:
            self._scope = Scope(self.variables.namespace, partial(values.call_in_formula, self))
        return self._scope

    def forget_scope(self) -> None:
        self._scope = None

    def bind(self, name: str, labels: Labels, value: Any) -> None:
        self.variables.bind(name, labels, value)
        self.forget_scope()

    def text(self, node: Text) -> str:
        return self.source.text[node.start : node.end].rstrip().rstrip("&").rstrip()

    def formula(self, node: Text, *, is_pattern: bool = False) -> Tensorial:
        return read_formula(self.source, self.scope, node.start, node.end, is_pattern=is_pattern)

    def run(self, start: int, end: int) -> list[Any]:
        """Run one statement. Its warnings name its line in the cell, and not a line of Python."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", AlakazamWarning)
            try:
                with room_for_nesting():
                    shown = self._run(start, end)
            except AlakazamError as error:
                raise self.source.locate(error, start) from error.__cause__
        for warning in caught:
            if warning.category is AlakazamWarning and warning.filename != "<tensor>":
                self.source.warn(start, str(warning.message))
            else:
                warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
        self.shown = shown or self.shown
        return shown

    def _run(self, start: int, end: int) -> list[Any]:
        self._check_first_word(start, end)
        statement = parse_statement(self.source, start, end, lambda name: values.is_function(self, name))
        if isinstance(statement, Declaration):
            run_declaration(self, statement)
            self.forget_scope()
            return []
        pipeline = statement if isinstance(statement, Pipeline) else statement.value
        shown: list[Any] = []
        for call, value in zip([*pipeline.calls, None], values.stages(self, pipeline), strict=True):
            if call is not None and self.shows_steps:
                shown.append(Stage(value, call.name))
        if isinstance(statement, Assignment):
            assign(self, statement.target, value)
        elif not isinstance(statement, Pipeline):
            register(self, statement, value)
        return [*shown, value] if value is not None and (shown or isinstance(statement, Pipeline)) else shown

    def _check_first_word(self, start: int, end: int) -> None:
        """A misspelt keyword would otherwise be a product of its letters."""
        word = _FIRST_WORD.match(self.source.text, start, end)
        if word is None or self.scope.knows(word[1]) or word[1] in self.variables.namespace:
            return
        if word[1] in KEYWORDS and not word[0][len(word[1]) :].strip():
            raise self.source.error(start, f"{word[1]} must be followed by what it declares")
        close = get_close_matches(word[1][:30].lower(), KEYWORDS, n=1, cutoff=0.75)
        if close and keyword_at(self.source.text, start) is None:
            raise self.source.error(start, f"there is no statement {word[1]}", f"did you mean {close[0]}?")
        if word[1] in ("import", "from"):
            raise self.source.error(start, "Python cannot run in this cell", "put it in a cell of its own")

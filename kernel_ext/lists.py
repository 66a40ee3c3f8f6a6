"""Typesetting a plain list of expressions, such as the basis that `all_contractions` returns."""

from __future__ import annotations

from typing import Any

from alakazam.core.expressions import Tensorial
from alakazam.printing.latex import displayed, one_line_latex

_MOST_ENTRIES = 100
#: A list whose text is longer than this gets a line for each entry.
_LINE_WIDTH = 100


class ListFormatter:
    """What IPython calls for a list. Other lists go to the formatter that was there before, such as SymPy's."""

    def __init__(self, previous: Any) -> None:
        self.previous = previous

    def __call__(self, entries: list[Any]) -> Any:
        if not 0 < len(entries) <= _MOST_ENTRIES or not all(isinstance(entry, Tensorial) for entry in entries):
            return self.previous(entries) if self.previous else None
        written = [one_line_latex(entry) for entry in entries]
        body = r",\quad ".join(written)
        if len(repr(entries)) > _LINE_WIDTH:
            body = r"\begin{aligned} & " + r", \\ & ".join(written) + r" \end{aligned}"
        return displayed(rf"\left[{body}\right]")


def typeset_lists(shell: Any, *, on: bool) -> None:
    """Install the formatter, or put back the one before it."""
    latex = shell.display_formatter.formatters.get("text/latex")
    if latex is None:
        return
    current = latex.pop(list, None)
    previous = current.previous if isinstance(current, ListFormatter) else current
    latex.for_type(list, ListFormatter(previous) if on else previous)

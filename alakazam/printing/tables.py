"""A workspace as a table of what is declared in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy

from alakazam.core.display import text, typeset
from alakazam.core.expressions import Tensorial
from alakazam.core.operators import DerivativeBase
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import Tensor, TensorBase
from alakazam.core.workspace import Workspace
from alakazam.printing.latex import displayed, one_line_latex
from alakazam.printing.layout import shown_count
from alakazam.printing.letters import name_latex, symbol_latex, words_latex
from alakazam.printing.objects import set_properties

#: The tables that have rows of their own making, or are shown as part of another's.
_DESCRIBED = {"index_sets", "indices", "conjugates", "coordinates", "tensors", "symbols", "sort_order", "metrics"}
_DESCRIBED |= {"definitions", "macros"}
_HIDDEN = {"default_signatures", "display", "variables"}
_NAMES_SHOWN = 12
_TERMS_SHOWN = 4


class _Cell(NamedTuple):
    text: str
    latex: str


_Row = tuple[str, _Cell, _Cell]


def _words(words: str) -> _Cell:
    return _Cell(words, words_latex(words))


def _value(value: Any) -> _Cell:
    if isinstance(value, str):
        return _words(value)
    if isinstance(value, sympy.Expr) or typeset(value) is not None:
        return _Cell(str(value), one_line_latex(value))
    return _words(str(value))


def _brief(value: Tensorial) -> _Cell:
    count = len(value.summands)
    return _value(value) if count <= _TERMS_SHOWN else _words(f"a sum of {count:,} terms")


def _joined(cells: Iterable[tuple[str, str]], between: str = ", ", latex_between: str = r",\ ") -> _Cell:
    listed = list(cells)
    return _Cell(between.join(plain for plain, _ in listed), latex_between.join(latex for _, latex in listed))


def _phrase(words: str, *cells: _Cell) -> _Cell:
    return _joined([_words(words), _joined(cells)], " ", r"\ ")


def _names(cells: Sequence[_Cell]) -> _Cell:
    """A list of names, without the middle of a long one."""
    return _joined(cells if len(cells) <= _NAMES_SHOWN else [*cells[: _NAMES_SHOWN - 2], ("…", r"\ldots"), cells[-1]])


def _symmetry(tableau: YoungTableau, tensor: TensorBase) -> _Cell:
    slots = "" if len(tableau.slots) == len(tensor.indices) else f" in slots {' '.join(map(str, tableau.slots))}"
    if len(tableau.rows) == 1 or len(tableau.columns) == 1:
        return _words(("symmetric" if len(tableau.rows) == 1 else "antisymmetric") + slots)
    if tableau.shape == (2, 2) and tableau.conjugate.slots == tuple(sorted(tableau.slots)):
        return _words("Riemann symmetries" + slots)
    rows = " | ".join(" ".join(map(str, row)) for row in tableau.rows)
    return _phrase("tableau", _Cell(f"({rows})", one_line_latex(tableau)))


def _tensor_row(tensor: TensorBase) -> _Row:
    details = [] if type(tensor) is Tensor else [_words(type(tensor).__name__)]
    details += [_symmetry(tableau, tensor) for tableau in tensor.tableaux if not tensor.is_invariant]
    if tensor.head.depends:
        relation = "with respect to" if isinstance(tensor, DerivativeBase) else "depends on"
        details.append(_phrase(relation, *map(_value, tensor.head.depends)))
    details += [_words(word) for word in ("fermionic" * tensor.grading, tensor.head.field) if word]
    return "operators" if tensor.is_operator else "tensors", _value(tensor), _joined(details)


def _rows(workspace: Workspace) -> Iterator[_Row]:
    table, nothing = workspace.table, _Cell("", "")
    for index_set in table("index_sets").values():
        indices = [_value(index.at(True)) for index in table("indices").values() if index.index_set is index_set]
        details = set_properties(index_set)
        if (conjugate := table("conjugates").get(index_set)) is not None:
            details.append(_phrase("conjugate to", _words(conjugate.name)))
        yield "indices", _names(indices), _joined([_words(index_set.name), _joined(details)], ": ", r"\colon\ ")
    for coordinate in table("coordinates").values():
        sets = [_words(index_set.name) for index_set in coordinate.index_sets]
        yield "coordinates", _value(coordinate), _phrase("in", *sets) if sets else nothing
    for heading, is_symbol in (("symbols", True), ("functions", False)):
        names = [s.name for s in table("symbols").values() if isinstance(s, sympy.Symbol) == is_symbol]
        if names:
            yield heading, _names([_Cell(name, symbol_latex(name)) for name in names]), nothing
    yield from map(_tensor_row, sorted(table("tensors").values(), key=lambda tensor: bool(tensor.is_operator)))
    for (name, labels, _), (indices, value) in table("definitions").items():
        yield (
            "names",
            _value(Tensor(name, *indices, labels=list(labels))),
            _joined([("=", "="), _brief(value)], " ", " "),
        )
    for name, (*_, body) in table("macros").items():
        yield "macros", _words("\\" + name), _words(body)
    if table("sort_order"):
        yield "sort order", _names([_Cell(name, name_latex(name)) for name in table("sort_order")]), nothing
    for name, entries in workspace.snapshot().items():
        for key, value in () if name in _DESCRIBED | _HIDDEN else entries.items():
            if isinstance(key, (str, Tensorial)) and not isinstance(value, tuple):
                label = _Cell(key, name_latex(key)) if key and isinstance(key, str) else _value(key)
                yield name.replace("_", " "), nothing, _joined([label, _value(value)], " = ", " = ")
            else:
                yield name.replace("_", " "), nothing, _value(value)


def _table(workspace: Workspace, pick: Callable[[_Cell], str]) -> list[tuple[str, str, str]]:
    """The rows in one of their two forms, with each heading given once."""
    with workspace:
        rows = list(_rows(workspace))
    shown, previous = [], ""
    for heading, subject, details in rows[: shown_count(len(rows))]:
        shown.append(("" if heading == previous else pick(_words(heading)), pick(subject), pick(details)))
        previous = heading
    if len(shown) < len(rows):
        shown.append(("", pick(_Cell("…", r"\vdots")), pick(_words(f"{len(rows)} rows in all"))))
    return shown


@text.register
def _(workspace: Workspace) -> str:
    rows = _table(workspace, lambda cell: cell.text)
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    lines = (f"{heading:{widths[0]}}  {subject:{widths[1]}}  {details}".rstrip() for heading, subject, details in rows)
    return "\n".join(lines) or "an empty workspace"


@typeset.register
def _(workspace: Workspace) -> str:
    rows = _table(workspace, lambda cell: cell.latex)
    if not rows:
        return displayed(words_latex("an empty workspace"))
    lines = (r"\hline " * bool(row[0]) + " & ".join(row) + r" \\ " for row in rows)
    return displayed(rf"\begin{{array}}{{lll}} {''.join(lines)}\hline \end{{array}}")

"""Expressions on a flat background, in a set whose own metric is curved.

`Geometry.perturb(…, flat=True)` marks its result by a partial derivative of a special class. A function that gets
such an expression runs in a copy of the workspace in which the set's metric is η, and marks its result again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, TypeVar

from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial, from_factors, from_summands
from alakazam.core.heads import Head
from alakazam.core.metrics import set_metric
from alakazam.core.operators import PartialDerivative
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.core.workspace import Workspace, current_workspace

_Function = TypeVar("_Function", bound=Callable[..., Any])


class FlatPartial(PartialDerivative):
    """∂ on a flat background: throughout an expression that holds one, η raises and lowers."""

    __slots__ = ()


def curved_metrics() -> list[Head]:
    """The metrics in force that depend on coordinates."""
    return [head for head in current_workspace().table("metrics").values() if head.depends]


def flat_workspace(metrics: frozenset[Head]) -> Workspace:
    """The current workspace without these metrics."""
    workspace = current_workspace()
    flat: Workspace | None = workspace.cache.get(("flat", metrics))
    if flat is None:
        flat = workspace.cache["flat", metrics] = Workspace()
        for table, entries in workspace.snapshot().items():
            for key, value in entries.items():
                if table != "metrics" or value not in metrics:
                    flat.record(table, key, value)
    return flat


def marked_flat(value: Any, metrics: frozenset[Head]) -> Any:
    """With each partial derivative that acts on one of these metrics marked."""
    coordinates = {coordinate for metric in metrics for coordinate in metric.depends}

    def mark(factor: TensorBase) -> TensorBase:
        if type(factor) is PartialDerivative and not coordinates.isdisjoint(factor.wrt):
            return factor.with_head(factor.head.replace(cls=FlatPartial))
        return factor

    return _changed(value, mark)


def unmarked(value: Any, metrics: frozenset[Head]) -> Any:
    """With plain partial derivatives, and η for these metrics. Call it inside their `flat_workspace`."""

    def unmark(factor: TensorBase) -> TensorBase:
        if type(factor) is FlatPartial:
            return factor.with_head(factor.head.replace(cls=PartialDerivative))
        if any(parameter is metric for parameter in factor.head.extra for metric in metrics):
            raise InvalidArgument(
                f"this mixes an expansion about flat space with {factor.name} of the curved metric; "
                "expand that too, with perturb(…, flat=True)"
            )
        return set_metric(*factor.indices) if factor.head in metrics else factor

    return _changed(value, unmark)


def respects_background(function: _Function) -> _Function:
    """Have a public function use η, and not the curved metric, when one of its arguments is marked as flat."""

    @wraps(function)
    def run(*args: Any, **options: Any) -> Any:
        if not current_workspace().table("metrics"):
            return function(*args, **options)
        metrics = _flattened((args, tuple(options.values())))
        if not metrics:
            return function(*args, **options)
        with flat_workspace(metrics):
            flat_options = {name: unmarked(value, metrics) for name, value in options.items()}
            return marked_flat(function(*unmarked(args, metrics), **flat_options), metrics)

    return run  # type: ignore[return-value]


def _flattened(arguments: Any) -> frozenset[Head]:
    """The curved metrics that the marks in these arguments set aside."""
    curved = curved_metrics()
    marks = {
        f.head for value in _expressions(arguments if curved else ()) for f in walk(value) if type(f) is FlatPartial
    }
    return frozenset(metric for metric in curved for mark in marks if {*mark.depends} & {*metric.depends})


def _expressions(value: Any) -> Iterator[Tensorial]:
    if isinstance(value, Tensorial):
        yield value
    elif isinstance(value, (list, tuple, Rule)):
        for item in value:
            yield from _expressions(item)


def _changed(value: Any, change: Callable[[TensorBase], TensorBase]) -> Any:
    """With every factor changed, at any depth, also inside lists and rules."""
    if isinstance(value, TensorBase):
        factor: Any = value
        return change(factor.with_operands(*_changed(value.operands, change)) if value.operands else value)
    if isinstance(value, Tensorial):
        return from_summands([(c, from_factors(_changed(term.factors, change))) for c, term in value.summands])
    if isinstance(value, Rule):
        return Rule(*_changed(tuple(value), change))
    if type(value) in (list, tuple):
        return type(value)([_changed(item, change) for item in value])
    if type(value) is dict:  # rules are changed, and components are not
        return dict(_changed(item, change) if isinstance(item[1], Tensorial) else item for item in value.items())
    return value

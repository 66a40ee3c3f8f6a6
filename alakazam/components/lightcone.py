"""Lightcone indices, which are the two positions along an axis with no metric."""

from __future__ import annotations

from alakazam.components.hooks import ComponentError
from alakazam.core.application import rename_throughout
from alakazam.core.expressions import Tensorial, from_summands
from alakazam.core.indices import Index
from alakazam.core.traversal import walk

_POSITIONS = {"+": 0, "-": 1, "−": 1}
_CHOICES = {"±": "+-", "∓": "-+"}


def position(index: Index) -> int:
    """Where a fixed value or a lightcone index lies along its axis."""
    if index.value is not None:
        return index.value - index.index_set.first_value
    if index.name not in _POSITIONS:
        raise ComponentError(f"the lightcone index {index.name} has no value; use +, -, ± or ∓")
    return _POSITIONS[index.name]


def choices(*values: Tensorial) -> list[dict[Index, Index]]:
    """The renamings to the upper and to the lower signs of ± and ∓; one that does nothing if there are none."""
    found = {i for v in values for f in walk(v) for i in f.indices + getattr(f, "op_indices", ()) if i.name in _CHOICES}
    found = {index for index in found if index.index_set.lightcone}
    return [
        {index: index.index_set.named(_CHOICES[index.name][choice]).at(index.is_upper) for index in found}
        for choice in range(2 if found else 1)
    ]


def with_both_signs(expression: Tensorial) -> Tensorial:
    """Each term with ± replaced by the sum of its two readings."""
    if len(choices(expression)) == 1:
        return expression
    return from_summands(
        [
            (coefficient, reading)
            for coefficient, term in expression.summands
            for renaming in choices(term)
            for reading in rename_throughout(term, renaming).terms
        ]
    )

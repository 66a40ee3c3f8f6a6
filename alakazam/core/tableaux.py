"""Young tableaux, which state the symmetries of a tensor's slots."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, pairwise
from math import prod
from typing import Any

from alakazam.core.display import Immutable
from alakazam.core.errors import InvalidArgument


class YoungTableau(Immutable):
    """Row lengths, and the slots (counted from 1) that fill the boxes row by row.

    Columns are antisymmetric, columns of equal length may be exchanged, and the rest of the
    symmetry is multi-term. Without slots the boxes are filled 1, 2, 3, …

    >>> YoungTableau([2, 2], [1, 3, 2, 4]).columns
    ((1, 2), (3, 4))
    """

    __slots__ = ("_hash", "rows")
    rows: tuple[tuple[int, ...], ...]
    _hash: int

    def __init__(self, row_lengths: Iterable[int], slots: Iterable[int] | None = None) -> None:
        shape = _positive_integers(row_lengths, "row lengths")
        filling = tuple(range(1, sum(shape) + 1)) if slots is None else _positive_integers(slots, "slots")
        if any(above < below for above, below in pairwise(shape)):
            raise InvalidArgument(f"the rows of a tableau cannot grow downwards, as {list(shape)} do")
        if len(filling) != sum(shape) or len(set(filling)) != len(filling):
            raise InvalidArgument(f"a tableau of shape {list(shape)} needs {sum(shape)} different slots")
        rows = tuple(filling[start:stop] for start, stop in pairwise([0, *accumulate(shape)]))
        object.__setattr__(self, "rows", rows)
        object.__setattr__(self, "_hash", hash(rows))

    def __reduce__(self) -> tuple[Any, ...]:
        return YoungTableau, (self.shape, self.slots)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, YoungTableau) and self.rows == other.rows

    def __hash__(self) -> int:
        return self._hash

    @property
    def shape(self) -> tuple[int, ...]:
        """The row lengths."""
        return tuple(map(len, self.rows))

    @property
    def slots(self) -> tuple[int, ...]:
        """The slots, row by row."""
        return tuple(slot for row in self.rows for slot in row)

    @property
    def columns(self) -> tuple[tuple[int, ...], ...]:
        """The slots, column by column."""
        width = len(self.rows[0]) if self.rows else 0
        return tuple(tuple(row[k] for row in self.rows if k < len(row)) for k in range(width))

    @property
    def conjugate(self) -> YoungTableau:
        """The tableau with rows and columns exchanged."""
        columns = self.columns
        return YoungTableau(map(len, columns), [slot for column in columns for slot in column])

    @property
    def hook_product(self) -> int:
        """The product of the hook lengths."""
        heights = [len(column) for column in self.columns]
        return prod(width - k + heights[k] - row - 1 for row, width in enumerate(self.shape) for k in range(width))

    def dimension(self, n: Any) -> Any:
        """The number of independent components when each slot takes `n` values."""
        contents = prod(n + k - row for row, width in enumerate(self.shape) for k in range(width))
        return contents // self.hook_product if isinstance(n, int) else contents / self.hook_product


def _positive_integers(values: Iterable[int], what: str) -> tuple[int, ...]:
    numbers = tuple(values) if isinstance(values, Iterable) else (None,)
    if not all(isinstance(number, int) and 0 < number < 10_000 for number in numbers):
        raise InvalidArgument(f"a tableau's {what} must be a list of integers from 1 up, not {values!r}")
    return numbers


def generate_symmetric_tableau(slots: Iterable[int]) -> YoungTableau:
    """One row.

    >>> generate_symmetric_tableau([1, 4]).rows
    ((1, 4),)
    """
    slots = sorted(_positive_integers(slots, "slots"))
    return YoungTableau([len(slots)], slots)


def generate_antisymmetric_tableau(slots: Iterable[int]) -> YoungTableau:
    """One column.

    >>> generate_antisymmetric_tableau([1, 2]).rows
    ((1,), (2,))
    """
    slots = sorted(_positive_integers(slots, "slots"))
    return YoungTableau([1] * len(slots), slots)


def generate_riemann_tableau(slots: Iterable[int] = (1, 2, 3, 4)) -> YoungTableau:
    """The symmetries of the Riemann tensor, on four slots in order.

    >>> generate_riemann_tableau().rows
    ((1, 3), (2, 4))
    """
    slots = _positive_integers(slots, "slots")
    return YoungTableau([2, 2], slots[::2] + slots[1::2])

"""Which indices of a block to join by the metric, so that what is left is a given irreducible part of it.

A block's Young symmetriser first symmetrises its rows. So a choice of traces is a polynomial in one vector y_r for
each row: a metric (y_r, y_s) for each trace and, on the highest weight of what is left, a minor for each column.
Putting y_r = Σ_c θ_c η_{rc}, with Grassmann numbers η, antisymmetrises the columns. The choices whose values are then
independent give independent structures.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, combinations
from typing import NamedTuple

from alakazam.algebra.elimination import Echelon
from alakazam.core.limits import check_terms
from alakazam.core.progress import track
from alakazam.superspace.branching import Shape, restrict, trace_fillings, transposed

#: A row and a column, from 0.
Box = tuple[int, int]
#: Coefficients by monomial, which has a bit for each Grassmann number.
_Polynomial = dict[int, int]


class Wiring(NamedTuple):
    """What becomes of the boxes of a block."""

    #: The boxes that make each column of the part.
    columns: tuple[tuple[Box, ...], ...]
    #: The pairs that the metric joins.
    traces: tuple[tuple[Box, Box], ...] = ()


def plain_columns(shape: Shape) -> tuple[tuple[Box, ...], ...]:
    """The boxes of a diagram, column by column."""
    return tuple(tuple((row, column) for row in range(height)) for column, height in enumerate(transposed(shape)))


@lru_cache(maxsize=4096)
def independent_wirings(block: Shape, part: Shape, n: int, sign: int) -> tuple[Wiring, ...]:
    """One for each copy of the part in the block. They exist, since the metric generates all invariants."""
    if part == block:
        return (Wiring(plain_columns(part)),)
    wanted = dict(restrict(block, n, sign))[part]
    found: list[Wiring] = []
    echelon = Echelon()
    for wiring in chain(_from_fillings(block, part, sign), _every_wiring(block, part, sign)):
        if echelon.add(_value(wiring, block, n, sign)):
            found.append(wiring)
            if len(found) == wanted:
                break
    return tuple(found)


def _from_fillings(block: Shape, part: Shape, sign: int) -> Iterator[Wiring]:
    """A trace joins two equal entries of a filling, or for Sp an entry 2k to an entry 2k + 1."""
    for filling in trace_fillings(block, part, sign):
        boxes: dict[int, list[Box]] = defaultdict(list)
        for row, entries in enumerate(filling):
            for column, entry in enumerate(entries, block[row] - len(entries)):
                boxes[entry].append((row, column))
        if sign > 0:
            pairs = [zip(same[::2], same[1::2], strict=True) for same in boxes.values()]
        else:
            pairs = [zip(boxes[entry], boxes[entry + 1], strict=True) for entry in range(0, len(boxes), 2)]
        yield Wiring(plain_columns(part), tuple(sorted(chain(*pairs))))


def _every_wiring(block: Shape, part: Shape, sign: int) -> Iterator[Wiring]:
    """All that differ in the rows that they join."""

    def traces(left: list[Box], least: int) -> Iterator[tuple[tuple[Box, Box], ...]]:
        if not left:
            yield ()
            return
        first, *rest = left
        for other in {box[0]: box for box in reversed(rest)}.values():
            if other[0] >= max(least, first[0] + (sign < 0)):
                remaining = [box for box in rest if box != other]
                bound = other[0] if remaining and remaining[0][0] == first[0] else 0
                yield from (((first, other), *more) for more in traces(remaining, bound))

    def columns(heights: Shape, left: list[Box], done: tuple[tuple[Box, ...], ...]) -> Iterator[Wiring]:
        if not heights:
            yield from (Wiring(done, pairs) for pairs in traces(left, 0))
            return
        for column in combinations(sorted({box[0]: box for box in reversed(left)}.values()), heights[0]):
            if not done or len(done[-1]) > len(column) or done[-1] < column:
                yield from columns(heights[1:], [box for box in left if box not in column], (*done, column))

    return columns(transposed(part), sorted(chain(*plain_columns(block))), ())


def _value(wiring: Wiring, block: Shape, n: int, sign: int) -> _Polynomial:
    """Up to its sign. The basis is null: the metric joins the value i to n - 1 - i."""
    width = block[0]
    first_eta = n * width
    first_mark = first_eta + len(block) * width

    def times_y(value: _Polynomial, row: int, i: int, weight: int, total: _Polynomial, mark: int = 0) -> None:
        for column in range(block[row]):
            theta, eta = 1 << i * width + column, 1 << first_eta + row * width + column
            new = theta | eta | mark
            crossed = (theta - 1) ^ (eta - 1) ^ (mark and mark - (1 << first_mark))
            for monomial, c in value.items():
                if not monomial & new:
                    total[monomial | new] += -weight * c if (monomial & crossed).bit_count() & 1 else weight * c

    def tidied(value: _Polynomial) -> _Polynomial:
        check_terms(len(value), "testing a contraction")
        return {monomial: c for monomial, c in value.items() if c}

    value = {0: 1}
    for boxes in wiring.columns:
        for row, _ in boxes:  # a determinant, by way of one more Grassmann number for each value
            total: _Polynomial = defaultdict(int)
            for i in range(len(boxes)):
                times_y(value, row, i, 1, total, 1 << first_mark + i)
            value = tidied(total)
        value = {monomial & (1 << first_mark) - 1: c for monomial, c in value.items()}
    for (row, _), (other, _) in track(wiring.traces, "testing a contraction"):
        total = defaultdict(int)
        for i in range(n):
            half: _Polynomial = defaultdict(int)
            times_y(value, row, i, sign if 2 * i >= n else 1, half)
            times_y(half, other, n - 1 - i, 1, total)
        value = tidied(total)
    return value

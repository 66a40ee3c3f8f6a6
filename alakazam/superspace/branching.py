"""Young diagrams as partitions, and how a representation of GL(N) splits under Sp(N) and O(N)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from math import prod

#: Row lengths, with no zeros.
Shape = tuple[int, ...]
#: The entries of the boxes that lie outside an inner diagram, row by row.
Filling = tuple[tuple[int, ...], ...]


def partitions(size: int, rows: int, columns: int) -> Iterator[Shape]:
    """The diagrams of `size` boxes that fit in a rectangle, the widest first."""
    if size == 0:
        yield ()
    elif size <= rows * columns:
        for first in range(min(size, columns), 0, -1):
            yield from ((first, *rest) for rest in partitions(size - first, rows - 1, first))


def transposed(shape: Shape) -> Shape:
    """The column heights."""
    return tuple([sum(width > column for width in shape) for column in range(shape[0] if shape else 0)])


def content(shape: Shape) -> int:
    """The sum over the boxes of column minus row."""
    return sum(column - row for row, width in enumerate(shape) for column in range(width))


def trace_fillings(outer: Shape, inner: Shape, sign: int) -> Iterator[Filling]:
    """The Littlewood–Richardson fillings of outer/inner by a product of metrics.

    Such a product has even rows for a symmetric metric (`sign` 1), and even columns for an antisymmetric one.
    """
    starts = [*inner, *[0] * (len(outer) - len(inner))]
    boxes = [(row, column) for row, width in enumerate(outer) for column in reversed(range(starts[row], width))]
    entries: dict[tuple[int, int], int] = {}
    counts = [0] * (len(outer) + 1)

    def fill(done: int) -> Iterator[Filling]:
        if done == len(boxes):
            is_even = counts[:-1:2] == counts[1::2] if sign < 0 else not any(count % 2 for count in counts)
            if is_even:
                yield tuple(tuple(entries[row, c] for c in range(starts[row], w)) for row, w in enumerate(outer))
            return
        row, column = box = boxes[done]
        for entry in range(entries.get((row - 1, column), -1) + 1, entries.get((row, column + 1), row) + 1):
            if entry == 0 or counts[entry] < counts[entry - 1]:
                entries[box] = entry
                counts[entry] += 1
                yield from fill(done + 1)
                counts[entry] -= 1
                del entries[box]

    return fill(0)


@lru_cache(maxsize=4096)
def restrict(shape: Shape, n: int, sign: int) -> tuple[tuple[Shape, int], ...]:
    """The traceless diagrams in a representation of GL(n), the largest first, each with its multiplicity.

    This is Littlewood's rule, with King's modification of the diagrams that are too tall for the group.
    """
    parts: Counter[Shape] = Counter()
    for size in range(sum(shape), -1, -2):
        for inner in partitions(size, len(shape), max(shape, default=0)):
            if all(a <= b for a, b in zip(inner, shape, strict=False)):
                weight, modified = _modified(transposed(inner), n, sign)
                if weight:
                    parts[transposed(modified)] += weight * sum(1 for _ in trace_fillings(shape, inner, sign))
    return tuple(sorted((+parts).items(), key=lambda part: (sum(part[0]), part[0]), reverse=True))


def _modified(heights: Shape, n: int, sign: int) -> tuple[int, Shape]:
    """A universal character, by its columns, as 0 or ±1 times that of a diagram that exists in n dimensions."""
    weight, is_dual = 1, False
    while heights and 2 * heights[0] > n:
        first = n - heights[0] if sign > 0 else n + 2 - heights[0]
        # The character is a determinant, with a row for each column of the diagram.
        levels = [height - place for place, height in enumerate((first, *heights[1:]))]
        if first == heights[0] or len(set(levels)) < len(levels) or min(levels) <= -len(levels):
            return 0, ()
        weight *= sign * (-1) ** sum(level > levels[0] for level in levels)
        is_dual ^= sign > 0
        heights = tuple(filter(None, [level + place for place, level in enumerate(sorted(levels, reverse=True))]))
    return weight, dual_columns(heights, n) if is_dual else heights


def dual_columns(heights: Shape, n: int) -> Shape:
    """The columns once ε has been contracted with the first."""
    return tuple(filter(None, (n - sum(heights[:1]), *heights[1:])))


def traceless_dimension(shape: Shape, n: int, sign: int) -> int:
    """Weyl's formula for Sp(n) and O(n). The diagram has at most n/2 rows."""
    rank = n // 2
    rho = [Fraction(n - 2 * k - (1 + sign), 2) for k in range(rank)]
    weights = [shift + width for shift, width in zip(rho, (*shape, *[0] * rank), strict=False)]

    def volume(values: list[Fraction]) -> Fraction:
        roots = [a + s * b for (a, b), s in product(combinations(values, 2), (1, -1))]
        return prod(roots + (values if sign < 0 or n % 2 else []), start=Fraction(1))

    has_two_halves = sign > 0 and 2 * len(shape) == n
    return int(volume(weights) / volume(rho)) * (2 if has_two_halves else 1)

"""Products of many values: joining the rows and columns of matrices, and contracting in a good order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any

from opt_einsum.paths import greedy

from alakazam.components.hooks import ComponentError
from alakazam.components.monomials import Order
from alakazam.components.values import End, Label, Ring, Value

_bonds = count()


def new_bond() -> Label:
    """A label that nothing else has."""
    return "bond", next(_bonds)


def open_ends(pieces: Sequence[Value]) -> list[End]:
    return [label for piece in pieces for label in piece.labels if isinstance(label, End)]


def link(factors: Sequence[Sequence[Value]]) -> list[Value]:
    """The pieces of all the factors, with each row axis bonded to the column axis on its left."""
    bonds: list[dict[End, Label]] = [{} for _ in factors]
    # In each space, the runs of joined matrices that are still open: who holds their row and their column.
    runs: dict[Any, list[tuple[int | None, int | None]]] = {}
    for place, pieces in enumerate(factors):
        ends = open_ends(pieces)
        for space in dict.fromkeys(end.space for end in ends):
            row, column = End(space, True), End(space, False)
            stack = runs.setdefault(space, [])
            first, last = place if row in ends else None, place if column in ends else None
            if first is not None and stack:
                first, left = stack.pop()
                if left is None:
                    raise ComponentError("a matrix or a column stands to the right of a column, so it cannot multiply")
                bonds[left][column] = bonds[place][row] = new_bond()
            if (first, last) != (None, None):
                stack.append((first, last))
    for stack in runs.values():
        if len(stack) > 2 or (len(stack) == 2 and stack[0][1] is not None):
            raise ComponentError("a matrix or a row stands to the left of a row, so it cannot multiply")
    return [
        piece.relabelled(names) if names else piece
        for pieces, names in zip(factors, bonds, strict=True)
        for piece in pieces
    ]


def contract(ring: Ring, pieces: Sequence[Value], order: Order) -> Value:
    """The product of the pieces in this order, summed over each label that occurs twice."""
    if not pieces:
        return ring.integers((), 1)
    # Each piece goes with the written positions of the odd pieces that were multiplied into it, in its order.
    pending = [(piece, [place] if piece.is_odd else []) for place, piece in enumerate(pieces)]
    for step in _path(pieces):
        chosen = [pending.pop(place) for place in sorted(step, reverse=True)]
        value, odd = chosen.pop()
        for other, places in reversed(chosen):
            value, odd = ring.multiply(value, other, order), odd + places
        pending.append((value, odd))
    [(value, odd)] = pending
    exchanges = sum(early > late for place, early in enumerate(odd) for late in odd[place:])
    return ring.scale(value, -1) if exchanges % 2 else value


def _path(pieces: Sequence[Value]) -> Sequence[Sequence[int]]:
    if len(pieces) <= 2:
        return [range(len(pieces))]
    numbers: dict[Label, int] = {}
    inputs = tuple(tuple([numbers.setdefault(label, len(numbers)) for label in piece.labels]) for piece in pieces)
    return _planned(inputs, tuple(piece.shape for piece in pieces))


@lru_cache(maxsize=4096)
def _planned(inputs: tuple[tuple[int, ...], ...], shapes: tuple[tuple[int, ...], ...]) -> Sequence[Sequence[int]]:
    names = [[f"{label:04}" for label in labels] for labels in inputs]
    sizes = {
        name: size for row, shape in zip(names, shapes, strict=True) for name, size in zip(row, shape, strict=True)
    }
    written = [name for row in names for name in row]
    output = frozenset(name for name in sizes if written.count(name) == 1)
    return tuple(greedy([frozenset(row) for row in names], output, sizes))

"""Which factors of a product commute: matrix spaces, and closed chains such as ψ̄γψ.

A space is an index set or a name. Factors that share one keep their order. A matrix given no space
is in `ANY_SPACE`, which shares with every other, so nothing is assumed to commute with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase

ANY_SPACE = "*"


def overlap(first: frozenset[Any], second: frozenset[Any]) -> bool:
    """Whether matrices on these spaces can fail to commute."""
    return bool(first and second) and (ANY_SPACE in first or ANY_SPACE in second or not first.isdisjoint(second))


def within(inner: frozenset[Any], outer: frozenset[Any]) -> bool:
    """Whether every space of `inner` is one of `outer`."""
    return ANY_SPACE in outer or inner <= outer


def split_chains(factors: Sequence[TensorBase]) -> tuple[list[list[int]], list[int]]:
    """The positions in each closed chain (a row, matrices, a column), and those of the matrices left open.

    A closed chain is a number: as a whole it commutes with everything, up to its grading.
    """
    closed: list[list[int]] = []
    left_open: list[int] = []
    for position, factor in enumerate(factors):
        spaces = factor.spaces
        if not spaces:
            continue
        chain = _chain_ending(factors, left_open, spaces) if factor.shape == "column" else []
        if chain:
            closed.append([*chain, position])
            left_open = [earlier for earlier in left_open if earlier not in chain]
        else:
            left_open.append(position)
    return closed, left_open


def _chain_ending(factors: Sequence[TensorBase], left_open: list[int], spaces: frozenset[Any]) -> list[int]:
    """The row, and the matrices after it, that a column on `spaces` closes."""
    chain: list[int] = []
    for position in reversed(left_open):
        factor = factors[position]
        if overlap(factor.spaces, spaces):
            if factor.shape == "column" or not within(factor.spaces, spaces):
                break
            chain.append(position)
            if factor.shape == "row":
                return chain[::-1] if factor.spaces == spaces else []
    return []


def open_part(products: Iterable[Sequence[TensorBase]]) -> tuple[frozenset[Any], str]:
    """The spaces and the shape of a sum of products, seen as one matrix."""
    spaces: frozenset[Any] = frozenset()
    shape = "square"
    for factors in products:
        matrices = [factors[position] for position in split_chains(factors)[1]]
        spaces = spaces.union(*(matrix.spaces for matrix in matrices))
        ends = [matrix.shape for matrix in matrices if matrix.shape != "square"]
        if len(ends) == 1:
            shape = ends[0]
    return spaces, shape


def graded_sign(factors: Sequence[TensorBase], order: Iterable[int]) -> int:
    """The sign that the gradings give to putting the factors at these positions in this order."""
    return permutation_sign([position for position in order if factors[position].grading])


def permutation_sign(values: Sequence[Any]) -> int:
    """1 or -1: the parity of the permutation that sorts distinct values."""
    order = sorted(range(len(values)), key=values.__getitem__)
    sign = 1
    for start in range(len(order)):
        while order[start] != start:
            other = order[start]
            order[start], order[other] = order[other], other
            sign = -sign
    return sign

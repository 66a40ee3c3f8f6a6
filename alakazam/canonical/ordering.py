"""The order that matrices must keep in a product, as links from each to the next in a space."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from alakazam.core.chains import ANY_SPACE, overlap, within

Spaces = frozenset[Any]


def _space_key(space: Any) -> tuple[int, str]:
    return (0, space) if isinstance(space, str) else (space.colour, "")


def matrix_links(spaces: Sequence[Spaces], traced: Spaces) -> tuple[list[tuple[int, int, int]], list[list[int]]]:
    """For matrices on these spaces, the links (from, to, number of the space), and where each cycle may start.

    Within the `traced` spaces the last matrix links back to the first.
    """
    named = sorted(frozenset().union(*spaces) - {ANY_SPACE}, key=_space_key) or [ANY_SPACE]
    closed: set[Any] = set()
    cycles = []
    for group in _linked_groups(spaces) if traced else ():
        # A rotation has to cut all the spaces of a group at one matrix.
        starts = [position for position, own in enumerate(spaces) if own and within(group, own)]
        if starts and within(group, traced):
            cycles.append(starts)
            closed.update(named if ANY_SPACE in group else group)
    links = []
    for number, space in enumerate(named):
        row = [position for position, own in enumerate(spaces) if space in own or ANY_SPACE in own]
        links += [(before, after, number) for before, after in pairwise(row + row[:1] if space in closed else row)]
    return links, cycles


def _linked_groups(spaces: Sequence[Spaces]) -> list[Spaces]:
    """The spaces, grouped so that no matrix acts on two groups."""
    groups: list[Spaces] = []
    for own in filter(None, dict.fromkeys(spaces)):
        joined = own.union(*[group for group in groups if overlap(group, own)])
        groups = [group for group in groups if not overlap(group, own)] + [joined]
    return groups

"""Coordinates, which fields depend on and derivatives are taken with respect to."""

from __future__ import annotations

from typing import Any

from alakazam.core.display import Immutable
from alakazam.core.errors import InvalidArgument
from alakazam.core.indices import IndexSet
from alakazam.core.names import normal_name
from alakazam.core.options import one_or_many
from alakazam.core.workspace import current_workspace

_coordinates: dict[tuple[str, tuple[IndexSet, ...]], Coordinate] = {}


class Coordinate(Immutable):
    """A coordinate, with the index sets of its slots.

    >>> y = Coordinate("y", st)
    >>> Tensor("φ", depends=y).depends
    (y,)
    """

    __slots__ = ("index_sets", "name")
    name: str
    index_sets: tuple[IndexSet, ...]

    def __new__(cls, name: str, *index_sets: IndexSet | list[IndexSet]) -> Coordinate:
        sets = tuple(index_set for entry in index_sets for index_set in one_or_many(entry))
        if not all(isinstance(index_set, IndexSet) for index_set in sets):
            raise InvalidArgument(f"the coordinate {name} takes index sets after its name")
        self = coordinate_from(normal_name(name), sets)
        current_workspace().record("coordinates", self.name, self)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return coordinate_from, (self.name, self.index_sets)


def coordinate_from(name: str, index_sets: tuple[IndexSet, ...]) -> Coordinate:
    """The one coordinate with this name and these sets, without declaring it."""
    self = object.__new__(Coordinate)
    object.__setattr__(self, "name", name)
    object.__setattr__(self, "index_sets", index_sets)
    return _coordinates.setdefault((name, index_sets), self)


def read_coordinates(value: object) -> tuple[Coordinate, ...]:
    """One coordinate or a list, without repeats and in the order of their names."""
    coordinates = one_or_many(value)
    for coordinate in coordinates:
        if not isinstance(coordinate, Coordinate):
            raise InvalidArgument(f"expected a Coordinate, not {coordinate!r}")
    return coordinates if len(coordinates) < 2 else tuple(sorted(set(coordinates), key=lambda c: c.name))

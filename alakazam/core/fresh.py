"""Names for new indices. A set's declared names come first, then its first name numbered."""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import count

from alakazam.core.errors import OutOfIndices
from alakazam.core.indices import Index, IndexSet, index_from
from alakazam.core.names import numbered, split_number
from alakazam.core.workspace import current_workspace


class NamePool:
    """The endless list of one set's upper indices, in the order in which dummies take them."""

    def __init__(self, index_set: IndexSet) -> None:
        if index_set.lightcone:
            raise OutOfIndices(f"{index_set.name} is a lightcone set: its indices are never summed or renamed")
        self.index_set = index_set
        self._declared = current_workspace().table("indices")
        self.indices: list[Index] = [index for index in self._declared.values() if index.index_set is index_set]
        # An expression can outlive the workspace that declared its indices.
        known = self.indices or sorted(
            (index for index in index_set._indices.values() if index.is_summable and not index.is_wildcard),
            key=lambda index: index.sort_key,
        )
        self._stem = split_number(known[0].name)[0] if known else "i"
        if not self.indices:
            self.indices = [i for i in known if i.name not in self._declared and split_number(i.name)[1] is None]
        self._numbers = count(1)

    def grow(self) -> None:
        """Add one more index to `indices`."""
        name = numbered(self._stem, next(self._numbers))
        while name in self._declared:
            name = numbered(self._stem, next(self._numbers))
        self.indices.append(self.index_set.named(name))

    def __iter__(self) -> Iterator[Index]:
        for place in count():
            if place == len(self.indices):
                self.grow()
            yield self.indices[place]


def name_pool(index_set: IndexSet) -> NamePool:
    """The set's pool in the current workspace."""
    cache = current_workspace().cache
    pool: NamePool | None = cache.get(index_set)
    if pool is None:
        pool = cache[index_set] = NamePool(index_set)
    return pool


def unused_indices(index_set: IndexSet, used: Container[str]) -> Iterator[Index]:
    """The set's upper indices whose names are not in `used`, without end."""
    return (index for index in name_pool(index_set) if index.name not in used)


def take_index(index_set: IndexSet, used: set[str]) -> Index:
    """The first upper index whose name is not in `used`, which gains that name."""
    pool = name_pool(index_set)
    for index in pool.indices:
        if index.name not in used:
            break
    else:
        index = next(unused_indices(index_set, used))
    used.add(index.name)
    return index


def take_like(index: Index, used: set[str]) -> Index:
    """An unused index of the same set and level as `index`, and a wildcard if that is one."""
    if not index.is_wildcard:
        return take_index(index.index_set, used).at(index.is_upper)
    name = next(name for number in count(1) if (name := numbered(index.name, number)) not in used)
    used.add(name)
    return index_from(index.index_set, name, index.is_upper)

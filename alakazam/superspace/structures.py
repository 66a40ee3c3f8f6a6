"""The independent structures in a power of one Grassmann variable.

By Cauchy's identity, θⁿ has one block for each partition λ of n: shape λ in its spinor indices and λᵀ in its flavour
indices. Each block then splits into the irreducible parts of the two groups.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from math import comb
from typing import Any, NamedTuple

from alakazam.core.display import Immutable
from alakazam.core.errors import InvalidArgument
from alakazam.core.limits import check_terms
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.superspace.branching import Shape, partitions, transposed
from alakazam.superspace.grassmann import component_count
from alakazam.superspace.groups import TRIVIAL, Group, group_of
from alakazam.superspace.space import read_orders, read_thetas

_MOST_COMPONENTS = 128


class Side(NamedTuple):
    """What a structure is in its spinor indices, or in its flavour indices."""

    #: The slot of θ that has this index, if any does.
    slot: int | None
    group: Group
    block: Shape
    #: What is left of the block once its traces are taken.
    part: Shape
    #: Tells apart equal parts of one block.
    copy: int

    @property
    def shape(self) -> Shape:
        """The diagram that the component carries."""
        return () if self.slot is None else self.group.reduced(self.part)

    @property
    def dimension(self) -> int:
        return self.group.dimension(self.part)


class GrassmannStructure(Immutable):
    """An irreducible part of a power of θ: the one at `position`, from 0, in `independent_structures(theta, order)`.

    >>> (α,) = IndexSet("spinor", algebra=Spin(4)).indices("α")
    >>> (i,) = IndexSet("flavour", algebra=SpAlgebra(4)).indices("i")
    >>> structure = GrassmannStructure(Tensor("θ", -α, i), 2, 0)
    >>> structure.dimensions, structure.flavour_tableau.shape
    ((3, 5), (1, 1))
    """

    __slots__ = ("order", "position", "sides", "theta")
    theta: TensorBase
    order: int
    position: int
    sides: tuple[Side, Side]

    def __init__(self, theta: Any, order: int, position: int) -> None:
        theta = read_variable(theta)
        order, position = read_orders((order, position), 2)
        found = _sides(_groups(theta), order)
        if position >= len(found):
            raise InvalidArgument(f"order {order} of {theta} has {len(found)} structures, so none at {position}")
        for name, value in zip(self.__slots__, (order, position, found[position], theta), strict=True):
            object.__setattr__(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return GrassmannStructure, (self.theta, self.order, self.position)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GrassmannStructure) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.theta, self.order, self.position))

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes."""
        return {"theta": self.theta, "order": self.order, "position": self.position}

    @classmethod
    def reconstruct(cls, fields: dict[str, Any]) -> GrassmannStructure:
        """The inverse of `to_dict`."""
        return cls(fields.get("theta"), fields.get("order", -1), fields.get("position", -1))

    @property
    def partition(self) -> YoungTableau:
        """The block λ, filled with the places of the θs. Its `conjugate` is the block of the flavour indices."""
        return YoungTableau(self.sides[0].block)

    @property
    def spinor_tableau(self) -> YoungTableau:
        """The symmetry of the spinor indices that are left."""
        return by_columns(self.sides[0].shape)

    @property
    def flavour_tableau(self) -> YoungTableau:
        """The symmetry of the flavour indices that are left."""
        return by_columns(self.sides[1].shape)

    @property
    def is_doubly_traced(self) -> bool:
        """Whether both sides take traces. Its contraction then also holds this representation in other blocks."""
        return all(side.part != side.block for side in self.sides)

    @property
    def dimensions(self) -> tuple[int, int]:
        """Those of its spinor and its flavour representation."""
        return self.sides[0].dimension, self.sides[1].dimension

    @property
    def dimension(self) -> int:
        """Its number of components."""
        return self.sides[0].dimension * self.sides[1].dimension


def by_columns(shape: Shape, first: int = 1) -> YoungTableau:
    """The diagram filled column by column with the slots from `first` on."""
    return YoungTableau(transposed(shape), range(first, first + sum(shape))).conjugate


def independent_structures(theta: Any, order: int) -> list[GrassmannStructure]:
    """The irreducible parts of this power of a Grassmann variable. Their dimensions add up to a binomial coefficient.

    >>> (α,) = IndexSet("spinor", algebra=Spin(4)).indices("α")
    >>> (i,) = IndexSet("flavour", algebra=SpAlgebra(4)).indices("i")
    >>> [structure.dimensions for structure in independent_structures(Tensor("θ", -α, i), 2)]
    [(3, 5), (3, 1), (1, 10)]
    """
    variable, (power,) = read_variable(theta), read_orders((order,), 1)
    return [GrassmannStructure(variable, power, place) for place in range(len(_sides(_groups(variable), power)))]


def read_variable(value: Any) -> TensorBase:
    """One Grassmann variable, alone or in a list."""
    thetas = read_thetas(value)
    if len(thetas) != 1:
        raise InvalidArgument(f"structures are those of one Grassmann variable; choose one of {list(thetas)}")
    return thetas[0]


_Groups = tuple[tuple[int | None, Group], ...]


def _groups(theta: TensorBase) -> _Groups:
    """The slot and the group of the spinor index, and of the flavour index."""
    if (count := component_count(theta)) > _MOST_COMPONENTS:
        raise InvalidArgument(f"{theta} has {count} components, and structures are found for up to {_MOST_COMPONENTS}")
    groups = [(slot, group_of(index.index_set)) for slot, index in enumerate(theta.indices)]
    ranging = [entry for entry in groups if entry[1].n > 1]
    if len(ranging) > 2 or theta.tableaux:
        names = " × ".join(f"the {group.n} of {group.name}" for _, group in groups)
        raise InvalidArgument(
            f"no explicit contractions are known for {theta}, in {names}: it may have one spinor index and one "
            "flavour index, with no symmetry between them. generate_superfield_naive needs none"
        )
    chosen = [*ranging, *[entry for entry in groups if entry not in ranging]][:2]
    chosen.sort(key=lambda entry: (-theta.indices[entry[0]].grading, entry[0]))
    return (*chosen, *[(None, TRIVIAL)] * (2 - len(chosen)))


@lru_cache(maxsize=1024)
def _sides(groups: _Groups, order: int) -> tuple[tuple[Side, Side], ...]:
    (slot, spinor), (other_slot, flavour) = groups
    rows, columns = min(spinor.n, order), min(flavour.n, order)
    diagrams = min(comb(rows + columns, rows), 2**order)
    # Branching tries each diagram inside each block.
    check_terms(diagrams ** (1 + abs(spinor.sign) + abs(flavour.sign)), f"order {order} of this Grassmann variable")
    found: list[tuple[Side, Side]] = []
    for block in partitions(order, spinor.n, flavour.n):
        spinors = [Side(slot, spinor, block, *part) for part in spinor.parts(block)]
        flavours = [Side(other_slot, flavour, transposed(block), *part) for part in flavour.parts(transposed(block))]
        found += product(spinors, flavours)
    return tuple(found)

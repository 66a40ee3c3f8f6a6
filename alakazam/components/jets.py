"""Random Taylor polynomials, drawn order by order as they are asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from alakazam.components.monomials import GENERATORS, Family, Monomial, Order, monomials_of, orders_within
from alakazam.components.symmetry import young_sum
from alakazam.components.values import Label, Ring, Value, check_size
from alakazam.core.tableaux import YoungTableau


class Field(NamedTuple):
    """What is known of a random array."""

    key: Hashable
    labels: tuple[Label, ...]
    shape: tuple[int, ...]
    #: The coordinates that it depends on.
    depends: Sequence[Any]
    is_odd: bool = False
    is_complex: bool = False
    tableaux: Sequence[YoungTableau] = ()
    #: Its odd coefficients are random combinations of this many Grassmann generators, which are its own.
    #: A product of n of its components is then generic if there are n generators.
    generators: int = 0


class Jets:
    """The variables of a model, and the coefficients that have been drawn for its fields."""

    def __init__(self, ring: Ring, generator: np.random.Generator) -> None:
        self.ring, self.generator = ring, generator
        self.families: list[Family] = []
        self._numbers: dict[Hashable, int] = {}
        self._first_generator: dict[Hashable, int] = {}
        self._generators_used = 0
        self._blocks: dict[Hashable, Value] = {}

    def family(self, key: Hashable, size: int, is_odd: bool, coordinate: Any) -> Family:
        """The variables known by `key`. If `coordinate` is None, every field depends on them."""
        if key not in self._numbers:
            self._numbers[key] = len(self.families)
            self.families.append(Family(len(self.families), size, is_odd, coordinate))
        return self.families[self._numbers[key]]

    def felt(self, order: Order, depends: Sequence[Any]) -> Order:
        """The part of `order` in which a field of these coordinates varies."""
        return tuple([number for number in order if self.families[number].coordinate in (None, *depends)])

    def draw(self, field: Field, order: Order) -> Value:
        """The field to this order. Its lower orders are the same whenever it is asked for."""
        blocks = []
        for degrees in orders_within(self.felt(order, field.depends)):
            if (field.key, degrees) not in self._blocks:
                self._blocks[field.key, degrees] = self._block(field, degrees)
            blocks.append(self._blocks[field.key, degrees])
        if len(blocks) == 1:
            return blocks[0]
        monomials = tuple([monomial for block in blocks for monomial in block.monomials])
        return Value(field.labels, monomials, np.concatenate([block.array for block in blocks]))

    def _block(self, field: Field, degrees: Order) -> Value:
        monomials = monomials_of(tuple((self.families[number], n) for number, n in Counter(degrees).items()))
        if monomials and len(monomials[0].odd) % 2 != field.is_odd:
            generators = self._generators(field)
            monomials = tuple(Monomial(0, m.even, (generator, *m.odd)) for generator in generators for m in monomials)
        if field.is_complex:
            monomials += tuple(monomial._replace(imaginary=1) for monomial in monomials)
        check_size(len(monomials) * prod(field.shape))
        array = self.ring.numbers.random(self.generator, (len(monomials), *field.shape))
        return young_sum(self.ring, Value(field.labels, monomials, array), field.tableaux)

    def _generators(self, field: Field) -> list[tuple[int, int]]:
        if field.key not in self._first_generator:
            self._first_generator[field.key] = self._generators_used
            self._generators_used += field.generators
        return [(GENERATORS, self._first_generator[field.key] + place) for place in range(field.generators)]

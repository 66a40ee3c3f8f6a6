"""Monomials in i, Grassmann generators and the displacements of coordinates from one point.

A field is its Taylor polynomial about that point. The variables come in families, one for each
kind of derivative, and a polynomial is kept only to the order that the derivatives outside it need.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

#: A family's number and a position in it.
Variable: TypeAlias = tuple[int, int]
#: Family numbers, sorted, each as often as its degree.
Order: TypeAlias = tuple[int, ...]

#: The family of the Grassmann generators, which no derivative acts on.
GENERATORS = -1


class Family(NamedTuple):
    """The variables that one kind of derivative acts on."""

    number: int
    size: int
    is_odd: bool
    coordinate: Any


class Monomial(NamedTuple):
    """i to the power 0 or 1, times commuting and anticommuting variables, each kind sorted."""

    imaginary: int = 0
    even: tuple[Variable, ...] = ()
    odd: tuple[Variable, ...] = ()

    @property
    def order(self) -> Order:
        return tuple(sorted([family for family, _ in self.even + self.odd if family != GENERATORS]))


Monomials: TypeAlias = tuple[Monomial, ...]
UNIT, IMAGINARY_UNIT = Monomial(), Monomial(1)


def raised(order: Order, family: Family) -> Order:
    """One order higher in a family."""
    return tuple(sorted((*order, family.number)))


@lru_cache(maxsize=1 << 14)
def fits(degrees: Order, order: Order) -> bool:
    """Whether no family has a higher degree than `order` allows."""
    return Counter(degrees) <= Counter(order)


@lru_cache(maxsize=1024)
def orders_within(order: Order) -> list[Order]:
    """Every order that fits, lowest first."""
    return sorted(
        {part for size in range(len(order) + 1) for part in combinations(order, size)}, key=lambda o: (len(o), o)
    )


@lru_cache(maxsize=1024)
def monomials_of(degrees: tuple[tuple[Family, int], ...]) -> Monomials:
    """All monomials with exactly these degrees in these families, which are sorted."""
    choices = [
        (combinations if family.is_odd else combinations_with_replacement)(
            [(family.number, position) for position in range(family.size)], degree
        )
        for family, degree in degrees
    ]
    odd = {family.number for family, _ in degrees if family.is_odd}
    chosen = [sum(parts, ()) for parts in product(*choices)]
    return tuple(
        Monomial(0, tuple(v for v in variables if v[0] not in odd), tuple(v for v in variables if v[0] in odd))
        for variables in chosen
    )


def times(first: Monomial, second: Monomial) -> tuple[int, Monomial]:
    """The product, as a sign and a monomial. The sign is 0 if an odd variable is repeated."""
    exchanges = first.imaginary & second.imaginary  # i² = -1
    for early in first.odd:
        for late in second.odd:
            if early == late:
                return 0, UNIT
            exchanges += early > late
    even, odd = tuple(sorted(first.even + second.even)), tuple(sorted(first.odd + second.odd))
    return -1 if exchanges % 2 else 1, Monomial(first.imaginary ^ second.imaginary, even, odd)


class ProductTable(NamedTuple):
    """The pairs of monomials with a product, in runs that have the same one."""

    monomials: Monomials
    left: Any
    right: Any
    #: None if all are +1.
    signs: Any
    #: Where each run starts.
    starts: Any


@lru_cache(maxsize=4096)
def product_table(left: Monomials, right: Monomials, order: Order) -> ProductTable:
    """How two polynomials on these monomials multiply, up to `order`."""
    runs: dict[Monomial, list[tuple[int, int, int]]] = {}
    for (degrees, rows), (others, columns) in product(_by_order(left).items(), _by_order(right).items()):
        if fits(degrees + others, order):
            for row, column in product(rows, columns):
                sign, monomial = times(left[row], right[column])
                if sign:
                    runs.setdefault(monomial, []).append((row, column, sign))
    monomials = tuple(sorted(runs))
    pairs = np.array([pair for monomial in monomials for pair in runs[monomial]], dtype=np.int64).reshape(-1, 3)
    starts = np.cumsum([0] + [len(runs[monomial]) for monomial in monomials])[:-1]
    return ProductTable(monomials, pairs[:, 0], pairs[:, 1], pairs[:, 2] if (pairs[:, 2] < 0).any() else None, starts)


def _by_order(monomials: Monomials) -> dict[Order, list[int]]:
    places: dict[Order, list[int]] = {}
    for place, monomial in enumerate(monomials):
        places.setdefault(monomial.order, []).append(place)
    return places


@lru_cache(maxsize=4096)
def derivative_table(monomials: Monomials, family: int) -> tuple[Monomials, Any]:
    """The left derivatives by a family's variables: rows of (source, variable's position, target, factor)."""
    found = []
    for source, (imaginary, even, odd) in enumerate(monomials):
        for variable in set(even):
            if variable[0] == family:
                place = even.index(variable)
                rest = Monomial(imaginary, even[:place] + even[place + 1 :], odd)
                found.append((source, variable[1], rest, even.count(variable)))
        for place, variable in enumerate(odd):
            if variable[0] == family:
                rest = Monomial(imaginary, even, odd[:place] + odd[place + 1 :])
                found.append((source, variable[1], rest, (-1) ** place))
    targets = {rest: place for place, rest in enumerate(sorted({entry[2] for entry in found}))}
    rows = [(source, position, targets[rest], factor) for source, position, rest, factor in found]
    return tuple(targets), np.array(rows, dtype=np.int64).reshape(-1, 4)


def conjugation_sign(monomial: Monomial) -> int:
    """The sign from i ↦ -i and from reversing real Grassmann generators."""
    count = len(monomial.odd)
    return -1 if (monomial.imaginary + count * (count - 1) // 2) % 2 else 1

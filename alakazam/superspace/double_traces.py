"""Contractions for the structures that take traces of both their spinor and their flavour indices.

One product of θs then reaches beyond its block, and a Young symmetriser would make it thousands. So products are
chosen for all the structures of one representation together, until their highest weights are independent.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from random import Random
from typing import NamedTuple

from alakazam.algebra.elimination import Echelon
from alakazam.core.limits import check_terms, exceeded, limits
from alakazam.core.progress import track
from alakazam.superspace.groups import Group

#: Coefficients by monomial, which has a bit for each Grassmann number.
_Polynomial = dict[int, int]


class Joins(NamedTuple):
    """What becomes of one index of each θ. The θs are numbered from 0."""

    #: Those that make each column of the part.
    columns: tuple[tuple[int, ...], ...]
    #: The pairs that the metric joins.
    traces: tuple[tuple[int, int], ...]

    def permuted(self, order: Sequence[int]) -> Joins:
        columns = tuple([tuple(sorted(order[k] for k in column)) for column in self.columns])
        return Joins(columns, tuple([(min(order[a], order[b]), max(order[a], order[b])) for a, b in self.traces]))


#: Those of the spinor indices and of the flavour indices.
Product = tuple[Joins, Joins]


@lru_cache(maxsize=4096)
def made_independent(products: tuple[Product, ...], groups: tuple[Group, Group]) -> tuple[Product, ...]:
    """The products of one representation, with the flavour indices shuffled in each that depends on the others."""
    columns, traces = products[0][0]
    order = sum(map(len, columns)) + 2 * len(traces)
    echelon, random, chosen = Echelon(), Random(0), list(products)
    # A product with traces on one side only lies in its block, and so these are independent. They go first.
    places = sorted(range(len(chosen)), key=lambda place: all(joins.traces for joins in chosen[place]))
    for place in track(places, "choosing contractions"):
        spinors, flavours = chosen[place]
        for tries in count():
            if echelon.add(_value(chosen[place], groups, order)):
                break
            if tries == limits.passes:
                raise exceeded("the search for one", "more tries", "passes")
            chosen[place] = spinors, flavours.permuted(sorted(range(order), key=lambda _: random.random()))
    return tuple(chosen)


def _add_product(total: _Polynomial, value: _Polynomial, generator: int, weight: int = 1) -> None:
    bit = 1 << generator
    for monomial, c in value.items():
        if c and not monomial & bit:
            total[monomial | bit] += -weight * c if (monomial >> generator).bit_count() & 1 else weight * c


def _value(product: Product, groups: tuple[Group, Group], order: int) -> _Polynomial:
    """Up to its sign, in the null basis. The joins make the θs into chains and rings, which are multiplied in turn."""
    sizes = [group.n for group in groups]
    partners = [dict(joins.traces) | {b: a for a, b in joins.traces} for joins in product]
    # A column is a determinant, by way of one more Grassmann number for each of its values.
    marks: dict[tuple[int, int], range] = {}
    first = sizes[0] * sizes[1]
    for side, joins in enumerate(product):
        for column in joins.columns:
            marks |= {(side, place): range(first, first + len(column)) for place in column}
            first += len(column)
    left = set(range(order))

    def follow(by_value: dict[int, _Polynomial], side: int, place: int) -> tuple[dict[int, _Polynomial], range | None]:
        """From the index on this side of a θ to the end of its chain, or once round its ring."""
        start = place
        while True:
            left.discard(place)
            side = 1 - side
            n, after = sizes[side], defaultdict[int, _Polynomial](lambda: defaultdict(int))
            end = marks.get((side, place))
            for old, value in by_value.items():
                for new in range(n if end is None else len(end)):
                    generator = old * sizes[1] + new if side else new * sizes[1] + old
                    if end is None:
                        _add_product(after[n - 1 - new], value, generator, groups[side].sign if 2 * new >= n else 1)
                    else:
                        _add_product(after[new], value, generator)
            check_terms(sum(map(len, after.values())), "testing a contraction")
            by_value = after
            if end is not None or (place := partners[side][place]) == start:
                return by_value, end

    value: _Polynomial = {0: 1}
    while left and value:
        total: _Polynomial = defaultdict(int)
        side, place = next((key for key in marks if key[1] in left), (0, min(left)))
        if (side, place) in marks:
            by_value: dict[int, _Polynomial] = {k: defaultdict(int) for k in range(len(marks[side, place]))}
            for k, mark in enumerate(marks[side, place]):
                _add_product(by_value[k], value, mark)
            by_value, end = follow(by_value, side, place)
            for k, mark in enumerate(end or ()):
                _add_product(total, by_value[k], mark)
        else:
            for k in range(sizes[side]):
                for monomial, c in follow({k: value}, side, place)[0][k].items():
                    total[monomial] += c
        value = {monomial: c for monomial, c in total.items() if c}
    return value

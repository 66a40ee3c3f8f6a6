"""The multi-term symmetry of a Young tableau: antisymmetrising a column with one slot of a column no longer is zero.

For the Riemann tableau this is the Bianchi identity. With the mono-term symmetry, these relations imply all others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations

from alakazam.algebra.slots import Layout
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.tableaux import YoungTableau

#: A column and one more slot, counted from 0.
_Exchange = tuple[tuple[int, ...], int]


def garnir_relations(term: TensorTerm) -> Iterator[list[Summand]]:
    """The Garnir relations of each tensor in a distributed term, at any depth."""
    layout = Layout(term)
    for factor, start, _ in layout.sites:
        for column, other in _exchanges(factor.head.tableaux):
            # The tensor equals the sum of its copies with the other slot exchanged for each slot of the column.
            relation: list[Summand] = [(-1, term)]
            for slot in column:
                slots = layout.slots.copy()
                slots[start + slot], slots[start + other] = slots[start + other], slots[start + slot]
                relation.append((1, from_factors(layout.filled(slots))))
            yield relation


@lru_cache(maxsize=1024)
def _exchanges(tableaux: tuple[YoungTableau, ...]) -> tuple[_Exchange, ...]:
    exchanges: list[_Exchange] = []
    for tableau in tableaux:
        columns = [tuple(slot - 1 for slot in column) for column in tableau.columns]
        # Every two columns, not just neighbours: a canonical term may have its equal columns in any order.
        for (left, column), (right, shorter) in permutations(enumerate(columns), 2):
            if len(column) >= len(shorter) and len(column) > 1:
                exchanges += [(column, slot) for slot in _distinct_slots(column, shorter, left < right)]
    return tuple(exchanges)


def _distinct_slots(column: Sequence[int], shorter: Sequence[int], in_order: bool) -> Sequence[int]:
    """The slots of the shorter column that give different relations."""
    if len(column) == len(shorter) == 2:  # all four ways to state the Bianchi identity agree
        return shorter[:1] if in_order else ()
    return shorter

"""Operators that are not linear. No sign can leave one, so its operands are put in canonical form on their own."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import permutations
from typing import Any, NamedTuple

import sympy

from alakazam.core.application import rename_throughout
from alakazam.core.arithmetic import reindex
from alakazam.core.coefficients import to_sympy
from alakazam.core.colours import new_colour
from alakazam.core.expressions import Summand, TensorExpression, from_distinct
from alakazam.core.indices import Index, IndexSet, index_from
from alakazam.core.operators import OperatorBase
from alakazam.core.scopes import dummy_indices

_MOST_SLOTS_PERMUTED = 4
_colour = cache(new_colour)


class Enclosure(NamedTuple):
    """Canonical operands, in which placeholders stand for the indices that lead outside."""

    description: str
    operands: tuple[TensorExpression, ...]
    placeholders: tuple[Index, ...]
    #: The real indices, in the order of the placeholders.
    indices: tuple[Index, ...]

    @property
    def colour(self) -> int:
        return _colour(self.description)

    def filled(
        self, indices: tuple[Index, ...], new_dummy: Callable[[IndexSet], Index]
    ) -> tuple[TensorExpression, ...]:
        """The operands with these indices for the placeholders, and their dummies named by `new_dummy`."""
        operands = []
        for operand in self.operands:
            renaming = dict(zip(self.placeholders, indices, strict=True))
            for dummy in {index: None for term in operand.terms for index in dummy_indices(term.factors)}:
                if dummy not in renaming:
                    new = new_dummy(dummy.index_set)
                    renaming |= {dummy: new, dummy.flipped: new.flipped}
            operands.append(rename_throughout(operand, renaming))
        return tuple(operands)


def enclose(operator: OperatorBase, canonical_terms: Callable[[Any], dict[Any, Summand]]) -> Enclosure:
    """The least description of the operands, over the orders of their free indices if those are few."""
    free = operator.operand_indices
    candidates = []
    for indices in permutations(free) if len(free) <= _MOST_SLOTS_PERMUTED else [free]:
        placeholders = tuple(index_from(i.index_set, f"?#{k}", i.is_upper) for k, i in enumerate(indices))
        renaming = dict(zip(indices, placeholders, strict=True))
        sums = [canonical_terms(reindex(operand, renaming) if free else operand) for operand in operator.operands]
        described = [[(key, sympy.srepr(to_sympy(c))) for key, (c, _) in terms.items()] for terms in sums]
        operands = tuple(from_distinct(terms.values()) for terms in sums)
        candidates.append(Enclosure(f"{operator.head.colour}{described}", operands, placeholders, indices))
    return min(candidates, key=lambda candidate: candidate.description)

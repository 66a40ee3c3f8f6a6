"""Arrays with the symmetry of a Young tableau."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import Any

import numpy as np

from alakazam.components.values import Ring, Value, check_size
from alakazam.core.tableaux import YoungTableau


def young_sum(ring: Ring, value: Value, tableaux: Iterable[YoungTableau]) -> Value:
    """The sum over each row, then the signed sum over each column. Slot n has the label n - 1.

    The result has every symmetry of the tableau, multi-term ones too, and an array that has them
    already is only multiplied by the product of the hook lengths.
    """
    array = value.array
    for tableau in tableaux:
        for lines, sign in ((tableau.rows, 1), (tableau.columns, -1)):
            for line in lines:
                array = _sum_over(ring, array, [value.axis(slot - 1) for slot in line], sign)
    return value._replace(array=array)


def _sum_over(ring: Ring, array: Any, axes: Sequence[int], sign: int) -> Any:
    # Σ over S_n = (1 ± (1 n) ± … ± (n-1 n)) Σ over S_(n-1)
    for place, axis in enumerate(axes[1:], 1):
        array = ring.numbers.reduce(array + sign * sum(array.swapaxes(earlier, axis) for earlier in axes[:place]))
    return array


@cache
def levi_civita(dimension: int) -> Any:
    """The permutation symbol."""
    check_size(dimension**dimension)
    array = np.zeros([dimension] * dimension, dtype=np.int8)
    for values in permutations(range(dimension)):
        array[values] = (-1) ** sum(early > late for early, late in combinations(values, 2))
    return array

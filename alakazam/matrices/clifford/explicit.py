"""Explicit gamma and Pauli matrices for `evaluate` and `verify`. They use none of the algebra's identities.

In four Lorentzian dimensions these are the chiral representation, and in three Euclidean ones Pauli's.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from itertools import combinations, permutations
from typing import Any

from alakazam.components.hooks import (
    ComponentError,
    Explicit,
    Setting,
    UnsuitableDimension,
    adjoint_form,
    components_of,
)
from alakazam.core.chains import permutation_sign
from alakazam.core.indices import IndexSet
from alakazam.matrices.clifford.family import family_of, is_mostly_minus
from alakazam.matrices.clifford.weyl import is_weyl
from alakazam.matrices.gamma import CliffordTensor, Gamma5Base

_PAULI = ((0, 1), (1, 0)), ((0, -1j), (1j, 0)), ((1, 0), (0, -1))
_MOST_ENTRIES = 20_000_000


def _product(matrices: Any) -> Any:
    return reduce(lambda left, right: left @ right, matrices)


def _with_unit_square(matrix: Any) -> Any:
    """The matrix times 1 or i, whichever makes its square the identity."""
    return matrix if (matrix @ matrix)[0, 0] == 1 else 1j * matrix


@lru_cache(maxsize=32)
def generators(signs: tuple[int, ...]) -> tuple[Any, ...]:
    """γ^a for the metric with this diagonal. In an odd dimension their product is 1 or i."""
    import numpy as np

    matrices = [np.ones((1, 1), complex)]
    while len(matrices) < len(signs):
        unit = np.eye(len(matrices[0]))
        matrices = [np.kron(_PAULI[0], unit), *[np.kron(_PAULI[1], m) for m in matrices], np.kron(_PAULI[2], unit)]
    matrices = [matrix if sign > 0 else 1j * matrix for sign, matrix in zip(signs, matrices, strict=False)]
    if len(signs) % 2 and _product(matrices)[0, 0] not in (1, 1j):
        matrices[-1] = -matrices[-1]
    return tuple(matrices)


@lru_cache(maxsize=8)
def _antisymmetric(signs: tuple[int, ...], rank: int) -> Any:
    import numpy as np

    matrices = generators(signs)
    array = np.zeros((len(signs),) * rank + matrices[0].shape, complex)
    for values in combinations(range(len(signs)), rank):
        product = _product(matrices[value] for value in values)
        for order in permutations(values):
            array[order] = permutation_sign(order) * product
    return array


def _signs(index_set: IndexSet, setting: Setting, rank: int) -> tuple[int, ...]:
    dimension = setting.dimension(index_set)
    if dimension % 2 and not isinstance(index_set.dimension, int):
        raise UnsuitableDimension("gamma matrices in a symbolic dimension follow the rules of the even dimensions")
    if dimension**rank * 4 ** (dimension // 2) > _MOST_ENTRIES:
        raise ComponentError(f"a gamma matrix of rank {rank} in {dimension} dimensions has too many components")
    return tuple(setting.signs(index_set))


@components_of(CliffordTensor)
def _gamma(factor: Any, setting: Setting) -> Explicit | None:
    if is_weyl(factor.head):
        unit = (1, 0), (0, 1)
        sigmas = [unit, *_PAULI] if factor.index_set.is_lorentzian else [*_PAULI, ((1j, 0), (0, 1j))]
        return Explicit(sigmas, upper=[True, False, False])
    if family_of(factor) is None:
        return None
    array = _antisymmetric(_signs(factor.index_set, setting, factor.rank), factor.rank)
    if factor.spaces:
        return Explicit(array)
    row, column = factor.indices[-2:]
    if setting.dimension(row.index_set) != array.shape[-1]:
        raise ComponentError(f"the components of {factor} need an integer dimension")
    # With no metric to move them, the row and the column are taken at the levels that they have.
    ends = [True, False] if row.index_set.flip_sign else [row.is_upper, column.is_upper]
    return Explicit(array, upper=[True] * factor.rank + ends)


@components_of(Gamma5Base)
def _chirality(factor: Any, setting: Setting) -> Explicit:
    return Explicit(_with_unit_square(_product(generators(_signs(factor.index_set, setting, 0)))))


@adjoint_form.register(CliffordTensor)
@adjoint_form.register(Gamma5Base)
def _dirac_adjoint(factor: Any, setting: Setting) -> Any:
    """The product of the timelike gamma matrices."""
    if family_of(factor) is None:
        return None
    signs = _signs(factor.index_set, setting, 0)
    time = 1 if is_mostly_minus(factor.index_set) else -1
    timelike = [matrix for sign, matrix in zip(signs, generators(signs), strict=True) if sign == time]
    return _with_unit_square(_product(timelike)) if timelike else None

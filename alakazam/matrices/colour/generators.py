"""Explicit generators of SU(N) for `evaluate` and `verify`. They use none of the algebra's identities.

They are half the Pauli matrices for SU(2), half the Gell-Mann matrices for SU(3), and go on in the same way.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from itertools import product
from math import isqrt
from typing import Any

import sympy

from alakazam.components.hooks import ComponentError, Explicit, Setting, UnsuitableDimension, components_of
from alakazam.core.coefficients import Coefficient, narrow
from alakazam.matrices.colour.tensors import ColourD, ColourF, ColourTensor

_LARGEST_N = 8
#: The entries of a matrix that are not zero.
Sparse = dict[tuple[int, int], Any]


def _generator(number: int) -> Sparse:
    """Those of SU(N) are the first N² - 1, whatever N is."""
    last, half = isqrt(number), sympy.Rational(1, 2)
    row, is_imaginary = divmod(number - last * last, 2)
    if row < last:
        entry = -sympy.I * half if is_imaginary else half
        return {(row, last): entry, (last, row): sympy.conjugate(entry)}
    scale = 1 / sympy.sqrt(2 * last * (last + 1))
    return {(k, k): scale for k in range(last)} | {(last, last): -last * scale}


def _generators(N: int) -> list[Sparse]:
    return [_generator(number) for number in range(1, N * N)]


def constant(a: int, b: int, c: int, is_symmetric: bool) -> Coefficient:
    """One component of d, or else of f."""
    first, second, third = map(_generator, (a, b, c))
    pairs = product(first.items(), second.items())
    trace = sympy.Add(*[x * y * third.get((k, i), 0) for ((i, j), x), ((row, k), y) in pairs if j == row])
    return narrow((4 * trace).as_real_imag()[0 if is_symmetric else 1])


@lru_cache(maxsize=8)
def _generator_array(N: int) -> Any:
    import numpy as np

    array = np.zeros((N * N - 1, N, N), dtype=object)
    for number, matrix in enumerate(_generators(N)):
        for place, entry in matrix.items():
            array[number][place] = entry
    return array


@lru_cache(maxsize=16)
def _constants(N: int, is_symmetric: bool) -> Any:
    """d^{abc} + i f^{abc} = 4 tr(T^a T^b T^c)."""
    import numpy as np

    at: dict[tuple[int, int], list[tuple[int, Any]]] = defaultdict(list)
    for number, matrix in enumerate(_generators(N)):
        for place, entry in matrix.items():
            at[place].append((number, entry))
    array = np.zeros((N * N - 1,) * 3, dtype=object)
    for i, j, k in product(range(N), repeat=3):
        for (a, first), (b, second), (c, third) in product(at[i, j], at[j, k], at[k, i]):
            array[a, b, c] += (4 * first * second * third).as_real_imag()[0 if is_symmetric else 1]
    return array


@components_of(ColourTensor)
def _components(factor: Any, setting: Setting) -> Explicit:
    N = setting.dimension(factor.algebra.fundamental)
    if N < 2:
        raise UnsuitableDimension(f"SU({N}) has no generators")
    if N > _LARGEST_N:
        raise ComponentError(f"the generators of SU({N}) have too many components; N can be at most {_LARGEST_N}")
    if isinstance(factor, (ColourF, ColourD)):
        return Explicit(_constants(N, isinstance(factor, ColourD)))
    return Explicit(_generator_array(N))

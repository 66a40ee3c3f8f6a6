"""The two kinds of exact number that arrays hold: residues modulo a prime, and rationals or SymPy expressions."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count, islice
from typing import Any

import numpy as np
import sympy
from sympy.core.evalf import pure_complex

from alakazam.core import coefficients

#: These have square roots modulo each prime that is used.
SQUARE_PRIMES = (2, 3, 5, 7, 11, 13)
# By quadratic reciprocity that holds if p = -1 modulo 8·3·5·7·11·13. Then -1 has no root, so i stays apart.
_MODULUS = 120120


@cache
def primes() -> tuple[int, ...]:
    """The primes to choose from. They lie below 2³¹, so that two products fit in 64 bits."""
    candidates = (_MODULUS * multiple - 1 for multiple in count(2**31 // _MODULUS, -1))
    return tuple(islice(filter(sympy.isprime, candidates), 16))


class UnluckyDraw(Exception):
    """The random values hit a pole, and must be drawn again."""


class Numbers:
    """Rationals, as Python numbers for speed, mixed with SymPy expressions."""

    dtype: Any = object

    def reduce(self, array: Any) -> Any:
        """An array of sums and products, in its normal form."""
        return array

    def matmul(self, first: Any, second: Any) -> Any:
        """The products of two stacks of matrices."""
        return np.matmul(first, second)

    def conjugate(self, array: Any) -> Any:
        return entrywise(coefficients.conjugate, array)

    def rational(self, value: Any) -> Any:
        """A rational number as an entry."""
        return coefficients.narrow(Fraction(value.numerator, value.denominator))

    def reciprocal(self, entry: Any) -> Any:
        return 1 / Fraction(entry)

    def parts(self, scalar: Any) -> tuple[Any, Any]:
        """The entries that stand beside 1 and i for a scalar."""
        real, imaginary = pure_complex(scalar, or_real=True) or (scalar, sympy.S.Zero)
        return coefficients.narrow(real), coefficients.narrow(imaginary)

    def scalar(self, real: Any, imaginary: Any = 0) -> Any:
        """The scalar with these entries beside 1 and i."""
        return coefficients.to_sympy(real) + sympy.I * coefficients.to_sympy(imaginary)

    def random(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Any:
        raise NotImplementedError

    def positive(self, array: Any) -> Any:
        """Random entries made positive."""
        return abs(array)


def entrywise(function: Any, array: Any) -> Any:
    """An array of objects with `function` applied to each."""
    result = np.empty(array.size, dtype=object)
    result[:] = [function(entry) for entry in array.flat]
    return result.reshape(array.shape)


class Symbolic(Numbers):
    """Entries that are mostly zero, and otherwise costly to multiply."""

    def matmul(self, first: Any, second: Any) -> Any:
        result = np.zeros((*first.shape[:2], second.shape[2]), dtype=object)
        filled = [entrywise(lambda entry: entry != 0, array).astype(bool) for array in (first, second)]
        for layer, row, column in np.argwhere(filled[0] @ filled[1]).tolist():
            shared = filled[0][layer, row] & filled[1][layer, :, column]
            products = first[layer, row][shared] * second[layer, :, column][shared]
            result[layer, row, column] = coefficients.narrow(sympy.Add(*map(coefficients.to_sympy, products)))
        return result


class Rationals(Numbers):
    """Random entries k/`denominator` with 0 < |k| ≤ `largest`, for numbers that people or functions can read."""

    def __init__(self, largest: int, denominator: int = 1) -> None:
        self.largest, self.denominator = largest, denominator

    def random(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Any:
        drawn = generator.integers(-self.largest, self.largest, size=shape)
        integers = (drawn + (drawn >= 0)).astype(object)
        return integers if self.denominator == 1 else integers * Fraction(1, self.denominator)


@dataclass(frozen=True)
class Residue:
    """A complex number modulo a prime."""

    real: int
    imaginary: int
    prime: int

    def __add__(self, other: Residue) -> Residue:
        prime = self.prime
        return Residue((self.real + other.real) % prime, (self.imaginary + other.imaginary) % prime, prime)

    def __mul__(self, other: Residue) -> Residue:
        real = self.real * other.real - self.imaginary * other.imaginary
        imaginary = self.real * other.imaginary + self.imaginary * other.real
        return Residue(real % self.prime, imaginary % self.prime, self.prime)

    def __pow__(self, exponent: int) -> Residue:
        if exponent < 0 and not (self.real or self.imaginary):
            raise UnluckyDraw
        result = Residue(1, 0, self.prime)
        for bit in bin(exponent % (self.prime**2 - 1) if exponent < 0 else exponent)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def conjugate(self) -> Residue:
        return Residue(self.real, -self.imaginary % self.prime, self.prime)


class Residues(Numbers):
    """Integers modulo a prime, in machine words."""

    dtype = np.int64

    def __init__(self, prime: int) -> None:
        self.prime = prime

    def reduce(self, array: Any) -> Any:
        return array % self.prime

    def matmul(self, first: Any, second: Any) -> Any:
        length = first.shape[-1]
        if length <= 2:
            return first @ second % self.prime
        if length > 1 << 15:
            half = length // 2
            head = self.matmul(first[..., :half], second[..., :half, :])
            return (head + self.matmul(first[..., half:], second[..., half:, :])) % self.prime
        # One side is split into halves of 16 bits, so that the sums cannot overflow.
        return ((first @ (second >> 16) % self.prime << 16) + first @ (second & 0xFFFF)) % self.prime

    def conjugate(self, array: Any) -> Any:
        return array

    def rational(self, value: Any) -> int:
        numerator = int(value.numerator) % self.prime
        return numerator if value.denominator == 1 else numerator * self.reciprocal(value.denominator) % self.prime

    def reciprocal(self, entry: Any) -> int:
        if entry % self.prime == 0:
            raise UnluckyDraw
        return pow(int(entry), -1, self.prime)

    def parts(self, scalar: Residue) -> tuple[int, int]:
        return scalar.real, scalar.imaginary

    def scalar(self, real: Any, imaginary: Any = 0) -> Residue:
        return Residue(int(real), int(imaginary), self.prime)

    def random(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Any:
        return generator.integers(1, self.prime, size=shape, dtype=np.int64)

    def square_root(self, number: int) -> int | None:
        """The root of a product of `SQUARE_PRIMES`, chosen so that √a √b = √(ab); None for other numbers."""
        root = 1
        for prime in SQUARE_PRIMES:
            while number % prime == 0:
                number //= prime
                root = root * pow(prime, (self.prime + 1) // 4, self.prime) % self.prime
        return root if number == 1 else None

"""Products of antisymmetric gamma matrices, spelt in integers.

A letter below zero is an index summed within the product, and occurs twice. Any other is a free
index, a fixed value or a vector. A wedge is the letters of one antisymmetric gamma matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import comb, prod
from typing import Any, NamedTuple, TypeAlias

from alakazam.core.chains import permutation_sign
from alakazam.core.limits import check_terms

Word: TypeAlias = tuple[int, ...]
Wedges: TypeAlias = tuple[Word, ...]
#: Scalar products (a, b) with a ≤ b, in order. In a trace the first may be (EPSILON, a, b, …).
Monomial: TypeAlias = tuple[Word, ...]
#: A sum of products. Its coefficients are integers, or polynomials in a symbolic dimension.
Products: TypeAlias = dict[tuple[Wedges, Monomial], Any]

EPSILON = -1


class Frame(NamedTuple):
    """What is known of the letters."""

    #: An integer, or the generator of a ring of polynomials.
    dimension: Any
    #: The squares of the letters that are orthonormal: fixed values under a flat metric.
    units: Mapping[int, int]

    def dot(self, a: int, b: int) -> tuple[int, Monomial]:
        """The scalar product of two letters, as a number times a monomial."""
        if a in self.units and b in self.units:
            return self.units[a] if a == b else 0, ()
        return 1, ((a, b) if a <= b else (b, a),)


def times(first: Monomial, second: Monomial) -> Monomial:
    return tuple(sorted(first + second)) if first and second else first or second


def accumulate(total: dict[Any, Any], key: Any, coefficient: Any) -> None:
    """Add to one coefficient of a sum, which keeps no zeros."""
    if coefficient := total.get(key, 0) + coefficient:
        total[key] = coefficient
    else:
        total.pop(key, None)


def pairing_count(letters: int) -> int:
    """The ways to pair up this many letters: (n - 1)!!."""
    return 0 if letters < 0 or letters % 2 else prod(range(letters - 1, 0, -2))


def check_join(wedges: Wedges, frame: Frame, rank: int | None, what: str) -> None:
    """Refuse at once a product whose lone letters have too many pairings."""
    letters = [letter for wedge in wedges for letter in wedge]
    lone = sum(len(w) == 1 and w[0] not in frame.units and letters.count(w[0]) == 1 for w in wedges)
    highest = rank if rank is not None else frame.dimension if isinstance(frame.dimension, int) else lone
    check_terms(sum(comb(lone, k) * pairing_count(lone - k) for k in range(min(highest, lone) + 1)), what)


def join(wedges: Wedges, frame: Frame, start: int = 0, stop: int | None = None, rank: int | None = None) -> Products:
    """The product with `wedges[start:stop]` multiplied out into one wedge, or only its part of one `rank`."""
    stop = len(wedges) if stop is None else stop
    products: Products = {((*wedges[:start], (), *wedges[start:]), ()): 1}
    for done in range(start + 1, stop + 1):
        to_come = sum(map(len, wedges[done:stop]))
        lowest, highest = (0, sum(map(len, wedges))) if rank is None else (rank - to_come, rank + to_come)
        if isinstance(frame.dimension, int):
            highest = min(highest, frame.dimension)
        previous, products = products, {}
        for (state, monomial), coefficient in previous.items():
            for factor, wedge, pairs in _multiply(state[start], state[start + 1], frame, lowest, highest):
                sign, joined, dots = _contracted((*state[:start], wedge, *state[start + 2 :]), pairs, frame)
                if sign:
                    accumulate(products, (joined, times(monomial, dots)), sign * factor * coefficient)
                    check_terms(len(products), "joining these gamma matrices")
    return {key: c for key, c in products.items() if rank in (None, len(key[0][start]))}


def _multiply(left: Word, right: Word, frame: Frame, lowest: int, highest: int) -> Iterator[tuple[Any, Word, Wedges]]:
    """Wick's theorem for two wedges: each factor, the wedge that is left, and the letters paired off."""
    shared = [letter for letter in left if letter < 0 and letter in right]
    first = tuple([letter for letter in left if letter not in shared])
    second = tuple([letter for letter in right if letter not in shared])
    sign = _reordering(left, (*first, *shared)) * _reordering(right, (*reversed(shared), *second))
    for parity, wedge, pairs in _pair_off(first, second, frame, lowest, highest):
        # γ^{Ac} γ_{cB}: the sum over c skips the values that the other letters take.
        taken = len(wedge) + len(pairs)
        yield prod([frame.dimension - taken - k for k in range(len(shared))], start=sign * parity), wedge, pairs


def _reordering(old: Word, new: Sequence[int]) -> int:
    return permutation_sign([old.index(letter) for letter in new]) if len(set(old)) == len(old) else 0


def _pair_off(left: Word, right: Word, frame: Frame, lowest: int, highest: int) -> Iterator[tuple[int, Word, Wedges]]:
    """Each way to pair letters of `left` with letters of `right` that leaves a rank in the given range."""
    if len(left) + len(right) < lowest or abs(len(left) - len(right)) > highest:
        return
    if not left or not right:
        yield 1, left + right, ()
        return
    first, rest = left[0], left[1:]
    for sign, wedge, pairs in _pair_off(rest, right, frame, lowest - 1, highest - 1):
        if first not in wedge:
            yield sign, (first, *wedge), pairs
    for place, partner in enumerate(right):
        if frame.dot(first, partner)[0]:
            crossed = -1 if (len(rest) + place) % 2 else 1
            for sign, wedge, pairs in _pair_off(rest, right[:place] + right[place + 1 :], frame, lowest, highest):
                yield crossed * sign, wedge, ((first, partner), *pairs)


def _contracted(wedges: Wedges, pairs: Wedges, frame: Frame) -> tuple[int, Wedges, Monomial]:
    """The wedges, sorted, times the metrics on `pairs`. One that holds a summed letter just renames it."""
    sign, renaming = 1, {}
    monomial: Monomial = ()
    for pair in pairs:
        low, high = sorted(pair)
        if low < 0:
            renaming[low] = high
        else:
            number, dot = frame.dot(low, high)
            sign, monomial = sign * number, times(monomial, dot)
    numbers: dict[int, int] = {}
    result = []
    for wedge in wedges:
        letters = [renaming.get(letter, letter) for letter in wedge]
        # Summed letters are numbered as they appear, so that equal products meet.
        letters = [numbers.setdefault(letter, -1 - len(numbers)) if letter < 0 else letter for letter in letters]
        if len(letters) > 1:
            sign *= permutation_sign(letters) if len(set(letters)) == len(letters) else 0
        result.append(tuple(sorted(letters)))
    return sign, tuple(result), monomial

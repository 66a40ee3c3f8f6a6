"""Traces of gamma matrices spelt in integers as in `wedges`, with tr 1 = 1.

Summed indices go first, then repeated vectors; only distinct letters are expanded into pairings.
The "top" trace is the coefficient of the product of all gamma matrices, which γ5 picks out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import perm
from typing import Any, Generic, TypeAlias, TypeVar

from alakazam.core.chains import permutation_sign
from alakazam.core.limits import check_terms
from alakazam.matrices.clifford.wedges import (
    EPSILON,
    Frame,
    Monomial,
    Wedges,
    Word,
    accumulate,
    check_join,
    join,
    pairing_count,
    times,
)
from alakazam.matrices.clifford.words import index_sandwich, vector_sandwich

Polynomial: TypeAlias = dict[Monomial, Any]
_Pair = TypeVar("_Pair")
_WHAT = "this trace of gamma matrices"


class Pairings(Generic[_Pair]):
    """The pairings of distinct letters, as tuples of `pair(a, b)` in rising order: even ones, and odd ones."""

    def __init__(self, pair: Callable[[int, int], _Pair], frame: Frame) -> None:
        self._pair, self._units = pair, frame.units
        self._known: dict[Word, tuple[list[tuple[_Pair, ...]], list[tuple[_Pair, ...]]]] = {(): ([()], [])}

    def of(self, word: Word) -> tuple[list[tuple[_Pair, ...]], list[tuple[_Pair, ...]]]:
        if word in self._known:
            return self._known[word]
        units = sum(letter in self._units for letter in word)  # these pair only with other letters
        count = perm(len(word) - units, units) * pairing_count(len(word) - 2 * units)
        check_terms(count, _WHAT)
        even: list[tuple[_Pair, ...]] = []
        odd: list[tuple[_Pair, ...]] = []
        if count:
            start = word.index(min(word))
            first, rest = word[start], word[:start] + word[start + 1 :]
            for place, second in sorted(enumerate(rest), key=lambda entry: entry[1]):
                if first not in self._units or second not in self._units:
                    pair = (self._pair(first, second),)
                    between = place - start if place >= start else start - place - 1
                    keeps, flips = self.of(rest[:place] + rest[place + 1 :])[:: -1 if between % 2 else 1]
                    even += [pair + others for others in keeps]
                    odd += [pair + others for others in flips]
        self._known[word] = even, odd
        return even, odd


def trace(wedges: Wedges, frame: Frame, top: bool) -> Polynomial:
    """The trace, or the top trace, of a product of wedges."""
    rank = frame.dimension if top else 0
    if (sum(map(len, wedges)) + rank) % 2:
        return {}
    total: Polynomial = {}
    if any(len(wedge) > 1 for wedge in wedges):
        check_join(wedges, frame, rank, _WHAT)
        for ((wedge,), monomial), coefficient in join(wedges, frame, rank=rank).items():
            total[((EPSILON, *wedge), *monomial) if top else monomial] = coefficient
        return total
    check_join(wedges, frame, 0, _WHAT)
    tracer = _Tracer(frame, top)
    for word, coefficient in tracer.without_sums(tuple([wedge[0] for wedge in wedges])).items():
        _add_multiple(total, coefficient, (), tracer.of(word))
    return total


def _add_multiple(total: Polynomial, factor: Any, monomial: Monomial, polynomial: Polynomial) -> None:
    for other, coefficient in polynomial.items():
        accumulate(total, times(monomial, other), factor * coefficient)
    check_terms(len(total), _WHAT)


class _Tracer:
    """One kind of trace, remembering the words that it has met."""

    def __init__(self, frame: Frame, top: bool) -> None:
        self.frame, self.top = frame, top
        self.shortest = frame.dimension if top else 0
        #: What moving one letter round the trace costs: it passes γ5, if there is one.
        self.rotation_sign = -1 if top and frame.dimension % 2 == 0 else 1
        self.pairings: Pairings[Word] = Pairings(lambda a, b: (a, b), frame)
        self.known: dict[Word, Polynomial] = {}
        self.stored = 0

    def at_repeat(self, word: Word, summed: bool) -> tuple[int, int, Word, Word] | None:
        """The word rotated into p X p Y with X as short as can be: the sign, p, X and Y."""
        size, best = len(word), None
        last = {letter: place - size for place, letter in enumerate(word)}
        for place, letter in enumerate(word):
            gap = place - last[letter]
            if gap < size and (letter < 0 or not summed) and (best is None or gap < best[0]):
                best = gap, last[letter] % size
            last[letter] = place
        if best is None:
            return None
        gap, start = best
        rotated = word[start:] + word[:start]
        return self.rotation_sign**start, rotated[0], rotated[1:gap], rotated[gap + 1 :]

    def without_sums(self, word: Word) -> dict[Word, Any]:
        """Words with no summed letter that together have the same trace."""
        words: dict[Word, Any] = {word: 1}
        for _ in range(sum(letter < 0 for letter in word) // 2):
            previous, words = words, {}
            for longer, coefficient in previous.items():
                sign, _, inner, outer = self.at_repeat(longer, summed=True)  # type: ignore[misc]
                for factor, middle in index_sandwich(inner, self.frame.dimension):
                    accumulate(words, _renumbered(middle + outer), sign * factor * coefficient)
                check_terms(len(words), _WHAT)
        return words

    def of(self, word: Word) -> Polynomial:
        """The trace of a word with no summed letter."""
        if len(word) < self.shortest:
            return {}
        if word in self.known:
            return self.known[word]
        total: Polynomial = {}
        if repeat := self.at_repeat(word, summed=False):
            sign, vector, inner, outer = repeat
            for factor, dot, middle in vector_sandwich(vector, inner, self.frame):
                _add_multiple(total, sign * factor, dot, self.of(middle + outer))
        elif self.top:
            total = self._top_of_distinct(word)
        else:
            total = self._paired(word)
        self.known[word] = total
        self.stored += len(total)
        check_terms(self.stored, _WHAT)
        return total

    def _paired(self, word: Word) -> Polynomial:
        even, odd = self.pairings.of(word)
        return dict.fromkeys(even, 1) | dict.fromkeys(odd, -1)

    def _top_of_distinct(self, word: Word) -> Polynomial:
        # The wedge of the first d - 1 letters is ε times one gamma matrix, which leaves an ordinary trace.
        head, tail = word[: self.shortest - 1], word[self.shortest - 1 :]
        total: Polynomial = {}
        for place, letter in enumerate(tail):
            epsilon = (EPSILON, *sorted((*head, letter)))
            sign = (-1) ** place * permutation_sign((*head, letter))
            _add_multiple(total, sign, (epsilon,), self._paired(tail[:place] + tail[place + 1 :]))
        for factor, dots, rest in self._self_pairings(head, (len(word) - self.shortest) // 2):
            if len(rest) < len(head):
                _add_multiple(total, -factor, dots, self.of(rest + tail))
        return total

    def _self_pairings(self, word: Word, most: int) -> Iterator[tuple[int, Monomial, Word]]:
        """The wedge of these letters as a sum of words, as far as those with `most` pairs taken out."""
        if not most or len(word) < 2:
            yield 1, (), word
            return
        first, rest = word[0], word[1:]
        for factor, dots, left in self._self_pairings(rest, most):
            yield factor, dots, (first, *left)
        for place, partner in enumerate(rest):
            number, dot = self.frame.dot(first, partner)
            if number:
                for factor, dots, left in self._self_pairings(rest[:place] + rest[place + 1 :], most - 1):
                    yield -((-1) ** place) * number * factor, times(dot, dots), left


def _renumbered(word: Word) -> Word:
    numbers: dict[int, int] = {}
    return tuple([numbers.setdefault(letter, -1 - len(numbers)) if letter < 0 else letter for letter in word])

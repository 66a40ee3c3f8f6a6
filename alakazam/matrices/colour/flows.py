"""Sums over adjoint indices by tr(T^a X) tr(T^a Y) = (tr XY - tr X tr Y / N) / 2, spelt in integers.

A word is the letters round one trace, and a flow is a product of traces. A letter from zero up is a generator;
one that occurs twice is summed. A letter below zero is any other matrix.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import TypeAlias

from alakazam.core.chains import permutation_sign
from alakazam.core.limits import check_terms
from alakazam.core.progress import breathe

Word: TypeAlias = tuple[int, ...]
Flow: TypeAlias = tuple[Word, ...]
#: A factor of a network: traces of the same letters, each with its sign.
Piece: TypeAlias = Sequence[tuple[int, Word]]

_WHAT = "this colour sum"


def contract(pieces: Sequence[Piece]) -> tuple[int, dict[Flow, list[int]]]:
    """The number k of summed letters, and (2N)^k times the product: for each flow, the coefficients of 1, N, N², …

    Pieces are taken one at a time and equal flows merged, so the cost depends on how many letters are open at once.
    """
    counts = Counter([letter for piece in pieces for letter in piece[0][1]])
    summed = {letter for letter, count in counts.items() if count == 2}
    # A polynomial is held as its value at N = 2^bits, which is too large for its coefficients to overlap.
    bits = len(summed) + len(pieces) + 2
    flows: dict[Flow, int] = {(): 1}
    for piece, closing in _schedule(pieces, summed):
        flows = _merged((((*flow, word), sign * c) for flow, c in flows.items() for sign, word in piece), bits)
        for letter in closing:
            flows = _merged((result for flow, c in flows.items() for result in _summed(flow, letter, c, bits)), bits)
    return len(summed), {flow: _digits(value, bits) for flow, value in flows.items()}


def _schedule(pieces: Sequence[Piece], summed: set[int]) -> list[tuple[Piece, list[int]]]:
    """The pieces in an order that keeps few letters open, each with the letters that it closes."""
    letters = [[letter for letter in piece[0][1] if letter in summed] for piece in pieces]
    orders = [_greedy_order(letters, start) for start in range(min(len(pieces), 24))]
    schedule = []
    seen: set[int] = set()
    for place in min(orders, default=([], []))[1]:
        word = letters[place]
        spans = {letter: k - word.index(letter) for k, letter in enumerate(word)}
        closing = [letter for letter, span in spans.items() if span or letter in seen]
        schedule.append((pieces[place], sorted(closing, key=lambda x: min(spans[x], len(word) - spans[x]))))
        seen.update(word)
    return schedule


def _greedy_order(letters: list[list[int]], start: int) -> tuple[list[int], list[int]]:
    """The numbers of open letters on the way, greatest first, and the order."""
    ends = [{letter for letter in word if word.count(letter) == 1} for word in letters]
    order, open_letters, widths = [start], ends[start], []
    waiting = [place for place in range(len(letters)) if place != start]
    while waiting:
        place = min([(open_letters.isdisjoint(ends[k]), len(open_letters ^ ends[k]), k) for k in waiting])[2]
        waiting.remove(place)
        order.append(place)
        open_letters = open_letters ^ ends[place]
        widths.append(len(open_letters))
    return sorted(widths, reverse=True), order


def _summed(flow: Flow, letter: int, coefficient: int, bits: int) -> tuple[tuple[Flow, int], ...]:
    """2N times the sum over one letter."""
    others, found = [], []
    for word in flow:
        if letter in word:
            place = word.index(letter)
            found.append(word[place + 1 :] + word[:place])
        else:
            others.append(word)
    if len(found) == 2:
        return ((*others, found[0] + found[1]), coefficient << bits), ((*others, *found), -coefficient)
    place = found[0].index(letter)
    first, second = found[0][:place], found[0][place + 1 :]
    return ((*others, first, second), coefficient << bits), ((*others, first + second), -coefficient)


def _merged(terms: Iterable[tuple[Flow, int]], bits: int) -> dict[Flow, int]:
    """The sum, with tr 1 = N, tr T^a = 0, and each flow spelt in one way."""
    total: dict[Flow, int] = {}
    for count, (flow, coefficient) in enumerate(terms, 1):
        words = []
        for word in flow:
            if not word:
                coefficient <<= bits
            elif len(word) == 1 and word[0] >= 0:
                break
            else:
                place = word.index(min(word))
                words.append(word[place:] + word[:place])
        else:
            key = tuple(sorted(words))
            total[key] = total.get(key, 0) + coefficient
        if count % 1024 == 0:
            check_terms(len(total), _WHAT)
            breathe()
    return {flow: coefficient for flow, coefficient in total.items() if coefficient}


def _digits(value: int, bits: int) -> list[int]:
    digits, half = [], 1 << bits - 1
    while value:
        value, digit = divmod(value + half, 2 * half)
        digits.append(digit - half)
    return digits


def successors(flow: Flow) -> dict[int, int]:
    """The letter after each letter, round its trace."""
    return {letter: word[(place + 1) % len(word)] for word in flow for place, letter in enumerate(word)}


def antisymmetrised(following: dict[int, int], chosen: Word) -> Iterator[tuple[int, Flow]]:
    """The signed sum over which of their successors follows each chosen letter. It vanishes for more than N."""
    for order in permutations(range(len(chosen))):
        changed = {letter: following[chosen[place]] for letter, place in zip(chosen, order, strict=True)}
        yield permutation_sign(order), _cycles(following | changed)


def _cycles(following: dict[int, int]) -> Flow:
    words = []
    while following:
        letter, word = min(following), []
        while letter in following:
            word.append(letter)
            letter = following.pop(letter)
        words.append(tuple(word))
    return tuple(words)

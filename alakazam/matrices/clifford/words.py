"""Contraction and ordering of products of gamma matrices, spelt in integers as in `wedges`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.core.limits import check_terms
from alakazam.matrices.clifford.wedges import Frame, Monomial, Products, Wedges, Word, accumulate, join, times


def index_sandwich(inner: Word, dimension: Any) -> list[tuple[Any, Word]]:
    """γ^μ X γ_μ for a product X of single gamma matrices."""
    if not inner:
        return [(dimension, ())]
    if len(inner) == 1:
        return [(2 - dimension, inner)]
    if dimension == 4 and len(inner) % 2:  # Chisholm's identity
        return [(-2, inner[::-1])]
    if len(inner) == 3:
        return [(-2, inner[::-1]), (4 - dimension, inner)]
    # γ^μ X b γ_μ = 2 b X - (γ^μ X γ_μ) b
    rest, last = inner[:-1], inner[-1:]
    return [(2, last + rest), *[(-c, word + last) for c, word in index_sandwich(rest, dimension)]]


def vector_sandwich(vector: int, inner: Word, frame: Frame) -> Iterator[tuple[int, Monomial, Word]]:
    """p̸ X p̸, by anticommuting the second p̸ up to the first. X holds no summed letter."""
    sign = 1
    for place in reversed(range(len(inner))):
        number, dot = frame.dot(vector, inner[place])
        if number:
            yield 2 * sign * number, dot, (vector, *inner[:place], *inner[place + 1 :])
        sign = -sign
    number, dot = frame.dot(vector, vector)
    yield sign * number, dot, inner


def closest_repeat(wedges: Wedges) -> tuple[int, int] | None:
    """The nearest two wedges that share a summed letter or, failing that, any letter."""
    last: dict[int, int] = {}
    repeats = []
    for place, wedge in enumerate(wedges):
        for letter in wedge:
            if last.get(letter, place) < place:
                repeats.append((letter >= 0, place - last[letter], last[letter], place))
            last[letter] = place
    return min(repeats)[2:] if repeats else None


def contract(wedges: Wedges, frame: Frame) -> Products:
    """The product as a sum in which no letter is in two wedges."""
    done: Products = {}
    pending: Products = {(wedges, ()): 1}
    while pending:
        previous, pending = pending, {}
        for (state, monomial), coefficient in previous.items():
            repeat = closest_repeat(state)
            if repeat is None:
                accumulate(done, (state, monomial), coefficient)
                continue
            for factor, dots, shorter in _contract_once(state, *repeat, frame):
                accumulate(pending, (shorter, times(monomial, dots)), factor * coefficient)
            check_terms(len(pending) + len(done), "contracting these gamma matrices")
    return done


def _contract_once(wedges: Wedges, first: int, last: int, frame: Frame) -> Iterator[tuple[Any, Monomial, Wedges]]:
    if any(len(wedge) > 1 for wedge in wedges[first : last + 1]):
        for (joined, dots), factor in join(wedges, frame, first, last + 1).items():
            yield factor, dots, tuple(filter(None, joined))
        return
    (letter,), inner = wedges[first], tuple([wedge[0] for wedge in wedges[first + 1 : last]])
    results: list[tuple[Any, Monomial, Word]]
    if letter >= 0:
        results = list(vector_sandwich(letter, inner, frame))
    elif len(inner) == 2 and min(inner) >= 0:  # γ^μ a b γ_μ = 4 a·b + (d - 4) a b
        number, dot = frame.dot(*inner)
        results = [(4 * number, dot, ()), (frame.dimension - 4, (), inner)]
    else:
        results = [(factor, (), word) for factor, word in index_sandwich(inner, frame.dimension)]
    for factor, dots, word in results:
        yield factor, dots, (*wedges[:first], *[(letter,) for letter in word], *wedges[last + 1 :])


def order(wedges: Wedges, frame: Frame) -> Products:
    """Anticommute single gamma matrices into rising order. No letter may be in two wedges."""
    ordered: Products = {((), ()): 1}
    for wedge in wedges:
        previous, ordered = ordered, {}
        for (state, monomial), coefficient in previous.items():
            for factor, dot, longer in _insert(state, wedge, frame):
                accumulate(ordered, (longer, times(monomial, dot)), factor * coefficient)
            check_terms(len(ordered), "ordering these gamma matrices")
    return ordered


def _insert(ordered: Wedges, new: Word, frame: Frame) -> Iterator[tuple[int, Monomial, Wedges]]:
    """An ordered product times one more wedge, by b a = 2 a·b - a b."""
    sign, place = 1, len(ordered)
    while place and len(new) == len(ordered[place - 1]) == 1 and ordered[place - 1] > new:
        place -= 1
        number, dot = frame.dot(ordered[place][0], new[0])
        yield 2 * sign * number, dot, ordered[:place] + ordered[place + 1 :]
        sign = -sign
    yield sign, (), (*ordered[:place], new, *ordered[place:])

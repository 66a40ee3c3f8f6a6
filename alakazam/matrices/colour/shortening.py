"""Finding f and d again in a sum of products of generators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import sympy

from alakazam.algebra.metrics import contract_invariants
from alakazam.canonical.forms import Canonicaliser, Key
from alakazam.core.coefficients import Coefficient, normalise, reciprocal
from alakazam.core.expressions import Summand, TensorTerm
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.matrices.colour.flows import Flow, Word
from alakazam.matrices.colour.networks import HALF, Network, networks

Terms = dict[Key, Summand]
#: For x a b + y b a = x (a b + sign b a) + z b a: from x and y, the sign and z. None if it does not take this pair.
Step = Callable[[Coefficient, Coefficient], "tuple[int, Coefficient] | None"]


def collected(summands: Iterable[Summand]) -> Terms:
    """Distributed terms by their canonical keys, with their deltas contracted."""
    canonicaliser = Canonicaliser()
    for coefficient, term in summands:
        for c, contracted in contract_invariants(term, (MetricBase, KroneckerBase)):
            canonicaliser.add(coefficient * c, contracted)
    return canonicaliser.take_sum()


def shortened(terms: Terms) -> Terms:
    """An equal sum that is no longer, in which commutators and anticommutators are carried out."""
    best = terms
    for steps in ((_commutators, _reorderings), (_commutators, _anticommutators)):
        current = terms
        while found := next(filter(None, (_joined(current, step) for step in steps)), None):
            current = collected(found)
            # Of two sums of one length, one in f and d alone is the plainer.
            if len(current) < len(best) or (len(current) == len(best) and not _has_products(current)):
                best = current
            if len(current) > 2 * len(best) + 4:  # it is not coming back
                break
    return best


def _has_products(terms: Terms) -> bool:
    return any(next(_neighbours(term), None) for _, term in terms.values())


def _commutators(own: Coefficient, other: Coefficient) -> tuple[int, Coefficient] | None:
    return (-1, 0) if normalise(own + other) == 0 else None


def _anticommutators(own: Coefficient, other: Coefficient) -> tuple[int, Coefficient] | None:
    return (1, 0) if normalise(own - other) == 0 else None


def _reorderings(own: Coefficient, other: Coefficient) -> tuple[int, Coefficient] | None:
    return -1, own + other


def _joined(terms: Terms, step: Step) -> list[Summand] | None:
    """The sum with each pair of terms joined that differ in the order of two neighbours, or None if there is none."""
    canonicaliser = Canonicaliser()
    left, joined = dict(terms), []
    for key, (coefficient, term) in terms.items():
        for network, others, word in _neighbours(term) if key in left else ():
            ((_, exchanged),) = network.summands(1, (*others, (word[1], word[0], *word[2:])), network.vertices)
            sign, _, other = canonicaliser.canonical(exchanged)
            if sign and other != key and other in left and (found := step(coefficient, sign * left[other][0])):
                del left[key], left[other]
                joined += [*bracket(network, coefficient, others, word, found[0]), (found[1], exchanged)]
                break
    return [*left.values(), *joined] if joined else None


def _neighbours(term: TensorTerm) -> Iterator[tuple[Network, Flow, Word]]:
    """Each trace or line rotated to start with two generators, after the rest of its flow."""
    for network in networks(term):
        for place, word in enumerate(network.flow):
            for start in range(len(word) if len(word) > 2 else 0):
                rotated = word[start:] + word[:start]
                if min(rotated[:2]) >= 0:
                    yield network, network.flow[:place] + network.flow[place + 1 :], rotated


def bracket(network: Network, coefficient: Coefficient, others: Flow, word: Word, sign: int) -> list[Summand]:
    """The first two letters of the word by [a, b] = i f^{abe} T^e, or {a, b} = δ^{ab}/N + d^{abe} T^e."""
    algebra, link, vertices = network.algebra, network.new_letter(), network.vertices
    flow, legs = (*others, (link, *word[2:])), (*word[:2], link)
    if sign < 0:
        return network.summands(sympy.I * coefficient, flow, (*vertices, (algebra.f, legs)))
    result = network.summands(2 * reciprocal(algebra.N) * coefficient, (*others, word[:2], word[2:]), vertices)
    return result + ([] if algebra.N == 2 else network.summands(coefficient, flow, (*vertices, (algebra.d, legs))))


def products_at_fixed_values(term: TensorTerm) -> Iterator[list[Summand]]:
    """The term with two neighbours such as T^1 T^2 multiplied out, for each such pair."""
    for network, others, word in _neighbours(term):
        if all(network.spelling(letter).value is not None for letter in word[:2]):
            yield _product(network, others, word)


def _product(network: Network, others: Flow, word: Word) -> list[Summand]:
    """a b = ({a, b} + [a, b]) / 2."""
    return [summand for sign in (1, -1) for summand in bracket(network, HALF, others, word, sign)]


def join_two(term: TensorTerm, in_traces: bool) -> list[Summand] | None:
    """Multiply out the first two neighbours in a trace, or else in an open product."""
    for network, others, word in _neighbours(term):
        if network.lines.keys().isdisjoint(word) == in_traces:
            return _product(network, others, word)
    return None

"""Finding f and d again in a sum of products of generators."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy

from alakazam.algebra.metrics import contract_invariants
from alakazam.canonical.forms import Canonicaliser, Key
from alakazam.core.coefficients import Coefficient, normalise, reciprocal
from alakazam.core.expressions import Summand, TensorTerm
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.matrices.colour.flows import Flow, Word
from alakazam.matrices.colour.networks import HALF, Network, networks

Terms = dict[Key, Summand]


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
    while (joined := _with_brackets(terms, -1) or _with_brackets(terms, 1)) is not None:
        terms = collected(joined)
        if len(terms) <= len(best):
            best = terms
    return best


def _with_brackets(terms: Terms, sign: int) -> list[Summand] | None:
    """The sum with pairs X (a b + sign b a) Y joined, or None if it has none."""
    canonicaliser = Canonicaliser()
    left, joined = dict(terms), []
    for key, (coefficient, term) in terms.items():
        for network, others, word in _neighbours(term) if key in left else ():
            ((_, exchanged),) = network.summands(1, (*others, (word[1], word[0], *word[2:])), network.vertices)
            own_sign, _, other = canonicaliser.canonical(exchanged)
            is_there = own_sign and other != key and other in left
            if is_there and normalise(left[other][0] - sign * own_sign * coefficient) == 0:
                del left[key], left[other]
                joined += bracket(network, coefficient, others, word, sign)
                break
    return [*left.values(), *joined] if len(left) < len(terms) else None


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


def join_two(term: TensorTerm, in_traces: bool) -> list[Summand] | None:
    """a b = ([a, b] + {a, b}) / 2 for the first two neighbours in a trace, or else in an open product."""
    for network, others, word in _neighbours(term):
        if network.lines.keys().isdisjoint(word) == in_traces:
            return [summand for sign in (1, -1) for summand in bracket(network, HALF, others, word, sign)]
    return None

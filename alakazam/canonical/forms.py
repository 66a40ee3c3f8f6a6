"""The canonical form of a term, and sums collected by it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from alakazam.canonical.encoding import Encoder
from alakazam.canonical.nodes import Plan
from alakazam.canonical.tidying import Writer
from alakazam.core.coefficients import Coefficient, total
from alakazam.core.expressions import Summand, TensorTerm, as_tensorial, from_factors
from alakazam.core.heads import united
from alakazam.core.progress import breathe, track
from alakazam.core.traversal import distribute_term
from alakazam.core.workspace import current_workspace

#: Spells out a canonical term. Keys sort, and are the same in every process.
Key = tuple[Any, ...]

# Their arrays are worth keeping. One is taken for each term, so that threads and nested calls never share.
_idle_writers: list[Writer] = []


class Canonicaliser:
    """Puts terms in canonical form, under the declarations in force when it was made."""

    def __init__(self) -> None:
        cache = current_workspace().cache
        self.plans: dict[Any, Plan] = cache.setdefault("plans", {})
        self.pools: dict[Any, Any] = cache.setdefault("pools", {})
        #: Every head that it has met, at any depth.
        self.heads: set[Any] = set()
        self.has_fixed_values = False
        self.groups: dict[Key, list[Any]] = {}
        self.count = 0

    def canonical(self, term: TensorTerm) -> tuple[int, TensorTerm, Key]:
        """`(sign, canonical term, key)` for a distributed term. The sign is 0 if the term vanishes."""
        writer = _take_writer()
        encoder = writer.encoder
        encoder.plans, encoder.heads, writer.pools = self.plans, self.heads, self.pools
        self.count += 1
        if self.count % 64 == 0:
            breathe()
        root = encoder.encode(term.factors)
        if encoder.colour_open_leaves():
            self.has_fixed_values = True
        result: tuple[int, TensorTerm, Key] = (0, term, ())
        if encoder.sign and encoder.graph.find_labels():
            factors = writer.write(root)
            key = tuple(writer.head_keys + writer.index_keys)
            result = (encoder.sign * encoder.graph.image_sign(), from_factors(factors), key)
        _idle_writers.append(writer)
        return result

    def add(self, coefficient: Coefficient, term: TensorTerm) -> None:
        """Add a distributed term to the sum being collected."""
        sign, term, key = self.canonical(term)
        if sign:
            self.add_canonical(coefficient if sign > 0 else -coefficient, term, key)

    def add_canonical(self, coefficient: Coefficient, term: TensorTerm, key: Key) -> None:
        """Add a term that is already canonical."""
        group = self.groups.get(key)
        if group is None:
            self.groups[key] = [term, coefficient]
        elif type(coefficient) is int and type(group[1]) is int:
            group[1] += coefficient
            if group[1] == 0 and len(group) == 2:  # terms that have cancelled take no room
                del self.groups[key]
        else:
            group.append(coefficient)

    def add_all(self, summands: Iterable[Summand], sets_aside_invariants: bool = False) -> list[Summand]:
        """Add any terms. If asked, those that hold an operator or an invariant tensor are returned instead."""
        aside = []
        for summand in track(summands, "collecting terms"):
            coefficient, term = summand
            has_operator = has_invariant = False
            for factor in term.factors:
                has_operator = has_operator or factor.is_operator
                has_invariant = has_invariant or factor.is_invariant
            if sets_aside_invariants and (has_operator or has_invariant):
                aside.append(summand)
            elif has_operator:
                for inner, distributed in distribute_term(term):
                    self.add(coefficient if inner == 1 else coefficient * inner, distributed)
            else:
                self.add(coefficient, term)
        return aside

    def take_sum(self) -> dict[Key, Summand]:
        """The sum collected so far, in order and without the terms that cancelled. It then starts anew."""
        united(frozenset([head.claims for head in self.heads]))  # a rewrite may have mixed rival declarations
        groups, self.groups = self.groups, {}
        kept = []
        for key, group in groups.items():
            coefficient = group[1] if len(group) == 2 and type(group[1]) is int else total(group[1:])
            if coefficient != 0:
                group[1] = coefficient
                kept.append(key)
        kept.sort()
        return {key: (groups[key][1], groups[key][0]) for key in kept}


def _take_writer() -> Writer:
    try:
        return _idle_writers.pop()
    except IndexError:
        encoder = Encoder()
        encoder.canonical_terms = canonical_terms
        return Writer(encoder)


def canonical_terms(expression: Any) -> dict[Key, Summand]:
    """The collected canonical terms of an expression by their keys, in order."""
    canonicaliser = Canonicaliser()
    canonicaliser.add_all(as_tensorial(expression)._pairs)
    return canonicaliser.take_sum()

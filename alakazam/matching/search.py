"""Finding a pattern in a product. Matches come lazily, those nearest to what is written first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from alakazam.core import chains, coefficients, scopes
from alakazam.core.application import is_bare
from alakazam.core.brackets import TraceBase
from alakazam.core.expressions import Summand
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET
from alakazam.core.operators import CyclicBase
from alakazam.core.tensors import TensorBase
from alakazam.matching.ordering import Factors, Gathered, Product, partials_commute, rotations, stacked_partials
from alakazam.matching.slots import Bindings, Enclosure, Slots


class Match(NamedTuple):
    """Where each factor of a pattern was found, and what its wildcards stand for."""

    positions: tuple[int, ...]
    bindings: Bindings
    #: The partial derivatives, outermost first, that are left over around a pattern of one factor.
    outer: tuple[Any, ...] = ()


class Subject(Product):
    """A product to be searched, with its factors listed by name and by index."""

    @cached_property
    def by_name(self) -> dict[Hashable, list[int]]:
        listed: dict[Hashable, list[int]] = {}
        for position, factor in enumerate(self.factors):
            name = _name(factor)
            listed.setdefault(name, []).append(position)
            listed.setdefault((name, factor.head.labels), []).append(position)
        return listed

    @cached_property
    def by_index(self) -> dict[str, list[int]]:
        listed: dict[str, list[int]] = {}
        for position, factor in enumerate(self.factors):
            for index in factor.indices:
                listed.setdefault(index.name, []).append(position)
        return listed


def _name(factor: TensorBase) -> str:
    """What factors must share in order to match. Any operator will do, since partials can be reordered."""
    return "" if factor.is_operator else factor.head.name


def is_wild(head: Head) -> bool:
    """Whether the name, or the set of a slot, is left open."""
    return head.name.startswith("?") or ANY_SET in head.sets


class Pattern:
    """A product to look for.

    Every index is a wildcard, at either level and modulo the tensor's symmetries. With `exact`, only `?a`
    and dummies are; levels and slots must be as written, and tensors are known by name and labels alone.
    """

    def __init__(self, factors: Sequence[TensorBase], exact: bool = False) -> None:
        self.factors = tuple(factors)
        self.exact = exact
        self.slots = Slots(self.factors, exact)
        self._needed = Counter(key for factor in self.factors if (key := self._listed_as(factor)) is not None)

    def _listed_as(self, written: TensorBase) -> Hashable:
        """Where `Subject.by_name` lists what it may match, or None if that is anything."""
        name, labels = _name(written), written.head.labels
        if name.startswith("?"):
            return None
        return name if written.is_operator or (self.exact and not labels) else (name, labels)

    def could_match(self, subject: Subject) -> bool:
        """Whether the subject has enough factors of each name."""
        listed = subject.by_name
        return self._needed.keys() <= listed.keys() and all(len(listed[k]) >= n for k, n in self._needed.items())

    def matches(self, subject: Subject) -> Iterator[tuple[Match, Gathered]]:
        """Each occurrence among the subject's own factors that can be brought together."""
        if not self.could_match(subject):
            return
        if len(self.factors) == 1:
            found: Iterator[Match] = self._single_matches(subject)
        else:
            found = self._assignments(self.factors, subject, Bindings(), ())
        for match in found:
            if not self._reverses_twins(match, subject) and (gathered := subject.gather(match.positions)):
                yield match, gathered

    def matches_in_place(self, subject: Subject) -> Iterator[Match]:
        """Disjoint occurrences from left to right, in one scan, for as long as no factor needs to be moved."""
        if len(self.factors) == 1:
            yield from self._single_matches(subject)
            return
        used: set[int] = set()
        for match in self._assignments(self.factors, subject, Bindings(), (), used):
            if not self._reverses_twins(match, subject):
                if not subject.is_in_place(match.positions):
                    return
                used.update(match.positions)
                yield match
                if len(used) + len(self.factors) > len(subject.factors):
                    return

    def _single_matches(self, subject: Subject) -> Iterator[Match]:
        """For a pattern of one factor: the first match at each position, in time linear in their number."""
        written = self.factors[0]
        for position in self._candidates(written, subject, Bindings()):
            for state, outer in self._factor_within(written, subject.factors[position], Bindings(), ()):
                yield Match((position,), state, outer)
                break

    def in_order(self, factors: Sequence[TensorBase]) -> Iterator[Bindings]:
        """Each way in which these factors are the pattern's, one for one and in order."""

        def extend(place: int, state: Bindings) -> Iterator[Bindings]:
            if place == len(factors):
                yield state
                return
            around = tuple(factor for factor in factors[:place] if is_bare(factor))
            for after in self._factor(self.factors[place], factors[place], state, around):
                yield from extend(place + 1, after)

        return extend(0, Bindings()) if len(factors) == len(self.factors) else iter(())

    def _reverses_twins(self, match: Match, subject: Subject) -> bool:
        """The exact pattern q_a q^a is not found in q^a q_a, which for spinors is another contraction."""
        if not self.exact or len(self.factors) != 2 or match.positions[0] < match.positions[1]:
            return False
        first, second = (subject.factors[position] for position in match.positions)
        return (
            first.head is second.head
            and self.factors[0].name == self.factors[1].name == first.name
            and first.indices == tuple(index.flipped for index in second.indices) != second.indices
            and not self.slots.free
        )

    def _candidates(self, written: TensorBase, subject: Subject, state: Bindings) -> Sequence[int]:
        for index in written.indices:
            if index.is_summable and (bound := state.indices.get(index.name)):
                return subject.by_index.get(bound.found.name, ())
        key = self._listed_as(written)
        return range(len(subject.factors)) if key is None else subject.by_name.get(key, ())

    def _assignments(
        self, written: Factors, subject: Subject, start: Bindings, around: Enclosure, used: Container[int] = ()
    ) -> Iterator[Match]:
        """Backtracking over the factors, with a stack of its own so that a pattern may be long.

        The caller may add positions to `used` between matches.
        """

        has_matrices = any(factor.spaces for factor in subject.factors)

        def choices(taken: tuple[int, ...], state: Bindings) -> Iterator[Match]:
            factors = subject.factors
            last_matrix = next((p for p in reversed(taken) if factors[p].spaces), None) if has_matrices else None
            enclosure = around + tuple(factors[p] for p in taken if is_bare(factors[p])) if subject.has_bare else around
            tried = set()
            for position in self._candidates(written[len(taken)], subject, state):
                factor = factors[position]
                if position in taken or position in used or (factor.head, factor.indices) in tried:
                    continue
                if not factor.spaces and not factor.is_operator:
                    tried.add((factor.head, factor.indices))  # one φ of φφφ is as good as another
                elif factor.spaces and last_matrix is not None and not subject.can_follow(last_matrix, position):
                    continue
                for after in self._factor(written[len(taken)], factor, state, enclosure):
                    yield Match((*taken, position), after)

        stack: list[Iterator[Match]] = [iter([Match((), start)])]
        while stack:
            match = next(stack[-1], None)
            if match is None:
                stack.pop()
            elif match.positions and match.positions[0] in used:
                del stack[2:]  # on to the next place for the first factor
            elif len(match.positions) == len(written):
                yield match
            else:
                stack.append(choices(match.positions, match.bindings))

    def _factor(self, written: Any, found: Any, state: Bindings, around: Enclosure) -> Iterator[Bindings]:
        if written.is_operator:
            return (after for after, _ in self._factor_within(written, found, state, around, whole=True))
        named = self._head(written, found, state)
        return iter(()) if named is None else self.slots.match(written, found, named, around)

    def _factor_within(
        self, written: Any, found: Any, state: Bindings, around: Enclosure, whole: bool = False
    ) -> Iterator[tuple[Bindings, tuple[Any, ...]]]:
        """The matches of one factor, each with the partial derivatives that it leaves over."""
        if not written.is_operator:
            yield from ((after, ()) for after in self._factor(written, found, state, around))
            return
        ours, theirs = stacked_partials(written), stacked_partials(found)
        spare = len(theirs) - len(ours)
        if not ours or len(theirs) < 2 or not partials_commute(theirs):
            for after in self._operators([written], [found], state, around):
                yield from ((final, ()) for final in self._operands(written, found, after, (*around, found)))
        elif (spare == 0 or (spare > 0 and not whole)) and self._may_agree(ours[-1], theirs[-1]):
            for inward in permutations(reversed(range(len(theirs))), len(ours)):
                order = [place for place in range(len(theirs)) if place not in inward] + list(reversed(inward))
                sign = chains.permutation_sign([place for place in order if theirs[place].op_grading])
                stack = [theirs[place] for place in order]
                for after in self._operators(ours, stack[spare:], state.times(sign), around):
                    for final in self._operands(ours[-1], theirs[-1], after, (*around, *stack[spare:])):
                        yield final, tuple(stack[:spare])

    @staticmethod
    def _may_agree(written: Any, found: Any) -> bool:
        """A quick look at the names under two stacks of partials, before their orders are tried."""
        ours, theirs = ({_name(f) for term in op.operand.terms for f in term.factors} for op in (written, found))
        return ours == theirs or any(name.startswith("?") for name in ours)

    def _operators(self, ours: list[Any], theirs: list[Any], state: Bindings, around: Enclosure) -> Iterator[Bindings]:
        """Match nested operators, outermost first, without looking at what the last one acts on."""
        if not ours:
            yield state
        elif (named := self._head(ours[0], theirs[0], state)) is not None:
            for after in self.slots.match(ours[0], theirs[0], named, around):
                yield from self._operators(ours[1:], theirs[1:], after, (*around, theirs[0]))

    def _head(self, written: TensorBase, found: TensorBase, state: Bindings) -> Bindings | None:
        ours, theirs = written.head, found.head
        if len(written.operands) != len(found.operands):
            return None
        if ours is theirs and not ours.name.startswith("?"):
            return state
        if written.is_operator != found.is_operator or len(ours.sets) != len(theirs.sets) or not theirs.name:
            return None
        if isinstance(written, TraceBase):  # one that names no space is any trace
            return state if ours.cls is theirs.cls and chains.ANY_SPACE in written.cyclic_spaces else None
        if not (self.exact or is_wild(ours)):
            return None
        if ours.labels != theirs.labels and (ours.labels or not (self.exact or ours.name.startswith("?"))):
            return None
        if written.is_operator and (ours.cls, ours.depends, ours.extra) != (theirs.cls, theirs.depends, theirs.extra):
            return None
        if not ours.name.startswith("?"):
            # A plain tensor, as text gives it, stands for every type of that name.
            same_type = ours.cls.kind == "tensor" or ours.cls.kind == theirs.cls.kind
            return state if ours.name == theirs.name and same_type else None
        name = ours.name.lstrip("?")
        earlier = state.tensors.get(name)
        if earlier is None:
            return Bindings(state.sign, state.indices, {**state.tensors, name: found})
        return state if (earlier.name, earlier.labels) == (theirs.name, theirs.labels) else None

    def _operands(self, written: Any, found: Any, state: Bindings, around: Enclosure) -> Iterator[Bindings]:
        def extend(pairs: Sequence[Any], start: Bindings) -> Iterator[Bindings]:
            if not pairs:
                yield start
                return
            ours, theirs = pairs[0]
            for after in self._sum(ours.summands, theirs.summands, found, start, around):
                yield from extend(pairs[1:], after)

        pairs = list(zip(written.operands, found.operands, strict=True))
        if found.is_sealed:  # its indices are its own, whatever they are called
            inside, start = Pattern((), self.exact), Bindings(1, {}, state.tensors)
            for after in inside._sum(written.operand.summands, found.operand.summands, found, start, ()):
                yield Bindings(state.sign, state.indices, after.tensors)
            return
        yield from extend(pairs, state)
        if found.operand_exchange_sign and not self.exact:
            exchanged = list(zip(written.operands, reversed(found.operands), strict=True))
            yield from extend(exchanged, state.times(found.operand_exchange_sign))

    def _sum(
        self, ours: Sequence[Summand], theirs: Sequence[Summand], operator: Any, state: Bindings, around: Enclosure
    ) -> Iterator[Bindings]:
        """Match two operands summand by summand. An overall sign comes out of a linear operator."""
        if len(ours) != len(theirs):
            return

        # A summand with symmetries matches in several ways that bind the same, and each need be followed only once.
        followed = set()

        def extend(left: Sequence[Summand], start: Bindings, overall: int) -> Iterator[Bindings]:
            way = tuple(map(id, left)), overall, frozenset(start.indices.items()), frozenset(start.tensors.items())
            if way in followed:
                return
            followed.add(way)
            if not left:
                yield start.times(state.sign * (overall or 1))
                return
            wanted, term = ours[len(ours) - len(left)]
            reused = scopes.scan(term.factors)[1] if len(ours) > 1 else {}
            for place, (coefficient, other) in enumerate(left):
                ratio = next((s for s in (1, -1) if coefficients.normalise(coefficient - s * wanted) == 0), 0)
                for after in self._whole(term.factors, other.factors, operator, start, around) if ratio else ():
                    if overall in (0, sign := ratio * after.sign):
                        indices = {name: bound for name, bound in after.indices.items() if name not in reused}
                        yield from extend(
                            [*left[:place], *left[place + 1 :]], Bindings(1, indices, after.tensors), sign
                        )

        yield from extend(theirs, state.times(state.sign), 0 if operator.is_linear else 1)

    def _whole(
        self, ours: Factors, theirs: Factors, operator: Any, state: Bindings, around: Enclosure
    ) -> Iterator[Bindings]:
        """Match two products with no factor left over."""
        if len(ours) != len(theirs):
            return
        if len(ours) < 2:
            yield from self._factor(ours[0], theirs[0], state, around) if ours else [state]
            return
        turned = rotations(theirs, operator.cyclic_spaces) if isinstance(operator, CyclicBase) else ()
        for sign, factors in [(1, theirs), *turned]:
            subject = Subject(factors)
            for match in self._assignments(ours, subject, state, around):
                if gathered := subject.gather(match.positions):
                    yield match.bindings.times(sign * gathered.sign)

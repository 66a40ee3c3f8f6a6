"""A basis of the ways to contract some tensors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from alakazam.algebra.multiterm import MultitermSystem, entanglement
from alakazam.algebra.simplify import simplified_terms
from alakazam.algebra.slots import End, Layout, Site, is_open, joined, outer_end
from alakazam.core import scopes
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorTerm, as_expression, as_tensorial, from_factors
from alakazam.core.indices import Index
from alakazam.core.limits import exceeded, limits
from alakazam.core.operators import PartialBase
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute


@respects_background
def all_contractions(tensors: Any, free: Any = (), dimension_identities: bool = False) -> list[TensorTerm]:
    """Linearly independent contractions of the product of `tensors` that span them all, plainest first.

    Each entry is a tensor, a derivative or a product. Its free indices only mark the slots to fill, so their names
    do not matter; its dummies stay contracted. The results carry the indices `free`, on metrics too.
    `dimension_identities` leaves out those that depend on the others only in this dimension.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> len(all_contractions([R, R])), len(all_contractions([R], free=(-μ, -ν)))
    (3, 2)
    """
    outer = _read_free(free)
    entries = _read_entries(tensors, {index.name for index in outer})
    layout = Layout(from_factors(tuple([factor for entry in entries for factor in entry])))
    candidates: dict[Any, TensorTerm] = {}
    for pairs in track(_pairings(_openings(layout, entries, outer)), "contracting"):
        _, term = joined(layout, layout.slots, pairs)
        simplified = simplified_terms(term)
        if len(simplified) == 1:
            ((key, (_, term)),) = simplified.items()
            candidates[False, key] = term
        elif simplified:
            candidates.setdefault((True, tuple([(key, str(c)) for key, (c, _) in simplified.items()])), term)
    order = sorted(candidates, key=lambda key: (key[0], entanglement(candidates[key]), key[1]))
    system = MultitermSystem(deeply=True, dimension_identities=dimension_identities)
    vectors = [system.vector(as_expression(candidates[key])) for key in order]
    system.complete()
    return [candidates[order[place]] for place in system.independent(vectors)]


def _read_free(free: Any) -> tuple[Index, ...]:
    indices = tuple(free) if isinstance(free, Iterable) else (free,)
    if not all(isinstance(index, Index) and index.is_summable and not index.is_wildcard for index in indices):
        raise InvalidArgument(f"free takes the indices that the results should carry, such as (-μ, -ν); not {free!r}")
    if len({index.name for index in indices}) < len(indices):
        raise InvalidArgument("free names an index twice")
    return indices


def _read_entries(tensors: Any, used: set[str]) -> list[tuple[TensorBase, ...]]:
    """The factors of each entry, with index names that no other has."""
    entries = []
    for entry in tensors if isinstance(tensors, Iterable) and not isinstance(tensors, str) else [tensors]:
        terms = distribute(as_tensorial(entry)).terms
        if len(terms) != 1:
            raise InvalidArgument(
                f"all_contractions takes single tensors or products, not {entry}; "
                "contract a tensor that stands for it, and substitute afterwards"
            )
        factors = terms[0].factors
        if any(map(is_bare, factors)):
            raise InvalidArgument(f"{entry} has no operand; list it together with what it acts on")
        free, dummies = scopes.scan(factors)
        entries.append(scopes.move_dummies(factors, [*free.values(), *dummies.values()], used))
    return entries


class _Opening(NamedTuple):
    """An end that is still to be joined, and the symmetries that can carry it to another."""

    end: End
    #: Its entry, and what the entries that can change places with it share.
    entry: Hashable
    kind: Hashable
    #: Its column, and within the entry what the columns that can change places with it share.
    column: Hashable
    block: Hashable


_Pair = tuple[_Opening, _Opening]


def _openings(layout: Layout, entries: Sequence[tuple[TensorBase, ...]], outer: Sequence[Index]) -> list[_Opening]:
    openings = [_Opening(outer_end(index, k), index, index, index, index) for k, index in enumerate(outer)]
    start = 0
    for number, factors in enumerate(entries):
        own = Layout(from_factors(factors))
        free = scopes.scan(factors)[0]
        # What a slot offers: any level if the metric can move it, else the one it has.
        offers = {
            slot: "any" if own.end(slot, index).takes_metric else index.position.value
            for slot, index in enumerate(own.slots)
            if index.name in free
        }
        kind = _kind(own, offers) or number
        for slot in offers:
            end = layout.end(start + slot, own.slots[slot])
            column = own.column(slot)
            offered = tuple(sorted(offers.get(other, f"closed {other}") for other in column))
            block = _block(own.owners[slot], column), offered, offers[slot]
            openings.append(_Opening(end, number, kind, (number, column), block))
        start += len(own.slots)
    return openings


def _kind(layout: Layout, offers: dict[int, str]) -> Hashable:
    """What copies of an entry share; None if it cannot change places with a copy."""
    if any(factor.spaces or (factor.is_operator and not is_open(factor)) for factor, _, _ in layout.sites):
        return None
    names = [index.name for index in layout.slots]
    slots = [
        offers.get(slot) or ((names.index(index.name), index.is_upper) if index.is_summable else index)
        for slot, index in enumerate(layout.slots)
    ]
    nesting = [(factor.head, *(len(operand.factors) for operand in factor.operands)) for factor, _, _ in layout.sites]
    return tuple(nesting), tuple(slots)


def _block(site: Site, column: tuple[int, ...]) -> Hashable:
    factor, start, around = site
    if isinstance(factor, PartialBase) and len(factor.op_indices) == 1 and is_open(factor):
        # Stacked partials commute, and each has one slot: name the stack by its outermost.
        for operator in reversed(around):
            if operator.head is not factor.head or len(operator.operand.factors) > 1:
                break
            start -= 1
        return start, "stack"
    for number, block in enumerate(factor.head.blocks):
        if tuple([slot - start for slot in column]) in block:
            return start, number
    return start, column


def _pairings(openings: list[_Opening]) -> Iterator[list[tuple[End, End]]]:
    """Every way to join all the ends, up to most of those that a symmetry makes alike."""
    counts = Counter(opening.end.label.index_set for opening in openings)
    if any(count % 2 for count in counts.values()):
        return
    seen: set[Hashable] = set()
    # The ends left, the pairs made, and the columns that those join, which say all that matters about them.
    pending: list[tuple[list[_Opening], list[_Pair], tuple[tuple[int, int], ...]]] = [(openings, [], ())]
    found = 0
    while pending:
        left, pairs, links = pending.pop()
        if not left:
            found += 1
            if found > limits.relations:
                raise exceeded("all_contractions", f"more than {limits.relations:,} contractions", "relations")
            yield [(first.end, second.end) for first, second in pairs]
            continue
        for first, second in _next_pairs(left, pairs):
            columns = first.end.column, second.end.column
            longer = tuple(sorted([*links, (min(columns), max(columns))]))
            if longer not in seen:
                seen.add(longer)
                rest = [other for other in left if other is not first and other is not second]
                pending.append((rest, [*pairs, (first, second)], longer))


def _next_pairs(left: list[_Opening], pairs: list[_Pair]) -> list[_Pair]:
    """One end, with one partner from each orbit of the symmetries that leave the pairs so far in place."""
    used = [opening for pair in pairs for opening in pair]
    entries = {opening.entry for opening in used}
    first = next((opening for opening in left if opening.entry in entries), left[0])
    entries.add(first.entry)
    columns = {opening.column for opening in (first, *used)}
    partners: dict[Hashable, _Opening] = {}
    for other in left:
        if other is not first and _can_join(first.end, other.end):
            if other.column in columns:
                partners.setdefault(("column", other.end.column), other)
            elif other.entry in entries:
                partners.setdefault(("block", other.entry, other.block), other)
            else:
                partners.setdefault(("entry", other.kind, other.block), other)
    return [(first, other) for other in partners.values()]


def _can_join(first: End, second: End) -> bool:
    index_set = first.label.index_set
    if second.label.index_set is not index_set:
        return False
    if index_set.flip_sign == 1:
        return first.column != second.column  # the trace of an antisymmetric pair is zero
    return index_set.flip_sign == -1 or first.label.is_upper != second.label.is_upper

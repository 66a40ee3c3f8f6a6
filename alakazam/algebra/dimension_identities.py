"""Identities that hold only in one dimension N: whatever is antisymmetric in N + 1 indices vanishes.

A term is seen as its tensors, joined by lines: a line is a dummy pair, a free index or an explicit metric. By the
second fundamental theorem of invariant theory, every such identity comes from rejoining a few lines:

- a determinant over N + 1 lines (Cayley–Hamilton, Gauss–Bonnet), for a symmetric metric or none;
- a Pfaffian over N/2 + 1 lines (two-component spinors), for an antisymmetric metric;
- beside an ε, its N lines and one more (Schouten), which implies the determinants.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from math import comb, prod
from typing import NamedTuple

from alakazam.algebra.slots import End, Layout, joined, outer_end
from alakazam.canonical.forms import Canonicaliser
from alakazam.core import scopes
from alakazam.core.chains import permutation_sign
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.fresh import take_like
from alakazam.core.heads import HeadData, head_from
from alakazam.core.indices import ANY_SET, IndexSet
from alakazam.core.limits import check_terms, exceeded, limits
from alakazam.core.metrics import EpsilonTensorBase, KroneckerBase, MetricBase
from alakazam.core.tableaux import generate_antisymmetric_tableau
from alakazam.core.tensors import Tensor, TensorBase, from_head

_WHAT = "a dimension identity"
#: The pairs of columns that are joined, sorted.
_Links = tuple[tuple[int, int], ...]


class Line(NamedTuple):
    """Two ends that the term joins."""

    first: End
    second: End
    #: The place of the factor that joins them, if that is an explicit metric or delta.
    factor: int | None = None


class Wiring:
    """The lines of one index set in a simplified term."""

    def __init__(self, layout: Layout, index_set: IndexSet) -> None:
        self.layout, self.index_set = layout, index_set
        self.lines: list[Line] = []
        self._metric: TensorBase | None = None
        outermost = [site for site in layout.sites if not site.around]
        explicit = {site.start: place for place, site in enumerate(outermost) if _is_line(site.factor, index_set)}
        used = scopes.used_names(layout.term.factors)
        waiting: dict[Hashable, int] = {}
        for slot, index in enumerate(layout.slots):
            if index.index_set is not index_set or slot in explicit or slot - 1 in explicit:
                continue
            other = waiting.pop(index.name, None)
            if other is None:
                waiting[index.name if index.is_summable else slot] = slot
            else:
                self.lines.append(
                    Line(layout.end(other, layout.slots[other]), layout.end(slot, take_like(index, used)))
                )
        for start, place in explicit.items():
            factor = layout.owners[start].factor
            self._metric = factor if isinstance(factor, MetricBase) else self._metric
            first, second = (
                layout.end(waiting.pop(index.name), index.flipped)
                if index.name in waiting
                else outer_end(index, start + k)
                for k, index in enumerate(factor.indices)
            )
            self.lines.append(Line(first, second, place))
        for slot in waiting.values():
            index = layout.slots[slot]
            self.lines.append(Line(layout.end(slot, take_like(index, used)), outer_end(index, slot)))

    def rejoined(self, cut: Iterable[Line], pairs: Iterable[tuple[End, End]]) -> Summand:
        """The term with some lines cut, and these pairs of their ends joined."""
        slots, without = self.layout.slots.copy(), []
        for line in cut:
            for end in line[:2]:
                if end.slot is not None:
                    slots[end.slot] = end.label.flipped
            if line.factor is not None:
                without.append(line.factor)
        return joined(self.layout, slots, pairs, without, self._metric)

    def epsilons(self) -> list[range]:
        """The slots of each ε that is not the set's metric."""
        return [
            range(start, start + len(factor.indices))
            for factor, start, _ in self.layout.sites
            if isinstance(factor, EpsilonTensorBase) and factor.index_set is self.index_set and not factor.is_set_metric
        ]

    def turns(self, line: Line) -> list[Line]:
        """The ways to lay a line so that its second end can change places with another's."""
        turned = Line(line.second, line.first, line.factor)
        return [line, turned] if self.index_set.flip_sign else [line if line.first.label.is_upper else turned]


def _is_line(factor: TensorBase, index_set: IndexSet) -> bool:
    joins = isinstance(factor, KroneckerBase) or (isinstance(factor, MetricBase) and factor.is_set_metric)
    return joins and factor.head.sets[0] is index_set


def _contracted_sets(layout: Layout) -> Iterator[IndexSet]:
    """The sets in which a term has a dummy pair, a metric, or an index whose level is fixed."""
    for index_set in {index.index_set for index in layout.slots if not index.index_set.lightcone}:
        lines = Wiring(layout, index_set).lines
        if any(
            factor is not None or second.slot is not None or not first.takes_metric for first, second, factor in lines
        ):
            yield index_set


class DimensionIdentities:
    """A source of the identities that bear on some terms. It gives each determinant only once."""

    def __init__(self, terms: Iterable[TensorTerm]) -> None:
        # Where every line just leads to a free index, the metric plays no part and need not be brought in.
        self._contracted = {index_set for term in terms for index_set in _contracted_sets(Layout(term))}
        self._tried = 0
        self._canonicaliser = Canonicaliser()
        self._seen: set[Hashable] = set()

    def __call__(self, term: TensorTerm) -> Iterator[list[Summand]]:
        layout = Layout(term)
        for index_set in dict.fromkeys(index.index_set for index in layout.slots):
            if not isinstance(index_set.dimension, int) or index_set.lightcone:
                continue
            wiring = Wiring(layout, index_set)
            epsilons = wiring.epsilons()
            for slots in epsilons:
                yield from _schouten(wiring, slots)
            if index_set.flip_sign == -1:
                yield from _pfaffians(wiring)
            elif not epsilons:
                yield from self._determinants(wiring)

    def _determinants(self, wiring: Wiring) -> Iterator[list[Summand]]:
        size = wiring.index_set.dimension + 1
        if size > len(wiring.lines):
            return
        check_terms(comb(len(wiring.lines), size) * (2 ** (size - 1) if wiring.index_set.flip_sign else 1), _WHAT)
        # The determinant as two antisymmetric tensors, so that the canonical form tells which choices agree.
        column = generate_antisymmetric_tableau(range(1, size + 1))
        half = head_from(HeadData(Tensor, "⟨determinant⟩", (ANY_SET,) * size, tableaux=(column,)))
        tried = set()
        is_contracted = wiring.index_set in self._contracted
        for lines in _choices([wiring.turns(line) if is_contracted else [line] for line in wiring.lines], size, []):
            columns = tuple(sorted([(line.first.column, line.second.column) for line in lines]))
            if columns in tried:
                continue
            tried.add(columns)
            self._tried += 1
            if self._tried > limits.relations:
                raise exceeded("dimension identities", f"more than {limits.relations:,} determinants", "relations")
            sides = [line.first.label for line in lines], [line.second.label for line in lines]
            halves = [from_head(half, tuple(side)) for side in sides]
            marked = from_factors((*halves, *wiring.rejoined(lines, ())[1].factors))
            sign, _, key = self._canonicaliser.canonical(marked)
            if sign and key not in self._seen:
                self._seen.add(key)
                yield _determinant(wiring, lines)


def _choices(turns: Sequence[Sequence[Line]], size: int, chosen: list[Line]) -> Iterator[list[Line]]:
    """The ways to lay `size` lines side by side, but for those that a tableau makes vanish."""
    if len(chosen) == size:
        yield chosen
        return
    for place in range(len(turns) - (size - len(chosen)) + 1):
        for line in turns[place] if chosen else turns[place][:1]:  # turning them all changes nothing
            firsts = sum(other.first.tableau == line.first.tableau for other in chosen)
            seconds = sum(other.second.tableau == line.second.tableau for other in chosen)
            if firsts < line.first.height and seconds < line.second.height:
                yield from _choices(turns[place + 1 :], size, [*chosen, line])


def _determinant(wiring: Wiring, lines: Sequence[Line]) -> list[Summand]:
    """The sum over the orders of the second ends. Those that differ within antisymmetric columns count as one."""
    orders: dict[_Links, tuple[int, list[int]]] = {(): (1, [])}
    for current in lines:
        longer: dict[_Links, tuple[int, list[int]]] = {}
        for links, (count, order) in orders.items():
            left: dict[int, list[int]] = {}
            for place, line in enumerate(lines):
                if place not in order:
                    left.setdefault(line.second.column, []).append(place)
            for column, places in left.items():
                key = tuple(sorted([*links, (current.first.column, column)]))
                before, kept = longer.get(key, (0, [*order, places[0]]))
                longer[key] = before + count * len(places), kept
            check_terms(len(longer), _WHAT)
        orders = longer
    return [
        (count * permutation_sign(order), term)
        for count, order in orders.values()
        for _, term in [wiring.rejoined(lines, [(lines[k].first, lines[p].second) for k, p in enumerate(order)])]
    ]


def _schouten(wiring: Wiring, epsilon: range) -> Iterator[list[Summand]]:
    """ε_{[a…b} g_{c]d} = 0, for each other line."""
    own, others = [], []
    for line in wiring.lines:
        if line.first.slot in epsilon or line.second.slot in epsilon:
            own.append(line if line.first.slot in epsilon else Line(line.second, line.first, line.factor))
        else:
            others += [line, Line(line.second, line.first, line.factor)]
    if len(own) < len(epsilon) or len({line.first.column for line in own}) > 1:
        return  # a traced ε, or one at mixed levels that a derivative keeps from the metric
    for other in others:
        if not wiring.index_set.flip_sign and other.first.label.is_upper != own[0].first.label.is_upper:
            continue
        lines = [*own, other]
        relation = []
        for moved in range(len(lines)):
            seconds = [line.second for line in lines]
            seconds[moved], seconds[-1] = seconds[-1], seconds[moved]
            sign, term = wiring.rejoined(lines, zip([line.first for line in lines], seconds, strict=True))
            relation.append((sign if moved == len(own) else -sign, term))
        yield relation


def _pfaffians(wiring: Wiring) -> Iterator[list[Summand]]:
    """Ω_{[ab} … Ω_{cd]} = 0 over N + 2 indices. For N = 2: ε_{αβ} ε_{γδ} + cyclic = 0."""
    size = wiring.index_set.dimension // 2 + 1
    if size > len(wiring.lines):
        return
    check_terms(comb(len(wiring.lines), size) * prod(range(1, 2 * size, 2)), _WHAT)
    for lines in combinations(wiring.lines, size):
        ends = [end for line in lines for end in (line.first, line.second)]
        yield [
            (sign * other, term) for sign, pairs in _matchings(ends) for other, term in [wiring.rejoined(lines, pairs)]
        ]


def _matchings(ends: Sequence[End]) -> Iterator[tuple[int, list[tuple[End, End]]]]:
    """Every way to pair the ends, with its sign in the Pfaffian."""
    if not ends:
        yield 1, []
    for place in range(1, len(ends)):
        for sign, pairs in _matchings([*ends[1:place], *ends[place + 1 :]]):
            yield sign if place % 2 else -sign, [(ends[0], ends[place]), *pairs]

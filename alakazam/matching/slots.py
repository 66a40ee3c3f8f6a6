"""Binding the indices of a pattern to those of a tensor, at either level and modulo symmetry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from alakazam.core import scopes
from alakazam.core.chains import permutation_sign
from alakazam.core.expressions import from_factors
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.metrics import declared_metric
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk

#: The operators around a slot, outermost first.
Enclosure = tuple[Any, ...]


class Bound(NamedTuple):
    """An index of the pattern, and the index found in its place."""

    written: Index
    found: Index
    #: The innermost operator around it that the metric cannot pass.
    shield: Any

    @property
    def is_turned(self) -> bool:
        return self.found.index_set.levels and self.written.is_upper != self.found.is_upper


class Bindings(NamedTuple):
    """What the wildcards stand for. The factors found are `sign` times the pattern."""

    sign: int = 1
    indices: Mapping[str, Bound] = {}
    tensors: Mapping[str, TensorBase] = {}

    def times(self, sign: int) -> Bindings:
        return self if sign == 1 else Bindings(self.sign * sign, self.indices, self.tensors)


def own_indices(factor: Any) -> tuple[Index, ...]:
    """The indices in the factor's own slots, without those of its operands."""
    return factor.op_indices if factor.is_operator else factor.indices  # type: ignore[no-any-return]


def _shield(enclosure: Enclosure, index_set: IndexSet) -> Any:
    return next((operator for operator in reversed(enclosure) if operator.shields(index_set)), None)


class Slots:
    """The indices of one pattern. With `exact`, levels and slots are as written and free indices are literal."""

    def __init__(self, factors: tuple[TensorBase, ...], exact: bool) -> None:
        self.exact = exact
        self.free = scopes.scan(factors)[0]
        written = Counter(index.name for factor in walk(from_factors(factors)) for index in own_indices(factor))
        #: Free indices written once: what they bind to affects no other slot.
        self.loose = {name for name in self.free if written[name] == 1}

    def match(self, written: TensorBase, found: TensorBase, state: Bindings, around: Enclosure) -> Iterator[Bindings]:
        """Each way to bind the slots of `written` to those of `found`, the order as written first."""
        ours, theirs = own_indices(written), own_indices(found)
        blocks = () if self.exact else found.head.blocks
        movable = {slot for block in blocks for column in block for slot in column}
        for slot, index in enumerate(ours):
            if slot not in movable:
                bound = self._bind(index, theirs[slot], found, state, around)
                if bound is None:
                    return
                state = bound
        if not blocks:
            yield state
            return

        def in_groups(groups: Sequence[Any], start: Bindings) -> Iterator[Bindings]:
            if not groups:
                yield start
                return
            (slots, others, exchange), *rest = groups
            pattern, target = [ours[slot] for slot in slots], [theirs[slot] for slot in others]
            for after in self._permuted(pattern, target, exchange, found, start, around):
                yield from in_groups(rest, after)

        for groups in _column_pairings(blocks):
            yield from in_groups(groups, state)

    def _permuted(
        self,
        ours: list[Index],
        theirs: list[Index],
        exchange: int,
        found: TensorBase,
        state: Bindings,
        around: Enclosure,
    ) -> Iterator[Bindings]:
        """Bind slots that are all symmetric or all antisymmetric. Loose ones come last, and take the first fit."""
        order = sorted(range(len(ours)), key=lambda slot: ours[slot].name in self.loose)

        def extend(chosen: dict[int, int], start: Bindings) -> Iterator[Bindings]:
            if len(chosen) == len(ours):
                yield start.times(1 if exchange == 1 else permutation_sign([chosen[k] for k in range(len(ours))]))
                return
            slot = order[len(chosen)]
            is_loose = ours[slot].name in self.loose
            left = [other for other in range(len(ours)) if other not in chosen.values()]
            for other in left if is_loose else sorted(left, key=lambda other: other != slot):
                bound = self._bind(ours[slot], theirs[other], found, start, around)
                if bound is not None:
                    yield from extend({**chosen, slot: other}, bound)
                    if is_loose:
                        return

        return extend({}, state)

    def _bind(
        self, written: Index, found: Index, holder: TensorBase, state: Bindings, around: Enclosure
    ) -> Bindings | None:
        index_set = found.index_set
        if written.index_set is not index_set and written.index_set is not ANY_SET:
            return None
        is_free = written.name in self.free
        if self.exact and (not written.is_summable or (is_free and not written.is_wildcard)):
            return state if written is found else None
        bound = Bound(written, found, _shield(around, index_set) if around else None)
        is_turned = bound.is_turned
        if is_turned and (self.exact or not index_set.flip_sign or holder.has_rigid_levels):
            return None
        if not written.is_summable:
            return _bind_value(bound, state)
        if (is_free and is_turned and bound.shield is not None) or not (is_free or found.is_summable):
            return None
        earlier = state.indices.get(written.name)
        if earlier is None:
            # A^a B_a = flip_sign A_a B^a
            sign = state.sign * index_set.flip_sign if is_turned and not is_free else state.sign
            return Bindings(sign, {**state.indices, written.name: bound}, state.tensors)
        if found is not (earlier.found if earlier.written.is_upper == written.is_upper else earlier.found.flipped):
            return None
        return None if is_turned and earlier.shield is not bound.shield else state


def _bind_value(bound: Bound, state: Bindings) -> Bindings | None:
    """A fixed value matches itself, and also its other level where the metric is flat: A^0 = η^{00} A_0."""
    written, found, shield = bound
    if written is found:
        return state
    index_set = found.index_set
    if written.flipped is not found or found.value is None or shield is not None or index_set.flip_sign != 1:
        return None
    metric = declared_metric(index_set)
    return None if metric is not None and metric.depends else state.times(index_set.metric_sign(found.value))


def _column_pairings(blocks: Sequence[Any]) -> Iterator[list[tuple[tuple[int, ...], tuple[int, ...], int]]]:
    """Each way to pair the pattern's groups of slots with the tensor's, and what an exchange within a group costs."""
    if not blocks:
        yield []
        return
    block = blocks[0]
    if len(block[0]) == 1:
        row = tuple(column[0] for column in block)
        choices = [[(row, row, 1)]]
    else:
        choices = [[(a, b, -1) for a, b in zip(block, order, strict=True)] for order in permutations(block)]
    for choice in choices:
        for rest in _column_pairings(blocks[1:]):
            yield choice + rest

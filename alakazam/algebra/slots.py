"""A term as one row of slots, through its linear operators, so that indices can be moved and joined anew."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from alakazam.core.expressions import Summand, TensorTerm, from_distinct, from_factors
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.metrics import MetricBase, set_metric
from alakazam.core.operators import OperatorBase, operator_from
from alakazam.core.tensors import TensorBase


class Site(NamedTuple):
    """A tensor or operator in a term."""

    factor: TensorBase
    #: The place of its first slot in the row.
    start: int
    #: The operators around it, outermost first.
    around: tuple[OperatorBase, ...]


class End(NamedTuple):
    """A place to which a metric or delta can be attached: a slot, or a free index of the whole term."""

    #: The index that the metric carries there.
    label: Index
    #: Shared by ends in which the term is antisymmetric, and by those in one tableau.
    column: int
    tableau: int
    slot: int | None = None
    #: Whether a delta, and whether a metric, may be absorbed by rewriting the slot.
    takes_delta: bool = False
    takes_metric: bool = False
    #: The term vanishes if it is antisymmetrised over more ends of the tableau than this.
    height: int = 1


def outer_end(index: Index, number: int) -> End:
    """An end at a free index or a fixed value. Each needs a number of its own."""
    return End(index, ~number, ~number)


def is_open(factor: TensorBase) -> bool:
    """Whether it is a linear operator on single products, whose slots then count as the term's own."""
    return (
        isinstance(factor, OperatorBase)
        and factor.is_linear
        and all(len(operand.summands) == 1 for operand in factor.operands)
    )


class Layout:
    """The slots of a term. Any other operator counts as one tensor, with its operand's free indices as slots."""

    def __init__(self, term: TensorTerm) -> None:
        self.term = term
        self.slots: list[Index] = []
        self.sites: list[Site] = []
        #: The site of each slot.
        self.owners: list[Site] = []
        self._read(term.factors, ())

    def _read(self, factors: Iterable[TensorBase], around: tuple[OperatorBase, ...]) -> None:
        for factor in factors:
            site = Site(factor, len(self.slots), around)
            opened = factor.is_operator and is_open(factor)
            indices = factor.indices[: len(factor.head.sets)] if opened else factor.indices
            self.sites.append(site)
            self.slots += indices
            self.owners += [site] * len(indices)
            if opened:
                assert isinstance(factor, OperatorBase)
                for operand in factor.operands:
                    self._read(operand.summands[0][1].factors, (*around, factor))

    def filled(self, slots: Iterable[Index]) -> tuple[TensorBase, ...]:
        """The factors with these indices in their slots, unchecked."""
        return _filled(self.term.factors, iter(slots))

    def end(self, slot: int, index: Index) -> End:
        """The end at a slot that holds `index`."""
        factor, start, around = self.owners[slot]
        place = slot - start
        if place >= len(factor.head.sets):  # inside an operator that is not open
            return End(index.flipped, 3 * slot, 3 * slot, slot)
        index_set = index.index_set
        movable = (
            index_set.flip_sign == 1
            and not factor.has_rigid_levels
            and not any(operator.shields(index_set) for operator in around)
        )
        # Where levels are fixed, a symmetry relates only the slots at one level.
        level = 0 if movable else 1 + index.is_upper
        column, corner, height = _shape(factor.head)[place]
        return End(
            index.flipped, 3 * (start + column[0]) + level, 3 * (start + corner) + level, slot, True, movable, height
        )

    def column(self, slot: int) -> tuple[int, ...]:
        """The slots of the antisymmetric column that a slot is in, which may be that slot alone."""
        factor, start, _ = self.owners[slot]
        if slot - start >= len(factor.head.sets):
            return (slot,)
        return tuple([start + place for place in _shape(factor.head)[slot - start][0]])


@lru_cache(maxsize=1024)
def _shape(head: Head) -> list[tuple[tuple[int, ...], int, int]]:
    """For each slot, from 0: its column, and the first slot and the height of its tableau."""
    shape: list[tuple[tuple[int, ...], int, int]] = [((slot,), slot, 1) for slot in range(len(head.sets))]
    for tableau in head.tableaux:
        for column in tableau.columns:
            for slot in column:
                shape[slot - 1] = tuple([other - 1 for other in column]), tableau.rows[0][0] - 1, len(tableau.rows)
    return shape


def _filled(factors: Iterable[TensorBase], slots: Iterator[Index]) -> tuple[TensorBase, ...]:
    result: list[TensorBase] = []
    for factor in factors:
        if factor.is_operator and is_open(factor):
            own = tuple(islice(slots, len(factor.head.sets)))
            inner = [operand.summands[0] for operand in factor.operands]
            operands = [from_distinct([(c, from_factors(_filled(term.factors, slots)))]) for c, term in inner]
            result.append(operator_from(factor.head, own, tuple(operands)))
        else:
            indices = tuple(islice(slots, len(factor.indices)))
            result.append(factor if indices == factor.indices else factor.with_indices(indices))
    return tuple(result)


def joined(
    layout: Layout,
    slots: Sequence[Index],
    pairs: Iterable[tuple[End, End]],
    without: Sequence[int] = (),
    metric: TensorBase | None = None,
) -> Summand:
    """The term with these slots, less the factors at the places `without`, times a metric on each pair of ends.

    An antisymmetric metric is taken with the signs that make it one tensor at every level. `metric` is one to
    copy, in place of the set's own.
    """
    slots = list(slots)
    sign, explicit = 1, []
    for first, second in pairs:
        i, j = first.label, second.label
        is_delta = i.is_upper != j.is_upper or not i.index_set.levels
        if first.slot is not None and (first.takes_delta if is_delta else first.takes_metric):
            slots[first.slot] = j
        elif second.slot is not None and (second.takes_delta if is_delta else second.takes_metric):
            slots[second.slot] = i
        else:
            explicit.append(set_metric(i, j) if is_delta or metric is None else metric.with_indices((i, j)))
        if i.index_set.flip_sign == -1:
            sign *= _symplectic_sign(i, j)
    kept = [factor for place, factor in enumerate(layout.filled(slots)) if place not in without]
    return sign, from_factors((*explicit, *kept))


def _symplectic_sign(first: Index, second: Index) -> int:
    # Raising the indices of ε_{αβ} gives δ^α_β, -δ^β_α and -ε^{αβ}, where ε^{αβ} ε_{βγ} = δ^α_γ.
    if not second.is_upper:
        return 1
    if not first.is_upper:
        return -1
    form: type[MetricBase] | None = first.index_set.metric
    convention = getattr(form, "antisym_contraction", lambda raising: 1)
    return -int(convention(True) * convention(False))

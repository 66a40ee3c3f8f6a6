"""Bringing factors together: past what commutes for a sign, and past other matrices for a remainder."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from alakazam.core import chains
from alakazam.core.application import is_bare
from alakazam.core.brackets import Trace
from alakazam.core.expressions import Tensorial
from alakazam.core.heads import HeadData, head_from
from alakazam.core.operators import PartialBase, on_factors, operator_from
from alakazam.core.tensors import TensorBase

Factors = tuple[TensorBase, ...]
#: For matrices a and b, the (s, r) of a b = s b a + r, or None if no relation is known.
Exchange = Callable[[TensorBase, TensorBase], tuple[int, Tensorial] | None]


class Remainder(NamedTuple):
    """The product `sign · before · value · after`, left over from exchanging two matrices."""

    sign: int
    before: Factors
    value: Tensorial
    after: Factors


class Gathered(NamedTuple):
    """A product as `sign · before · (the chosen factors) · after`, plus the remainders."""

    sign: int
    before: Factors
    after: Factors
    remainders: tuple[Remainder, ...] = ()


def keeps_order(first: TensorBase, second: TensorBase) -> bool:
    """Whether two factors fail to commute, even up to their gradings."""
    if chains.overlap(first.spaces, second.spaces):
        return True
    return (first.is_operator and is_bare(first)) or (second.is_operator and is_bare(second))


class Product:
    """The factors of one term, and the ways in which they may be reordered."""

    def __init__(self, factors: Sequence[TensorBase], exchange: Exchange | None = None) -> None:
        self.factors = tuple(factors)
        self._exchange = exchange
        #: How often a relation has been used to reorder it.
        self.exchanges = 0
        self._relations: dict[Hashable, tuple[int, Tensorial] | None] = {}

    @cached_property
    def _closed(self) -> list[list[int]]:
        has_column = any(factor.shape == "column" for factor in self.factors)
        return chains.split_chains(self.factors)[0] if has_column else []

    @cached_property
    def _chain_of(self) -> dict[int, int]:
        return {position: number for number, chain in enumerate(self._closed) for position in chain}

    def _relation(self, first: int, second: int) -> tuple[int, Tensorial] | None:
        if self._exchange is None:
            return None
        a, b = self.factors[first], self.factors[second]
        key = (first, second) if a.operands or b.operands else (a.head, a.indices, b.head, b.indices)
        if key not in self._relations:
            self._relations[key] = None if is_bare(a) or is_bare(b) else self._exchange(a, b)
        return self._relations[key]

    def blocks(self, first: int, second: int) -> bool:
        """Whether the factor at `second` cannot be moved left past that at `first`."""
        return keeps_order(self.factors[first], self.factors[second]) and self._relation(first, second) is None

    def can_follow(self, first: int, second: int) -> bool:
        """A quick test that fails only if the factor at `second` cannot come straight after that at `first`."""
        chain = self._chain_of.get(first)
        if chain != self._chain_of.get(second):
            return True
        if second < first:
            return not self.blocks(second, first)
        return not any(
            self._chain_of.get(between) == chain and self.blocks(first, between) and self.blocks(between, second)
            for between in range(first + 1, second)
        )

    @cached_property
    def has_bare(self) -> bool:
        return any(factor.is_operator and is_bare(factor) for factor in self.factors)

    def is_in_place(self, chosen: Sequence[int]) -> bool:
        """Whether these factors are side by side and in order already, or may as well be."""
        if all(second == first + 1 for first, second in pairwise(chosen)):
            return True
        return not self.has_bare and not any(self.factors[p].spaces or self.factors[p].grading for p in chosen)

    def gather(self, chosen: Sequence[int]) -> Gathered | None:
        """Put the factors at these positions side by side, in this order, where the first of them stood."""
        factors = self.factors
        if len(chosen) == 1:
            return Gathered(1, factors[: chosen[0]], factors[chosen[0] + 1 :])
        for order in self._starting_orders(chosen):
            sides = self._sides(order, chosen)
            if sides is not None:
                before, after = sides
                sign, remainders = self.carry_out(order, [*before, *chosen, *after])
                return Gathered(sign, self._at(before), self._at(after), remainders)
        return None

    def reorder(self, final: list[int]) -> tuple[int, tuple[Remainder, ...]] | None:
        """The sign and the remainders of putting the factors in this order. None if that needs an unknown relation."""
        for place, position in enumerate(final):
            if any(later < position and self.blocks(later, position) for later in final[place + 1 :]):
                return None
        return self.carry_out(list(range(len(final))), final)

    def _at(self, positions: Sequence[int]) -> Factors:
        return tuple([self.factors[position] for position in positions])

    def _starting_orders(self, chosen: Sequence[int]) -> Iterator[list[int]]:
        """The order as written, and then with the closed chains, which are numbers, where the choice wants them."""
        positions = range(len(self.factors))
        yield list(positions)
        chain_of = self._chain_of
        if not chain_of or self.has_bare:
            return
        order = [position for position in positions if position not in chain_of]
        place = next((order.index(position) for position in chosen if position not in chain_of), 0)
        waiting = dict(enumerate(self._closed))
        for position in chosen:
            if position not in chain_of:
                place = max(place, order.index(position) + 1)
            elif chain := waiting.pop(chain_of[position], None):
                order[place:place] = chain
                place += len(chain)
        yield order + [position for chain in waiting.values() for position in chain]

    def _sides(self, order: list[int], chosen: Sequence[int]) -> tuple[list[int], list[int]] | None:
        """Which factors go before the chosen ones and which after. Only those that must go before do."""
        rank = {position: place for place, position in enumerate(chosen)}
        places = [place for place, position in enumerate(order) if position in rank]
        span = order[places[0] : places[-1] + 1]
        ordered = [p for p in span if self.factors[p].spaces or self.factors[p].is_operator]
        if any(is_bare(self.factors[position]) for position in ordered):
            ordered = span
        passed: list[int] = []
        early: set[int] = set()
        for position in reversed(ordered):
            blocking = [later for later in passed if self.blocks(position, later)]
            if position in rank:
                if any(later in early or rank[later] < rank[position] for later in blocking):
                    return None
            elif blocking:
                early.add(position)
            else:
                continue
            passed.append(position)
        before = order[: places[0]] + [position for position in span if position in early]
        return before, [p for p in span if p not in early and p not in rank] + order[places[-1] + 1 :]

    def carry_out(self, order: list[int], final: list[int]) -> tuple[int, tuple[Remainder, ...]]:
        """The sign and the remainders of going from the written order to `final`, by way of `order`."""
        factors = self.factors
        if self._exchange is None:
            return chains.graded_sign(factors, final), ()
        sign, remainders = chains.graded_sign(factors, order), []
        for goal, position in enumerate(final):
            for place in range(order.index(position, goal), goal, -1):
                other = order[place - 1]
                if keeps_order(factors[other], factors[position]):
                    step, value = self._relation(other, position)  # type: ignore[misc]
                    if not value.is_zero:
                        before, after = self._at(order[: place - 1]), self._at(order[place + 1 :])
                        remainders.append(Remainder(sign, before, value, after))
                    sign *= step
                    self.exchanges += 1
                elif factors[other].grading and factors[position].grading:
                    sign = -sign
                order[place - 1], order[place] = position, other
        return sign, tuple(remainders)


def rotations(factors: Factors, spaces: frozenset[Any]) -> Iterator[tuple[int, Factors]]:
    """The other ways to write the operand of a trace over `spaces`, with their signs: str(XY) = ±str(YX)."""
    odd, passed = sum(factor.grading for factor in factors), 0
    closed = len(chains.split_chains(factors)[0])
    for cut, factor in enumerate(factors[:-1], 1):
        if not chains.within(factor.spaces, spaces):
            return
        passed += factor.grading
        rotated = factors[cut:] + factors[:cut]
        if factor.spaces and len(chains.split_chains(rotated)[0]) == closed:
            yield -1 if passed * (odd - passed) % 2 else 1, rotated


def trace_over(spaces: frozenset[Any], matrices: Iterable[TensorBase]) -> TensorBase:
    """The trace of one product, unchecked."""
    return on_factors(operator_from(head_from(HeadData(Trace, "Tr", (), extra=(spaces,))), (), ()), matrices)


def stacked_partials(factor: Any) -> list[Any]:
    """The partial derivatives applied one straight after another, outermost first."""
    stack = []
    while isinstance(factor, PartialBase) and factor.operands:
        stack.append(factor)
        factor = factor.operand.as_tensor() if factor.operand.is_tensor else None
    return stack


def partials_commute(stack: Sequence[Any]) -> bool:
    """False if one has an index raised by a metric that another acts on."""
    raised = {index.index_set for partial in stack for index in partial.op_indices if index.is_upper}
    return not any(partial.shields(index_set) for index_set in raised for partial in stack)

"""Random values for everything, large enough that they obey no identity but those declared."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from math import prod
from typing import Any

import numpy as np

from alakazam.components.census import DERIVATIVES, FLOWS, ODD_DERIVATIVES, Census
from alakazam.components.conjugation import Mirror, check_conjugable, mirror_of
from alakazam.components.hooks import ComponentError
from alakazam.components.jets import Field, Jets
from alakazam.components.model import Model, curved_metric, levels_of
from alakazam.components.monomials import IMAGINARY_UNIT, UNIT, Family, Order, raised
from alakazam.components.numbers import Numbers
from alakazam.components.random_metrics import RandomMetric
from alakazam.components.relations import check_commuting
from alakazam.components.scalars import RandomScalars
from alakazam.components.values import Ring, Value
from alakazam.core.chains import ANY_SPACE
from alakazam.core.coefficients import Coefficient
from alakazam.core.functions import ARGUMENT
from alakazam.core.heads import Head
from alakazam.core.indices import IndexSet
from alakazam.core.operators import OperatorBase, PartialBase
from alakazam.core.tensors import TensorBase

_MOST_GENERATORS = 12


class RandomModel(Model):
    """One draw. `extra` enlarges the matrix spaces that have no size of their own."""

    def __init__(self, numbers: Numbers, census: Census, generator: np.random.Generator, extra: int) -> None:
        super().__init__(Ring(numbers), census)
        self.jets = Jets(self.ring, generator)
        self.scalars = RandomScalars(numbers, generator, self.setting)
        self._size_spaces(extra)
        check_commuting(census.generic)
        for head, factor in census.generic.items() if census.has_dagger else ():
            check_conjugable(factor)
            if self.relations.slopes_of(head) and not (factor.is_real and not head.spaces):
                raise ComponentError(f"the conjugate of {head.name}, which has an action, cannot be tested")

    def _size_spaces(self, extra: int) -> None:
        # Matrices of size n obey no identity, with or without traces, of a degree below n.
        census = self.census
        anywhere = census.degrees["space", ANY_SPACE]
        for space in sorted(census.spaces.keys() - {ANY_SPACE}, key=lambda space: str(getattr(space, "name", space))):
            generic = max(2, census.degrees["space", space] + anywhere + 1) + extra
            self.sizes[space] = census.sizes.get(space) or self.declared_size(space) or generic
        is_covered = any(map(self._is_generic, self.sizes)) or (census.any_space_is_tied and self.sizes)
        if ANY_SPACE in census.spaces and not is_covered:
            self.sizes[ANY_SPACE] = max(2, anywhere + 1) + extra

    def _is_generic(self, space: Any) -> bool:
        return space not in self.census.sizes and self.declared_size(space) is None

    def scalar(self, coefficient: Coefficient) -> Any:
        return self.scalars.value(coefficient)

    def generators(self, head: Head) -> int:
        """How many Grassmann generators make every product of this head's components generic."""
        census = self.census
        needed = census.degrees[head]
        if not census.under_functions[head]:
            return needed
        if not head.grading:
            return needed + census.degrees[ODD_DERIVATIVES]
        spaces = self.acted_on(head.spaces)
        components = prod(self.axes(census.generic[head])[1])
        needed = components + (needed + census.degrees[DERIVATIVES] if head.depends else 0)
        is_unbounded = (head.depends and census.under_functions[DERIVATIVES]) or any(map(self._is_generic, spaces))
        if is_unbounded or needed > _MOST_GENERATORS:
            raise ComponentError(
                f"a function of a scalar that holds the odd {head.name} is a series with too many terms to test; "
                "expand it to the order that you need"
            )
        return needed

    def unknown(self, tensor: TensorBase, order: Order) -> Value:
        head = tensor.head
        if head.name.startswith("?"):
            raise ComponentError("a pattern with wildcards has no components")
        if not self.census.has_dagger:
            return self.drawn(tensor, order)
        mirror = mirror_of(tensor, self.census.generic)
        if mirror is not None and mirror.partner.head is not head:
            return self._mirrored(mirror, self.unknown(mirror.partner, order), order)
        # A complex field and its conjugate share their generators.
        mirrors = [(other, mirror_of(example, self.census.generic)) for other, example in self.census.generic.items()]
        sharing = [other for other, found in mirrors if other is head or (found and found.partner.head is head)]
        generators = max(1, sum(map(self.generators, sharing)))
        value = self.drawn(tensor, order, True, generators)
        if mirror is None:
            return value
        return self.ring.add(value, self._mirrored(mirror, self.drawn(mirror.partner, order, True, generators), order))

    def _mirrored(self, mirror: Mirror, partner: Value, order: Order) -> Value:
        return self.ring.scale(self.adjoint(partner, order), mirror.sign)

    def drawn(self, tensor: TensorBase, order: Order, is_complex: bool = False, generators: int = 0) -> Value:
        """A generic tensor with the declared symmetries.

        In a set with no metric the levels are independent. A symmetry that mixes them acts on the
        direct sum of both, of which the tensor is one block.
        """
        head, levels = tensor.head, levels_of(tensor.indices)
        labels, shape = self.axes(tensor)
        base = [level and not index_set.flip_sign for level, index_set in zip(levels, head.sets, strict=True)]
        mixed = [slot - 1 for t in head.tableaux if len({base[slot - 1] for slot in t.slots}) > 1 for slot in t.slots]
        key = head, tuple([None if slot in mixed else level for slot, level in enumerate(base)])
        whole = tuple([2 * length if axis in mixed else length for axis, length in enumerate(shape)])
        generators = generators or self.generators(head)
        field = Field(
            key, labels, whole, self.relations.depends(head), bool(head.grading), is_complex, head.tableaux, generators
        )
        value = self.jets.draw(field, order)
        for slot in mixed:
            value = value._replace(array=np.split(value.array, 2, axis=slot + 1)[base[slot]])
        return self.moved(value, head.sets, tuple(base), levels, order)

    def _random_metric(self, head: Head, order: Order) -> RandomMetric:
        order = self.jets.felt(order, head.depends)
        generators = self.census.degrees[ODD_DERIVATIVES]
        return self.remembered(
            ("frame", head, order),
            lambda: RandomMetric(self.jets, head, self.flat(head.sets[0], False), generators, order),
        )

    def curved(self, metric: Head, is_upper: bool, order: Order) -> Value:
        key = "metric", metric, is_upper, order
        return self.remembered(key, lambda: self._random_metric(metric, order).metric(is_upper))

    def volume(self, index_set: IndexSet, power: int, order: Order) -> Value:
        metric = curved_metric(index_set)
        return self.ring.integers((), 1) if metric is None else self._random_metric(metric, order).volume(power)

    def frame(self, index_set: IndexSet, is_upper: bool, order: Order) -> Value | None:
        metric = curved_metric(index_set)
        if metric is None:
            return None
        frames = self._random_metric(metric, order)
        return frames.frame if is_upper else frames.coframe

    def derivative(self, operator: OperatorBase, operand: Callable[[Order], Value], order: Order) -> Value:
        head, levels = operator.head, levels_of(operator.op_indices)
        base = tuple([level and not index_set.flip_sign for level, index_set in zip(levels, head.sets, strict=True)])
        if isinstance(operator, PartialBase):
            parts = [self._partial(head, family, operand, order) for family in self.families_of(operator)]
        else:
            parts = [self._flow(head, base, coordinate, operand, order) for coordinate in head.depends or [None]]
        value = parts[0]
        for part in parts[1:]:
            value = self.ring.add(value, part)
        return self.moved(value, head.sets, base, levels, order)

    def families_of(self, partial: OperatorBase) -> list[Family]:
        """The variables that a partial derivative acts on: those of the coordinates that its indices belong to."""
        head = partial.head
        base = tuple([index.is_upper and not index.index_set.flip_sign for index in partial.op_indices])
        size = prod(map(self.dimension, head.sets))
        fitting = [coordinate for coordinate in head.depends if coordinate.index_sets == head.sets]
        return [
            self.jets.family((coordinate, head.sets, base, head.grading), size, bool(head.grading), coordinate)
            for coordinate in fitting or head.depends
        ]

    def _partial(self, head: Head, family: Family, operand: Callable[[Order], Value], order: Order) -> Value:
        flat = self.ring.gradient(operand(raised(order, family)), family, "direction")
        array = flat.array.reshape(len(flat.monomials), *map(self.dimension, head.sets), *flat.shape[1:])
        return self.projected(Value((*range(len(head.sets)), *flat.labels[1:]), flat.monomials, array), head)

    def _flow(self, head: Head, base: Any, coordinate: Any, operand: Callable[[Order], Value], order: Order) -> Value:
        """A derivation with no relations: a random vector field, in as many hidden directions as a term has such."""
        family = self.jets.family(("flow", coordinate), self.census.degrees[FLOWS], False, coordinate)
        labels = (*range(len(head.sets)), ("direction",))
        shape = (*map(self.dimension, head.sets), family.size)
        generators = self.generators(head) + self.census.degrees[ODD_DERIVATIVES] * (not head.grading)
        key = head, base, coordinate
        field = Field(key, labels, shape, head.depends, bool(head.grading), False, head.tableaux, generators)
        gradient = self.ring.gradient(operand(raised(order, family)), family, ("direction",))
        return self.ring.multiply(self.jets.draw(field, order), gradient, order)

    def function(self, body: Any, argument: Value, order: Order) -> Value:
        """Taylor's series about the argument's ordinary part, which ends because the rest is nilpotent."""
        ring, numbers = self.ring, self.ring.numbers
        entries = dict(zip(argument.monomials, argument.array.tolist(), strict=True))
        point = {ARGUMENT: numbers.scalar(entries.get(UNIT, 0), entries.get(IMAGINARY_UNIT, 0))}
        rest = argument.where(lambda monomial: monomial not in (UNIT, IMAGINARY_UNIT))
        total, power = rest.where(lambda monomial: False), ring.integers((), 1)
        for degree in count(1):
            coefficient = ring.constant((), (), [numbers.parts(self.scalars.value(body, point))])
            total = ring.add(total, ring.multiply(coefficient, power, order))
            power = ring.scale(ring.multiply(power, rest, order), numbers.reciprocal(degree)).pruned()
            if not power.monomials:
                break
            body = body.diff(ARGUMENT)
        return total

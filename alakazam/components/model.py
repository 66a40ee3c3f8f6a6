"""What gives tensors their values. This base knows levels, invariant tensors and explicit arrays."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from math import prod
from typing import Any, TypeAlias, TypeVar

import numpy as np

from alakazam.components.arrays import as_array, exact_array
from alakazam.components.census import Census
from alakazam.components.hooks import ComponentError, Explicit
from alakazam.components.monomials import IMAGINARY_UNIT, UNIT, Order
from alakazam.components.networks import open_ends
from alakazam.components.symmetry import levi_civita, young_sum
from alakazam.components.values import End, Label, Ring, Value
from alakazam.core.chains import ANY_SPACE
from alakazam.core.coefficients import Coefficient
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET, IndexSet
from alakazam.core.matrices import IdMatrix
from alakazam.core.metrics import AntisymMetricBase, EpsilonTensorBase, KroneckerBase, MetricBase, declared_metric
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace

#: Whether each slot is upper.
Levels: TypeAlias = tuple[bool, ...]
_Made = TypeVar("_Made")


def levels_of(indices: Sequence[Any]) -> Levels:
    return tuple([index.is_upper for index in indices])


def curved_metric(index_set: IndexSet) -> Head | None:
    """The set's metric, if that depends on coordinates."""
    head = declared_metric(index_set)
    return head if head is not None and head.depends else None


class Model:
    """Values for the factors of some expressions. Slot k of a tensor is the axis with the label k."""

    def __init__(self, ring: Ring, census: Census) -> None:
        self.ring, self.census = ring, census
        self.definitions, self.setting = census.definitions, census.definitions.setting
        self.relations = census.definitions.relations
        #: The size of each matrix space. A matrix with no space acts on all of them.
        self.sizes: dict[Any, int] = {}
        self._known: dict[Hashable, Any] = {}

    def remembered(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]  # type: ignore[no-any-return]

    def scalar(self, coefficient: Coefficient) -> Any:
        """A coefficient as a scalar of the model's numbers."""
        raise NotImplementedError

    def unknown(self, tensor: TensorBase, order: Order) -> Value:
        """A tensor of which nothing is known but its declaration."""
        raise NotImplementedError

    def curved(self, metric: Head, is_upper: bool, order: Order) -> Value:
        """A metric that depends on coordinates, or its inverse."""
        raise NotImplementedError

    def volume(self, index_set: IndexSet, power: int, order: Order) -> Value:
        """√|g| or its inverse."""
        raise NotImplementedError

    def frame(self, index_set: IndexSet, is_upper: bool, order: Order) -> Value | None:
        """What turns an upper or lower frame index into one of the set; None if they are the same."""
        raise NotImplementedError

    def derivative(self, operator: OperatorBase, operand: Callable[[Order], Value], order: Order) -> Value:
        """A derivative, whose own slots come first, of what `operand` gives to any order."""
        raise NotImplementedError

    def function(self, body: Any, argument: Value, order: Order) -> Value:
        """A function of a scalar."""
        raise NotImplementedError

    def tidied(self, value: Value) -> Value:
        """A value that will be used again, in its simplest form."""
        return value

    def dimension(self, index_set: IndexSet) -> int:
        if index_set is ANY_SET:
            raise ComponentError("a pattern with wildcards has no components")
        return 2 if index_set.lightcone else self.setting.dimension(index_set)

    def declared_size(self, space: Any) -> int | None:
        """The trace of the identity on a space: the range of an index set, or what gamma matrices gave a name."""
        size = space.dimension if isinstance(space, IndexSet) else current_workspace().table("space_sizes").get(space)
        return None if size is None else self.setting.integer(size)

    def acted_on(self, spaces: frozenset[Any]) -> list[Any]:
        """The spaces of `sizes` that a matrix on these acts on."""
        return [space for space in self.sizes if space in spaces or ANY_SPACE in spaces]

    def axes(self, tensor: TensorBase) -> tuple[tuple[Label, ...], tuple[int, ...]]:
        """The labels and lengths of a tensor's axes: its slots, then its rows, then its columns."""
        sides = {"square": (True, False), "column": (True,), "row": (False,)}[tensor.shape]
        ends = [End(space, is_row) for is_row in sides for space in self.acted_on(tensor.spaces)]
        lengths = [*map(self.dimension, tensor.head.sets), *[self.sizes[end.space] for end in ends]]
        return (*range(len(tensor.indices)), *ends), tuple(lengths)

    def identity(self, space: Any) -> Value:
        return self.ring.integers((End(space, True), End(space, False)), np.eye(self.sizes[space]))

    def alike(self, first: Value, second: Value) -> tuple[Value, Value]:
        """Two values with the same axes: a scalar beside a matrix is that multiple of the identity."""
        if first.labels != second.labels:
            first, second = self._padded(first, second), self._padded(second, first)
        return first, second.arranged(first.labels)

    def _padded(self, value: Value, other: Value) -> Value:
        have, wanted = open_ends([value]), open_ends([other])
        for space in dict.fromkeys(end.space for end in wanted if end not in have):
            ends = [end for end in wanted if end.space == space]
            filler = self.identity(space)
            if any(end.space == space for end in have) or (len(ends) == 1 and value.monomials):
                raise ComponentError("this adds or compares a row or a column and something of another shape")
            if len(ends) == 1:
                filler = filler.at(End(space, not ends[0].is_row), 0)
            array = value.array[(..., *[None] * len(ends))] * filler.array[0]
            value = Value(value.labels + filler.labels, value.monomials, array)
        return value

    def adjoint(self, value: Value, order: Order) -> Value:
        """The conjugate transpose, with the adjoint form of each space that has one."""
        value = self.ring.conjugate(value)
        for end in value.labels:
            if isinstance(end, End) and (form := self.census.adjoint_forms.get(end.space)) is not None:
                matrix = self.array(form, (0, 1), [self.sizes[end.space]] * 2, "an adjoint form")
                value = self.ring.transform(value, end, matrix if end.is_row else matrix.arranged((1, 0)), order)
        return value

    def coefficient(self, coefficient: Coefficient) -> Value:
        return self.constant((), (), [coefficient])

    def constant(self, labels: Sequence[Label], shape: Sequence[int], entries: Sequence[Coefficient]) -> Value:
        parts = {entry: self.ring.numbers.parts(self.scalar(entry)) for entry in dict.fromkeys(entries)}
        return self.ring.constant(labels, shape, [parts[entry] for entry in entries])

    def array(self, given: Any, labels: Sequence[Label], shape: Sequence[int], name: str) -> Value:
        """Supplied components, which have this shape."""
        array = as_array(given, name)
        if array.dtype.kind in "ic" and np.array_equal(array, array.round()) and abs(array).max() < 2**53:
            parts = np.stack([array.real, array.imag]).astype(np.int64).astype(self.ring.numbers.dtype)
            entries = self.ring.numbers.reduce(parts).reshape(2, *shape)
            return Value(tuple(labels), (UNIT, IMAGINARY_UNIT), entries).pruned()
        return self.constant(labels, shape, exact_array(array, name).ravel().tolist())

    def shaped(self, tensor: TensorBase, given: Any) -> Value:
        """A tensor's supplied components, checked for their shape."""
        labels, lengths = self.axes(tensor)
        rank = len(tensor.indices)
        sides = (tensor.shape == "square") + 1 if tensor.spaces else 0
        wanted = (*lengths[:rank], *[prod(self.sizes[space] for space in self.acted_on(tensor.spaces))] * sides)
        array = as_array(given, tensor.name)
        is_vector = len(wanted) == 1 and array.shape in ((*wanted, 1), (1, *wanted))
        if array.shape != wanted and not is_vector:
            raise ComponentError(f"the components of {tensor} need the shape {wanted}, but have {array.shape}")
        return self.array(array, labels, lengths, tensor.name)

    def explicit(self, tensor: TensorBase, supplied: Explicit, order: Order) -> Value:
        """The components that a hook gave, at the tensor's levels."""
        sets = tensor.head.sets
        given = (supplied.upper,) * len(sets) if isinstance(supplied.upper, bool) else tuple(supplied.upper)
        if len(given) != len(sets):
            raise ComponentError(f"the components hook of {tensor.name} gave {len(given)} levels for {len(sets)} slots")
        value = self.remembered(("explicit", tensor.head, given), lambda: self.shaped(tensor, supplied.array))
        for slot, index_set in enumerate(sets):
            frame = self.frame(index_set, given[slot], order)
            value = value if frame is None else self.ring.transform(value, slot, frame, order)
        return self.moved(value, sets, given, levels_of(tensor.indices), order)

    def projected(self, value: Value, head: Head) -> Value:
        """The part of a value that has the head's symmetry in its slots."""
        if not head.tableaux:
            return value
        weight = Fraction(1, prod(tableau.hook_product for tableau in head.tableaux))
        return self.ring.scale(young_sum(self.ring, value, head.tableaux), self.ring.numbers.rational(weight))

    def moved(self, value: Value, sets: Sequence[IndexSet], old: Levels, new: Levels, order: Order) -> Value:
        """With its slots raised and lowered from the old levels to the new."""
        for slot, index_set in enumerate(sets):
            if old[slot] != new[slot] and index_set.levels:
                value = self.ring.transform(value, slot, self.mover(index_set, new[slot], order), order)
        return value

    def mover(self, index_set: IndexSet, raising: bool, order: Order) -> Value:
        """The matrix that raises or lowers an index."""
        if not index_set.flip_sign:
            raise ComponentError(f"{index_set.name} has no metric, so components cannot change their level in it")
        metric = curved_metric(index_set)
        return self.flat(index_set, raising) if metric is None else self.curved(metric, raising, order)

    def flat(self, index_set: IndexSet, raising: bool) -> Value:
        """The constant matrix that raises or lowers an index."""
        if index_set.flip_sign == 1:
            return self.ring.integers((0, 1), np.diag(self.setting.signs(index_set)))
        # C^{ab} is [[0, 1], [-1, 0]] in blocks, and C^{ab} ψ_b = s ψ^a. Lowering undoes raising.
        form = np.kron([[0, 1], [-1, 0]], np.eye(self.dimension(index_set) // 2))
        sign = index_set.metric.antisym_contraction(True)  # type: ignore[union-attr]
        return self.ring.integers((0, 1), (sign if raising else -sign) * form)

    def tensor(self, tensor: TensorBase, order: Order) -> Value:
        """A tensor whose type supplies no components, at its levels."""
        if isinstance(tensor, IdMatrix):
            return self.ring.integers((), 1)
        if isinstance(tensor, KroneckerBase):
            return self.ring.integers((0, 1), np.eye(self.dimension(tensor.index_set)))
        if not isinstance(tensor, MetricBase):
            return self.unknown(tensor, order)
        index_set, is_upper = tensor.index_set, tensor.indices[0].is_upper
        if isinstance(tensor, EpsilonTensorBase) and not tensor.is_set_metric:
            return self._epsilon(index_set, levels_of(tensor.indices), order)
        if isinstance(tensor, AntisymMetricBase):
            if tensor.head.depends:
                raise ComponentError(f"{tensor.name} is an antisymmetric metric that is not constant")
            return self.ring.scale(self.mover(index_set, is_upper, order), tensor.antisym_contraction(is_upper))
        if tensor.is_set_metric:
            return self.mover(index_set, is_upper, order)
        return self.curved(tensor.head, is_upper, order) if tensor.head.depends else self.flat(index_set, is_upper)

    def _epsilon(self, index_set: IndexSet, levels: Levels, order: Order) -> Value:
        rank = len(levels)
        symbol = self.ring.integers(range(rank), levi_civita(rank))
        if index_set.flip_sign != 1:
            return symbol
        # In order, it is 1/√|g| with upper indices and sgn(g) √|g| with lower ones.
        is_upper = any(levels)
        if not is_upper:
            symbol = self.ring.scale(symbol, prod(self.setting.signs(index_set)))
        symbol = self.ring.multiply(self.volume(index_set, -1 if is_upper else 1, order), symbol, order)
        return self.moved(symbol, [index_set] * rank, (is_upper,) * rank, levels, order)

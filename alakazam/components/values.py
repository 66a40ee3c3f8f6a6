"""Arrays with named axes whose entries are polynomials, and their arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from alakazam.components.monomials import (
    IMAGINARY_UNIT,
    UNIT,
    Family,
    Monomial,
    Monomials,
    Order,
    conjugation_sign,
    derivative_table,
    product_table,
)
from alakazam.components.numbers import Numbers
from alakazam.core.limits import exceeded, limits

#: The name of an index, the number of a slot, an `End`, or a tuple for an axis that is about to be summed.
Label: TypeAlias = Hashable


class End(NamedTuple):
    """The row or the column axis of a matrix space."""

    space: Any
    is_row: bool


class Value(NamedTuple):
    """The sum over k of `monomials[k] * array[k]`, where the further axes of `array` have these labels."""

    labels: tuple[Label, ...]
    monomials: Monomials
    array: Any

    @property
    def shape(self) -> tuple[int, ...]:
        return self.array.shape[1:]  # type: ignore[no-any-return]

    @property
    def is_odd(self) -> bool:
        return bool(self.monomials) and len(self.monomials[0].odd) % 2 == 1

    def axis(self, label: Label) -> int:
        return self.labels.index(label) + 1

    def relabelled(self, names: Mapping[Any, Label]) -> Value:
        return Value(tuple([names.get(label, label) for label in self.labels]), self.monomials, self.array)

    def arranged(self, labels: Sequence[Label]) -> Value:
        """With its axes in this order."""
        if labels == self.labels:
            return self
        return Value(tuple(labels), self.monomials, self.array.transpose(0, *map(self.axis, labels)))

    def at(self, label: Label, position: int) -> Value:
        """With one axis fixed."""
        axis = self.axis(label)
        return Value(self.labels[: axis - 1] + self.labels[axis:], self.monomials, self.array.take(position, axis))

    def where(self, keep: Callable[[Monomial], bool]) -> Value:
        """The part on some of its monomials."""
        return self._on([place for place, monomial in enumerate(self.monomials) if keep(monomial)])

    def pruned(self) -> Value:
        """Without the monomials whose components all vanish."""
        nonzero = (self.array != 0).reshape(len(self.monomials), prod(self.shape)).any(axis=1)
        return self if nonzero.all() else self._on(nonzero.nonzero()[0].tolist())

    def _on(self, places: list[int]) -> Value:
        return Value(self.labels, tuple([self.monomials[place] for place in places]), self.array[places])


def check_size(count: int) -> None:
    """Refuse an array of this many numbers if that is too many."""
    if count > limits.terms:
        raise exceeded("an array of components", f"{count:,} numbers", "terms")


class Ring:
    """Sums, products and derivatives of values over one kind of number."""

    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers
        #: The multiplications done so far.
        self.work = 0

    def integers(self, labels: Sequence[Label], array: Any) -> Value:
        """A constant with integer entries."""
        entries = np.asarray(array, dtype=np.int64)[None].astype(self.numbers.dtype)
        return Value(tuple(labels), (UNIT,), self.numbers.reduce(entries))

    def constant(self, labels: Sequence[Label], shape: Sequence[int], parts: Sequence[tuple[Any, Any]]) -> Value:
        """A constant from the real and imaginary part of each entry."""
        array = np.empty((len(parts), 2), dtype=self.numbers.dtype)
        array[:] = parts
        return Value(tuple(labels), (UNIT, IMAGINARY_UNIT), array.T.reshape(2, *shape)).pruned()

    def scale(self, value: Value, entries: Any) -> Value:
        """Times one entry, or an array of them that broadcasts."""
        return Value(value.labels, value.monomials, self.numbers.reduce(value.array * entries))

    def scale_each(self, value: Value, factor: Callable[[Monomial], Any]) -> Value:
        """With each monomial times a rational number that depends on it."""
        factors = np.array([self.numbers.rational(factor(m)) for m in value.monomials], dtype=self.numbers.dtype)
        return self.scale(value, factors.reshape(-1, *[1] * len(value.labels)))

    def add(self, first: Value, second: Value) -> Value:
        second = second.arranged(first.labels)
        if first.monomials == second.monomials:
            return Value(first.labels, first.monomials, self.numbers.reduce(first.array + second.array))
        places = {monomial: place for place, monomial in enumerate(sorted({*first.monomials, *second.monomials}))}
        array = np.zeros((len(places), *first.shape), dtype=self.numbers.dtype)
        array[[places[monomial] for monomial in first.monomials]] = first.array
        array[[places[monomial] for monomial in second.monomials]] += second.array
        return Value(first.labels, tuple(places), self.numbers.reduce(array))

    def subtract(self, first: Value, second: Value) -> Value:
        return self.add(first, self.scale(second, -1))

    def multiply(self, first: Value, second: Value, order: Order) -> Value:
        """The product, in this order, summed over the labels that they share."""
        shared = [label for label in first.labels if label in second.labels]
        kept = [label for label in first.labels if label not in shared]
        others = [label for label in second.labels if label not in shared]
        left, right = first.arranged((*kept, *shared)).array, second.arranged((*shared, *others)).array
        rows, columns = left.shape[1 : 1 + len(kept)], right.shape[1 + len(shared) :]
        height, inner, width = prod(rows), prod(left.shape[1 + len(kept) :]), prod(columns)
        left, right = left.reshape(len(left), height, inner), right.reshape(len(right), inner, width)
        table = product_table(first.monomials, second.monomials, order)
        pairs = len(table.left)
        check_size(len(table.monomials) * height * width)
        self.work += pairs * height * inner * width
        if pairs * max(height * inner, inner * width, height * width) <= limits.terms:
            array = self._products(left, right, table, slice(None))
            if pairs > len(table.starts):
                array = np.add.reduceat(array, table.starts)
        else:
            runs = map(slice, table.starts, [*table.starts[1:], pairs])
            array = np.stack([self._products(left, right, table, run).sum(axis=0) for run in runs])
        if table.signs is not None or pairs > len(table.starts):
            array = self.numbers.reduce(array)
        return Value((*kept, *others), table.monomials, array.reshape(len(table.monomials), *rows, *columns))

    def _products(self, left: Any, right: Any, table: Any, pairs: slice) -> Any:
        products = self.numbers.matmul(left[table.left[pairs]], right[table.right[pairs]])
        return products if table.signs is None else products * table.signs[pairs, None, None].astype(products.dtype)

    def trace(self, value: Value) -> Value:
        """Summed over each label that it has twice."""
        labels, array = list(value.labels), value.array
        while len(set(labels)) < len(labels):
            first = next(place for place, label in enumerate(labels) if labels.count(label) > 1)
            second = labels.index(labels[first], first + 1)
            array = self.numbers.reduce(np.trace(array, axis1=first + 1, axis2=second + 1))
            del labels[second], labels[first]
        return Value(tuple(labels), value.monomials, array)

    def transform(self, value: Value, label: Label, matrix: Value, order: Order) -> Value:
        """With a matrix, whose two axes are the new and the old one, applied to an axis."""
        matrix = Value((label, ("old",)), matrix.monomials, matrix.array)
        return self.multiply(matrix, value.relabelled({label: ("old",)}), order).arranged(value.labels)

    def gradient(self, value: Value, family: Family, label: Label) -> Value:
        """The derivatives by a family's variables, along a new first axis."""
        monomials, table = derivative_table(value.monomials, family.number)
        check_size(len(monomials) * family.size * prod(value.shape))
        array = np.zeros((len(monomials), family.size, *value.shape), dtype=self.numbers.dtype)
        factors = table[:, 3].astype(self.numbers.dtype).reshape(-1, *[1] * len(value.labels))
        array[table[:, 2], table[:, 1]] = self.numbers.reduce(value.array[table[:, 0]] * factors)
        return Value((label, *value.labels), monomials, array)

    def conjugate(self, value: Value) -> Value:
        """The complex conjugate of each entry, with rows and columns exchanged."""
        labels = tuple(
            End(label.space, not label.is_row) if isinstance(label, End) else label for label in value.labels
        )
        return self.scale_each(Value(labels, value.monomials, self.numbers.conjugate(value.array)), conjugation_sign)

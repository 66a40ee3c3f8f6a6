"""The components that a user supplied, with derivatives taken by SymPy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from math import prod
from typing import Any

import numpy as np
import sympy

from alakazam.components.arrays import as_array
from alakazam.components.census import DERIVATIVES, ODD_TENSORS, Census
from alakazam.components.hooks import ComponentError
from alakazam.components.model import Model, curved_metric, levels_of
from alakazam.components.monomials import UNIT, Order
from alakazam.components.normal_forms import normal, presentable
from alakazam.components.numbers import Symbolic, entrywise
from alakazam.components.symmetry import young_sum
from alakazam.components.values import Ring, Value
from alakazam.core import coefficients
from alakazam.core.chains import ANY_SPACE
from alakazam.core.coefficients import Coefficient
from alakazam.core.coordinates import Coordinate
from alakazam.core.functions import ARGUMENT
from alakazam.core.heads import Head
from alakazam.core.indices import IndexSet
from alakazam.core.metrics import EpsilonTensorBase, MetricBase
from alakazam.core.operators import OperatorBase, PartialBase
from alakazam.core.tensors import TensorBase


def is_metric(tensor: Any) -> bool:
    return isinstance(tensor, MetricBase) and (tensor.is_set_metric or not isinstance(tensor, EpsilonTensorBase))


class GivenModel(Model):
    """Arrays for tensors, and symbols for coordinates."""

    def __init__(
        self,
        census: Census,
        arrays: Mapping[TensorBase, Any],
        coordinates: Mapping[Coordinate, Any],
    ) -> None:
        super().__init__(Ring(Symbolic()), census)
        self.arrays, self.coordinates = arrays, coordinates
        if census.degrees[ODD_TENSORS] > 1:
            names = ", ".join(sorted({head.name for head in census.generic if head.grading}))
            raise ComponentError(
                f"numbers commute, so they cannot be the components in a product of odd tensors ({names}); "
                'test it with verify, or declare them with grading="bosonic"'
            )
        self._size_spaces()

    def _size_spaces(self) -> None:
        sizes = {space: size for space in self.census.spaces if (size := self.declared_size(space))}
        sizes |= self.census.sizes
        for tensor, given in self.arrays.items():
            if len(tensor.spaces) == 1 and tensor.head in self.census.generic:
                shape = as_array(given, tensor.name).shape[len(tensor.indices) :]
                sizes.setdefault(next(iter(tensor.spaces)), max(shape, default=1))
        if len(sizes) > 1:
            sizes.pop(ANY_SPACE, None)
        for space in self.census.spaces.keys() - sizes.keys() - ({ANY_SPACE} if sizes else set()):
            unknown = [str(t) for t in self.census.generic.values() if space in t.spaces and not t.is_operator]
            raise ComponentError(
                f"the size of a matrix space is not known; give components for {', '.join(unknown) or 'a matrix in it'}"
            )
        self.sizes = dict(sorted(sizes.items(), key=lambda entry: str(getattr(entry[0], "name", entry[0]))))

    def scalar(self, coefficient: Coefficient) -> Any:
        return coefficients.to_sympy(coefficient).xreplace(self.setting.dimensions)

    def combined(self, value: Value) -> Any:
        """The value as one array, with i inside its entries."""
        total = np.zeros((1, *value.shape), dtype=object)
        for place, monomial in enumerate(value.monomials):
            part = value.array[place : place + 1]
            total = total + (entrywise(lambda entry: sympy.I * entry, part) if monomial.imaginary else part)
        return total.reshape(value.shape)

    def tidied(self, value: Value) -> Value:
        return value._replace(array=entrywise(normal, value.array))

    def tensor(self, tensor: TensorBase, order: Order) -> Value:
        if is_metric(tensor) and any(given.head is tensor.head for given in self.arrays):
            return self.curved(tensor.head, tensor.indices[0].is_upper, order)
        if any(given.head is tensor.head for given in self.arrays):
            return self.unknown(tensor, order)
        return super().tensor(tensor, order)

    def unknown(self, tensor: TensorBase, order: Order) -> Value:
        sets, levels = tensor.head.sets, levels_of(tensor.indices)

        def moves(given: TensorBase) -> list[IndexSet]:
            return [s for s, old, new in zip(sets, levels_of(given.indices), levels, strict=True) if old != new]

        reachable = [t for t in self._given(tensor.head, tensor) if all(s.flip_sign for s in moves(t))]
        if not reachable:
            raise ComponentError(
                f"no components were given for {tensor} at these levels, and no metric can change them"
            )
        given = min(reachable, key=lambda given: len(moves(given)))
        if moves(given) and tensor.has_rigid_levels:
            raise ComponentError(f"no components were given for {tensor} at these levels")
        return self.tidied(self.moved(self._checked(given), sets, levels_of(given.indices), levels, order))

    def _given(self, head: Head, shown: Any) -> list[TensorBase]:
        found = [tensor for tensor in self.arrays if tensor.head is head]
        if not found:
            is_stale = any(tensor.head.identity == head.identity for tensor in self.arrays)
            hint = "; those in values are for another declaration of it" if is_stale else "; add it to values"
            raise ComponentError(f"no components were given for {shown}{hint}")
        return found

    def _checked(self, tensor: TensorBase) -> Value:
        return self.remembered(("given", tensor), lambda: self._check(tensor))

    def _check(self, tensor: TensorBase) -> Value:
        value = self.shaped(tensor, self.arrays[tensor])
        levels, head = levels_of(tensor.indices), tensor.head
        for tableau in head.tableaux:
            slots = [slot - 1 for slot in tableau.slots]
            even = tuple([levels[slots[0]] if slot in slots else level for slot, level in enumerate(levels)])
            if even == levels or (head.sets[slots[0]].flip_sign and not tensor.is_invariant):
                moved = self.moved(value, head.sets, levels, even, ())
                excess = self.ring.subtract(
                    young_sum(self.ring, moved, [tableau]), self.ring.scale(moved, tableau.hook_product)
                )
                if not all(map(_is_zero, self.combined(excess).flat)):
                    kind = (
                        "symmetric"
                        if len(tableau.rows) == 1
                        else "antisymmetric"
                        if len(tableau.columns) == 1
                        else f"of the shape {list(tableau.shape)}"
                    )
                    raise ComponentError(
                        f"the components of {tensor} break its symmetry: it is declared {kind} "
                        f"in the slots {', '.join(map(str, tableau.slots))}"
                    )
        if self.census.degrees[DERIVATIVES]:
            self._check_dependence(tensor, value)
        return value

    def _check_dependence(self, tensor: TensorBase, value: Value) -> None:
        used = set().union(*[getattr(entry, "free_symbols", ()) for entry in value.array.flat])
        used -= {
            symbol
            for c in self.relations.depends(tensor.head)
            if c in self.coordinates
            for symbol in self.coordinates[c].flat
        }
        for coordinate, symbols in self.coordinates.items():
            if used & {*symbols.flat}:
                raise ComponentError(
                    f"the components of {tensor} vary with {coordinate}, but it was declared constant; "
                    f"declare it with depends={coordinate}"
                )

    def _own_metric(self, index_set: IndexSet) -> Head | None:
        """The metric that raises and lowers, unless that is the flat one."""
        given = [t.head for t in self.arrays if is_metric(t) and t.is_set_metric and t.index_set is index_set]  # type: ignore[attr-defined]
        return given[0] if given else curved_metric(index_set)

    def mover(self, index_set: IndexSet, raising: bool, order: Order) -> Value:
        metric = self._own_metric(index_set)
        if metric is None:
            return super().mover(index_set, raising, order)
        value = self.curved(metric, raising, order)
        return value if index_set.flip_sign == 1 else self.ring.scale(value, metric.cls.antisym_contraction(raising))  # type: ignore[attr-defined]

    def _inverted(self, metric: Head) -> tuple[dict[bool, Any], Any]:
        """The matrix of a metric at each level, and the determinant of the lower one."""
        tensor = self._given(metric, f"the metric {metric.name}")[0]
        matrix, is_upper = self.combined(self._checked(tensor)), tensor.indices[0].is_upper
        inverse, determinant = _inverse(matrix, tensor)
        if metric.sets[0].flip_sign == -1:
            inverse = inverse * prod(map(metric.cls.antisym_contraction, (True, False)))  # type: ignore[attr-defined]
        return {is_upper: matrix, not is_upper: inverse}, determinant ** (-1 if is_upper else 1)

    def curved(self, metric: Head, is_upper: bool, order: Order) -> Value:
        matrices, _ = self.remembered(("inverted", metric), lambda: self._inverted(metric))
        return Value((0, 1), (UNIT,), matrices[is_upper][None])

    def volume(self, index_set: IndexSet, power: int, order: Order) -> Value:
        metric = self._own_metric(index_set)
        if metric is None:
            return self.ring.integers((), 1)
        _, determinant = self.remembered(("inverted", metric), lambda: self._inverted(metric))
        size = presentable(determinant * prod(self.setting.signs(index_set)))
        # The components are real, so a fourth power leaves the root as a square.
        powers = [(base, k) for base, k in sympy.factor(size).as_powers_dict().items() if k % 1 == 0]
        outside = sympy.Mul(*[base ** (2 * (k // 4)) for base, k in powers if k >= 4])
        inside = sympy.factor(size / outside**2)
        return self.coefficient((outside * sympy.sqrt(-inside if inside.is_nonpositive else inside)) ** power)

    def frame(self, index_set: IndexSet, is_upper: bool, order: Order) -> Value | None:
        metric = self._own_metric(index_set)
        if metric is not None and (self.curved(metric, False, ()).array != self.flat(index_set, False).array).any():
            raise ComponentError(
                f"the components of special tensors of {index_set.name} are known only for its flat metric; "
                f"beside {metric.name}, add them to values"
            )
        return None

    def derivative(self, operator: OperatorBase, operand: Callable[[Order], Value], order: Order) -> Value:
        head = operator.head
        if not isinstance(operator, PartialBase):
            raise ComponentError(f"{head.name} has no components until it is expanded in partial derivatives")
        if head.grading:
            raise ComponentError(f"the odd derivative {head.name} cannot act on numbers; test it with verify")
        wrt = [coordinate for coordinate in head.depends if coordinate.index_sets == head.sets] or head.depends
        if len(wrt) != 1 or wrt[0] not in self.coordinates:
            raise ComponentError(
                f"{head.name} needs symbols for its coordinate, as in coordinates={{{wrt[0]}: [t, r]}}"
            )
        symbols, shape = self.coordinates[wrt[0]], tuple(map(self.dimension, head.sets))
        if symbols.size != prod(shape):
            raise ComponentError(f"the coordinate {wrt[0]} needs {prod(shape)} symbols, but has {symbols.size}")
        inner = operand(order)
        slopes = np.stack([entrywise(_differentiator(symbol), inner.array) for symbol in symbols.flat], axis=1)
        value = Value(
            (*range(len(shape)), *inner.labels), inner.monomials, slopes.reshape(len(slopes), *shape, *inner.shape)
        )
        value = self.projected(value, head)
        base = tuple([index.is_upper and not index.index_set.flip_sign for index in operator.op_indices])
        return self.moved(value, head.sets, base, levels_of(operator.op_indices), order)

    def function(self, body: Any, argument: Value, order: Order) -> Value:
        point = coefficients.to_sympy(normal(self.combined(argument)[()]))
        result = self.scalar(body).subs(ARGUMENT, point).doit()
        if result.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise ComponentError(f"these components put a function at its pole, {point}")
        return self.coefficient(result)


def _differentiator(symbol: sympy.Symbol) -> Callable[[Any], Any]:
    return cache(lambda entry: 0 if coefficients.is_rational(entry) else coefficients.narrow(entry.diff(symbol)))


def _is_zero(entry: Any) -> bool:
    entry = normal(entry)
    return bool(entry == 0 or (not coefficients.is_rational(entry) and sympy.simplify(entry) == 0))


def _inverse(matrix: Any, metric: TensorBase) -> tuple[Any, sympy.Expr]:
    """The inverse and the determinant, by Gauss and Jordan's elimination."""
    size = len(matrix)
    rows = np.concatenate([entrywise(normal, matrix), np.eye(size, dtype=int).astype(object)], axis=1)
    determinant = sympy.S.One
    for place in range(size):
        pivot = next((row for row in range(place, size) if rows[row, place] != 0), None)
        if pivot is None:
            raise ComponentError(f"the components of the metric {metric} have no inverse")
        rows[[place, pivot]] = rows[[pivot, place]]
        lead = coefficients.to_sympy(rows[place, place])
        determinant *= lead if pivot == place else -lead
        rows[place] = entrywise(normal, rows[place] * (1 / lead))
        for row in range(size):
            if row != place and rows[row, place] != 0:
                rows[row] = entrywise(normal, rows[row] - rows[place] * rows[row, place])
    return rows[:, size:], coefficients.to_sympy(normal(determinant))

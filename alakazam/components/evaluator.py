"""The walk over an expression that multiplies out the values of a model."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from alakazam.components.definitions import Definition, Meaning
from alakazam.components.hooks import ComponentError, Explicit
from alakazam.components.lightcone import position
from alakazam.components.model import Model, levels_of
from alakazam.components.monomials import Order
from alakazam.components.networks import contract, link, new_bond, open_ends
from alakazam.components.random_model import RandomModel
from alakazam.components.slopes import with_slopes
from alakazam.components.values import End, Value
from alakazam.core import coefficients
from alakazam.core.arithmetic import spelling
from alakazam.core.brackets import DaggerBase, LieBracketBase, TraceBase
from alakazam.core.expressions import Summand, Tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.indices import Index
from alakazam.core.operators import LeibnizOperatorBase, OperatorBase
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk

_FACTORS_KEPT = 2000


class Evaluator:
    """Values of expressions in one model. Axes are labelled by the names of the free indices."""

    def __init__(self, model: Model) -> None:
        self.model, self.ring = model, model.ring
        self._factors: dict[Hashable, Value] = {}

    def whole(self, expression: Tensorial, free: Sequence[Index], probes: Sequence[Value] = ()) -> Value:
        """The value with these free indices, contracted with the probes."""
        if expression.is_zero:
            return self._zero([index for index in free if all(index.name not in probe.labels for probe in probes)])
        summands = track(expression.summands, "computing components")
        return reduce(self.add, (self._summand(summand, (), probes) for summand in summands))

    def _zero(self, free: Sequence[Index]) -> Value:
        zero = self.ring.integers((), 0).where(lambda monomial: False)
        shape = [self.model.dimension(index.index_set) for index in free]
        return Value(tuple(index.name for index in free), (), zero.array.reshape(0, *shape))

    def expression(self, expression: Tensorial, order: Order) -> Value:
        values = [self._summand(summand, order) for summand in expression.summands]
        return reduce(self.add, values) if values else self._zero(())

    def add(self, first: Value, second: Value) -> Value:
        return self.ring.add(*self.model.alike(first, second))

    def _summand(self, summand: Summand, order: Order, probes: Sequence[Value] = ()) -> Value:
        coefficient, term = summand
        value = contract(self.ring, [*self._pieces(term.factors, order), *probes], order)
        return self._scaled(value, coefficient, order)

    def _scaled(self, value: Value, coefficient: Any, order: Order) -> Value:
        if coefficients.is_rational(coefficient):
            return value if coefficient == 1 else self.ring.scale(value, self.ring.numbers.rational(coefficient))
        return self.ring.multiply(self.model.coefficient(coefficient), value, order)

    def _pieces(self, factors: Sequence[TensorBase], order: Order) -> list[Value]:
        """The arrays of a product. The trace of one product joins in, so that what stands outside can shrink it."""
        groups = []
        for factor in factors:
            is_trace = isinstance(factor, TraceBase) and self.model.definitions.meaning(factor) is None
            if is_trace and factor.operands[0].is_term:
                groups.append(self._traced(factor, self._pieces(factor.operands[0].factors, order)))
            else:
                groups.append([self._factor(factor, order)])
        return link(groups)

    def _factor(self, factor: TensorBase, order: Order) -> Value:
        key = spelling([factor]), order
        value = self._factors.get(key)
        if value is None:
            meaning = self.model.definitions.meaning(factor)
            if meaning is not None:
                value = self._placed(self._supplied(factor, meaning, order), meaning.written)
            elif isinstance(factor, OperatorBase):
                value = self._operator(factor, order)
            else:
                value = self._placed(self.slotted(factor, order), factor.indices)
            if len(self._factors) > _FACTORS_KEPT:
                self._factors.clear()
            self._factors[key] = value
        return value

    def slotted(self, tensor: TensorBase, order: Order) -> Value:
        """The model's value for a tensor at its levels, before its indices are put in."""
        key = "tensor", tensor.head, levels_of(tensor.indices), order
        return self.model.remembered(key, lambda: self._tensor(tensor, order))

    def _tensor(self, tensor: TensorBase, order: Order) -> Value:
        equations = self.model.relations.slopes_of(tensor.head)
        if equations and isinstance(self.model, RandomModel):
            return with_slopes(self.model, tensor, equations, order, self.defined)
        return self.model.tensor(tensor, order)

    def _placed(self, value: Value, indices: Sequence[Index]) -> Value:
        """A value with numbered slots, once these indices stand in them."""
        names = {}
        for slot, index in enumerate(indices):
            if index.is_wildcard:
                raise ComponentError("a pattern with wildcards has no components")
            if index.is_summable:
                names[slot] = index.name
            elif slot in value.labels:
                value = value.at(slot, position(index))
        return self.ring.trace(value.relabelled(names))

    def _supplied(self, factor: TensorBase, meaning: Meaning, order: Order) -> Value:
        supplied, model = meaning.supplied, self.model
        if isinstance(supplied, Explicit):
            key = "supplied", factor.head, levels_of(factor.indices), order
            return model.remembered(key, lambda: model.explicit(factor, supplied, order))
        if not isinstance(supplied, Definition):
            return model.volume(supplied.index_set, 1, order)
        if factor.is_operator:
            return self.defined(supplied, order)
        return self._defined_tensor(factor, supplied, order)

    def _defined_tensor(self, tensor: TensorBase, definition: Definition, order: Order) -> Value:
        key = "defined", tensor.head, definition.slots, order
        return self.model.remembered(key, lambda: self.defined(definition, order))

    def defined(self, definition: Definition, order: Order) -> Value:
        """The value of a definition, with numbered slots at the levels of its `slots`."""
        expression, slots = definition
        is_zero = expression.is_zero
        value = self._zero([i for i in slots if i.is_summable]) if is_zero else self.expression(expression, order)
        value = self.model.tidied(value.relabelled({i.name: slot for slot, i in enumerate(slots) if i.is_summable}))
        found = {index.name: index for index in expression.free_indices}
        old, new = levels_of([found.get(index.name, index) for index in slots]), levels_of(slots)
        if old == new:
            return value
        return self.model.tidied(self.model.moved(value, [index.index_set for index in slots], old, new, order))

    def _operator(self, operator: OperatorBase, order: Order) -> Value:
        if isinstance(operator, LieBracketBase):
            first, second = ([self.expression(operand, order)] for operand in operator.operands)
            forward = contract(self.ring, link([first, second]), order)
            backward = contract(self.ring, link([second, first]), order)
            return self.add(forward, backward if operator.anti else self.ring.scale(backward, -1))
        if isinstance(operator, TraceBase):
            return contract(self.ring, self._traced(operator, [self.expression(operator.operand, order)]), order)
        if isinstance(operator, DaggerBase):
            return self.model.adjoint(self.expression(operator.operand, order), order)
        if isinstance(operator, ScalarFunction):
            return self.model.function(operator.body, self.expression(operator.operand, order), order)
        if isinstance(operator, LeibnizOperatorBase) and len(operator.operands) == 1:
            value = self.model.derivative(operator, lambda higher: self.expression(operator.operand, higher), order)
            return self._placed(value, operator.op_indices)
        raise ComponentError(
            f"nothing says what the operator {operator.name} does to components; "
            f"register that with @components_of({type(operator).__name__})"
        )

    def _traced(self, trace: Any, pieces: list[Value]) -> list[Value]:
        ends, weight = open_ends(pieces), Fraction(1)
        bonds: dict[End, Hashable] = {}
        for space in self.model.acted_on(trace.cyclic_spaces):
            row, column, size = End(space, True), End(space, False), self.model.sizes[space]
            if (row in ends) != (column in ends):
                raise ComponentError(f"{trace} is the trace of a row or a column")
            bonds[row] = bonds[column] = new_bond()
            declared = self.model.declared_size(space) or size
            if declared != size and any(factor.shape != "square" for factor in walk(trace.operand)):
                raise ComponentError(f"{trace} holds spinors, which needs a number for the dimension")
            weight *= Fraction(declared, size) if row in ends else declared
        closed = [self.ring.trace(piece.relabelled(bonds)) for piece in pieces]
        return closed if weight == 1 else [*closed, self.model.coefficient(weight)]

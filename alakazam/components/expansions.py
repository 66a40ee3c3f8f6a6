"""Covariant derivatives and generators as the expressions that were registered for them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from alakazam.components.hooks import ComponentError
from alakazam.components.relations import Equation, Relations
from alakazam.core import arithmetic
from alakazam.core.application import act_on, apply_operator
from alakazam.core.expressions import ZERO, Tensorial, as_expression, from_factors
from alakazam.core.fresh import take_like
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.metrics import is_curved, set_metric
from alakazam.core.operators import OperatorBase
from alakazam.core.scopes import avoid_names, used_names
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, reapply, walk


def written_out(operator: OperatorBase, relations: Relations) -> Tensorial | None:
    """An operator whose own indices are free, by its equations. None if it remains a derivation with no relations."""
    operand, equations = operator.operand, relations.expansions[operator.head]
    general = [equation for equation in equations if equation.field is None]
    # An expansion for all fields says more than an action does.
    special = [
        equation for equation in equations if equation.field is not None and not (general and equation.is_action)
    ]
    if operand.is_tensor and (value := _on_field(operator, special)) is not None:
        return value
    heads = {e.field.head for e in special if e.field is not None and not e.is_action}
    fields = [factor for factor in walk(operand) if factor.head in heads]
    if general and not fields and all(equation.is_general for equation in general):
        for equation in _nearest(general, operator.op_indices):
            if (value := _instance(equation, operator.op_indices, operator)) is not None:
                return act_on(value, operand)
    if not general and not operand.is_tensor:
        return _by_product_rule(operator)
    if general or not all(field.depends for field in fields):
        raise ComponentError(f"the expansions of {operator.name} do not settle {operator}; use expand_derivative first")
    tensor = operand.as_tensor()
    is_constant = not tensor.is_operator and {*operator.head.depends}.isdisjoint(relations.depends(tensor.head))
    return ZERO if is_constant and operator.head.depends else None


def _nearest(equations: Sequence[Equation], indices: Sequence[Index]) -> list[Equation]:
    """Those at the levels of these indices first."""
    return sorted(equations, key=lambda e: [i.is_upper for i in e.slots] != [i.is_upper for i in indices])


def _instance(equation: Equation, indices: Sequence[Index], context: TensorBase) -> Tensorial | None:
    """The equation's value with these indices in its slots, and metrics in front for those at other levels."""
    if not equation.is_general:
        return None
    used = used_names([context]) | {index.name for index in equation.slots}
    renaming, metrics = {}, []
    for stated, wanted in zip(equation.slots, indices, strict=True):
        index_set = stated.index_set
        if not stated.is_summable:
            if stated is not wanted:
                return None
        elif stated.is_upper == wanted.is_upper:
            renaming[stated] = wanted
        elif index_set.flip_sign:
            renaming[stated] = take_like(stated, used)
            sign = 1 if index_set.flip_sign == 1 else index_set.metric.antisym_contraction(wanted.is_upper)  # type: ignore[union-attr]
            metrics.append(sign * set_metric(wanted, renaming[stated].flipped))
        else:
            return None
    value = arithmetic.product([*metrics, arithmetic.reindex(equation.value, renaming)])
    return map_terms(value, lambda term: [(1, from_factors(avoid_names(term.factors, used)))])


def _on_field(operator: OperatorBase, equations: Sequence[Equation]) -> Tensorial | None:
    """The derivative of one field, or of that field's covariant derivatives, which transform as it does."""
    stack, tensor = [], operator.operand.as_tensor()
    while isinstance(tensor, OperatorBase) and tensor.head is operator.head and tensor.operand.is_tensor:
        stack.append(tensor)
        tensor = tensor.operand.as_tensor()
    if tensor.is_operator or tensor.dummies:
        return None
    indices = operator.op_indices + tensor.indices
    own = [equation for equation in equations if equation.field is not None and equation.field.head is tensor.head]
    for equation in _nearest(own, indices):
        levels = zip(equation.slots[len(operator.op_indices) :], tensor.indices, strict=True)
        if any(old.is_upper != new.is_upper and is_curved(new.index_set) for old, new in levels):
            continue
        value = _instance(equation, indices, operator)
        if value is not None and not stack:
            return value
        if value is not None and not equation.is_action and _are_spectators(operator.head, tensor.head, value):
            return _with_field_replaced(value, tensor.head, stack)
    return None


def _stacked(stack: Sequence[OperatorBase], value: Tensorial) -> Tensorial:
    for operator in reversed(stack):
        value = apply_operator(operator, as_expression(value))
    return value


def _are_spectators(derivative: Head, field: Head, value: Tensorial) -> bool:
    """Whether the derivative is even, its expansion linear, and no connection can act on its indices."""
    is_linear = all(sum(factor.head is field for factor in walk(term)) == 1 for term in value.terms)
    inner = [factor for factor in walk(value) if isinstance(factor, OperatorBase)]
    is_connected = any(s in field.sets or (is_curved(s) and any(o.shields(s) for o in inner)) for s in derivative.sets)
    return is_linear and not derivative.grading and not is_connected


def _with_field_replaced(value: Tensorial, field: Head, stack: Sequence[OperatorBase]) -> Tensorial:
    """The expression with these derivatives, whose indices are all different and free, put onto the field."""

    def replace(factor: Any) -> Tensorial | None:
        if factor.operands:
            return reapply(factor, *[as_expression(_with_field_replaced(o, field, stack)) for o in factor.operands])
        return _stacked(stack, factor) if factor.head is field else None

    return arithmetic.add_all(c * arithmetic.product(replace(f) or f for f in t.factors) for c, t in value.summands)


def _by_product_rule(operator: OperatorBase) -> Tensorial:
    parts = []
    for coefficient, term in operator.operand.summands:
        factors = term.factors
        for place, factor in enumerate(factors):
            sign = (-1) ** (operator.op_grading * sum(earlier.grading for earlier in factors[:place]))
            changed = apply_operator(operator, as_expression(factor))
            parts.append(sign * coefficient * arithmetic.product([*factors[:place], changed, *factors[place + 1 :]]))
    return arithmetic.add_all(parts)

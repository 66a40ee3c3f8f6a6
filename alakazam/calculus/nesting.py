"""A stack of derivatives on one field, taken apart and put together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from alakazam.core.application import act_on, apply_operator, is_bare
from alakazam.core.brackets import LieBracketBase
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial, as_expression, as_tensorial, narrowest
from alakazam.core.heads import Head
from alakazam.core.operators import LeibnizOperatorBase, OperatorBase, on_factors
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk


def is_derivative(factor: TensorBase) -> bool:
    """Whether it is an operator with one operand and the product rule: a derivative, a generator or a user's own."""
    return factor.is_operator and isinstance(factor, LeibnizOperatorBase) and not isinstance(factor, LieBracketBase)


def unstack(factor: Any) -> tuple[Any, list[Any]]:
    """What is under the derivatives that each act on one factor, and those derivatives, outermost first."""
    stack = []
    while factor.operands and is_derivative(factor) and factor.operand.is_tensor:
        stack.append(factor)
        factor = factor.operand.as_tensor()
    return factor, stack


def restack(root: TensorBase, stack: Sequence[OperatorBase]) -> TensorBase:
    """The inverse of `unstack`, unchecked."""
    for operator in reversed(stack):
        root = on_factors(operator, (root,))
    return root


def field_of(root: TensorBase) -> tuple[Head, ...]:
    """What a field is known by, whatever its indices. It has several heads if it is such as M†."""
    return tuple([factor.head for factor in walk(root)]) if root.operands else (root.head,)


def acting(operators: Tensorial, operand: Tensorial) -> Tensorial:
    """The value of a commutator on an operand. It multiplies the operand if it holds no operator."""
    return act_on(operators, operand) if any(map(is_bare, walk(operators))) else operators * operand


def strip_derivatives(expression: Any) -> tuple[Tensorial, list[OperatorBase]]:
    """The field under a stack of derivatives, and the bare derivatives, outermost first.

    Anything else, such as the derivative of a product, is returned whole with no derivatives.

    >>> D = PartialDerivative("∂", -μ, wrt=x)
    >>> strip_derivatives(D(D[-ν](Tensor("φ", depends=x))))
    (φ, [∂_{μ}, ∂_{ν}])
    """
    value = narrowest(as_tensorial(expression))
    if isinstance(value, TensorBase):
        root, stack = unstack(value)
        if not is_derivative(root):
            return root, [operator.bare for operator in stack]
    return value, []


def rebuild_nested(root: Any, operators: Iterable[OperatorBase]) -> Tensorial:
    """Apply the operators, given outermost first, to `root`. It undoes `strip_derivatives`.

    >>> D = PartialDerivative("∂", -μ, wrt=x)
    >>> rebuild_nested(Tensor("φ", depends=x), [D, D[-ν]])
    ∂_{μ}∂_{ν}φ
    """
    listed = list(operators) if isinstance(operators, Iterable) else [None]
    if not all(isinstance(operator, OperatorBase) and len(operator.operands) < 2 for operator in listed):
        raise InvalidArgument("rebuild_nested takes an expression, and then a list of operators, outermost first")
    result = as_tensorial(root)
    operator: Any
    for operator in reversed(listed):
        result = apply_operator(operator, as_expression(result))
    return result

"""What an equation for an unknown function, such as V(φ) = m² φ², says of its derivatives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from alakazam.calculus.nesting import is_derivative
from alakazam.calculus.variation import euler_lagrange
from alakazam.core.expressions import Tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.rules import Rule
from alakazam.core.traversal import walk


def differentiated_rules(rule: Rule, expression: Tensorial) -> Iterator[Rule]:
    """The rules for V′(φ), V″(φ), … that follow from one for V(φ), as far as the expression holds them."""
    left, right = rule
    function: Any = left.as_tensor() if left.is_tensor else None
    if not isinstance(function, ScalarFunction) or not function.operand.is_tensor:
        return
    field, (unknown, order) = function.operand.as_tensor(), _unknown(function)
    if unknown is None or field.indices or field.is_operator or any(map(is_derivative, walk(right))):
        return
    held = [_unknown(factor) for factor in walk(expression) if isinstance(factor, ScalarFunction)]
    for _ in range(order, max([count for other, count in held if other == unknown], default=0)):
        function, right = function.derivative().as_tensor(), euler_lagrange(right, field)
        yield Rule(function, right)


def _unknown(function: ScalarFunction) -> tuple[sympy.Expr | None, int]:
    """The undefined function that it is a derivative of, and the order."""
    body = function.body
    inner, order = (body.expr, body.derivative_count) if isinstance(body, sympy.Derivative) else (body, 0)
    return inner if isinstance(inner, AppliedUndef) else None, int(order)

"""SymPy's `subs`, carried to every coefficient of an expression."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from alakazam.core import coefficients
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, from_summands


def subs(expression: Tensorial, args: tuple[Any, ...]) -> TensorExpression:
    """`expression.subs(old, new)`, `.subs({old: new})` or `.subs([(old, new)])`."""
    given = [args] if len(args) == 2 else args[0] if len(args) == 1 else None
    pairs = list(given.items()) if isinstance(given, Mapping) else given
    if not isinstance(pairs, (list, tuple)) or not all(isinstance(p, (list, tuple)) and len(p) == 2 for p in pairs):
        raise InvalidArgument("subs takes old and new, a dict, or a list of pairs")
    exact = [(_symbolic(old), _symbolic(new)) for old, new in pairs]
    return _substituted(expression, dict(exact) if isinstance(given, Mapping) else exact)


def _symbolic(value: Any) -> Any:
    """Text is refused here, because SymPy would evaluate it."""
    if isinstance(value, (sympy.FunctionClass, sympy.Lambda)):
        return value
    if isinstance(value, Tensorial) and value.is_const:
        return value.to_sympy()
    if not coefficients.is_coefficient(value):
        raise InvalidArgument(f"subs acts on SymPy coefficients, not on {value!r}; for tensors use substitute")
    return coefficients.to_sympy(coefficients.exact(value))


def _substituted(expression: Tensorial, pairs: Any) -> TensorExpression:
    # Both modules build on the class whose method this is.
    from alakazam.core.functions import ScalarFunction, function_with_body
    from alakazam.core.traversal import reapply, replace_factors

    def inside(factor: Any) -> Tensorial | None:
        operands = [_substituted(operand, pairs) for operand in factor.operands]
        if isinstance(factor, ScalarFunction):
            return function_with_body(factor.body.subs(pairs).doit(), operands[0])
        return reapply(factor, *operands) if operands else None

    summands = []
    for coefficient, term in expression.summands:
        if not coefficients.is_rational(coefficient):
            coefficient = coefficients.exact(coefficient.subs(pairs))
        summands += [(coefficient * c, new) for c, new in replace_factors(term, inside)]
    return from_summands(summands)

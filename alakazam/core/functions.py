"""Functions of a scalar expression, such as V(φ) or √(1 - φ²)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy

from alakazam.core import coefficients
from alakazam.core.application import is_bare
from alakazam.core.chains import open_part
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import InvalidArgument, MixedWeightOperandTerms
from alakazam.core.expressions import Tensorial, as_expression, as_tensorial
from alakazam.core.heads import HeadData, head_from
from alakazam.core.operators import OperatorBase, operator_from

#: What stands for the scalar in a function's body. No notation can spell this name.
ARGUMENT = sympy.Symbol("⟨argument⟩")


class ScalarFunction(OperatorBase):
    """A SymPy expression in `ARGUMENT`, evaluated at a commuting scalar. `function` builds it."""

    __slots__ = ()
    is_sealed = True

    @property
    def body(self) -> sympy.Expr:
        """The function, as an expression in `ARGUMENT`."""
        return self.head.extra[0]

    def weight_at(self, weight: Coefficient) -> Coefficient:
        """Its weight when the scalar has `weight`. Only a power of a weighted scalar has one."""
        base, exponent = self.body.as_base_exp()
        if weight != 0 and (base != ARGUMENT or exponent.has(ARGUMENT)):
            raise MixedWeightOperandTerms(f"{self} has no single weight: its series mixes them")
        return coefficients.narrow(weight * exponent)

    @property
    def weights(self) -> dict[str, Coefficient]:
        return {name: self.weight_at(weight) for name, weight in self.operand.weights.items()}


def function_with_body(body: sympy.Expr, scalar: Tensorial) -> Tensorial:
    """`body` with `scalar` for its `ARGUMENT`."""
    if scalar.is_const or not body.has(ARGUMENT):
        return as_tensorial(body.subs(ARGUMENT, scalar.to_sympy()) if body.has(ARGUMENT) else body)
    if scalar.free_indices:
        raise InvalidArgument(f"a function, a root or an inverse needs a scalar, but {scalar} has free indices")
    products = [term.factors for term in scalar.terms]
    if (
        open_part(products)[0]
        or any(term.grading for term in scalar.terms)
        or any(is_bare(f) for p in products for f in p)
    ):
        raise InvalidArgument(f"a function, a root or an inverse needs a commuting scalar, which {scalar} is not")
    head = head_from(HeadData(ScalarFunction, "function", (), extra=(body,)))
    return operator_from(head, (), (as_expression(scalar),))


def function(f: Callable[[Any], Any], scalar: Any) -> Tensorial:
    """A SymPy function of a scalar expression. It obeys the chain rule, and its dummies are its own.

    >>> function(sympy.Function("V"), Tensor("φ", depends=x))
    V(φ)
    """
    if not callable(f) or isinstance(f, Tensorial):
        raise InvalidArgument(f'function takes a SymPy function, such as sympy.cos or sympy.Function("V"), not {f!r}')
    try:
        body = coefficients.exact(f(ARGUMENT))
    except TypeError as error:
        raise InvalidArgument(f"{f!r} is not a SymPy function of one argument: {error}") from None
    return function_with_body(coefficients.to_sympy(body), as_tensorial(scalar))


def scalar_power(scalar: Tensorial, exponent: Coefficient) -> Tensorial:
    """A negative, fractional or symbolic power."""
    return function_with_body(ARGUMENT ** coefficients.to_sympy(exponent), scalar)

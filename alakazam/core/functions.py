"""Functions of a scalar expression, such as V(φ) or √(1 - φ²)."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy

from alakazam.core import arithmetic, coefficients
from alakazam.core.application import is_bare
from alakazam.core.chains import open_part
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import InvalidArgument, MixedWeightOperandTerms
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, as_tensorial, from_factors
from alakazam.core.heads import HeadData, head_from
from alakazam.core.operators import OperatorBase, PartialBase, operator_from
from alakazam.core.tensors import TensorBase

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

    @property
    def exponent(self) -> sympy.Expr | None:
        """The p of a power Xᵖ, and None for any other function."""
        return self.body.exp if self.body.is_Pow and self.body.base == ARGUMENT else None

    def derivative(self) -> Tensorial:
        """f′ of the same scalar."""
        if self.body == sympy.Abs(ARGUMENT) and _is_real(self.operand):
            return self * scalar_power(self.operand, -1)
        return function_with_body(_derivative(self.body), self.operand)

    def weight_at(self, weight: Coefficient) -> Coefficient:
        """Its weight when the scalar has `weight`. Only a power of a weighted scalar has one."""
        if weight != 0 and self.exponent is None:
            raise MixedWeightOperandTerms(f"{self} has no single weight: its series mixes them")
        return coefficients.narrow(weight * (self.exponent or 0))

    @property
    def weights(self) -> dict[str, Coefficient]:
        return {name: self.weight_at(weight) for name, weight in self.operand.weights.items()}


def _is_real(scalar: Tensorial) -> bool:
    """Whether it is made of real numbers and real, even tensors, with their derivatives."""
    return all(
        coefficients.conjugate(coefficient) == coefficient
        and all(
            _is_real(factor.operands[0]) if isinstance(factor, PartialBase) else factor.is_real and not factor.operands
            for factor in term.factors
        )
        and not any(factor.grading for factor in term.factors)
        for coefficient, term in scalar.summands
    )


@lru_cache(maxsize=1024)
def _derivative(body: sympy.Expr) -> sympy.Expr:
    if not body.has(sympy.Abs, sympy.sign, sympy.re, sympy.im, sympy.arg, sympy.conjugate):
        return body.diff(ARGUMENT)
    raise InvalidArgument(f"{body.func.__name__} has no chain rule here, as it is not analytic; write it out")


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
    return _spelled_out(body, scalar)


def _spelled_out(body: sympy.Expr, scalar: Tensorial) -> Tensorial:
    """Sums, products and compositions as tensor expressions, so that each node is one function, however it was made."""
    if body == ARGUMENT:
        return scalar
    if not body.has(ARGUMENT):
        return as_tensorial(body)
    if body.is_Add:
        return arithmetic.add_all(_spelled_out(part, scalar) for part in body.as_ordered_terms())
    if body.is_Mul:
        return arithmetic.product(_spelled_out(part, scalar) for part in body.as_ordered_factors())
    varying = [place for place, part in enumerate(body.args) if part.has(ARGUMENT)]
    if body.is_Pow and body.exp.is_Integer and body.exp > 0:
        return arithmetic.power(_spelled_out(body.base, scalar), int(body.exp))
    if body.is_Pow and 1 in varying:
        return _spelled_out(sympy.exp(body.exp * sympy.log(body.base), evaluate=False), scalar)
    if len(varying) == 1 and (body.is_Pow or body.is_Function):
        inner = body.args[varying[0]]
        if inner != ARGUMENT and isinstance(inner, sympy.Expr):
            outer = body.func(*[ARGUMENT if part is inner else part for part in body.args])
            return function_with_body(outer, _spelled_out(inner, scalar))
    if isinstance(body, sympy.Subs) and len(body.variables) == 1 and not body.expr.has(ARGUMENT):  # V′(g(s))
        return function_with_body(
            body.expr.xreplace({body.variables[0]: ARGUMENT}), _spelled_out(body.point[0], scalar)
        )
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


def clear_denominators(value: Tensorial) -> TensorExpression | None:
    """A simplified expression times the powers that leave it no negative one, with whole powers multiplied out.

    It is zero exactly when `value` is, and shows it where simplifying each term cannot, as for
    (1 - X)^(1/2) - (1 - X)^(-1/2) + X (1 - X)^(-1/2). None if there is nothing to clear.
    """
    lowest: dict[Tensorial, int] = {}
    split = []
    for coefficient, term in value.summands:
        whole: dict[Tensorial, int] = {}
        rest: list[TensorBase] = []
        for factor in term.factors:
            exponent: Any = factor.exponent if isinstance(factor, ScalarFunction) else None
            count = 0 if exponent is None else int(sympy.floor(exponent.as_coeff_Add(rational=True)[0]))
            if count:
                base = factor.operands[0]
                whole[base] = whole.get(base, 0) + count
                lowest[base] = min(lowest.get(base, 0), whole[base])
                rest += as_expression(scalar_power(base, exponent - count)).factors
            else:
                rest.append(factor)
        split.append((arithmetic.scale(coefficient, from_factors(tuple(rest))), whole))
    if not lowest:
        return None
    return arithmetic.add_all(
        arithmetic.product([term, *(arithmetic.power(base, whole.get(base, 0) - low) for base, low in lowest.items())])
        for term, whole in split
    )

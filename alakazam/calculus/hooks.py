"""The hook by which a type states its own derivative."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, singledispatch
from typing import Any, TypeVar

from alakazam.calculus.definitions import position_slope
from alakazam.components.positions import coordinate_of
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, as_tensorial
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase

DerivativeRule = Callable[[Any, Any], Any]
_Rule = TypeVar("_Rule", bound=DerivativeRule)
IntegrandRule = Callable[[TensorExpression], TensorExpression]

integrand_rules: list[IntegrandRule] = []
_rules: list[tuple[type, type, DerivativeRule]] = []


def derivative_rule(operator_class: type, factor_class: type) -> Callable[[_Rule], _Rule]:
    """Register `rule(operator, factor)`: what a derivative of the first class makes of one factor of the second.

    Only the operator's head and `op_indices` count, and one of those may be contracted with the factor. The rule
    returns None to pass, or the value, which is not differentiated again. A value of zero is also used by
    `simplify`. Rules come after the user's actions, the latest first.
    """

    def register(rule: _Rule) -> _Rule:
        _rules.insert(0, (operator_class, factor_class, rule))
        _rules_for.cache_clear()
        return rule

    return register


@cache
def _rules_for(operator_class: type, factor_class: type) -> tuple[DerivativeRule, ...]:
    return tuple(rule for op, of, rule in _rules if issubclass(operator_class, op) and issubclass(factor_class, of))


def stated_derivative(operator: OperatorBase, factor: TensorBase) -> Tensorial | None:
    """What the types say that `operator` makes of `factor`, if anything."""
    if (coordinate := coordinate_of(factor.head)) and (slope := position_slope(operator, factor, coordinate)):
        return slope
    classes: tuple[Any, Any] = type(operator), type(factor)
    for rule in _rules_for(*classes):
        value = rule(operator.bare, factor)
        if value is not None:
            return as_tensorial(value)
    return None


@singledispatch
def truncated(space: Any, expression: TensorExpression) -> TensorExpression:
    """The expression with its powers of θ reduced in this space. `Superspace` registers itself."""
    raise InvalidArgument(f"expected a Superspace, not {space!r}")


def integrand_rule(rule: IntegrandRule) -> IntegrandRule:
    """Register an identity that prepares a whole integrand, its derivatives carried out, for integration by parts."""
    integrand_rules.append(rule)
    return rule


@singledispatch
def stated_commutator(outer: OperatorBase) -> Tensorial | None:
    """[D, E] X for the factor D E X, where the type of D knows it, as ∇ does."""
    return None

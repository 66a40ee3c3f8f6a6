"""Picking terms by their weight."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from alakazam.core.coefficients import Coefficient, exact, is_rational, normalise
from alakazam.core.errors import InvalidArgument, MixedWeightOperandTerms
from alakazam.core.expressions import TensorExpression, Tensorial, TensorTerm, as_tensorial, from_summands


def common_weights(expression: Tensorial) -> dict[str, Coefficient]:
    """The weights of a sum whose terms all agree in them."""
    each = [{name: weight for name, weight in term.weights.items() if weight != 0} for term in expression.terms]
    if any(weights != each[0] for weights in each):
        raise MixedWeightOperandTerms(f"the terms of {expression} differ in weight; distribute the operators first")
    return each[0] if each else {}


def term_weight(term: Any, name: Any) -> Coefficient:
    """The weight of a term under `name`, which may be a coordinate.

    >>> term_weight(Tensor("X", depends=x) ** 3, "x")
    3
    """
    name = getattr(name, "name", name)
    weights = {_weight(product, name) for product in as_tensorial(term).terms}
    if len(weights) > 1:
        raise MixedWeightOperandTerms(f"the terms of {term} differ in their weight {name!r}")
    return weights.pop() if weights else 0


def _weight(term: TensorTerm, name: str) -> Coefficient:
    total: Coefficient = 0
    factor: Any
    for factor in term.factors:
        if not factor.is_operator:
            total += factor.weights.get(name, 0)
        elif factor.is_sealed:
            total += factor.weight_at(term_weight(factor.operand, name))
        else:
            total += dict(factor.head.weights).get(name, 0) + sum(term_weight(o, name) for o in factor.operands)
    return total


def _select(expression: Any, name: Any, weight: Any, keep: Callable[[Coefficient], bool]) -> TensorExpression:
    from alakazam.core.traversal import distribute  # it builds on this module

    level = exact(weight)
    summands = distribute(expression).summands
    return from_summands([(c, term) for c, term in summands if keep(normalise(term_weight(term, name) - level))])


def _ordered(excess: Coefficient) -> Coefficient:
    if not is_rational(excess) and not excess.is_comparable:
        raise InvalidArgument(f"weights that differ by {excess} cannot be put in order")
    return excess


def get_weighted_terms(expression: Any, name: Any, weight: Any) -> TensorExpression:
    """The terms of exactly this weight.

    >>> X = Tensor("X", depends=x)
    >>> get_weighted_terms(2 * X * X + 8 * X, "x", 1)
    8 X
    """
    return _select(expression, name, weight, lambda excess: excess == 0)


def drop_weight_above(expression: Any, name: Any, weight: Any) -> TensorExpression:
    """The terms of this weight or less.

    >>> X = Tensor("X", depends=x)
    >>> drop_weight_above(1 + X + X * X, x, 1)
    1 + X
    """
    return _select(expression, name, weight, lambda excess: _ordered(excess) <= 0)


def drop_weight_below(expression: Any, name: Any, weight: Any) -> TensorExpression:
    """The terms of this weight or more.

    >>> X = Tensor("X", depends=x)
    >>> drop_weight_below(1 + X, x, 1)
    X
    """
    return _select(expression, name, weight, lambda excess: _ordered(excess) >= 0)

"""Putting operands under operators, with the checks on indices and the renaming of dummies."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

from alakazam.core import arithmetic, scopes
from alakazam.core.errors import InvalidArgument, OperatorPrecedenceError
from alakazam.core.expressions import (
    ZERO,
    Summand,
    TensorExpression,
    Tensorial,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
    narrowest,
)
from alakazam.core.heads import merge_claims
from alakazam.core.indices import Index

if TYPE_CHECKING:
    from alakazam.core.operators import OperatorBase
    from alakazam.core.tensors import TensorBase


def is_bare(factor: TensorBase) -> bool:
    """Whether the factor is an operator that still lacks its operand, at any depth."""
    if not factor.operands:
        return factor.is_operator
    return any(is_bare(inner) for operand in factor.operands for _, term in operand.summands for inner in term.factors)


def rename_throughout(expression: Tensorial, renaming: Mapping[Index, Index]) -> TensorExpression:
    """Replace indices, free or not, in every summand, unchecked."""
    return from_summands(
        [(c, from_factors(scopes.rename_factors(t.factors, renaming))) for c, t in expression.summands]
    )


def checked_operands(operator: OperatorBase, operands: Iterable[TensorExpression]) -> tuple[TensorExpression, ...]:
    """The operands, with no dummy named as an index of the operator or of another operand."""
    operands = tuple(operands)
    visible = [*operator.op_indices, *(index for operand in operands for index in operand.free_indices)]
    scopes.check_written(visible)
    names = {index.name for index in visible}
    claims = operator.head.claims
    checked = []
    for operand in operands:
        claims = merge_claims(claims, operand._claims)
        if len(operand.summands) > 1 and len(_by_grading(operand)) > 1:
            raise InvalidArgument(f"the operand of {operator.name} mixes bosonic and fermionic terms")
        summands = [(c, from_factors(scopes.avoid_names(term.factors, names))) for c, term in operand.summands]
        if len(operands) > 1:
            names = names.union(*(scopes.used_names(term.factors) for _, term in summands))
        checked.append(from_summands(summands))
    return tuple(checked)


def _by_grading(expression: TensorExpression) -> list[TensorExpression]:
    parts: dict[int, list[Summand]] = {}
    for summand in expression.summands:
        parts.setdefault(sum([factor.grading for factor in summand[1].factors]) % 2, []).append(summand)
    return [expression] if len(parts) == 1 else [from_summands(part) for part in parts.values()]


def apply_operator(operator: OperatorBase, *operands: TensorExpression) -> Tensorial:
    """`operator` on these operands. A linear one gives zero on zero, and splits even from odd terms."""
    if not operator.is_linear:
        return operator.with_operands(*checked_operands(operator, operands))
    parts = [
        operator.with_operands(*checked_operands(operator, chosen)) for chosen in product(*map(_by_grading, operands))
    ]
    return parts[0] if len(parts) == 1 else arithmetic.add_all(parts) if parts else ZERO


def act_on(operators: Tensorial, operand: Any) -> Tensorial:
    """A sum of products with bare operators, such as ∂_μ + i A_μ, acting on `operand`."""
    target = as_tensorial(operand)
    single: Any = operators
    if getattr(type(single), "is_operator", False) and not single.operands and len(single.indices) < 2:
        return apply_operator(single, as_expression(target))
    if not any(is_bare(factor) for _, term in operators.summands for factor in term.factors):
        if operators.is_zero:
            return ZERO
        raise OperatorPrecedenceError(f"{operators} cannot be applied: it holds no operator that lacks an operand")
    results = [(c, _act_with(term.factors, target)) for c, term in operators.summands]
    if len(results) == 1 and results[0][0] == 1:
        return results[0][1]
    return narrowest(arithmetic.add_all(arithmetic.scale(c, result) for c, result in results))


def _act_with(factors: tuple[TensorBase, ...], target: Tensorial) -> Tensorial:
    factors = scopes.avoid_names(factors, {index.name for index in target.free_indices})
    factor: Any
    for factor in reversed(factors):
        if not is_bare(factor):
            target = arithmetic.multiply(factor, target)
        elif len(factor.operands) > 1:
            target = _act_with_bracket(factor, target)
        elif factor.operands:
            target = apply_operator(factor, as_expression(act_on(factor.operand, target)))
        else:
            target = apply_operator(factor, as_expression(target))
    return target


def _act_with_bracket(bracket: OperatorBase, target: Tensorial) -> Tensorial:
    """[A, B] X = A(B X) - B(A X), and alike with + for {A, B}."""
    if len(bracket.operands) != 2 or not bracket.operand_exchange_sign:
        raise OperatorPrecedenceError(f"it is unclear how {bracket} acts on what follows it")

    def act(operators: Tensorial, operand: Tensorial) -> Tensorial:
        return arithmetic.add_all(arithmetic.scale(c, _act_with(t.factors, operand)) for c, t in operators.summands)

    first, second = bracket.operands
    return act(first, act(second, target)) + bracket.operand_exchange_sign * act(second, act(first, target))

"""The double signs ± and ∓ of lightcone indices."""

from __future__ import annotations

from typing import Any

from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    from_summands,
)
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms, reapply, replace_factors, walk

_UPPER_SIGNS = {"±": "+", "∓": "-"}
_LOWER_SIGNS = {"±": "-", "∓": "+"}


def expand_lc(expression: Any) -> TensorExpression:
    """Write each term that holds ± or ∓ as the sum of two: with all the upper signs, and with all the lower ones.

    >>> from alakazam.lightcone import expand_lc, minus_plus, plus_minus
    >>> S = Tensor("S", plus_minus, plus_minus)
    >>> expand_lc(S * S[plus_minus, minus_plus])
    S^{++} S^{+-} + S^{--} S^{-+}
    """

    def both_readings(term: TensorTerm) -> list[Summand]:
        if not _has_double_sign(term):
            return [(1, term)]
        return [*_reading(term, _UPPER_SIGNS).summands, *_reading(term, _LOWER_SIGNS).summands]

    value = as_expression(expression)
    return map_terms(distribute(value), both_readings, "expand_lc") if _has_double_sign(value) else value


def expand_lc_separately(equation: Tensorial) -> list[Tensorial]:
    """The one or two equations that an equation with ± stands for."""
    return (
        [_reading(equation, signs) for signs in (_UPPER_SIGNS, _LOWER_SIGNS)]
        if _has_double_sign(equation)
        else [equation]
    )


def _has_double_sign(value: Tensorial) -> bool:
    return any(i.index_set.lightcone and i.name in _UPPER_SIGNS for factor in walk(value) for i in factor.indices)


def _reading(value: Tensorial, signs: dict[str, str]) -> TensorExpression:
    def chosen(indices: tuple[Index, ...]) -> tuple[Index, ...]:
        return tuple(
            i.index_set.named(signs[i.name]).at(i.is_upper) if i.index_set.lightcone and i.name in signs else i
            for i in indices
        )

    def read(factor: TensorBase) -> Tensorial:
        if not isinstance(factor, OperatorBase):
            return factor.with_indices(chosen(factor.indices))
        operator = factor.with_op_indices(chosen(factor.op_indices))
        return reapply(operator, *[_reading(o, signs) for o in factor.operands]) if factor.operands else operator

    return from_summands([(c * d, new) for c, term in value.summands for d, new in replace_factors(term, read)])

"""The lightcone indices +, -, ± and ∓ of two dimensions. Each is odd, and is never summed, raised or renamed."""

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
from alakazam.core.indices import Index, IndexSet
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms, reapply, replace_factors, walk
from alakazam.core.workspace import Workspace

__all__ = ["expand_lc", "lightcone_indices", "minus", "minus_plus", "plus", "plus_minus"]

# Sets and indices are interned, so these serve in every workspace and are declared in none.
with Workspace():
    lightcone_indices = IndexSet("lightcone")
    plus, minus, plus_minus, minus_plus = lightcone_indices.indices("+ - ± ∓")

_UPPER_SIGNS = {"±": "+", "∓": "-"}
_LOWER_SIGNS = {"±": "-", "∓": "+"}


def expand_lc(expression: Any) -> TensorExpression:
    """Write each term that holds ± or ∓ as the sum of two: with all the upper signs, and with all the lower ones.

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

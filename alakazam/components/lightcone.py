"""Lightcone indices, which are the two positions along an axis with no metric."""

from __future__ import annotations

from alakazam.components.hooks import ComponentError
from alakazam.core.expressions import TensorExpression, Tensorial, from_factors, from_summands
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase, operator_from
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, walk

_POSITIONS = {"+": 0, "-": 1, "−": 1}
_CHOICES = {"±": "+-", "∓": "-+"}


def position(index: Index) -> int:
    """Where a fixed value or a lightcone index lies along its axis."""
    if index.value is not None:
        return index.value - index.index_set.first_value
    if index.name not in _POSITIONS:
        raise ComponentError(f"the lightcone index {index.name} has no value; use +, -, ± or ∓")
    return _POSITIONS[index.name]


def has_choice(value: Tensorial) -> bool:
    """Whether it holds ± or ∓."""
    return any(_is_choice(index) for factor in walk(value) for index in factor.indices)


def _is_choice(index: Index) -> bool:
    return index.index_set.lightcone and index.name in _CHOICES


def reading(value: Tensorial, choice: int) -> TensorExpression:
    """With ± and ∓ read as their upper signs (0) or as their lower ones (1)."""

    def chosen(indices: tuple[Index, ...]) -> tuple[Index, ...]:
        return tuple(
            i.index_set.named(_CHOICES[i.name][choice]).at(i.is_upper) if _is_choice(i) else i for i in indices
        )

    def read(factor: TensorBase) -> TensorBase:
        if not isinstance(factor, OperatorBase):
            return factor.with_indices(chosen(factor.indices))
        operands = tuple(reading(operand, choice) for operand in factor.operands)
        if not all(operands):
            raise ComponentError(f"an operand of {factor} vanishes for one choice of ±; use expand_lc first")
        return operator_from(factor.head, chosen(factor.op_indices), operands)

    return from_summands([(c, from_factors(tuple(map(read, term.factors)))) for c, term in value.summands])


def with_both_signs(expression: Tensorial) -> Tensorial:
    """Each term with ± replaced by the sum of its two readings."""
    if not has_choice(expression):
        return expression
    return map_terms(
        expression, lambda t: [*reading(t, 0).summands, *reading(t, 1).summands] if has_choice(t) else [(1, t)]
    )

"""A tensor that has the name and the slots of the coordinate that it depends on is that coordinate."""

from __future__ import annotations

from alakazam.core.coordinates import Coordinate
from alakazam.core.expressions import ONE, TensorExpression, as_expression
from alakazam.core.fresh import take_index
from alakazam.core.heads import Head
from alakazam.core.metrics import KroneckerDelta
from alakazam.core.operators import OperatorBase, PartialDerivative, on_factors
from alakazam.core.tensors import from_head


def coordinate_of(head: Head) -> Coordinate | None:
    """The coordinate that a tensor is, such as x^μ or θ^α, if it is one."""
    if len(head.depends) != 1 or head.name != head.depends[0].name:
        return None
    coordinate, sets = head.depends[0], head.sets
    if sets != coordinate.index_sets or len(sets) > 1 or any(index_set.lightcone for index_set in sets):
        return None
    is_plain = not (head.labels or head.spaces or issubclass(head.cls, OperatorBase))
    return coordinate if is_plain and head.grading == sum(index_set.grading for index_set in sets) else None


def position_action(head: Head) -> tuple[OperatorBase, TensorExpression]:
    """The two sides of ∂_a x^b = δ^b_a, for a tensor that is a coordinate."""
    used: set[str] = set()
    upper, lower = ([take_index(index_set, used).at(level) for index_set in head.sets] for level in (True, False))
    partial = PartialDerivative("∂", *lower, wrt=head.depends)
    value = KroneckerDelta(*upper, *lower) if upper else ONE
    return on_factors(partial, (from_head(head, tuple(upper)),)), as_expression(value)

"""Relating the two levels of a fixed index, as in A_0 = -A^0, where the metric is constant and known."""

from __future__ import annotations

from typing import Any

from alakazam.algebra.metrics import component
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.indices import Index
from alakazam.core.metrics import set_metric
from alakazam.core.traversal import termwise


@termwise
def raise_fixed_values(term: TensorTerm) -> list[Summand]:
    """Make every fixed index upper, where one component of the metric does it."""
    sign = 1
    factors = []
    factor: Any
    for factor in term.factors:
        indices = list(factor.op_indices if factor.is_operator else factor.indices)
        for slot, index in enumerate(indices):
            if index.value is not None and not index.is_upper and _can_move(factor, index):
                weight, indices[slot] = _raised(index)
                sign *= weight
        change = factor.with_op_indices if factor.is_operator else factor.with_indices
        factors.append(change(tuple(indices)))
    return [(sign, from_factors(tuple(factors)))]


def _can_move(factor: Any, index: Index) -> bool:
    index_set = index.index_set
    if not index_set.levels or not index_set.flip_sign:
        return False
    if factor.has_rigid_levels and (index_set.flip_sign < 0 or not getattr(factor, "is_set_metric", True)):
        return False
    metric: Any = set_metric(index, index)
    return not metric.head.depends and (index_set.flip_sign > 0 or index_set.dimension == 2)


def _raised(index: Index) -> tuple[int, Index]:
    """X_v = g_{vw} X^w for the one value w that g pairs with v."""
    index_set = index.index_set
    assert index.value is not None
    partner = index if index_set.flip_sign > 0 else -index_set[3 - index.value]
    metric: Any = set_metric(index, partner)
    weight = component(metric)
    if weight is None:
        return 1, index
    return weight * (metric.antisym_contraction(False) if metric.slot_sign < 0 else 1), partner.flipped

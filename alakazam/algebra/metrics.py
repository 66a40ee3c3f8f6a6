"""Contracting metrics and Kronecker deltas, and making metrics explicit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from alakazam.core import scopes
from alakazam.core.backgrounds import respects_background
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, from_factors, from_summands
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.metrics import KroneckerBase, Metric, MetricBase, SymMetricBase, delta, set_metric
from alakazam.core.operators import PartialBase
from alakazam.core.options import one_or_many
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms, map_terms_deep

Kinds = tuple[type, ...]


def contract_invariants(term: TensorTerm, kinds: Kinds) -> list[Summand]:
    """Use up each metric or delta of these kinds in one product. Operators must be distributed."""
    factors: list[Any] = list(term.factors)
    coefficient: Coefficient = 1
    position, changed = 0, False
    while position < len(factors):
        factor = factors[position]
        weight = None
        if factor.is_invariant and isinstance(factor, kinds) and _can_contract(factor):
            weight = _use_up(factors, position)
        if weight is None:
            position += 1
        elif weight == 0:
            return []
        else:
            # What absorbed it may itself be a metric that came earlier.
            coefficient, position, changed = coefficient * weight, 0, True
    return [(coefficient, from_factors(tuple(factors)) if changed else term)]


def _can_contract(factor: Any) -> bool:
    return not factor.index_set.lightcone and (isinstance(factor, KroneckerBase) or factor.is_set_metric)


def _use_up(factors: list[Any], position: int) -> Coefficient | None:
    """Remove the metric or delta at `position`, and return the factor that this costs. None if it stays."""
    metric = factors[position]
    first, second = metric.indices
    if first.value is not None and second.value is not None:
        weight = component(metric)
    elif first.flipped is second:
        weight = first.index_set.dimension
    else:
        weight = _absorb(factors, position, second, first, 1)
        if weight is None:
            weight = _absorb(factors, position, first, second, metric.slot_sign)
    if weight is not None:
        del factors[position]
    return weight


def component(metric: Any) -> int | None:
    """The value of a delta or a constant metric at two fixed indices, where the conventions give it."""
    first, second = metric.indices
    index_set = first.index_set
    if isinstance(metric, KroneckerBase):
        return int(first.value == second.value)
    if metric.slot_sign < 0:
        # ε^{12} = 1, and the lower form is fixed by ε^{αβ} ε_{βγ} = δ^α_γ.
        if first.value == second.value or index_set.dimension != 2:
            return 0 if first.value == second.value else None
        return (1 if first.value < second.value else -1) * (1 if first.is_upper else _lowered_sign(metric))
    if metric.head.depends or type(metric) is not Metric:
        return None
    return int(index_set.metric_sign(first.value)) if first.value == second.value else 0


def _lowered_sign(metric: Any) -> int:
    """C_{12} / C^{12}."""
    return int(-metric.antisym_contraction(True) * metric.antisym_contraction(False))


def _absorb(factors: list[Any], position: int, summed: Index, kept: Index, sign: int) -> int | None:
    """Contract the slot `summed` of the metric into the factor that carries its partner: M^{ab} X_b = X^a."""
    if not summed.is_summable:
        return None
    metric, partner = factors[position], summed.flipped
    is_delta = isinstance(metric, KroneckerBase)
    for place, factor in enumerate(factors):
        if place == position or partner not in factor.indices:
            continue
        if is_delta or not (factor.is_invariant or factor.operands):
            absorbed = factor.renamed({partner: kept})
        else:
            sign, absorbed = _change_level(factor, partner, kept, sign)
            if absorbed is None:
                return None
        factors[place] = absorbed
        return sign if is_delta or metric.slot_sign > 0 else sign * int(metric.antisym_contraction(kept.is_upper))
    return None


def _change_level(factor: Any, old: Index, new: Index, sign: int) -> tuple[int, TensorBase | None]:
    """The factor with the slot `old` moved to the other level and named `new`, or None if it cannot be."""
    if not _is_reachable(factor, old):
        if old.index_set.flip_sign > 0 or factor.operands:
            return sign, None
        return _antisymmetric_mixed(factor, old, new, sign)
    return sign, factor.renamed({old: new})


def _is_reachable(factor: Any, index: Index) -> bool:
    """Whether the set's metric can be carried to this slot and change its level."""
    if not factor.is_operator:
        if not factor.has_rigid_levels:
            return True
        return index.index_set.flip_sign > 0 and _can_contract(factor)
    if index in factor.op_indices:  # a curved metric stays outside ∂∂, so that the two still commute
        return not (isinstance(factor, PartialBase) and factor.is_stacked and factor.shields(index.index_set))
    return not factor.shields(index.index_set) and all(
        _is_reachable(inner, index)
        for operand in factor.operands
        for _, term in operand.summands
        for inner in term.factors
        if index in inner.indices
    )


def _antisymmetric_mixed(factor: Any, old: Index, new: Index, sign: int) -> tuple[int, TensorBase | None]:
    """An antisymmetric metric acting on a delta or on its own inverse, neither of which can have mixed levels."""
    if not _can_contract(factor):
        return sign, None
    first, second = factor.indices
    other = second if first is old else first
    if isinstance(factor, KroneckerBase):  # C^{ab} δ_b^c = C^{ac}, with no sign of the convention
        metric: Any = set_metric(new, other)
        return sign * metric.antisym_contraction(new.is_upper), metric
    # Raising undoes lowering: C^{ab} C_{bc} = s_raise s_lower δ^a_c. The caller supplies one of the two signs.
    return sign * (1 if first is old else -1) * factor.antisym_contraction(not new.is_upper), delta(new, other)


def _read_kinds(typ: Any) -> Kinds:
    kinds = one_or_many(typ)
    if not kinds or not all(isinstance(kind, type) and issubclass(kind, MetricBase) for kind in kinds):
        raise InvalidArgument(f"contract_metrics takes a metric type, such as Metric or AntisymMetricBase, not {typ!r}")
    return kinds


@respects_background
def contract_metrics(expression: Any, typ: Any = SymMetricBase) -> TensorExpression:
    """Raise and lower indices with the metrics of type `typ`; `MetricBase` is every kind.

    Two metrics contract to a Kronecker delta. A curved metric does not pass through ∂.

    >>> contract_metrics(Metric(ν, ρ) * Tensor("A", μ, -ν))
    A^{μρ}
    """
    return contract_all(expression, _read_kinds(typ), "contract_metrics")


def eliminate_kronecker(expression: Any) -> TensorExpression:
    """Contract every Kronecker delta that carries a dummy index, and evaluate those with fixed ones.

    >>> eliminate_kronecker(KroneckerDelta(μ, -ν) * Tensor("A", ν) * KroneckerDelta(ρ, -ρ))
    4 A^{μ}
    """
    return contract_all(expression, (KroneckerBase,), "eliminate_kronecker")


def contract_all(expression: Any, kinds: Kinds, description: str) -> TensorExpression:
    """`contract_invariants` on every product, at any depth."""
    return map_terms_deep(distribute(expression), lambda term: contract_invariants(term, kinds), description)


@respects_background
def pop_metric(expression: Any) -> TensorExpression:
    """Put each tensor's indices at their set's `position`, writing out the metrics that this takes.

    >>> pop_metric(Tensor("A", -μ))
    η_{μν} A^{ν}
    """
    return map_terms(distribute(expression), _pop_metrics, "pop_metric")


def _pop_metrics(term: TensorTerm) -> list[Summand]:
    used = scopes.used_names(term.factors)
    sign, factors = _popped(term.factors, used)
    return [(sign, from_factors(factors))]


def _popped(factors: Sequence[Any], used: set[str]) -> tuple[int, tuple[TensorBase, ...]]:
    sign = 1
    metrics: list[Any] = []
    moved = []
    for factor in factors:
        own = list(factor.op_indices if factor.is_operator else factor.indices)
        for slot, index in enumerate(own):
            if index.index_set.flip_sign and not index.in_default_pos and not factor.has_rigid_levels:
                dummy = take_index(index.index_set, used).at(index.is_upper)
                metrics.append(set_metric(index, dummy))
                own[slot] = dummy.flipped
                sign *= metrics[-1].antisym_contraction(index.is_upper) if metrics[-1].slot_sign < 0 else 1
        if not factor.is_operator:
            moved.append(factor.with_indices(tuple(own)))
            continue
        operands = factor.operands
        if factor.is_linear:
            inner = [_popped(operand.factors, used) for operand in operands]
            operands = [from_summands([(s, from_factors(popped))]) for s, popped in inner]
        moved.append(factor.with_op_indices(tuple(own)).with_operands(*operands))
    return sign, (*metrics, *moved)

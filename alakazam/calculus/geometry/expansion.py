"""Writing curvature out, down to the Riemann tensor, the Christoffel symbols or the metric."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from alakazam.algebra.simplify import simplified_terms
from alakazam.algebra.slots import Layout
from alakazam.calculus.geometry.connection import connection_terms, replaced, without_nablas
from alakazam.calculus.geometry.curvature import NATURAL_LEVELS, at_levels, expanded
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    EinsteinCurvature,
    Manifold,
    RicciCurvature,
    RiemannCurvature,
    ScalarCurvature,
    VolumeElement,
    WeylCurvature,
)
from alakazam.calculus.leibniz import product_rule
from alakazam.canonical.collecting import canonicalise
from alakazam.core.expressions import (
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    from_distinct,
    from_factors,
)
from alakazam.core.metrics import EpsilonTensorBase
from alakazam.core.operators import PartialBase
from alakazam.core.traversal import map_terms, replace_factors, walk


def collected(value: Tensorial) -> TensorExpression:
    """`simplify`, without the rules that respell a whole sum."""
    return from_distinct(simplified_terms(value).values())


def written_out(manifold: Manifold, value: Tensorial, *kinds: type) -> TensorExpression:
    """With each tensor of these classes replaced by its definition."""

    def is_wanted(factor: Any) -> bool:
        return manifold.owns(factor) and isinstance(factor, kinds)

    if not any(map(is_wanted, walk(value))):
        return as_expression(value)
    return replaced(value, lambda factor: expanded(factor) if is_wanted(factor) else None, "writing out curvature")


def to_riemann(manifold: Manifold, value: Tensorial) -> TensorExpression:
    return written_out(manifold, value, EinsteinCurvature, WeylCurvature)


def to_christoffel(manifold: Manifold, value: Tensorial) -> TensorExpression:
    value = without_nablas(manifold, product_rule(to_riemann(manifold, value)))
    value = written_out(manifold, written_out(manifold, value, ScalarCurvature), RiemannCurvature, RicciCurvature)
    return with_natural_christoffels(collected(_differentiated(manifold, value)))


def to_metric(manifold: Manifold, value: Tensorial) -> TensorExpression:
    """In g^{ab}, √|g| and the partial derivatives of g_{ab}. Fields keep their levels, unless one level is shorter."""
    result = in_lower_metric(manifold, value, lowers_fields=False)
    operands = [factor.operands[0] for factor in walk(result) if manifold.is_partial(factor)]
    fields = [operand.as_tensor() for operand in operands if operand.is_tensor]
    levels = {(field.head, *[index.is_upper for index in field.indices]) for field in fields if not field.is_operator}
    if len(levels) == len({head for head, *_ in levels}):
        return result
    return min(result, in_lower_metric(manifold, result, lowers_fields=True), key=lambda form: len(form.summands))


def in_lower_metric(manifold: Manifold, value: Tensorial, *, lowers_fields: bool) -> TensorExpression:
    """`to_metric`. With `lowers_fields`, ∂ acts on lower indices alone, so that equal expressions come out alike."""
    value = written_out(manifold, to_christoffel(manifold, value), Christoffel)
    value = collected(_differentiated(manifold, value, in_metric=True, lowers_fields=lowers_fields))

    def lowered(factor: Any) -> Tensorial | None:
        if not manifold.is_partial(factor) or not factor.op_indices[0].is_upper:
            return None
        metric, partial = at_levels(manifold, factor, (False,))
        return metric * partial

    return canonicalise(map_terms(value, lambda term: replace_factors(term, lowered)))


def _differentiated(
    manifold: Manifold, value: Tensorial, *, in_metric: bool = False, lowers_fields: bool = False
) -> TensorExpression:
    """With every ∂ carried out, so that none acts on √|g|, ε, the inverse metric or another ∂ with its index raised."""
    has_changed = True

    def rewritten(factor: Any) -> Tensorial | None:
        nonlocal has_changed
        if not manifold.is_partial(factor) or not factor.operand.is_tensor:
            return None
        result = _derivative_of(manifold, factor, in_metric, lowers_fields)
        has_changed = has_changed or result is not None
        return result

    while has_changed:
        has_changed = False
        value = replaced(canonicalise(product_rule(value)), rewritten, "differentiating the metric")
    return as_expression(value)


def _derivative_of(manifold: Manifold, partial: Any, in_metric: bool, lowers_fields: bool) -> Tensorial | None:
    [index], inner = partial.op_indices, partial.operand.as_tensor()
    is_metric = inner.head is manifold.metric_head
    if is_metric and in_metric:
        if not inner.indices[0].is_upper:
            return None
        (a, b), (c, d) = inner.indices, manifold.fresh(2, partial)  # ∂g^{ab} = -g^{ac} g^{bd} ∂g_{cd}
        return -manifold.metric(a, c) * manifold.metric(b, d) * manifold.partial(index, manifold.metric(-c, -d))
    is_epsilon = isinstance(inner, EpsilonTensorBase) and inner.index_set is manifold.index_set
    if is_metric or is_epsilon or (isinstance(inner, VolumeElement) and manifold.owns(inner)):
        value = -connection_terms(manifold, index, inner, manifold.christoffel)  # since ∇ annihilates it
        return written_out(manifold, value, Christoffel) if in_metric else value
    if isinstance(inner, Christoffel):
        levels: tuple[bool, ...] = (True, False, False)
    elif manifold.is_partial(inner) or (lowers_fields and not inner.is_operator and not inner.has_rigid_levels):
        levels = (False,) * len(inner.head.sets)
    else:
        return None
    metrics, moved = at_levels(manifold, inner, levels)
    return None if moved.indices == inner.indices else manifold.partial(index, metrics * moved)


def with_natural_christoffels(value: Tensorial) -> TensorExpression:
    """A simplified sum with dummy pairs turned over, where they can be, so that each Γ reads Γ^a_{bc}."""
    return from_distinct([(coefficient, _with_natural_levels(term)) for coefficient, term in value.summands])


def _with_natural_levels(term: TensorTerm) -> TensorTerm:
    layout = Layout(term)
    slots = layout.slots.copy()
    wanted: dict[int, bool] = {}
    for factor, start, _ in layout.sites:
        if isinstance(factor, Christoffel):
            wanted |= dict(enumerate(NATURAL_LEVELS[Christoffel], start))
        elif isinstance(factor, PartialBase):
            wanted |= dict.fromkeys(range(start, start + len(factor.op_indices)), False)
    for pair in combinations(range(len(slots)), 2):
        first, second = (slots[slot] for slot in pair)
        if first.is_summable and first.flipped is second:
            is_right = [slots[slot].is_upper == wanted[slot] for slot in pair if slot in wanted]
            if is_right and not any(is_right) and all(layout.end(slot, slots[slot]).takes_metric for slot in pair):
                slots[pair[0]], slots[pair[1]] = second, first
    return from_factors(layout.filled(slots))

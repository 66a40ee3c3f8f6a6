"""What `simplify` knows of a geometry."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from alakazam.algebra.hooks import simplification_rule, sum_rule
from alakazam.calculus.geometry.connection import connection_terms, density_weight
from alakazam.calculus.geometry.curvature import at_levels, has_no_weyl
from alakazam.calculus.geometry.expansion import collected, with_natural_christoffels, written_out
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    EinsteinCurvature,
    LeviCivitaDerivative,
    Manifold,
    RicciCurvature,
    RiemannCurvature,
    VolumeElement,
    WeylCurvature,
    has_manifold,
    has_no_slots,
    manifold_of,
    manifolds_in,
)
from alakazam.calculus.hooks import derivative_rule
from alakazam.core.backgrounds import curved_metrics
from alakazam.core.errors import AlakazamWarning
from alakazam.core.expressions import ZERO, Summand, TensorExpression, Tensorial, TensorTerm
from alakazam.core.matrices import Spinor
from alakazam.core.metrics import KroneckerBase, MetricBase, declared_metric
from alakazam.core.operators import PartialBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, reapply, replace_factors, splice, walk

_TRACED = (RiemannCurvature, RicciCurvature, EinsteinCurvature, WeylCurvature)


@derivative_rule(LeviCivitaDerivative, VolumeElement)
def _of_volume(nabla: LeviCivitaDerivative, volume: VolumeElement) -> Tensorial | None:
    return ZERO if nabla.manifold.owns(volume) else None


@derivative_rule(LeviCivitaDerivative, KroneckerBase)
@derivative_rule(LeviCivitaDerivative, MetricBase)
def _of_invariant(nabla: LeviCivitaDerivative, tensor: Any) -> Tensorial | None:
    """∇g = ∇δ = ∇ε = 0. Another metric of the set, such as η, is not parallel even if it is constant."""
    manifold = nabla.manifold
    if tensor.index_set is not manifold.index_set:
        return None
    if tensor.head is manifold.metric_head or tensor.kind != "metric":
        return ZERO
    return None if tensor.depends else connection_terms(manifold, nabla.op_indices[0], tensor, manifold.christoffel)


@simplification_rule(*_TRACED)
def _traces(term: TensorTerm) -> Iterable[Summand] | None:
    for place, factor in enumerate(term.factors):
        if isinstance(factor, _TRACED) and (value := _trace(factor)) is not None:
            return splice(term.factors[:place], value, term.factors[place + 1 :])
    return None


def _trace(tensor: Any) -> Tensorial | None:
    manifold, indices = tensor.manifold, tensor.indices
    if isinstance(tensor, WeylCurvature) and has_no_weyl(manifold):
        return ZERO
    for first, second in combinations(range(len(indices)), 2):
        if indices[first].is_summable and indices[first].flipped is indices[second]:
            break
    else:
        return None
    if isinstance(tensor, RicciCurvature):
        return manifold.scalar  # type: ignore[no-any-return]
    if isinstance(tensor, EinsteinCurvature):  # G^a_a = (1 - d/2) R
        return manifold.scalar * (2 - manifold.dimension) / 2  # type: ignore[no-any-return]
    if isinstance(tensor, WeylCurvature) or first // 2 == second // 2:
        return ZERO
    # R^a_{bad} = R_{bd}, and each pair is antisymmetric.
    return (-1) ** (first + second) * manifold.ricci(indices[1 - first], indices[5 - second])  # type: ignore[no-any-return]


@simplification_rule(PartialBase, whole_term=True)
def _raised_partials(term: TensorTerm) -> Iterable[Summand] | None:
    """∂^a ∂_b X = g^{ac} ∂_c ∂_b X, in which the two commute."""
    factor: Any
    for place, factor in enumerate(term.factors):
        if isinstance(factor, PartialBase) and len(factor.op_indices) == 1 and factor.op_indices[0].is_upper:
            metric = declared_metric(factor.head.sets[0])
            if metric is not None and metric.depends and factor.is_stacked and has_manifold(metric):
                inverse, lowered = at_levels(manifold_of(metric), factor, (False,))
                if manifold_of(metric).is_partial(factor):
                    return splice(term.factors[:place], inverse * lowered, term.factors[place + 1 :])
    return None


def with_covariant_gradients(manifold: Manifold, value: Tensorial) -> TensorExpression:
    """With ∇ for each ∂ that acts on a scalar, unless another ∂ acts on that."""

    def covariant(factor: Any) -> Tensorial | None:
        if not any(map(manifold.is_partial, walk(factor))):
            return None
        if not manifold.is_partial(factor):
            return reapply(factor, *[with_covariant_gradients(manifold, operand) for operand in factor.operands])
        operand = factor.operand
        if has_no_slots(manifold, operand) and all(density_weight(manifold, term) == 0 for term in operand.terms):
            return manifold.nabla(factor.op_indices[0], with_covariant_gradients(manifold, operand))
        return None

    return map_terms(value, lambda term: replace_factors(term, covariant), "simplify")


def _acts_on_a_spinor(nabla: TensorBase) -> bool:
    return nabla.shape != "square" and any(isinstance(factor, Spinor) for factor in walk(nabla))


@sum_rule
def _one_spelling(value: TensorExpression) -> TensorExpression:
    """Beside a ∇, ∂φ is ∇φ. Einstein and Weyl tensors are written out where that shortens the sum."""
    if not curved_metrics():
        return value
    for manifold in manifolds_in(value, LeviCivitaDerivative):
        if any(isinstance(factor, LeviCivitaDerivative) and _acts_on_a_spinor(factor) for factor in walk(value)):
            warnings.warn("∇ has no spin connection: it treats a spinor as a list of scalars", AlakazamWarning, 2)
        if any(map(manifold.is_partial, walk(value))):
            value = collected(with_covariant_gradients(manifold, value))
    for kinds in ((EinsteinCurvature,), (EinsteinCurvature, WeylCurvature)):
        for manifold in manifolds_in(value, kinds[-1]):
            value = min(value, collected(written_out(manifold, value, *kinds)), key=lambda form: len(form.summands))
    return with_natural_christoffels(value) if manifolds_in(value, Christoffel) else value

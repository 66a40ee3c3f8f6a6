"""Integration by parts in a curved space, and the variation of an action with respect to the metric."""

from __future__ import annotations

from typing import Any

from alakazam.algebra.reduction import multiterm_reduce
from alakazam.calculus.geometry.connection import density_weight, without_nablas, without_partials
from alakazam.calculus.geometry.expansion import collected, written_out
from alakazam.calculus.geometry.perturbation import first_variation, metric_variation
from alakazam.calculus.geometry.tensors import (
    EinsteinCurvature,
    LeviCivitaDerivative,
    Manifold,
    has_manifold,
    has_no_slots,
    manifold_of,
    manifolds_in,
)
from alakazam.calculus.hooks import integrand_rule
from alakazam.calculus.leibniz import product_rule
from alakazam.calculus.variation import Integrable, coefficient_of, field_equation
from alakazam.core.backgrounds import curved_metrics
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, from_summands
from alakazam.core.metrics import SymMetricBase
from alakazam.core.tensors import from_head
from alakazam.core.traversal import distribute, walk


@integrand_rule
def _with_one_derivative(value: TensorExpression) -> TensorExpression:
    """√|g| ∇_a V^a is a boundary term, so terms with one √|g| are written in ∇, and any others in ∂.

    Where there is a ∇ and no term has the volume element, it is understood in all.
    """
    for manifold in manifolds_in(value) if curved_metrics() else ():
        weights = [density_weight(manifold, term) for term in value.terms]
        is_understood = all(weight == 0 for weight in weights) and manifold in manifolds_in(value, LeviCivitaDerivative)
        invariant: list[Summand] = []
        others: list[Summand] = []
        for summand, weight in zip(value.summands, weights, strict=True):
            (invariant if is_understood or weight == 1 else others).append(summand)
        value = _covariant(manifold, from_summands(invariant))
        value = distribute(value + product_rule(without_nablas(manifold, from_summands(others))))
    return value


def _covariant(manifold: Manifold, value: TensorExpression) -> TensorExpression:
    partials: list[Any] = list(filter(manifold.is_partial, walk(value)))
    covariant = without_partials(manifold, value) if partials else value
    # The Christoffel symbols of ∂_a A_b - ∂_b A_a cancel. Otherwise the factors keep the order that they were given.
    return covariant if all(has_no_slots(manifold, partial.operand) for partial in partials) else collected(covariant)


@field_equation.register
def _of_metric(metric: SymMetricBase, lagrangian: Tensorial, integrable: Integrable) -> Tensorial:
    if not (metric.is_set_metric and has_manifold(metric.head)):
        return field_equation.dispatch(object)(metric, lagrangian, integrable)
    manifold = manifold_of(metric.head)
    variation = from_head(metric_variation(manifold), metric.indices)
    varied = first_variation(manifold, written_out(manifold, lagrangian, EinsteinCurvature))
    equation = multiterm_reduce(coefficient_of(variation, varied, integrable))
    return -equation if metric.indices[0].is_upper else equation  # δg^{ab} = -g^{ac} g^{bd} δg_{cd}

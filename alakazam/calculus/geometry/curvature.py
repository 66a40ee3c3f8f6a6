"""What each curvature is in terms of simpler ones, which also gives it its components."""

from __future__ import annotations

from collections.abc import Callable
from functools import singledispatch
from typing import Any

from alakazam.calculus.geometry.connection import Connection, density_weight, in_partials
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    EinsteinCurvature,
    Geometric,
    LeviCivitaDerivative,
    Manifold,
    RicciCurvature,
    RiemannCurvature,
    ScalarCurvature,
    VolumeElement,
    WeylCurvature,
)
from alakazam.calculus.leibniz import product_rule
from alakazam.components.hooks import ComponentError, Setting, Supplied, Volume, components_of
from alakazam.core import arithmetic
from alakazam.core.expressions import ZERO, Tensorial, from_factors
from alakazam.core.indices import Index
from alakazam.core.metrics import declared_metric
from alakazam.core.tensors import TensorBase

Differentiation = Callable[[Index, Tensorial], Tensorial]

#: The levels at which each is defined, True for upper. The metric gives the others.
NATURAL_LEVELS: dict[type, tuple[bool, ...]] = {
    Christoffel: (True, False, False),
    RiemannCurvature: (True, False, False, False),
    RicciCurvature: (False, False),
    ScalarCurvature: (),
    EinsteinCurvature: (False, False),
    WeylCurvature: (True, False, False, False),
    VolumeElement: (),
}


def at_levels(manifold: Manifold, tensor: TensorBase, levels: tuple[bool, ...]) -> tuple[Tensorial, TensorBase]:
    """Metrics, and the tensor with its own indices of the manifold at these levels, whose product is the tensor."""
    operator: Any = tensor
    indices = list(operator.op_indices if tensor.is_operator else tensor.indices)
    metrics = []
    for slot, dummy in enumerate(manifold.fresh(len(indices), tensor)):
        if indices[slot].index_set is manifold.index_set and indices[slot].is_upper != levels[slot]:
            metrics.append(manifold.metric(indices[slot], dummy.at(not levels[slot])))
            indices[slot] = dummy.at(levels[slot])
    change = operator.with_op_indices if tensor.is_operator else tensor.with_indices
    return from_factors(tuple(metrics)), change(tuple(indices))


def first_kind(derivative: Differentiation, metric: Callable[[Index, Index], Tensorial], *indices: Index) -> Tensorial:
    """Γ_{abc} = (∂_b g_{ac} + ∂_c g_{ab} - ∂_a g_{bc})/2."""
    a, b, c = indices
    return (derivative(b, metric(a, c)) + derivative(c, metric(a, b)) - derivative(a, metric(b, c))) / 2


def curl(derivative: Differentiation, connection: Connection, *indices: Index) -> Tensorial:
    """The part ∂_c Γ^a_{db} - ∂_d Γ^a_{cb} of R^a_{bcd}."""
    a, b, c, d = indices
    return derivative(c, connection(a, d, b)) - derivative(d, connection(a, c, b))


def square(manifold: Manifold, first: Connection, second: Connection, *indices: Index) -> Tensorial:
    """The part Γ^a_{ce} Γ^e_{db} - Γ^a_{de} Γ^e_{cb} of R^a_{bcd}."""
    a, b, c, d = indices
    [e] = manifold.fresh(1, *indices)
    return first(a, c, -e) * second(e, d, b) - first(a, d, -e) * second(e, c, b)


def _riemann(manifold: Manifold, *indices: Index) -> Tensorial:
    gamma = manifold.christoffel
    return curl(manifold.partial, gamma, *indices) + square(manifold, gamma, gamma, *indices)


@singledispatch
def definition(tensor: TensorBase) -> Tensorial:
    """One step towards the metric, for a tensor at its natural levels whose indices are all different."""
    raise NotImplementedError


@definition.register
def _(christoffel: Christoffel) -> Tensorial:
    manifold, (a, b, c) = christoffel.manifold, christoffel.indices
    [d] = manifold.fresh(1, christoffel)
    return manifold.metric(a, d) * first_kind(manifold.partial, manifold.metric, -d, b, c)


@definition.register
def _(riemann: RiemannCurvature) -> Tensorial:
    return _riemann(riemann.manifold, *riemann.indices)


@definition.register
def _(ricci: RicciCurvature) -> Tensorial:
    [a], (b, d) = ricci.manifold.fresh(1, ricci), ricci.indices
    return _riemann(ricci.manifold, a, b, -a, d)


@definition.register
def _(scalar: ScalarCurvature) -> Tensorial:
    a, b = scalar.manifold.fresh(2)
    return scalar.manifold.metric(a, b) * scalar.manifold.ricci(-a, -b)


# These two hold at any levels, and with any indices.
@definition.register
def _(einstein: EinsteinCurvature) -> Tensorial:
    manifold = einstein.manifold
    return manifold.ricci(*einstein.indices) - manifold.metric(*einstein.indices) * manifold.scalar / 2


@definition.register
def _(weyl: WeylCurvature) -> Tensorial:
    manifold, (a, b, c, d) = weyl.manifold, weyl.indices
    if has_no_weyl(manifold):
        return ZERO
    g, ricci, n = manifold.metric, manifold.ricci, manifold.dimension
    traces = g(a, c) * ricci(b, d) - g(a, d) * ricci(b, c) - g(b, c) * ricci(a, d) + g(b, d) * ricci(a, c)
    double_trace = (g(a, c) * g(b, d) - g(a, d) * g(b, c)) * manifold.scalar
    return arithmetic.add_all([manifold.riemann(a, b, c, d), -traces / (n - 2), double_trace / ((n - 1) * (n - 2))])


def has_no_weyl(manifold: Manifold) -> bool:
    return isinstance(manifold.dimension, int) and manifold.dimension < 4


def expanded(tensor: Geometric) -> Tensorial:
    """`definition` for any indices and levels."""
    manifold = tensor.manifold
    general = manifold.fresh(len(tensor.indices), tensor)
    general = [new.at(old.is_upper) for new, old in zip(general, tensor.indices, strict=True)]
    opened = tensor.with_indices(tuple(general))
    if isinstance(tensor, (EinsteinCurvature, WeylCurvature)):
        value = definition(opened)
    else:
        metrics, natural = at_levels(manifold, opened, NATURAL_LEVELS[type(tensor)])
        value = metrics * definition(natural)
    return arithmetic.reindex(value, dict(zip(general, tensor.indices, strict=True)))


@components_of(*NATURAL_LEVELS, LeviCivitaDerivative)
def _components(factor: Any, setting: Setting) -> Supplied:
    manifold = factor.manifold
    if declared_metric(manifold.index_set) is not manifold.metric_head:
        raise ComponentError(
            f"{factor.name} belongs to the metric {manifold.metric_head.name}, which is not the one in force for "
            f"{manifold.index_set.name}; make its Geometry again"
        )
    if isinstance(factor, VolumeElement):
        return Volume(manifold.index_set)
    if isinstance(factor, WeylCurvature) and setting.dimension(manifold.index_set) < 4:
        return ZERO
    if not isinstance(factor, LeviCivitaDerivative):
        levels = zip(factor.indices, NATURAL_LEVELS[type(factor)], strict=True)
        return definition(factor.with_indices(tuple(index.at(is_upper) for index, is_upper in levels)))
    if any(density_weight(manifold, term) is None for term in factor.operand.terms):
        spread = product_rule(factor)
        if spread != factor:
            return spread
    return in_partials(factor.with_op_indices((factor.op_indices[0].at(False),)))

"""The multi-term identities of a geometry. The first Bianchi identity comes with the Riemann tableau."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.algebra.relation_hooks import abbreviation, further_forms, linear_relations
from alakazam.calculus.geometry.connection import commutator, exchanges, paths, put_at, without_partials
from alakazam.calculus.geometry.curvature import expanded
from alakazam.calculus.geometry.expansion import collected, in_lower_metric
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    EinsteinCurvature,
    LeviCivitaDerivative,
    RicciCurvature,
    RiemannCurvature,
    ScalarCurvature,
    WeylCurvature,
    has_manifold,
    inner_nabla,
    manifold_of,
)
from alakazam.calculus.hooks import stated_commutator
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import curved_metrics
from alakazam.core.expressions import Summand, Tensorial, TensorTerm
from alakazam.core.traversal import walk


@abbreviation(RicciCurvature, ScalarCurvature)
def _as_trace(tensor: Any) -> Tensorial:
    a, b = tensor.manifold.fresh(2, tensor)
    first, second = tensor.indices or (b, -b)
    return tensor.manifold.riemann(a, first, -a, second)  # type: ignore[no-any-return]


@linear_relations(EinsteinCurvature, WeylCurvature)
def _definitions(term: TensorTerm) -> Iterator[list[Summand]]:
    for path, factor in paths(term.factors):
        if isinstance(factor, (EinsteinCurvature, WeylCurvature)):
            yield [(-1, term), *put_at(term.factors, path, expanded(factor))]
            return  # the others are reached from the terms that this brings in


@linear_relations(LeviCivitaDerivative)
def _commutators(term: TensorTerm) -> Iterator[list[Summand]]:
    for exchange in exchanges(term):
        yield [(-1, term), (1, exchange.swapped()), *exchange.curvature().summands]


@linear_relations(LeviCivitaDerivative)
def _second_bianchi(term: TensorTerm) -> Iterator[list[Summand]]:
    """∇_{[e} R_{ab]cd} = 0, for either pair of slots."""
    for path, factor in paths(term.factors):
        if not isinstance(factor, LeviCivitaDerivative) or not factor.operands or not factor.operand.is_tensor:
            continue
        manifold, inner, [e] = factor.manifold, factor.operand.as_tensor(), factor.op_indices
        if isinstance(inner, RiemannCurvature) and manifold.owns(inner):
            for a, b, c, d in (inner.indices, inner.indices[2:] + inner.indices[:2]):
                others = [manifold.nabla(i, manifold.riemann(j, k, c, d)) for i, j, k in ((a, b, e), (b, e, a))]
                yield [(1, term), *(summand for other in others for summand in put_at(term.factors, path, other))]


@stated_commutator.register
def _(outer: LeviCivitaDerivative) -> Tensorial | None:
    return commutator(outer) if inner_nabla(outer) else None


@further_forms
def _with_one_derivative(value: Tensorial) -> Iterator[Tensorial]:
    """Where ∂ or Γ is left: in ∇ alone, and if Γ does not cancel from that, in the metric alone."""
    for manifold in map(manifold_of, filter(has_manifold, curved_metrics())):
        if any(map(is_bare, walk(value))):
            return
        if any(manifold.is_partial(factor) or isinstance(factor, Christoffel) for factor in walk(value)):
            covariant = collected(without_partials(manifold, value))
            if any(isinstance(factor, Christoffel) for factor in walk(covariant)):
                yield in_lower_metric(manifold, value, lowers_fields=True)
            else:
                yield covariant

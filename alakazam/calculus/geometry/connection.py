"""What a connection and its curvature do to the indices of a product."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from alakazam.algebra.slots import Layout
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    LeviCivitaDerivative,
    Manifold,
    VolumeElement,
    inner_nabla,
    manifolds_in,
)
from alakazam.calculus.leibniz import product_rule
from alakazam.core import arithmetic, scopes
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.functions import ScalarFunction
from alakazam.core.indices import Index, IndexSet
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms_deep, reapply, replace_factors, splice, walk

#: Gives the components Γ^a_{bc} of a connection, or of a change in one.
Connection = Callable[[Index, Index, Index], Tensorial]


def replaced(value: Tensorial, replace: Callable[[Any], Tensorial | None], description: str) -> TensorExpression:
    """With each factor for which `replace` gives an expression replaced by it, the innermost first."""
    return map_terms_deep(value, lambda term: replace_factors(term, replace), description)


def density_weight(manifold: Manifold, term: TensorTerm) -> Coefficient | None:
    """The power of √|g| in a product, or None if it has no single one."""
    total: Coefficient = 0
    factor: Any
    for factor in term.factors:
        total += isinstance(factor, VolumeElement) and manifold.owns(factor)
        for operand in factor.operands:
            weights = {density_weight(manifold, inner) for inner in operand.terms}
            power = 1 if factor.is_linear else factor.exponent if isinstance(factor, ScalarFunction) else None
            if weights <= {0}:
                continue
            weight = weights.pop()
            if weights or weight is None or power is None:
                return None
            total += power * weight
    return total


def weighted_densities(value: Tensorial, index_set: IndexSet) -> Tensorial:
    """The sum of the terms, each times its power of the volume element of this set."""
    weighted = []
    for manifold in manifolds_in(value, VolumeElement):
        for coefficient, term in distribute(value).summands if manifold.index_set is index_set else ():
            weight = density_weight(manifold, term)
            if weight is None:
                raise InvalidArgument(f"{term} is neither a tensor nor a density: it has no single power of √|g|")
            weighted.append(coefficient * weight * term)
    return arithmetic.add_all(weighted)


def has_bare_connection(value: Tensorial, index_set: IndexSet) -> bool:
    """Whether it holds a Christoffel symbol of this set, and no ∂ with which that could make a tensor."""
    manifolds = [manifold for manifold in manifolds_in(value, Christoffel) if manifold.index_set is index_set]
    return any(not any(map(manifold.is_partial, walk(value))) for manifold in manifolds)


def _on_each_slot(
    manifold: Manifold, term: TensorTerm, matrix: Callable[[Index, Index], Tensorial], *taken: Index
) -> Iterator[Tensorial]:
    """matrix(i, -d) times the product with d in place of i, for each free index or fixed value i."""
    layout, free = Layout(term), scopes.scan(term.factors)[0]
    [dummy] = manifold.fresh(1, term, *taken)
    for slot, index in enumerate(layout.slots):
        if index.index_set is manifold.index_set and (not index.is_summable or index.name in free):
            slots = layout.slots.copy()
            slots[slot] = dummy.at(index.is_upper)
            yield matrix(index, slots[slot].flipped) * from_factors(layout.filled(slots))


def connection_terms(
    manifold: Manifold, index: Index, operand: Tensorial, connection: Connection, weight: Coefficient | None = None
) -> TensorExpression:
    """∇_a X - ∂_a X = Γ^b_{ac} X^c - Γ^c_{ab} X_c - w Γ^c_{ac} X, where X holds √|g| to the power w."""

    def matrix(own: Index, summed: Index) -> Tensorial:
        return connection(own, index, summed) if own.is_upper else -connection(summed, index, own)

    parts: list[Tensorial] = []
    for coefficient, term in distribute(operand).summands:
        parts += [coefficient * part for part in _on_each_slot(manifold, term, matrix, index)]
        if power := checked_weight(manifold, term) if weight is None else weight:
            [dummy] = manifold.fresh(1, term, index)
            parts.append(-coefficient * power * connection(dummy, index, -dummy) * term)
    return arithmetic.add_all(parts)


def checked_weight(manifold: Manifold, term: TensorTerm) -> Coefficient:
    weight = density_weight(manifold, term)
    if weight is None:
        raise InvalidArgument(f"{term} is no power of the volume element times a tensor; use product_rule first")
    return weight


def in_partials(nabla: LeviCivitaDerivative) -> Tensorial:
    """∇_a X = ∂_a X + Γ X."""
    manifold, [index] = nabla.manifold, nabla.op_indices
    moved = connection_terms(manifold, index, nabla.operand, manifold.christoffel)
    return manifold.partial(index, nabla.operand) + moved


def without_nablas(manifold: Manifold, value: Tensorial) -> TensorExpression:
    """With every ∇ written as ∂ + Γ."""

    def expanded(factor: Any) -> Tensorial | None:
        if not any(isinstance(inner, LeviCivitaDerivative) and manifold.owns(inner) for inner in walk(factor)):
            return None
        if not factor.operands:
            raise InvalidArgument(f"what {factor} is depends on the indices of its operand, so apply it first")
        # From the outside in, since the outer ∇ must see the fixed values of its operand as they were written.
        if isinstance(factor, LeviCivitaDerivative) and manifold.owns(factor):
            return without_nablas(manifold, in_partials(factor))
        return reapply(factor, *[without_nablas(manifold, operand) for operand in factor.operands])

    return from_summands([(c * d, new) for c, term in value.summands for d, new in replace_factors(term, expanded)])


def without_partials(manifold: Manifold, value: Tensorial) -> TensorExpression:
    """With every ∂ written as ∇ - Γ."""

    def covariant(factor: Any) -> Tensorial | None:
        if not manifold.is_partial(factor):
            return None
        [index], operand = factor.op_indices, factor.operand
        return manifold.nabla(index, operand) - connection_terms(manifold, index, operand, manifold.christoffel)

    return product_rule(replaced(product_rule(value), covariant, "making derivatives covariant"))


def turned(outer: Any) -> TensorBase:
    """∇_b ∇_a X, for ∇_a ∇_b X."""
    inner = inner_nabla(outer)
    swapped = from_summands([(1, from_factors((inner.with_op_indices(outer.op_indices),)))])
    return outer.with_op_indices(inner.op_indices).with_operands(swapped)  # type: ignore[no-any-return]


def commutator(outer: Any) -> TensorExpression:
    """[∇_a, ∇_b] X^c = R^c_{dab} X^d, summed over the slots of X, for ∇_a ∇_b X."""
    inner, manifold = inner_nabla(outer), outer.manifold
    pair = (*outer.op_indices, *inner.op_indices)
    return arithmetic.add_all(
        coefficient * part
        for coefficient, term in distribute(inner.operand).summands
        for part in _on_each_slot(manifold, term, lambda own, summed: manifold.riemann(own, summed, *pair), *pair)
    )


#: Where a factor stands: its place in the product, after those of the linear operators around it.
Path = tuple[int, ...]


def paths(factors: tuple[Any, ...]) -> Iterator[tuple[Path, Any]]:
    """Each factor of a distributed product, looking inside linear operators with one operand."""
    for place, factor in enumerate(factors):
        yield (place,), factor
        if len(factor.operands) == 1 and factor.is_linear:
            yield from (((place, *path), inner) for path, inner in paths(factor.operand.factors))


def put_at(factors: tuple[Any, ...], path: Path, value: Tensorial) -> list[Summand]:
    """The product with `value` in place of the factor at `path`."""
    place = path[0]
    if len(path) > 1:
        value = reapply(factors[place], from_summands(put_at(factors[place].operand.factors, path[1:], value)))
    return splice(factors[:place], value, factors[place + 1 :])


class Exchange(NamedTuple):
    """Two neighbouring ∇s in a product, which is `swapped` plus `curvature`."""

    factors: tuple[TensorBase, ...]
    path: Path
    outer: LeviCivitaDerivative

    def swapped(self) -> TensorTerm:
        return put_at(self.factors, self.path, turned(self.outer))[0][1]

    def curvature(self) -> TensorExpression:
        return product_rule(from_summands(put_at(self.factors, self.path, commutator(self.outer))))


def exchanges(term: TensorTerm) -> Iterator[Exchange]:
    """Those that cost curvature. Either of two ∇s on a scalar can be the neighbour of a third."""
    pairs = _pairs(term.factors)
    yield from (pair for pair in pairs if not pair.outer.commutes_inward)
    for free in pairs:
        if free.outer.commutes_inward:
            neighbours = free.path[:-1], (*free.path, 0)
            yield from (pair for pair in _pairs(free.swapped().factors) if pair.path in neighbours)


def _pairs(factors: tuple[TensorBase, ...]) -> list[Exchange]:
    return [Exchange(factors, path, factor) for path, factor in paths(factors) if inner_nabla(factor)]

"""Powers of Grassmann variables: building them, counting them, and setting them to zero."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, TypeVar

from alakazam.calculus.definitions import definitions
from alakazam.calculus.hooks import truncated
from alakazam.core import scopes
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    ZERO,
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    from_factors,
    narrowest,
)
from alakazam.core.fresh import take_index, take_like
from alakazam.core.heads import check_claims
from alakazam.core.indices import Index
from alakazam.core.limits import check_factors
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, map_terms_deep
from alakazam.matrices.clifford.family import has_standard_metric
from alakazam.matrices.clifford.weyl import raised_epsilon
from alakazam.superspace.space import Superspace, is_occurrence, read_orders, read_theta, read_thetas

_Factor = TypeVar("_Factor", bound=TensorBase)


def grassmann_order(theta: Any) -> int:
    """The highest power of a Grassmann variable that is not zero: its number of components. A list gives their sum.

    >>> (α,) = IndexSet("spinor", algebra=Spin(4)).indices("α")
    >>> (i,) = IndexSet("flavour", algebra=SUAlgebra(3)).indices("i")
    >>> grassmann_order(Tensor("θ", -α, i))
    6
    """
    if isinstance(theta, (Superspace, list, tuple)):
        return sum(map(component_count, read_thetas(theta)))
    return component_count(read_theta(theta))


def component_count(factor: TensorBase) -> int:
    """The independent components of a tensor or a bare operator."""
    ranges = {slot: index.index_set.dimension for slot, index in enumerate(factor.indices, 1) if index.is_summable}
    if not all(isinstance(size, int) for size in ranges.values()):
        raise InvalidArgument(f"{factor} has a symbolic number of components; give its index sets numeric dimensions")
    count = 1
    for tableau in factor.tableaux:
        if ranges.keys() >= set(tableau.slots):
            count *= tableau.dimension(ranges[tableau.slots[0]])
            ranges = {slot: size for slot, size in ranges.items() if slot not in tableau.slots}
    return count * prod(ranges.values())


def copies(factor: _Factor, count: int, used: set[str]) -> list[_Factor]:
    """The factor `count` times, with indices that are not in `used`, which gains them. Its own come first."""

    def unused(index: Index) -> Index:
        if index.is_summable and index.name in used:
            return take_like(index, used)
        used.add(index.name)
        return index

    check_factors(count, f"a power of {factor}")
    return [factor.with_indices(tuple(map(unused, factor.indices))) for _ in range(count)]  # type: ignore[misc]


def generate_grassmann_product(basis: Any, *orders: Any) -> Tensorial:
    """The product of these powers of the Grassmann variables, in order, each factor with indices of its own.

    >>> α, β = IndexSet("spinor", algebra=Spin(3)).indices("α β")
    >>> generate_grassmann_product(Tensor("θ", α), 2), generate_grassmann_product(Tensor("θ", α), 3)
    (θ^{α} θ^{β}, 0)
    """
    thetas = read_thetas(basis)
    powers = list(zip(thetas, read_orders(orders, len(thetas)), strict=True))
    if any(power > component_count(theta) for theta, power in powers):
        return ZERO
    used: set[str] = set()
    return narrowest(from_factors(tuple([copy for theta, power in powers for copy in copies(theta, power, used)])))


def power_of(theta: TensorBase, term: TensorTerm) -> int:
    """How often the variable stands in a product, outside any operator."""
    return sum([is_occurrence(factor, theta) for factor in term.factors if factor.head is theta.head])


def up_to(expression: Any, thetas: Sequence[TensorBase], highest: Sequence[int]) -> TensorExpression:
    """Without the products, at any depth, that hold a higher power of some variable."""

    def kept(term: TensorTerm) -> list[Summand]:
        return [] if any(power_of(t, term) > most for t, most in zip(thetas, highest, strict=True)) else [(1, term)]

    return map_terms_deep(expression, kept, "dropping powers of Grassmann variables")


def drop_nilpotent(expression: Any, basis: Any) -> TensorExpression:
    """Drop each product that holds more of one Grassmann variable than it has components.

    >>> α, β, γ = IndexSet("spinor", algebra=Spin(3)).indices("α β γ")
    >>> θ, ψ = Tensor("θ", α), Tensor("ψ", α)
    >>> drop_nilpotent(θ * θ[β] * (θ[γ] + ψ[γ]), [θ])
    θ^{α} θ^{β} ψ^{γ}
    """
    thetas = read_thetas(basis)
    return up_to(checked(expression, thetas), thetas, [component_count(theta) for theta in thetas])


@truncated.register
def _(space: Superspace, expression: TensorExpression) -> TensorExpression:
    value = drop_nilpotent(expression, space)
    for theta in space.grassmann_basis:
        spinors = theta.head.sets[0] if len(theta.indices) == 1 else None
        if spinors is not None and (spinors.dimension, spinors.flip_sign) == (2, -1) and has_standard_metric(spinors):
            value = map_terms(value, partial(_as_square, theta))
    return value


def _as_square(theta: TensorBase, term: TensorTerm) -> list[Summand]:
    """θ_α θ_β = ½ ε_{αβ} θ^γ θ_γ, for two components."""
    factors = term.factors
    places = [place for place, factor in enumerate(factors) if factor.head is theta.head]
    if len(places) != 2:
        return [(1, term)]
    first, second = places
    between = factors[first + 1 : second]
    sign, form = raised_epsilon(factors[first].indices[0], factors[second].indices[0])
    dummy = take_index(theta.head.sets[0], scopes.used_names(factors))
    square = theta.with_indices((dummy,)), theta.with_indices((dummy.flipped,))
    weight = Fraction(sign * (-1) ** sum(factor.grading for factor in between), 2)
    return [(weight, from_factors((*factors[:first], form, *square, *between, *factors[second + 1 :])))]


def checked(expression: Any, thetas: Iterable[TensorBase]) -> TensorExpression:
    """The expression, unless it holds another declaration of one of the variables, which would go unnoticed."""
    value = as_expression(expression)
    check_claims(value._claims.union(*[theta.head.claims for theta in thetas]))
    return value


def is_odd(coordinate: Coordinate) -> bool:
    """Whether the coordinate has an odd number of fermionic indices."""
    return bool(sum(index_set.grading for index_set in coordinate.index_sets) % 2)


def coordinates_of(theta: TensorBase) -> set[Coordinate]:
    """The coordinates that a Grassmann variable stands for."""
    implied = definitions().implied_coordinates.get(theta.head, ())
    return {c for c in theta.depends if is_odd(c) or not c.index_sets} | set(filter(is_odd, implied))

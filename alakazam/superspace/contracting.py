"""Writing a structure out: a power of θ, contracted with the invariant tensors of its groups."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import factorial, prod
from typing import Any, NamedTuple

from alakazam.algebra.simplify import simplify
from alakazam.core import arithmetic
from alakazam.core.application import rename_throughout
from alakazam.core.errors import InvalidArgument, LimitExceeded
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, from_factors
from alakazam.core.fresh import take_like
from alakazam.core.indices import Index
from alakazam.core.metrics import EpsilonTensor
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.superspace.branching import transposed
from alakazam.superspace.double_traces import Joins, Product, made_independent
from alakazam.superspace.grassmann import copies
from alakazam.superspace.structures import GrassmannStructure, Side, by_columns, independent_structures
from alakazam.superspace.traceless import without_traces
from alakazam.superspace.traces import independent_wirings


class Contraction(NamedTuple):
    """A structure, up to what an irreducible component projects out."""

    factors: tuple[TensorBase, ...]
    #: For each slot of θ, the indices that are left: column by column, for a slot that has a diagram.
    left: list[list[Index]]


def contraction_of(structure: GrassmannStructure, used: set[str]) -> Contraction:
    """The structure with indices that are not in `used`, which gains them."""
    theta = structure.theta
    thetas = copies(theta, structure.order, used)
    slots = [[copy.indices[slot] for copy in thetas] for slot in range(len(theta.indices))]
    left = list(slots)
    epsilons: list[TensorBase] = []
    for side, joins in zip(structure.sides, _product(structure), strict=True):
        n = side.group.n
        if side.slot is None or n == 1:
            continue
        own, free = slots[side.slot], list[Index]()
        for first, second in joins.traces:  # Ω^{ij} θ_i θ_j = θ_i θ^i
            own[second] = own[first].flipped
        for column in joins.columns:
            indices = [own[place] for place in column]
            if 2 * len(column) <= n if side.group.sign else len(column) < n:
                free += indices
            elif n == 2 and indices[0].index_set.flip_sign == -1:
                own[column[1]] = indices[0].flipped
            else:
                rest = [take_like(indices[0], used) for _ in range(n - len(column))]
                epsilons.append(EpsilonTensor(*[index.flipped for index in indices], *rest))
                free += rest
        left[side.slot] = free
    thetas = [theta.with_indices(tuple([own[place] for own in slots])) for place in range(len(thetas))]
    return Contraction((*epsilons, *thetas), left)


def _product(structure: GrassmannStructure) -> Product:
    """The θs carry the symmetry of one side over to the other, so each is wired alone, unless both take traces."""
    spinor, flavour = structure.sides
    try:
        if not structure.is_doubly_traced:
            return _in_block(structure)
        alike = [
            other
            for other in independent_structures(structure.theta, structure.order)
            if [side.part for side in other.sides] == [spinor.part, flavour.part]
        ]
        return made_independent(tuple(map(_in_block, alike)), (spinor.group, flavour.group))[alike.index(structure)]
    except LimitExceeded as error:
        raise LimitExceeded(f"{_cannot_build(structure)}: {error}") from None


def _in_block(structure: GrassmannStructure) -> Product:
    partition = structure.partition
    return _joins(structure, structure.sides[0], partition), _joins(structure, structure.sides[1], partition.conjugate)


def _joins(structure: GrassmannStructure, side: Side, block: YoungTableau) -> Joins:
    group = side.group
    if side.slot is not None and group.sign and structure.order > 1:
        index_set = structure.theta.indices[side.slot].index_set
        if index_set.flip_sign != group.sign:
            kind = "symmetric" if group.sign > 0 else "symplectic"
            raise InvalidArgument(
                f"{_cannot_build(structure)}: it needs the {kind} metric of {group.name}, which {index_set.name} lacks"
            )
    columns, traces = independent_wirings(side.block, side.part, group.n, group.sign)[side.copy]
    places = {(r, c): slot - 1 for r, row in enumerate(block.rows) for c, slot in enumerate(row)}
    return Joins(
        tuple([tuple([places[box] for box in column]) for column in columns]),
        tuple([(places[first], places[second]) for first, second in traces]),
    )


def _cannot_build(structure: GrassmannStructure) -> str:
    sides = [side for side in structure.sides if side.slot is not None]
    names = " × ".join(f"the {side.dimension} of {side.group.name} (diagram {list(side.shape)})" for side in sides)
    return f"no explicit contraction can be built for {names}, at order {structure.order} of {structure.theta}"


def generate_independent_structure(theta: Any, order: int | None = None) -> Any:
    """Decompose a power of θ: each of its `independent_structures`, with its symmetries manifest and no traces.

    Give θ and the order, or a product of θs, for a list of expressions; or one structure, for its expression.

    >>> α, β = IndexSet("spinor", algebra=Spin(4)).indices("α β")
    >>> i, j = IndexSet("flavour", algebra=SUAlgebra(2)).indices("i j")
    >>> generate_independent_structure(Tensor("θ", -α, i), 2)
    [θ_{α}^{i} θ_{βi}, -θ^{αi} θ_{α}^{j}]
    """
    if isinstance(theta, GrassmannStructure) and order is None:
        return _projected(theta)
    if order is None:
        factors = theta.terms[0].factors if isinstance(theta, Tensorial) and theta.is_term else ()
        if len({factor.head for factor in factors}) != 1 or theta.dummies:
            raise InvalidArgument(f"give a Grassmann variable and an order, or a power of one variable; not {theta!r}")
        theta, order = factors[0], len(factors)
    return [_projected(structure) for structure in independent_structures(theta, order)]


def _projected(structure: GrassmannStructure) -> TensorExpression:
    contraction = contraction_of(structure, set())
    value: Tensorial = from_factors(contraction.factors)
    for side in structure.sides:
        if side.slot is None or side.group.n == 1 or sum(side.shape) < 2:
            continue
        left, tableau = contraction.left[side.slot], by_columns(side.shape)
        rows, columns = ([[left[k - 1] for k in line] for line in lines] for lines in (tableau.rows, tableau.columns))
        # The Young projector with the columns on both sides of it, so that it keeps the pairing with a component.
        for lines, sign in ((columns, -1), (rows, 1), (columns, -1)):
            value = _summed_over_orders(value, lines, sign)
        value = value * Fraction(1, tableau.hook_product * prod(map(factorial, transposed(side.shape))))
        if side.group.has_traces(side.shape):
            value = without_traces(value, left, side.shape, side.group.n)
    return as_expression(value)


def _summed_over_orders(value: Tensorial, lines: Iterable[Sequence[Index]], sign: int) -> Tensorial:
    for line in lines:
        for count, index in enumerate(line[1:], 1):
            whole = as_expression(value)
            swapped = [rename_throughout(whole, {index: other, other: index}) for other in line[:count]]
            value = simplify(whole + sign * arithmetic.add_all(swapped))
    return value

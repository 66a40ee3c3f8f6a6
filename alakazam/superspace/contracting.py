"""Writing a structure out: a power of θ, contracted with the invariant tensors of its groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import factorial, gcd, prod
from typing import Any, NamedTuple

from alakazam.algebra.simplify import simplify
from alakazam.algebra.young import young_projector_size
from alakazam.core import arithmetic
from alakazam.core.application import rename_throughout
from alakazam.core.chains import permutation_sign
from alakazam.core.errors import InvalidArgument, LimitExceeded
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, as_expression, from_factors, from_summands
from alakazam.core.fresh import take_like
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.metrics import EpsilonTensor
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.superspace.branching import transposed
from alakazam.superspace.grassmann import copies
from alakazam.superspace.structures import GrassmannStructure, Side, by_columns, independent_structures
from alakazam.superspace.traceless import without_traces
from alakazam.superspace.traces import Box, Wiring, independent_wirings, plain_columns


class Contraction(NamedTuple):
    """A structure, up to what an irreducible component projects out."""

    summands: list[Summand]
    #: For each slot of θ, the indices that are left: column by column, for a slot that has a diagram.
    left: list[list[Index]]


def contraction_of(structure: GrassmannStructure, used: set[str]) -> Contraction:
    """The structure with indices that are not in `used`, which gains them."""
    theta = structure.theta
    thetas = copies(theta, structure.order, used)
    slots = [[copy.indices[slot] for copy in thetas] for slot in range(len(theta.indices))]
    left, partition = list(slots), structure.partition
    choices: list[list[tuple[int, dict[int, list[Index]], list[TensorBase]]]] = []
    for side, rows, wirings in zip(
        structure.sides, (partition.rows, partition.conjugate.rows), _wirings(structure), strict=True
    ):
        if side.slot is not None and thetas:
            writer = _Writer(side, rows, slots[side.slot], next(iter(wirings)), used)
            choices.append([(c, {side.slot: writer.indices(w)}, writer.epsilons) for w, c in wirings.items()])
            left[side.slot] = writer.left
    chosen: list[tuple[int, dict[int, list[Index]], list[TensorBase]]] = [(1, dict(enumerate(slots)), [])]
    for choice in choices:
        chosen = [(c * d, old | new, first + second) for c, old, first in chosen for d, new, second in choice]
    summands: list[Summand] = []
    for coefficient, indices, epsilons in chosen:
        factors = [theta.with_indices(tuple([slot[k] for slot in indices.values()])) for k in range(len(thetas))]
        summands.append((coefficient, from_factors((*epsilons, *factors))))
    return Contraction(summands, left)


class _Writer:
    """Gives the θs their indices in one slot. Each wiring of a side leaves the same indices free."""

    def __init__(
        self, side: Side, rows: Sequence[Sequence[int]], own: list[Index], first: Wiring, used: set[str]
    ) -> None:
        self._rows = rows
        self._columns = [[own[rows[r][c] - 1] for r, c in column] for column in first.columns]
        self._dummies = [own[rows[r][c] - 1] for (r, c), _ in first.traces]
        self.epsilons: list[TensorBase] = []
        self.left: list[Index] = []
        n = side.group.n
        for column in self._columns:
            if n == 1 or (2 * len(column) <= n if side.group.sign else len(column) < n):
                self.left += column
            elif n == 2 and column[0].index_set.flip_sign == -1:  # ε^{αβ} θ_α θ_β = θ_α θ^α
                column[1] = column[0].flipped
            else:
                rest = [take_like(column[0], used) for _ in range(n - len(column))]
                self.epsilons.append(EpsilonTensor(*[index.flipped for index in column], *rest))
                self.left += rest

    def indices(self, wiring: Wiring) -> list[Index]:
        placed = dict(zip(chain(*wiring.columns), chain(*self._columns), strict=True))
        for (first, second), dummy in zip(wiring.traces, self._dummies, strict=True):
            placed[first], placed[second] = dummy, dummy.flipped
        return [placed[box] for box in sorted(placed, key=lambda box: self._rows[box[0]][box[1]])]


def _wirings(structure: GrassmannStructure) -> list[dict[Wiring, int]]:
    """A sum of wirings for each side.

    The θs carry the symmetry of one side over to the other. So one wiring each will do, unless both take traces.
    """
    try:
        sums = [{_wiring(structure, side): 1} for side in structure.sides]
        if all(side.part != side.block for side in structure.sides):
            sizes = [young_projector_size(YoungTableau(side.part)) for side in structure.sides]
            k = sizes.index(min(sizes))
            sums[k] = _symmetrised(sums[k], structure.sides[k])
    except LimitExceeded as error:
        raise LimitExceeded(f"{_cannot_build(structure)}: {error}") from None
    return sums


def _wiring(structure: GrassmannStructure, side: Side) -> Wiring:
    group = side.group
    if side.slot is not None and group.sign and structure.order > 1:
        index_set = structure.theta.indices[side.slot].index_set
        if index_set.flip_sign != group.sign:
            kind = "symmetric" if group.sign > 0 else "symplectic"
            raise InvalidArgument(
                f"{_cannot_build(structure)}: it needs the {kind} metric of {group.name}, which {index_set.name} lacks"
            )
    wirings = independent_wirings(side.block, side.part, group.n, group.sign)
    return wirings[side.copy]


def _cannot_build(structure: GrassmannStructure) -> str:
    sides = [side for side in structure.sides if side.slot is not None]
    names = " × ".join(f"the {side.dimension} of {side.group.name} (diagram {list(side.shape)})" for side in sides)
    return f"no explicit contraction can be built for {names}, at order {structure.order} of {structure.theta}"


def _symmetrised(total: dict[Wiring, int], side: Side) -> dict[Wiring, int]:
    """Symmetrised over the rows of the block, and then antisymmetrised over its columns."""
    rows = [[(row, column) for column in range(width)] for row, width in enumerate(side.block)]
    for line, sign in [*[(row, 1) for row in rows], *[(list(column), -1) for column in plain_columns(side.block)]]:
        for count, box in enumerate(line):  # S_{k+1} = (1 + Σ_i (i, k+1)) S_k
            larger = Counter(total)
            for other in line[:count]:
                for wiring, c in total.items():
                    weight, new = _exchanged(wiring, {box: other, other: box}, side.group.sign)
                    larger[new] += sign * weight * c
            total = {wiring: c for wiring, c in larger.items() if c}
            check_terms(len(total), "its Young symmetriser")
    common = gcd(*total.values())
    return {wiring: c // common for wiring, c in total.items()}


def _exchanged(wiring: Wiring, swap: dict[Box, Box], metric_sign: int) -> tuple[int, Wiring]:
    columns = [[swap.get(box, box) for box in column] for column in wiring.columns]
    traces = [(swap.get(a, a), swap.get(b, b)) for a, b in wiring.traces]
    sign = prod([permutation_sign(sorted(range(len(c)), key=c.__getitem__)) for c in columns])
    sign *= metric_sign ** sum(a > b for a, b in traces)
    ordered = sorted([tuple(sorted(column)) for column in columns], key=lambda column: (-len(column), column))
    return sign, Wiring(tuple(ordered), tuple(sorted([(min(pair), max(pair)) for pair in traces])))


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
    value: Tensorial = from_summands(contraction.summands)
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

"""Young projection: a tensor written so that all the symmetries of its tableaux are manifest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations, product
from math import factorial, prod
from operator import itemgetter
from typing import Any, NamedTuple

from alakazam.core.chains import permutation_sign
from alakazam.core.coefficients import Coefficient, total
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.operators import OperatorBase
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms_deep

Slots = tuple[Index, ...]
_Rearrangement = Callable[[Slots], Slots]


def young_projector_size(value: Any) -> int:
    """The terms that projection writes before any are combined: ∏ rows! ∏ columns! for each tableau.

    Takes a tableau, a tensor or an expression. Sizes multiply across a product and add across a sum.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> young_projector_size(R), young_projector_size(R**2), young_projector_size(YoungTableau([3, 1]))
    (16, 256, 12)
    """
    if isinstance(value, YoungTableau):
        return _tableaux_size((value,))
    return sum([prod([_factor_size(factor) for factor in term.factors]) for _, term in as_tensorial(value)._pairs])


def _factor_size(factor: TensorBase) -> int:
    size = _tableaux_size(factor.head.tableaux)
    for operand in factor.operands:
        size *= young_projector_size(operand)
    return size


@lru_cache(maxsize=1024)
def _tableaux_size(tableaux: tuple[YoungTableau, ...]) -> int:
    return prod(factorial(len(line)) for tableau in tableaux for line in tableau.rows + tableau.columns)


def young_projection(expression: Any) -> TensorExpression:
    """Replace each tensor that has tableaux, inside operators too, by its Young projection, which equals it.

    Only terms that come out written alike are combined. `simplify` collects the rest.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> young_projection(R + R[-μ, -ρ, -σ, -ν] + R[-μ, -σ, -ν, -ρ])
    0
    """
    value = as_tensorial(expression)
    check_terms(young_projector_size(value), "this Young projection")
    if all(len(term.factors) == 1 and not term.factors[0].is_operator for _, term in value._pairs):
        return _projected_tensors(value)
    return map_terms_deep(value, _projected_product, "young_projection")


def _projected_tensors(value: Tensorial) -> TensorExpression:
    """The projection of a sum of single tensors. Signs are added up before any term is built."""
    sums: dict[Head, tuple[TensorBase, dict[Slots, Coefficient]]] = {}
    for coefficient, term in value._pairs:
        tensor = term.factors[0]
        _add_images(tensor.head, tensor.indices, coefficient, sums.setdefault(tensor.head, (tensor, {}))[1])
    return from_summands(
        [
            (total([count * _projector(head.tableaux, len(slots)).weight]), from_factors((tensor.with_indices(slots),)))
            for head, (tensor, counts) in sums.items()
            for slots, count in counts.items()
            if count != 0
        ]
    )


def _projected_product(term: TensorTerm) -> Iterator[Summand]:
    for chosen in product(*map(_projected_factor, term.factors)):
        yield prod([c for c, _ in chosen]), from_factors(tuple([factor for _, factor in chosen]))


def _projected_factor(factor: TensorBase) -> list[tuple[Coefficient, TensorBase]]:
    if not factor.head.tableaux:
        return [(1, factor)]
    rank = len(factor.head.sets)
    counts: dict[Slots, Coefficient] = {}
    _add_images(factor.head, factor.indices[:rank], 1, counts)
    weight = _projector(factor.head.tableaux, rank).weight
    rebuild = factor.with_op_indices if isinstance(factor, OperatorBase) else factor.with_indices
    return [(count * weight, rebuild(slots)) for slots, count in counts.items() if count]


def _add_images(head: Head, indices: Slots, coefficient: Coefficient, counts: dict[Slots, Coefficient]) -> None:
    """Antisymmetrise the indices that stand in each column, then symmetrise the slots of each row."""
    projector = _projector(head.tableaux, len(indices))
    for sign, in_columns in projector.columns:
        moved, signed = in_columns(indices), sign * coefficient
        for in_rows in projector.rows:
            slots = in_rows(moved)
            counts[slots] = counts.get(slots, 0) + signed


class _Projector(NamedTuple):
    columns: list[tuple[int, _Rearrangement]]
    rows: list[_Rearrangement]
    #: One over the product of the hook lengths, which makes it idempotent.
    weight: Fraction


@lru_cache(maxsize=32)
def _projector(tableaux: tuple[YoungTableau, ...], rank: int) -> _Projector:
    columns = _orders([column for tableau in tableaux for column in tableau.columns], rank)
    rows = _orders([row for tableau in tableaux for row in tableau.rows], rank)
    return _Projector(
        [(permutation_sign(order), _rearrangement(order)) for order in columns],
        [_rearrangement(order) for order in rows],
        Fraction(1, prod(tableau.hook_product for tableau in tableaux)),
    )


def _orders(lines: Sequence[tuple[int, ...]], rank: int) -> Iterable[list[int]]:
    """Every order of the slots, from 0, that moves each only within its line."""
    for images in product(*map(permutations, lines)):
        order = list(range(rank))
        for line, image in zip(lines, images, strict=True):
            for slot, source in zip(line, image, strict=True):
                order[slot - 1] = source - 1
        yield order


def _rearrangement(order: list[int]) -> _Rearrangement:
    return itemgetter(*order) if len(order) > 1 else tuple

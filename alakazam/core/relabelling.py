"""Changing the names and levels of indices, without inserting metrics."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from alakazam.core import arithmetic, scopes
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_tensorial,
    from_factors,
    narrowest,
)
from alakazam.core.fresh import take_like, unused_indices
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import set_metric
from alakazam.core.names import index_name
from alakazam.core.traversal import map_terms, replace_factors, walk
from alakazam.core.workspace import current_workspace


def _relevel(expression: Any, move: Callable[[Index], Index]) -> Tensorial:
    value = as_tensorial(expression)
    return narrowest(arithmetic.reindex(value, {index: move(index) for index in value.free_indices}))


def flip_all(expression: Any) -> Tensorial:
    """Move every free index to the other level.

    >>> flip_all(Tensor("A", μ, -ν))
    A_{μ}^{ν}
    """
    return _relevel(expression, lambda index: index.flipped)


def dual(value: Tensorial) -> Tensorial:
    """The same tensor with its free indices at the other level. A curved metric is written out, outside each ∂."""
    operators: list[Any] = [factor for factor in walk(value) if factor.operands and factor.is_linear]  # type: ignore[attr-defined]
    used = names_in(value)
    renaming: dict[Index, Index] = {}
    metrics = []
    for index in value.free_indices:
        renaming[index] = index.flipped
        is_shielded = any(index in other.operand_indices and other.shields(index.index_set) for other in operators)
        if is_shielded and index.index_set.flip_sign == 1:
            renaming[index] = take_like(index, used)
            metrics.append(set_metric(index.flipped, renaming[index].flipped))
    return arithmetic.product([*metrics, arithmetic.reindex(value, renaming)])


def raise_all(expression: Any) -> Tensorial:
    """Make every free index upper.

    >>> raise_all(Tensor("S", μ) * Tensor("T", -μ, -ν))
    S^{μ} T_{μ}^{ν}
    """
    return _relevel(expression, lambda index: index.at(True))


def lower_all(expression: Any) -> Tensorial:
    """Make every free index lower.

    >>> lower_all(Tensor("A", μ, -ν))
    A_{μν}
    """
    return _relevel(expression, lambda index: index.at(False))


def names_in(value: Tensorial) -> set[str]:
    """Every index name in an expression."""
    return scopes.used_names(factor for _, term in value.summands for factor in term.factors)


def fresh_indices(expression: Any, other: Any) -> Tensorial:
    """`expression` with each index that `other` also uses renamed, free ones too.

    >>> fresh_indices(Tensor("B", μ), Tensor("A", μ))
    B^{ν}
    """
    value, taken = as_tensorial(expression), names_in(as_tensorial(other))
    used = taken | names_in(value)
    renaming = {index: take_like(index, used) for index in value.free_indices if index.name in taken}
    renamed = arithmetic.reindex(value, renaming)
    return narrowest(map_terms(renamed, lambda term: [(1, from_factors(scopes.avoid_names(term.factors, taken)))]))


def append(first: Any, *others: Any) -> Tensorial:
    """The product that contracts nothing: an index already in use gets a new name.

    >>> append(Tensor("A", μ), Tensor("B", -μ))
    A^{μ} B_{ν}
    """
    result = as_tensorial(first)
    for other in others:
        result = result * fresh_indices(other, result)
    return result


def rename_dummies(expression: Any) -> TensorExpression:
    """Give the dummies of each term the first names that are not free, in order of appearance.

    >>> rename_dummies(Tensor("A", -μ, -σ, σ))
    A_{μν}^{ν}
    """
    return map_terms(expression, _renamed_dummies, "rename_dummies")


def _renamed_dummies(term: TensorTerm) -> list[Summand]:
    free, dummies = scopes.scan(term.factors)
    ordered = {index.name: index for index in _written_indices(term) if index.name in dummies}
    term = from_factors(scopes.move_dummies(term.factors, ordered.values(), set(free)))
    return replace_factors(term, _renamed_argument)


def _renamed_argument(factor: Any) -> Tensorial | None:
    if factor.is_operator and factor.is_sealed:
        return factor.with_operands(rename_dummies(factor.operand))  # type: ignore[no-any-return]
    return None


def _written_indices(value: Tensorial) -> Iterator[Index]:
    factor: Any
    for _, term in value.summands:
        for factor in term.factors:
            yield from factor.op_indices if factor.is_operator else factor.indices
            if factor.operands and not factor.is_sealed:
                for operand in factor.operands:
                    yield from _written_indices(operand)


def get_index(name: str, index_set: IndexSet | None = None) -> Index:
    """The declared index of this name.

    >>> get_index("μ", st) is μ
    True
    """
    index: Index | None = current_workspace().table("indices").get(index_name(name))
    if index is None or index_set not in (None, index.index_set):
        raise InvalidArgument(f"no index {name} is declared" + (f" in {index_set.name}" if index_set else ""))
    return index


def get_index_sets(expression: Any) -> tuple[IndexSet, ...]:
    """The sets of all the indices in an expression.

    >>> get_index_sets(Tensor("A", μ)) == (st,)
    True
    """
    return tuple({index.index_set: None for factor in walk(as_tensorial(expression)) for index in factor.indices})


def get_unused_indices(expression: Any, index_set: IndexSet, count: int = 1) -> tuple[Index, ...]:
    """The first `count` indices of the set that the expression does not use.

    >>> get_unused_indices(Tensor("A", μ), st, 2) == (ν, ρ)
    True
    """
    return tuple(islice(unused_indices(index_set, names_in(as_tensorial(expression))), count))

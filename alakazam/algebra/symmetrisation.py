"""Symmetrisation and antisymmetrisation over named indices, with weight 1/n!."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from math import factorial
from typing import Any

from alakazam.algebra.slots import Layout
from alakazam.core import scopes
from alakazam.core.chains import permutation_sign
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, as_tensorial, from_factors
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import read_indices
from alakazam.core.traversal import distribute, map_terms, walk


def symmetrise(expression: Any, *indices: Index) -> TensorExpression:
    """The average over all orders of these indices. Each keeps its level as it moves.

    A free index may be named at either level. Of a dummy pair, the level says which end moves.

    >>> symmetrise(Tensor("A", -μ, -ν), μ, ν) == (Tensor("A", -μ, -ν) + Tensor("A", -ν, -μ)) / 2
    True
    """
    return _average(expression, indices, "symmetrise", signed=False)


def antisymmetrise(expression: Any, *indices: Index) -> TensorExpression:
    """As `symmetrise`, with the sign of each permutation.

    >>> antisymmetrise(Tensor("A", -μ, -ν), μ, ν) == (Tensor("A", -μ, -ν) - Tensor("A", -ν, -μ)) / 2
    True
    """
    return _average(expression, indices, "antisymmetrise", signed=True)


symmetrize = symmetrise
antisymmetrize = antisymmetrise


def _average(expression: Any, given: tuple[Any, ...], what: str, *, signed: bool) -> TensorExpression:
    value = as_tensorial(expression)
    free = {(index.name, index.index_set): index for index in value.free_indices}
    indices = [free.get((index.name, index.index_set), index) for index in read_indices(what, given)]
    if not indices:
        raise InvalidArgument(f"say which indices to {what} over, as in {what}(e, μ, ν)")
    if len(set(indices)) < len(indices):
        raise InvalidArgument(f"{what} was given the same index twice")
    if len({index.index_set for index in indices if not index.is_wildcard}) > 1:
        raise InvalidArgument(f"{what} needs indices of one set")
    if any(index not in free.values() for index in indices):
        value = distribute(value)
        for term in value.terms:
            _check_written_once(term, indices, what)
    if len({index.is_upper for index in indices}) > 1:
        _check_levels_can_move(value, indices, what)
    check_terms(factorial(len(indices)) * len(value.summands), f"{what} over {len(indices)} indices")
    weight = Fraction(1, factorial(len(indices)))

    def permuted(term: TensorTerm) -> Iterator[Summand]:
        for order in permutations(range(len(indices))):
            renaming = {index: indices[place] for index, place in zip(indices, order, strict=True)}
            sign = permutation_sign(order) if signed else 1
            yield sign * weight, from_factors(scopes.rename_factors(term.factors, renaming))

    return map_terms(value, permuted, what)


def _check_written_once(term: TensorTerm, indices: list[Index], what: str) -> None:
    written = Layout(term).slots
    for index in indices:
        if index not in written:
            raise InvalidArgument(f"cannot {what} over {index.name}: it is not an index of {term}")
        if written.count(index) > 1:
            raise InvalidArgument(f"cannot {what} over {index.name}: it stands in more than one slot of {term}")


def _check_levels_can_move(value: Tensorial, indices: list[Index], what: str) -> None:
    index_set = indices[0].index_set
    if not index_set.flip_sign:
        raise InvalidArgument(f"cannot {what} an upper with a lower index: {index_set.name} has no metric")
    for factor in walk(value):
        if isinstance(factor, OperatorBase) and not factor.is_sealed and factor.shields(index_set):
            inside = (index for operand in factor.operands for term in operand.terms for index in Layout(term).slots)
            if any(index in indices for index in inside):
                raise InvalidArgument(
                    f"cannot {what} an upper with a lower index: the metric does not pass through {factor.name}. "
                    "Bring them to one level with an explicit metric first"
                )

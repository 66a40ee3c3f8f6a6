"""Sums, products and powers, with the checks on indices and the renaming of dummies."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from math import comb
from typing import TYPE_CHECKING, Any

from alakazam.core import coefficients, scopes
from alakazam.core.coefficients import Coefficient, narrow
from alakazam.core.errors import FreeIndexMismatch, InvalidArgument
from alakazam.core.expressions import (
    ONE,
    ZERO,
    Summand,
    TensorExpression,
    Tensorial,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.heads import Claims, merge_claims, united
from alakazam.core.indices import Index
from alakazam.core.limits import check_factors, check_terms
from alakazam.core.progress import track

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase

_LONGEST_REPEATED_PRODUCT = 4096


def claims_of(factors: Iterable[TensorBase]) -> Claims:
    """The declarations that these factors rely on, which must agree."""
    return united(frozenset([factor._claims if factor.operands else factor.head.claims for factor in factors]))


def list_parts(parts: tuple[Tensorial, ...]) -> list[Summand]:
    """The summands of a tree of additions, without recursion."""
    listed: list[Summand] = []
    pending = list(reversed(parts))
    while pending:
        part = pending.pop()
        if type(part) is TensorExpression and (inner := part._parts):
            pending += reversed(inner)
        else:
            listed += part._pairs
    return listed


def spelling(factors: Iterable[TensorBase]) -> Hashable:
    """A key that two products share when they are written alike, dummy names included."""
    key: list[Hashable] = []
    for factor in factors:
        key.append(factor.head)
        key.append(factor.indices)
        for operand in factor.operands:
            key.append(tuple([(c, spelling(term.factors)) for c, term in operand.summands]))
    return tuple(key)


def merge_repeats(pairs: Sequence[Summand]) -> tuple[Summand, ...]:
    """Combine terms that are written alike, and drop those whose coefficient is zero."""
    if len(pairs) == 1:
        coefficient = narrow(pairs[0][0])
        return () if coefficient == 0 else ((coefficient, pairs[0][1]),)
    groups: dict[Hashable, list[Summand]] = {}
    for pair in pairs:
        groups.setdefault(spelling(pair[1].factors), []).append(pair)
    merged = []
    for group in groups.values():
        coefficient = narrow(group[0][0]) if len(group) == 1 else coefficients.total([c for c, _ in group])
        if coefficient != 0:
            merged.append((coefficient, group[0][1]))
    return tuple(merged)


def _free_set(value: Tensorial) -> frozenset[Index]:
    if type(value) is TensorExpression and value._free is not None:
        return value._free
    pairs = value._pairs
    return frozenset(scopes.scan(pairs[0][1].factors)[0].values() if pairs else ())


def describe_indices(indices: Iterable[Index]) -> str:
    """Indices with their levels, for a message."""
    ordered = sorted(indices, key=lambda index: index.sort_key)
    return " ".join(("^" if index.is_upper else "_") + index.name for index in ordered) or "none"


def add(left: Tensorial, right: Tensorial) -> TensorExpression:
    """`left + right`, in a time that does not depend on their lengths."""
    free, other = _free_set(left), _free_set(right)
    claims = merge_claims(left._claims, right._claims)
    if free != other:
        if right.is_zero or left.is_zero:
            return as_expression(left if right.is_zero else right)
        raise FreeIndexMismatch(
            f"terms with different free indices cannot be added: one has {describe_indices(free)}, "
            f"the other has {describe_indices(other)}"
        )
    return from_summands(None, (left, right), free, claims)


def add_all(values: Iterable[Any]) -> TensorExpression:
    """The checked sum of tensors, terms, sums and numbers."""
    total = ZERO
    for value in values:
        total = add(total, as_tensorial(value))
    return total


def scale(coefficient: Coefficient, value: Tensorial) -> TensorExpression:
    """An exact coefficient times an expression."""
    if coefficient == 0:
        return ZERO
    return from_summands([(coefficient * c if c != 1 else coefficient, term) for c, term in value._pairs])


def multiply(left: Tensorial, right: Tensorial) -> Tensorial:
    """`left * right`, expanded. Shared free indices are contracted, and clashing dummies renamed."""
    if type(left) is not TensorExpression and type(right) is not TensorExpression:
        first, second = left.factors, right.factors  # type: ignore[attr-defined]
        claims_of(first + second)
        return from_factors(scopes.join(first, scopes.scan(first), second, scopes.scan(second)))
    claims = merge_claims(left._claims, right._claims)
    check_terms(len(left.summands) * len(right.summands), "this product")
    scanned = [(c, term.factors, scopes.scan(term.factors)) for c, term in right.summands]
    products = []
    for coefficient, term in track(left.summands, "multiplying"):
        scan = scopes.scan(term.factors)
        for c, factors, other_scan in scanned:
            products.append((coefficient * c, from_factors(scopes.join(term.factors, scan, factors, other_scan))))
    return from_summands(products, claims=claims)


def product(values: Iterable[Any]) -> Tensorial:
    """The product of the values in order, as `*` gives it."""
    result: Tensorial = ONE
    for value in values:
        result = multiply(result, as_tensorial(value))
    return result


def written_product(parts: Sequence[Tensorial]) -> Tensorial:
    """A product written in one go, where an index used three times is an error."""
    scopes.check_written(
        index
        for part in parts
        for index in (part.indices if hasattr(type(part), "head") else part.free_indices)  # type: ignore[attr-defined]
    )
    return product(parts)


def power(base: Tensorial, exponent: Coefficient) -> Tensorial:
    """`base ** exponent`. Free indices are contracted slot by slot, in pairs of factors."""
    if base.is_const:
        value = base.to_sympy()
        if exponent == -1:
            return as_tensorial(coefficients.reciprocal(narrow(value)))
        return as_tensorial(coefficients.power(value, exponent))
    if type(exponent) is not int or exponent < 0:
        from alakazam.core.functions import scalar_power  # it builds on this module

        return scalar_power(base, exponent)
    check_factors(exponent * max(len(term.factors) for _, term in base.summands), "this power")
    free = base.free_indices
    if not free or exponent < 2:
        return _scalar_power(base, exponent)
    for index in free:
        if not index.index_set.flip_sign:
            raise InvalidArgument(f"a power contracts {index.name} with itself, but its set has no metric")
    from alakazam.core.relabelling import dual  # it builds on this module

    return product([base] * (exponent % 2) + [_scalar_power(multiply(base, dual(base)), exponent // 2)])


def _scalar_power(base: Tensorial, exponent: int) -> Tensorial:
    """The repeated product; or, where that is long and the terms commute, the multinomial theorem."""
    from alakazam.core.application import is_bare  # it builds on this module

    summands = base.summands
    if (
        exponent < 3
        or len(summands) ** exponent <= _LONGEST_REPEATED_PRODUCT
        or any(sum(factor.grading for factor in term.factors) % 2 for _, term in summands)
        or any(factor.spaces or is_bare(factor) for _, term in summands for factor in term.factors)
    ):
        return product([base] * exponent)
    check_terms(comb(exponent + len(summands) - 1, exponent), "this power")
    started: list[tuple[Tensorial, int]] = [(ONE, exponent)]  # each with the power that is left
    finished: list[Tensorial] = []
    for place, summand in enumerate(track(summands, "multiplying"), 1):
        copies: list[Tensorial] = [ONE, *[from_summands([summand])] * exponent]
        powers = list(accumulate(copies, multiply))
        steps = [
            (scale(comb(left, taken), multiply(start, powers[taken])) if taken else start, left - taken)
            for start, left in started
            for taken in (range(left, -1, -1) if place < len(summands) else [left])
        ]
        finished += [value for value, left in steps if not left]
        started = [step for step in steps if step[1]]
    return add_all(finished)


def reindex(value: Tensorial, renaming: dict[Index, Index]) -> TensorExpression:
    """Replace free indices throughout a sum. New names may contract with each other; no dummy is captured."""
    return from_summands([(c, from_factors(scopes.rename_free(term.factors, renaming))) for c, term in value.summands])

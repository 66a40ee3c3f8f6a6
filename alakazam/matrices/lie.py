"""Lie brackets: their antisymmetry, their product rule, and their expansion."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.core.application import is_bare
from alakazam.core.brackets import LieBracketBase
from alakazam.core.chains import split_chains
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    ZERO,
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.matrices import IdMatrix
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute_term, map_terms, map_terms_deep, replace_factors, splice, termwise, walk
from alakazam.matching.ordering import Factors, Product, keeps_order
from alakazam.matrices.commutators import brackets, exchange
from alakazam.matrices.sorting import expand_remainders


def swap(bracket: Any) -> TensorExpression:
    """Exchange the arguments of each outermost bracket: [A, B] = -[B, A] and {A, B} = {B, A}.

    >>> swap(Lie(Mat("A"), Mat("B")))
    -[B, A]
    """
    value = as_tensorial(bracket)
    if value and not any(isinstance(factor, LieBracketBase) for term in value.terms for factor in term.factors):
        raise InvalidArgument(f"swap takes a Lie bracket, and {value} holds none")

    def swapped(factor: Any) -> Tensorial | None:
        if not isinstance(factor, LieBracketBase):
            return None
        return factor.operand_exchange_sign * factor.with_operands(factor.second, factor.first)

    return map_terms(value, lambda term: replace_factors(term, swapped), "swap")


@termwise
def expand_commutators(term: TensorTerm) -> Iterable[Summand]:
    """Replace each bracket by its value where relations give it, and otherwise by its two products.

    >>> A, B = Mat("A"), Mat("B")
    >>> expand_commutators(Lie(A, B))
    A B - B A
    >>> add_commutator(A, B, 1); expand_commutators(Lie(A, B * B))
    2 B
    """
    return replace_factors(term, lambda factor: _expanded(factor) if isinstance(factor, LieBracketBase) else None)


@simplification_rule(LieBracketBase)
def expand_a_known_bracket(term: TensorTerm) -> list[Summand] | None:
    """Expand the first bracket in a product whose two sides can pass each other, as [γ^μ, γ^ν] can."""
    factors = term.factors
    for place, factor in enumerate(factors):
        if isinstance(factor, LieBracketBase) and factor.operands and _is_known(factor):
            return splice(factors[:place], _expanded(factor), factors[place + 1 :])
    return None


def _is_known(bracket: LieBracketBase) -> bool:
    if is_bare(bracket):
        return False
    first, second = ([f for term in side.terms for f in _outside_chains(term.factors)] for side in bracket.operands)
    return not any(Product((a, b), _exchange).blocks(0, 1) for a in first for b in second)


def _outside_chains(factors: Factors) -> list[TensorBase]:
    """A closed chain is a number, and commutes."""
    closed = {place for chain in split_chains(factors)[0] for place in chain}
    return [factor for place, factor in enumerate(factors) if place not in closed]


def without_known_brackets(expression: Any) -> Tensorial:
    """The expression with those brackets expanded, at any depth, so that a rewrite of products can see inside."""
    value = as_tensorial(expression)
    if not any(isinstance(factor, LieBracketBase) for factor in walk(value)):
        return value

    def expand(term: TensorTerm) -> list[Summand]:
        result = expand_a_known_bracket(term)
        return [(1, term)] if result is None else list(map_terms(from_summands(result), expand).summands)

    return map_terms_deep(value, expand, "expanding brackets")


def _exchange(a: TensorBase, b: TensorBase) -> tuple[int, Tensorial] | None:
    """A known relation, or else that a matrix commutes with itself and with the identity."""
    is_same = a.head is b.head and a.indices == b.indices and a.operands == b.operands
    is_trivial = is_same or isinstance(a, IdMatrix) or isinstance(b, IdMatrix)
    return exchange(a, b) or ((1, ZERO) if is_trivial and a.shape == b.shape == "square" else None)


@simplification_rule(LieBracketBase, deep=True)
def _expand_for_comparison(term: TensorTerm) -> Iterable[Summand]:
    return expand_commutators(term).summands


def _expanded(bracket: LieBracketBase) -> Tensorial:
    return from_summands(
        [
            (c * d * e, term)
            for c, first in bracket.first.summands
            for d, second in bracket.second.summands
            for e, term in _bracket_of_products(first.factors, second.factors, bracket.anti)
        ]
    )


def _bracket_of_products(first: Factors, second: Factors, anti: bool) -> list[Summand]:
    if any(map(is_bare, first + second)):  # no operator sees the η of [K, η P]
        numbers = tuple([f for f in first + second if f.is_invariant and not (f.spaces or f.depends or f.grading)])
        if numbers:
            first, second = (tuple([f for f in side if f not in numbers]) for side in (first, second))
            return splice(numbers, from_summands(_bracket_of_products(first, second, anti)), ())
    if len(first) == len(second) == 1:
        for kind, value in brackets(first[0], second[0]):
            if kind == anti:
                return list(value.summands)
    factors, sign = first + second, 1 if anti else -1
    other_order = [*range(len(first), len(factors)), *range(len(first))]
    # XY = s YX + remainders, so the bracket is the remainders alone when s is its own sign.
    moved = Product(factors, _exchange).reorder(other_order)
    if moved is None or moved[0] != -sign:
        return [(1, from_factors(factors)), (sign, from_factors(second + first))]
    return expand_remainders(moved[1])


def bracket_product_rule(bracket: LieBracketBase) -> Tensorial | None:
    """The bracket as a sum of brackets of single factors, or None if it is one already.

    With [,} for the bracket of sign s, [X, PQ} = [X, P}Q + s' P[X, Q}, where the signs of the two brackets on
    the right multiply to s. They follow the gradings, so the graded bracket is a graded derivation.
    """
    terms = distribute_term(from_factors((bracket,)))
    pieces = [(c, _split(term.factors[0])) for c, term in terms]
    if len(terms) == 1 and terms[0][0] == 1 and pieces[0][1] is None:
        return None
    return from_summands(
        [
            (c * d, new)
            for (c, piece), (_, term) in zip(pieces, terms, strict=True)
            for d, new in (term if piece is None else piece).summands
        ]
    )


def _split(bracket: Any) -> Tensorial | None:
    first, second = (operand.factors for operand in bracket.operands)
    if max(len(first), len(second)) < 2 or any(map(is_bare, first + second)):
        return None
    if any(factor.shape != "square" for factor in first + second):
        return None  # a row or a column is no element of the algebra
    return from_summands(_derivation(bracket, first, second, -1 if bracket.anti else 1))


def _derivation(bracket: Any, first: Factors, second: Factors, sign: int) -> list[Summand]:
    """XY - sign YX, for products X and Y, in brackets of single factors."""
    odd = [sum(factor.grading for factor in side) % 2 for side in (first, second)]
    if not any(keeps_order(a, b) for a in first for b in second):
        free = -1 if all(odd) else 1
        return [] if free == sign else [(2, from_factors(first + second))]
    if len(second) > 1:
        # X PQ - s PQ X = (XP - t PX) Q + t P (XQ - st QX)
        head, rest = second[:1], second[1:]
        step = _passing_sign(first, odd[0], head, rest, sign)
        left = [(c, from_factors(t.factors + rest)) for c, t in _derivation(bracket, first, head, step)]
        return left + [
            (step * c, from_factors(head + t.factors)) for c, t in _derivation(bracket, first, rest, sign * step)
        ]
    if len(first) > 1:
        # PQ Y - s Y PQ = P (QY - t YQ) + t (PY - st YP) Q
        rest, last = first[:-1], first[-1:]
        step = _passing_sign(second, odd[1], last, rest, sign)
        right = [(c, from_factors(rest + t.factors)) for c, t in _derivation(bracket, last, second, step)]
        return right + [
            (step * c, from_factors(t.factors + last)) for c, t in _derivation(bracket, rest, second, sign * step)
        ]
    single = bracket.with_head(bracket.head.replace(extra=(sign == -1,)))
    return [(1, from_factors((single.with_operands(*(as_expression(side[0]) for side in (first, second))),)))]


def _passing_sign(other: Factors, odd: int, near: Factors, rest: Factors, sign: int) -> int:
    """The sign of the bracket with `near`: that of the gradings, unless `rest` commutes and so must take its own."""
    if not any(keeps_order(a, b) for a in other for b in rest):
        return sign * (-1 if odd and sum(factor.grading for factor in rest) % 2 else 1)
    return -1 if odd and near[0].grading else 1

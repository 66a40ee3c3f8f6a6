"""Changing the order of nested derivatives and generators, by their commutators."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from math import factorial, prod
from typing import Any

from alakazam.algebra.relation_hooks import linear_relations
from alakazam.algebra.simplify import simplified_terms, simplify
from alakazam.algebra.solver import reduce_modulo
from alakazam.calculus.constancy import annihilates, commuting_sign, exchange_relation
from alakazam.calculus.definitions import definitions
from alakazam.calculus.hooks import stated_commutator
from alakazam.calculus.leibniz import product_rule
from alakazam.calculus.nesting import acting, is_derivative, rebuild_nested, restack, unstack
from alakazam.core import chains
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    from_factors,
    from_summands,
)
from alakazam.core.limits import exceeded, limits
from alakazam.core.names import normal_name
from alakazam.core.operators import LeibnizOperatorBase, OperatorBase, PartialBase, on_factors
from alakazam.core.options import one_or_many
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms, map_terms_deep, reapply, replace_factors, splice, walk
from alakazam.core.workspace import current_workspace
from alakazam.matching.ordering import Product, keeps_order, partials_commute, stacked_partials
from alakazam.matrices.commutators import TABLE, exchange

#: `derive` leaves a sum whose derivatives have more orders than this to `multiterm_reduce`.
_MOST_ORDERS = 1000


def commute(expression: Any) -> TensorExpression:
    """Exchange the two outermost of each stack of derivatives or generators, adding their commutator.

    A term with no such stack has its first two matrices exchanged. A pair with no known relation stays.

    >>> P, M, D, K = generate_conformal_algebra(4)
    >>> commute(D(P(Tensor("X", depends=x))))
    P_{μ}D(X) + i P_{μ}X
    """

    def rewrite(term: TensorTerm) -> list[Summand]:
        if any(map(_inner_derivative, term.factors)):
            return replace_factors(term, exchanged)
        places = [place for place, factor in enumerate(term.factors) if factor.spaces or is_bare(factor)]
        return (_moved_right(term, places[0]) if places else None) or [(1, term)]

    return map_terms(distribute(expression), rewrite, "commute")


def commute_right(expression: Any, operators: Any) -> TensorExpression:
    """Move an operator as far in as its commutators allow, or a matrix as far right. Give it, its name, or a list.

    >>> P, M, D, K = generate_conformal_algebra(4)
    >>> commute_right(D(P(P[-ν](Tensor("X", depends=x)))), "D")
    P_{μ}P_{ν}D(X) + 2 i P_{μ}P_{ν}X
    """
    given = [getattr(entry, "name", entry) for entry in one_or_many(operators)]
    if not given or not all(isinstance(name, str) for name in given):
        raise InvalidArgument(f"commute_right takes an operator, its name or a list of those, not {operators!r}")
    names = {normal_name(name) for name in given}

    def inwards(factor: Any) -> Tensorial | None:
        if factor.name not in names or not factor.operands or not is_derivative(factor):
            return None
        if inner := _inner_derivative(factor):
            return None if inner.name in names else exchanged(factor)
        factors = factor.operand.factors
        is_hidden = len(factors) > 1 and any(other.operands for other in factors)
        return product_rule(factor) if is_hidden else None

    def rewrite(term: TensorTerm) -> list[Summand]:
        for place in reversed(range(len(term.factors))):
            if term.factors[place].name in names and (moved := _moved_right(term, place, names)):
                return moved
        return replace_factors(term, inwards)

    value = distribute(expression)
    for _ in range(limits.passes):
        before, value = (
            value,
            distribute(map_terms_deep(value, lambda term: map_terms(distribute(term), rewrite).summands)),
        )
        if value == before:
            return value
    raise exceeded("commute_right, whose commutators may go on for ever,", "more passes", "passes")


def _inner_derivative(factor: Any) -> Any:
    """The derivative that a derivative acts straight on, or None."""
    if factor.operands and is_derivative(factor) and factor.operand.is_tensor:
        inner = factor.operand.as_tensor()
        return inner if inner.operands and is_derivative(inner) else None
    return None


def exchanged(outer: Any) -> Tensorial | None:
    """D E X = s E D X + r X, by the relation D E = s E D + r. None if there is none."""
    inner = _inner_derivative(outer)
    if inner is None:
        return None
    turned: Tensorial = on_factors(inner, (outer.with_operands(inner.operand),))
    if sign := commuting_sign(outer, inner):
        return sign * turned
    if (curvature := stated_commutator(outer)) is not None:
        return turned + curvature
    relation = exchange(outer.bare, inner.bare)
    if relation is None:
        return None
    sign, rest = relation
    return sign * turned + acting(rest, inner.operand)


def _bare_exchanged(factors: tuple[Any, ...], place: int) -> list[Summand] | None:
    """The product with the two derivatives at this place exchanged, if they lack operands and have a relation."""
    pair = factors[place : place + 2]
    if len(pair) < 2 or not all(is_derivative(bare) and not bare.operands for bare in pair):
        return None
    relation = exchange_relation(*pair)
    if relation is None:
        return None
    value = from_summands([(relation[0], from_factors(pair[::-1])), *relation[1].summands])
    return splice(factors[:place], value, factors[place + 2 :])


def _moved_right(term: TensorTerm, place: int, barriers: Iterable[str] = ()) -> list[Summand] | None:
    """The product with one matrix, or bare operator, moved past the next that it does not commute with."""
    factors = term.factors
    after = next((k for k in range(place + 1, len(factors)) if keeps_order(factors[place], factors[k])), None)
    if after is None or factors[after].name in barriers:
        return None
    if is_bare(factors[place]):
        return _bare_past_numbers(factors, place)
    order = [*range(place), *range(place + 1, after + 1), place, *range(after + 1, len(factors))]
    moved = Product(factors, exchange).reorder(order)
    if moved is None:
        return None
    remainders = [(s * c, new) for s, before, value, rest in moved[1] for c, new in splice(before, value, rest)]
    return [(moved[0], from_factors(tuple([factors[position] for position in order]))), *remainders]


def _bare_past_numbers(factors: tuple[Any, ...], place: int) -> list[Summand] | None:
    """A bare derivative exchanged with the next one, or moved past a constant such as the η of a commutator."""
    operator, following = factors[place : place + 2]
    if is_bare(following) or following.spaces or not is_derivative(operator) or operator.operands:
        return _bare_exchanged(factors, place)
    if not annihilates(operator, following, definitions()):
        return None
    sign = -1 if operator.grading and following.grading else 1
    return [(sign, from_factors((*factors[:place], following, operator, *factors[place + 2 :])))]


@linear_relations(LeibnizOperatorBase)
def _commutation_relations(term: TensorTerm) -> Iterator[list[Summand]]:
    """Lets `cong` and multi-term reduction use the registered commutators of derivatives."""
    if current_workspace().table(TABLE) or any(factor.is_operator and not factor.operands for factor in term.factors):
        yield from ([(-1, term), *other] for other in _with_one_exchange(term.factors))


def merge_commuted(value: TensorExpression) -> TensorExpression:
    """Gather the terms that differ in the order of their derivatives, where registered commutators shorten the sum."""
    if len(value.summands) < 2 or not current_workspace().table(TABLE):
        return value
    kinds: dict[Hashable, list[Summand]] = {}
    for summand in value.summands:
        is_ordered = _orders(summand[1]) == 1
        heads = Counter(() if is_ordered else [factor.head for factor in walk(summand[1])])
        kinds.setdefault(frozenset(heads.items()), []).append(summand)
    alike = from_summands([s for heads, group in kinds.items() if heads and len(group) > 1 for s in group])
    if not alike or sum(map(_orders, alike.terms)) > _MOST_ORDERS:
        return value
    reduced = reduce_modulo(
        alike, _commutation_relations, simplified_terms, what="commuting derivatives", preference=_depth
    )
    merged: TensorExpression = simplify(value - alike + reduced)
    is_lower = max(map(_depth, merged.terms), default=0) < max(map(_depth, value.terms))
    return merged if is_lower or len(merged.summands) < len(value.summands) else value


def _orders(term: TensorTerm) -> int:
    """In how many orders its derivatives could stand, if those that are all partial have one."""
    stacks = [unstack(factor)[1] for factor in term.factors]
    return prod(factorial(len(stack)) for stack in stacks if not all(isinstance(d, PartialBase) for d in stack))


def _depth(term: TensorTerm) -> int:
    return sum(map(is_derivative, walk(term)))


def _with_one_exchange(factors: tuple[Any, ...]) -> Iterator[list[Summand]]:
    for place, factor in enumerate(factors):
        if turned := _bare_exchanged(factors, place):
            yield turned
        elif len(factor.operands) == 1 and factor.is_linear:
            values = [reapply(factor, from_summands(inner)) for inner in _with_one_exchange(factor.operand.factors)]
            values += _exchanges_at(factor)
            yield from (splice(factors[:place], value, factors[place + 1 :]) for value in values)


def _exchanges_at(factor: OperatorBase) -> Iterator[Tensorial]:
    """The factor with its two outermost derivatives exchanged, where any one of a run of partials may take part."""
    stack = unstack(factor)[1]
    is_partial = [isinstance(operator, PartialBase) for operator in stack]
    for depth in range(1, len(stack)):
        if not all(is_partial[1:depth]):
            break
        if is_partial[0] == is_partial[depth] and (is_partial[0] or depth > 1):
            continue
        # Bring the two together, past the partials between them.
        between = stack[1:depth]
        sign = prod(commuting_sign(stack[0 if is_partial[0] else depth], other) for other in between)
        if is_partial[0]:
            value = exchanged(on_factors(factor, (stack[depth],)))
            value = None if value is None else rebuild_nested(value, between)
        else:
            value = exchanged(factor.with_operands(as_expression(_reordered([stack[depth], *between], stack[depth]))))
        if sign and value is not None:
            yield sign * value


@respects_background
def symmetrise_partials(expression: Any) -> TensorExpression:
    """Put each stack of partial derivatives in one order, with the sign of their gradings, so that equal ones merge.

    >>> D, φ = PartialDerivative("∂", -μ, wrt=x), Tensor("φ", depends=x)
    >>> symmetrise_partials(D[-ν](D(φ)) + D(D[-ν](φ)))
    2 ∂_{μ}∂_{ν}φ
    """
    return map_terms_deep(distribute(expression), lambda term: replace_factors(term, _sorted), "symmetrise_partials")


symmetrize_partials = symmetrise_partials


def _sorted(factor: TensorBase) -> Tensorial | None:
    stack = stacked_partials(factor)
    if len(stack) < 2 or not partials_commute(stack):
        return None
    keys = [(d.name, d.head.colour, [index.sort_key for index in d.op_indices]) for d in stack]
    order = sorted(range(len(stack)), key=keys.__getitem__)
    is_odd = [d.op_grading and not any(index.is_summable for index in d.op_indices) for d in stack]
    if any(keys[a] == keys[b] and is_odd[a] for a, b in pairwise(order)):
        return from_summands([])  # ∂₊∂₊ = 0
    sign = chains.permutation_sign([position for position in order if stack[position].op_grading])
    return sign * _reordered([stack[position] for position in order], stack[-1])


def _reordered(operators: list[OperatorBase], innermost: OperatorBase) -> TensorBase:
    """These operators, outermost first, on what `innermost` acts on."""
    return restack(operators[-1].with_operands(innermost.operand), operators[:-1])

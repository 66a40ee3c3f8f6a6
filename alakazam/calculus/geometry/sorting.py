"""Putting nested ∇s in one order, at the cost of curvature."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from alakazam.calculus.geometry.connection import Exchange, exchanges, paths, replaced
from alakazam.calculus.geometry.expansion import collected
from alakazam.calculus.geometry.rules import with_covariant_gradients
from alakazam.calculus.geometry.tensors import LeviCivitaDerivative, Manifold, inner_nabla
from alakazam.calculus.leibniz import product_rule
from alakazam.canonical.forms import Canonicaliser, Key
from alakazam.core import scopes
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_summands
from alakazam.core.indices import Index
from alakazam.core.limits import exceeded, limits
from alakazam.core.progress import track
from alakazam.core.traversal import reapply, walk


class _Order(NamedTuple):
    """The term that was given is `sign` times this one, plus the curvature of the exchanges that led here."""

    sign: int
    term: TensorTerm
    #: The order before the last exchange, and where that was made.
    origin: tuple[_Order, Exchange] | None

    def curvature(self) -> list[Summand]:
        if self.origin is None:
            return []
        before, exchange = self.origin
        return [*before.curvature(), *(before.sign * exchange.curvature()).summands]


def sort_derivatives(manifold: Manifold, value: Tensorial) -> TensorExpression:
    def inside(factor: Any) -> Tensorial | None:
        if not factor.operands or factor.is_linear:
            return None
        return reapply(factor, *[sort_derivatives(manifold, operand) for operand in factor.operands])

    value = replaced(product_rule(value), inside, "sort_derivatives")
    if any(isinstance(factor, LeviCivitaDerivative) for factor in walk(value)):
        value = with_covariant_gradients(manifold, value)
    pending, finished = collected(value), []
    while pending:  # curvature has two derivatives fewer, so this ends
        most = max(map(_count, pending.terms))
        later = [summand for summand in pending.summands if _count(summand[1]) < most]
        for coefficient, term in track([s for s in pending.summands if _count(s[1]) == most], "sort_derivatives"):
            ordered, curvature = _sorted(term)
            finished += [(coefficient * c, new) for c, new in ordered]
            later += [(coefficient * c, new) for c, new in curvature]
        pending = collected(from_summands(later))
    return collected(from_summands(finished))


def _count(term: TensorTerm) -> int:
    return sum(isinstance(factor, LeviCivitaDerivative) for _, factor in paths(term.factors))


def _sorted(term: TensorTerm) -> tuple[list[Summand], list[Summand]]:
    """The best order of a term's derivatives, and the curvature that the term has beyond that."""
    canonical = Canonicaliser().canonical
    sign, term, key = canonical(term)
    orders: dict[Key, _Order] = {key: _Order(sign, term, None)}
    waiting = deque(orders.values())
    while waiting:
        order = waiting.popleft()
        for exchange in exchanges(order.term):
            sign, exchanged, key = canonical(exchange.swapped())
            new = _Order(sign * order.sign, exchanged, (order, exchange))
            if not sign:
                return [], new.curvature()
            known = orders.setdefault(key, new)
            if known.sign != new.sign:  # as for F^{ab} ∇_a ∇_b V, which is all curvature
                return [], [(c * Fraction(1, 2), part) for c, part in known.curvature() + new.curvature()]
            if known is new:
                waiting.append(new)
        if len(orders) > limits.relations:
            raise exceeded("sort_derivatives", f"more than {limits.relations:,} orders of one term", "relations")
    best = orders[min(orders, key=lambda key: (_disorder(orders[key].term), key))]
    return [(best.sign, best.term)], best.curvature()


def _disorder(term: TensorTerm) -> int:
    """How far each stack is from this order: free indices by name, other dummies, each □, and the divergences."""
    free = scopes.scan(term.factors)[0]
    total = 0
    for _, factor in paths(term.factors):
        if inner_nabla(factor):
            stack: list[Index] = []
            while isinstance(factor, LeviCivitaDerivative) and factor.operands and factor.operand.is_tensor:
                stack += factor.op_indices
                factor = factor.operand.as_tensor()
            ranks = [
                (0, index.sort_key)
                if index.name in free or not index.is_summable
                else (2, index.name)
                if index.flipped in stack
                else (3 if index.flipped in factor.indices else 1, "")
                for index in stack
            ]
            total += sum(first > second for first, second in combinations(ranks, 2))
    return total

"""Which factors a derivative annihilates, and which derivatives commute."""

from __future__ import annotations

from typing import Any

from alakazam.calculus.definitions import Definitions
from alakazam.calculus.hooks import stated_derivative
from alakazam.calculus.nesting import field_of, is_derivative, unstack
from alakazam.core import scopes
from alakazam.core.expressions import ZERO, Tensorial
from alakazam.core.metrics import declared_metric
from alakazam.core.operators import DerivativeBase, OperatorBase, PartialBase
from alakazam.core.tensors import TensorBase
from alakazam.matching.ordering import partials_commute
from alakazam.matrices.commutators import exchange


def annihilates(operator: OperatorBase, factor: Any, known: Definitions) -> bool:
    """Whether the derivative of this factor is zero because the factor is a constant to it."""
    head = operator.head
    if known.actions or known.for_one_field:
        target = head, field_of(unstack(factor)[0]) if factor.operands else (factor.head,)
        if target in known.actions or target in known.for_one_field:
            return False
    stated = stated_derivative(operator, factor)
    if stated is not None:
        return stated.is_zero
    if head in known.for_all_fields:
        terms = [term for equation in known.for_all_fields[head] for term in equation.value.terms]
        parts: list[Any] = [term.factors[-1] for term in terms if term.factors]
        return head not in known.non_derivations and all(annihilates(part, factor, known) for part in parts)
    if not factor.is_operator:
        return _is_constant(operator, factor, known)
    if not factor.operands or not _passes(operator, factor, known):
        return False
    products = [term.factors for operand in factor.operands for term in operand.terms]
    if factor.is_sealed:  # its dummies are its own, and may be named as the operator's indices
        products = [scopes.avoid_names(product, {index.name for index in operator.op_indices}) for product in products]
    return all(annihilates(operator, inner, known) for product in products for inner in product)


def _is_constant(operator: OperatorBase, tensor: TensorBase, known: Definitions) -> bool:
    head = tensor.head
    if not isinstance(operator, DerivativeBase):  # it names no coordinates, so only invariants are constant
        return tensor.is_invariant and not head.depends
    coordinates = known.coordinates.get(head)
    if coordinates is None:
        coordinates = known.coordinates[head] = {*head.depends, *known.implied_coordinates.get(head, ())}
        if not tensor.has_rigid_levels:
            # Beside a curved metric, what is constant at one level is not at the other.
            coordinates.update(c for s in head.sets if (metric := declared_metric(s)) for c in metric.depends)
    return coordinates.isdisjoint(operator.head.depends)


def _passes(operator: OperatorBase, inner: OperatorBase, known: Definitions) -> bool:
    """Whether the inner operator itself is a constant to the derivative."""
    if commuting_sign(operator, inner):
        return True
    if is_derivative(inner) and (inner.head in known.expandable or exchange(operator.bare, inner.bare)):
        return False
    if not isinstance(operator, DerivativeBase):
        return not is_derivative(inner) and not inner.head.depends
    return set(operator.wrt).isdisjoint(inner.head.depends)


def exchange_relation(outer: OperatorBase, inner: OperatorBase) -> tuple[int, Tensorial] | None:
    """The (s, r) of D E = s E D + r, for two derivatives, or None if no relation is known."""
    if isinstance(outer, PartialBase) and isinstance(inner, PartialBase):
        sign = -1 if outer.op_grading and inner.op_grading else 1
        return (sign, ZERO) if partials_commute((outer, inner)) else None
    return exchange(outer.bare, inner.bare) if is_derivative(inner) else None


def commuting_sign(outer: OperatorBase, inner: OperatorBase) -> int:
    """The s of D E = s E D, for two derivatives, or 0 if there is none."""
    relation = exchange_relation(outer, inner)
    return relation[0] if relation and relation[1].is_zero else 0

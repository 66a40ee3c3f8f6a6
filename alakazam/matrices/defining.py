"""Registering a commutator, after checking it against itself and against what is already known."""

from __future__ import annotations

from typing import Any

from alakazam.algebra.simplify import simplify
from alakazam.core import arithmetic, chains, scopes
from alakazam.core.application import is_bare
from alakazam.core.errors import FreeIndexMismatch, InvalidCommutatorDefinition
from alakazam.core.expressions import Tensorial, as_expression, from_factors
from alakazam.core.heads import merge_claims
from alakazam.core.operators import PartialBase
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.matching.search import is_wild
from alakazam.matrices.commutators import (
    TABLE,
    Commutator,
    brackets,
    built_in_brackets,
    kept_apart,
    read_factor,
    stored_brackets,
)


class UnbalancedCommutator(InvalidCommutatorDefinition, FreeIndexMismatch):
    """A bracket and its value have different free indices."""


def add_commutator(a: Any, b: Any, result: Any, *, replace: bool = False) -> None:
    """Register [a, b] = result for any indices, where `a` and `b` are two matrices or two bare operators.

    A relation that contradicts a known one is refused. `replace=True` overrides an earlier [a, b].

    >>> X, P = Mat("x", μ), Mat("p", ν)
    >>> add_commutator(X, P, 1j * Metric(μ, ν))
    >>> sort(X[ρ] * P[σ])
    p^{σ} x^{ρ} + i η^{ρσ}
    """
    _add(read_factor(a, "add_commutator"), read_factor(b, "add_commutator"), result, False, replace)


def add_anticommutator(a: Any, b: Any, result: Any, *, replace: bool = False) -> None:
    """Register {a, b} = result, as `add_commutator` does.

    >>> b, c = Mat("b"), Mat("c")
    >>> add_anticommutator(b, c, 1)
    >>> sort(c * b)
    -b c + 1
    """
    _add(read_factor(a, "add_anticommutator"), read_factor(b, "add_anticommutator"), result, True, replace)


def _add(a: TensorBase, b: TensorBase, result: Any, anti: bool, replace: bool) -> None:
    value = as_expression(result)
    relation = Commutator(a, kept_apart(a, b) if value.is_zero else b, value, anti)
    _check_form(relation)
    if _commute_already(relation):
        return
    workspace = current_workspace()
    with workspace.transaction():
        is_new = _check_against_known(relation, replace)
        _check_symmetry(relation)
        if is_new:
            workspace.record(TABLE, relation.key, relation)


def _refusal(relation: Commutator, reason: str) -> InvalidCommutatorDefinition:
    return InvalidCommutatorDefinition(f"{relation} {reason}")


def _check_form(relation: Commutator) -> None:
    a, b, value, _ = relation
    if is_wild(a.head) or is_wild(b.head):
        raise _refusal(relation, "holds a wildcard; write it with ordinary indices, which stand for any")
    if is_bare(a) != is_bare(b):
        raise _refusal(relation, "mixes an operator with a tensor; state that with add_derivative_action")
    scopes.check_written([*a.free_indices, *b.free_indices])
    merge_claims(merge_claims(a._claims, b._claims), value._claims)
    free = from_factors((a, b)).free_indices
    if value and set(free) != set(value.free_indices):
        raise UnbalancedCommutator(
            f"the two sides of {relation} must have the same free indices, but one has "
            f"{arithmetic.describe_indices(free)} and the other {arithmetic.describe_indices(value.free_indices)}"
        )


def _commute_already(relation: Commutator) -> bool:
    """Whether it only repeats that the two commute up to their gradings. Anything else said of such a pair is wrong."""
    a, b, value, anti = relation
    if isinstance(a, PartialBase) and isinstance(b, PartialBase) and is_bare(a):
        why, remedy = "partial derivatives commute", "use Derivative for one that does not"
    elif is_bare(a) or chains.overlap(a.spaces, b.spaces):
        return False
    elif a.spaces and b.spaces:
        why, remedy = "matrices of different spaces commute", "give them a space in common"
    else:
        why, remedy = f"{b if a.spaces else a} commutes with everything", "declare it as a matrix, with Mat"
    if value or anti != bool(a.grading and b.grading):
        raise _refusal(relation, f"is contradictory: {why}, up to the gradings; {remedy}")
    return True


def _differ(first: Tensorial, second: Tensorial) -> bool:
    return first != second and not simplify(first - second).is_zero


def _check_against_known(relation: Commutator, replace: bool) -> bool:
    """Raise if it contradicts a known relation, and say whether it adds to them."""
    a, b, value, anti = relation
    workspace, is_new = current_workspace(), True
    for kind, known in built_in_brackets(a, b):
        if kind == anti and _differ(known, value):
            raise _refusal(relation, f"contradicts the algebra of these matrices, in which it is {known}")
        is_new = is_new and kind != anti
    # Either may be the special case of the other, as [J_1, J_2] is of [J_a, J_b].
    compared: list[tuple[Commutator, Tensorial, Tensorial]] = [
        (old, known, value) for old, known in stored_brackets(a, b)
    ]
    is_covered = {old.key for old, _, _ in compared}
    template = relation.template()
    for old in workspace.table(TABLE).values():
        for sign, pair in ((1, (old.first, old.second)), (1 if anti else -1, (old.second, old.first))):
            if old.key not in is_covered and (special := template.apply(pair)) is not None:
                compared.append((old, old.result, sign * special))
    for old, known, new in compared:
        if old.anti != anti:
            continue
        if not _differ(known, new):
            is_new = is_new and (old.key not in is_covered or old.key not in workspace.table(TABLE))
        elif replace and (old.first.head, old.second.head) == (a.head, b.head):
            workspace.forget(TABLE, old.key)
        else:
            raise _refusal(relation, f"contradicts {old}; to change that, first call remove_commutator")
    for kind, known in brackets(a, b):
        # If ab and ba are both numbers, then aba shows that they are equal.
        commutator = known if anti else value
        if kind != anti and commutator and not (_holds_matrices(known) or _holds_matrices(value)):
            raise _refusal(relation, f"contradicts {Commutator(a, b, as_expression(known), kind)}")
    return is_new


def _holds_matrices(value: Tensorial) -> bool:
    return any(factor.spaces or is_bare(factor) for term in value.terms for factor in term.factors)


def _check_symmetry(relation: Commutator) -> None:
    """A relation between two of a kind also gives the bracket the other way round, and the two must agree."""
    a, b, value, anti = relation
    turned = relation.template().apply((b, a)) if value else None
    if turned is None:
        return
    turned = turned if anti else -turned
    excess = simplify(value - turned)
    # A tensor such as f_{abc} may have a symmetry that was never declared, so it is given the benefit of the doubt.
    factors = [factor for term in excess.terms for factor in term.factors]
    is_certain = all(f.is_invariant or f.spaces or is_bare(f) or not f.indices for f in factors)
    if excess and (is_certain or not _differ(value, -turned)):
        kind = "symmetric" if anti else "antisymmetric"
        raise _refusal(
            relation, f"contradicts itself: the bracket is {kind} in its two arguments, and its value is not"
        )

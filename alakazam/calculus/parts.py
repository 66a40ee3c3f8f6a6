"""Integration by parts: moving every derivative off one occurrence of a field."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from alakazam.calculus.constancy import annihilates
from alakazam.calculus.definitions import Definitions, definitions
from alakazam.calculus.expansion import expand_where
from alakazam.calculus.hooks import integrand_rules
from alakazam.calculus.leibniz import Differentiator, differentiate
from alakazam.calculus.nesting import restack, unstack
from alakazam.canonical.collecting import canonicalise
from alakazam.core import scopes
from alakazam.core.brackets import LieBracketBase, TraceBase
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.fresh import take_index
from alakazam.core.heads import Head, Label
from alakazam.core.metrics import set_metric
from alakazam.core.operators import CovDerivBase, OperatorBase, PartialBase, on_factors
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms_deep, replace_factors, walk
from alakazam.matrices.conjugation import apply_dagger

Factors = tuple[TensorBase, ...]

#: The label that tells one occurrence of a field from the others. No notation can spell it.
_MARK = Label("⟨marked⟩")


class Occurrence(NamedTuple):
    """A field in a product, under the derivatives that can be moved off it."""

    #: Its position, after those of the traces around it.
    path: tuple[int, ...]
    root: TensorBase
    stack: list[OperatorBase]
    #: The grading of all that stands before it.
    passed: int


def is_integrable(operator: OperatorBase) -> bool:
    """Whether the integral of this derivative of anything is a boundary term."""
    if not isinstance(operator, CovDerivBase):
        return isinstance(operator, PartialBase)
    return operator.head not in definitions().transformations


def occurrences(
    factors: Sequence[Any], integrable: Callable[[OperatorBase], bool] = is_integrable, passed: int = 0
) -> Iterator[Occurrence]:
    """Each factor of a distributed product, looking inside traces."""
    for position, factor in enumerate(factors):
        if isinstance(factor, TraceBase):
            for inner in occurrences(factor.operand.factors, integrable, passed):
                yield inner._replace(path=(position, *inner.path))
        else:
            root, stack = unstack(factor)
            for depth, operator in enumerate(stack):
                if not integrable(operator):
                    root, stack = operator, stack[:depth]
                    break
            yield Occurrence((position,), root, stack, passed)
        passed ^= factor.grading


def put(factors: Sequence[Any], path: tuple[int, ...], new: Factors) -> Factors:
    """The product with `new` in place of the factor at `path`."""
    position = path[0]
    if len(path) > 1:
        trace = factors[position]
        new = (on_factors(trace, put(trace.operand.factors, path[1:], new)),)
    return (*factors[:position], *new, *factors[position + 1 :])


def marked(head: Head) -> Head:
    """A head that behaves as this one does, and is not it."""
    return head.replace(labels=(*head.labels, _MARK))


def peel(term: TensorTerm, occurrence: Occurrence) -> tuple[int, OperatorBase, TensorTerm]:
    """Take the outermost derivative D off an occurrence: `(sign, D, rest)`, where D(rest) holds sign times the term."""
    outer, *inner = occurrence.stack
    factors = put(term.factors, occurrence.path, (restack(occurrence.root, inner),))
    if any(index.is_upper and outer.shields(index.index_set) for index in outer.op_indices):
        # ∂^a is g^{ab} ∂_b, and only ∂_b of something is a boundary term.
        used, indices = scopes.used_names(term.factors), list(outer.op_indices)
        for slot, index in enumerate(indices):
            if index.is_upper and outer.shields(index.index_set):
                indices[slot] = take_index(index.index_set, used).flipped
                factors = (set_metric(index, indices[slot].flipped), *factors)
        outer = outer.with_op_indices(tuple(indices))
    return -1 if outer.op_grading and occurrence.passed else 1, outer, from_factors(factors)


def move_off(
    expression: Tensorial, field: Head, integrable: Callable[[OperatorBase], bool] = is_integrable
) -> TensorExpression:
    """An equal integrand in which `field`, which each term holds once, carries no derivative that can be moved."""
    differentiator = Differentiator(frozen=field)
    pending: dict[int, list[Summand]] = {0: []}
    for summand in distribute(expression).summands:
        pending.setdefault(len(find(summand[1], field, integrable).stack), []).append(summand)
    # Terms with most derivatives go first, so that the others can cancel what they give.
    for depth in range(max(pending), 0, -1):
        moved = pending.setdefault(depth - 1, [])
        for coefficient, term in track(
            canonicalise(from_summands(pending.pop(depth))).summands, "integrating by parts"
        ):
            # X (DY) Z = ∓ (DX) Y Z ∓ X Y (DZ), up to D(XYZ)
            sign, outer, rest = peel(term, find(term, field, integrable))
            moved += distribute(from_summands(differentiator.of_sum(outer, [(-sign * coefficient, rest)]))).summands
    return from_summands(pending[0])


def find(term: TensorTerm, field: Head, integrable: Callable[[OperatorBase], bool] = is_integrable) -> Occurrence:
    """The occurrence of a marked field."""
    return next(found for found in occurrences(term.factors, integrable) if found.root.head is field)


def as_integrand(expression: Any, varied: Head | None = None) -> TensorExpression:
    """The expression as products of derivatives of single fields, which can each be moved by parts.

    A covariant derivative with an expansion is kept only if that is a vector field with no divergence,
    in which the `varied` field does not occur.
    """
    known = definitions()
    value = expand_where(apply_dagger(expression), lambda head: not _is_total(head, known, varied))
    value = distribute(differentiate(map_terms_deep(value, _without_brackets)))
    if known.actions and any(isinstance(factor, LieBracketBase) for factor in walk(value)):  # from an action's value
        value = distribute(differentiate(map_terms_deep(value, _without_brackets)))
    for rule in integrand_rules:
        value = rule(value)
    return value


def _is_total(head: Head, known: Definitions, varied: Head | None) -> bool:
    if (
        head in known.non_derivations
        or head in known.transformations
        or any(head is target for target, _ in known.for_one_field)
    ):
        return False
    terms: list[Any] = [term for equation in known.for_all_fields.get(head, ()) for term in equation.value.terms]
    return all(
        all(factor.head is not varied for factor in walk(term))
        and _is_total(term.factors[-1].head, known, varied)
        and all(annihilates(term.factors[-1], factor, known) for factor in term.factors[:-1])
        for term in terms
    )


def _without_brackets(term: TensorTerm) -> list[Summand]:
    def written_out(factor: TensorBase) -> Tensorial | None:
        if not isinstance(factor, LieBracketBase):
            return None
        return factor.first * factor.second + factor.operand_exchange_sign * (factor.second * factor.first)

    return replace_factors(term, written_out)

"""Ways to apply a rule that rewrites one product, or returns None if it has nothing to do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from alakazam.algebra.metrics import contract_invariants
from alakazam.canonical.forms import Canonicaliser
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, from_summands
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.core.traversal import distribute, map_terms, map_terms_deep, reapply, splice
from alakazam.matrices.lie import without_known_brackets

TermRule: TypeAlias = Callable[[TensorTerm], "list[Summand] | None"]


def with_metrics_contracted(term: TensorTerm) -> list[Summand]:
    return contract_invariants(term, (MetricBase, KroneckerBase))


def exhaust(expression: Any, rule: TermRule, description: str) -> TensorExpression:
    """Apply a rule that always ends, at any depth and to its own results, contracting metrics on the way."""

    def rewrite(term: TensorTerm) -> list[Summand]:
        done: list[Summand] = []
        # What the rule has made of an operand may be a sum.
        for weight, contracted in map_terms(distribute(term), with_metrics_contracted)._pairs:
            result = rule(contracted)
            if result is None:
                done.append((weight, contracted))
            else:
                done += [(weight * c * d, last) for c, new in result for d, last in rewrite(new)]
        return done

    return map_terms_deep(without_known_brackets(expression), rewrite, description)


def in_an_operand(term: TensorTerm, rule: TermRule) -> list[Summand] | None:
    """Apply the rule once, to the outermost product inside a linear operator that it can rewrite."""
    factor: Any
    for place, factor in enumerate(term.factors):
        for slot, operand in enumerate(factor.operands if factor.operands and factor.is_linear else ()):
            inner = operand.summands[0][1]
            result = rule(inner)
            result = in_an_operand(inner, rule) if result is None else result
            if result is not None:
                operands = (*factor.operands[:slot], from_summands(result), *factor.operands[slot + 1 :])
                return splice(term.factors[:place], reapply(factor, *operands), term.factors[place + 1 :])
    return None


def anticommuted(own: Summand, exchanged: Summand, mean: Summand, is_whole: bool) -> list[Summand] | None:
    """`own`, rewritten by own + exchanged = 2 mean if that is progress.

    It is if the two are equal, or if `exchanged` has the lesser canonical form. Forms can be compared
    only for a whole term, since those of an operand change with the names of the dummies outside it.
    """
    canonicaliser = Canonicaliser()
    (sign, _, key), (other_sign, _, other_key) = (canonicaliser.canonical(term) for _, term in (own, exchanged))
    if not sign:
        return []
    if other_sign and key == other_key:
        return [mean] if sign * own[0] == other_sign * exchanged[0] else None
    if not other_sign or (is_whole and other_key < key):
        return [(2 * mean[0], mean[1]), (-exchanged[0], exchanged[1])]
    return None

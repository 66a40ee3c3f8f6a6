"""What `simplify` and `cong` know of derivatives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.simplify import simplify
from alakazam.calculus.commutation import merge_commuted
from alakazam.calculus.constancy import annihilates
from alakazam.calculus.definitions import definitions
from alakazam.calculus.expansion import expand_derivative, expand_once
from alakazam.calculus.hooks import truncated
from alakazam.calculus.leibniz import Differentiator, differentiate
from alakazam.calculus.nesting import is_derivative
from alakazam.calculus.operator_identities import as_operator, is_differential_operator, is_ordered
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, as_expression, from_factors
from alakazam.core.operators import CovDerivBase, LeibnizOperatorBase, on_factors
from alakazam.core.traversal import distribute, map_terms
from alakazam.matrices import expand_commutators
from alakazam.matrices.conjugation import conjugate_derivative, conjugate_factor, conjugated


@respects_background
def derive(expression: Any, superspace: Any = None) -> TensorExpression:
    """Expand covariant derivatives, carry out every derivative, and simplify. A `Superspace` reduces powers of θ.

    An operator that acts on nothing yet, such as [D_μ, D_ν], comes out with its derivatives to the right.

    >>> D, φ = PartialDerivative("∂", -μ, wrt=x), Tensor("φ", depends=x)
    >>> derive(D(φ**3))
    3 φ² ∂_{μ}φ
    """

    def derived(value: Tensorial) -> TensorExpression:
        done = carry_out(value)
        return merge_commuted(simplify(done if superspace is None else truncated(superspace, done)))

    value = as_expression(expression)
    operator = as_operator(expand_commutators(value), derived) if is_differential_operator(value) else None
    return derived(value) if operator is None else operator


def carry_out(expression: Any) -> TensorExpression:
    """Expand and apply every derivative. An action's value may hold one more to expand."""
    known = definitions()
    if any(head in known.expandable for head, _ in known.actions):  # D̄Φ = 0 is used before D̄ is written out
        expression = differentiate(expression)
    result = differentiate(expand_derivative(expression))
    return differentiate(expand_derivative(result)) if known.actions and known.expandable else result


@conjugate_factor.register
def _conjugate(factor: CovDerivBase) -> Tensorial:
    """(DX)† is D̄(X†) only if the expansion of D, such as ∂ + iA, says so."""
    assumed = conjugate_derivative(factor)
    expanded = expand_once(factor, factor.operand, definitions()) if factor.operands else None
    if expanded is None:
        return assumed
    exact = conjugated(expanded)
    return next((sign * assumed for sign in (1, -1) if not simplify(carry_out(exact - sign * assumed))), exact)


@simplification_rule(LeibnizOperatorBase)
def _constants(term: TensorTerm) -> Iterable[Summand] | None:
    """D(c) = 0 and D(c X) = ±c DX."""
    known = definitions()
    operator: Any
    for place, operator in enumerate(term.factors):
        if not operator.operands or not is_derivative(operator) or operator.head in known.non_derivations:
            continue
        factors = operator.operand.summands[0][1].factors
        varying = [k for k, factor in enumerate(factors) if not annihilates(operator, factor, known)]
        if not varying:
            return []
        if len(varying) == 1 and len(factors) > 1 and not is_bare(operator):
            before, after = factors[: varying[0]], factors[varying[0] + 1 :]
            sign = -1 if operator.op_grading and sum(factor.grading for factor in before) % 2 else 1
            middle = (*before, on_factors(operator, (factors[varying[0]],)), *after)
            return [(sign, from_factors(term.factors[:place] + middle + term.factors[place + 1 :]))]
    return None


# On the whole term, since a covariant derivative must be expanded before the ones inside it.
@simplification_rule(LeibnizOperatorBase, deep=True, whole_term=True)
def _carried_out(term: TensorTerm) -> Iterable[Summand] | None:
    if is_differential_operator(term) and not is_ordered(term):
        ordered = as_operator(expand_commutators(term), lambda value: distribute(carry_out(value)))
        if ordered is not None and ordered != term:
            return ordered.summands
    expanded = expand_derivative(term)
    result = map_terms(differentiate(expanded), Differentiator(evaluates=False).term)
    return None if result.is_term and result == term else result.summands

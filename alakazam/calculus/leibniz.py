"""Carrying out derivatives: the graded product rule, the chain rule, and the actions on single tensors."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from alakazam.calculus.constancy import annihilates, exchange_relation
from alakazam.calculus.definitions import definitions, solve
from alakazam.calculus.denominators import factored
from alakazam.calculus.expansion import expand_once
from alakazam.calculus.hooks import stated_derivative
from alakazam.calculus.nesting import acting, field_of, is_derivative, unstack
from alakazam.calculus.pieces import scalar_pieces
from alakazam.canonical.collecting import canonicalise
from alakazam.core import arithmetic, scopes
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.brackets import LieBracketBase, TraceBase
from alakazam.core.errors import InvalidDerivativeBasis
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, as_expression, from_factors, from_summands
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Head
from alakazam.core.limits import check_terms
from alakazam.core.operators import OperatorBase, on_factors
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, reapply, replace_factors
from alakazam.matrices.lie import bracket_product_rule

Factors = tuple[TensorBase, ...]

#: From this many factors on, equal scalars in a product are differentiated once.
_LONG_PRODUCT = 6
#: A longer sum is collected before it is differentiated again.
_LONG_SUM = 12
#: How often an action may lead to another before it is taken to go on for ever.
_DEEPEST = 40


@respects_background
def product_rule(expression: Any) -> TensorExpression:
    """The graded product rule of every Leibniz operator, and the chain rule. Derivatives of constants are dropped.

    >>> D = PartialDerivative("∂", -μ, wrt=x)
    >>> product_rule(D(Tensor("A", depends=x) * Tensor("B", depends=x)))
    ∂_{μ}A B + A ∂_{μ}B
    """
    return map_terms(expression, Differentiator(evaluates=False).term, "product_rule")


@respects_background
def apply_derivative(expression: Any) -> TensorExpression:
    """The product rule of every derivative, and then its registered actions. Nothing is simplified.

    >>> D, X = PartialDerivative("∂", -μ, wrt=x), Tensor("X", ν, depends=x)
    >>> add_derivative_action(D(X), KroneckerDelta(ν, -μ))
    >>> apply_derivative(D(Tensor("B", -ρ) * X[ρ]))
    B_{ρ} δ^{ρ}_{μ}
    """
    return map_terms(expression, Differentiator().term, "apply_derivative")


def differentiate(expression: Any) -> TensorExpression:
    """`apply_derivative`, collecting terms between nested derivatives, so that □ⁿ(φχ) does not take 4ⁿ of them."""
    return map_terms(expression, Differentiator(collects=True).term, "differentiating")


class Differentiator:
    """Pushes derivatives onto single factors, innermost first.

    Unless it `evaluates`, actions are not used, and Lie brackets obey their product rule too.
    A field with the `frozen` head counts as a constant.
    """

    def __init__(self, evaluates: bool = True, frozen: Head | None = None, collects: bool = False) -> None:
        self.known = definitions()
        self.evaluates, self.frozen, self.collects = evaluates, frozen, collects
        self._depth = 0

    def term(self, term: TensorTerm) -> list[Summand]:
        """The term with every derivative in it carried out."""
        factors = term.factors
        if len(factors) == 1:
            result = self._carried_out(factors[0])
            return [(1, term)] if result is None else result
        for factor in factors:
            if factor.operands:
                return replace_factors(term, self._replacement)
        return [(1, term)]

    def _replacement(self, factor: TensorBase) -> TensorExpression | None:
        result = self._carried_out(factor)
        return None if result is None else from_summands(result)

    def _sum(self, summands: Iterable[Summand]) -> list[Summand]:
        return [(c * d if d != 1 else c, new) for c, term in summands for d, new in self.term(term)]

    def _carried_out(self, factor: Any) -> list[Summand] | None:
        """None if the factor stays as it is."""
        if not factor.operands:
            return None
        if self.evaluates and isinstance(factor, ScalarFunction) and (powers := factored(factor)) is not None:
            return self._sum(powers.summands)
        is_same, is_nested = True, _holds_operators(factor)
        operands: list[Sequence[Summand]] = [operand.summands for operand in factor.operands]
        if is_nested:
            operands = [self._sum(operand) for operand in operands]
            is_same = all(_are_same(new, old.summands) for new, old in zip(operands, factor.operands, strict=True))
        if is_derivative(factor) and not (is_nested and is_bare(factor)):
            if not is_same:
                inner = from_summands(operands[0])
                if self.collects and len(operands[0]) > _LONG_SUM:
                    inner = canonicalise(inner)
                return self.of_sum(factor, _clear_of(factor, inner.summands))
            coefficient, term = operands[0][0]
            if len(operands[0]) == 1 and coefficient == 1 and len(term.factors) == 1:
                return self._of_factor(factor, term.factors[0])
            return self.of_sum(factor, operands[0])
        value: Any = factor if is_same else reapply(factor, *map(from_summands, operands))
        if isinstance(factor, LieBracketBase) and not self.evaluates:
            parts = [(c, term, bracket_product_rule(term.factors[0])) for c, term in value.summands]
            if any(split is not None for _, _, split in parts):
                return [(c * d, t) for c, term, split in parts for d, t in (term if split is None else split).summands]
        return None if is_same else list(value.summands)

    def of_sum(self, operator: OperatorBase, summands: Iterable[Summand]) -> list[Summand]:
        """The derivative of products whose own derivatives are carried out, and whose dummies avoid its indices."""
        result: list[Summand] = []
        for coefficient, term in summands:
            parts = self._of_product(operator, term.factors)
            result += parts if coefficient == 1 else [(coefficient * c, new) for c, new in parts]
            check_terms(len(result), "the product rule")
        return result

    def _of_product(self, operator: OperatorBase, factors: Factors) -> list[Summand]:
        if operator.head in self.known.non_derivations and (len(factors) != 1 or _holds_product(factors[0])):
            expanded = expand_once(operator, from_factors(factors), self.known)
            return [(1, _applied(operator, factors))] if expanded is None else self._sum(expanded.summands)
        weights = _weights(factors) if self.evaluates and len(factors) >= _LONG_PRODUCT else {}
        result: list[Summand] = []
        is_odd, sign = operator.head.grading, 1
        used: set[str] | None = None
        for place, factor in enumerate(factors):
            weight = sign * weights.get(place, 1)
            if is_odd and factor.grading:
                sign = -sign
            if not weight:
                continue
            parts = self._by_renaming(operator, factor) if self.evaluates else None
            if parts is None and (parts := self._of_factor(operator, factor)):
                used = used or scopes.used_names(factors)
                parts = [(c, from_factors(scopes.avoid_names(part.factors, used))) for c, part in parts]
            if parts is None:
                parts = [(1, _applied(operator, (factor,)))]
            for c, part in parts:
                result.append((weight * c, from_factors(factors[:place] + part.factors + factors[place + 1 :])))
        return result

    def _by_renaming(self, operator: OperatorBase, factor: TensorBase) -> list[Summand] | None:
        """A short cut for an action that needs no matching and brings in no dummies."""
        for equation in self.known.plain_actions.get((operator.head, factor.head), ()):
            if (value := equation.renamed(operator.op_indices + factor.indices)) is not None:
                return value
        return None

    def _of_factor(self, operator: OperatorBase, factor: Any) -> list[Summand] | None:
        """The derivative of one factor, or None if it stays standing."""
        known = self.known
        if self.frozen is not None and unstack(factor)[0].head is self.frozen:
            return []
        if self.evaluates:
            equations = known.actions.get((operator.head, field_of(unstack(factor)[0]))) if known.actions else None
            if equations:
                value = solve(equations, on_factors(operator, (factor,)))
                if value is not None:
                    return self._of_action(value)
                if factor.operands and is_derivative(factor):
                    return self._through_derivative(operator, factor)
            stated = stated_derivative(operator, factor)
            if stated is not None:
                return list(stated.summands)
        if annihilates(operator, factor, known):
            return []
        if not factor.operands or not _holds_product(factor):
            return None
        if operator.head in known.non_derivations:
            return self._of_product(operator, (factor,))
        if isinstance(factor, ScalarFunction):  # D f(S) = f′(S) DS
            inner = self.of_sum(operator, _clear_of(operator, factor.operand.summands))
            return list(arithmetic.multiply(factor.derivative(), from_summands(inner)).summands)
        if isinstance(factor, LieBracketBase):
            return self._of_bracket(operator, factor)
        return list(reapply(factor, from_summands(self.of_sum(operator, factor.operand.summands))).summands)

    def _of_action(self, value: TensorExpression) -> list[Summand]:
        """An action's value, with the derivatives in it carried out in their turn."""
        if self._depth > _DEEPEST:
            raise InvalidDerivativeBasis(f"the actions lead back to themselves, so would never end: one gives {value}")
        self._depth += 1
        result = self._sum(value._pairs)
        self._depth -= 1
        return result

    def _through_derivative(self, operator: OperatorBase, inner: OperatorBase) -> list[Summand] | None:
        """D E X = s E (D X) + r X, if D E = s E D + r and D has an action further in."""
        relation = exchange_relation(operator, inner) if inner.operand.is_tensor else None
        acted = self._of_factor(operator, inner.operand.as_tensor()) if relation else None
        if relation is None or acted is None:
            return None
        sign, rest = relation
        turned = self.of_sum(inner, _clear_of(inner, [(sign * c, term) for c, term in acted]))
        return turned + self._of_action(as_expression(acting(rest, inner.operand))) if rest else turned

    def _of_bracket(self, operator: OperatorBase, bracket: LieBracketBase) -> list[Summand]:
        """D[A, B} = [DA, B} ± [A, DB}. An odd D that passes an odd argument turns [,] into {,} and back."""
        first, second = bracket.operands
        other_kind = bracket.with_head(bracket.head.replace(extra=(not bracket.anti,)))
        passes_first, passes_second = (operator.op_grading and side.grading for side in (first, second))
        of_first, of_second = (from_summands(self.of_sum(operator, side.summands)) for side in (first, second))
        left = reapply(other_kind if passes_second else bracket, of_first, second)
        right = reapply(other_kind if passes_first else bracket, first, of_second)
        return [*left.summands, *[(-c if passes_first else c, term) for c, term in right.summands]]


def _holds_operators(operator: TensorBase) -> bool:
    for operand in operator.operands:
        for _, term in operand.summands:
            for factor in term.factors:
                if factor.is_operator:
                    return True
    return False


def _holds_product(factor: TensorBase) -> bool:
    """Whether a derivative goes on into this factor, by a rule that only a derivation has."""
    return isinstance(factor, (ScalarFunction, TraceBase, LieBracketBase))


def _applied(operator: OperatorBase, factors: Factors) -> TensorTerm:
    return from_factors((on_factors(operator, factors),))


def _are_same(new: Sequence[Summand], old: Sequence[Summand]) -> bool:
    return len(new) == len(old) and all(a[1] is b[1] for a, b in zip(new, old, strict=True))


def _clear_of(operator: OperatorBase, summands: Iterable[Summand]) -> list[Summand]:
    """The summands with no dummy named as an index of the operator."""
    names = {index.name for index in operator.op_indices}
    return [(c, from_factors(scopes.avoid_names(term.factors, names))) for c, term in summands]


def _weights(factors: Factors) -> dict[int, int]:
    """D(Sⁿ) = n Sⁿ⁻¹ DS: n at the positions of the first of n equal scalars, and 0 at those of the others."""
    copies: dict[Hashable, list[list[int]]] = {}
    for piece in scalar_pieces(factors):
        numbers: dict[str, int] = {}
        spelling: list[Hashable] = []
        for position in piece:
            factor = factors[position]
            if factor.operands or factor.grading:
                break
            spelling.append(factor.head)
            for index in factor.indices:
                spelling.append(
                    (numbers.setdefault(index.name, len(numbers)), index.is_upper) if index.is_summable else index
                )
        else:
            copies.setdefault(tuple(spelling), []).append(piece)
    return {
        k: 0 if number else len(same) for same in copies.values() for number, piece in enumerate(same) for k in piece
    }

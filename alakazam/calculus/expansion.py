"""Writing covariant derivatives out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from alakazam.calculus.constancy import commuting_sign
from alakazam.calculus.definitions import Definitions, definitions, solve
from alakazam.calculus.nesting import field_of, is_derivative, restack, unstack
from alakazam.core import scopes
from alakazam.core.application import act_on
from alakazam.core.errors import InvalidDerivativeBasis
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.heads import Head
from alakazam.core.indices import IndexSet
from alakazam.core.operators import DerivativeBase, OperatorBase, on_factors
from alakazam.core.traversal import distribute_term, map_terms, reapply, replace_factors, walk

_DEEPEST = 40


def expand_derivative(expression: Any) -> TensorExpression:
    """Replace each covariant derivative by the expansion that `add_covariant` gave it.

    >>> d, D = PartialDerivative("∂", -μ, wrt=x), Derivative("D", -μ, wrt=x)
    >>> add_covariant(D, d + Tensor("A", -μ, depends=x))
    >>> expand_derivative(D[ν](Tensor("φ", depends=x)))
    ∂^{ν}φ + A^{ν} φ
    """
    return expand_where(expression, lambda head: True)


def expand_where(expression: Any, wanted: Callable[[Head], bool]) -> TensorExpression:
    """`expand_derivative` for some derivatives only."""
    known = definitions()
    heads = {head for head in known.expandable if wanted(head)}
    value = as_expression(as_tensorial(expression))
    return _Expander(known, heads).expression(value, 0) if heads else value


def expand_once(operator: OperatorBase, operand: Tensorial, known: Definitions) -> Tensorial | None:
    """`operator` on `operand`, by its expansion for all fields if that fits its indices."""
    context = operator.with_operands(as_expression(operand))
    value = solve(known.for_all_fields.get(operator.head, []), operator.bare, context)
    return None if value is None else act_on(value, operand)


class _Expander:
    """Expands from the outside inwards, so that the D of D(Dψ) still sees a covariant operand."""

    def __init__(self, known: Definitions, heads: set[Head]) -> None:
        self.known, self.heads = known, heads
        self.by_field = {head for head, _ in known.for_one_field} & heads

    def expression(self, value: Tensorial, depth: int) -> TensorExpression:
        if depth > _DEEPEST:
            raise InvalidDerivativeBasis("these covariant expansions lead back to themselves, so would never end")
        return map_terms(
            value, lambda term: replace_factors(term, lambda f: self._factor(f, depth)), "expand_derivative"
        )

    def _factor(self, factor: Any, depth: int) -> Tensorial | None:
        if not factor.is_operator or not any(inner.head in self.heads for inner in walk(factor)):
            return None
        value = self._written_out(factor) if factor.head in self.heads else None
        if value is not None:
            return self.expression(value, depth + 1)
        return reapply(factor, *[self.expression(o, depth) for o in factor.operands]) if factor.operands else None

    def _written_out(self, factor: OperatorBase) -> Tensorial | None:
        if not factor.operands:
            return solve(self.known.for_all_fields.get(factor.head, []), factor)
        if factor.head in self.by_field and factor.head not in self.known.non_derivations:
            from alakazam.calculus.leibniz import product_rule  # which in turn expands what is no derivation

            # Each field of a product has its own expansion.
            if (spread := product_rule(factor)) != factor:
                return spread
        elif factor.head in self.by_field and not factor.operand.is_tensor and not factor.operand.is_term:
            return from_summands(distribute_term(from_factors((factor,))))
        value = self._for_its_field(factor) if factor.head in self.by_field else None
        if value is None and factor.head in self.by_field:
            value = self._towards_its_field(factor)
        return expand_once(factor, factor.operand, self.known) if value is None else value

    def _for_its_field(self, factor: OperatorBase) -> Tensorial | None:
        root, stack = unstack(factor)
        field = field_of(root)
        equations = self.known.for_one_field.get((factor.head, field))
        if not equations or not all(self._keeps_covariance(factor.head, inner, field) for inner in stack[1:]):
            return None
        value = solve(equations, on_factors(factor, (root,)), factor)
        if value is None or len(stack) == 1:
            return value
        # Dψ transforms as ψ does, so it takes the place of ψ in an expansion that is linear in ψ.
        if any(sum(field_of(inner) == field for inner in walk(term)) != 1 for term in value.terms):
            return None
        names = {index.name for inner in stack[1:] for index in inner.op_indices}
        value = map_terms(value, lambda term: [(1, from_factors(scopes.avoid_names(term.factors, names)))])
        return map_terms(value, lambda term: _on_field(term, field, stack[1:]))

    def _towards_its_field(self, factor: OperatorBase) -> Tensorial | None:
        """D E X = ± E D X, if the two commute and only D has an expansion for X."""
        root, stack = unstack(factor)
        if len(stack) < 2 or (factor.head, field_of(root)) not in self.known.for_one_field:
            return None
        sign = 0 if stack[1].head in self.known.expandable else commuting_sign(factor, stack[1])
        return sign * on_factors(stack[1], (factor.with_operands(stack[1].operand),)) if sign else None

    def _keeps_covariance(self, outer: Head, inner: OperatorBase, field: tuple[Head, ...]) -> bool:
        """Whether `inner` of the field has the field's expansion: it is covariant, and its indices are spectators."""
        return (inner.head, field) in self.known.for_one_field and not any(
            self._has_connection(outer, index_set) for index_set in inner.head.sets
        )

    def _has_connection(self, operator: Head, index_set: IndexSet) -> bool:
        """Whether an expansion of this derivative rotates a field's index of the set, or holds a ∂ if it is curved."""
        for (head, field), equations in self.known.for_one_field.items():
            for equation in equations if head is operator else ():
                stated = equation.derivative.operand.indices
                for found in walk(equation.value):
                    if isinstance(found, DerivativeBase) and found.shields(index_set):
                        return True
                    pairs = zip(stated, found.indices, strict=True) if field_of(found) == field else ()
                    if any(old is not new and old.index_set is index_set for old, new in pairs):
                        return True
        return False


def _on_field(term: TensorTerm, field: tuple[Head, ...], stack: Sequence[OperatorBase]) -> list[Summand]:
    """A term that holds the field once, with these derivatives put straight onto the field."""
    factors: Any = term.factors
    place = next(k for k, factor in enumerate(factors) if any(field_of(inner) == field for inner in walk(factor)))
    before, factor, after = factors[:place], factors[place], factors[place + 1 :]
    is_odd = sum(operator.op_grading for operator in stack) % 2
    # What multiplies the field from the right has passed the derivatives.
    sign = -1 if is_odd and sum(other.grading for other in after) % 2 else 1
    if field_of(factor) == field:
        return [(sign, from_factors((*before, restack(factor, stack), *after)))]
    if is_odd and not is_derivative(factor):
        raise InvalidDerivativeBasis(f"to nest odd derivatives, write their expansion without {factor}")
    operands = [
        map_terms(operand, lambda inner: _on_field(inner, field, stack))
        if any(field_of(inner) == field for inner in walk(operand))
        else operand
        for operand in factor.operands
    ]
    return [(sign, from_factors((*before, factor.with_operands(*operands), *after)))]

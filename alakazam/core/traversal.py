"""The one walk over sums and operands, so that a rewrite says only what happens to one term."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import product
from math import prod
from typing import Any, Concatenate, ParamSpec

from alakazam.core import coefficients, scopes
from alakazam.core.application import apply_operator
from alakazam.core.coefficients import Coefficient
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_distinct,
    from_factors,
    from_summands,
)
from alakazam.core.functions import ScalarFunction, function_with_body
from alakazam.core.limits import check_terms, limits
from alakazam.core.operators import OperatorBase
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase

_Options = ParamSpec("_Options")
TermRewrite = Callable[[TensorTerm], Iterable[Summand]]


def map_terms(expression: Any, rewrite: TermRewrite, description: str = "rewriting") -> TensorExpression:
    """The sum of what `rewrite` yields for each term, times that term's coefficient. Operands are not entered."""
    result: list[Summand] = []
    for coefficient, term in track(as_tensorial(expression).summands, description):
        if coefficient == 1:
            result += rewrite(term)
        else:
            result += [(coefficient if c == 1 else coefficient * c, new) for c, new in rewrite(term)]
        if len(result) > limits.terms:
            check_terms(len(result), description)
    return from_summands(result)


def map_terms_deep(expression: Any, rewrite: TermRewrite, description: str = "rewriting") -> TensorExpression:
    """As `map_terms`, but first inside every operand, from the innermost outwards."""

    def inside_out(term: TensorTerm) -> Iterable[Summand]:
        for factor in term.factors:
            if factor.operands:
                break
        else:
            return rewrite(term)
        inner = map_operands(term, lambda operand: map_terms(operand, inside_out, description))
        return [(c * d, new) for c, middle in inner for d, new in rewrite(middle)]

    return map_terms(expression, inside_out, description)


def termwise(
    rewrite: Callable[Concatenate[TensorTerm, _Options], Iterable[Summand]],
) -> Callable[Concatenate[Any, _Options], TensorExpression]:
    """Turn a rewrite of one term into one of any expression, operands included."""

    @wraps(rewrite)
    def apply(expression: Any, /, *args: _Options.args, **options: _Options.kwargs) -> TensorExpression:
        return map_terms_deep(expression, lambda term: rewrite(term, *args, **options), rewrite.__name__)

    return apply


def map_operands(term: TensorTerm, change: Callable[[TensorExpression], Tensorial]) -> list[Summand]:
    """The term with `change` applied to each operand of its operators, one level down."""

    def replace(factor: TensorBase) -> Tensorial | None:
        if not isinstance(factor, OperatorBase):
            return None
        operands = [as_expression(change(operand)) for operand in factor.operands]
        if all(_same(new, old) for new, old in zip(operands, factor.operands, strict=True)):
            return None
        return reapply(factor, *operands)

    return replace_factors(term, replace)


def _same(new: TensorExpression, old: TensorExpression) -> bool:
    pairs = new._pairs
    return len(pairs) == len(old.summands) and all(
        a[1] is b[1] and a[0] == b[0] for a, b in zip(pairs, old.summands, strict=True)
    )


def reapply(operator: OperatorBase, *operands: TensorExpression) -> Tensorial:
    """The same operator on new operands, which may be zero or hold clashing dummies."""
    if isinstance(operator, ScalarFunction):
        return function_with_body(operator.body, operands[0])
    return apply_operator(operator, *operands)


def replace_factors(term: TensorTerm, replace: Callable[[TensorBase], Tensorial | None]) -> list[Summand]:
    """The term expanded, with each factor for which `replace` gives an expression replaced by it.

    A replacement has the `indices` of its factor as free indices, or contracts them as the factor
    does. Its own dummies are renamed as needed.
    """
    replacements = [replace(factor) for factor in term.factors]
    if all(replacement is None for replacement in replacements):
        return [(1, term)]
    used = {index.name for factor in term.factors for index in factor.indices}
    used |= scopes.used_names(f for f, new in zip(term.factors, replacements, strict=True) if new is None)
    choices: list[list[tuple[Coefficient, tuple[TensorBase, ...]]]] = []
    for factor, replacement in zip(term.factors, replacements, strict=True):
        if replacement is None:
            choices.append([(1, (factor,))])
        else:
            own = scopes.scan([factor])[1].keys() & {index.name for index in factor.indices}
            choices.append([(c, scopes.avoid_names(new.factors, used - own)) for c, new in replacement.summands])
            used = used.union(*[scopes.used_names(factors) for _, factors in choices[-1]])
    check_terms(prod(map(len, choices)), "expanding this product")
    return [
        (prod([c for c, _ in chosen if c != 1]), from_factors(tuple([f for _, factors in chosen for f in factors])))
        for chosen in product(*choices)
    ]


def splice(before: tuple[TensorBase, ...], middle: Tensorial, after: tuple[TensorBase, ...]) -> list[Summand]:
    """`before · middle · after`, renaming only the dummies of `middle`, whose free indices must already fit."""
    used = scopes.used_names(before + after)
    return [(c, from_factors(before + scopes.avoid_names(term.factors, used) + after)) for c, term in middle.summands]


def walk(value: Tensorial) -> Iterator[TensorBase]:
    """Every factor, at any depth, each operator before what it holds."""
    for _, term in value._pairs:
        for factor in term.factors:
            yield factor
            for operand in factor.operands:
                yield from walk(operand)


def is_distributed(factor: TensorBase) -> bool:
    """Whether each linear operator in the factor, at any depth, acts on one product with coefficient 1."""
    if factor.operands and factor.is_linear:  # type: ignore[attr-defined]
        for operand in factor.operands:
            summands = operand.summands
            if len(summands) != 1 or summands[0][0] != 1:
                return False
            for inner in summands[0][1].factors:
                if inner.operands and not is_distributed(inner):
                    return False
    return True


def distribute_term(term: TensorTerm) -> list[Summand]:
    """The term with its linear operators distributed over sums, and coefficients taken out of them."""
    if all(is_distributed(factor) for factor in term.factors):
        return [(1, term)]
    choices = [[(1, factor)] if is_distributed(factor) else _distributed(factor) for factor in term.factors]
    check_terms(prod(map(len, choices)), "distributing these operators")
    return [
        (prod([c for c, _ in chosen if c != 1]), from_factors(tuple([factor for _, factor in chosen])))
        for chosen in product(*choices)
    ]


def _distributed(operator: Any) -> list[tuple[Coefficient, TensorBase]]:
    result = []
    for chosen in product(*[map_terms(operand, distribute_term).summands for operand in operator.operands]):
        coefficient = prod([c for c, _ in chosen])
        if operator.conjugates_coefficients:
            coefficient = coefficients.conjugate(coefficient)
        result.append((coefficient, operator.with_operands(*[from_distinct([(1, term)]) for _, term in chosen])))
    return result


def distribute(expression: Any) -> TensorExpression:
    """Distribute every linear operator over the sum that it acts on. No product rule is applied.

    >>> A, B = Tensor("A", depends=x), Tensor("B", depends=x)
    >>> distribute(PartialDerivative("∂", -μ, wrt=x)(A + 2 * B))
    ∂_{μ}A + 2 ∂_{μ}B
    """
    return map_terms(expression, distribute_term, "distribute")

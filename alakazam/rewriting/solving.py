"""Solving a linear equation for one tensor."""

from __future__ import annotations

from typing import Any

from alakazam.canonical.collecting import collect_terms
from alakazam.canonical.forms import Canonicaliser
from alakazam.core import arithmetic, coefficients
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, Tensorial, TensorTerm, as_tensorial, from_summands, narrowest
from alakazam.core.traversal import distribute
from alakazam.matching.passes import occurs
from alakazam.matching.search import Pattern


def solve_linear(equation: Any, target: Any) -> tuple[Tensorial | None, Tensorial]:
    """Solve `equation = 0` for `target`, giving a pair that `substitute` and `replace_pattern` take.

    It gives `(None, equation)` unless the target stands alone in some terms and appears in no other.

    >>> A, B = Tensor("A", -ν), Tensor("B", -ν)
    >>> solve_linear(2 * A + B, A)
    (A_{ν}, -1/2 B_{ν})
    >>> solve_linear(B, A)
    (None, B_{ν})
    """
    value, wanted = as_tensorial(equation), as_tensorial(target)
    if wanted.is_const or not distribute(wanted).is_term:
        raise InvalidArgument(f"solve_linear solves for one tensor or product, with no coefficient, not {wanted}")
    summands = distribute(value).summands
    pattern = Pattern(wanted.terms[0].factors)
    # The equation may carry other indices than the target was written with.
    renamed = (term for _, term in summands if _is_renaming(pattern, term))
    unknown = wanted.terms[0] if set(wanted.free_indices) == set(value.free_indices) else next(renamed, None)
    if unknown is None:
        return None, value
    for candidate in (unknown, *renamed):
        solution = _solved(summands, candidate, pattern)
        if solution is not None:
            return narrowest(candidate), solution
    return None, value


def _is_renaming(pattern: Pattern, term: TensorTerm) -> bool:
    is_general = len(term.free_indices) == len(pattern.slots.free)
    return is_general and next(pattern.in_order(term.factors), None) is not None


def _solved(summands: Any, unknown: TensorTerm, pattern: Pattern) -> Tensorial | None:
    canonicaliser = Canonicaliser()
    sign, _, key = canonicaliser.canonical(unknown)
    weights: list[Any] = []
    others: list[Summand] = []
    for coefficient, term in summands:
        if len(term.factors) == len(unknown.factors) and (form := canonicaliser.canonical(term))[2] == key:
            weights.append(sign * form[0] * coefficient)
        else:
            others.append((coefficient, term))
    weight, rest = coefficients.total(weights), from_summands(others)
    if weight == 0 or (occurs(pattern, rest) and occurs(pattern, rest := collect_terms(rest))):
        return None
    return narrowest(arithmetic.scale(-coefficients.reciprocal(weight), rest))

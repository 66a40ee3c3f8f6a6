"""Collecting the terms of a sum by their canonical form."""

from __future__ import annotations

from typing import Any

from alakazam.canonical.forms import canonical_terms
from alakazam.core.backgrounds import respects_background
from alakazam.core.expressions import TensorExpression, from_distinct

__all__ = ["canonical_terms", "canonicalise", "collect_terms"]


@respects_background
def canonicalise(expression: Any) -> TensorExpression:
    """Put each term in canonical form and collect the sum. Metrics and deltas stay as they are.

    It uses every symmetry that relates one term to one other: of slots, of dummies, of commuting
    factors, of partial derivatives and of traces.

    >>> F = AntisymmetricTensor("F", -μ, -ν)
    >>> canonicalise(F[-ρ, -σ] * F[σ, ρ] + 3 * F * F[μ, ν])
    2 F_{μν} F^{μν}
    """
    return from_distinct(canonical_terms(expression).values())


def collect_terms(expression: Any) -> TensorExpression:
    """Merge the summands that are the same term. This is `canonicalise`, which is as fast as any weaker test.

    >>> A, B = Tensor("A", μ), Tensor("B", -μ)
    >>> collect_terms(A * B + B[-ν] * A[ν])
    2 A_{μ} B^{μ}
    """
    return canonicalise(expression)

"""`hard_simplify` and `cong`: simplification and equality up to multi-term identities."""

from __future__ import annotations

from typing import Any

import sympy

from alakazam.algebra.multiterm import MultitermSystem, normal_form
from alakazam.algebra.relation_hooks import is_tied_to_dimension, other_forms
from alakazam.algebra.simplify import simplify
from alakazam.core.backgrounds import curved_metrics, respects_background
from alakazam.core.coefficients import is_rational
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, as_tensorial
from alakazam.core.functions import clear_denominators
from alakazam.core.metrics import EpsilonTensorBase
from alakazam.core.traversal import walk

#: How often `cong` clears denominators. It needs a bound, since a root can bring one back for ever.
_NESTED_FRACTIONS = 8


@respects_background
def hard_simplify(expression: Any, *, multiterm: bool = False, dimension_identities: bool = False) -> Any:
    """`simplify`, and on request the identities that relate several terms.

    `multiterm` uses those of the tensors' tableaux, such as the Bianchi identity. `dimension_identities` uses
    them and also what holds only in this dimension. The result is zero exactly when the identities make it so,
    and never has more terms than `simplify` gives.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> hard_simplify(2 * R * R[μ, ρ, ν, σ], multiterm=True)
    R_{μνρσ} R^{μνρσ}
    """
    if not (multiterm or dimension_identities) or isinstance(expression, sympy.Basic):
        return simplify(expression)
    return _shortened(expression, dimension_identities)


@respects_background
def multiterm_reduce(expression: Any) -> TensorExpression:
    """`hard_simplify` with `multiterm=True`.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> multiterm_reduce(R + R[-μ, -ρ, -σ, -ν] + R[-μ, -σ, -ν, -ρ])
    0
    """
    return _shortened(expression, False)


def _shortened(expression: Any, dimension_identities: bool) -> TensorExpression:
    system = MultitermSystem(dimension_identities=dimension_identities)
    vector = system.vector(as_expression(simplify(as_tensorial(expression)) if curved_metrics() else expression))
    system.complete(vector)
    return system.expression(system.short_form(vector))


@respects_background
def cong(first: Any, second: Any, *, dimension_identities: bool = False) -> bool:
    """Whether two expressions or numbers are equal by every identity that holds in any dimension.

    It applies the product rule, expands brackets, clears denominators and uses multi-term symmetries. With
    `dimension_identities` it also uses what holds only in this dimension, as it always does for gamma matrices.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> cong(R * R[μ, ρ, ν, σ], R**2 / 2), cong(R, 0)
    (True, False)
    """
    left, right = as_tensorial(first), as_tensorial(second)
    if set(left.free_indices) != set(right.free_indices):
        return _vanishes(left, dimension_identities) and _vanishes(right, dimension_identities)
    return _vanishes(left - right, dimension_identities)


def _vanishes(value: Tensorial, dimension_identities: bool, respells: bool = True) -> bool:
    for _ in range(_NESTED_FRACTIONS):
        rest = normal_form(value, deeply=True, dimension_identities=dimension_identities)
        if not dimension_identities and _needs_dimension(value, rest):
            rest = normal_form(rest, deeply=True, dimension_identities=True)
        # Coefficients are kept as rational functions, which misses sin² + cos² = 1.
        if not any(map(is_rational, rest.coefficients)) and all(sympy.simplify(c) == 0 for c in rest.coefficients):
            return True
        cleared = clear_denominators(rest)
        if cleared is None:
            break
        value = cleared
    return respells and any(_vanishes(form, dimension_identities, False) for form in other_forms(rest))


def _needs_dimension(value: Tensorial, rest: Tensorial) -> bool:
    """Whether gammas or the like have left something whose form depends on the order they were reduced in."""
    return is_tied_to_dimension(rest) or (
        is_tied_to_dimension(value)
        and any(
            isinstance(factor, EpsilonTensorBase) or any(index.index_set.flip_sign == -1 for index in factor.indices)
            for factor in walk(rest)
        )
    )

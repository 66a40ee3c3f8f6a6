"""The components of an expression, from those of its tensors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from alakazam.core.backgrounds import respects_background
from alakazam.core.expressions import as_tensorial


@respects_background
def evaluate(
    expression: Any, values: Mapping[Any, Any] | None = None, *, order: Any = None, coordinates: Any = None
) -> Any:
    """The components of an expression: a SymPy scalar, or an array with its axes in `order`, else alphabetical.

    `values` maps tensors to arrays, at the levels that they are written with. Derivatives need
    `coordinates={x: [t, r]}`. A matrix has two more axes, for its rows and columns.

    >>> p = Tensor("p", μ)
    >>> E, k = sympy.symbols("E k")
    >>> evaluate(p[-μ], {p: [E, 0, 0, k]}), evaluate(p**2, {p: [E, 0, 0, k]})
    ([-E, 0, 0, k], -E**2 + k**2)
    """
    from alakazam.components.given import components  # loads NumPy

    return components(as_tensorial(expression), {} if values is None else values, order, coordinates)

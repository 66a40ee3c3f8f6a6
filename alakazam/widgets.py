"""The way in to the notebook widgets, which are loaded only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kernel_ext.explorer import Explorer

__all__ = ["explore"]


def explore(expression: Any) -> Explorer:
    """A notebook widget that pages through an expression, applies operations with undo, and draws its terms.

    Its `.value` is the current result, `.latex` that as LaTeX, and `.pipeline` the `%%tensor` line that gives it.

    >>> A = Tensor("A", ν)
    >>> explorer = explore(Metric(-μ, -ν) * A)
    >>> explorer.apply("simplify"); explorer.value
    A_{μ}
    """
    from kernel_ext.explorer import Explorer

    return Explorer(expression)

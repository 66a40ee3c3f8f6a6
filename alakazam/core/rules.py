"""A tensor equation to be used from left to right."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.core.display import Immutable
from alakazam.core.expressions import Tensorial, as_tensorial


class Rule(Immutable):
    """`lhs -> rhs`, for `substitute`. It unpacks as a pair.

    >>> Rule(Tensor("A", μ), 2 * Tensor("B", μ))
    A^{μ} -> 2 B^{μ}
    """

    __slots__ = ("lhs", "rhs")
    lhs: Tensorial
    rhs: Tensorial

    def __init__(self, lhs: Any, rhs: Any) -> None:
        object.__setattr__(self, "lhs", as_tensorial(lhs))
        object.__setattr__(self, "rhs", as_tensorial(rhs))

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self.lhs, self.rhs)

    def __iter__(self) -> Iterator[Tensorial]:
        return iter((self.lhs, self.rhs))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self.lhs == other.lhs and self.rhs == other.rhs

    def __hash__(self) -> int:
        return hash((self.lhs, self.rhs))

"""The Lie algebras that an index set can carry, and what each implies for its indices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy

from alakazam.core.display import Printable
from alakazam.core.errors import InvalidArgument

#: The built-in metric types by the word for them; `core.metrics` fills it.
METRIC_TYPES: dict[str, Any] = {}


def read_dimension(value: object, what: str = "a dimension") -> Any:
    """A positive `int`, or a SymPy expression with a symbol in it."""
    if (type(value) is int and value > 0) or (isinstance(value, sympy.Expr) and value.free_symbols):
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < 1:
        raise InvalidArgument(f"{what} must be a positive integer or a SymPy symbol, not {value!r}")
    return int(value.__index__())


class LieAlgebraBase(Printable):
    """An algebra, seen through its defining representation. Subclass it to add one.

    >>> isinstance(SUAlgebra(2), LieAlgebraBase)
    True
    """

    @property
    def dimension(self) -> Any:
        """The range of an index in the defining representation."""
        raise NotImplementedError

    @property
    def invariant_form(self) -> str | None:
        """The two-index invariant: "symmetric", "epsilon", "symplectic" or None."""
        return None

    @property
    def metric(self) -> Any:
        """The type of that invariant, or None."""
        return METRIC_TYPES.get(self.invariant_form or "")

    @property
    def epsilon(self) -> Any:
        """The type of the invariant volume form, which every one of these algebras has."""
        return METRIC_TYPES["epsilon"]

    @property
    def division_algebra(self) -> str:
        """The class of the defining representation: "real", "complex" or "quaternion"."""
        return "real"

    @property
    def grading(self) -> int:
        """The grading of its indices."""
        return 0


@dataclass(frozen=True, repr=False)
class _ClassicalAlgebra(LieAlgebraBase):
    n: Any

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", read_dimension(self.n, f"the argument of {type(self).__name__}"))

    @property
    def dimension(self) -> Any:
        return self.n


class SUAlgebra(_ClassicalAlgebra):
    """su(N). Only SU(2) has a metric, ε.

    >>> IndexSet("flavour", algebra=SUAlgebra(2)).metric is EpsilonTensor
    True
    """

    @property
    def invariant_form(self) -> str | None:
        return "epsilon" if self.n == 2 else None

    @property
    def division_algebra(self) -> str:
        return "quaternion" if self.n == 2 else "complex"


class SLAlgebra(_ClassicalAlgebra):
    """sl(N, ℝ). Only SL(2) has a metric, ε.

    >>> IndexSet("flavour", algebra=SLAlgebra(3)).metric is None
    True
    """

    @property
    def invariant_form(self) -> str | None:
        return "epsilon" if self.n == 2 else None


class SOAlgebra(_ClassicalAlgebra):
    """so(N), with a Euclidean metric unless the index set gives a signature.

    >>> IndexSet("flavour", algebra=SOAlgebra(5)).signature
    (0, 5)
    """

    @property
    def invariant_form(self) -> str | None:
        return "symmetric"


class SpAlgebra(_ClassicalAlgebra):
    """sp(N) for even N, with the symplectic form.

    >>> IndexSet("flavour", algebra=SpAlgebra(4)).dimension
    4
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.n, int) and self.n % 2:
            raise InvalidArgument(f"Sp(N) acts on N components, so N must be even, not {self.n}")

    @property
    def invariant_form(self) -> str | None:
        return "symplectic"

    @property
    def division_algebra(self) -> str:
        return "quaternion"


@dataclass(frozen=True, repr=False, init=False)
class Spin(LieAlgebraBase):
    """The smallest spinor of Spin(p, q); `Spin(d)` is `Spin(1, d - 1)`.

    >>> Spin(4).dimension, Spin(4).division_algebra
    (2, 'complex')
    """

    p: int
    q: int

    def __init__(self, p: int, q: int | None = None) -> None:
        if q is None and isinstance(p, int):
            p, q = 1, p - 1
        if not isinstance(p, int) or not isinstance(q, int) or min(p, q) < 0 or not 1 <= p + q <= 128:
            raise InvalidArgument("Spin takes a dimension, or the numbers of time and space directions, as integers")
        object.__setattr__(self, "p", p)
        object.__setattr__(self, "q", q)

    @property
    def spacetime_dimension(self) -> int:
        """p + q."""
        return self.p + self.q

    @property
    def dimension(self) -> Any:
        return 2 ** ((self.p + self.q - 1) // 2)

    @property
    def invariant_form(self) -> str | None:
        return "epsilon" if self.dimension == 2 else "symplectic" if self.spacetime_dimension == 5 else None

    @property
    def division_algebra(self) -> str:
        residue = (self.p - self.q) % 8
        return "real" if residue in (0, 1, 7) else "complex" if residue in (2, 6) else "quaternion"

    @property
    def grading(self) -> int:
        return 1

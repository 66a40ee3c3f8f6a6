"""Pauli matrices, their components, and the σ^μ of two-component spinors."""

from __future__ import annotations

from typing import Any

from alakazam.core.matrices import MatrixBase
from alakazam.matrices.gamma import CliffordTensor, read_arguments


class Pauli(CliffordTensor):
    """A Pauli matrix, with σ^i σ^j = δ^{ij} + i ε^{ijk} σ_k in a Euclidean set of three dimensions.

    Further indices from other sets give a commuting `PauliT`. `Pauli(μ, -α, -αdot)` is the σ^μ
    of two-component spinors, and with both spinor indices raised it is σ̄^μ.

    >>> i, j = IndexSet("space", 3, levels=False).indices("i j")
    >>> Pauli(i) * Pauli(j)
    σ^{i} σ^{j}
    """

    __slots__ = ()
    default_name = "σ"

    def __new__(cls, *args: Any, **options: Any) -> Any:
        if cls is not Pauli:
            return object.__new__(cls)
        return object.__new__(PauliT if read_arguments(cls, args)[2] else PauliM)


class PauliBase(Pauli, MatrixBase):
    """The base of Pauli matrices. A subclass obeys the same algebra.

    >>> class Tau(PauliBase):
    ...     default_name = "τ"
    >>> Tau(*IndexSet("isospin", 3, levels=False).indices("a"))
    τ^{a}
    """

    __slots__ = ()


class PauliM(PauliBase):
    """A Pauli matrix without spinor indices.

    >>> isinstance(Pauli(*IndexSet("space", 3, levels=False).indices("i")), PauliM)
    True
    """

    __slots__ = ()


class PauliT(Pauli):
    """The components of a Pauli matrix or of σ^μ, which commute.

    >>> (α,) = IndexSet("weyl", algebra=Spin(4)).indices("α")
    >>> (β,) = IndexSet("dotted", algebra=Spin(4)).indices("βdot")
    >>> isinstance(Pauli(μ, -α, -β), PauliT)
    True
    """

    __slots__ = ()

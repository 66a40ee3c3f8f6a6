"""Factors that do not commute: matrices, spinors, bras and kets."""

from __future__ import annotations

from typing import Any

from alakazam.core.chains import ANY_SPACE
from alakazam.core.errors import InvalidArgument
from alakazam.core.indices import Index, IndexSet
from alakazam.core.names import isbarred
from alakazam.core.options import one_or_many
from alakazam.core.tensors import TensorBase


def read_spaces(space: object) -> frozenset[Any]:
    """The `space` option: an index set, a name, or a list of them."""
    spaces = one_or_many(space)
    if not all(isinstance(entry, (IndexSet, str)) for entry in spaces):
        raise InvalidArgument(f"a matrix space is an IndexSet or a name, not {space!r}")
    return frozenset(spaces or {ANY_SPACE})


class MatrixBase(TensorBase):
    """The base of matrices. Those of different `space`s commute; one given no space commutes with none.

    >>> isinstance(Mat("A"), MatrixBase)
    True
    """

    __slots__ = ()
    default_field = "complex"

    def __init__(self, name: str, *indices: Index, space: Any = None, **options: Any) -> None:
        super().__init__(name, *indices, _spaces=read_spaces(space), **options)

    @property
    def space(self) -> Any:
        """The space that it acts on, a set of them, or None."""
        spaces = self.head.spaces - {ANY_SPACE}
        return spaces if len(spaces) > 1 else next(iter(spaces), None)


class Mat(MatrixBase):
    """A matrix, or any operator of quantum mechanics. Subclass it for a type of your own.

    >>> Mat("A") * Mat("B") == Mat("B") * Mat("A")
    False
    """

    __slots__ = ()


class IdMatrix(MatrixBase):
    """The identity on a space, whose trace is that space's dimension.

    >>> IdMatrix(st).space is st
    True
    """

    __slots__ = ()
    kind = None
    is_invariant = True
    default_field = "real"

    def __init__(self, space: Any = None) -> None:
        super().__init__("𝟙", space=space)


class Spinor(MatrixBase):
    """An anticommuting column without spinor indices, or a row if its name is barred.

    With `grading="bosonic"` it commutes, as the wave functions u and v do.

    >>> Spinor("ψ").shape, Spinor("ψbar").shape
    ('column', 'row')
    """

    __slots__ = ()

    def __init__(self, name: str, *indices: Index, grading: Any = None, **options: Any) -> None:
        super().__init__(name, *indices, grading=1 if grading is None else grading, **options)

    @property
    def shape(self) -> str:  # type: ignore[override]
        """A row if barred, and otherwise a column."""
        return "row" if isbarred(self.head.name) else "column"


class DiracVectorBase(MatrixBase):
    """The base of bras and kets.

    >>> isinstance(Ket("ψ"), DiracVectorBase)
    True
    """

    __slots__ = ()


class BraBase(DiracVectorBase):
    """The base of bras.

    >>> isinstance(Bra("ψ"), BraBase)
    True
    """

    __slots__ = ()
    kind = "bra"
    shape = "row"


class KetBase(DiracVectorBase):
    """The base of kets.

    >>> isinstance(Ket("ψ"), KetBase)
    True
    """

    __slots__ = ()
    kind = "ket"
    shape = "column"


class Bra(BraBase):
    """A row vector in Dirac's notation.

    >>> Bra("ψ") * Ket("φ")
    ⟨ψ|φ⟩
    """

    __slots__ = ()


class Ket(KetBase):
    """A column vector in Dirac's notation.

    >>> Ket("φ")
    |φ⟩
    """

    __slots__ = ()

"""The operators on matrices that stay unevaluated: traces, Lie brackets and daggers."""

from __future__ import annotations

from typing import Any

from alakazam.core import application, chains
from alakazam.core.expressions import TensorExpression, as_expression
from alakazam.core.heads import HeadData, head_from
from alakazam.core.matrices import read_spaces
from alakazam.core.operators import CyclicBase, InvolutionBase, LeibnizOperatorBase, operator_from


def _applied(cls: Any, name: str, extra: tuple[Any, ...], *operands: Any) -> Any:
    bare = operator_from(head_from(HeadData(cls, name, (), extra=extra)), (), ())
    return application.apply_operator(bare, *map(as_expression, operands))


def _meant_spaces(spaces: frozenset[Any], operand: TensorExpression) -> frozenset[Any]:
    """A spacetime that no matrix acts on stands for the spinor space of its gamma matrices."""
    matrices = [factor for term in operand.terms for factor in term.factors if factor.spaces]
    idle = spaces.difference(*[matrix.spaces for matrix in matrices])
    gammas: list[Any] = [matrix for matrix in matrices if getattr(matrix, "index_set", None) in idle]
    return spaces.difference([gamma.index_set for gamma in gammas]).union(*[gamma.spaces for gamma in gammas])


class TraceBase(CyclicBase):
    """The base of traces. A trace runs over every space in its operand, unless given `space=`.

    >>> isinstance(Trace(Mat("A")), TraceBase)
    True
    """

    __slots__ = ()

    def __new__(cls, operand: Any, *, space: Any = None) -> Any:
        # The spaces are fixed now, so that tr(γ + m) still knows them once it is split into two.
        if space is None:
            space = chains.open_part(term.factors for term in as_expression(operand).terms)[0]
        spaces = _meant_spaces(read_spaces(space), as_expression(operand))
        return _applied(cls, "Tr", (read_spaces(None) if chains.ANY_SPACE in spaces else spaces,), operand)

    def __init__(self, operand: Any, *, space: Any = None) -> None:
        """Built by `__new__`, since the trace of zero is zero."""

    @property
    def cyclic_spaces(self) -> frozenset[Any]:
        return self.head.extra[0]  # type: ignore[no-any-return]

    def matrix_part(self) -> tuple[frozenset[Any], str]:
        spaces, shape = super().matrix_part()
        left = frozenset() if chains.ANY_SPACE in self.cyclic_spaces else spaces - self.cyclic_spaces
        return left, shape if left else "square"


class Trace(TraceBase):
    """The supertrace: str(XY) = (-1)^{|X||Y|} str(YX).

    >>> A, B = Mat("A"), Mat("B")
    >>> Trace(A * B) == Trace(B * A)
    True
    """

    __slots__ = ()


class LieBracketBase(LeibnizOperatorBase):
    """The base of brackets: [A, B] = AB - BA, or with `anti=True`, {A, B} = AB + BA.

    >>> Lie(Mat("A"), Mat("B")).second
    B
    """

    __slots__ = ()

    def __new__(cls, first: Any, second: Any, anti: bool = False) -> Any:
        return _applied(cls, "Lie", (bool(anti),), first, second)

    def __init__(self, first: Any, second: Any, anti: bool = False) -> None:
        """Built by `__new__`, since a bracket with zero is zero."""

    @property
    def anti(self) -> bool:
        """Whether it is an anticommutator."""
        return bool(self.head.extra[0])

    @property
    def first(self) -> TensorExpression:
        """Its first argument."""
        return self.operands[0]

    @property
    def second(self) -> TensorExpression:
        """Its second argument."""
        return self.operands[1]

    @property
    def operand_exchange_sign(self) -> int:
        return 1 if self.anti else -1


class Lie(LieBracketBase):
    """A commutator, or with `anti=True` an anticommutator, held unevaluated.

    >>> Lie(Mat("A"), Mat("B")), Lie(Mat("A"), Mat("B"), anti=True)
    ([A, B], {A, B})
    """

    __slots__ = ()


class DaggerBase(InvolutionBase):
    """The base of Hermitian conjugation held unevaluated.

    >>> isinstance(Dagger(Mat("A")), DaggerBase)
    True
    """

    __slots__ = ()
    conjugates_coefficients = True

    def __new__(cls, operand: Any) -> Any:
        return _applied(cls, "†", (), operand)

    def __init__(self, operand: Any) -> None:
        """Built by `__new__`, since the conjugate of zero is zero."""


class Dagger(DaggerBase):
    """Hermitian conjugation, held until `apply_dagger`. `dagger` carries it out at once.

    >>> Dagger(Mat("A"))
    A†
    """

    __slots__ = ()

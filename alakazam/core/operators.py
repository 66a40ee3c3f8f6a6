"""Operators: factors that hold operands. The base classes say which laws an operator obeys."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, TypeVar

from alakazam.core import application, chains, scopes
from alakazam.core.coefficients import Coefficient
from alakazam.core.coordinates import Coordinate, read_coordinates
from alakazam.core.errors import InvalidArgument, MissingAttribute
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, from_distinct, from_factors
from alakazam.core.heads import Claims, Head
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import declared_metric
from alakazam.core.tensors import TensorBase

_Self = TypeVar("_Self", bound="OperatorBase")
_set = object.__setattr__
_NO_SPACES: frozenset[Any] = frozenset()


class OperatorBase(TensorBase):
    """An operator with indices of its own. Call it on an expression, or pass that among its arguments.

    Nothing is assumed of it, not even linearity, unless a base class or `is_linear = True` says so.

    >>> class Hat(OperatorBase):
    ...     is_linear = True
    >>> Hat("O", -μ)(Tensor("A", ν)).free_indices == (-μ, ν)
    True
    """

    # `indices` is `op_indices` followed by the free indices of the operands.
    __slots__ = ("_grading", "bound", "op_indices", "operands", "shape", "spaces")
    op_indices: tuple[Index, ...]
    spaces: frozenset[Any]
    _grading: int

    kind = None
    is_operator = True
    #: O(aX + Y) = a O(X) + O(Y) in each operand, for a coefficient a.
    is_linear: ClassVar[bool] = False
    #: With `is_linear`: coefficients come out conjugated.
    conjugates_coefficients: ClassVar[bool] = False
    #: The operand is a scalar whose dummies are its own.
    is_sealed: ClassVar[bool] = False

    def __init__(self, name: str, *args: Any, operand: Any = None, **options: Any) -> None:
        operands = [arg for arg in args if isinstance(arg, Tensorial)] + ([] if operand is None else [operand])
        super().__init__(name, *[arg for arg in args if not isinstance(arg, Tensorial)], **options)
        _fill(self, self.head, self.indices, ())
        if operands:
            _fill(self, self.head, self.op_indices, application.checked_operands(self, map(as_expression, operands)))

    def __reduce__(self) -> tuple[Any, ...]:
        return operator_from, (self.head, self.op_indices, self.operands)

    def with_operands(self: _Self, *operands: TensorExpression) -> _Self:
        """The same operator on other operands, unchecked: no name may clash, and none may be zero."""
        return operator_from(self.head, self.op_indices, operands)  # type: ignore[return-value]

    def with_op_indices(self: _Self, op_indices: tuple[Index, ...]) -> _Self:
        """The same with other indices of its own, unchecked."""
        return operator_from(self.head, op_indices, self.operands)  # type: ignore[return-value]

    def with_head(self: _Self, head: Head) -> _Self:
        return operator_from(head, self.op_indices, self.operands)  # type: ignore[return-value]

    def with_indices(self, indices: tuple[Index, ...]) -> TensorBase:
        own = len(self.op_indices)
        renaming = dict(zip(self.indices[own:], indices[own:], strict=True))
        return operator_from(self.head, indices[:own], self._renamed_operands(renaming))

    def renamed(self, renaming: Mapping[Index, Index]) -> TensorBase:
        inner = self.bound.values()
        if self.is_sealed or not any(i in renaming or i.flipped in renaming for i in (*self.indices, *inner)):
            return self
        op_indices = tuple([renaming.get(index, index) for index in self.op_indices])
        return operator_from(self.head, op_indices, self._renamed_operands(renaming))

    def _renamed_operands(self, renaming: Mapping[Index, Index]) -> tuple[TensorExpression, ...]:
        if self.is_sealed:
            return self.operands
        return tuple([application.rename_throughout(operand, renaming) for operand in self.operands])

    def __getitem__(self, indices: Any) -> TensorBase:
        """The same operator with other indices of its own."""
        head, op_indices = self._fit(indices)
        scopes.check_written(op_indices)
        bare = operator_from(head, op_indices, ())
        return bare.with_operands(*application.checked_operands(bare, self.operands))

    def replace(self: _Self, **changes: Any) -> _Self:
        """As for a tensor, and also with another `operand`."""
        operand = changes.pop("operand", None)
        operator = super().replace(**changes)
        if operand is None:
            return operator
        operands = (*operator.operands[:-1], as_expression(operand))
        return application.apply_operator(operator, *operands)  # type: ignore[return-value]

    @property
    def bare(self: _Self) -> _Self:
        """The operator without its operand."""
        return self.with_operands()

    @property
    def operand(self) -> TensorExpression:
        """What it acts on."""
        if not self.operands:
            raise MissingAttribute(f"{self} has no operand yet; call it on an expression")
        return self.operands[-1]

    @property
    def operand_indices(self) -> tuple[Index, ...]:
        """The free indices of what it acts on."""
        return self.indices[len(self.op_indices) :]

    @property
    def op_grading(self) -> int:
        """The grading of the operator alone."""
        return self.head.grading

    @property
    def op_depends(self) -> tuple[Coordinate, ...]:
        """The coordinates of the operator alone."""
        return self.head.depends

    @property
    def op_weights(self) -> dict[str, Coefficient]:
        """The weights of the operator alone."""
        return dict(self.head.weights)

    #: An operator's labels and tableaux are its own alone, so these are other names for them.
    op_labels, op_tableaux = TensorBase.labels, TensorBase.tableaux

    @property
    def grading(self) -> int:
        return self._grading

    @property
    def depends(self) -> tuple[Coordinate, ...]:
        return read_coordinates([*self.head.depends, *(c for operand in self.operands for c in operand.depends)])

    @property
    def weights(self) -> dict[str, Coefficient]:
        totals = self.op_weights
        for operand in self.operands:
            for name, weight in operand.weights.items():
                totals[name] = totals.get(name, 0) + weight
        return totals

    @property
    def _claims(self) -> Claims:
        return self.head.claims.union(*[operand._claims for operand in self.operands])

    @property
    def operand_exchange_sign(self) -> int:
        """What exchanging its two operands costs: 1, -1, or 0 if they cannot be exchanged."""
        return 0

    @property
    def commutes_inward(self) -> bool:
        """Whether it may change places with the operator that is its whole operand, as two ∇s on a scalar may."""
        return False

    def shields(self, index_set: IndexSet) -> bool:
        """Whether the set's metric cannot pass through it, so that levels inside it are fixed."""
        return not self.is_linear or (self.conjugates_coefficients and index_set.flip_sign == -1)

    def matrix_part(self) -> tuple[frozenset[Any], str]:
        """Its `spaces` and `shape`: by default, those of its operands."""
        return chains.open_part(term.factors for operand in self.operands for _, term in operand.summands)


def operator_from(head: Head, op_indices: tuple[Index, ...], operands: tuple[TensorExpression, ...]) -> OperatorBase:
    """An operator, unchecked. Each operand must have one grading."""
    operator: Any = object.__new__(head.cls)
    _fill(operator, head, op_indices, operands)
    return operator  # type: ignore[no-any-return]


def _fill(
    self: OperatorBase, head: Head, op_indices: tuple[Index, ...], operands: tuple[TensorExpression, ...]
) -> None:
    indices, grading, has_matrices = op_indices, head.grading, False
    bound: dict[str, Index] = {}
    for operand in operands:
        for place, (_, term) in enumerate(operand.summands):
            for factor in term.factors:
                has_matrices = has_matrices or bool(factor.spaces)
                grading += 0 if place else factor.grading
            if not self.is_sealed:
                free, dummies = scopes.scan(term.factors)
                bound.update(dummies)
                indices += () if place else tuple(free.values())
    _set(self, "head", head)
    _set(self, "op_indices", op_indices)
    _set(self, "operands", operands)
    _set(self, "indices", indices)
    _set(self, "bound", bound)
    _set(self, "_grading", grading % 2)
    spaces, shape = self.matrix_part() if has_matrices else (_NO_SPACES, "square")
    _set(self, "spaces", spaces | head.spaces if head.spaces else spaces)
    _set(self, "shape", shape)


def on_factors(operator: _Self, factors: Iterable[TensorBase]) -> _Self:
    """`operator` on one product, unchecked."""
    return operator.with_operands(from_distinct([(1, from_factors(tuple(factors)))]))


class Operator(OperatorBase):
    """A named operator about which nothing is known.

    >>> Operator("O")(Tensor("A", μ)).operand
    A^{μ}
    """

    __slots__ = ()


class LeibnizOperatorBase(OperatorBase):
    """A linear operator with the graded product rule, which `product_rule` applies.

    >>> isinstance(PartialDerivative("∂", -μ, wrt=x), LeibnizOperatorBase)
    True
    """

    __slots__ = ()
    is_linear = True


class HomomorphismBase(OperatorBase):
    """An operator with O(AB) = O(A) O(B), such as a determinant. It need not be linear.

    >>> class Det(HomomorphismBase):
    ...     pass
    >>> Det("det")(Mat("A")).name
    'det'
    """

    __slots__ = ()


class AntimorphismBase(OperatorBase):
    """A linear operator with O(AB) = O(B) O(A), such as a transpose.

    >>> class Transpose(AntimorphismBase):
    ...     pass
    >>> Transpose("t")(Mat("A")).name
    't'
    """

    __slots__ = ()
    is_linear = True

    def matrix_part(self) -> tuple[frozenset[Any], str]:
        spaces, shape = super().matrix_part()
        return spaces, {"row": "column", "column": "row"}.get(shape, shape)


class InvolutionBase(AntimorphismBase):
    """An antimorphism with O(O(A)) = A.

    >>> issubclass(InvolutionBase, AntimorphismBase)
    True
    """

    __slots__ = ()


class CyclicBase(OperatorBase):
    """A linear operator with O(XY) = ±O(YX), the sign being that of the gradings.

    >>> class Loop(CyclicBase):
    ...     pass
    >>> Loop("L")(Mat("A") * Mat("B")) == Loop("L")(Mat("B") * Mat("A"))
    True
    """

    __slots__ = ()
    is_linear = True

    @property
    def cyclic_spaces(self) -> frozenset[Any]:
        """The matrix spaces in which its operand may be rotated."""
        return frozenset({chains.ANY_SPACE})


class DerivativeBase(LeibnizOperatorBase):
    """A derivative with respect to the coordinates `wrt`.

    >>> PartialDerivative("∂", -μ, wrt=x).wrt
    (x,)
    """

    __slots__ = ()
    #: Its type gives its commutator, as tensors that act on the operand.
    has_curvature: ClassVar[bool] = False

    def __init__(self, name: str, *args: Any, wrt: Any = None, **options: Any) -> None:
        if "depends" in options or not read_coordinates(wrt):
            raise InvalidArgument(f"say which coordinates {name} acts on, as in wrt=x")
        super().__init__(name, *args, depends=wrt, **options)

    @property
    def wrt(self) -> tuple[Coordinate, ...]:
        """The coordinates that it acts on."""
        return self.head.depends

    def shields(self, index_set: IndexSet) -> bool:
        metric = declared_metric(index_set)
        return metric is not None and any(coordinate in self.head.depends for coordinate in metric.depends)


class PartialBase(DerivativeBase):
    """The base of derivatives that commute with each other, up to their gradings.

    >>> isinstance(PartialDerivative("∂", -μ, wrt=x), PartialBase)
    True
    """

    __slots__ = ()

    @property
    def depends(self) -> tuple[Coordinate, ...]:
        return self.operand.depends if self.operands else ()

    @property
    def is_stacked(self) -> bool:
        """Whether it acts straight on another partial derivative."""
        return bool(self.operands) and self.operand.is_tensor and isinstance(self.operand.as_tensor(), PartialBase)


class CovDerivBase(DerivativeBase):
    """The base of covariant derivatives, which are not assumed to commute.

    >>> isinstance(Derivative("D", -μ, wrt=x), CovDerivBase)
    True
    """

    __slots__ = ()


class PartialDerivative(PartialBase):
    """A partial derivative. `D(e)` applies it, and `D[-ν]` changes its index.

    >>> D = PartialDerivative("∂", -μ, wrt=x)
    >>> D[-ν](Tensor("A", -μ, depends=x))
    ∂_{ν}A_{μ}
    """

    __slots__ = ()


class Derivative(CovDerivBase):
    """A covariant derivative, whose expansion and commutators can be registered.

    >>> Derivative("D", -μ, wrt=x)(Tensor("φ", depends=x))
    D_{μ}φ
    """

    __slots__ = ()

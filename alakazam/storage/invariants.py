"""What the unchecked builders assume, checked for objects that come from a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import sympy

from alakazam.core import scopes
from alakazam.core.arithmetic import describe_indices
from alakazam.core.brackets import DaggerBase, LieBracketBase, TraceBase
from alakazam.core.coefficients import exact
from alakazam.core.errors import AlakazamError, FreeIndexMismatch, OverusedIndices
from alakazam.core.expressions import TensorExpression
from alakazam.core.functions import ARGUMENT, ScalarFunction, function_with_body
from alakazam.core.heads import HeadData
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.limits import check_factors
from alakazam.core.matrices import MatrixBase
from alakazam.core.metrics import KroneckerBase
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.tensors import AntisymmetricTensor, RiemannTensor, SymmetricTensor, TensorBase
from alakazam.storage.classes import is_builtin
from alakazam.storage.errors import InvalidFile

_OPERAND_COUNTS = ((LieBracketBase, 2), (TraceBase, 1), (DaggerBase, 1), (ScalarFunction, 1))


def check_head(data: HeadData) -> None:
    """Raise unless the type's constructor could have made this head."""
    cls = data.cls
    what = f"the {cls.__name__} {data.name}"
    if cls in (SymmetricTensor, AntisymmetricTensor, RiemannTensor):
        raise InvalidFile(f'{what} must be written with the type "Tensor" and its tableaux')
    if cls.fixed_grading not in (None, data.grading):
        raise InvalidFile(f"{what} has a grading that its type does not allow")
    if ANY_SET not in data.sets and not set(cls.implied_tableaux(data.sets)) <= set(data.tableaux):
        raise InvalidFile(f"{what} lacks a symmetry that its type has")
    if not _are_spaces(data.spaces) or (issubclass(cls, MatrixBase) and not data.spaces):
        raise InvalidFile(f"{what} needs index sets or names as its matrix spaces")
    if issubclass(cls, DerivativeBase) and not data.depends:
        raise InvalidFile(f"{what} acts on no coordinate")
    if not _parameters_fit(cls, data.extra):
        raise InvalidFile(f"{what} has the wrong parameters")


def _are_spaces(spaces: object) -> bool:
    return isinstance(spaces, frozenset) and all(isinstance(space, (IndexSet, str)) for space in spaces)


def _parameters_fit(cls: type, extra: tuple[Any, ...]) -> bool:
    only = extra[0] if len(extra) == 1 else None
    if issubclass(cls, TraceBase):
        return _are_spaces(only) and bool(only)
    if issubclass(cls, LieBracketBase):
        return isinstance(only, bool)
    if issubclass(cls, ScalarFunction):
        return isinstance(only, sympy.Expr) and only.has(ARGUMENT) and exact(only) == only
    return True


def check_slots(bare: TensorBase) -> None:
    """Raise unless a tensor, or an operator without its operands, can carry its indices."""
    for number, (slot, index) in enumerate(zip(bare.head.sets, bare.indices, strict=True), 1):
        if slot is not index.index_set and ANY_SET not in (slot, index.index_set):
            raise InvalidFile(f"slot {number} of {bare.name} takes an index of {slot.name}, which {index.name} is not")
    bare.check_slots(bare.indices)
    scopes.check_written(bare.indices)
    if isinstance(bare, KroneckerBase) and bare.in_slot_order(bare.indices) != bare.indices:
        raise InvalidFile("a Kronecker delta is written with its upper index first")


def check_accessors(factor: TensorBase) -> None:
    """Read what one of our types adds to a plain tensor, which fails if its parameters are not its own."""
    for cls in filter(is_builtin, type(factor).__mro__):
        for name, attribute in vars(cls).items():
            if isinstance(attribute, property) and not hasattr(OperatorBase, name):
                with suppress(AlakazamError):
                    getattr(factor, name)


def check_operands(bare: OperatorBase, operands: Sequence[TensorExpression]) -> None:
    """Raise unless the operator can hold these operands, whatever their dummies are called."""
    for base, count in _OPERAND_COUNTS:
        if isinstance(bare, base) and len(operands) != count:
            raise InvalidFile(f"a {type(bare).__name__} takes {count} operands, not {len(operands)}")
    for operand in operands:
        if operand.is_zero and bare.is_linear:
            raise InvalidFile(f"the linear operator {bare.name} acts on zero")
        if len({sum([factor.grading for factor in term.factors]) % 2 for _, term in operand.summands}) > 1:
            raise InvalidFile(f"the operand of {bare.name} mixes bosonic and fermionic terms")
        if isinstance(bare, ScalarFunction) and (
            operand.is_const or not function_with_body(bare.body, operand).is_tensor
        ):
            raise InvalidFile("a function's operand holds no tensor")


def check_operator_names(operator: OperatorBase) -> None:
    """Raise if a dummy inside an operand shares its name with an index outside that operand."""
    scopes.check_written(operator.indices)
    inside: Iterable[Iterable[str]] = [operator.bound]
    if len(operator.operands) > 1 and operator.bound:
        inside = [{name for t in o.terms for name in scopes.scan(t.factors)[1]} for o in operator.operands]
    _check_apart({index.name for index in operator.indices}, inside)


def checked_free_indices(factors: Sequence[TensorBase]) -> frozenset[Index]:
    """The free indices of a product, in which each name must be free or one dummy pair."""
    check_factors(len(factors), "a term in it")
    indices = [index for factor in factors for index in factor.indices if index.is_summable]
    waiting: dict[str, Index] = {}
    for index in indices:
        first = waiting.pop(index.name, None)
        if first is None:
            waiting[index.name] = index
        elif first.flipped is not index:
            scopes.check_pair(first, index)
    names = {index.name for index in indices}
    if 2 * len(names) != len(indices) + len(waiting):
        scopes.check_written(indices)
    _check_apart(names, [factor.bound for factor in factors if factor.bound])
    return frozenset(waiting.values())


def _check_apart(taken: set[str], scopes_of_dummies: Iterable[Iterable[str]]) -> None:
    for dummies in scopes_of_dummies:
        if clashes := taken.intersection(dummies):
            raise OverusedIndices(f"the index {min(clashes)} is summed inside an operator and used outside it too")
        taken.update(dummies)


def free_index_mismatch(first: frozenset[Index], other: frozenset[Index]) -> FreeIndexMismatch:
    return FreeIndexMismatch(
        f"the terms of a sum differ in their free indices: {describe_indices(first)} and {describe_indices(other)}"
    )

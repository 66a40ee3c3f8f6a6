"""How a special type tells `evaluate` and `verify` what its components are."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import singledispatch
from typing import Any, NamedTuple, TypeAlias, TypeVar

import sympy

from alakazam.core.errors import AlakazamError, InvalidArgument
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import IndexSet
from alakazam.core.tensors import TensorBase


class ComponentError(AlakazamError):
    """An expression cannot be given components, or those that were given do not fit.

    >>> issubclass(ComponentError, AlakazamError)
    True
    """


class UnsuitableDimension(ComponentError):
    """A type does not exist at this value of a symbolic dimension, so `verify` tries the next."""


class Explicit(NamedTuple):
    """Constant components: one axis for each slot and then, for a matrix, its rows and columns.

    `upper` says at which level they are given, for all slots or for each.

    >>> Explicit([1, 0, 0, 0], upper=False).upper
    False
    """

    array: Any
    upper: bool | Sequence[bool] = True


class Volume(NamedTuple):
    """The scalar √|g| of a set's metric."""

    index_set: IndexSet


class Setting:
    """The dimensions in which an expression is being evaluated."""

    def __init__(self, dimensions: Mapping[sympy.Symbol, int]) -> None:
        self.dimensions = {symbol: sympy.Integer(value) for symbol, value in dimensions.items()}

    def integer(self, value: Any) -> int:
        """A dimension, or an expression in dimensions such as N² - 1, as a number."""
        if isinstance(value, int):
            return value
        number = value.xreplace(self.dimensions)
        if number.free_symbols:
            raise ComponentError(f"components need a number for the dimension {value}")
        if not number.is_Integer or number < 0:
            raise UnsuitableDimension(f"the dimension {value} cannot be {number}")
        return int(number)

    def dimension(self, index_set: IndexSet) -> int:
        """How many values the set's indices take."""
        return self.integer(index_set.dimension)

    def signs(self, index_set: IndexSet) -> list[int]:
        """The diagonal of the set's flat symmetric metric, in the order of the index values."""
        minus, plus = index_set.used_signature()
        if index_set.is_lorentzian:
            time = -1 if minus == 1 else 1
            return [time] + [-time] * (self.dimension(index_set) - 1)
        return [-1] * self.integer(minus) + [1] * self.integer(plus)


Supplied: TypeAlias = Explicit | Volume | Tensorial | None
_Hook = TypeVar("_Hook", bound=Callable[[Any, Setting], Supplied])


@singledispatch
def supplied_components(factor: TensorBase, setting: Setting) -> Supplied:
    """What the factor's type says that it is; None for a tensor with no components of its own."""
    return None


def components_of(*classes: type[TensorBase]) -> Callable[[_Hook], _Hook]:
    """Register `hook(factor, setting)` as what these types are, for `evaluate` and `verify`.

    The hook returns `Explicit` components, or a tensor expression with the factor's indices.

    >>> class Time(TensorBase):
    ...     pass
    >>> @components_of(Time)
    ... def unit_vector(factor, setting):
    ...     return Explicit([1] + [0] * (setting.dimension(st) - 1))
    >>> bool(verify(Time("n", μ) * Time("n", -μ), -1))
    True
    """
    if not classes or not all(isinstance(cls, type) and issubclass(cls, TensorBase) for cls in classes):
        raise InvalidArgument("components_of takes tensor or operator classes, as in @components_of(MyTensor)")

    def register(hook: _Hook) -> _Hook:
        for cls in classes:
            supplied_components.register(cls, hook)
        return hook

    return register


@singledispatch
def adjoint_form(matrix: TensorBase, setting: Setting) -> Any:
    """The matrix β = β† = β⁻¹ for which `Dagger` is X ↦ β X† β in this matrix's space; None for the identity."""
    return None

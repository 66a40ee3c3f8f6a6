"""Fields whose partial derivatives are registered, such as a coordinate x^μ or θ^α."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from alakazam.components.definitions import Definition
from alakazam.components.hooks import ComponentError
from alakazam.components.lightcone import position
from alakazam.components.model import curved_metric, levels_of
from alakazam.components.monomials import Family, Monomial, Order, times
from alakazam.components.random_model import RandomModel
from alakazam.components.relations import Equation
from alakazam.components.values import Value
from alakazam.core.indices import Index
from alakazam.core.tensors import TensorBase


class _Slope(NamedTuple):
    """The derivative, by one variable, of the components that `part` selects."""

    family: Family
    variable: int
    part: tuple[Any, ...]
    value: Value


def with_slopes(
    model: RandomModel,
    tensor: TensorBase,
    equations: Sequence[Equation],
    order: Order,
    defined: Callable[[Definition, Order], Value],
) -> Value:
    """A random field, with the Taylor coefficients that its actions fix written over it."""
    head = tensor.head
    equations = [equation for equation in equations if _reaches(equation, tensor)]
    if not equations:
        return model.unknown(tensor, order)
    stated: Any = equations[0].field
    value = model.unknown(stated, order)
    slopes = [slope for equation in equations for slope in _slopes(model, equation, stated, value, order, defined)]
    if slopes:
        value = _integrated(model, value, slopes)
        for slope in slopes:
            found = model.ring.gradient(value, slope.family, "direction").at("direction", slope.variable)
            found = Value(slope.value.labels, found.monomials, found.array[(slice(None), *slope.part)])
            if model.ring.subtract(found, slope.value).pruned().monomials:
                raise ComponentError(f"no field has all the derivatives that are registered for {head.name}")
    return model.moved(value, head.sets, levels_of(stated.indices), levels_of(tensor.indices), order)


def _reaches(equation: Equation, tensor: TensorBase) -> bool:
    """Whether a metric can take the equation's field to the tensor's levels."""
    pairs = zip(equation.slots[len(equation.derivative.op_indices) :], tensor.indices, strict=True)
    return all(old.is_upper == new.is_upper or new.index_set.flip_sign for old, new in pairs)


def _slopes(
    model: RandomModel, equation: Equation, stated: TensorBase, field: Value, order: Order, defined: Any
) -> list[_Slope]:
    derivative, rank = equation.derivative, len(equation.derivative.op_indices)
    families = [family for family in model.families_of(derivative) if family.number in order]
    if not families:
        return []
    old = equation.slots[rank:]
    if len(model.families_of(derivative)) > 1 or any(
        a.is_upper != b.is_upper and curved_metric(a.index_set) for a, b in zip(old, stated.indices, strict=True)
    ):
        raise ComponentError(f"the action {derivative} = {equation.value} does not fix the components of {stated.name}")
    [family] = families
    place = order.index(family.number)
    own = [index.at(False) if index.index_set.flip_sign else index for index in derivative.op_indices]
    slots = (*own, *[index.at(other.is_upper) for index, other in zip(old, stated.indices, strict=True)])
    value = defined(Definition(equation.value, slots), order[:place] + order[place + 1 :])
    if equation.value.is_zero:
        return [_Slope(family, variable, _part(old), _zero_like(field, old)) for variable, _ in _directions(model, own)]
    slopes = []
    for variable, positions in _directions(model, own):
        along = value
        for slot, chosen in enumerate(positions):
            along = along.at(slot, chosen) if slot in along.labels else along
        along = along.relabelled({slot + rank: slot for slot in range(len(old))})
        slopes.append(_Slope(family, variable, _part(old), model.alike(_zero_like(field, old), along)[1]))
    return slopes


def _directions(model: RandomModel, indices: Sequence[Index]) -> list[tuple[int, tuple[int, ...]]]:
    """The variables that a derivative with these indices acts on, each with the positions in its slots."""
    shape = [model.dimension(index.index_set) for index in indices]
    return [
        (variable, positions)
        for variable, positions in zip(range(prod(shape)), np.ndindex(*shape), strict=True)
        if all(index.is_summable or position(index) == n for index, n in zip(indices, positions, strict=True))
    ]


def _part(indices: Sequence[Index]) -> tuple[Any, ...]:
    return tuple(slice(None) if index.is_summable else position(index) for index in indices)


def _zero_like(field: Value, indices: Sequence[Index]) -> Value:
    zero = field.where(lambda monomial: False)
    for slot, index in enumerate(indices):
        zero = zero if index.is_summable else zero.at(slot, 0)
    return zero


def _integrated(model: RandomModel, field: Value, slopes: Sequence[_Slope]) -> Value:
    numbers = model.ring.numbers
    coefficients = {monomial: field.array[place : place + 1].copy() for place, monomial in enumerate(field.monomials)}
    for family, variable, part, _ in slopes:
        for monomial, array in coefficients.items():
            if (family.number, variable) in monomial.even + monomial.odd:
                array[(0, *part)] = 0
    for family, variable, part, value in slopes:
        step = ((family.number, variable),)
        for place, lower in enumerate(value.monomials):
            sign, monomial = times(Monomial(0, (), step) if family.is_odd else Monomial(0, step), lower)
            if sign:
                array = coefficients.setdefault(monomial, np.zeros((1, *field.shape), dtype=numbers.dtype))
                weight = sign * numbers.reciprocal(max(1, monomial.even.count(step[0])))
                array[(slice(None), *part)] = numbers.reduce(value.array[place : place + 1] * weight)
    return Value(field.labels, tuple(coefficients), np.concatenate(list(coefficients.values()))).pruned()

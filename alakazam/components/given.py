"""Reading the arguments of `evaluate`, and arranging its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import prod
from typing import Any

import sympy

from alakazam.components.arrays import as_array
from alakazam.components.census import Census
from alakazam.components.definitions import Definitions
from alakazam.components.evaluator import Evaluator
from alakazam.components.given_model import GivenModel
from alakazam.components.hooks import ComponentError, Setting
from alakazam.components.lightcone import with_both_signs
from alakazam.components.normal_forms import normal, presentable
from alakazam.components.positions import coordinate_of, position_action
from alakazam.components.values import End
from alakazam.core import coefficients
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import Index
from alakazam.core.names import expand_names
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk


def components(expression: Tensorial, values: Any, order: Any, coordinates: Any) -> Any:
    """What `evaluate` returns."""
    arrays, symbols = _read_values(values)
    expression = with_both_signs(expression)
    charts = _read_coordinates(coordinates)
    arrays = _positions(expression, charts, arrays) | arrays
    axes = _read_order(order, expression)
    setting = Setting(_dimensions(arrays, charts, symbols))
    census = Census(Definitions(setting, frozenset(tensor.head for tensor in arrays)))
    census.add(expression)
    model = GivenModel(census, arrays, charts)
    value = Evaluator(model).whole(expression, axes)
    sides = [
        [End(space, is_row) for space in model.sizes if End(space, is_row) in value.labels] for is_row in (True, False)
    ]
    value = value.arranged((*[index.name for index in axes], *sides[0], *sides[1]))
    shape = (*value.shape[: len(axes)], *[prod(model.sizes[end.space] for end in side) for side in sides if side])
    entries = model.combined(value).ravel().tolist()
    finished = {entry: presentable(_substituted(entry, symbols)) for entry in dict.fromkeys(entries)}
    return sympy.Array([finished[entry] for entry in entries], shape) if shape else finished[entries[0]]


def _substituted(entry: Any, symbols: Mapping[sympy.Symbol, sympy.Expr]) -> Any:
    if not symbols or coefficients.is_rational(entry := normal(entry)):
        return entry
    return coefficients.exact(entry.subs(symbols, simultaneous=True))


def _read_values(values: Any) -> tuple[dict[TensorBase, Any], dict[sympy.Symbol, sympy.Expr]]:
    if not isinstance(values, Mapping):
        raise InvalidArgument("values is a dict from tensors to their components, such as {A: [1, 0, 0, 0]}")
    arrays, symbols = {}, {}
    for key, given in values.items():
        if isinstance(key, sympy.Symbol):
            symbols[key] = coefficients.to_sympy(coefficients.exact(given))
        elif not isinstance(key, Tensorial) or not key.is_tensor or key.as_tensor().is_operator:
            raise InvalidArgument(f"the keys of values are single tensors or SymPy symbols, not {key!r}")
        elif key.dummies or any(index.value is not None for index in key.as_tensor().indices):
            raise ComponentError(
                f"{key} is only a part of {key.as_tensor().name}; give all its components, on free indices"
            )
        else:
            arrays[key.as_tensor()] = given
    return arrays, symbols


def _read_coordinates(coordinates: Any) -> dict[Coordinate, Any]:
    if coordinates is None:
        return {}
    if not isinstance(coordinates, Mapping) or not all(isinstance(key, Coordinate) for key in coordinates):
        raise InvalidArgument("coordinates is a dict from each Coordinate to its SymPy symbols, such as {x: [t, r]}")
    charts = {coordinate: as_array(given, coordinate.name) for coordinate, given in coordinates.items()}
    for coordinate, chart in charts.items():
        are_symbols = all(isinstance(entry, sympy.Symbol) for entry in chart.flat)
        if not are_symbols or len({*chart.flat}) < chart.size:
            raise InvalidArgument(f"the coordinate {coordinate} takes SymPy symbols that are all different")
    return charts


def _positions(
    expression: Tensorial, charts: Mapping[Coordinate, Any], arrays: Mapping[TensorBase, Any]
) -> dict[TensorBase, Any]:
    """The components of x^μ are the symbols of x."""
    heads = dict.fromkeys(factor.head for factor in walk(expression) if coordinate_of(factor.head) in charts)
    return {
        position_action(head)[0].operand.as_tensor(): charts[head.depends[0]].tolist()
        for head in heads
        if all(tensor.head is not head for tensor in arrays)
    }


def _read_order(order: Any, expression: Tensorial) -> list[Index]:
    free = {index.name: index for index in expression.free_indices}
    if order is None:
        return sorted(free.values(), key=lambda index: index.sort_key)
    listed = expand_names(order) if isinstance(order, str) else order
    given: list[Any] = list(listed) if isinstance(listed, Iterable) else [listed]
    if expression.is_zero and all(isinstance(index, Index) for index in given):
        return given
    names = [index.name if isinstance(index, Index) else index for index in given]
    if not all(isinstance(name, str) for name in names) or sorted(names) != sorted(free):
        raise InvalidArgument(f"order must list each free index once: {', '.join(free) or 'there are none'}")
    return [free[name] for name in names]


def _dimensions(
    arrays: Mapping[TensorBase, Any], charts: Mapping[Coordinate, Any], symbols: Mapping[sympy.Symbol, sympy.Expr]
) -> dict[sympy.Symbol, int]:
    """Symbolic dimensions, from the lengths of the arrays, unless `values` gives them."""
    shapes = [(tensor.head.sets, as_array(given, tensor.name).shape) for tensor, given in arrays.items()]
    shapes += [(coordinate.index_sets, chart.shape) for coordinate, chart in charts.items()]
    found: dict[sympy.Symbol, int] = {}
    for sets, shape in shapes:
        for index_set, length in zip(sets, shape, strict=False):
            if isinstance(index_set.dimension, sympy.Symbol):
                found.setdefault(index_set.dimension, length)
    return found | {
        symbol: int(value)
        for symbol, value in symbols.items()
        if value.is_Integer and symbol not in _chart_symbols(charts)
    }


def _chart_symbols(charts: Mapping[Coordinate, Any]) -> set[sympy.Symbol]:
    return {symbol for chart in charts.values() for symbol in chart.flat}

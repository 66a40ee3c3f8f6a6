"""Telling the parsers what a name means."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy
from sympy.core.function import UndefinedFunction

from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import SymMetricBase
from alakazam.core.names import normal_name
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace


def declare(*objects: Any) -> None:
    """Tell the parsers what names mean: tensors, operators, indices, coordinates, SymPy symbols and functions.

    A tensor is known by its name, labels and the sets of its slots; a new one replaces its namesake.
    An expression declares the tensors and symbols in it.

    >>> declare(AntisymmetricTensor("F", -μ, -ν))
    >>> len(get_global_values()["tensors"])
    1
    """
    with current_workspace().transaction():
        for item in objects:
            declare_one(item)


def declare_one(item: Any) -> None:
    workspace = current_workspace()
    if isinstance(item, Tensorial) and item.is_tensor:
        _declare_tensor(item.as_tensor())
    elif isinstance(item, Tensorial):
        _declare_contents(item)
    elif isinstance(item, IndexSet):
        workspace.record("index_sets", item.name, item)
    elif isinstance(item, Index):
        if item.is_summable and not item.is_wildcard:
            workspace.record("indices", item.name, item.at(True))
        workspace.record("index_sets", item.index_set.name, item.index_set)
    elif isinstance(item, Coordinate):
        workspace.record("coordinates", item.name, item)
    elif isinstance(item, (sympy.Symbol, UndefinedFunction)):
        name = normal_name(item.name)
        workspace.forget("tensors", (name, (), ()))
        workspace.record("symbols", name, item)
    elif isinstance(item, Iterable) and not isinstance(item, (str, bytes)):
        for inner in item:
            declare_one(inner)
    else:
        raise InvalidArgument(f"declare takes tensors, indices, coordinates and SymPy symbols, not {item!r}")


def _declare_contents(value: Tensorial) -> None:
    """The tensors and derivatives that an expression is made of, and the symbols of its coefficients."""
    factors = list(walk(value))
    for factor in {factor.head: factor for factor in reversed(factors)}.values():
        if not factor.is_invariant and (not factor.is_operator or isinstance(factor, DerivativeBase)):
            _declare_tensor(factor)
    for part in (value, *(operand for factor in factors for operand in factor.operands)):
        for coefficient, _ in part.summands:
            declare_one(sorted(getattr(coefficient, "free_symbols", ()), key=str))


def _declare_tensor(tensor: TensorBase) -> None:
    """The table "tensors" maps (name, labels, names of the slots' sets) to a tensor or a bare operator."""
    workspace = current_workspace()
    head = tensor.head
    if isinstance(tensor, OperatorBase):
        tensor = tensor.bare
    if not head.sets and not head.labels:
        workspace.forget("symbols", head.name)
    if isinstance(tensor, SymMetricBase) and tensor.is_set_metric:
        workspace.record("metrics", tensor.index_set, head)
    workspace.record("tensors", (head.name, head.labels, tuple(s.name for s in head.sets)), tensor)

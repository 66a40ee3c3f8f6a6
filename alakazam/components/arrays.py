"""Reading the arrays that users and hooks supply."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from alakazam.components.hooks import ComponentError
from alakazam.components.numbers import entrywise
from alakazam.core import coefficients
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial


def as_array(given: Any, name: str) -> Any:
    """Nested lists, SymPy matrices or arrays as a NumPy array, whose entries are not yet checked."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        return np.asarray(given)
    entries, shape = _flattened(given, name)
    array = np.empty(len(entries), dtype=object)
    array[:] = entries
    return array.reshape(shape)


def _flattened(given: Any, name: str) -> tuple[list[Any], tuple[int, ...]]:
    if isinstance(given, sympy.NDimArray) and not given.shape:
        given = given[()]
    elif isinstance(given, (sympy.MatrixBase, sympy.NDimArray, np.ndarray)):
        given = given.tolist()
    if not isinstance(given, (list, tuple, range)):
        return [given], ()
    rows = [_flattened(row, name) for row in given]
    if len({shape for _, shape in rows}) != 1:
        raise ComponentError(f"the components of {name} are not a full array: its rows are empty or differ in length")
    return [entry for entries, _ in rows for entry in entries], (len(rows), *rows[0][1])


def exact_array(given: Any, name: str) -> Any:
    """The same with every entry an exact number or SymPy expression. Text is refused."""

    def read(entry: Any) -> Any:
        try:
            return coefficients.exact(entry.to_sympy() if isinstance(entry, Tensorial) else entry)
        except InvalidArgument as error:
            raise ComponentError(f"a component of {name} cannot be used: {error}") from None

    return entrywise(read, as_array(given, name))

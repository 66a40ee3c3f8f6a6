"""The declarations and rules in a file: checking them, and adding them to the workspace."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy
from sympy.core.function import UndefinedFunction

from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import DeclarationConflict, InvalidArgument
from alakazam.core.heads import Head
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import MetricBase
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.storage.errors import InvalidFile, conflict
from alakazam.storage.rules import RULE_TABLES, check_rules, is_known
from alakazam.storage.schema import brief
from alakazam.storage.writing import Writer

Tables = Mapping[str, Mapping[Any, Any]]


def _tensor_key(head: Head) -> tuple[Any, ...]:
    return head.name, head.labels, tuple(index_set.name for index_set in head.sets)


def _is_index(name: Any, index: Any) -> bool:
    return isinstance(index, Index) and index.name == name and index is index.at(True) and index.value is None


def _is_metric(index_set: Any, head: Any) -> bool:
    return isinstance(head, Head) and issubclass(head.cls, MetricBase) and head.sets == (index_set, index_set)


def _are_conjugates(first: Any, second: Any) -> bool:
    if not isinstance(first, IndexSet) or not isinstance(second, IndexSet):
        return False
    return (first.dimension, first.grading, first.flip_sign) == (second.dimension, second.grading, second.flip_sign)


def _is_macro(name: Any, macro: Any) -> bool:
    if not isinstance(name, str) or not isinstance(macro, tuple) or len(macro) != 3:
        return False
    count, default, body = macro
    if type(count) is not int or not isinstance(default, (str, type(None))) or not isinstance(body, str):
        return False
    return 0 <= count <= 9 and all(int(number or 0) <= count for number in re.findall(r"\\.|#([1-9])", body))


#: For the tables of declarations: what an entry is called, and whether a key and a value make one.
_DECLARATIONS: dict[str, tuple[str, Callable[[Any, Any], bool]]] = {
    "index_sets": ("the index set", lambda key, value: isinstance(value, IndexSet) and value.name == key),
    "indices": ("the index", _is_index),
    "coordinates": ("the coordinate", lambda key, value: isinstance(value, Coordinate) and value.name == key),
    "tensors": ("the tensor", lambda key, value: isinstance(value, TensorBase) and _tensor_key(value.head) == key),
    "symbols": ("the symbol", lambda k, v: isinstance(k, str) and isinstance(v, (sympy.Symbol, UndefinedFunction))),
    "metrics": ("the metric of", _is_metric),
    "conjugates": ("the conjugate of", _are_conjugates),
    "default_signatures": ("the signature of", lambda key, value: isinstance(key, IndexSet) and value is True),
    "sort_order": ("the sort order of", lambda key, value: isinstance(key, str) and type(value) is int),
    "macros": ("the macro", _is_macro),
    "properties": ("the global property", lambda key, value: isinstance(key, str)),
}


def add_global_property(key: str, value: Any) -> None:
    """Keep a value of your own in the workspace, so that it is saved with the header and loaded with it.

    The value is anything that `save` takes. `get_global_values` gives it back.

    >>> add_global_property("gauge", "Lorenz")
    >>> text = to_json(0)
    >>> with Workspace():
    ...     _ = from_json(text)
    ...     get_global_values()["gauge"]
    'Lorenz'
    """
    if not isinstance(key, str) or not key:
        raise InvalidArgument(f"a global property's key is a non-empty string, not {key!r}")
    if key in _DECLARATIONS or key in RULE_TABLES or key in current_workspace().snapshot():
        raise InvalidArgument(f"the workspace uses the name {key!r} itself; choose another key")
    Writer().value(value)  # refuse it now, rather than at every later save
    current_workspace().record("properties", key, value)


def check_tables(tables: Tables) -> None:
    """Raise unless the tables hold what the code that reads them expects."""
    for name, (_, fits) in _DECLARATIONS.items():
        for key, value in tables.get(name, {}).items():
            if not fits(key, value):
                raise InvalidFile(f'the entry {_describe(key)} does not belong in the table "{name}" of its header')
    for name in RULE_TABLES:
        check_rules(name, tables.get(name, {}))
    conjugates = tables.get("conjugates", {})
    if any(conjugates.get(second) is not first for first, second in conjugates.items()):
        raise InvalidFile("its conjugate index sets do not pair up")
    if list(tables.get("sort_order", {}).values()) != list(range(len(tables.get("sort_order", {})))):
        raise InvalidFile("its sort order is not numbered 0, 1, 2, …")


def merge_tables(tables: Tables, defined: Iterable[IndexSet | Coordinate | Head]) -> None:
    """Add the tables to the current workspace. Raises if the two disagree, so call it in a transaction."""
    workspace = current_workspace()
    _check_agreement(tables, defined)
    settled = set(workspace.table("index_sets").values())
    for name in sorted(tables, key=lambda name: name in RULE_TABLES):  # rules rely on the declarations
        new = [(key, value) for key, value in tables[name].items() if not _is_redundant(name, key, value, settled)]
        for key, value in new:
            workspace.record(name, key, value)
    check_rules("covariants", workspace.table("covariants"))  # together, they must not expand in a circle


def _is_redundant(table: str, key: Any, value: Any, settled: set[IndexSet]) -> bool:
    here = current_workspace().table(table)
    if table in RULE_TABLES:
        return bool(here) and ((key in here and _agree(table, here[key], value)) or is_known(table, key, value))
    return key in here or (table == "default_signatures" and key in settled)


def _check_agreement(tables: Tables, defined: Iterable[IndexSet | Coordinate | Head]) -> None:
    table = current_workspace().table
    for name, entries in tables.items():
        for key, value in entries.items():
            if name not in RULE_TABLES and key in table(name) and not _agree(name, table(name)[key], value):
                raise _conflict(name, key)
    # What the file uses without declaring it must not be declared otherwise here.
    for item in defined:
        name = "tensors" if isinstance(item, Head) else "index_sets" if isinstance(item, IndexSet) else "coordinates"
        key = _tensor_key(item) if isinstance(item, Head) else item.name
        if key in table(name) and key not in tables.get(name, {}):
            here = table(name)[key]
            if _are_rivals(here.head, item) if isinstance(item, Head) else here is not item:
                raise _conflict(name, key)
    for symbols, tensors in (
        (table("symbols"), tables.get("tensors", {})),
        (tables.get("symbols", {}), table("tensors")),
    ):
        for name in symbols:
            if (name, (), ()) in tensors:
                raise _conflict("symbols", name)
    for ours, theirs in zip(table("sort_order"), tables.get("sort_order", {}), strict=False):
        if ours != theirs:
            raise _conflict("sort_order", theirs)


def _are_rivals(first: Head, second: Head) -> bool:
    return first is not second and first.identity == second.identity


def _agree(table: str, here: Any, saved: Any) -> bool:
    if table == "tensors":  # the indices that it was declared with do not matter
        here, saved = here.head, saved.head
    # Objects that compare by identity, such as those of a class that was defined again, agree if they save alike.
    return bool(here == saved) or _written(here) == _written(saved)


def _written(value: Any) -> Any:
    writer = Writer()
    return writer.value(value), writer.definitions


def _describe(key: Any) -> str:
    if isinstance(key, tuple):
        return ", ".join(filter(None, map(_describe, key[:4])))
    return key[:80] if isinstance(key, str) else key.name if isinstance(key, (Head, IndexSet)) else brief(key)


def _conflict(table: str, key: Any) -> DeclarationConflict:
    what = _DECLARATIONS[table][0] if table in _DECLARATIONS else f"the entry of {table.replace('_', ' ')} for"
    return conflict(f"{what} {_describe(key[0] if table == 'tensors' else key)}")

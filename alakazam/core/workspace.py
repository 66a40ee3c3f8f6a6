"""Where declarations and rules live."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from alakazam.core.display import Printable
from alakazam.core.errors import InvalidArgument
from alakazam.core.names import normal_name

_EMPTY: Mapping[Any, Any] = {}


class Workspace(Printable):
    """Declarations and rules. `with Workspace():` works in an empty one.

    >>> with Workspace():
    ...     custom_sort_order(["x", "p"])
    >>> get_sort_order()
    ()
    """

    # All state is in named tables whose keys and values are immutable. So a shallow copy is a
    # snapshot, and saving or sending a workspace needs no list of what it may hold.

    def __init__(self) -> None:
        self._tables: dict[str, dict[Any, Any]] = {}
        #: For whatever is derived from the tables; emptied whenever one changes.
        self.cache: dict[Hashable, Any] = {}
        #: The head and indices of each tensor built here. They give the levels of one that is not declared.
        self.built: set[tuple[Any, Any]] = set()

    def table(self, name: str) -> Mapping[Any, Any]:
        """One table, to read."""
        return self._tables.get(name, _EMPTY)

    def record(self, table: str, key: Hashable, value: object) -> None:
        """Enter `value` under `key`, replacing what was there."""
        entries = self._tables.setdefault(table, {})
        if key not in entries or entries[key] is not value:
            entries[key] = value
            self.cache.clear()

    def forget(self, table: str, key: Hashable) -> None:
        """Remove one entry, if it is there."""
        if key in self.table(table):
            del self._tables[table][key]
            self.cache.clear()

    def clear(self, *tables: str) -> None:
        """Empty the named tables, or all of them."""
        for name in tables or list(self._tables):
            self._tables.pop(name, None)
        if not tables:
            self.built.clear()
        self.cache.clear()

    def snapshot(self) -> dict[str, dict[Any, Any]]:
        """A copy of every table that holds something."""
        return {name: dict(entries) for name, entries in self._tables.items() if entries}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo every change if the block raises or is interrupted."""
        before = self.snapshot()
        try:
            yield
        except BaseException:
            self._tables = before
            self.cache.clear()
            raise

    def __enter__(self) -> Workspace:
        _entered.set((*_entered.get(), self))
        return self

    def __exit__(self, *exception: object) -> None:
        _entered.set(_entered.get()[:-1])

    def __getstate__(self) -> dict[str, Any]:
        return {"_tables": self.snapshot(), "cache": {}, "built": self.built}


_entered: ContextVar[tuple[Workspace, ...]] = ContextVar("workspaces", default=(Workspace(),))


def current_workspace() -> Workspace:
    """The innermost workspace entered with `with`, or else the global one.

    >>> with Workspace() as inner:
    ...     current_workspace() is inner
    True
    """
    return _entered.get()[-1]


def clear_global() -> None:
    """Empty the current workspace.

    >>> custom_sort_order(["x"]); clear_global(); get_sort_order()
    ()
    """
    current_workspace().clear()


def clear_indexsets() -> None:
    """Forget every declared index set and index.

    >>> clear_indexsets(); "index_sets" in get_global_values()
    False
    """
    current_workspace().clear("index_sets", "indices", "conjugates", "metrics", "default_signatures")


def clear_coords() -> None:
    """Forget every declared coordinate.

    >>> clear_coords(); "coordinates" in get_global_values()
    False
    """
    current_workspace().clear("coordinates")


def get_global_values() -> dict[str, Any]:
    """A copy of everything declared in the current workspace, by kind.

    >>> list(get_global_values()["coordinates"])
    ['x']
    """
    workspace = current_workspace()
    return {**workspace.table("properties"), **workspace.snapshot()}


def custom_sort_order(names: Iterable[str]) -> None:
    """Put factors with these names first, in this order; the rest follow alphabetically.

    >>> custom_sort_order(["x", "p"]); get_sort_order()
    ('x', 'p')
    """
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InvalidArgument('custom_sort_order takes a list of names, such as ["x", "p"]')
    order = dict.fromkeys(normal_name(getattr(name, "name", name)) for name in names)
    clear_sort_order()
    for place, name in enumerate(order):
        current_workspace().record("sort_order", name, place)


def get_sort_order() -> tuple[str, ...]:
    """The names given to `custom_sort_order`.

    >>> get_sort_order()
    ()
    """
    return tuple(current_workspace().table("sort_order"))


def clear_sort_order() -> None:
    """Go back to alphabetical order.

    >>> custom_sort_order(["p"]); clear_sort_order(); get_sort_order()
    ()
    """
    current_workspace().clear("sort_order")

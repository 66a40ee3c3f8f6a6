"""The registered relations, which random values do not obey."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.components.census import Census
from alakazam.components.hooks import ComponentError
from alakazam.core.expressions import Tensorial
from alakazam.core.heads import Head
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace

_DECLARATIONS = {"tensors", "metrics"}


def check_relations(census: Census) -> None:
    """Refuse to call an identity false if a registered relation might make it true."""
    for table, entries in current_workspace().snapshot().items():
        if table not in _DECLARATIONS:
            for head in _heads(tuple(entries.items())):
                if head in census.generic and not head.cls.is_invariant:
                    raise ComponentError(f"random components do not obey the {table} registered for {head.name}")


def _heads(value: Any) -> Iterator[Head]:
    if isinstance(value, Head):
        yield value
    elif isinstance(value, Tensorial):
        yield from (factor.head for factor in walk(value))
    elif isinstance(value, (tuple, frozenset)):
        for part in value:
            yield from _heads(part)

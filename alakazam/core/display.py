"""The hook through which objects reach `alakazam.printing`, which registers on it."""

from __future__ import annotations

from functools import singledispatch
from typing import Any

from alakazam.core.errors import MissingAttribute


@singledispatch
def text(value: Any) -> str:
    """Readable Unicode for `value`."""
    return object.__repr__(value)


@singledispatch
def typeset(value: Any) -> str | None:
    """What a notebook shows for `value`: LaTeX between its math delimiters."""
    return None


class Printable:
    """Gives a class its `repr` and its typeset form."""

    __slots__ = ()

    def __repr__(self) -> str:
        return text(self)

    def _repr_latex_(self) -> str | None:
        return typeset(self)


class Immutable(Printable):
    """A printable value that refuses assignment. Constructors write through `object.__setattr__`."""

    __slots__ = ()

    def __setattr__(self, name: str, value: object) -> None:
        raise MissingAttribute(f"{type(self).__name__} is immutable; make a new one instead of setting .{name}")

    def __delattr__(self, name: str) -> None:
        raise MissingAttribute(f"{type(self).__name__} is immutable; .{name} cannot be deleted")

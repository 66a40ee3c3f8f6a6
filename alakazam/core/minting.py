"""Filling in a new index set or index, with what the canonical form reads from it."""

from __future__ import annotations

from typing import Any

from alakazam.core.colours import new_colour
from alakazam.core.names import split_number
from alakazam.core.options import upper
from alakazam.core.set_options import SetOptions, describe


def new_set(draft: type, cls: type, options: SetOptions) -> Any:
    """An index set of class `cls`, filled in as a `draft`."""
    new: Any = object.__new__(draft)
    new.name, new.dimension, new.signature, metric, new.position, new.grading, new.algebra, lightcone, new.levels = (
        options
    )
    new.metric, new.lightcone, new.options, new._indices = metric, lightcone, options, {}
    new.colour = new_colour(describe(options))
    new.flip_sign = 0 if metric is None or lightcone else metric.exchange_sign
    new.__class__ = cls
    return new


def new_index(draft: type, cls: Any, index_set: Any, name: str, value: int | None) -> Any:
    """An index of class `cls` and its partner at the other level, entered in their set."""
    order = _alphabetical_order(name) if value is None else min(value, 1 << 48)
    colour = new_colour(f"{index_set.colour} {name}")
    key = hex(order | 1 << 52) + name + "\0" + hex(colour)
    is_summable = value is None and (cls.is_wildcard or not index_set.lightcone)
    first: Any = object.__new__(draft)
    second: Any = object.__new__(draft) if index_set.levels else first
    first.flipped, second.flipped = second, first
    for index in (second, first):
        is_upper = index is first if index_set.levels else index_set.position is upper
        index.name, index.index_set, index.value, index.order = name, index_set, value, order
        index.is_upper, index.is_summable = is_upper, is_summable
        index.colour, index.sort_key = colour + is_upper, key + ("1" if is_upper else "0")
    second.__class__ = cls
    if first is not second:
        first.__class__ = cls
    return index_set._indices.setdefault(name, first)


def _alphabetical_order(name: str) -> int:
    """Two letters and a number, above every fixed value."""
    stem, number = split_number(name)
    first, second = ord(stem[0]), ord(stem[1]) if len(stem) > 1 else 0
    place = 0 if number is None else min(number + 1, 0xFFFF)
    return (((2 << 16 | first & 0xFFFF) << 16 | second & 0xFFFF) << 16) | place

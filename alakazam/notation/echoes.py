"""Terms that repeat the one before them: h.c. and (μ ↔ ν)."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from alakazam.core import arithmetic
from alakazam.core.errors import ParseError
from alakazam.core.expressions import Summand, Tensorial, from_summands
from alakazam.core.indices import Index
from alakazam.notation.conjugation import conjugate
from alakazam.notation.definitions import can_turn
from alakazam.notation.marks import GAP, INDEX, read_marks
from alakazam.notation.syntax import Exchange, Symbol, Term

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

_ARROW = re.compile(r"↔|\\(?:long)?leftrightarrow(?![A-Za-z])")


def is_echo(term: Term) -> bool:
    first = term.items[0]
    return len(term.items) == 1 and (type(first) is Exchange or (type(first) is Symbol and first.name == "h.c."))


def read_echo(reader: Reader, before: list[Summand], place: int, term: Term) -> Tensorial:
    """The term at `place` in its sum. After several terms, papers differ on how many it repeats."""
    item = term.items[0]
    if place != 1:
        what = "an exchange of indices" if isinstance(item, Exchange) else "h.c."
        raise ParseError(f"{what} must follow exactly one term", remedy="put brackets round what it refers to")
    value = from_summands(list(before))
    if isinstance(item, Exchange):
        return _exchanged(reader, value, item.text)
    return conjugate(reader, value, "bar", term.offset)


def _exchanged(reader: Reader, value: Tensorial, text: str) -> Tensorial:
    """Each index keeps its level."""
    free = {index.name: index for index in value.free_indices}
    renaming: dict[Index, Index] = {}
    for part in re.split(r"(?<!\\),", text):
        sides = [[m for m in read_marks(side, True, reader.scope) if m.kind != GAP] for side in _ARROW.split(part)]
        if len(sides) != 2 or not sides[0] or len(sides[0]) != len(sides[1]):
            raise ParseError("this exchange cannot be read", remedy=r"write it as (\mu \leftrightarrow \nu)")
        for pair in zip(*sides, strict=True):
            if not all(mark.kind == INDEX and mark.index and mark.index.name in free for mark in pair):
                raise ParseError("only free indices of the term before can be exchanged", remedy="write the term out")
            first, second = (free[mark.index.name] for mark in pair if mark.index)
            if first.index_set is not second.index_set or first is second or {first, second} & renaming.keys():
                raise ParseError(f"{first.name} and {second.name} cannot be exchanged here")
            renaming |= {first: second, second: first}
    if any(old.is_upper != new.is_upper and old.index_set.flip_sign != 1 for old, new in renaming.items()):
        raise ParseError("indices at different levels can be exchanged only in a set with a symmetric metric")
    for old in [index for index, new in renaming.items() if index.is_upper != new.is_upper]:
        if not can_turn(value, old):
            raise ParseError(f"the level of {old.name} cannot be changed here", remedy="write the term out")
    return arithmetic.reindex(value, renaming)

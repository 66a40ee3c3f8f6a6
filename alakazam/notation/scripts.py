"""Sorting a symbol's scripts into what may fill its slots and what acts on it afterwards: powers and daggers."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from alakazam.core.errors import LimitExceeded
from alakazam.core.indices import Index
from alakazam.notation.commands import refusal
from alakazam.notation.marks import DAGGER, DIGIT, GAP, INDEX, LABEL, OTHER, SIGN, STAR, UNKNOWN, Mark
from alakazam.notation.slots import in_printed_order, whole_numbers
from alakazam.notation.syntax import Script, Symbol

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

MAX_MARKS = 1_000
POWER = "power"


class Layout(NamedTuple):
    marks: list[Mark]
    #: The numbers of the scripts that stand over the one before.
    stacked: set[int]
    #: Each dagger, star and sure exponent, with its script.
    suffixes: list[tuple[str, Script]]
    #: The number of a superscript that could be an exponent, and that script.
    exponent: tuple[int, Script] | None
    #: The offsets of the marks of that script.
    exponent_offsets: frozenset[int] = frozenset()

    def as_power(self) -> Layout:
        """The layout in which the doubtful superscript is an exponent."""
        if self.exponent is None:
            return self
        number, script = self.exponent
        marks = [mark for mark in self.marks if not (mark.is_upper and mark.offset in self.exponent_offsets)]
        return Layout(marks, self.stacked - {number, number + 1}, [*self.suffixes, (POWER, script)], None)

    def as_vector(self, index: Index) -> Layout:
        """The layout with one more index, in which digits are labels."""
        marks = [mark._replace(kind=LABEL) if mark.kind == DIGIT else mark for mark in whole_numbers(self.marks)]
        last = max((mark.script for mark in marks), default=0)
        marks.append(Mark(INDEX, index.name, index.is_upper, 0, index, False, last + 2))
        return Layout(marks, self.stacked, self.suffixes, None)

    @property
    def has_indices(self) -> bool:
        return any(mark.kind == INDEX for mark in self.marks)


def placed_marks(reader: Reader, script: Script, number: int) -> list[Mark]:
    """A script's marks, with their offsets in the source."""
    return [
        Mark(kind, text, is_upper, script.offset + offset, index, is_glued, number)
        for kind, text, is_upper, offset, index, is_glued, _ in reader.marks(script)
    ]


def lay_out(reader: Reader, symbol: Symbol) -> Layout:
    """Read the scripts of a symbol."""
    marks: list[Mark] = []
    suffixes: list[tuple[str, Script]] = []
    stacked, exponent, offsets = set(), None, frozenset[int]()
    for number, script in enumerate(symbol.scripts):
        row = placed_marks(reader, script, number)
        if len(marks) + len(suffixes) + len(row) > MAX_MARKS:
            raise LimitExceeded(f"the scripts of one symbol are limited to {MAX_MARKS:,} indices and signs")
        if script.is_upper and _is_exponent(row):
            suffixes.append((POWER, script))
            continue
        if other := next((mark for mark in row if mark.kind == OTHER), None):
            raise refuse_in_script(reader, other)
        if script.is_upper:
            suffixes += [(mark.kind, script) for mark in row if mark.kind in (DAGGER, STAR)]
            row = [mark for mark in row if mark.kind not in (DAGGER, STAR)]
            if _may_be_exponent(reader, row):
                exponent, offsets = (number, _as_exponent(script, row)), frozenset(mark.offset for mark in row)
        if reader.permuted:
            row = [_moved(reader.permuted.get(mark.offset, mark), mark) for mark in row]
        marks += row
        if script.is_stacked:
            stacked.add(number)
    return Layout(in_printed_order(marks, stacked), stacked, suffixes, exponent, offsets)


def _as_exponent(script: Script, row: list[Mark]) -> Script:
    """The script without the daggers before it, and a number without the spaces and braces round it."""
    digits = [mark for mark in row if mark.kind != GAP]
    if digits and all(mark.kind == DIGIT and mark.is_glued == bool(place) for place, mark in enumerate(digits)):
        return script._replace(text="".join(mark.text for mark in digits), offset=digits[0].offset)
    return script._replace(text=script.text[row[0].offset - script.offset :], offset=row[0].offset)


def refuse_in_script(reader: Reader, mark: Mark) -> Exception:
    if mark.text.startswith("\\") and mark.text[1:].isalpha():
        cause, remedy = refusal(mark.text)
        if cause.startswith("unknown") or mark.text == r"\prime":
            return reader.source.error(mark.offset, cause, remedy)
    return reader.source.error(mark.offset, f"{mark.text} is not an index or a label", r"a label is written \text{…}")


def _moved(mark: Mark, place: Mark) -> Mark:
    return mark if mark is place else mark._replace(offset=place.offset, script=place.script, is_glued=False)


def _is_exponent(row: list[Mark]) -> bool:
    """Arithmetic gives an exponent away: -1, 1/2, d - 2."""
    if any(mark.kind == OTHER for mark in row):
        return True
    for before, after in pairwise(row):
        if before.kind == SIGN and after.kind in (DIGIT, UNKNOWN):
            return True
        if (before.kind, after.kind) == (DIGIT, STAR) and after is not row[-1]:
            return True
    return False


def _may_be_exponent(reader: Reader, row: list[Mark]) -> bool:
    """Digits, or the names of scalars with digits and signs."""
    if all(mark.kind == GAP for mark in row) or row[-1].kind == SIGN:
        return False
    return all(
        mark.kind in (DIGIT, SIGN, GAP) or (mark.kind in (INDEX, UNKNOWN) and reader.scope.is_scalar(mark.text))
        for mark in row
    )

"""Fitting the marks of a symbol to the labels and slots of one meaning of its name."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, takewhile, zip_longest
from typing import NamedTuple

from alakazam.core.errors import InvalidArgument, ParseError
from alakazam.core.heads import Label
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.notation.marks import BRACKET, COMMA, DIGIT, GAP, INDEX, PHANTOM, SIGN, THIN, VALUE, Mark
from alakazam.notation.scope import Entry, sign_key

Slots = Sequence[tuple[IndexSet, bool]]
#: The marks of one script, or of two that are stacked and may be interleaved.
Column = tuple[list[Mark], list[Mark]]


class Fit(NamedTuple):
    entry: Entry
    indices: tuple[Index, ...]
    #: The commas, semicolons and indices after the last slot.
    derivatives: tuple[Mark, ...] = ()
    #: Whether the indices were taken out of their columns to match the sets of the slots.
    is_reordered: bool = False


class OutOfRange(InvalidArgument):
    """Digits fill the slots, but are not values of their sets."""


def in_printed_order(marks: list[Mark], stacked: set[int]) -> list[Mark]:
    r"""The marks without gaps. Scripts staggered by \phantom or spaces are put in order and taken out of `stacked`."""
    if not any(mark.kind in (GAP, PHANTOM) for mark in marks):
        return marks
    nudged = {mark.script for mark in marks if mark.text == THIN}
    marks = [mark for mark in marks if mark.text != THIN]
    scripts = {number: list(row) for number, row in groupby(marks, lambda mark: mark.script)}
    for number in sorted(stacked):
        pair = [scripts.get(number - 1, []), scripts.get(number, [])]
        if not all(pair):
            continue
        if _is_blank(pair[0][0]) == _is_blank(pair[1][0]):
            # One thin space may be only for looks, so it changes the order typed but yields to the declared levels.
            if nudged & {number - 1, number} == {number - 1} and len(pair[1]) == 1:
                scripts[number - 1] = [mark._replace(script=number - 1) for mark in pair[1]]
                scripts[number] = [mark._replace(script=number) for mark in pair[0]]
            continue
        first, second = pair[::-1] if _is_blank(pair[0][0]) else pair
        runs = [[list(run) for is_blank, run in groupby(row, _is_blank) if not is_blank] for row in (first, second)]
        blanks = list(takewhile(_is_blank, second))
        covered = [mark for mark in runs[0][0] if mark.kind in (INDEX, VALUE)]
        overlaps = all(mark.kind == PHANTOM for mark in blanks) and len(blanks) < len(covered)
        if overlaps or (len(runs[0]) > 1 and any(mark.kind == GAP for mark in first + second)):
            raise ParseError("spaces do not say in which order these indices stand", remedy="write R^{a}{}_{b}{}^{c}")
        merged = [mark for both in zip_longest(*runs, fillvalue=[]) for run in both for mark in run]
        scripts[number - 1], scripts[number] = [mark._replace(script=number - 1) for mark in merged], []
        stacked.discard(number)
    return [mark for row in scripts.values() for mark in row if not _is_blank(mark)]


def _is_blank(mark: Mark) -> bool:
    return mark.kind in (GAP, PHANTOM)


def fit(entry: Entry, marks: Sequence[Mark], stacked: set[int]) -> Fit | None:
    """How the marks fill the entry, if they do. `stacked` numbers the scripts that stand over the one before."""
    rest = without_labels(entry, marks)
    if rest is None or any(mark.kind not in (INDEX, DIGIT, VALUE, SIGN, COMMA) for mark in rest):
        return None
    commas = [place for place, mark in enumerate(rest) if mark.kind == COMMA]
    for place in [*commas[: len(entry.slots) + 2], len(rest)]:
        own, derivatives = rest[:place], list[Mark]()
        for mark in rest[place:]:
            is_above = mark.script == rest[place].script + 1 and mark.script in stacked
            (own if is_above else derivatives).append(mark)
        if any(mark.text == ";" or (mark.kind == COMMA and _leads(mark, marks)) for mark in own):
            return None
        filled = _fill(entry.slots, [mark for mark in own if mark.kind != COMMA], stacked)
        if filled is not None and _has_its_signs(entry, filled[0]):
            return Fit(entry, filled[0], tuple(derivatives) if len(derivatives) > 1 else (), filled[1])
    return None


def _has_its_signs(entry: Entry, indices: tuple[Index, ...]) -> bool:
    """A name defined with lightcone indices stands for those signs alone."""
    defined, written = sign_key(entry.indices or ()), sign_key(indices)
    if defined and any(sign[1] in "±∓" for sign in written):
        raise ParseError("this name was defined for one choice of signs, so ± has no meaning", remedy="write each sign")
    return not defined or defined == written


def _leads(comma: Mark, marks: Sequence[Mark]) -> bool:
    """A comma with nothing before it in its script separates nothing, so it is a derivative."""
    return next(mark for mark in marks if mark.script == comma.script and mark.kind != BRACKET) is comma


def without_labels(entry: Entry, marks: Sequence[Mark]) -> list[Mark] | None:
    """The marks that are neither brackets nor the entry's labels, or None if a label is missing."""
    rest = [mark for mark in marks if mark.kind != BRACKET]
    return rest if all(_take_label(rest, label) for label in entry.labels) else None


def _take_label(marks: list[Mark], label: Label) -> bool:
    """Remove the marks that spell the label, if there are any."""
    for start, first in enumerate(marks):
        if first.is_upper != (label.position == "upper") or (first.kind == DIGIT and first.is_glued):
            continue
        text = ""
        for stop, mark in enumerate(marks[start:], start + 1):
            text += mark.text
            if mark.script != first.script or mark.kind == VALUE or not label.text.startswith(text):
                break
            if text == label.text and not any(m.kind == DIGIT and m.is_glued for m in marks[stop : stop + 1]):
                del marks[start:stop]
                return True
    return False


def whole_numbers(marks: Sequence[Mark]) -> list[Mark]:
    """The marks with each run of digits as one."""
    joined: list[Mark] = []
    for mark in marks:
        if mark.kind == DIGIT and mark.is_glued and joined and joined[-1].kind == DIGIT:
            joined[-1] = joined[-1]._replace(text=joined[-1].text + mark.text)
        else:
            joined.append(mark)
    return joined


def _fill(slots: Slots, marks: list[Mark], stacked: set[int]) -> tuple[tuple[Index, ...], bool] | None:
    if len(marks) != len(slots):
        marks = whole_numbers(marks)
        if len(marks) != len(slots) or not all(
            _is_two_digit_value(m, slots) for m in marks if m.kind == DIGIT and m.text[1:]
        ):
            return None
    columns = _columns(marks, stacked)
    ordered = _interleave(slots, columns, by_level=True)
    if ordered is None:
        ordered = _interleave(slots, columns, by_level=False)
    is_reordered = ordered is None
    if ordered is None:
        ordered = _by_set(slots, marks)
    if ordered is None:
        return None
    return tuple([_index(mark, index_set) for mark, (index_set, _) in zip(ordered, slots, strict=True)]), is_reordered


def _is_two_digit_value(mark: Mark, slots: Slots) -> bool:
    sizes = [index_set.dimension for index_set, _ in slots if isinstance(index_set.dimension, int)]
    return len(mark.text) == 2 and 10 <= int(mark.text) <= max(sizes, default=0)


def _columns(marks: list[Mark], stacked: set[int]) -> list[Column]:
    """Only two scripts alone are stacked: three in a row, as in R^a_b^c, are in the order typed."""
    columns: list[Column] = []
    previous = None
    for number, row in groupby(marks, lambda mark: mark.script):
        if previous == number - 1 and number in stacked and not stacked & {number - 1, number + 1}:
            columns[-1][1].extend(row)
        else:
            columns.append((list(row), []))
        previous = number
    return columns


def _suits(mark: Mark, index_set: IndexSet) -> bool:
    if mark.index is not None:
        return mark.index.index_set.name == index_set.name or ANY_SET in (mark.index.index_set, index_set)
    return index_set.lightcone == (mark.kind == SIGN)


def _interleave(slots: Slots, columns: list[Column], *, by_level: bool) -> list[Mark] | None:
    """Stacked scripts go to the slots by set and declared level, or by set and in the order typed."""
    ordered: list[Mark] = []
    for column in columns:
        rows = [row[::-1] for row in column]
        while rows[0] or rows[1]:
            index_set, is_upper = slots[len(ordered)]
            for row in rows:
                is_level = (
                    not by_level or not column[1] or not index_set.levels or (row[-1:] and row[-1].is_upper == is_upper)
                )
                if row and is_level and _suits(row[-1], index_set):
                    ordered.append(row.pop())
                    break
            else:
                return None
    return ordered


def _by_set(slots: Slots, marks: list[Mark]) -> list[Mark] | None:
    """Indices of different sets may be typed in any order."""
    left, ordered = list(marks), []
    for index_set, _ in slots:
        mark = next((mark for mark in left if mark.kind in (INDEX, SIGN) and _suits(mark, index_set)), None)
        if mark is None:
            return None
        left.remove(mark)
        ordered.append(mark)
    return ordered


def _index(mark: Mark, index_set: IndexSet) -> Index:
    if mark.kind == SIGN:
        return index_set.named(mark.text).at(mark.is_upper)
    if mark.index is None:
        first, value = index_set.first_value, int(mark.text)
        if value < first or (isinstance(index_set.dimension, int) and value >= first + index_set.dimension):
            last = first + index_set.dimension - 1
            raise OutOfRange(f"the indices of {index_set.name} run from {first} to {last}, so {value} is not one")
        return index_set[value].at(mark.is_upper)
    if mark.index.index_set is not index_set and ANY_SET not in (mark.index.index_set, index_set):
        raise ParseError(
            f"this tensor and its index {mark.text} belong to two different declarations of {index_set.name}",
            remedy="declare the older of them again",
        )
    return mark.index

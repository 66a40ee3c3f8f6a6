"""Checks on the shape of JSON nodes, and the spelling of exact numbers."""

from __future__ import annotations

import re
import reprlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from alakazam.core.coefficients import Coefficient, narrow
from alakazam.core.errors import LimitExceeded
from alakazam.core.limits import exceeded, limits
from alakazam.storage.errors import InvalidFile

#: What `json.loads` gives.
Node: TypeAlias = Any
_Kind = TypeVar("_Kind")

DEEPEST = 200
#: Other programs read JSON numbers as doubles, so larger integers are written as text.
LARGEST_PLAIN = 2**53
_LONGEST_NUMBER = 100_000
_FRAMES_PER_LEVEL = 16
_RATIONAL = re.compile(r"(-?)([0-9]+)(?:/([0-9]+))?")
_WORDS = {dict: "an object", list: "a list", str: "text", int: "an integer", bool: "true or false"}


def brief(node: Node) -> str:
    """A node, cut short for a message."""
    return reprlib.repr(node)


def expect(node: Node, kind: type[_Kind], what: str) -> _Kind:
    """The node, which must be of exactly this JSON type."""
    if type(node) is not kind:
        raise InvalidFile(f"{what} must be {_WORDS[kind]}, not {brief(node)}")
    return node


def expect_pair(node: Node, what: str) -> list[Node]:
    if len(expect(node, list, what)) != 2:
        raise InvalidFile(f"{what} must have two parts, not {len(node)}")
    return list(node)


def expect_fields(node: Node, what: str, required: Iterable[str], optional: Iterable[str] = ()) -> dict[str, Node]:
    """An object with all the required keys and no unknown one."""
    fields: dict[str, Node] = expect(node, dict, what)
    if missing := set(required) - fields.keys():
        raise InvalidFile(f'{what} lacks "{min(missing)}"')
    if unknown := fields.keys() - {*required, *optional}:
        raise InvalidFile(f"{what} has the unknown field {brief(min(unknown))}")
    return fields


def too_deep() -> LimitExceeded:
    return LimitExceeded(f"it is nested more than {DEEPEST} deep, which is the limit")


class Nesting:
    """Counts the levels entered with `with`, and refuses too many."""

    def __init__(self) -> None:
        self._depth = 0

    def __enter__(self) -> None:
        # The slack is for what holds an expression, and for the coefficients and heads at its bottom.
        if self._depth >= DEEPEST + 20:
            raise too_deep()
        self._depth += 1

    def __exit__(self, *exception: object) -> None:
        self._depth -= 1


@contextmanager
def room_to_nest() -> Iterator[None]:
    """Let Python recurse as far as the deepest allowed nesting needs."""
    before, needed = sys.getrecursionlimit(), 1000 + DEEPEST * _FRAMES_PER_LEVEL
    sys.setrecursionlimit(max(before, needed))
    try:
        yield
    except RecursionError:
        raise too_deep() from None
    finally:
        if before < needed:
            sys.setrecursionlimit(before)


def write_rational(numerator: int, denominator: int = 1) -> Node:
    """`3`, `"-1/4"`, or the digits of a long integer as text."""
    if denominator == 1 and abs(numerator) < LARGEST_PLAIN:
        return numerator
    _check_digits(max(abs(numerator), denominator).bit_length() * 3 // 10)
    # Decimal is exempt from Python's cap on the length of str(int).
    return f"{Decimal(numerator)}" if denominator == 1 else f"{Decimal(numerator)}/{Decimal(denominator)}"


def read_rational(node: Node) -> Coefficient:
    if type(node) is int:
        return node
    match = _RATIONAL.fullmatch(node) if type(node) is str else None
    if match is None:
        raise InvalidFile(f'{brief(node)} is not an exact number, such as 3 or "-1/4"')
    numerator, denominator = _read_digits(match[2]), _read_digits(match[3] or "1")
    if denominator == 0:
        raise InvalidFile(f"the number {brief(node)} divides by zero")
    return narrow(Fraction(-numerator if match[1] else numerator, denominator))


def _read_digits(digits: str) -> int:
    if len(digits) <= 600:
        return int(digits)
    _check_digits(len(digits))
    half = len(digits) // 2
    return int(_read_digits(digits[:-half]) * 10**half + _read_digits(digits[-half:]))


def _check_digits(count: int) -> None:
    if count > max(_LONGEST_NUMBER, limits.digits):
        raise exceeded("a number in it", f"{count:,} digits", "digits")

"""The text being read, with the limits on it and the way from an offset back to the user's line."""

from __future__ import annotations

import re
import sys
import unicodedata
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager

from alakazam.core.errors import AlakazamError, AlakazamWarning, InvalidArgument, LimitExceeded, ParseError, point_at

MAX_CHARACTERS = 10_000_000
MAX_DEPTH = 200
_FRAMES_PER_LEVEL = 16
_MAX_WARNINGS = 20
#: The italic letters that a PDF or a word processor gives for ordinary ones.
_ITALIC = re.compile("[ℎ\U0001d434-\U0001d467\U0001d6e2-\U0001d71b]")


def _upright(letter: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", letter[0])


class Source:
    """`text` is what is read: the `original` with its comments blanked and its macros expanded."""

    def __init__(self, original: str) -> None:
        if not isinstance(original, str):
            raise InvalidArgument(f"expected text to read, not {type(original).__name__}")
        check_length(len(original))
        self.original = self.text = original if original.isascii() else _ITALIC.sub(_upright, original)
        #: (offset in `text`, offset in `original`, whether the text from there on is copied), in order.
        self.anchors: list[tuple[int, int, bool]] = [(0, 0, True)]
        self._warned: set[str] = set()

    def _original_offset(self, offset: int) -> int:
        start, original, is_copied = self.anchors[max(bisect_right(self.anchors, offset, key=lambda a: a[0]) - 1, 0)]
        return original + (offset - start) * is_copied

    def error(self, offset: int, cause: str, remedy: str | None = None) -> ParseError:
        """A `ParseError` with its caret at `offset`."""
        return ParseError(cause, self.original, self._original_offset(offset), remedy)

    def locate(self, error: AlakazamError, offset: int) -> AlakazamError:
        """The same error, showing the line and a caret unless it already does."""
        if isinstance(error, ParseError):
            return error if error.source is not None else self.error(offset, error.cause, error.remedy)
        if not hasattr(error, "_is_located"):
            error.args = (f"{point_at(self.original, self._original_offset(offset))}\n{error}",)
            vars(error)["_is_located"] = True
        return error

    def warn(self, offset: int, message: str) -> None:
        """Warn of a guess, once, naming the line of the text rather than a line of Python."""
        if message not in self._warned and len(self._warned) < _MAX_WARNINGS:
            self._warned.add(message)
            line = self.original.count("\n", 0, self._original_offset(offset)) + 1
            warnings.warn_explicit(message, AlakazamWarning, "<tensor>", line)

    def check_depth(self, depth: int, offset: int) -> None:
        """Refuse nesting beyond the limit."""
        if depth > MAX_DEPTH:
            message = f"this is nested more than {MAX_DEPTH} deep, which is the limit; name the inner parts first"
            raise self.locate(LimitExceeded(message), offset)


def check_length(characters: int) -> None:
    """Refuse text beyond the limit."""
    if characters > MAX_CHARACTERS:
        raise LimitExceeded(f"the text is longer than {MAX_CHARACTERS:,} characters, which is the limit; split it up")


@contextmanager
def room_for_nesting() -> Iterator[None]:
    """Lend Python the stack that the deepest permitted formula needs."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + MAX_DEPTH * _FRAMES_PER_LEVEL)
    try:
        yield
    except RecursionError:
        raise LimitExceeded(f"the expression is nested too deeply; the limit is {MAX_DEPTH} levels") from None
    finally:
        sys.setrecursionlimit(before)

"""The inside of a script, as a row of marks: indices, digits, labels, brackets and signs."""

from __future__ import annotations

import re
from typing import NamedTuple

from alakazam.core.indices import DummyPatternIndex, Index
from alakazam.core.names import ACCENTS, PRIME, SUBSCRIPT_DIGITS, numbered
from alakazam.notation import commands
from alakazam.notation.letters import COMBINING, LETTER, argument, composed, literal_text, read_name
from alakazam.notation.scope import Scope

INDEX, DIGIT, VALUE, LABEL, UNKNOWN, SIGN = "index", "digit", "value", "label", "unknown letter", "sign"
BRACKET, COMMA, GAP, PHANTOM, DAGGER, STAR, OTHER = "bracket", "comma", "gap", "phantom", "dagger", "star", "other"
#: The text of a gap that is one thin space.
THIN = "\u2009"

_SIMPLE = {
    **dict.fromkeys("()[]|", BRACKET),
    **dict.fromkeys(",;", COMMA),
    **dict.fromkeys("+-±∓", SIGN),
    **dict.fromkeys("⊥∥∞", LABEL),
    "†": DAGGER,
    "*": STAR,
}
_SPELLED = {r"\pm": "±", r"\mp": "∓", "−": "-", r"\dagger": "†", r"\dag": "†", "✝": "†", r"\ast": "*", r"\star": "*"}
_SPELLED |= {"∗": "*", r"\vert": "|", r"\mid": "|", r"\lbrack": "[", r"\rbrack": "]"}
_SPELLED |= {r"\perp": "⊥", r"\parallel": "∥", r"\infty": "∞"}
_PIECE = re.compile(
    rf"""(?P<skip>(?:[\s\u200b]+|\\!|{commands.SIZE}|\\script(?:script)?style)+)
    |(?P<thin>\\,(?!\s*\\,))
    |(?P<gap>~|(?:\\,\s*)+|\\[ ;:>]|\\q?quad\b|\\[hm]space\s*\{{[^{{}}]*\}}|\\(?:en|thin)space\b)
    |(?P<phantom>\\h?phantom\b)
    |(?P<wildcard>(?:\?|\{{\?\}}))
    |(?P<words>\{{\s*\\rm\b[^{{}}]*\}}|\\rm\b[^{{}}]*)
    |(?P<brace>[{{}}])
    |(?P<digit>[0-9])
    |(?P<value>\\underline\s*(?:\{{\s*(?P<digits>[0-9]{{1,9}})\s*\}}|(?P<one>[0-9])))
    |(?P<run>(?:{LETTER}[{COMBINING}]*)+)
    |(?P<other>\\[A-Za-z]+|\\.|.)""",
    re.VERBOSE | re.DOTALL,
)
_SUFFIX = re.compile(
    rf"_(?:\{{\s*([0-9]{{1,9}})\s*\}}|([0-9]))|([{SUBSCRIPT_DIGITS}]{{1,9}})|['′]|\^\\prime\b|\^\{{\\prime\}}"
)
_IN_RUN = re.compile(rf"({LETTER}[{COMBINING}]*)({'|'.join(ACCENTS)})?")
_DOTS = {".", "·", "⋅", "∘", r"\cdot", r"\circ", r"\bullet"}
_HIDDEN = re.compile(r"\\[A-Za-z]+|[^\s{}_^\\]")
_LONGEST_INDEX = 12


class Mark(NamedTuple):
    kind: str
    text: str
    is_upper: bool
    #: From the start of its script; `placed` makes it an offset in the source.
    offset: int
    index: Index | None = None  # type: ignore[assignment]
    #: Whether it touches a mark of its kind before it, as the 2 of 12 does.
    is_glued: bool = False
    #: Which script of the symbol it is in.
    script: int = 0


def read_marks(text: str, is_upper: bool, scope: Scope) -> tuple[Mark, ...]:
    """The marks of one script."""
    marks: list[Mark] = []
    position = 0
    while piece := _PIECE.match(text, position):
        start, position = piece.span()
        kind = piece.lastgroup
        if kind == "run":
            position = _read_run(text, piece, is_upper, scope, marks)
        elif kind == "digit":
            marks.append(Mark(DIGIT, piece[0], is_upper, start, None, start > 0 and text[start - 1].isdigit()))
        elif kind == "value":
            marks.append(Mark(VALUE, piece["digits"] or piece["one"], is_upper, start))
        elif kind == "gap" or (kind == "thin" and not marks):  # one thin space between indices is only for looks
            marks.append(Mark(GAP, THIN if kind == "thin" else " ", is_upper, start))
        elif kind == "phantom" and (hidden := argument(text, position)):
            marks += [Mark(PHANTOM, " ", is_upper, start)] * max(len(_HIDDEN.findall(hidden[0][:100])), 1)
            position = hidden[2]
        elif kind == "words" and (words := literal_text(piece[0])):
            marks.append(Mark(LABEL, words.strip(), is_upper, start))
        elif kind == "wildcard" and (named := read_name(text, position)) and named[0][0].isalpha() and not named[2]:
            name, position = _with_suffixes(named[0], text, named[1])
            marks.append(Mark(INDEX, "?" + name, is_upper, start, DummyPatternIndex(name).at(is_upper)))
        elif kind == "other" and (sign := _SPELLED.get(piece[0], piece[0])) in _SIMPLE:
            marks.append(Mark(_SIMPLE[sign], sign, is_upper, start))
        elif kind == "other" and (named := read_name(text, start)):
            name, position = (named[0], named[1]) if named[2] else _with_suffixes(named[0], text, named[1])
            marks.append(Mark(LABEL, name, is_upper, start) if named[2] else _letter(name, is_upper, start, scope))
        elif kind not in ("skip", "brace", "thin"):
            marks.append(Mark(OTHER, piece[0], is_upper, start))
    return _with_bracketed_labels(_with_placeholders(marks))


def _with_placeholders(marks: list[Mark]) -> list[Mark]:
    """The dots of R^a_{·bcd} keep the place of an index at the other level."""
    if not marks or not (marks[0].text in _DOTS or marks[-1].text in _DOTS):
        return marks
    kinds = {mark.kind for mark in marks if mark.text not in _DOTS}
    if INDEX not in kinds or not kinds <= {INDEX, BRACKET, COMMA, GAP}:
        return marks
    return [mark._replace(kind=PHANTOM, text=" ") if mark.text in _DOTS else mark for mark in marks]


def _with_suffixes(name: str, text: str, position: int) -> tuple[str, int]:
    r"""The name with the number and primes after it: \mu_1, \mu'."""
    number, primes = None, ""
    while (suffix := _SUFFIX.match(text, position)) and len(primes) < 9:
        digits = suffix[1] or suffix[2] or suffix[3]
        if digits and number is not None:
            break
        if digits:
            number = "".join(str(SUBSCRIPT_DIGITS.index(d)) if d in SUBSCRIPT_DIGITS else d for d in digits)
        primes += "" if digits else PRIME
        position = suffix.end()
    return (name if number is None else numbered(name, int(number))) + primes, position


def _letter(name: str, is_upper: bool, offset: int, scope: Scope, is_glued: bool = False) -> Mark:
    index = scope.index(name)
    return Mark(INDEX if index else UNKNOWN, name, is_upper, offset, index and index.at(is_upper), is_glued)


def _read_run(text: str, run: re.Match[str], is_upper: bool, scope: Scope, marks: list[Mark]) -> int:
    """A run of letters is one index if that is declared, and otherwise is split into letters or declared names."""
    position, end = run.span()
    while position < end:
        letter: re.Match[str] = _IN_RUN.match(text, position, end)  # type: ignore[assignment]
        ends = [end] if position == run.start() else []
        ends += [letter.end(), letter.end(1), *range(position + 2, min(end, position + _LONGEST_INDEX) + 1)]
        stop = next((stop for stop in ends if scope.index(text[position:stop])), letter.end(1))
        name, after = composed(text[position:stop]), stop
        if stop == end:
            name, after = _with_suffixes(name, text, end)
        marks.append(_letter(name, is_upper, position, scope, position > run.start()))
        position = after
    return position


def _with_bracketed_labels(marks: list[Mark]) -> tuple[Mark, ...]:
    """Round brackets with no index inside, as in (1,0), are one label."""
    result: list[Mark] = []
    opened = None
    for mark in marks:
        if mark.kind == BRACKET and mark.text == ")" and opened is not None and opened < len(result) - 1:
            text = "".join(inner.text for inner in result[opened:]) + ")"
            result[opened:] = [Mark(LABEL, text.replace(" ", ""), mark.is_upper, result[opened].offset)]
            opened = None
            continue
        if mark.kind == BRACKET:
            opened = len(result) if mark.text == "(" else None
        elif mark.kind in (INDEX, VALUE, OTHER):
            opened = None
        result.append(mark)
    return tuple(result)

"""Where each statement of a cell starts and ends."""

from __future__ import annotations

import re

from alakazam.notation.commands import UNSEEN
from alakazam.notation.letters import after_spaces
from alakazam.notation.source import Source
from kernel_ext.landmarks import Landmark, landmarks
from kernel_ext.statements import keyword_at

_TRAILING_OPERATOR = re.compile(
    r"(?:(?<![_^+-])[-+−*]|[/=·⋅×∘→≡≔]|->|\|>|\\(?:to|rightarrow|cdot|times|circ|equiv|over)|\swith|\sin)\Z"
)
_LINE_END = re.compile(r"(?:[\s&]|\\\\(?:\[[^\]]*\])?)*\Z")
_CONTINUES = re.compile(r"\|>|[▷&+=×→]|->|:=|\\(?:times|cdot|to)(?![A-Za-z])|with\s")
_MINUS = re.compile(r"[-−–](?!>)")
_EMPTY_LINE = re.compile(r"\n[ \t\r]*\n")
_LOOK_BACK = 500


def split_statements(source: Source) -> list[tuple[int, int]]:
    """The span of each statement."""
    splitter = _Splitter(source)
    for landmark in landmarks(source, 0, len(source.text)):
        splitter.take(landmark)
    if splitter.environments:
        opener = splitter.environments[-1]
        raise source.error(opener.start, f"this {source.text[opener.start : opener.end]} is never ended")
    splitter.cut(len(source.text))
    return splitter.spans


class _Splitter:
    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.text
        self.spans: list[tuple[int, int]] = []
        #: The displayed formulas that are open. In them the end of a line means nothing.
        self.environments: list[Landmark] = []
        self.next_line = 0
        self._begin(0)

    def _begin(self, position: int) -> None:
        self.start = after_spaces(self.text, position)
        self.has_equals = self.has_pipe = False
        #: The places since the last = at which the left side of another equation could start.
        self.breaks: list[Landmark] = []

    def _is_blank(self, start: int, end: int) -> bool:
        return start >= end or UNSEEN.match(self.text, start, end).end() == end  # type: ignore[union-attr]

    def cut(self, position: int) -> None:
        if not self._is_blank(self.start, position):
            self.spans.append((self.start, position))
        self._begin(position)

    def take(self, landmark: Landmark) -> None:
        kind = landmark.kind
        is_in_dollars = bool(self.environments) and self.environments[-1].kind == "dollar"
        if kind == "begin" or (kind == "dollar" and not is_in_dollars):
            self.environments.append(landmark)
        elif kind in ("end", "dollar"):
            del self.environments[-1:]
        elif kind == "pipe":
            self.has_pipe = True
        elif kind in ("equals", "register"):
            self._equation(landmark.start)
        elif kind in ("row", "column", "comma") or (kind == "newline" and self.environments):
            self.breaks.append(landmark)
        elif kind == "newline" and landmark.start >= max(self.next_line, self.start):
            self._line_break(landmark.start)

    def _equation(self, sign: int) -> None:
        """In a pasted align, each `X &=` starts a statement."""
        is_second = self.has_equals and bool(self.breaks) and self.breaks[-1].kind == "column"
        if self.environments or is_second or self.text[max(sign - 5, 0) : sign].rstrip().endswith("&"):
            end = sign
            for place in reversed(self.breaks):
                if not self._is_blank(place.end, end):
                    if self.has_equals or place.kind == "row":
                        self.cut(place.end)
                    break
                end = place.start
        self.has_equals, self.breaks = True, []

    def _line_break(self, position: int) -> None:
        text = self.text
        self.next_line = following = after_spaces(text, position)
        tail = text[max(self.start, position - _LOOK_BACK) : position]
        ending = _LINE_END.search(tail)
        body = tail[: ending.start()] if ending else tail
        is_declaration = keyword_at(text, self.start) is not None
        if _TRAILING_OPERATOR.search(body[-15:]) or (is_declaration and body.endswith(",")):
            return
        if _CONTINUES.match(text, following) and not self._is_blank(self.start, position):
            return
        if _MINUS.match(text, following) and not is_declaration:
            if self._indentation(following) > self._indentation(self.start) or "\\\\" in tail[len(body) :]:
                return
            is_straight_after = not _EMPTY_LINE.search(text, position, following)
            if is_straight_after and not self.has_pipe and not self._is_blank(self.start, position):
                raise self.source.error(
                    following,
                    "does this - continue the line above, or start a new statement?",
                    "indent it to continue, or put an empty line before it",
                )
        self.cut(position)

    def _indentation(self, position: int) -> int:
        line = self.text[self.text.rfind("\n", 0, position) + 1 : position]
        return len(line) - len(line.lstrip())

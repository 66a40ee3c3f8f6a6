"""The signs that give a cell its structure, found outside all brackets and strings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from alakazam.notation.commands import ENVIRONMENTS
from alakazam.notation.source import Source

_LANDMARK = re.compile(
    rf"""[_^]\{{[^{{}}\n]*\}} | "[^"\n]*" | (?<=[(=,\[])\s*'[^'\n]*' | [_^][-+]+(?!>)
    |(?P<open>[(\[{{]|\\\{{) | (?P<close>[)\]}}]|\\\}})
    |(?P<pipe>\|>|▷) | (?P<arrow>->|→|↦|\\(?:to|rightarrow|longrightarrow|mapsto)(?![A-Za-z]))
    |(?P<register>:=|≔|\\coloneqq(?![A-Za-z])) | (?P<equals>=|≡|\\equiv(?![A-Za-z]))
    |(?P<comma>,) | (?P<colon>:) | (?P<newline>\n) | (?P<row>\\\\(?:\[-?[0-9.]+\s*[a-z]{{2}}\])?)
    |(?P<column>&|\\q?quad(?![A-Za-z])) | (?P<dollar>\$\$?)
    |(?P<begin>\\begin\s*\{{(?:{ENVIRONMENTS})\*?\}}|\\[\[(]) | (?P<end>\\end\s*\{{(?:{ENVIRONMENTS})\*?\}}|\\[\])])
    |(?<=\s)(?P<in>in|\\in)(?=\s|\Z) | (?P<member>∈) | (?<=\s)(?P<with>with)(?=\s|\Z)
    |\\[A-Za-z]+ | \\.""",
    re.VERBOSE,
)
_CLOSERS = {"(": (")",), "[": ("]", r"\}"), "{": ("}",), r"\{": (r"\}",)}


class Landmark(NamedTuple):
    kind: str
    start: int
    end: int


def landmarks(source: Source, start: int, end: int) -> Iterator[Landmark]:
    """The landmarks outside all brackets. Each outermost bracket is one, of the kind "bracket"."""
    opened: list[re.Match[str]] = []
    for match in _LANDMARK.finditer(source.text, start, end):
        kind = match.lastgroup
        if kind is None:
            continue
        if kind == "open":
            if match[0] == "{" or not opened or opened[-1][0] != "{":  # brackets among indices need not pair up
                opened.append(match)
                source.check_depth(len(opened), match.start())
        elif kind != "close":
            if not opened:
                yield Landmark("in" if kind == "member" else kind, *match.span())
        elif not opened:
            raise source.error(match.start(), f"this {match[0]} closes nothing")
        elif match[0] in _CLOSERS[opened[-1][0]]:
            opener = opened.pop()
            if not opened:
                yield Landmark("bracket", opener.start(), match.end())
        elif opened[-1][0] != "{":
            cause = f"this {opened[-1][0]} is not closed before the next {match[0]}"
            raise source.error(opened[-1].start(), cause, "add the closing bracket")
    if opened:
        raise source.error(opened[-1].start(), f"this {opened[-1][0]} is never closed", "add the closing bracket")

"""The names that a declaration or a definition introduces."""

from __future__ import annotations

import re
from collections.abc import Iterator

from alakazam.notation.commands import UNSEEN, refusal
from alakazam.notation.marks import INDEX, UNKNOWN
from alakazam.notation.reader import Reader
from alakazam.notation.scope import Scope
from alakazam.notation.scripts import lay_out
from alakazam.notation.source import Source
from alakazam.notation.symbol_lexer import SymbolLexer
from alakazam.notation.undeclared import Written, as_written


def written_symbols(
    source: Source, scope: Scope, start: int, end: int, *, warns: bool, has_indices: bool = False
) -> Iterator[tuple[Written, int]]:
    """The names listed in a declaration, with their offsets. Unless it `warns` or `has_indices`, scripts are labels."""
    lexer = SymbolLexer(source, scope, source.text[start:end], start, is_new=True)
    reader = Reader(source, scope)
    while (first := _next_name(lexer.text, lexer.position)) < len(lexer.text):
        lexer.position = first
        named = lexer.name(declares_fields=warns or has_indices)
        if named is None:
            raise lexer.fail(first, *_not_a_name(lexer.text[first:]))
        symbol = lexer.symbol(named[0], first)
        layout = lay_out(reader, symbol)
        if layout.suffixes:
            raise source.error(layout.suffixes[0][1].offset, "a power or a conjugate cannot be part of a new name")
        marks = layout.marks
        if not warns and not has_indices:
            marks = [mark._replace(kind=UNKNOWN, index=None) if mark.kind == INDEX else mark for mark in marks]
        written = as_written(reader, symbol, marks, declares=True, warns=warns)
        reader.check_guessed_labels()
        reader.guessed_labels.clear()
        yield written, symbol.offset


def _not_a_name(text: str) -> tuple[str, str | None]:
    if text[0] == "(":
        return "these brackets do not list declared coordinates", "declare them first: coordinate x in spacetime"
    command = re.match(r"\\[A-Za-z]+", text)
    return refusal(command[0]) if command else ("a name was expected here", None)


def _next_name(text: str, position: int) -> int:
    position = UNSEEN.match(text, position).end()  # type: ignore[union-attr]
    return UNSEEN.match(text, position + text.startswith(",", position)).end()  # type: ignore[union-attr]

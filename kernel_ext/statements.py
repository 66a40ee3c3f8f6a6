"""One statement, from its text to a tree."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from alakazam.notation.commands import UNSEEN
from alakazam.notation.source import Source
from alakazam.notation.syntax import Token, load_grammar, parse_tokens
from kernel_ext.landmarks import Landmark, landmarks

TENSOR_KINDS = ("tensor", "symmetric", "antisymmetric", "riemann", "metric", "matrix", "spinor", "boson", "fermion")
KEYWORDS = (
    "indices",
    "coordinate",
    "symbols",
    "function",
    *TENSOR_KINDS,
    "pauli",
    "partial",
    "derivative",
    "geometry",
    "colour",
)
_SYNONYMS = {"index": "indices", "coordinates": "coordinate", "symbol": "symbols", "functions": "function"}
_SYNONYMS |= {"tensors": "tensor", "matrices": "matrix", "spinors": "spinor", "color": "colour"}

DOTTED_NAME = re.compile(r"[^\W\d]\w*(?:\.[^\W\d]\w*)*")
_FIRST_WORD = re.compile(r"([a-z]+)[^\S\n]+(?![\s=]|\|>|->|:=|\Z)")
_OPTION = re.compile(r"\s*([^\W\d]\w*)\s*=")
_SIGNS = {"pipe": "_PIPE", "arrow": "_ARROW", "equals": "_EQUALS", "register": "_REGISTER", "colon": "_COLON"}


class Text(NamedTuple):
    start: int
    end: int


class Argument(NamedTuple):
    #: The name of an option, the key in a dict, or None.
    key: str | Text | None
    value: Pipeline


class Call(NamedTuple):
    name: str
    #: None if there are no brackets.
    arguments: list[Argument] | None
    start: int
    end: int


class Listing(NamedTuple):
    """A list, a tuple or a dict; or, in the same brackets, a formula."""

    bracket: str
    items: list[Argument]
    start: int
    end: int


class RuleOf(NamedTuple):
    lhs: Text
    rhs: Value


Value: TypeAlias = Text | Call | Listing | RuleOf


class Pipeline(NamedTuple):
    value: Value
    calls: list[Call]


class Declaration(NamedTuple):
    keyword: str
    names: Text
    sets: list[Call]
    options: list[Argument]


class Assignment(NamedTuple):
    target: Text
    value: Pipeline


class Registration(NamedTuple):
    lhs: Text
    value: Pipeline


Statement: TypeAlias = Declaration | Assignment | Registration | Pipeline


def keyword_at(text: str, start: int) -> tuple[str, int] | None:
    """The keyword that starts a declaration here, and where it ends."""
    word = _FIRST_WORD.match(text, start)
    keyword = word and _SYNONYMS.get(word[1], word[1])
    return (keyword, word.end()) if word and keyword in KEYWORDS else None


def parse_statement(source: Source, start: int, end: int, is_function: Callable[[str], bool]) -> Statement:
    """The statement in a span. `is_function` tells `simplify(L)` from a product of letters."""
    lexer = _Lexer(source, is_function)
    lexer.statement(start, end)
    tree, misfit = parse_tokens(load_grammar(__package__, "statements.lark", _Builder), lexer.tokens)
    if misfit is None:
        return tree  # type: ignore[no-any-return]
    if misfit.type == "$END":
        raise source.error(misfit.offset, "the statement ends after this, where more was expected")
    if misfit.type == "_EQUALS" and misfit is not lexer.tokens[0]:
        remedy = "a statement names one thing, as in L = …; for an equation, subtract the sides or make a rule with ->"
        raise source.error(misfit.offset, "this = cannot stand here", remedy)
    raise source.error(misfit.offset, "this cannot stand here", "is something missing before it?")


class _Lexer:
    def __init__(self, source: Source, is_function: Callable[[str], bool]) -> None:
        self.source, self.text, self.is_function = source, source.text, is_function
        self.tokens: list[Token] = []
        self.depth = 0

    def _pieces(self, start: int, end: int, *kinds: str) -> list[tuple[Landmark | None, int, int]]:
        """The spans between landmarks of these kinds, each with the landmark before it."""
        found = [landmark for landmark in landmarks(self.source, start, end) if landmark.kind in kinds]
        starts, ends = [start, *(landmark.end for landmark in found)], [*(landmark.start for landmark in found), end]
        return list(zip([None, *found], starts, ends, strict=True))

    def _skip(self, start: int, end: int) -> int:
        return UNSEEN.match(self.text, start, end).end()  # type: ignore[union-attr]

    def statement(self, start: int, end: int) -> None:
        keyword = keyword_at(self.text, start)
        if keyword is None:
            return self._sequence(start, end, "equals", "register")
        self.tokens.append(Token("KEYWORD", keyword[0], start))
        for before, first, last in self._pieces(keyword[1] - 1, end, "in", "with"):
            if before is None:
                self._text(first, last)
                continue
            self.tokens.append(Token("_" + before.kind.upper(), "", before.start))
            if before.kind == "with":
                self._arguments(first, last)
                continue
            for comma, head, tail in self._pieces(first, last, "comma"):
                self.tokens += [Token("_COMMA", "", comma.start)] if comma else []
                self._call(head, tail)

    def _sequence(self, start: int, end: int, *kinds: str) -> None:
        """Values and calls, with the signs between them."""
        pieces = self._pieces(start, end, "pipe", "arrow", *kinds)
        for place, (before, first, last) in enumerate(pieces):
            self.tokens += [Token(_SIGNS[before.kind], "", before.start)] if before else []
            after = pieces[place + 1][0] if place + 1 < len(pieces) else None
            if before and before.kind == "pipe":
                self._call(first, last)
            elif after and after.kind != "pipe":
                self._text(first, last)
            else:
                self._operand(first, last)

    def _text(self, start: int, end: int) -> None:
        start = self._skip(start, end)
        if start < end:
            self.tokens.append(Token("TEXT", Text(start, end), start))

    def _bracket_end(self, start: int, end: int) -> int | None:
        """The end of the bracket that opens at `start`, if nothing follows it."""
        first = next(landmarks(self.source, start, end), None) if self.text[start:end][:1] in ("(", "[", "{") else None
        return first.end if first and self._skip(first.end, end) == end else None

    def _operand(self, start: int, end: int) -> None:
        start = self._skip(start, end)
        name = DOTTED_NAME.match(self.text, start, end)
        is_call = name and self.text.startswith("(", name.end()) and self.is_function(name[0])
        if name and is_call and self._bracket_end(name.end(), end):
            return self._call(start, end, "CALLED")
        closed = self._bracket_end(start, end)
        if closed and self._is_listing(start, closed):
            self.tokens.append(Token("LIST", (self.text[start], closed), start))
            return self._inside(start, closed)
        self._text(start, end)

    def _is_listing(self, start: int, end: int) -> bool:
        kinds = (
            {landmark.kind for landmark in landmarks(self.source, start + 1, end - 1)}
            if self.text[start] != "{"
            else set()
        )
        if self.text[start] == "{":
            return ":" in self.text[start:end] and any(p[0] for p in self._pieces(start + 1, end - 1, "colon"))
        return self.text[end - 2] != "\\" and (self.text[start] == "[" or bool(kinds & {"comma", "arrow", "pipe"}))

    def _inside(self, start: int, end: int) -> None:
        self.depth += 1
        self.source.check_depth(self.depth, start)
        self._arguments(start + 1, end - 1)
        self.depth -= 1
        self.tokens.append(Token("_RIGHT", "", end - 1))

    def _call(self, start: int, end: int, kind: str = "NAME") -> None:
        start = self._skip(start, end)
        if start == end:
            return
        name = DOTTED_NAME.match(self.text, start, end)
        if name is None:
            raise self.source.error(start, "a name was expected here", "write f or f(arguments)")
        after = self._skip(name.end(), end)
        closed = self._bracket_end(after, end) if self.text.startswith("(", after) else None
        if after < end and not closed:
            remedy = "arguments go in round brackets; to go on with a formula, name the result first"
            raise self.source.error(after, f"this cannot follow {name[0]}", remedy)
        self.tokens.append(Token(kind, Call(name[0], [] if closed else None, start, closed or name.end()), start))
        if closed:
            self.tokens.append(Token("_LEFT", "", after))
            self._inside(after, closed)

    def _arguments(self, start: int, end: int) -> None:
        for comma, first, last in self._pieces(start, end, "comma"):
            self.tokens += [Token("_COMMA", "", comma.start)] if comma else []
            if option := _OPTION.match(self.text, first, last):
                self.tokens.append(Token("OPTION", option[1], option.start(1)))
                first = option.end()
            self._sequence(first, last, "equals", "register", "colon")


class _Builder:
    """Lark calls the method named after each rule with that rule's children."""

    def declaration(self, children: list[Any]) -> Declaration:
        keyword, names, *rest = children
        sets: list[Call] = next((part for part in rest if isinstance(part[0], Call)), [])
        options: list[Argument] = next((part for part in rest if isinstance(part[0], Argument)), [])
        return Declaration(keyword.value, names.value, sets, options)

    def assignment(self, children: list[Any]) -> Assignment:
        return Assignment(children[0].value, children[1])

    def registration(self, children: list[Any]) -> Registration:
        return Registration(children[0].value, children[1])

    def pipeline(self, children: list[Any]) -> Pipeline:
        return Pipeline(_value(children[0]), children[1:])

    def rule(self, children: list[Any]) -> RuleOf:
        return RuleOf(children[0].value, _value(children[1]))

    def call(self, children: list[Any]) -> Call:
        call: Call = children[0].value
        return call._replace(arguments=children[1]) if len(children) > 1 else call

    def listing(self, children: list[Any]) -> Listing:
        bracket, end = children[0].value
        return Listing(bracket, children[1] if len(children) > 1 else [], children[0].offset, end)

    def argument(self, children: list[Any]) -> Argument:
        return Argument(children[0].value if len(children) > 1 else None, children[-1])

    def calls(self, children: list[Any]) -> list[Any]:
        return children

    arguments = calls


def _value(child: Any) -> Any:
    return child.value if isinstance(child, Token) else child

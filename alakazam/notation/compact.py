"""The compact notation, A_ij^k_l{x,θ}, into the same tree as LaTeX."""

from __future__ import annotations

import re
import unicodedata
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NamedTuple

from alakazam.core.names import ACCENTS, PRIME, normal_name
from alakazam.notation import syntax
from alakazam.notation.commands import FUNCTIONS, JOINERS, TRACES
from alakazam.notation.letters import COMBINING, LETTER, composed, written_as
from alakazam.notation.lexer import exact_number
from alakazam.notation.scope import Scope
from alakazam.notation.source import Source
from alakazam.notation.syntax import Function, Group, Node, Number, Script, Scripted, Sum, Symbol, Token

_NAME = re.compile(rf"(\?{{0,2}})({LETTER}[{COMBINING}]*(?:{'|'.join(ACCENTS)})?)([0-9₀-₉]*)(['′]*)")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|([^_^{}]+))")
_ACCENT_FIRST = re.compile(rf"(?<![^\W_])(?<![{COMBINING}])([{COMBINING}])({LETTER})")
_SEPARATOR = re.compile(r"(\([0-9,]*\))|,")
_ARGUMENTS = re.compile(r"\(([^()]*)\)\Z")
_PARENTHESES = re.compile(r"[()]")


class _Text(NamedTuple):
    source: Source
    scope: Scope
    offset: int


_reading: ContextVar[_Text] = ContextVar("compact text")


def parse_compact(source: Source, scope: Scope, text: str, offset: int, depth: int = 0) -> Sum:
    """The tree of the compact notation in `text`, which stands at `offset` in the source."""
    from lark import UnexpectedInput

    for bracket in _PARENTHESES.finditer(text):
        depth += 1 if bracket[0] == "(" else -1
        source.check_depth(depth, offset + bracket.start())
    parser = syntax.load_grammar(__package__, "compact.lark", _CompactBuilder, has_lexer=True)
    token = _reading.set(_Text(source, scope, offset))
    try:
        return parser.parse(_ACCENT_FIRST.sub(r"\2\1", text))  # type: ignore[return-value]
    except UnexpectedInput as error:
        place = error.pos_in_stream or 0
        if getattr(getattr(error, "token", None), "type", "") == "$END":
            cause = "a bracket is never closed" if depth > 0 else "the text ends where more was expected"
            raise source.error(offset + max(len(text.rstrip()) - 1, 0), cause) from None
        character = text[place : place + 1]
        remedy = 'LaTeX is read by LT("…")' if "\\" in text else "a tensor is written as in A_ij^k{x}"
        cause = f"this {character} is never closed" if character in "{[" else f"{character!r} cannot stand here"
        raise source.error(offset + place, cause, remedy) from None
    finally:
        _reading.reset(token)


def _token(token: Any) -> Any:
    """One of Lark's tokens as one of ours."""
    if not isinstance(token, str):
        return token
    source, _, offset = _reading.get()
    kind, text, offset = token.type, str(token), offset + token.start_pos  # type: ignore[attr-defined]
    if kind == "NUMBER":
        above, _, below = text.partition("//")
        denominator = exact_number(source, below or "1", offset)
        if denominator == 0:
            raise source.error(offset, "division by zero")
        return Token(kind, Number(Fraction(exact_number(source, above, offset)) / denominator, offset), offset)
    if kind == "SCRIPTS":
        return Token(kind, _scripts(text, offset), offset)
    return Token(kind, JOINERS[text] if kind == "JOINER" else text, offset)


def _scripts(text: str, offset: int) -> tuple[Script, ...]:
    """Here a comma only separates names, as in A_adot,bhat."""
    scripts = []
    for match in _SCRIPT.finditer(text):
        group = 2 if match[2] is not None else 3
        inside = _SEPARATOR.sub(lambda comma: comma[1] or " ", match[group])
        scripts += [Script(match[1] == "^", inside, offset + match.start(group))] if inside.strip() else []
    return tuple(scripts)


def _symbols(names: Token) -> list[Node]:
    """A run of letters is a product, unless the whole run is a known name."""
    source, scope, _ = _reading.get()
    whole = written_as(normal_name(names.value))[0]
    if scope.knows(whole) and not any(unicodedata.digit(c, None) is not None and not c.isascii() for c in names.value):
        return [Symbol(whole, (), names.offset, (), "compact")]
    if names.value in FUNCTIONS or names.value in TRACES:
        return [Function(names.value, (), names.offset)]
    symbols: list[Node] = []
    position = 0
    while position < len(names.value):
        match = _NAME.match(names.value, position)
        if match is None:
            raise source.error(names.offset + position, f"{names.value[position]!r} cannot be part of a name")
        name = match[1] + scope.typed(composed(normal_name(match[2])))
        digits = unicodedata.normalize("NFKC", match[3])
        is_label = digits != match[3]
        scripts = (Script(False, digits, names.offset + match.start(3)),) if is_label else ()
        name += ("" if is_label else digits) + PRIME * len(match[4])
        symbols.append(Symbol(name, scripts, names.offset + position, (), "compact"))
        position = match.end()
    return symbols


class _CompactBuilder(syntax.TreeBuilder):
    def signs(self, children: list[Any]) -> int:
        return super().signs([_token(child) for child in children])

    def joined_factors(self, children: list[Any]) -> Any:
        return super().joined_factors([_token(child) for child in children])

    def one(self, children: list[Any]) -> list[Node]:
        return super().one([_token(children[0])])

    def scripted(self, children: list[Any]) -> list[Node]:
        nodes = super().scripted([_token(child) for child in children])
        return [node if not isinstance(node, Scripted) or node.scripts else node.base for node in nodes]

    def group(self, children: list[Any]) -> Group:
        return super().group([_token(child) for child in children])

    def tensors(self, children: list[Any]) -> list[Node]:
        source, scope, _ = _reading.get()
        names, *rest = map(_token, children)
        symbols = _symbols(names)
        last: Any = symbols[-1]
        for token in rest:
            if token.type == "SCRIPTS":
                last = _with_arguments(last._replace(scripts=last.scripts + token.value), scope)
            elif isinstance(last, Symbol) and (coordinates := scope.coordinate_names(token.value[1:-1])):
                last = last._replace(coordinates=coordinates)
            else:
                cause = f"{token.value} does not list declared coordinates"
                raise source.error(token.offset, cause, 'declare them first, as in Coordinate("x", spacetime)')
        return [*symbols[:-1], last]


def _with_arguments(symbol: Any, scope: Scope) -> Any:
    """A_μ(x) is A_μ{x}, where x is no index."""
    match = _ARGUMENTS.search(symbol.scripts[-1].text) if symbol.scripts and isinstance(symbol, Symbol) else None
    names = scope.coordinate_names(match[1].replace(" ", ",")) if match and match.start() else ()
    if not match or not names or any(map(scope.index, names)):
        return symbol
    last = symbol.scripts[-1]
    return symbol._replace(
        scripts=(*symbol.scripts[:-1], last._replace(text=last.text[: match.start()])), coordinates=names
    )

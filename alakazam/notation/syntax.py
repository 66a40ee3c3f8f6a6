"""The tree that both grammars build. Every node knows its offset in the source."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from lark import Lark


class Script(NamedTuple):
    """A superscript or subscript, unread: it may hold indices, labels or an exponent."""

    is_upper: bool
    text: str
    offset: int
    #: Whether it stands above or below the script before it.
    is_stacked: bool = False


class Symbol(NamedTuple):
    """A name with its scripts, and the coordinates written after it."""

    name: str
    scripts: tuple[Script, ...]
    offset: int
    coordinates: tuple[str, ...] = ()
    #: "bra", "ket", "upright", or "compact", where brackets declare a symmetry.
    style: str = ""


class Number(NamedTuple):
    value: Any
    offset: int


class Quoted(NamedTuple):
    """`T"…"` or `LT"…"` inside a formula."""

    is_compact: bool
    text: str
    offset: int


class Exchange(NamedTuple):
    """(μ ↔ ν), with the text inside its brackets."""

    text: str
    offset: int


class Computed(NamedTuple):
    """What a Python function in a formula returned."""

    value: Any
    offset: int


class Function(NamedTuple):
    """A built-in function or a trace, which takes its argument from the product that it stands in."""

    name: str
    scripts: tuple[Script, ...]
    offset: int


class Joiner(NamedTuple):
    """`*`, `/`, `·` or `∘` between two factors."""

    sign: str
    offset: int


class Term(NamedTuple):
    sign: int
    items: list[Node]
    offset: int


class Sum(NamedTuple):
    terms: list[Term]
    offset: int


class Group(NamedTuple):
    """Brackets of any kind, round one sum or several separated by commas."""

    brackets: str
    parts: tuple[Sum, ...]
    offset: int


class Scripted(NamedTuple):
    base: Node
    scripts: tuple[Script, ...]
    offset: int


class Command(NamedTuple):
    """A fraction, a root, a slash or a bar, with its arguments."""

    name: str
    parts: tuple[Sum, ...]
    offset: int


Node: TypeAlias = Symbol | Number | Quoted | Exchange | Computed | Function | Joiner | Group | Scripted | Command


class Token(NamedTuple):
    """What a hand-written lexer gives Lark."""

    type: str
    value: Any
    offset: int


def only_item(value: Sum) -> Node | None:
    """The one item that a sum consists of, if it is that simple."""
    if len(value.terms) == 1 and value.terms[0].sign == 1 and len(value.terms[0].items) == 1:
        return value.terms[0].items[0]
    return None


def unbraced(node: Node) -> Node:
    """The node without the invisible braces round it."""
    while isinstance(node, Group) and node.brackets == "{}" and len(node.parts) == 1:
        inner = only_item(node.parts[0])
        if inner is None:
            break
        node = inner
    return node


def symbols_in(node: Node | Sum) -> Iterator[Symbol]:
    """Every symbol in a tree, in no fixed order. The scripts of a bracket, and quoted text, come as nameless ones."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, Symbol):
            yield node
        elif isinstance(node, Sum):
            pending += [item for term in node.terms for item in term.items]
        elif isinstance(node, Scripted):
            pending.append(node.base)
            yield Symbol("", node.scripts, node.offset)
        elif isinstance(node, Quoted):
            yield Symbol("", (Script(False, node.text, node.offset),), node.offset, (), "quoted")
        elif isinstance(node, (Group, Command)):
            pending += node.parts


def _node(value: Any) -> Any:
    return value.value if isinstance(value, Token) else value


class TreeBuilder:
    """Lark calls the method named after each rule with that rule's children."""

    def sum(self, children: list[Any]) -> Sum:
        return Sum(children[0], children[0][0].offset)

    def first_term(self, children: list[Any]) -> list[Term]:
        items = children[-1]
        return [Term(children[0] if len(children) == 2 else 1, items, items[0].offset)]

    def next_term(self, children: list[Any]) -> list[Term]:
        terms: list[Term] = children[0]
        terms.append(Term(children[1], children[2], children[2][0].offset))
        return terms

    def signs(self, children: list[Token]) -> int:
        return -1 if sum(sign.value != "+" for sign in children) % 2 else 1

    def first_factors(self, children: list[Any]) -> Any:
        return _node(children[0])

    def next_factors(self, children: list[Any]) -> Any:
        children[0].extend(_node(children[1]))
        return children[0]

    def joined_factors(self, children: list[Any]) -> Any:
        items, joiner = children[:2]
        if len(children) == 4 and children[2] < 0:  # the sign of a · -b belongs to the whole product
            items += [Joiner("-", joiner.offset)]
        items += [Joiner(joiner.value, joiner.offset), *_node(children[-1])]
        return items

    def one(self, children: list[Any]) -> list[Node]:
        return [_node(children[0])]

    def scripted(self, children: list[Any]) -> list[Node]:
        base = _node(children[0])
        return [Scripted(base, children[1].value, base.offset)]

    def group(self, children: list[Any]) -> Group:
        return Group(children[0].value + children[-1].value, tuple(children[1:-1]), children[0].offset)

    def over(self, children: list[Any]) -> Sum:
        offset = children[0].offset
        return Sum([Term(1, [Command("frac", (children[0], children[2]), offset)], offset)], offset)

    def command(self, children: list[Any]) -> Command:
        groups: list[Group] = children[1:]
        parts = [g.parts[0] if len(g.parts) == 1 else Sum([Term(1, [g], g.offset)], g.offset) for g in groups]
        return Command(children[0].value, tuple(parts), children[0].offset)

    fraction = root = command


@cache
def load_grammar(package: str, name: str, builder: type[Any], *, has_lexer: bool = False) -> Lark:
    """The LALR parser of a grammar file. Without a lexer of its own it parses a list of `Token`s."""
    from lark import Lark
    from lark.lexer import Lexer

    class GivenTokens(Lexer):
        def __init__(self, configuration: object) -> None:
            """Nothing to configure."""

        def lex(self, tokens: Any) -> Any:  # type: ignore[override]
            return iter(tokens)

    grammar = files(package).joinpath(name).read_text(encoding="utf-8")
    lexer: Any = "contextual" if has_lexer else GivenTokens
    return Lark(grammar, parser="lalr", lexer=lexer, transformer=builder(), maybe_placeholders=False)


def parse_tokens(parser: Lark, tokens: list[Token]) -> tuple[Any, Token | None]:
    """The tree and None, or else None and the first token that does not fit, whose type is "$END" at the end."""
    from lark import UnexpectedToken

    state = parser.parse_interactive().parser_state
    token = end = Token("$END", "", tokens[-1].offset if tokens else 0)
    try:
        for token in tokens:
            state.feed_token(token)  # type: ignore[arg-type]
        token = end
        return state.feed_token(end, True), None  # type: ignore[arg-type]
    except UnexpectedToken:
        return None, token

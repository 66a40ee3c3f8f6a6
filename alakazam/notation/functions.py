"""Functions and traces, which take their argument from the factors that follow them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sympy

from alakazam.core import arithmetic
from alakazam.core.brackets import Trace
from alakazam.core.errors import ParseError
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.functions import function
from alakazam.core.names import PRIME
from alakazam.notation.builtin import matrix_space
from alakazam.notation.commands import FUNCTIONS, PARTS, TRACES
from alakazam.notation.conjugation import conjugate
from alakazam.notation.marks import COMMA, LABEL, STAR
from alakazam.notation.scripts import POWER, lay_out
from alakazam.notation.slots import without_labels
from alakazam.notation.syntax import (
    Command,
    Function,
    Group,
    Joiner,
    Node,
    Number,
    Script,
    Scripted,
    Symbol,
    Term,
    symbols_in,
)

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

_HIGHEST_DERIVATIVE = 100


def is_call(reader: Reader, item: Node) -> bool:
    """Whether the item is a function, rather than a tensor of the same name."""
    if isinstance(item, Function):
        return True
    return isinstance(item, Symbol) and reader.scope.is_function(item.name) and _declared(reader, item) is not None


def _declared(reader: Reader, symbol: Symbol) -> tuple[Any, int, list[tuple[str, Script]]] | None:
    """The function, the order of its derivative, and its powers."""
    layout = lay_out(reader, symbol).as_power()
    name = symbol.name.rstrip(PRIME)
    for entry in reader.entries(name):
        rest = without_labels(entry, layout.marks)
        if not isinstance(entry.value, sympy.FunctionClass) or rest is None:
            continue
        if not rest:
            return entry.value, len(symbol.name) - len(name), layout.suffixes
        order = rest[0].text[1:-1]
        if len(rest) == 1 and rest[0].kind == LABEL and rest[0].is_upper and order.isdecimal() and len(order) < 9:
            return entry.value, int(order), layout.suffixes
    return None


def read_call(reader: Reader, items: list[Node], place: int) -> tuple[Tensorial, int]:
    """The value of the function at `place`, and the place after its argument."""
    head: Any = items[place]
    following = items[place + 1] if place + 1 < len(items) else None
    group = following.base if isinstance(following, Scripted) else following
    is_bracketed = (
        isinstance(group, Group) and group.brackets != "||" and (len(group.parts) == 1 or group.brackets == "()")
    )
    if following is None or isinstance(following, Joiner) or (isinstance(head, Symbol) and not is_bracketed):
        raise ParseError(f"{head.name} needs an argument", remedy=f"write {head.name}(…)")
    apply, suffixes = _function_of(reader, head)
    if is_bracketed and isinstance(group, Group):
        value, end = apply([reader.sum(part) for part in group.parts]), place + 2
        if head.name in TRACES and group.brackets == "()":
            _check_reach(reader, items, place)
        if isinstance(following, Scripted):
            value = reader.with_scripts(value, following.scripts)
    else:
        end = _trace_end(items, place) if head.name in TRACES else _argument_end(reader, items, place)
        if isinstance(items[end - 1], Joiner):
            raise reader.source.error(items[end - 1].offset, "the function before this needs an argument")
        with reader.nested(head.offset):
            value = apply([reader.term(Term(1, items[place + 1 : end], following.offset))])
    return reader.with_suffixes(value, suffixes), end


def _trace_end(items: list[Node], place: int) -> int:
    """A trace without brackets takes the rest of the product, up to the next trace."""
    for end in range(place + 2, len(items)):
        item = items[end]
        if isinstance(item, Function) and item.name in TRACES:
            return end - isinstance(items[end - 1], Joiner)
    return len(items)


def _check_reach(reader: Reader, items: list[Node], place: int) -> None:
    """Papers write Tr(A + B)² and Tr(A + B)(C + D) for the trace of the whole, too."""
    bracket, after = items[place + 1], items[place + 2 : place + 3]
    if isinstance(bracket, Scripted) and bracket.scripts[0].text.strip().isdecimal():
        message = "Tr(…)^n was read as a power of the trace; write (Tr(…))^n for that, or Tr[(…)^n] for the other"
        reader.source.warn(bracket.offset, message)
    elif isinstance(bracket, Group) and len(bracket.parts[0].terms) > 1 and after and _is_matrix(reader, after[0]):
        message = "the trace was taken of the first bracket alone; to take in what follows, write Tr[(…) …]"
        reader.source.warn(bracket.offset, message)


def _is_matrix(reader: Reader, node: Node) -> bool:
    is_gamma = reader.has_gammas and (isinstance(node, (Group, Command)) or node[:1] == ("γ",))
    entries = [entry for symbol in symbols_in(node) for entry in reader.entries(symbol.name)]
    return is_gamma or any(getattr(entry.value, "spaces", ()) for entry in entries)


def _part(reader: Reader, head: Function, value: Tensorial) -> Tensorial:
    """Re X = (X + X*)/2 and Im X = (X - X*)/2i."""
    other = conjugate(reader, value, STAR, head.offset)
    return (value + other) / 2 if head.name == "Re" else (value - other) / (2 * sympy.I)


def _function_of(reader: Reader, head: Any) -> tuple[Callable[[list[Tensorial]], Tensorial], list[tuple[str, Script]]]:
    if isinstance(head, Symbol):
        f, order, suffixes = _declared(reader, head) or (None, 0, [])
        return lambda arguments: _call(f, arguments, order), suffixes
    powers = [(POWER, script) for script in head.scripts if script.is_upper]
    if any(not script.text.strip().isdecimal() for _, script in powers):
        raise ParseError(f"this could be a power of {head.name} or its inverse", remedy=r"write \frac{1}{…} or \arcsin")
    below = [mark for script in head.scripts if not script.is_upper for mark in reader.marks(script)]
    if head.name not in TRACES:
        if below:
            raise ParseError(f"{head.name} takes no subscript")
        if head.name in PARTS:
            return lambda arguments: _part(reader, head, _single(head.name, arguments)), powers
        return lambda arguments: _call(FUNCTIONS[head.name], [_single(head.name, arguments)], 0), powers
    if any(mark.kind not in (LABEL, COMMA) for mark in below):
        raise ParseError("the subscript of a trace names its space", remedy=r"write \operatorname{Tr}_{\text{colour}}")
    spaces = [matrix_space(reader.scope, mark.text) for mark in below if mark.kind == LABEL]
    return lambda arguments: Trace(_single(head.name, arguments), space=spaces or None), powers


def _single(name: str, arguments: list[Tensorial]) -> Tensorial:
    if len(arguments) != 1:
        raise ParseError(f"{name} takes one argument")
    return arguments[0]


def _call(f: Any, arguments: list[Tensorial], order: int) -> Tensorial:
    """f(a, X, b), where only X may hold tensors."""
    varying = [place for place, value in enumerate(arguments) if not value.is_const]
    if len(varying) > 1 or (order and len(arguments) > 1) or order > _HIGHEST_DERIVATIVE:
        raise ParseError("only one argument of a function may hold tensors, and only a function of one has primes")
    if f is sympy.sqrt:
        return arithmetic.power(arguments[0], sympy.S.Half)
    place = varying[0] if varying else 0

    def body(scalar: sympy.Expr) -> sympy.Expr:
        value = f(*[scalar if k == place else other.to_sympy() for k, other in enumerate(arguments)])
        return value.diff(scalar, order) if order else value

    return as_tensorial(function(body, arguments[place]))


def _argument_end(reader: Reader, items: list[Node], place: int) -> int:
    r"""An argument without brackets is one factor, as in \sin\phi, or a number and one, as in \sin 2\phi."""
    name = items[place].name  # type: ignore[union-attr]
    end = place + 2
    if is_call(reader, items[place + 1]):
        while end < len(items) and is_call(reader, items[end]):
            end += 1
        return min(end + 1, len(items))
    if name == "sqrt":
        return end
    is_plain = _is_plain_scalar(reader, items, end)
    if is_plain and isinstance(items[place + 1], Number) and name not in ("ln", "log"):
        end += 1
        is_plain = _is_plain_scalar(reader, items, end)
    if is_plain or (end < len(items) and (name in PARTS or items[end][:1] in (("/",), ("·",)))):
        raise reader.source.error(
            items[end].offset,
            f"this could be inside the argument of {name} or outside it",
            r"put the argument in brackets, or end it with \,",
        )
    return end


def _is_plain_scalar(reader: Reader, items: list[Node], place: int) -> bool:
    item = items[place] if place < len(items) else None
    if not isinstance(item, Symbol) or is_call(reader, item) or item.style or item.name in "∂∇□":
        return False
    return not lay_out(reader, item).has_indices and not reader.follows_a_gap(item.offset, is_typeset=True)

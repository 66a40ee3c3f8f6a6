"""Round and square brackets among indices, which may reach across the factors of a product.

The product that holds a whole bracket is read once for each permutation of the marks inside it.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations, product
from math import factorial, prod
from typing import TYPE_CHECKING, NamedTuple

from alakazam.core.chains import permutation_sign
from alakazam.core.limits import check_terms
from alakazam.notation.marks import BRACKET, DIGIT, INDEX, SIGN, VALUE, Mark
from alakazam.notation.scripts import lay_out
from alakazam.notation.slots import without_labels
from alakazam.notation.symbols import find_meaning
from alakazam.notation.syntax import Command, Group, Node, Scripted, Sum, Symbol, Term

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

#: One mark, and those that stand for it in the other summands of a sum
Slot = list[Mark]
#: Reading a product costs about as much as this many terms of a result.
_READING_COST = 100


class Bracket(NamedTuple):
    is_antisymmetric: bool
    slots: list[Slot]


def find_brackets(reader: Reader, tree: Sum) -> None:
    """Fill `reader.brackets`: for each product, the brackets that open and close in it."""
    for slot in _in_sum(reader, tree):
        if slot[0].kind == BRACKET:
            what = "is never closed" if slot[0].text in "([" else "has no partner"
            raise reader.source.error(slot[0].offset, f"this {slot[0].text} among the indices {what}")


def _in_sum(reader: Reader, node: Sum) -> list[Slot]:
    """The indices and unfinished brackets of the first summand, each with its likes in the others."""
    first, *others = [_in_term(reader, term) for term in node.terms]
    for term, other in zip(node.terms[1:], others, strict=True):
        brackets = [[slot[0][:3] for slot in row if slot[0].kind == BRACKET] for row in (first, other)]
        if brackets[0] != brackets[1]:
            row, start = (other, term) if brackets[1] else (first, node.terms[0])
            offset = next((slot[0].offset for slot in row if slot[0].kind == BRACKET), start.offset)
            raise reader.source.error(offset, "this bracket among the indices is not closed within its term")
    by_name = {slot[0][:3]: slot for slot in first if slot[0].kind != BRACKET}
    for other in others:
        for slot in other:
            by_name.get(slot[0][:3], []).extend(slot)
    return first


def _in_node(reader: Reader, node: Node) -> list[Slot]:
    if isinstance(node, Symbol):
        return _in_symbol(reader, node)
    if isinstance(node, Scripted):
        merged = reader.merged(node)
        if merged is not None:
            return _in_node(reader, merged)
        return _in_node(reader, node.base) + _in_symbol(reader, Symbol("(", node.scripts, node.offset))
    if isinstance(node, (Group, Command)):
        return [slot for part in node.parts for slot in _in_sum(reader, part)]
    return []


def _in_symbol(reader: Reader, symbol: Symbol) -> list[Slot]:
    """Its brackets and the marks that are indices, which digits and signs are only where they fill a slot."""
    layout = lay_out(reader, symbol)
    marks = [mark for mark in layout.marks if mark.kind in (INDEX, BRACKET, DIGIT, VALUE, SIGN)]
    if any(mark.kind in (DIGIT, SIGN) for mark in marks):
        meaning = find_meaning(reader, symbol, layout)
        own = [] if meaning is None else without_labels(meaning.fit.entry, meaning.layout.marks) or []
        marks = [mark for mark in marks if mark.kind not in (DIGIT, SIGN) or mark in own]
    return [[mark] for mark in marks]


def _in_term(reader: Reader, term: Term) -> list[Slot]:
    slots = [slot for item in term.items for slot in _in_node(reader, item)]
    finished: set[int] = set()
    for is_upper in (True, False):
        _close_brackets(reader, term, [slot for slot in slots if slot[0].is_upper == is_upper], finished)
    # What is left may open at one level and close at the other.
    _close_brackets(reader, term, [slot for slot in slots if slot[0].offset not in finished], finished)
    return [slot for slot in slots if slot[0].offset not in finished]


def _close_brackets(reader: Reader, term: Term, slots: list[Slot], finished: set[int]) -> None:
    opened: list[list[Slot]] = []
    for slot in slots:
        mark = slot[0]
        if mark.kind == BRACKET and mark.text in "([":
            opened.append([slot])
        elif mark.kind == BRACKET and mark.text in ")]" and opened:
            opener, *inside = opened.pop()
            if opener[0].text + mark.text not in ("()", "[]"):
                raise reader.source.error(
                    mark.offset, f"this {mark.text} does not match the {opener[0].text} before it"
                )
            if opened and not sum(inner[0].text == "|" for inner in opened[-1]) % 2:
                raise reader.source.error(opener[0].offset, "brackets among indices cannot be nested", "use symmetrise")
            finished |= {opener[0].offset, mark.offset, *(inner[0].offset for inner in inside if inner[0].text == "|")}
            bracket = Bracket(mark.text == "]", _members(reader, inside))
            if len(bracket.slots) > 1:
                _claim(reader, bracket)
                reader.brackets.setdefault(id(term), []).append(bracket)
        elif opened:
            opened[-1].append(slot)


def _claim(reader: Reader, bracket: Bracket) -> None:
    for slot in bracket.slots:
        if slot[0].offset in reader.bracketed:
            raise reader.source.error(slot[0].offset, "this index stands in two brackets at once", "use symmetrise")
        reader.bracketed.add(slot[0].offset)


def _members(reader: Reader, inside: list[Slot]) -> list[Slot]:
    """The marks that are permuted: not those between bars, nor those of another set."""
    members, bar = [], None
    for slot in inside:
        if slot[0].text == "|":
            bar = None if bar else slot[0]
        elif not bar:
            members.append(slot)
    if bar:
        raise reader.source.error(bar.offset, "this | needs a second one", "what stands between two bars is left out")
    sets = [slot[0].index.index_set for slot in members if slot[0].index is not None]
    return [slot for slot in members if slot[0].index is None or slot[0].index.index_set is sets[0]]


def arrangements(brackets: list[Bracket]) -> Iterator[tuple[Fraction, dict[int, Mark]]]:
    """The weight of each permutation, and the mark that it puts at each offset."""
    count = prod(factorial(min(len(bracket.slots), 30)) for bracket in brackets[:100])
    check_terms(count * _READING_COST, "writing out these brackets")
    for orders in product(*[permutations(range(len(bracket.slots))) for bracket in brackets]):
        weight, moved = Fraction(1, count), {}
        for bracket, order in zip(brackets, orders, strict=True):
            weight *= permutation_sign(order) if bracket.is_antisymmetric else 1
            for slot, source in zip(bracket.slots, order, strict=True):
                moved.update({mark.offset: bracket.slots[source][0] for mark in slot})
        yield weight, moved

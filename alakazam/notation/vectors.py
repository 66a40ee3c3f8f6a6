"""Vectors written without their index: p·q, p̸, (p + q)² and (p + q)^μ."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from alakazam.core.errors import ParseError
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index, IndexSet
from alakazam.notation.builtin import usual_set
from alakazam.notation.letters import unarrowed
from alakazam.notation.scripts import POWER, lay_out
from alakazam.notation.symbols import find_meaning
from alakazam.notation.syntax import Command, Group, Joiner, Node, Scripted, Sum, Symbol, Term, symbols_in

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader


class Certainty(IntEnum):
    NEVER = 0
    UNDECLARED = 1
    #: It also has a meaning as it stands.
    POSSIBLE = 2
    SURE = 3


class Vector(NamedTuple):
    """Whether something is a vector that lacks its index, and the sets that the index could be of."""

    certainty: Certainty
    sets: tuple[IndexSet, ...] = ()
    #: False if it is a vector only by its likeness to another, or is a γ or a σ, which could as well be a scalar.
    is_declared: bool = False


class Dots(NamedTuple):
    """The dot products of a term, by the places of their two sides, and the vector left over."""

    pairs: list[tuple[int, int, IndexSet]]
    place: int | None
    rest: Vector


_NEVER = Vector(Certainty.NEVER)
_NO_SET = "these are not vectors of one set with a symmetric metric"


def as_vector(reader: Reader, node: Node | Sum) -> Vector:
    """Whether the node is a vector without its index."""
    if isinstance(node, Symbol):
        return _symbol_as_vector(reader, node)
    if isinstance(node, Sum):
        terms = [find_dots(reader, term).rest for term in node.terms]
        surest = max(terms, key=lambda v: v.certainty)._replace(is_declared=all(v.is_declared for v in terms))
        return surest if all(v.certainty for v in terms) else _NEVER
    if isinstance(node, Group) and len(node.parts) == 1 and node.brackets != "||":
        return as_vector(reader, node.parts[0])
    if isinstance(node, Command) and node.name == "frac":
        return as_vector(reader, node.parts[0])
    if isinstance(node, Scripted):
        merged = reader.merged(node)
        if merged is not None:
            return as_vector(reader, merged)
        layout = lay_out(reader, Symbol("(", node.scripts, node.offset))
        if not layout.marks and all(kind != POWER for kind, _ in layout.suffixes):
            return as_vector(reader, node.base)
    return _NEVER


def _symbol_as_vector(reader: Reader, symbol: Symbol) -> Vector:
    key = symbol.name, symbol.style, tuple(script[:2] for script in symbol.scripts)
    if key not in reader.vectors:
        reader.vectors[key] = _probe(reader, symbol)
    return reader.vectors[key]


def _probe(reader: Reader, symbol: Symbol) -> Vector:
    """Try the symbol with one more index, of each set in turn."""
    if symbol.style in ("bra", "ket") or symbol.name in ("h.c.", "□") or reader.scope.is_function(symbol.name):
        return _NEVER
    layout = lay_out(reader, symbol)
    if any(kind == POWER for kind, _ in layout.suffixes):
        return _NEVER
    entries = reader.entries(symbol.name)
    own_sets = [index_set for entry in entries for index_set, _ in entry.slots]
    sets = [s for s in dict.fromkeys([*own_sets, *reader.scope.sets]) if s.flip_sign == 1]
    if unarrowed(symbol.name) in ("∂", "∇") and not layout.has_indices:  # the gradient of S(t, r) is that of space
        in_use = [c.index_sets for c in reader.scope.coordinates.values() if c.name in reader.coordinates_in_use()]
        sets = [s for s in sets if (s,) in in_use] or sets
    probes = {s: layout.as_vector(take_index(s, written_names(reader, [symbol]))) for s in sets}
    fitting = tuple(s for s in sets if find_meaning(reader, symbol, probes[s]))
    if layout.exponent and not fitting:
        return _NEVER
    try:
        whole = find_meaning(reader, symbol, layout)
    except ParseError:
        whole = None
    is_complete = whole is not None and all(i.value is None for i in whole.fit.indices)
    named = whole.fit.entry.value if whole is not None and whole.fit.entry.indices == () else None
    is_named = named is not None and named.free_indices  # the conjugate of a name has no value until it is built
    if fitting and not (is_complete and (layout.has_indices or symbol.name in "γσ")):
        certainty = Certainty.POSSIBLE if is_complete and not is_named else Certainty.SURE
        return Vector(certainty, fitting, bool(entries) or symbol.name not in "γσ")
    if is_complete or layout.has_indices or symbol.style == "upright" and len(symbol.name) == 1:  # noqa: RUF021
        return _NEVER
    vector_sets = [entry.slots[0][0] for entry in entries if len(entry.slots) == 1]
    relatives = tuple(s for s in vector_sets if s.flip_sign == 1 and layout.marks)
    if not layout.marks and any(len(entry.slots) > 1 and not entry.labels for entry in entries):
        return _NEVER
    if relatives:  # k₃ beside a declared k or k₁
        return Vector(Certainty.POSSIBLE if whole else Certainty.SURE, relatives)
    if vector_sets and all(s.flip_sign != 1 for s in vector_sets):  # a spinor has no dot product, and no slash
        return Vector(Certainty.UNDECLARED)
    if sets and unarrowed(symbol.name) != symbol.name:  # an arrow marks a vector of space, not of spacetime
        return Vector(Certainty.UNDECLARED, tuple(s for s in sets if not s.is_lorentzian and s.dimension in (2, 3)))
    return Vector(Certainty.UNDECLARED, tuple(sets)) if sets else _NEVER


def find_dots(reader: Reader, term: Term) -> Dots:
    """Pair up the vectors that stand on either side of a dot. Any other dot is a multiplication."""
    if id(term) in reader.dots:
        return reader.dots[id(term)][1]
    items = term.items
    vectors = [as_vector(reader, item) for item in items]
    dots = []
    for place, item in enumerate(items):
        if isinstance(item, Joiner) and item.sign == "·":
            left = place - 2 if isinstance(items[place - 1], Joiner) else place - 1
            if left and not vectors[left].certainty and _is_gradient(items[left - 1], vectors[left - 1]):  # ∂φ·∂φ
                left -= 1
            inner = _past_derivatives(reader, items, place + 1)  # n·∂_μ n
            dots.append(
                (left, inner if vectors[left].certainty == vectors[inner].certainty == Certainty.SURE else place + 1)
            )
    pairs: list[tuple[int, int, IndexSet]] = []
    taken: set[int] = set()
    for left, right in sorted(dots, key=lambda dot: -min(vectors[dot[0]].certainty, vectors[dot[1]].certainty)):
        if vectors[left].certainty and vectors[right].certainty and not taken & {left, right}:
            if max(vectors[left].certainty, vectors[right].certainty) == Certainty.UNDECLARED and not (
                isinstance(items[left], Symbol) and isinstance(items[right], Symbol)
            ):
                cause = "this could be a dot product or a multiplication"
                raise reader.source.error(items[right - 1].offset, cause, "declare the vectors, or leave the dot out")
            sets = [index_set for index_set in vectors[left].sets if index_set in vectors[right].sets]
            pairs.append((left, right, one_set(reader, sets, items[right - 1].offset)))
            taken |= {left, right}
    for place in {place for dot in dots for place in dot} - taken:
        if vectors[place].certainty == Certainty.SURE and not _beside_a_number(items, place):
            raise reader.source.error(items[place].offset, "this vector is dotted into something that is not a vector")
        if _lacks_indices(reader, items[place]):
            raise reader.source.error(items[place].offset, "a dot joins only vectors", "write the indices")
    divisors = {place + 1 for place, item in enumerate(items) if isinstance(item, Joiner) and item.sign == "/"}
    left_over = [place for place in range(len(items)) if place not in taken and place not in divisors]
    best = max((vectors[place].certainty for place in left_over), default=Certainty.NEVER)
    places = [place for place in left_over if vectors[place].certainty == best]
    found = Dots(pairs, places[0], vectors[places[0]]) if best and len(places) == 1 else Dots(pairs, None, _NEVER)
    if best == Certainty.SURE and len(places) > 1:
        found = Dots(pairs, None, vectors[places[0]]._replace(is_declared=False))
    reader.dots[id(term)] = term, found
    return found


def _is_gradient(node: Node, vector: Vector) -> bool:
    return isinstance(node, Symbol) and unarrowed(node.name) in ("∂", "∇") and vector.certainty == Certainty.SURE


def _past_derivatives(reader: Reader, items: list[Node], place: int) -> int:
    """The place of the first item from here on that is not a derivative with its index."""
    for end, item in enumerate(items[place:], place):
        if not isinstance(item, Symbol) or item.name not in ("∂", "∇", "D", "□"):
            return end
        is_operator = item.name != "D" or any(getattr(e.value, "is_operator", False) for e in reader.entries("D"))
        if not is_operator or not (item.name == "□" or lay_out(reader, item).has_indices):
            return end
    return place


def _lacks_indices(reader: Reader, node: Node) -> bool:
    """As the F of σ·F does."""
    if not isinstance(node, Symbol) or node.scripts or reader.scope.is_scalar(node.name):
        return False
    return any(len(entry.slots) > 1 and entry.indices is None for entry in reader.entries(node.name))


def _beside_a_number(items: list[Node], place: int) -> bool:
    """As in (2 · p + q)²."""
    return place >= 2 and not isinstance(items[place - 2], (Symbol, Group, Scripted))


def one_set(reader: Reader, sets: Sequence[IndexSet], offset: int) -> IndexSet:
    """The set of an index that is not written."""
    index_set = usual_set(sets)
    if index_set is None:
        cause = "the index that is left out could be of several sets" if sets else _NO_SET
        raise reader.source.error(offset, cause, "write the indices, or declare the vectors")
    return index_set


def written_names(reader: Reader, nodes: Iterable[Node | Sum]) -> set[str]:
    """The index names that an unwritten index must avoid."""
    names = set()
    for node in nodes:
        for symbol in symbols_in(node):
            names |= {m.index.name for script in symbol.scripts for m in reader.marks(script) if m.index is not None}
            names |= {index.name for entry in reader.entries(symbol.name) for index in entry.indices or ()}
    return names


def unwritten_index(reader: Reader, node: Node | Sum, vector: Vector) -> Index:
    """An upper index for the vector that the node is."""
    return take_index(one_set(reader, vector.sets, node.offset), written_names(reader, [node]))

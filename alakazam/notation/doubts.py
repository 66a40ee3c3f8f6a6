"""What would read as a product of plain tensors, and means something else on paper."""

from __future__ import annotations

import re
import unicodedata
from typing import TYPE_CHECKING

from alakazam.core.errors import ParseError
from alakazam.core.matrices import Spinor
from alakazam.core.names import isbarred, togglebar
from alakazam.notation.letters import ACCENT_MARKS, DOTS, composed, unarrowed
from alakazam.notation.marks import DIGIT, INDEX
from alakazam.notation.scope import Entry
from alakazam.notation.scripts import POWER, Layout
from alakazam.notation.symbols import differential
from alakazam.notation.syntax import Group, Node, Number, Scripted, Symbol, Term, only_item, symbols_in
from alakazam.notation.vectors import Certainty, as_vector

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

_OPERATORS = re.compile("[Ss]?[Dd]et|Pf|diag|sgn|arg|min|max|lim|rank|dim|Sym|div|grad|curl|rot|[Aa]d")
_PROSE = re.compile(r"\(?(?:with|for|and|or|if|where|etc|(?:\d+ )?(?:cycl?|cyclic|perms?|permutations|sym)\b.*)\.?\)?")


def check_neighbours(reader: Reader, symbol: Symbol, following: Node, *, is_vector: bool) -> None:
    """Refuse δφ, dx and u(p). With `is_vector`, what follows is being given an index."""
    if symbol.name in ("δ", "d") and not reader.scope.knows(symbol.name) and not _has_indices(reader, symbol):
        is_coordinate = isinstance(following, Symbol) and following.name in reader.scope.coordinates
        if is_coordinate or (symbol.name == "δ" and isinstance(following, (Symbol, Group))):
            raise differential()
    group = following.base if isinstance(following, Scripted) else following
    if not isinstance(group, Group) or symbol.style == "compact":
        return
    is_functional = group.brackets == "[]" and len(group.parts) == 1 and _is_argument(reader, group)  # S[φ]
    if group.brackets != "()" and not is_functional:
        return
    if reader.follows_a_gap(group.offset) or (symbol.name in "iπ" and not reader.scope.knows(symbol.name)):
        return
    is_power_of_coordinate = group is not following and _has_coordinate(reader, group)
    if (_is_argument(reader, group) and not is_power_of_coordinate) or (
        group is following and not is_vector and _may_be_called(reader, symbol, group)
    ):
        raise reader.source.error(
            group.offset,
            f"{symbol.name}(…) could be a product, or {symbol.name} at that argument",
            f"for a product put a space before the bracket; otherwise declare a function {symbol.name}, "
            f"make the argument a coordinate, or use a label, as in {symbol.name}_1",
        )


def _is_argument(reader: Reader, group: Group) -> bool:
    """A list, a number or a bare name: no product would need the brackets."""
    terms = group.parts[0].terms
    first = only_item(group.parts[0]._replace(terms=[terms[0]._replace(sign=1)])) if len(terms) == 1 else None
    if _has_coordinate(reader, group):
        return True
    if isinstance(first, Symbol) and not _has_indices(reader, first) and not any(s.is_upper for s in first.scripts):
        return True
    return len(group.parts) > 1 or (isinstance(first, Number) and terms[0].sign == 1)


def _has_coordinate(reader: Reader, group: Group) -> bool:
    """As in φ(x^μ)."""
    inner = only_item(group.parts[0])
    return isinstance(inner, Symbol) and inner.name in reader.scope.coordinates and bool(inner.scripts)


def _may_be_called(reader: Reader, symbol: Symbol, group: Group) -> bool:
    """u(p + q), where the bracket is a vector; φ(x + a); and U(φ²), where U is unknown and the bracket one product."""
    if reader.scope.is_number(symbol.name):
        return False
    is_known = bool(reader.entries(symbol.name) or reader.entries(togglebar(symbol.name) or symbol.name))
    if as_vector(reader, group).certainty == Certainty.SURE:
        return True
    (term, *others) = group.parts[0].terms
    if any(_is_a_point_of(reader, symbol, part) for part in (term, *others)):
        return True
    if is_known or others or _has_indices(reader, symbol) or any(script.is_upper for script in symbol.scripts):
        return False
    return _is_plain_product(reader, term)


def _is_a_point_of(reader: Reader, field: Symbol, term: Term) -> bool:
    """Whether the term is a multiple of a bare coordinate, on which the field depends or which lacks its index."""
    own = {c for entry in reader.entries(field.name) for c in getattr(entry.value, "depends", ())}
    if field.coordinates or any(item[:1] == ("·",) for item in term.items):
        return False
    bare = [item.name for item in term.items if isinstance(item, Symbol) and not item.scripts]
    points = [reader.scope.coordinates[name] for name in bare if name in reader.scope.coordinates]
    return any(point in own or point.index_sets for point in points)


def _is_plain_product(reader: Reader, term: Term) -> bool:
    inner = [symbol for item in term.items for symbol in symbols_in(item)]
    has_dot = any(item[:1] == ("·",) for item in term.items)
    return (
        term.sign == 1 and not has_dot and not any(_has_indices(reader, s) or s.name in "∂∇□" for s in inner if s.name)
    )


def _has_indices(reader: Reader, symbol: Symbol) -> bool:
    return any(mark.kind == INDEX for script in symbol.scripts for mark in reader.marks(script))


def check_undeclared(reader: Reader, symbol: Symbol, layout: Layout) -> None:
    """Refuse, or warn of, an undeclared name that is about to become a plain tensor."""
    name = symbol.name
    if symbol.style == "upright" and _OPERATORS.fullmatch(name):
        raise ParseError(f"the operator {name} cannot be read", remedy=f"if it is a function, declare: function {name}")
    if symbol.style == "upright" and (_PROSE.fullmatch(name.strip()) or " " in name):
        raise ParseError("words cannot be part of a formula", remedy="leave them out, or write out what they stand for")
    if name == "δ" and symbol.coordinates and not layout.has_indices:
        raise ParseError("a Dirac delta cannot be read", remedy=r"to keep it as a field, declare: tensor \delta(x)")
    if ACCENT_MARKS["vec"] in name and not layout.has_indices and not layout.suffixes:
        remedy = r"write its index or a dot product, and a cross product with \epsilon"
        raise ParseError(f"the vector {name} has no index here", remedy=remedy)
    labels = layout.as_power().marks
    is_numbered = bool(labels) and all(mark.kind == DIGIT for mark in labels)
    if is_numbered and any(kind == POWER for kind, _ in layout.suffixes) and _are_numbered_vectors(reader, name):
        raise ParseError(
            f"other {name}s are vectors, so this power could be a contraction or a power of a scalar",
            remedy=f"declare this {name} too",
        )
    if symbol.style != "compact" and (doubt := _doubt(reader, name, layout)):
        reader.source.warn(symbol.offset, doubt)


def _are_numbered_vectors(reader: Reader, name: str) -> bool:
    return any(len(entry.slots) == 1 and entry.labels for entry in reader.entries(name))


def _doubt(reader: Reader, name: str, layout: Layout) -> str | None:
    letters = unicodedata.normalize("NFD", name)
    if letters[-1] in DOTS and len(letters) > 1:
        stem = composed(letters[:-1])
        if any(getattr(entry.value, "depends", ()) for entry in reader.entries(stem)):
            return rf"{name} was read as a new tensor, not as a derivative of {stem}; for that write \partial_0"
    if not layout.has_indices and not reader.entries(name) and (owner := reader.scope.owner_of(name)):
        return f"{name} was read as a new tensor; in a formula, the variable {name} is written {owner}"
    if not layout.as_power().marks:
        namesakes = [entry for other in (name, togglebar(name), unarrowed(name)) for entry in reader.entries(other)]
        ranks = [len(entry.slots) for entry in namesakes if not entry.labels and not _is_constant_invariant(entry)]
        if max(ranks, default=0) in (1, 2) and not (unarrowed(name) != name and layout.suffixes):
            return f"{name} has indices, so without them it was read as another tensor; write them, or declare a scalar"
    if name[0] == "σ" and sum(mark.index is not None and mark.index.grading == 1 for mark in layout.marks) == 2:
        return f"{name} was read as a plain tensor; if it is a Pauli matrix, declare it with pauli"
    is_bar = isbarred(name) and not layout.has_indices
    if (is_bar and reader.has_gammas) or (name == "σ" and layout.has_indices and _has_spinors(reader)):
        return f"{name} is not declared, so it was read as a plain tensor, which commutes with spinors and matrices"
    return None


def _is_constant_invariant(entry: Entry) -> bool:
    """A flat metric g leaves its letter free for a coupling, and a curved one does not: that g is its determinant."""
    return getattr(entry.value, "is_invariant", False) and not entry.value.depends


def _has_spinors(reader: Reader) -> bool:
    return reader.has_gammas or any(isinstance(e.value, Spinor) for name in reader.names for e in reader.entries(name))

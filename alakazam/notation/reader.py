"""From a tree to an expression. One `Reader` reads one formula."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from alakazam.core import arithmetic, scopes
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import AlakazamError, FreeIndexMismatch, ParseError
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
    narrowest,
)
from alakazam.core.indices import Index, IndexSet
from alakazam.core.limits import check_terms, limits
from alakazam.core.names import togglebar
from alakazam.core.progress import track
from alakazam.core.tensors import Tensor, TensorBase
from alakazam.core.traversal import walk
from alakazam.matrices.gamma import has_clifford_algebra
from alakazam.notation import groups
from alakazam.notation.builtin import usual_set
from alakazam.notation.compact import parse_compact
from alakazam.notation.conjugation import conjugate
from alakazam.notation.doubts import check_undeclared
from alakazam.notation.echoes import is_echo, read_echo
from alakazam.notation.letters import unarrowed
from alakazam.notation.lexer import parse_formula
from alakazam.notation.marks import INDEX, Mark, read_marks
from alakazam.notation.products import read_product
from alakazam.notation.scope import Entry, Labels, Scope, tensor_entry
from alakazam.notation.scripts import POWER, Layout, lay_out
from alakazam.notation.source import Source
from alakazam.notation.symbols import find_meaning, read_symbol
from alakazam.notation.symmetrisation import Bracket, arrangements, find_brackets
from alakazam.notation.syntax import (
    Command,
    Computed,
    Exchange,
    Group,
    Node,
    Number,
    Quoted,
    Script,
    Scripted,
    Sum,
    Symbol,
    Term,
    symbols_in,
)
from alakazam.notation.undeclared import as_written
from alakazam.notation.vectors import Dots, Vector

_BRACKET = re.compile(r"[\[\]()|]|\\[lr]brack")
_SLASH = re.compile(r"\\slashed|\\not\b|\u0338")
#: The offset of a bra or a ket is that of its name.
_TYPESET_GAP = re.compile(r"(?:\\[,;: ]|~|\\q?quad)\s*(?:(?:\\langle|[⟨|])\s*)?\Z")


class Reader:
    def __init__(self, source: Source, scope: Scope, reads_a_pattern: bool = False) -> None:
        self.source, self.scope, self.reads_a_pattern = source, scope, reads_a_pattern
        self.depth = 0
        self.has_gammas = False
        self.symbols: list[Symbol] = []
        self.names: set[str] = set()
        #: Tensors that the formula itself describes, as in A_μ(x), by name.
        self.described: dict[str, list[Entry]] = {}
        #: By the `id` of a term, its (anti)symmetrising brackets; and the offsets of the marks inside them.
        self.brackets: dict[int, list[Bracket]] = {}
        self.bracketed: set[int] = set()
        #: The mark that stands at an offset in the permutation being read.
        self.permuted: dict[int, Mark] = {}
        #: Undeclared letters of the current term that were taken as labels.
        self.guessed_labels: list[Mark] = []
        self.vectors: dict[Any, Vector] = {}
        self.dots: dict[int, tuple[Term, Dots]] = {}
        self._marks: dict[tuple[bool, str], tuple[Mark, ...]] = {}
        self._plain_indices: dict[tuple[bool, str], tuple[Index, ...] | None] = {}
        self._plain_tensors: dict[Any, tuple[TensorBase, bool] | None] = {}
        self._raised_digits: dict[tuple[str, Labels], set[int]] = {}
        self._undeclared_uses: dict[tuple[str, Labels], set[str]] = {}
        self._values: dict[Any, Tensorial] = {}
        self._exponents: dict[str, Tensorial] = {}
        self._choices: dict[Any, Any] = {}
        self._trees: list[Sum] = []  # terms are known by their `id`, so they must stay alive

    def read(self, text: str, offset: int, is_compact: bool = False) -> TensorExpression:
        """Parse and read text that stands at `offset`."""
        return self.sum(self.parse(text, offset, is_compact))

    def parse(self, text: str, offset: int, is_compact: bool = False) -> Sum:
        """The tree, after a first look for what holds throughout it."""
        tree = (parse_compact if is_compact else parse_formula)(self.source, self.scope, text, offset, self.depth)
        self._trees.append(tree)
        symbols = [symbol for symbol in symbols_in(tree) if symbol.style != "quoted"]
        self.symbols += symbols
        self.names |= {name for written in {s.name for s in symbols} - {""} for name in (written, unarrowed(written))}
        self.has_gammas = self.has_gammas or "γ" in self.names or bool(_SLASH.search(text))
        bracketed = {text for text in {s.text for symbol in symbols for s in symbol.scripts} if _BRACKET.search(text)}
        for symbol in sorted(s for s in symbols if s.coordinates or (is_compact and bracketed and s.name)):
            self._describe(symbol)
        if bracketed and not is_compact:
            find_brackets(self, tree)
        return tree

    def _describe(self, symbol: Symbol) -> None:
        """A_μ(x), and F_[μν] in the compact notation, say what that name means throughout the formula."""
        try:
            layout = lay_out(self, symbol)
            is_compact = symbol.style == "compact"
            if symbol.style in ("bra", "ket") or symbol.name in "∂∇□" or any(m.text in ",;" for m in layout.marks):
                return
            if symbol.name == "δ" and not layout.has_indices:  # a Dirac delta, which is refused later
                return
            meaning = find_meaning(self, symbol, layout)
            written = as_written(self, symbol, layout.as_power().marks, declares=is_compact, warns=False)
            if not (written.depends or written.tableaux) or (meaning is not None and not is_compact):
                return
            tensor, known = written.tensor(), meaning and meaning.fit.entry.value
            has_coordinates = isinstance(known, Tensorial) and {*tensor.depends} <= {*known.depends}
            if has_coordinates and {*tensor.tableaux} <= {*getattr(known, "tableaux", ())}:
                return
            self.described.setdefault(symbol.name, []).insert(0, tensor_entry(tensor)[1])
            self._values.clear()
        except AlakazamError as error:
            raise self.source.locate(error, symbol.offset) from None

    def entries(self, name: str) -> list[Entry]:
        """Every meaning of a name."""
        entries = self.scope.entries(name)
        if name not in self.described:
            return entries
        return list({entry.key: entry for entry in entries + self.described[name][::-1]}.values())

    def marks(self, script: Script) -> tuple[Mark, ...]:
        key = script[:2]
        if key not in self._marks:
            self._marks[key] = read_marks(script.text, script.is_upper, self.scope)
        return self._marks[key]

    @contextmanager
    def nested(self, offset: int) -> Iterator[None]:
        self.depth += 1
        self.source.check_depth(self.depth, offset)
        yield
        self.depth -= 1

    def sum(self, node: Sum, implicit: Index | None = None) -> TensorExpression:
        """The terms added up, in linear time."""
        summands: list[Summand] = []
        free: frozenset[Index] | None = None
        for place, term in enumerate(track(node.terms, "reading") if len(node.terms) > 1000 else node.terms):
            try:
                new = None if implicit or self.brackets else self._plain_term(term)
                if new is None:
                    value = read_echo(self, summands, place, term) if is_echo(term) else self.term(term, implicit)
                    new = (value if term.sign == 1 else -value).summands
                if new:
                    own = frozenset(scopes.scan(new[0][1].factors)[0].values())
                    if free is not None and own != free:
                        raise FreeIndexMismatch(
                            f"terms with different free indices cannot be added: this one has "
                            f"{arithmetic.describe_indices(own)}, and those before it have "
                            f"{arithmetic.describe_indices(free)}"
                        )
                    free = own
                    summands += new
                    check_terms(len(summands), "this sum")
            except AlakazamError as error:
                raise self.source.locate(error, term.offset) from None
        return from_summands(summands)

    def _plain_term(self, term: Term) -> Sequence[Summand] | None:
        """The short way, for a number times declared tensors with nothing but indices."""
        coefficient, factors = term.sign, []
        for item in term.items:
            if type(item) is Symbol and (tensor := self._plain_tensor(item)) is not None:
                factors.append(tensor)
            elif type(item) is Number and not factors:
                coefficient *= item.value
            else:
                return None
        try:
            scopes.check_written([index for factor in factors for index in factor.indices])
        except AlakazamError:
            return None  # the long way finds the place of the mistake
        return [(coefficient, from_factors(tuple(factors)))] if coefficient and len(factors) <= limits.factors else None

    def _plain_tensor(self, symbol: Symbol) -> TensorBase | None:
        indices: tuple[Index, ...] = ()
        is_stacked = False
        for script in symbol.scripts:
            key = script[:2]
            if key not in self._plain_indices:
                marks = self.marks(script)
                found = tuple([mark.index for mark in marks if mark.index is not None])
                self._plain_indices[key] = found if len(found) == len(marks) else None
            run = self._plain_indices[key]
            if run is None:
                return None
            indices += run
            is_stacked = is_stacked or script.is_stacked
        known = symbol.name, symbol.coordinates, symbol.style, *[index.index_set for index in indices]
        if known not in self._plain_tensors:
            self._plain_tensors[known] = self._plain_template(symbol, tuple([i.index_set for i in indices]))
        template = self._plain_tensors[known]
        return None if template is None or (is_stacked and not template[1]) else template[0].with_indices(indices)

    def _plain_template(self, symbol: Symbol, sets: tuple[IndexSet, ...]) -> tuple[TensorBase, bool] | None:
        """The declared tensor, and whether all its slots are alike, so that stacked scripts keep their order."""
        entries = self.entries(symbol.name)
        if symbol.coordinates or symbol.style not in ("", "compact") or any(entry.labels for entry in entries):
            return None
        for entry in entries:
            if type(entry.value) is Tensor and entry.indices is None and entry.value.head.sets == sets:
                return entry.value, len(set(entry.slots)) < 2
        return None

    def term(self, term: Term, implicit: Index | None = None) -> Tensorial:
        """A product, without its sign."""
        outer, self.guessed_labels = self.guessed_labels, []
        if id(term) in self.brackets:
            before, summands = self.permuted, list[Summand]()
            for weight, moved in arrangements(self.brackets[id(term)]):
                self.permuted = before | moved
                summands += arithmetic.scale(weight, read_product(self, term, implicit)).summands
                check_terms(len(summands), "writing out these brackets")
            self.permuted, value = before, from_summands(summands)
        else:
            value = read_product(self, term, implicit)  # type: ignore[assignment]
        self.check_guessed_labels()
        self.guessed_labels = outer + self.guessed_labels if self.depth else []
        return value

    def check_guessed_labels(self) -> None:
        levels: dict[str, bool] = {}
        for mark in self.guessed_labels:
            if levels.setdefault(mark.text, mark.is_upper) != mark.is_upper:
                raise self.source.error(
                    mark.offset,
                    f"{mark.text} stands once up and once down, as a summed index would, but it is not declared",
                    f"declare it, as in: indices {mark.text} in spacetime",
                )
        for mark in () if self.depth else self.guessed_labels:
            remedy = rf"for a label write \text{{{mark.text}}}"
            self.source.warn(mark.offset, f"{mark.text} is not a declared index, so it was read as a label; {remedy}")

    def item(self, node: Node, implicit: Index | None = None) -> Tensorial:
        """One item of a product."""
        if isinstance(node, Symbol):
            return self._symbol(node, implicit)
        if isinstance(node, (Number, Computed)):
            return as_tensorial(node.value)
        if isinstance(node, Scripted):
            return groups.read_scripted(self, node, implicit)
        self.depth += 1
        if isinstance(node, Group):
            value = groups.read_group(self, node, implicit)
        elif isinstance(node, Command):
            value = groups.read_command(self, node, implicit)
        elif isinstance(node, Quoted):
            value = narrowest(self.read(node.text, node.offset, node.is_compact))
        elif isinstance(node, Exchange):
            raise ParseError("an exchange of indices must be a term of its own, added to the one before it")
        else:
            raise self.source.error(node.offset, "a factor is missing here")
        self.depth -= 1
        return value

    def _symbol(self, symbol: Symbol, implicit: Index | None) -> Tensorial:
        """A long sum repeats its symbols, and each is worked out once."""
        if self.permuted:
            return read_symbol(self, symbol, implicit)
        scripts = [(script.is_upper, script.text, script.is_stacked) for script in symbol.scripts]
        key = symbol.name, symbol.coordinates, symbol.style, implicit, *scripts
        value = self._values.get(key)
        if value is None:
            guesses = len(self.guessed_labels)
            value = read_symbol(self, symbol, implicit)
            if len(self.guessed_labels) == guesses:
                self._values[key] = value
        return value

    def merged(self, node: Scripted) -> Node | None:
        return groups.merged(self, node)

    def with_scripts(self, value: Tensorial, scripts: tuple[Script, ...]) -> Tensorial:
        return groups.with_scripts(self, value, scripts)

    def with_suffixes(self, value: Tensorial, suffixes: list[tuple[str, Script]]) -> Tensorial:
        """Apply powers, daggers and stars."""
        for kind, script in suffixes:
            try:
                if kind == POWER:
                    value = as_expression(groups.raised(value, self.exponent(script)))
                else:
                    value = conjugate(self, value, kind, script.offset)
            except AlakazamError as error:
                raise self.source.locate(error, script.offset) from None
        return value

    def exponent(self, script: Script) -> Tensorial:
        """A superscript read as a formula."""
        if script.text not in self._exponents:
            with self.nested(script.offset):
                self._exponents[script.text] = self.read(script.text, script.offset)
        return self._exponents[script.text]

    def follows_a_gap(self, offset: int, *, is_typeset: bool = False) -> bool:
        """Whether there is space before `offset`; with `is_typeset`, space that LaTeX prints."""
        before = self.source.text[max(offset - 20, 0) : offset]
        return bool(_TYPESET_GAP.search(before)) or (not is_typeset and before[-1:].isspace())

    def index_offset(self, node: Node, index: Index) -> int:
        """Where an index is last written in a node."""
        scripts = [script for symbol in symbols_in(node) for script in symbol.scripts]
        found = [s.offset + m.offset for s in scripts for m in self.marks(s) if m.index and m.index.name == index.name]
        return max(found, default=node.offset)

    def is_pattern(self, value: Tensorial) -> bool:
        """Whether the value stands for whatever it matches, so that nothing about it need be declared."""
        return self.reads_a_pattern or any(_is_wild(factor) for factor in walk(value))

    def check_declared(self, value: Tensorial, offset: int) -> None:
        """An undeclared tensor under a derivative would silently be constant."""
        for factor in walk(value):
            if type(factor) is not Tensor or factor.depends or _is_wild(factor):
                continue
            name, own = tensor_entry(factor)
            namesakes = [*self.entries(name), *self.entries(togglebar(name) or name)]
            if not any(
                entry.key == own.key or (entry.indices is not None and _holds(entry, factor)) for entry in namesakes
            ):
                raise self.source.error(
                    next(
                        (s.offset for s in sorted(self.symbols, key=_offset) if s.name == name and s.offset >= offset),
                        offset,
                    ),
                    f"{factor} is not declared, so its derivative would be zero",
                    f"declare it, with (x) if it varies: tensor {factor}(x); or, if it is a number: symbols {name}",
                )

    def note_raised_digit(self, symbol: Symbol, labels: Labels, digit: int) -> None:
        """p² is p·p, which it cannot be beside p¹ or p³."""
        digits = self._raised_digits.setdefault((symbol.name, labels), set())
        digits.add(digit)
        if 2 in digits and len(digits) > 1:
            name = symbol.name
            raise ParseError(
                f"beside {name}^{max(digits - {2})}, {name}^2 could be the component or the square {name}·{name}",
                remedy=rf"write {name}^{{\underline 2}} for the component, or {name} \cdot {name} for the square",
            )

    def note_undeclared(self, tensor: TensorBase, symbol: Symbol, layout: Layout) -> None:
        """An undeclared p cannot be a scalar in p² and a vector in p·q."""
        check_undeclared(self, symbol, layout)
        uses = self._undeclared_uses.setdefault((symbol.name, tensor.labels), set())
        count = sum(mark.kind == INDEX for mark in layout.marks)
        if count == 1 or (not count and layout.suffixes and layout.suffixes[-1][0] == POWER):
            uses.add("vector" if count else "power")
        if len(uses) > 1:
            raise ParseError(
                f"{symbol.name} is used as a vector, so its power could be a contraction or a power of a scalar",
                remedy=f"declare {symbol.name}",
            )

    def gamma_set(self) -> IndexSet | None:
        """The set of γ5 and γ⁰: that of the other gamma matrices in the formula, or else the usual one."""
        if "γ" not in self._choices:
            marks = [m for s in self.symbols if s.name == "γ" for script in s.scripts for m in self.marks(script)]
            written = [mark.index.index_set for mark in marks if mark.index is not None]
            vectors = [e.slots[0][0] for name in self.names for e in self.entries(name) if len(e.slots) == 1]
            options = [[*filter(has_clifford_algebra, sets)] for sets in (written, self.scope.sets)]
            lorentzian = [s for s in vectors if s.is_lorentzian]
            self._choices["γ"] = options[0] or lorentzian or options[1]
        sets = self._choices["γ"]
        if sets and usual_set(sets) is None:
            raise ParseError("this gamma matrix could belong to several index sets", remedy="declare it")
        return usual_set(sets)

    def coordinates_in_use(self) -> set[str]:
        """The coordinates that the formula holds, or that its tensors depend on."""
        if "∂" not in self._choices:
            values = [entry.value for name in self.names for entry in self.entries(name)]
            fields = [v for v in values if isinstance(v, Tensorial) and not getattr(v, "is_operator", False)]
            used = {coordinate.name for field in fields for coordinate in field.depends}
            self._choices["∂"] = used | self.names & self.scope.coordinates.keys()
        return self._choices["∂"]  # type: ignore[no-any-return]

    def chosen_coordinate(self, candidates: list[Coordinate]) -> Coordinate:
        """Of several coordinates with the indices of ∂, the one that the formula's tensors depend on."""
        if len(candidates) > 1:
            in_use = [coordinate for coordinate in candidates if coordinate.name in self.coordinates_in_use()]
            if len(in_use) != 1:
                names = " or ".join(coordinate.name for coordinate in candidates)
                raise ParseError(f"this ∂ could act on {names}", remedy=r"declare it, as in: partial \partial_\mu(x)")
            return in_use[0]
        return candidates[0]


def _offset(symbol: Symbol) -> int:
    return symbol.offset


def _holds(entry: Entry, factor: TensorBase) -> bool:
    return isinstance(entry.value, TensorBase) and entry.value.head is factor.head


def _is_wild(factor: TensorBase) -> bool:
    return factor.name.startswith("?") or any(index.is_wildcard for index in factor.indices)

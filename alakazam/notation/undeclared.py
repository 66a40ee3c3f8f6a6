"""A symbol taken as it is written: a name that nobody has declared, or one that is being declared."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import ParseError
from alakazam.core.heads import Label
from alakazam.core.indices import Index
from alakazam.core.names import togglebar
from alakazam.core.options import lower, upper
from alakazam.core.tableaux import YoungTableau, generate_antisymmetric_tableau, generate_symmetric_tableau
from alakazam.core.tensors import Tensor
from alakazam.notation.builtin import declared_lightcone, lightcone_set
from alakazam.notation.marks import BRACKET, COMMA, DIGIT, INDEX, LABEL, SIGN, UNKNOWN, VALUE, Mark
from alakazam.notation.scope import Labels
from alakazam.notation.scripts import Layout
from alakazam.notation.syntax import Symbol

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader


class Written(NamedTuple):
    """What a symbol says of itself."""

    name: str
    labels: Labels
    indices: tuple[Index, ...]
    tableaux: tuple[YoungTableau, ...]
    depends: tuple[Coordinate, ...]

    def tensor(self) -> Tensor:
        return Tensor(self.name, *self.indices, labels=list(self.labels), tableaux=self.tableaux, depends=self.depends)


def as_written(reader: Reader, symbol: Symbol, marks: list[Mark], *, declares: bool, warns: bool = True) -> Written:
    """Whatever is not an index is a label. If it `declares`, brackets state symmetries."""
    marks = _with_lightcone_indices(reader, symbol, marks, warns)
    labels: list[Mark] = []
    for before, mark in zip([None, *marks], marks, strict=False):
        if mark.kind in (INDEX, BRACKET, COMMA):
            continue
        if mark.kind == VALUE:
            raise reader.source.error(mark.offset, f"{symbol.name} has no declared slot for this value", "declare it")
        is_joined = mark.is_glued or mark.kind == SIGN
        if before and is_joined and (before.kind, before.script) == (mark.kind, mark.script):
            labels[-1] = labels[-1]._replace(text=labels[-1].text + mark.text)
        else:
            labels.append(mark)
    for label in labels:
        if label.kind == UNKNOWN and warns:
            reader.guessed_labels.append(label)
    return Written(
        symbol.name,
        tuple(Label(mark.text, upper if mark.is_upper else lower) for mark in labels),
        tuple(mark.index for mark in marks if mark.index is not None),
        _tableaux(reader, marks) if declares else (),
        tuple(reader.scope.coordinates[name] for name in symbol.coordinates),
    )


def _with_lightcone_indices(reader: Reader, symbol: Symbol, marks: list[Mark], warns: bool) -> list[Mark]:
    """Signs are lightcone indices; but with no lightcone set declared, the + of W⁺_μ is a label."""
    signs = [mark for mark in marks if mark.kind == SIGN]
    if not signs:
        return marks
    if symbol.style != "compact" and not declared_lightcone(reader.scope):
        if any(mark.kind == INDEX for mark in marks) or not warns:
            return marks
        if len(signs) % 2:
            reader.source.warn(
                signs[0].offset,
                f"the {signs[0].text} of {symbol.name} was read as a lightcone index, which makes it anticommute; "
                rf"for a label write \text{{{signs[0].text}}}",
            )
    index_set = lightcone_set(reader.scope)
    return [
        m._replace(kind=INDEX, index=index_set.named(m.text).at(m.is_upper)) if m.kind == SIGN else m for m in marks
    ]


def _tableaux(reader: Reader, marks: list[Mark]) -> tuple[YoungTableau, ...]:
    """A_(α|βγ|δ) is symmetric in its first and last slots."""
    slots: list[int] = []
    tableaux, slot = [], 0
    opener, is_skipping = None, False
    for mark in marks:
        if mark.kind == INDEX:
            slot += 1
            slots += [slot] if opener and not is_skipping else []
        elif mark.kind != BRACKET:
            continue
        elif mark.text == "|" and opener:
            is_skipping = not is_skipping
        elif mark.text in "([" and not opener:
            opener, slots = mark, []
        elif opener and opener.text + mark.text in ("()", "[]") and not is_skipping:
            generate = generate_symmetric_tableau if mark.text == ")" else generate_antisymmetric_tableau
            tableaux += [generate(slots)] if len(slots) > 1 else []
            opener = None
        else:
            raise reader.source.error(mark.offset, f"this {mark.text} does not fit the brackets before it")
    if opener:
        raise reader.source.error(opener.offset, f"this {opener.text} is never closed")
    return tuple(tableaux)


def read_undeclared(reader: Reader, symbol: Symbol, layout: Layout) -> tuple[Tensor, Layout]:
    """The plain tensor, and the layout in which a raised number is its power."""
    _check_is_plain(reader, symbol, layout)
    name, entries = symbol.name, reader.entries(symbol.name)
    if layout.exponent is not None and not any(
        m.kind == INDEX and m.script == layout.exponent[0] for m in layout.marks
    ):
        text = layout.exponent[1].text.strip()
        layout = layout.as_power()
        if text.startswith("0") or text == "1":
            raise ParseError(
                f"the {text} on {name} could be a fixed index, a label or a power",
                remedy=f"declare {name} with its slots, or with that label",
            )
        if reader.scope.is_scalar(name) and any(m.kind == DIGIT and m.is_upper for m in layout.marks):
            raise ParseError(f"{name} has two exponents", remedy=f"write ({name}^a)^b or {name}^{{a^b}}")
        if not layout.marks and any(entry.slots and not entry.labels for entry in entries):
            raise ParseError(
                f"{name}^{text} could be a power of a scalar {name}, or of the tensor contracted with itself",
                remedy=f"write the indices, or declare the scalar {name}",
            )
    digits = [mark for mark in layout.marks if mark.kind == DIGIT and mark.text == "0" and not mark.is_glued]
    if digits and any(mark.script == digits[0].script and mark is not digits[0] for mark in layout.marks):
        reader.source.warn(
            symbol.offset, f"{name} is not declared with these slots, so its digits were read as a label"
        )
    tensor = as_written(reader, symbol, layout.marks, declares=False).tensor()
    if (name == "δ" and len(tensor.indices) > 1) or (name in ("ε", "ϵ") and len(tensor.indices) > 2):
        what = "Kronecker delta" if name == "δ" else "Levi-Civita tensor"
        if not any(index.is_wildcard for index in tensor.indices):
            reader.source.warn(symbol.offset, f"these indices do not fit the {what}, so this {name} is a plain tensor")
    return tensor, layout


def _check_is_plain(reader: Reader, symbol: Symbol, layout: Layout) -> None:
    """Refuse what only looks like a plain tensor."""
    name = symbol.name
    if name[0] == "∂":
        unknown = next((mark for mark in layout.marks if mark.kind == UNKNOWN), None)
        if unknown:
            raise reader.source.error(
                unknown.offset, f"{unknown.text} is not a declared index", "declare it with indices"
            )
        if not layout.marks or name != "∂":
            raise ParseError(f"this {name} cannot be read", remedy=r"give it an index, or declare it with partial")
        raise ParseError(
            "no coordinate has the indices of this ∂", remedy="declare one, as in: coordinate x in spacetime"
        )
    namesakes = [*reader.entries(name), *reader.entries(togglebar(name) or name)]
    if name[0] in "∇□" or (
        layout.marks and any(e.indices is None and getattr(e.value, "is_operator", 0) for e in namesakes)
    ):
        raise ParseError(
            f"no operator {name} is declared with these indices",
            remedy=r"declare it, as in: derivative \nabla_\mu(x), or: geometry g_{\mu\nu}(x)",
        )
    if name in reader.scope.coordinates and not layout.as_power().marks:
        raise ParseError(f"the coordinate {name} needs its indices here", remedy=rf"write {name}^\mu or k \cdot {name}")
    for before, mark in zip(layout.marks, layout.marks[1:], strict=False):
        if before.kind == COMMA and mark.kind == INDEX and not _follows_a_label(layout.marks, before):
            raise reader.source.error(
                before.offset,
                f"this {before.text} is a derivative only after the last slot of a declared tensor, and {name} is none",
                f"declare {name} with the coordinates that it depends on",
            )


def _follows_a_label(marks: list[Mark], comma: Mark) -> bool:
    """As in k_{1,μ}."""
    before = marks[: marks.index(comma)]
    return comma.text == "," and bool(before) and before[-1].kind in (DIGIT, LABEL, UNKNOWN)

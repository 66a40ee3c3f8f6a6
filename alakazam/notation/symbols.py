"""The value of one name with its scripts."""

from __future__ import annotations

import unicodedata
from typing import TYPE_CHECKING, NamedTuple

import sympy

from alakazam.core import arithmetic, scopes
from alakazam.core.application import act_on
from alakazam.core.errors import ParseError
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.fresh import take_index
from alakazam.core.functions import function
from alakazam.core.indices import Index
from alakazam.core.matrices import Bra, Ket
from alakazam.core.names import togglebar
from alakazam.core.operators import DerivativeBase
from alakazam.core.tensors import TensorBase
from alakazam.matrices.gamma import CliffordTensor, has_clifford_algebra
from alakazam.notation.builtin import builtin_entries, partial_entry, usual_set
from alakazam.notation.conjugation import conjugate_entries, conjugate_states
from alakazam.notation.definitions import instantiate
from alakazam.notation.letters import DOTS, composed, unarrowed
from alakazam.notation.marks import BRACKET, COMMA, DAGGER, DIGIT, GAP, INDEX, LABEL, PHANTOM, SIGN, STAR, UNKNOWN, Mark
from alakazam.notation.scope import Entry, sign_key
from alakazam.notation.scripts import POWER, Layout, lay_out
from alakazam.notation.slots import Fit, OutOfRange, fit
from alakazam.notation.syntax import Script, Symbol
from alakazam.notation.undeclared import as_written, read_undeclared

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader


class Meaning(NamedTuple):
    fit: Fit
    layout: Layout
    #: For p², p⁴, …: the power to which the vector is raised.
    vector_power: int = 0


def read_symbol(reader: Reader, symbol: Symbol, implicit: Index | None = None) -> Tensorial:
    """The symbol's value. `implicit` is the index of a vector that is written without one."""
    if symbol.name == "h.c.":
        raise ParseError("h.c. must be a term of its own, added to the one before it")
    if _is_exponential(reader, symbol):
        return function(sympy.exp, reader.exponent(symbol.scripts[0]))
    layout = lay_out(reader, symbol)
    if implicit is not None:
        layout = layout.as_vector(implicit)
    if symbol.style == "upright" and symbol.name in "id" and not layout.has_indices:
        if symbol.name == "d":
            raise differential()
        return reader.with_suffixes(as_tensorial(sympy.I), _as_bare(symbol, layout).suffixes)
    if symbol.style == "wrt":
        return _with_respect_to(reader, symbol, layout)
    meaning = find_meaning(reader, symbol, layout)
    if meaning is not None:
        value, layout = _build(reader, symbol, meaning), meaning.layout
    elif symbol.style in ("bra", "ket"):
        written = as_written(reader, symbol, layout.marks, declares=False)
        kind = Bra if symbol.style == "bra" else Ket
        value = kind(written.name, *written.indices, labels=list(written.labels), depends=written.depends)
    elif symbol.name == "□":
        value, layout = _box(reader, symbol), _as_bare(symbol, layout)
    elif (twin := _as_barred(reader, symbol, layout)) is not None:
        value, layout = _build(reader, symbol, twin), twin.layout
    elif (rate := _time_derivative(reader, symbol, layout)) is not None:
        value, layout = rate
    else:
        value, layout = plain = read_undeclared(reader, symbol, layout)
        reader.note_undeclared(plain[0], symbol, layout)
    return reader.with_suffixes(value, layout.suffixes)


def _with_respect_to(reader: Reader, symbol: Symbol, layout: Layout) -> Tensorial:
    """The ∂ of ∂/∂x^μ, which names its coordinate."""
    coordinate = reader.scope.coordinates[symbol.coordinates[0]]
    declared = [entry for entry in reader.entries("∂") if getattr(entry.value, "wrt", None) == (coordinate,)]
    meaning = _choose(reader, symbol, layout, declared) or _choose(reader, symbol, layout, [partial_entry(coordinate)])
    if meaning is None:
        raise ParseError(f"these are not the indices of the coordinate {coordinate.name}")
    return _with_indices(symbol, meaning.fit.entry, meaning.fit.indices)


def differential() -> ParseError:
    return ParseError(
        "a differential or a variation cannot be read",
        remedy=r"write a derivative as \partial_\mu, use exterior_derivative or EL, or declare: tensor \delta\phi(x)",
    )


def _as_bare(symbol: Symbol, layout: Layout) -> Layout:
    if layout.as_power().marks:
        raise ParseError(f"{symbol.name} takes no indices or labels")
    return layout.as_power()


def _is_exponential(reader: Reader, symbol: Symbol) -> bool:
    """e^{…} is the exponential, unless it has indices or is a power of a scalar e."""
    if symbol.name not in ("e", "ⅇ") or len(symbol.scripts) != 1 or not symbol.scripts[0].is_upper:
        return False
    if symbol.style == "upright" or symbol.name == "ⅇ":
        return True
    marks = [mark for mark in reader.marks(symbol.scripts[0]) if mark.kind not in (GAP, PHANTOM)]
    if all(m.kind in (INDEX, BRACKET, DAGGER, STAR, LABEL) for m in marks) or all(m.kind == SIGN for m in marks):
        return False
    if any(reader.scope.has_label("e", mark.text) for mark in marks):
        return False
    if all(mark.kind in (DIGIT, SIGN) for mark in marks):
        return False
    if not reader.scope.is_scalar("e"):
        return True
    exponent = reader.exponent(symbol.scripts[0])
    return not exponent.is_const or exponent.to_sympy().has(sympy.I)


def find_meaning(reader: Reader, symbol: Symbol, layout: Layout) -> Meaning | None:
    """The declared, conjugate or built-in meaning that the scripts fit."""
    name = symbol.name
    if symbol.style in ("bra", "ket"):
        layout, other = layout._replace(exponent=None), "ket" if symbol.style == "bra" else "bra"
        meaning = _choose(reader, symbol, layout, reader.scope.states.get((symbol.style, name), []))
        return meaning or _choose(reader, symbol, layout, conjugate_states(reader.scope.states.get((other, name), [])))
    entries = reader.entries(name)
    meaning = _choose(reader, symbol, layout, entries)
    if meaning is None and not name.startswith("?"):
        meaning = _choose(reader, symbol, layout, conjugate_entries(reader, name, symbol.offset))
    if meaning is None and (plain := unarrowed(name)) != name:  # A⃗ is the declared A of space
        spatial = reader.entries(plain) + (builtin_entries(reader, plain, layout.marks) if plain in "σ∇" else [])
        spatial = [e for e in spatial if len(e.slots) == 1 and not e.slots[0][0].is_lorentzian]
        meaning = _choose(reader, symbol._replace(name=plain), layout, spatial)
    if meaning is None:  # a name for an expression with free indices, used as it stands
        wholes = [entry._replace(slots=(), indices=()) for entry in entries if entry.indices]
        meaning = _choose(reader, symbol, layout._replace(exponent=None), wholes[-1:] if _is_one(wholes) else wholes)
    options = [layout, layout.as_power()] if layout.exponent else [layout]
    for option in options[::-1] if name in ("γ", "∂") else options:  # these take any number of indices: ∂₀² is a power
        if meaning is None:
            own = option.marks[: next((k for k, m in enumerate(option.marks) if m.kind == COMMA), len(option.marks))]
            meaning = _choose(reader, symbol, layout, builtin_entries(reader, name, own))
    return meaning


def _is_one(entries: list[Entry]) -> bool:
    return len({entry.labels for entry in entries}) == 1


def _as_barred(reader: Reader, symbol: Symbol, layout: Layout) -> Meaning | None:
    """ψ†_α̇ is another spelling of ψ̄_α̇."""
    if not layout.has_indices or [kind for kind, _ in layout.suffixes[:1]] != [DAGGER]:
        return None
    barred = symbol._replace(name=togglebar(symbol.name) or symbol.name)
    return find_meaning(reader, barred, layout._replace(suffixes=layout.suffixes[1:]))


def _time_derivative(reader: Reader, symbol: Symbol, layout: Layout) -> tuple[Tensorial, Layout] | None:
    """q̇ is ∂_t q, if q depends on one coordinate that has no indices."""
    letters = unicodedata.normalize("NFD", symbol.name)
    order = DOTS.get(letters[-1]) if len(letters) > 1 else None
    field = symbol._replace(name=composed(letters[:-1]))
    meaning = find_meaning(reader, field, layout) if order else None
    if not order or meaning is None:
        return None
    value = _build(reader, field, meaning._replace(vector_power=0))
    times = [coordinate for coordinate in value.depends if not coordinate.index_sets]
    if len(times) != 1:
        return None
    derivative = partial_entry(times[0]).value
    for _ in range(order):
        value = act_on(derivative, value)
    return arithmetic.power(value, meaning.vector_power or 1), meaning.layout


def _choose(reader: Reader, symbol: Symbol, layout: Layout, entries: list[Entry]) -> Meaning | None:
    """The best fit: a declared label wins, then the order typed, then a derivative."""
    found: list[Meaning] = []
    out_of_range = None
    for entry in entries:
        if squared := _vector_power(reader, symbol, layout, entry):
            found.append(squared)
            continue
        for option in (layout, layout.as_power()) if layout.exponent else (layout,):
            try:
                filled = fit(entry, option.marks, option.stacked)
            except OutOfRange as error:
                out_of_range = error
                continue
            if filled is not None:
                found.append(Meaning(filled, option))
    if not found and out_of_range is not None:
        raise ParseError(str(out_of_range), remedy=f"if it is a label, declare {symbol.name} with it")
    if len(found) > 1:  # of two ∂₀, the one that something here depends on
        found = [m for m in found if not _is_idle(reader, m.fit.entry.value)] or found
    found.sort(key=_rank)
    if len(found) < 2 or _rank(found[0]) < _rank(found[1]):
        return found[0] if found else None
    if any(index.is_wildcard for index in found[0].fit.indices):
        return None
    raise ParseError(
        f"this could be {_describe(found[0])} or {_describe(found[1])}",
        remedy=r"write a power as (…)^2, a fixed upper index as ^{\underline 2}, or give one tensor another name",
    )


def _is_idle(reader: Reader, value: object) -> bool:
    return isinstance(value, DerivativeBase) and not reader.coordinates_in_use() & {c.name for c in value.wrt}


def _rank(meaning: Meaning) -> tuple[int, ...]:
    is_named_power = any(kind == POWER and not script.text.isdigit() for kind, script in meaning.layout.suffixes)
    entry = meaning.fit.entry
    has_any_signs = not sign_key(entry.indices or ())
    return -len(entry.labels), meaning.fit.is_reordered, not meaning.fit.derivatives, is_named_power, has_any_signs


def _describe(meaning: Meaning) -> str:
    entry = meaning.fit.entry
    what = f"the tensor with slots in {', '.join(s.name for s, _ in entry.slots)}" if entry.slots else "the scalar"
    is_power = meaning.vector_power or any(kind == POWER for kind, _ in meaning.layout.suffixes)
    return f"a power of {what}" if is_power else f"a component of {what}"


def _vector_power(reader: Reader, symbol: Symbol, layout: Layout, entry: Entry) -> Meaning | None:
    """p² on a vector is p·p, and so is p⁴ where 4 is no value of the index. γ² and σ² are components."""
    if layout.exponent is None or len(entry.slots) != 1 or not layout.exponent[1].text.strip().isdigit():
        return None
    index_set, power = entry.slots[0][0], int(layout.exponent[1].text.strip()[:9])
    if isinstance(entry.value, CliffordTensor) or (entry.value is None and symbol.name in "γσ") or index_set.lightcone:
        return None
    rest = layout.as_power()
    index = take_index(index_set, set())
    marks = [*rest.marks, Mark(INDEX, index.name, True, symbol.offset, index, False, len(symbol.scripts) + 1)]
    filled = fit(entry, marks, rest.stacked)
    if filled is None:
        return None
    is_value = not isinstance(index_set.dimension, int) or power < index_set.first_value + index_set.dimension
    if power in (1, 2, 3):
        reader.note_raised_digit(symbol, entry.labels, power)
    if power % 2 or (power != 2 and is_value) or power == 0:
        return None
    if index_set.flip_sign != 1:
        raise ParseError(
            f"{symbol.name}^{power} could be a component or a contraction, whose sign depends on convention",
            remedy=rf"write the indices of the contraction, or the component as {symbol.name}^{{\underline {power}}}",
        )
    return Meaning(filled, layout._replace(marks=rest.marks, exponent=None), power)


def _build(reader: Reader, symbol: Symbol, meaning: Meaning) -> Tensorial:
    entry, indices, derivatives, _ = meaning.fit
    value = _with_indices(symbol, entry, indices)
    if symbol.coordinates:
        _check_coordinates(reader, symbol, value)
    if meaning.vector_power:
        return arithmetic.power(value, meaning.vector_power)
    for kind, script in meaning.layout.suffixes:
        if kind == POWER and indices and (script.text.startswith("0") or script.text == "1"):
            raise ParseError(f"{symbol.name} has no slot left for the {script.text}", remedy="declare it with one")
        if kind == POWER and script.text in ("0", "1") and (isinstance(value, TensorBase) or symbol.name == "π"):
            message = f"{symbol.name}^{script.text} was read as a power; if the {script.text} is a label, declare it so"
            reader.source.warn(symbol.offset, message)
    return with_derivatives(reader, value, derivatives) if derivatives else value


def _with_indices(symbol: Symbol, entry: Entry, indices: tuple[Index, ...]) -> Tensorial:
    value = entry.value
    if entry.build is not None:
        return entry.build(*indices)
    if entry.indices is not None:
        if indices and not entry.is_ordered:
            raise ParseError(
                f"the order of the free indices of {symbol.name} is not known",
                remedy=f"state it once, as in {symbol.name}_{{ab}} = {symbol.name}",
            )
        return instantiate(value, entry.indices, indices)
    if isinstance(value, sympy.FunctionClass):
        raise ParseError(f"the function {symbol.name} needs an argument", remedy=f"write {symbol.name}(…)")
    if not isinstance(value, TensorBase):
        return as_tensorial(value)
    if value.has_rigid_levels and len(indices) == 2 and not any(index.is_wildcard for index in indices):
        scopes.check_written(indices)
        return value.with_indices(indices)  # g^a_b is δ^a_b
    return value[indices]


def _check_coordinates(reader: Reader, symbol: Symbol, value: Tensorial) -> None:
    names = sorted(coordinate.name for coordinate in value.depends)
    written = {reader.scope.coordinates[name].name for name in symbol.coordinates}
    if not written <= {*names} or (isinstance(value, TensorBase) and value.is_operator and not value.operands):
        depends = f"depends on {', '.join(names)}" if names else "does not depend on any coordinate"
        raise ParseError(
            f"{symbol.name} cannot be taken at ({', '.join(symbol.coordinates)}): it {depends}",
            remedy="declare it again with these coordinates, or give it another name",
        )
    _check_one_order(reader, symbol)


def _check_one_order(reader: Reader, symbol: Symbol) -> None:
    """A field only knows which coordinates it depends on, so G(y, x) and G(x, x) would be read as G(x, y)."""
    points = symbol.coordinates
    if len(points) < 2:
        return
    kinds = [reader.scope.coordinates[name].index_sets for name in points]
    for other in reader.symbols:
        if other.name == symbol.name and sorted(other.coordinates) == sorted(points):
            is_exchanged = any(
                kinds[first] == kinds[second]
                and other.coordinates.index(points[first]) >= other.coordinates.index(name)
                for second, name in enumerate(points)
                for first in range(second)
            )
            if is_exchanged:
                raise ParseError(
                    f"{symbol.name} cannot be taken with its points exchanged or repeated",
                    remedy="give the field at those points another name",
                )


def with_derivatives(reader: Reader, value: Tensorial, marks: tuple[Mark, ...]) -> Tensorial:
    """A_{μ,ν} is ∂_ν A_μ, and V_{a;bc} is ∇_c ∇_b V_a."""
    reader.source.check_depth(len(marks), marks[0].offset)
    name = "∂"
    for mark in marks:
        if mark.kind == COMMA:
            name = "∂" if mark.text == "," else "∇"
            continue
        if mark.kind in (LABEL, UNKNOWN):
            raise reader.source.error(mark.offset, f"{mark.text} is not a declared index", "declare it with indices")
        layout = Layout([mark._replace(is_glued=False)], set(), [], None)
        symbol = Symbol(name, (Script(mark.is_upper, mark.text, mark.offset),), mark.offset)
        meaning = find_meaning(reader, symbol, layout)
        operator = _build(reader, symbol, meaning) if meaning else read_undeclared(reader, symbol, layout)[0]
        reader.check_declared(value, mark.offset)
        if name == "∂" and not value.depends and not reader.is_pattern(value):
            raise reader.source.error(mark.offset, "this is a derivative of a constant", "declare the tensor with (x)")
        scopes.check_written([*operator.free_indices, *getattr(value, "indices", ())])
        value = act_on(operator, value)
    return value


def _box(reader: Reader, symbol: Symbol) -> Tensorial:
    """□ is ∇^a ∇_a if ∇ is declared or in the formula, and otherwise ∂^μ ∂_μ."""
    for name in "∇∂":
        sets = [index_set for entry in reader.entries(name) for index_set, _ in entry.slots]
        if name == "∂" or name in reader.names:
            sets += [s for coordinate in reader.scope.coordinates.values() for s in coordinate.index_sets]
        if index_set := usual_set(filter(has_clifford_algebra, sets)):
            vector = read_symbol(reader, Symbol(name, (), symbol.offset), take_index(index_set, set()))
            return arithmetic.power(vector, 2)
    raise ParseError("□ needs one coordinate with a metric", remedy="declare it, as in: coordinate x in spacetime")

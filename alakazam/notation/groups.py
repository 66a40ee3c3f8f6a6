"""Brackets, fractions, roots, slashes and bars, and the scripts that stand on them."""

from __future__ import annotations

from math import comb
from typing import TYPE_CHECKING

import sympy

from alakazam.core import arithmetic
from alakazam.core.backgrounds import curved_metrics, marked_flat
from alakazam.core.brackets import Dagger, Lie
from alakazam.core.coefficients import Coefficient, exact, is_rational
from alakazam.core.errors import ParseError
from alakazam.core.expressions import Tensorial, as_expression, as_tensorial
from alakazam.core.functions import function
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.names import BAR, PRIME
from alakazam.core.relabelling import flip_all
from alakazam.matrices.gamma import has_clifford_algebra, slash
from alakazam.notation.conjugation import conjugate
from alakazam.notation.letters import ACCENT_MARKS, composed
from alakazam.notation.marks import BRACKET, COMMA, DAGGER, DIGIT, GAP, INDEX, VALUE
from alakazam.notation.scripts import POWER, lay_out
from alakazam.notation.symbol_lexer import primed
from alakazam.notation.symbols import differential, with_derivatives
from alakazam.notation.syntax import (
    Command,
    Group,
    Node,
    Number,
    Script,
    Scripted,
    Sum,
    Symbol,
    Term,
    only_item,
    unbraced,
)
from alakazam.notation.vectors import Certainty, as_vector, unwritten_index

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader


def read_group(reader: Reader, group: Group, implicit: Index | None) -> Tensorial:
    """A bracket, a modulus, a commutator or an anticommutator."""
    if len(group.parts) == 1 and group.brackets != "[⦄":
        value = reader.sum(group.parts[0], implicit)
        return function(sympy.Abs, value) if group.brackets == "||" else value
    if len(group.parts) != 2 or group.brackets not in ("[]", "⦃⦄", "[⦄"):
        remedy = r"a commutator is [A, B], and an anticommutator \{A, B\}"
        raise reader.source.error(group.parts[-1].offset, "this list cannot be part of a formula", remedy)
    first, second = map(reader.sum, group.parts)
    anti = group.brackets == "⦃⦄" or (group.brackets == "[⦄" and first.grading == second.grading == 1)
    return as_expression(Lie(first, second, anti))


def read_command(reader: Reader, command: Command, implicit: Index | None) -> Tensorial:
    """A fraction, a root, a slash or a bar."""
    name, body = command.name, command.parts[-1]
    if name == "frac":
        return _fraction(reader, command, implicit)
    if name == "sqrt" and (volume := _volume(reader, body)) is not None:
        return volume
    if name in ("sqrt", "root"):
        degree = 2 if name == "sqrt" else _coefficient(reader.sum(command.parts[0]), "the degree of a root")
        return raised(reader.sum(body), arithmetic.power(as_tensorial(degree), -1))
    if name == "slashed":
        return _slashed(reader, body)
    if name == "abs":
        return function(sympy.Abs, reader.sum(body))
    if name == "mathord":  # around a bare ∂, it is how `to_latex` writes one on a flat background
        value = reader.sum(body, implicit)
        is_bare_operator = value.is_tensor and value.as_tensor().is_operator and not value.as_tensor().operands
        return marked_flat(value, frozenset(curved_metrics())) if is_bare_operator else value
    if (symbol := _accented(command)) is not None:
        return reader.item(symbol, implicit)
    if ACCENT_MARKS[name] != BAR:
        raise ParseError(rf"\{name} can only decorate one letter")
    return as_expression(conjugate(reader, reader.sum(body), "bar", command.offset))


def _accented(command: Command) -> Symbol | None:
    r"""\overline{\psi_L} is \bar\psi_L."""
    inner = only_item(command.parts[0])
    if command.name not in ACCENT_MARKS or not isinstance(inner, Symbol):
        return None
    stem = inner.name.rstrip("′")
    return inner._replace(name=composed(stem + ACCENT_MARKS[command.name]) + inner.name[len(stem) :])


def _coefficient(value: Tensorial, what: str) -> Coefficient:
    if not value.is_const:
        raise ParseError(
            f"{what} cannot hold a tensor", remedy="if a letter in it is a number, declare it with symbols"
        )
    return exact(value.to_sympy())


def raised(base: Tensorial, exponent: Tensorial) -> Tensorial:
    """A power, refused at once if it would be too long."""
    if base.is_const and not exponent.is_const and base.to_sympy().is_positive:
        return function(lambda power: base.to_sympy() ** power, exponent)
    power = _coefficient(exponent, "an exponent")
    if isinstance(power, int) and power > 1 and not base.is_const:
        check_terms(len(base.summands) ** min(power, 64), "this power")
    elif base.is_const and is_rational(power):
        # SymPy takes about as long over one term of an expansion as we do over a thousand.
        summands = sum(len(part.args) - 1 for part in base.to_sympy().atoms(sympy.Add))
        check_terms(comb(min(int(abs(power)), 10**9) + min(summands, 30), min(summands, 30)) * 1000, "this power")
    return arithmetic.power(base, power)


def _fraction(reader: Reader, command: Command, implicit: Index | None) -> Tensorial:
    above, below = command.parts
    first = [part.terms[0].items[0] for part in command.parts]
    names = {item.name if isinstance(item, Symbol) and not _has_indices(reader, item) else "" for item in first}
    variable = next(iter(below.terms[0].items[1:]), None)
    coordinate = reader.scope.coordinates.get(variable.name) if isinstance(variable, Symbol) else None
    is_rate = names == {"d"} and not reader.scope.knows("d") and coordinate is not None and not coordinate.index_sets
    if is_rate or (names == {"∂"} and variable is not None):
        return reader.term(_as_partials(reader, above, below, *names))
    if names in ({"d"}, {"δ"}) and len(below.terms[0].items) > 1 and not reader.scope.knows(*names):
        raise differential()
    numerator, denominator = reader.sum(above, implicit), reader.sum(below)
    return arithmetic.multiply(numerator, arithmetic.power(denominator, -1))


def _has_indices(reader: Reader, symbol: Symbol) -> bool:
    return bool(lay_out(reader, symbol).as_power().marks)


def _as_partials(reader: Reader, above: Sum, below: Sum, letter: str) -> Term:
    """∂X/∂x^μ is ∂_μ(X), and d²X/dt² is ∂_t ∂_t(X)."""
    partials: list[Node] = []
    items, used = below.terms[0].items, 0
    for sign, variable in zip(items[::2], items[1::2], strict=False):
        if (
            sign[:2] != (letter, ())
            or not isinstance(variable, Symbol)
            or variable.name not in reader.scope.coordinates
        ):
            break
        written = [(script.is_upper, script.text) for script in variable.scripts]
        scripts, times = tuple(script._replace(is_upper=not script.is_upper) for script in variable.scripts), 1
        if not reader.scope.coordinates[variable.name].index_sets:
            if written not in ([], *([(True, digit)] for digit in "23456789")):
                break
            scripts, times = (Script(False, variable.name, variable.offset),), int(written[0][1]) if written else 1
        elif written[-1:] == [(True, "2")] and not lay_out(reader, variable).has_indices:
            break
        partials += [Symbol("∂", scripts, variable.offset, (variable.name,), "wrt")] * times
        used += 2
    top = above.terms[0]
    order = "".join(script.text for script in top.items[0].scripts) or "1"  # type: ignore[union-attr]
    is_simple = len(above.terms) == len(below.terms) == top.sign == below.terms[0].sign == 1
    if not is_simple or used != len(items) or order != str(len(partials)):
        raise ParseError(
            "only a derivative with respect to coordinates can be written as a fraction",
            remedy=r"write \frac{\partial X}{\partial x^\mu} or \partial_\mu X; for a field's equation use EL",
        )
    operand = Sum([Term(1, top.items[1:], top.offset)], top.offset)
    return Term(1, partials + ([Group("()", (operand,), top.offset)] if top.items[1:] else []), top.offset)


def _volume(reader: Reader, body: Sum, is_modulus: bool = False) -> Tensorial | None:
    """√(-g), √g and √|g|, where g is a metric."""
    inner = body.terms[0].items[0] if len(body.terms) == 1 and len(body.terms[0].items) == 1 else None
    if isinstance(inner, Group) and len(inner.parts) == 1:
        return _volume(reader, inner.parts[0], inner.brackets == "||")
    if isinstance(inner, Symbol) and inner.scripts:  # a metric with labels
        labels = [mark.text for script in inner.scripts for mark in reader.marks(script)]
        volumes = reader.entries(f"√|{inner.name}|")
        return next((entry.value for entry in volumes if [label.text for label in entry.labels] == labels), None)
    if not isinstance(inner, Symbol) or reader.scope.is_scalar(inner.name):
        return None
    for entry in reader.entries(inner.name):
        if len(entry.slots) == 2 and not entry.labels:
            for volume in [entry for entry in reader.entries(f"√|{inner.name}|") if not entry.labels]:
                return volume.value  # type: ignore[no-any-return]
            break
    else:
        if inner.name != "g" or (body.terms[0].sign == 1 and not is_modulus):
            return None
    raise ParseError(f"the determinant of {inner.name} needs a geometry", remedy=r"write: geometry g_{ab}(x)")


def _slashed(reader: Reader, body: Sum) -> Tensorial:
    vector = as_vector(reader, body)
    sets = [index_set for index_set in vector.sets if has_clifford_algebra(index_set)]
    if not sets:
        raise ParseError(
            "only a vector can be slashed", remedy=r"declare it, and write it without its index: \slashed{p}"
        )
    if len(sets) > 1 and reader.gamma_set() in sets:
        sets = [reader.gamma_set()]  # type: ignore[list-item]
    index = unwritten_index(reader, body, vector._replace(sets=tuple(sets))).flipped
    return as_expression(slash(reader.sum(body, index), index))


def merged(reader: Reader, node: Scripted) -> Node | None:
    r"""The node with its scripts moved onto the one symbol inside: {R^a}_{bcd}, (\gamma^\mu)_{ab}, \slashed{p}_1."""
    base, layout = unbraced(node.base), lay_out(reader, Symbol("(", primed("", node.scripts)[1], node.offset))
    outer = tuple(script._replace(is_stacked=False) if k == 0 else script for k, script in enumerate(node.scripts))
    if isinstance(base, Command) and base.name == "slashed" and isinstance(inner := only_item(base.parts[0]), Symbol):
        kept = tuple(script for _, script in layout.as_power().suffixes)
        moved = tuple(script for script in outer if not (script.is_upper and kept) or script.text[0] == PRIME)
        if not moved or (kept and any(mark.is_upper for mark in layout.as_power().marks)):
            return None
        slashed = base._replace(parts=(Sum([Term(1, [_with_scripts(inner, moved)], inner.offset)], inner.offset),))
        return Scripted(slashed, kept, node.offset) if kept else slashed
    if isinstance(base, Command):
        base = _accented(base) or base
    are_slots = layout.has_indices and not layout.suffixes and not layout.exponent and layout.marks[0].kind != COMMA
    if isinstance(base, Group) and base.brackets == "()" and len(base.parts) == 1 and are_slots:
        base = only_item(base.parts[0]) or base
    return _with_scripts(base, outer) if isinstance(base, Symbol) else None


def _with_scripts(symbol: Symbol, scripts: tuple[Script, ...]) -> Symbol:
    name, scripts = primed(symbol.name, symbol.scripts + scripts)
    return symbol._replace(name=name, scripts=scripts)


def read_scripted(reader: Reader, node: Scripted, implicit: Index | None) -> Tensorial:
    """A bracket or a number with a power, a dagger, a vector index or derivatives."""
    if (whole := merged(reader, node)) is not None:
        return reader.item(whole, implicit)
    base, scripts = node.base, node.scripts
    first = scripts[0]
    if isinstance(base, Number):
        return reader.with_scripts(as_tensorial(base.value), scripts)
    if isinstance(base, Group) and base.brackets == "[]" and len(base.parts) == 2 and first[:2] in ((0, "+"), (0, "-")):
        bracket = base._replace(brackets="⦃⦄" if first.text == "+" else "[]")
        return reader.with_scripts(read_group(reader, bracket, None), scripts[1:])
    if isinstance(base, Command) and base.name == "mathord" and [m.kind for m in reader.marks(first)] == [DAGGER]:
        return reader.with_scripts(Dagger(reader.sum(base.parts[0])), scripts[1:])
    layout = lay_out(reader, Symbol("(", scripts[:1], node.offset))
    marks = [mark for mark in layout.marks if mark.kind != BRACKET]
    power = layout.exponent[1].text if layout.exponent and not layout.suffixes else ""
    is_even = power.isdecimal() and power[-1] in "02468"
    if isinstance(base, Group) and base.brackets == "||" and len(base.parts) == 1 and is_even:
        return reader.with_scripts(_squared_modulus(reader, base, first), scripts[1:])
    if len(marks) == 1 and marks[0].kind in (INDEX, DIGIT, VALUE) or is_even:  # noqa: RUF021
        vector = as_vector(reader, base)
        if is_even and vector.certainty == Certainty.SURE:
            return reader.with_scripts(reader.item(base, unwritten_index(reader, base, vector)), scripts)
        is_index = not is_even and marks[0].index is not None and not reader.scope.is_scalar(marks[0].text)
        if not is_even and vector.certainty >= (Certainty.UNDECLARED if is_index else Certainty.SURE):
            if marks[0].index is None:
                raise ParseError("a fixed index cannot stand on a bracket", remedy="put it on each vector inside")
            return reader.with_scripts(reader.item(base, marks[0].index), scripts[1:])
    return reader.with_scripts(reader.item(base, implicit), scripts)


def _squared_modulus(reader: Reader, group: Group, script: Script) -> Tensorial:
    """|X|² is X† X, with any free indices contracted. For a coefficient or a real scalar it stays a modulus."""
    vector = as_vector(reader, group.parts[0])
    index = unwritten_index(reader, group.parts[0], vector) if vector.certainty == Certainty.SURE else None
    value, exponent = reader.sum(group.parts[0], index), reader.exponent(script)
    if value.is_const:
        return raised(function(sympy.Abs, value), exponent)
    if any(free.index_set.flip_sign != 1 for free in value.free_indices):
        raise ParseError("this modulus has indices that no symmetric metric contracts", remedy="write it out")
    return raised(conjugate(reader, value, DAGGER, group.offset) * flip_all(value), exponent / 2)


def with_scripts(reader: Reader, value: Tensorial, scripts: tuple[Script, ...]) -> Tensorial:
    """Apply scripts to something that has no slots: they are powers, daggers, stars or derivatives."""
    has_power = False
    for script in scripts:
        if script.text[0] == PRIME:
            raise reader.source.error(script.offset, "only a name can carry a prime")
        marks = [mark for mark in reader.marks(script) if mark.kind != GAP]
        if any(mark.kind == COMMA for mark in marks[:1]) or not script.is_upper:
            row = [m for m in lay_out(reader, Symbol("(", (script,), script.offset)).marks if m.kind != BRACKET]
            if not row or row[0].kind != COMMA:
                raise reader.source.error(script.offset, "a bracket or a number cannot carry this script", _INSIDE)
            value = with_derivatives(reader, value, tuple(row))
        elif any(mark.kind == INDEX and not reader.scope.is_scalar(mark.text) for mark in marks) and all(
            mark.kind in (INDEX, BRACKET) for mark in marks
        ):
            raise reader.source.error(script.offset, "this bracket cannot carry indices", _INSIDE)
        else:
            layout = lay_out(reader, Symbol("(", (script,), script.offset)).as_power()
            suffixes = [(POWER, script)] if layout.marks else layout.suffixes
            if any(kind == POWER for kind, _ in suffixes):
                if has_power:
                    raise reader.source.error(script.offset, "this has two exponents", "write (a^b)^c or a^{b^c}")
                has_power = True
            value = reader.with_suffixes(value, suffixes)
    return as_expression(value)


_INSIDE = "put the indices on the tensors inside it"

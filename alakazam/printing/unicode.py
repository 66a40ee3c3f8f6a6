"""Readable Unicode for expressions: what `repr` and `alakazam run` show."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache, singledispatch
from itertools import groupby
from typing import Any

import sympy

from alakazam.core.application import is_bare
from alakazam.core.brackets import DaggerBase, LieBracketBase, TraceBase
from alakazam.core.coefficients import exact
from alakazam.core.coordinates import Coordinate
from alakazam.core.display import text
from alakazam.core.expressions import Tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Label
from alakazam.core.indices import Index
from alakazam.core.matrices import BraBase, KetBase
from alakazam.core.names import PRIME, SUBSCRIPT_DIGITS
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.printing import layout
from alakazam.printing.scalars import scalar_text, superscript

_MISLEADING = re.compile(r"[\s+\-^{}()\[\],|]")


def to_text(value: Any) -> str:
    """What `repr` shows, with no sum cut short."""
    with layout.whole():
        return scalar_text(value) if isinstance(value, sympy.Expr) and not value.is_Matrix else str(value)


def coef_string(coefficient: Any) -> str:
    """A coefficient as it is printed in an expression.

    >>> coef_string(-0.25), coef_string(3j / 2 * sympy.Symbol("m") ** 2)
    ('-1/4', '3 i m²/2')
    """
    return scalar_text(exact(coefficient.to_sympy() if isinstance(coefficient, Tensorial) else coefficient))


@text.register
def _(index: Index) -> str:
    return index.name if index.is_upper or not index.index_set.levels else "-" + index.name


@text.register
def _(coordinate: Coordinate) -> str:
    return coordinate.name


@text.register
def _(rule: Rule) -> str:
    return f"{rule.lhs} -> {rule.rhs}"


@text.register
def sum_text(value: Tensorial) -> str:
    """A tensor, a product or a sum."""
    summands, left_out = layout.shown_summands(value)
    pieces: list[str] = []
    for coefficient, term in summands:
        negative, size = layout.split_sign(coefficient)
        body = _product(term.factors)
        if size != 1 or not body:
            number = scalar_text(size)
            body = f"({number}) {body}" if isinstance(size, sympy.Add) else f"{number} {body}".rstrip()
        pieces.append((" - " if negative else " + ") + body if pieces else "-" * negative + body)
    if left_out:
        pieces.append(f" + … ({len(summands) + left_out:,} terms in all)")
    return "".join(pieces) or "0"


def _product(factors: Sequence[TensorBase]) -> str:
    written = []
    for factor in factors:  # no comprehension, whose frame would count against the depth of nesting
        written.append(factor_text.dispatch(type(factor))(factor))
    pieces: list[str] = []
    previous = None
    for factor, form, exponent in layout.powers(factors, written):
        if isinstance(previous, BraBase) and isinstance(factor, KetBase):
            form = form.removeprefix("|")
        elif previous is not None:
            pieces.append("∘" if previous.is_operator and is_bare(previous) else " ")
        pieces.append(form if exponent == 1 else _as_base(factor, form) + superscript(exponent))
        previous = factor
    return "".join(pieces)


def _as_base(factor: TensorBase | None, form: str) -> str:
    """`form`, in brackets unless an exponent can follow it directly."""
    if factor is None or factor.is_operator:
        return form if isinstance(factor, LieBracketBase) else f"({form})"
    return f"({form})" if factor.indices or "^" in form else form


@lru_cache(maxsize=4096)
def _quoted(name: str) -> str:
    """A name, in quotes if it could be read as part of the formula around it."""
    return repr(name) if _MISLEADING.search(name) or not name.isprintable() or name[0] in "0123456789" else name


@lru_cache(maxsize=4096)
def _is_one_letter(name: str) -> bool:
    letters = [character for character in name.removeprefix("?") if not unicodedata.combining(character)]
    return len("".join(letters).rstrip(PRIME + SUBSCRIPT_DIGITS)) == 1


def _label(label: Label) -> str:
    is_misleading = label.text in current_workspace().table("indices") or not label.text.isprintable()
    written = repr(label.text) if is_misleading or "{" in label.text or "}" in label.text else label.text
    return f"{'^' if label.position == 'upper' else '_'}{{{written}}}"


def scripted_text(tensor: TensorBase, indices: Sequence[Index], name: str | None = None) -> str:
    """The tensor's name, or `name`, with its labels and these indices."""
    pieces = [_quoted(tensor.name) if name is None else name, *map(_label, tensor.labels)]
    for is_upper, run in groupby(indices, lambda index: index.is_upper):
        names = [index.name for index in run]
        gap = "" if all(map(_is_one_letter, names)) else " "
        pieces.append(f"{'^' if is_upper else '_'}{{{gap.join(names)}}}")
    return "".join(pieces)


@singledispatch
def factor_text(tensor: TensorBase) -> str:
    """One factor. A type with a look of its own registers here."""
    coordinates = layout.shown_coordinates(tensor)
    arguments = f"({', '.join(_quoted(coordinate.name) for coordinate in coordinates)})" if coordinates else ""
    return scripted_text(tensor, tensor.indices) + arguments


@factor_text.register
def _(bra: BraBase) -> str:
    return f"⟨{scripted_text(bra, bra.indices)}|"


@factor_text.register
def _(ket: KetBase) -> str:
    return f"|{scripted_text(ket, ket.indices)}⟩"


@factor_text.register
def _(operator: OperatorBase) -> str:
    symbol = scripted_text(operator, operator.op_indices)
    if not operator.operands:
        return symbol
    if layout.needs_its_coordinate(operator):
        point = scripted_text(operator, [operator.op_indices[0].flipped], _quoted(operator.head.depends[0].name))
        symbol = f"(∂/∂{point})"
    if isinstance(operator, DerivativeBase) and layout.has_script(operator):
        inner = layout.single_factor(operator.operand)
        if inner is not None and not layout.is_compound_function(inner):
            return symbol + sum_text(inner)
    return f"{symbol}({', '.join(map(sum_text, operator.operands))})"


@factor_text.register
def _(trace: TraceBase) -> str:
    spaces = layout.partial_trace_spaces(trace)
    script = f"_{{{', '.join(spaces)}}}" if spaces else ""
    return f"{trace.name}{script}({sum_text(trace.operand)})" if trace.operands else trace.name + script


@factor_text.register
def _(bracket: LieBracketBase) -> str:
    inside = ", ".join(map(sum_text, bracket.operands))
    return f"{{{inside}}}" if bracket.anti else f"[{inside}]"


@factor_text.register
def _(dagger: DaggerBase) -> str:
    inner, form = layout.single_factor(dagger.operand), sum_text(dagger.operand)
    return f"({form})†" if inner is None or inner.is_operator else form + "†"


@factor_text.register
def _(function: ScalarFunction) -> str:
    argument = sum_text(function.operand)
    body = scalar_text(function.body, (argument, _as_base(layout.single_factor(function.operand), argument)))
    return f"({body})" if layout.is_loose(function.body) or body.startswith("1/") else body

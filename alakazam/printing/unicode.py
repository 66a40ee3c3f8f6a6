"""Readable Unicode for expressions: what `repr` and `alakazam run` show."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from itertools import groupby
from typing import Any

import sympy

from alakazam.core.brackets import DaggerBase, LieBracketBase
from alakazam.core.coefficients import Coefficient, is_rational
from alakazam.core.coordinates import Coordinate
from alakazam.core.display import text
from alakazam.core.expressions import Summand, Tensorial
from alakazam.core.functions import ARGUMENT, ScalarFunction
from alakazam.core.indices import Index
from alakazam.core.matrices import BraBase, KetBase
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase


@text.register
def _(index: Index) -> str:
    return index.name if index.is_upper else "-" + index.name


@text.register
def _(coordinate: Coordinate) -> str:
    return coordinate.name


@text.register
def _(rule: Rule) -> str:
    return f"{rule.lhs} -> {rule.rhs}"


@text.register
def _(value: Tensorial) -> str:
    return _sum(value.summands)


def _sum(summands: Sequence[Summand]) -> str:
    pieces: list[str] = []
    for coefficient, term in summands:
        negative = coefficient < 0 if is_rational(coefficient) else coefficient.could_extract_minus_sign()
        size = -coefficient if negative else coefficient
        body = " ".join(map(factor_text, term.factors)).replace("| |", "|")
        if size != 1 or not body:
            body = f"{_coefficient(size, bool(body) or negative)} {body}".rstrip()
        pieces.append((" - " if negative else " + ") + body if pieces else "-" * negative + body)
    return "".join(pieces) or "0"


def _coefficient(value: Coefficient, as_factor: bool) -> str:
    return f"({value})" if as_factor and isinstance(value, sympy.Add) else str(value)


def _scripted(tensor: TensorBase, indices: Sequence[Index]) -> str:
    labels = "".join(f"{'^' if position == 'upper' else '_'}{{{label}}}" for label, position in tensor.labels)
    runs = [(is_upper, [index.name for index in run]) for is_upper, run in groupby(indices, lambda i: i.is_upper)]
    return tensor.name + labels + "".join(f"{'^' if is_upper else '_'}{{{''.join(run)}}}" for is_upper, run in runs)


@singledispatch
def factor_text(tensor: TensorBase) -> str:
    """One factor. A type with a look of its own registers here."""
    return _scripted(tensor, tensor.indices)


@factor_text.register
def _(bra: BraBase) -> str:
    return f"⟨{_scripted(bra, bra.indices)}|"


@factor_text.register
def _(ket: KetBase) -> str:
    return f"|{_scripted(ket, ket.indices)}⟩"


def _grouped(operand: Any) -> str:
    return str(operand) if operand.is_tensor else f"({operand})"


@factor_text.register
def _(operator: OperatorBase) -> str:
    symbol = _scripted(operator, operator.op_indices)
    if not operator.operands:
        return symbol
    if isinstance(operator, DerivativeBase) and operator.op_indices:
        return symbol + _grouped(operator.operand)
    return f"{symbol}({', '.join(map(str, operator.operands))})"


@factor_text.register
def _(bracket: LieBracketBase) -> str:
    return f"{{{bracket.first}, {bracket.second}}}" if bracket.anti else f"[{bracket.first}, {bracket.second}]"


@factor_text.register
def _(dagger: DaggerBase) -> str:
    return _grouped(dagger.operand) + "†"


@factor_text.register
def _(function: ScalarFunction) -> str:
    body = _coefficient(function.body, True).replace(f"({ARGUMENT})", f"({function.operand})")
    return body.replace(str(ARGUMENT), _grouped(function.operand))

"""LaTeX for expressions, which MathJax and KaTeX both typeset and `parse_latex` reads back."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import singledispatch
from itertools import groupby, pairwise
from typing import Any

import sympy

from alakazam.core.application import is_bare
from alakazam.core.backgrounds import FlatPartial
from alakazam.core.brackets import DaggerBase, LieBracketBase, TraceBase
from alakazam.core.coefficients import is_coefficient
from alakazam.core.coordinates import Coordinate
from alakazam.core.display import typeset
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.indices import Index
from alakazam.core.matrices import BraBase, KetBase, Mat
from alakazam.core.metrics import KroneckerBase
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase
from alakazam.printing import layout
from alakazam.printing.letters import index_name_latex, label_latex, name_latex, name_parts, words_latex
from alakazam.printing.scalars import call_latex, scalar_latex

#: About how many symbols fit across a notebook's output area.
_LINE_WIDTH = 76
_INVISIBLE = re.compile(r"\\(?:left|right|math[a-z]+|text|operatorname|bar|dot|hat|tilde|frac|,)|[{}^_ ]")
_COMMAND = re.compile(r"\\[A-Za-z]+")


def to_latex(value: Any) -> str:
    r"""LaTeX for an expression, whole and without math delimiters; also for a rule, a tableau, a list and so on.

    >>> F = AntisymmetricTensor("F", -μ, -ν)
    >>> print(to_latex(-F * F[μ, ν] / 4))
    -\frac{1}{4} F_{\mu\nu} F^{\mu\nu}
    """
    with layout.whole():
        return one_line_latex(value)


def one_line_latex(value: Any) -> str:
    """As `to_latex`, but long sums are cut short."""
    if isinstance(value, Tensorial):
        return sum_latex(value)
    if isinstance(value, Rule):
        return rf"{sum_latex(value.lhs)} \to {sum_latex(value.rhs)}"
    if type(value) in (list, tuple):
        return rf"\left[{', '.join(map(one_line_latex, value))}\right]"
    if isinstance(value, (sympy.Basic, sympy.MatrixBase, sympy.NDimArray)):
        return scalar_latex(value.as_immutable() if hasattr(value, "as_immutable") else value)
    if is_coefficient(value):
        return sum_latex(as_tensorial(value))
    shown = typeset(value)
    if shown is None:
        raise InvalidArgument(f"to_latex takes an expression or another object of Alakazam, not {type(value).__name__}")
    return shown[1:-1].removeprefix(r"\displaystyle ")


def displayed(latex: str) -> str:
    """A formula between the delimiters that `_repr_latex_` gives it."""
    return rf"$\displaystyle {latex}$"


@typeset.register
def _(value: Tensorial) -> str:
    return displayed(broken_latex(value))


@typeset.register
def _(rule: Rule) -> str:
    first, *rest = _terms(rule.rhs)
    return displayed(_over_lines([*_terms(rule.lhs), rf"\to {first}", *rest]))


@typeset.register
def _(index: Index) -> str:
    name = index.name if index.value is not None else index_name_latex(index.name)
    return displayed(name if index.is_upper or not index.index_set.levels else "-" + name)


@typeset.register
def _(coordinate: Coordinate) -> str:
    return displayed(name_latex(coordinate.name))


def broken_latex(value: Tensorial, width: int = _LINE_WIDTH) -> str:
    """A sum over as many lines of about `width` symbols as it needs."""
    return _over_lines(_terms(value), width)


def _over_lines(terms: Sequence[str], line_width: int = _LINE_WIDTH) -> str:
    lines: list[list[str]] = [[]]
    room = line_width
    for term in terms:
        width = len(_COMMAND.sub("x", _INVISIBLE.sub("", term))) + 1
        if width > room and lines[-1]:
            lines.append([])
            room = line_width
        lines[-1].append(term)
        room -= width
    if len(lines) == 1:
        return " ".join(lines[0])
    gap = "[4pt]" if any(r"\frac" in term for term in terms) else ""
    return r"\begin{aligned} & " + rf" \\{gap} & ".join(map(" ".join, lines)) + r" \end{aligned}"


def sum_latex(value: Tensorial) -> str:
    """A tensor, a product or a sum, on one line."""
    return " ".join(_terms(value))


def _terms(value: Tensorial) -> list[str]:
    summands, left_out = layout.shown_summands(value)
    terms: list[str] = []
    for coefficient, term in summands:
        negative, size = layout.split_sign(coefficient)
        written = []
        for factor in term.factors:  # no comprehension, whose frame would count against the depth of nesting
            written.append(factor_latex.dispatch(type(factor))(factor))
        body = _product(term.factors, written)
        if size != 1 or not body:
            number = scalar_latex(size)
            body = _beside(_enclosed(number) if isinstance(size, sympy.Add) else number, body) if body else number
        terms.append(("- " if negative else "+ ") + body if terms else "-" * negative + body)
    if left_out:
        count = f"{len(summands) + left_out:,}"
        terms.append(rf"+ \cdots \quad \text{{({count} terms in all)}}")
    return terms or ["0"]


def _product(factors: Sequence[TensorBase], written: Sequence[str]) -> str:
    pieces: list[str] = []
    previous = None
    for factor, form, exponent in layout.powers(factors, written):
        if exponent > 1:
            form = f"{_as_base(factor, form, exponent)}^{{{exponent}}}"
        if isinstance(previous, BraBase) and isinstance(factor, KetBase):
            form = form.removeprefix("| ")
        elif previous is not None and previous.is_operator and is_bare(previous):
            form = rf"\circ {form}"  # a product: the operator has not acted on what follows
        elif previous is not None and (previous.is_operator or factor.is_operator or _is_word(factor, previous)):
            pieces[-1] += r"\,"
        pieces.append(form)
        previous = factor
    return " ".join(pieces)


def _is_word(*factors: TensorBase) -> bool:
    return any(name_parts(factor.name)[0].startswith(r"\mathrm") for factor in factors)


def _beside(number: str, body: str) -> str:
    """A coefficient before its factors, with a thin space where words or brackets would run together."""
    is_tight = body.startswith((r"\mathrm", r"\left(")) or r"\mathrm" in number
    return rf"{number}\, {body}" if is_tight else f"{number} {body}"


def _enclosed(latex: str) -> str:
    return rf"\left({latex}\right)"


def _as_base(factor: TensorBase | None, form: str, exponent: int | None = None) -> str:
    """`form`, in brackets unless an exponent can follow it directly and be read as one."""
    if factor is None or factor.is_operator:
        return form if isinstance(factor, LieBracketBase) else _enclosed(form)
    if factor.indices or "^" in form or "'" in form or layout.shown_coordinates(factor):
        return _enclosed(form)
    script = str(exponent)
    for labels, slots in layout.namesakes(factor.name) if exponent else ():
        if (labels == factor.labels and slots == len(script)) or (script, "upper") in labels:
            return _enclosed(form)
    return form


def _run(run: Sequence[Index], tensor: TensorBase, slots: int) -> str:
    """Indices at one level. Fixed values are underlined where they could be read as a power or a label."""
    names = [index_name_latex(index.name) if index.value is None else index.name for index in run]
    if any(index.value is not None for index in run):
        rivals = layout.namesakes(tensor.name)
        is_number = run[0].is_upper and all(index.value is not None for index in run)
        is_power = is_number and ((slots == 1 and names == ["2"]) or ((), slots - len(run)) in rivals)
        # B^{12} could also be the twelfth power of a vector B.
        is_power = is_power or (is_number and slots > 1 and ((), 1) in rivals)
        is_unclear = is_power or tensor.labels or any(labels for labels, _ in rivals)
        names = [rf"\underline{{{name}}}" if name.isdigit() and (is_unclear or name[1:]) else name for name in names]
    if any(name.startswith((r"\mathit", r"\underline")) for name in names):
        return r"\,".join(names)
    pieces = [names[0]]
    for before, name in pairwise(names):
        needs_gap = name[0].isalnum() and before[0] == "\\" and before[-1].isalpha()
        pieces.append(" " + name if needs_gap else name)
    return "".join(pieces)


def scripted_latex(tensor: TensorBase, indices: Sequence[Index], symbol: str | None = None) -> str:
    """The tensor's name, or the LaTeX `symbol`, with its labels and then these indices, staggered in slot order."""
    written, primes, number = name_parts(tensor.name) if symbol is None else (symbol, "", "")
    # Each script is (is_upper, content). The labels share a column with the first indices.
    scripts = [(False, number)] if number else []
    for position, labels in groupby(tensor.labels, lambda label: label.position):
        scripts.append((position == "upper", r"\,".join(label_latex(label.text) for label in labels)))
    stacked = len(scripts) + 1 + isinstance(tensor, KroneckerBase)
    for place, (is_upper, run) in enumerate(groupby(indices, lambda index: index.is_upper)):
        names = _run(list(run), tensor, len(indices))
        if place == 0 and scripts and scripts[-1][0] == is_upper:
            scripts[-1] = (is_upper, rf"{scripts[-1][1]}\,{names}")
            stacked -= 1
        else:
            scripts.append((is_upper, names))
    written += primes
    taken = {True} if primes and scripts and not scripts[0][0] else set()  # A'^{μ} is valid, but A'_{1}^{μ} is not
    for place, (is_upper, content) in enumerate(scripts):
        if is_upper in taken or place >= stacked:
            written += "{}"
            taken.clear()
        written += f"{'^' if is_upper else '_'}{{{content}}}"
        taken.add(is_upper)
    return written


@singledispatch
def factor_latex(tensor: TensorBase) -> str:
    """One factor. A type with a look of its own registers here."""
    coordinates = layout.shown_coordinates(tensor)
    arguments = f"({', '.join(name_latex(coordinate.name) for coordinate in coordinates)})" if coordinates else ""
    return scripted_latex(tensor, tensor.indices) + arguments


@factor_latex.register
def _(bra: BraBase) -> str:
    return rf"\langle {scripted_latex(bra, bra.indices)} |"


@factor_latex.register
def _(ket: KetBase) -> str:
    return rf"| {scripted_latex(ket, ket.indices)} \rangle"


@factor_latex.register
def _(operator: OperatorBase) -> str:
    symbol = scripted_latex(operator, operator.op_indices)
    if isinstance(operator, FlatPartial):  # the invisible \mathord tells `parse_latex` so
        symbol = rf"\mathord{{{symbol}}}"
    if layout.needs_its_coordinate(operator):
        point = scripted_latex(operator, [operator.op_indices[0].flipped], name_latex(operator.head.depends[0].name))
        symbol = rf"\frac{{\partial}}{{\partial {point}}}"
    if not operator.operands:
        return symbol
    if isinstance(operator, DerivativeBase) and layout.has_script(operator):
        inner = layout.single_factor(operator.operand)
        if inner is not None and _follows_directly(inner, operator):
            return f"{symbol} {factor_latex.dispatch(type(inner))(inner)}"
    return call_latex(symbol, ", ".join(map(sum_latex, operator.operands)))


def _follows_directly(factor: TensorBase, derivative: DerivativeBase) -> bool:
    """Whether ∂ X needs no brackets. A constant has them, or it would look as if ∂ acted on what comes next."""
    if factor.is_operator:
        return not layout.is_compound_function(factor)
    return any(coordinate in derivative.wrt for coordinate in factor.depends)


@factor_latex.register
def _(trace: TraceBase) -> str:
    spaces = layout.partial_trace_spaces(trace)
    symbol = r"\operatorname{Tr}" + (f"_{{{', '.join(map(words_latex, spaces))}}}" if spaces else "")
    return call_latex(symbol, sum_latex(trace.operand)) if trace.operands else symbol


@factor_latex.register
def _(bracket: LieBracketBase) -> str:
    inside = ", ".join(map(sum_latex, bracket.operands))
    return rf"\left\{{{inside}\right\}}" if bracket.anti else rf"\left[{inside}\right]"


@factor_latex.register
def _(dagger: DaggerBase) -> str:
    inner, form = layout.single_factor(dagger.operand), sum_latex(dagger.operand)
    is_plain = inner is not None and not inner.is_operator and "^" not in form and "'" not in form
    if not is_plain:
        form = _enclosed(form)
    # `parse_latex` carries a dagger out, which changes all but a general matrix. The invisible \mathord holds it.
    return (form if isinstance(inner, Mat) else rf"\mathord{{{form}}}") + r"^{\dagger}"


@factor_latex.register
def _(function: ScalarFunction) -> str:
    argument = sum_latex(function.operand)
    body = scalar_latex(function.body, (argument, _as_base(layout.single_factor(function.operand), argument)))
    return _enclosed(body) if layout.is_loose(function.body) else body

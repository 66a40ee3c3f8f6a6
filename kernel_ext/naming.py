"""The statements `name = value` and `lhs := rhs`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import sympy

from alakazam.calculus.definitions import add_covariant, add_derivative_action
from alakazam.calculus.nesting import is_derivative
from alakazam.core.brackets import LieBracketBase
from alakazam.core.errors import ParseError
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.heads import Label
from alakazam.core.matrices import Mat
from alakazam.core.operators import CovDerivBase, Derivative, DerivativeBase
from alakazam.core.rules import Rule
from alakazam.core.tensors import Tensor, TensorBase
from alakazam.core.traversal import walk
from alakazam.matrices.defining import add_anticommutator, add_commutator
from alakazam.matrices.products import add_matrix_rule
from alakazam.notation.definitions import define, forget
from alakazam.notation.letters import after_spaces, composed
from alakazam.notation.marks import INDEX, read_marks
from alakazam.notation.new_names import written_symbols
from alakazam.notation.scope import tensor_entry
from alakazam.notation.undeclared import Written
from kernel_ext.declaring import declare_tensor
from kernel_ext.landmarks import Landmark, landmarks
from kernel_ext.statements import Registration, Text
from kernel_ext.values import argument, is_number

if TYPE_CHECKING:
    from kernel_ext.session import Session

_WITH_UNDERSCORE = re.compile(r"([^\W\d_][^\W_]*)_(\w+)")
_ONE_NAME = "the left side of = is one name, which may have indices"
_OTHER_SIGNS = "a rule is written lhs -> rhs, and a commutator or a derivative is registered with :="


def assign(session: Session, target: Text, value: Any) -> None:
    """From here on the name stands for the value."""
    commas = [landmark for landmark in landmarks(session.source, *target) if landmark.kind == "comma"]
    if commas:
        return _unpack(session, target, commas, value)
    written = _target(session, target, value)
    if _is_named(value, written):
        return declare_tensor(session, value)
    if isinstance(value, Tensorial) and not written.indices:
        forget(written.name, written.labels, ())
        if value.free_indices:  # the variable alone says what it is, so that its slots get an order only if evident
            forget(written.name, written.labels, tuple(index.index_set.name for index in value.free_indices))
        else:
            define(written.name, written.labels, (), value)
    elif isinstance(value, (Tensorial, sympy.Expr)) or is_number(value):
        expression = as_tensorial(value)
        define(written.name, written.labels, written.indices, expression)
    elif written.indices:
        raise ParseError(f"a name with indices stands for an expression, not for a {type(value).__name__}")
    else:
        forget(written.name, written.labels, ())
    session.bind(written.name, written.labels, value)


def _unpack(session: Session, target: Text, commas: list[Landmark], value: Any) -> None:
    """P, M, D, K = generate_conformal_algebra(4)"""
    starts, ends = [target.start, *(comma.end for comma in commas)], [*(comma.start for comma in commas), target.end]
    if not isinstance(value, (list, tuple, Rule)) or len([*value]) != len(starts):
        raise ParseError(f"{len(starts)} names need a list of {len(starts)} values", remedy="name one thing a line")
    for start, end, item in zip(starts, ends, value, strict=True):
        assign(session, Text(after_spaces(session.source.text, start), end), item)


def _is_named(value: Any, written: Written) -> bool:
    """Whether the value is a bare operator of just this name."""
    if not isinstance(value, TensorBase) or value.operands or written.indices:
        return False
    name, entry = tensor_entry(value)
    return value.is_operator and (name, entry.labels) == (written.name, written.labels)


def _target(session: Session, target: Text, value: Any) -> Written:
    identifier = _WITH_UNDERSCORE.fullmatch(composed(session.text(target)))
    if identifier and not _are_indices(session, identifier, value):
        return Written(session.scope.typed(identifier[1], is_new=True), (Label(identifier[2]),), (), (), ())
    try:
        symbols = list(written_symbols(session.source, session.scope, *target, warns=False, has_indices=True))
    except ParseError:
        symbols = []
    if len(symbols) != 1 or symbols[0][0].tableaux or symbols[0][0].name[0] in "∂∇" and symbols[0][0].depends:  # noqa: RUF021
        raise session.source.error(target.start, _ONE_NAME, _OTHER_SIGNS)
    written = symbols[0][0]
    meanings = [entry for entry in session.scope.entries(written.name) if not entry.labels and entry.slots]
    digits = "".join(label.text for label in written.labels)
    fills_slots = digits.isdecimal() and any(len(e.slots) == len(digits) + len(written.indices) for e in meanings)
    if fills_slots and len(getattr(value, "free_indices", ())) == len(written.indices):
        raise session.source.error(target.start, "= cannot set a component or a square", "make a rule with ->")
    if any(label.position == "upper" and label.text.isdecimal() for label in written.labels):
        raise session.source.error(target.start, "= cannot set a power", "make a rule with ->")
    return written


def _are_indices(session: Session, identifier: re.Match[str], value: Any) -> bool:
    """G_μν has indices, and L_free is one name."""
    if not all(mark.kind == INDEX for mark in read_marks(identifier[2], False, session.scope)):
        return identifier[2].isdecimal() and len(identifier[1]) == 1
    is_word = len(identifier[1]) > 1 or (len(identifier[2]) > 2 and identifier[2].isascii())
    return not is_word or bool(getattr(value, "free_indices", ()))


def _undeclared_operators(session: Session, left: Tensorial, right: Tensorial) -> list[TensorBase]:
    """The undeclared D of D_μ := ∂_μ + … is a derivative, and the undeclared sides of a commutator are matrices."""
    factors = left.terms[0].factors if left.is_term else ()
    if len(factors) == 1 and isinstance(factors[0], LieBracketBase):
        sides = [side.as_tensor() for side in factors[0].operands if side.is_tensor]
        return [Mat(t.name, *t.indices, labels=list(t.labels)) for t in sides if _is_undeclared(session, t)]
    wrt = {c: None for factor in walk(right) if isinstance(factor, DerivativeBase) for c in factor.wrt}
    if factors and wrt and factors[0].indices and _is_undeclared(session, first := factors[0]):
        return [Derivative(first.name, *first.indices, labels=list(first.labels), wrt=list(wrt))]
    return []


def _is_expansion(left: Any, right: Tensorial) -> bool:
    """D_μψ := ∂_μψ + … differentiates its own field. Q ψ := ∂φ and s A_μ := ∂_μ c are actions."""
    if not left.operands:
        return True
    fields = {factor.head for factor in walk(left.operand)}
    operands = [operand for factor in walk(right) if is_derivative(factor) for operand in factor.operands]
    is_differentiated = any(factor.head in fields for operand in operands for factor in walk(operand))
    return isinstance(left, CovDerivBase) and bool(left.op_indices) and is_differentiated


def _is_undeclared(session: Session, tensor: TensorBase) -> bool:
    name, own = tensor_entry(tensor)
    is_plain = type(tensor) is Tensor and not tensor.depends and not name.startswith("?")
    return is_plain and all(entry.key != own.key for entry in session.scope.entries(name))


def register(session: Session, statement: Registration, value: Any) -> None:
    """A commutator, an action, a covariant expansion or a matrix rule, by the look of the left side."""
    lhs = statement.lhs
    left, right = session.formula(lhs, is_pattern=True), as_tensorial(value)
    if operators := _undeclared_operators(session, left, right):
        for operator in operators:
            declare_tensor(session, operator)
        left, right = session.formula(lhs, is_pattern=True), as_tensorial(argument(session, statement.value))
    factor: Any = left.as_tensor() if left.is_tensor else None
    if isinstance(factor, LieBracketBase):
        # An edited cell may be run again, but one cell may not contradict itself.
        key = frozenset(inner.head for operand in factor.operands for inner in walk(operand)), factor.anti
        add = add_anticommutator if factor.anti else add_commutator
        add(factor.first, factor.second, right, replace=key not in session.brackets)
        session.brackets.add(key)
    elif factor is not None and is_derivative(factor):
        (add_covariant if _is_expansion(factor, right) else add_derivative_action)(factor, right)
    elif any(inner.spaces for inner in walk(left)):
        add_matrix_rule(left, right)
    else:
        raise session.source.error(
            lhs.start,
            ":= registers a commutator, a derivative or a product of matrices, and this is none of them",
            "name an expression with =, make a rule with ->, or declare the matrices with matrix",
        )

"""What text and LaTeX share: signs, powers, how much of a long sum is shown, and the one display option."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

import sympy

from alakazam.core.application import is_bare
from alakazam.core.brackets import TraceBase
from alakazam.core.chains import ANY_SPACE, open_part
from alakazam.core.coefficients import Coefficient, is_rational, narrow
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, Tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Label
from alakazam.core.operators import DerivativeBase, PartialDerivative
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace

#: A sum of more terms than this is shown as its first `_TERMS_WHEN_CUT` and a count.
_TERMS_IN_FULL = 120
_TERMS_WHEN_CUT = 30
_is_whole: ContextVar[bool] = ContextVar("is_whole", default=False)


@contextmanager
def whole() -> Iterator[None]:
    """Within the block no sum is cut short, at any depth."""
    token = _is_whole.set(True)
    try:
        yield
    finally:
        _is_whole.reset(token)


def shown_count(total: int) -> int:
    """How many of `total` terms, or rows of a table, to show."""
    return total if total <= _TERMS_IN_FULL or _is_whole.get() else _TERMS_WHEN_CUT


def shown_summands(value: Tensorial) -> tuple[list[Summand], int]:
    """The summands to show and the number left out. A bare coefficient's own terms count one by one."""
    summands = value.summands
    shown: list[Summand] = []
    for coefficient, term in summands[: shown_count(len(summands))]:
        if term.factors or not isinstance(coefficient, sympy.Add):
            shown.append((coefficient, term))
        else:
            shown += [(narrow(part), term) for part in coefficient.as_ordered_terms()]
    total = len(shown) + len(summands) - shown_count(len(summands))
    return shown[: shown_count(total)], total - shown_count(total)


def split_sign(coefficient: Coefficient) -> tuple[bool, Coefficient]:
    """Whether the coefficient is written with a leading minus, and what follows that sign."""
    if is_rational(coefficient):
        negative = coefficient < 0
    else:
        leading = coefficient.as_ordered_terms()[0] if coefficient.is_Add else coefficient
        negative = bool(leading.as_coeff_Mul()[0].is_negative)
    return negative, -coefficient if negative else coefficient


def digits(number: int) -> str:
    """An integer in decimal, also one longer than `str` will convert."""
    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def powers(factors: Sequence[TensorBase], written: Sequence[str]) -> list[tuple[TensorBase, str, int]]:
    """Each factor, as it is written, and how often it stands there in a row, where a power says the same."""
    runs: list[tuple[TensorBase, str, int]] = []
    for factor, form in zip(factors, written, strict=True):
        if runs and runs[-1][1] == form and runs[-1][0].head is factor.head and _has_powers(factor):
            runs[-1] = (factor, form, runs[-1][2] + 1)
        else:
            runs.append((factor, form, 1))
    return runs


def _has_powers(factor: TensorBase) -> bool:
    has_summable = any(index.is_summable for index in factor.indices)
    return not (has_summable or factor.grading or factor.shape != "square" or is_bare(factor))


def single_factor(value: Tensorial) -> Any:
    """The one factor that `value` is, or None."""
    return value.as_tensor() if value.is_tensor else None


def is_compound_function(factor: TensorBase) -> bool:
    """Whether it is a function written as a power, a product or a sum, and not as f(…)."""
    return isinstance(factor, ScalarFunction) and not isinstance(factor.body, (sympy.Function, sympy.Derivative))


def namesakes(name: str) -> Sequence[tuple[tuple[Label, ...], int]]:
    """The labels and the number of slots of each declared tensor with this name."""
    workspace = current_workspace()
    by_name: dict[str, list[tuple[tuple[Label, ...], int]]] | None = workspace.cache.get("namesakes")
    if by_name is None:
        by_name = workspace.cache["namesakes"] = {}
        for declared, labels, sets in workspace.table("tensors"):
            by_name.setdefault(declared, []).append((labels, len(sets)))
    return by_name.get(name, ())


def has_script(derivative: DerivativeBase) -> bool:
    """Whether it is written as ∂_μ or ∂_t are, so that one field can follow it without brackets."""
    return bool(derivative.op_indices or (derivative.op_labels and isinstance(derivative, PartialDerivative)))


def needs_its_coordinate(operator: TensorBase) -> bool:
    """Whether it is a ∂ whose index does not tell its coordinate: the operand depends on another of that set."""
    head = operator.head
    if head.cls is not PartialDerivative or head.name != "∂" or head.labels or not operator.operands:
        return False
    if len(head.depends) != 1 or len(head.sets) != 1 or head.depends[0].index_sets != head.sets:
        return False
    rivals = [c for c in current_workspace().table("coordinates").values() if c.index_sets == head.sets]
    if len(rivals) < 2 or any(tensor.head is head for tensor in current_workspace().table("tensors").values()):
        return False
    return any(c in rivals and c not in head.depends for c in operator.operands[0].depends)


def is_i_taken(value: sympy.Expr) -> bool:
    """Whether a plain i would be read as something other than the imaginary unit."""
    is_declared = "i" in current_workspace().table("symbols") or bool(namesakes("i"))
    return is_declared or any(getattr(symbol, "name", "") == "i" for symbol in value.free_symbols)


def show_function_of(on: bool = True) -> None:
    """Print each field with the coordinates that it depends on, or stop doing so.

    >>> A = Tensor("A", -μ, depends=x)
    >>> show_function_of(True); A
    A_{μ}(x)
    >>> show_function_of(False); A
    A_{μ}
    """
    if not isinstance(on, int):
        raise InvalidArgument(f"show_function_of takes True or False, not {on!r}")
    if on:
        current_workspace().record("display", "function_of", True)
    else:
        current_workspace().forget("display", "function_of")


def shown_coordinates(tensor: TensorBase) -> tuple[Coordinate, ...]:
    """The coordinates to print after a tensor."""
    depends = tensor.head.depends
    return depends if depends and "function_of" in current_workspace().table("display") else ()


def is_loose(body: sympy.Expr) -> bool:
    """Whether a function's body needs brackets to stand as one factor: it is a sum, or starts with a number."""
    return bool(body.is_Add or body.as_coeff_Mul()[0] != 1)


def partial_trace_spaces(trace: TraceBase) -> list[str]:
    """The names of the spaces that a trace runs over, unless its operand implies them."""
    if not trace.operands or ANY_SPACE in trace.cyclic_spaces:
        return []
    if trace.cyclic_spaces == open_part(term.factors for term in trace.operand.terms)[0]:
        return []
    return sorted(getattr(space, "name", space) for space in trace.cyclic_spaces)

"""Traces that hold other matrices beside generators. Their products of generators are read as open ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from alakazam.core.brackets import TraceBase
from alakazam.core.chains import within
from alakazam.core.expressions import Summand, TensorTerm, from_factors, from_summands
from alakazam.core.traversal import reapply, splice, walk
from alakazam.matrices.colour.tensors import ColourM, ColourTensor


def within_a_trace(term: TensorTerm, rule: Callable[[TensorTerm], list[Summand] | None]) -> list[Summand] | None:
    """Apply the rule to the operand of such a trace, with the term's colour constants moved into it."""
    constants = tuple(filter(_is_constant, term.factors))
    others: tuple[Any, ...] = tuple([factor for factor in term.factors if not _is_constant(factor)])
    for place, trace in enumerate(others):
        inner = trace.operand.factors if isinstance(trace, TraceBase) and trace.operands else ()
        if any(isinstance(factor, ColourM) for factor in inner):
            # The generators at its two ends are one product.
            stays = [not (isinstance(f, ColourM) and within(f.spaces, trace.cyclic_spaces)) for f in inner]
            start = stays.index(True) if any(stays) else 0
            result = rule(from_factors((*constants, *inner[start:], *inner[:start])))
            if result is not None:
                return splice(others[:place], reapply(trace, from_summands(result)), others[place + 1 :])
    return None


def _is_constant(factor: Any) -> bool:
    """Whether it is an f, a d, the components of a generator, or a trace of generators alone."""
    return not factor.spaces and all(isinstance(inner, (ColourTensor, TraceBase)) for inner in walk(factor))

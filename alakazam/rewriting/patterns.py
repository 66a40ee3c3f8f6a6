"""`replace_pattern`: replacement by wildcards, with every index exactly where it is written."""

from __future__ import annotations

import re
import warnings
from typing import Any

from alakazam.core.errors import AlakazamError, AlakazamWarning, InvalidReplacementPattern
from alakazam.core.expressions import TensorExpression, Tensorial, as_tensorial
from alakazam.core.heads import Head, check_claims
from alakazam.core.operators import DerivativeBase
from alakazam.core.traversal import walk
from alakazam.matching.passes import Pass
from alakazam.matching.search import is_wild
from alakazam.matching.templates import Template
from alakazam.matrices.commutators import exchange
from alakazam.notation.parsing import read_text
from alakazam.rewriting.names import Namesakes

_SCRIPT = re.compile(r"[_^](\{[^}]*\}|\S*)")
_LONG_WILDCARD = re.compile(r"\?[^\W\d_]{2,}")


def replace_pattern(expression: Any, pattern: Any, replacement: Any, repeat: bool = True) -> TensorExpression:
    """Replace each occurrence of `pattern`, or with `repeat=False` the first in each term.

    Either may be a string in compact notation. `?a` is any index at the level written, and `?A` any
    tensor; in the replacement `?A` is that tensor's name and `??A` the tensor itself. A pattern
    with no label matches any. What a replacement puts in is not replaced again.

    >>> A, B = Tensor("A", -μ), Tensor("B", μ)
    >>> replace_pattern(B * Tensor("C", ν) * A, "A_{?x}B^{?x}", Tensor("Z"))
    Z C^{ν}
    >>> replace_pattern(A * B, "?T_{?x}", "?T_{?xν}")
    A_{μν} B^{μ}
    """
    value, lhs, rhs = as_tensorial(expression), _read(pattern, "pattern"), _read(replacement, "replacement")
    is_from_text = isinstance(replacement, str) or any(is_wild(factor.head) for factor in walk(rhs))
    namesakes = Namesakes(value) if is_from_text else None
    template = Template(lhs, rhs, exact=True, meaning=namesakes)
    result = Pass([template], exchange, first_only=not repeat)(value, "replace_pattern")
    check_claims(result._claims)
    if namesakes is not None and namesakes.unknown:
        _warn_of_constants(result, namesakes.unknown)
    return result


def _warn_of_constants(result: Tensorial, unknown: set[Head]) -> None:
    """An undeclared name depends on nothing, so a derivative that it lands under would silently give zero."""
    operands = [operand for factor in walk(result) if isinstance(factor, DerivativeBase) for operand in factor.operands]
    if names := sorted({inner.name for operand in operands for inner in walk(operand) if inner.head in unknown}):
        message = f"{names[0]} is not declared, so it is a constant under a derivative; declare it with its coordinates"
        warnings.warn(message, AlakazamWarning, stacklevel=3)


def _read(given: Any, role: str) -> Tensorial:
    if given is None or (isinstance(given, str) and not given.strip()):
        raise InvalidReplacementPattern(f"the {role} is empty")
    if not isinstance(given, str):
        return as_tensorial(given)
    if long_name := _LONG_WILDCARD.search(_SCRIPT.sub(" ", given)):
        raise InvalidReplacementPattern(
            f"a wildcard is ? and one letter, not {long_name[0]}; if that is a product, put a space after the wildcard"
        )
    try:
        return as_tensorial(read_text(given, is_compact=True, is_pattern=True))
    except AlakazamError as error:
        raise InvalidReplacementPattern(f"the {role} {given!r} cannot be read:\n{error}") from None

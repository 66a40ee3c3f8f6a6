"""Bounds on what SymPy could make of a coefficient, so that 10^(10^10) is refused and never computed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from alakazam.core.errors import LimitExceeded
from alakazam.core.limits import exceeded, limits

_HUGE = 1e100
#: SymPy tries to factorise a number under a root.
_LONGEST_RADICAND = 300
#: Cheap to evaluate at any rational number, and no larger than it, roughly.
_TAME = frozenset({sympy.log, sympy.Abs, sympy.sign, sympy.atan, sympy.conjugate, sympy.re, sympy.im})


class Growth(NamedTuple):
    """Upper estimates for an expression, in which a symbol counts as 1."""

    #: Its absolute value.
    size: float
    #: The digits of the exact numbers that a power of it raises.
    digits: float
    #: Its terms, once expanded.
    terms: float
    is_number: bool


def check_growth(function: Any, arguments: Sequence[sympy.Basic]) -> None:
    """Refuse `function(*arguments)` if evaluating or expanding it would outgrow the limits."""
    parts = [_growth(argument) for argument in arguments]
    whole = _combined(function, arguments, parts)
    if whole.terms > limits.terms:
        raise exceeded("expanding a coefficient in it", "more terms", "terms")
    if function in (sympy.Pow, sympy.exp) and whole.digits > limits.digits and arguments[-1] != -1:
        raise exceeded("a power in it", f"more than {limits.digits:,} digits", "digits")
    if function is sympy.Pow and not arguments[1].is_Integer:
        _check_radicands([arguments[0]])
    elif function is sympy.Mul:
        _check_radicands([a.base for a in arguments if a.is_Pow and not a.exp.is_Integer])
    elif _grows_fast(function) and any(part.is_number and part.size > limits.digits for part in parts):
        raise exceeded(f"{function.__name__} of a large number", f"more than {limits.digits:,} digits", "digits")


def _check_radicands(bases: Sequence[sympy.Basic]) -> None:
    numbers = [factor for base in bases for factor in sympy.Mul.make_args(base) if _growth(factor).is_number]
    if sum(_growth(number).digits for number in numbers) > _LONGEST_RADICAND:
        raise LimitExceeded(f"it takes a root of a number of more than {_LONGEST_RADICAND} digits, which is the limit")


def _grows_fast(function: Any) -> bool:
    is_defined = issubclass(function, sympy.Function) and not issubclass(function, sympy.core.function.AppliedUndef)
    return is_defined and function not in _TAME


@lru_cache(maxsize=4096)
def _growth(value: sympy.Basic) -> Growth:
    if value.is_Rational:
        top, bottom = math.log10(abs(value.p) or 1), math.log10(value.q)
        return Growth(_power(10, top - bottom), max(top, bottom), 1, True)
    if not value.args:
        return Growth(4, 0.5, 1, True) if value.is_NumberSymbol else Growth(1, 0, 1, not value.is_Symbol)
    return _combined(value.func, value.args, [_growth(argument) for argument in value.args])


def _combined(function: Any, arguments: Sequence[sympy.Basic], parts: Sequence[Growth]) -> Growth:
    sizes, digits, terms = ([part[field] for part in parts] for field in range(3))
    is_number = all(part.is_number for part in parts)
    if function is sympy.Add:
        return Growth(sum(sizes), max(digits) + math.log10(len(parts)), sum(terms), is_number)
    if function is sympy.Mul:
        return Growth(min(math.prod(sizes), _HUGE), sum(digits), min(math.prod(terms), _HUGE), is_number)
    if function is sympy.Pow:
        whole_part = arguments[1].as_coeff_Add()[0]
        degree = int(_growth(whole_part).size + 1e-9) if whole_part else 0
        size = _power(max(sizes[0], 1), sizes[1])
        return Growth(size, min(digits[0] * sizes[1], _HUGE), _monomials(terms[0], degree), is_number)
    largest = max(sizes, default=1)
    if function is sympy.exp:  # exp(n log 10) = 10^n
        logarithms = sum(_growth(log.args[0]).digits for log in arguments[0].atoms(sympy.log))
        return Growth(_power(math.e, largest), largest * max(logarithms, 0.44 * is_number), 1, is_number)
    size = _power(largest + 2, largest) if _grows_fast(function) else max(largest, sum(digits) * 3, 1)
    return Growth(size, math.log10(size) if is_number else 0, 1, is_number)


def _power(base: float, exponent: float) -> float:
    return _HUGE if exponent * math.log10(base) > 100 else max(math.pow(base, exponent), 1 / _HUGE)


def _monomials(terms: float, degree: int) -> float:
    """C(degree + terms - 1, degree): the terms in a power of a sum."""
    few, many = sorted((int(terms) - 1, degree))
    return _HUGE if few > 100 else float(min(math.comb(few + many, few), _HUGE))

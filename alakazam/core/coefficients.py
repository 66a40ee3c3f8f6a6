"""Exact coefficients: Python rationals wherever possible, SymPy expressions otherwise."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import sympy

from alakazam.core.errors import InvalidArgument
from alakazam.core.limits import exceeded, limits

#: An `int`, a `Fraction` or a commutative SymPy expression, which has no static type.
Coefficient: TypeAlias = Any

_LARGEST_DENOMINATOR = 10**9


def is_coefficient(value: object) -> bool:
    """Whether `exact` takes this kind of value."""
    return isinstance(value, (int, sympy.Expr, numbers.Complex))


def exact(value: object) -> Coefficient:
    """A user's number or SymPy expression as a coefficient, floats made exact."""
    if type(value) is int:
        return value
    if isinstance(value, sympy.Expr):
        return _exact_symbolic(value)
    if isinstance(value, numbers.Rational):
        return narrow(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Real):
        return narrow(_simplest_fraction(float(value)))
    if isinstance(value, numbers.Complex):
        return narrow(to_sympy(exact(value.real)) + sympy.I * to_sympy(exact(value.imag)))
    raise InvalidArgument(f"a coefficient must be a number or a SymPy expression, not {type(value).__name__}")


def _exact_symbolic(value: sympy.Expr) -> Coefficient:
    if not value.is_commutative or value.is_Matrix:
        raise InvalidArgument(f"the coefficient {value} does not commute; use Mat for matrices")
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InvalidArgument(f"the coefficient {value} is not finite; was there a division by zero?")
    floats = value.atoms(sympy.Float)
    if floats:
        value = value.xreplace({number: to_sympy(_simplest_fraction(float(number))) for number in floats})
    return narrow(value)


def _simplest_fraction(value: float) -> Fraction:
    """The fraction of least denominator that rounds to `value`."""
    if not math.isfinite(value):
        raise InvalidArgument(f"the coefficient {value} is not finite")
    if value.is_integer():
        return Fraction(int(value))
    middle = Fraction(abs(value))
    low = (middle + Fraction(math.nextafter(abs(value), 0))) / 2
    high = (middle + Fraction(math.nextafter(abs(value), math.inf))) / 2
    fraction = _simplest_between(low, high)
    if fraction.denominator > _LARGEST_DENOMINATOR:
        raise InvalidArgument(
            f"the float {value!r} is no fraction with a denominator up to 10⁹; "
            "write it exactly, with Fraction, sympy.Rational, sympy.sqrt or sympy.pi"
        )
    return fraction if value > 0 else -fraction


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    whole = math.floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(math.ceil(low))
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))


def narrow(value: Coefficient) -> Coefficient:
    """The same coefficient in the cheapest type that holds it."""
    kind = type(value)
    if kind is int:
        return value
    if kind is Fraction:
        return value.numerator if value.denominator == 1 else value
    if value.is_Rational:
        return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))
    return value


def is_rational(value: Coefficient) -> bool:
    """Whether a narrowed coefficient is a Python rational."""
    return type(value) is int or type(value) is Fraction


def to_sympy(value: Coefficient) -> sympy.Expr:
    """A coefficient as a SymPy expression."""
    return sympy.Rational(value.numerator, value.denominator) if is_rational(value) else value


def reciprocal(value: Coefficient) -> Coefficient:
    """One over a coefficient, exactly."""
    if normalise(value) == 0:
        raise InvalidArgument("division by zero")
    return narrow(1 / Fraction(value) if is_rational(value) else 1 / value)


def total(values: Sequence[Coefficient]) -> Coefficient:
    """The normalised sum of coefficients, with one call to SymPy at most."""
    rational: Coefficient = 0
    symbolic = []
    for value in values:
        if type(value) is int or type(value) is Fraction:
            rational += value
        else:
            symbolic.append(value)
    return normalise(sympy.Add(to_sympy(rational), *symbolic)) if symbolic else narrow(rational)


def normalise(value: Coefficient) -> Coefficient:
    """A normal form in which a rational function of symbols is 0 exactly when it vanishes."""
    return narrow(value) if is_rational(value) else _normalise_symbolic(value)


@lru_cache(maxsize=4096)
def _normalise_symbolic(value: sympy.Expr) -> Coefficient:
    if not value.has(sympy.Add):
        return narrow(value)
    if any(power.exp.is_negative and power.base.has(sympy.Add) for power in value.atoms(sympy.Pow)):
        value = sympy.cancel(sympy.together(value))
        if sympy.denom(value).has(sympy.Add):
            return value
    # Over a monomial denominator the expanded form is unique.
    return narrow(sympy.expand(value, power_base=False, power_exp=False, log=False))


def conjugate(value: Coefficient) -> Coefficient:
    """The complex conjugate, where a symbol with no assumptions counts as real."""
    if is_rational(value):
        return value
    plain = {s: sympy.Dummy(real=True) for s in value.free_symbols if s.is_complex is None}
    conjugated = sympy.conjugate(value.xreplace(plain))
    return narrow(conjugated.xreplace({dummy: symbol for symbol, dummy in plain.items()}))


def power(base: Coefficient, exponent: Coefficient) -> Coefficient:
    """`base ** exponent`, exactly, refusing a number too long to write down."""
    base, exponent = to_sympy(base), to_sympy(exponent)
    if exponent.is_Rational:
        numbers = [number for number in base.atoms(sympy.Rational) if abs(number) not in (0, 1)]
        digits = max((math.log10(max(abs(number.p), number.q)) for number in numbers), default=0)
        if digits and abs(exponent) > limits.digits / digits:
            raise exceeded("this power", f"more than {limits.digits:,} digits", "digits")
    return exact(base**exponent)

"""A normal form for the components that `evaluate` finds: rational functions, also of sines and cosines.

Denominators are kept as products of irreducible polynomials, so that cancelling needs only trial
division. SymPy's `cancel` finds greatest common divisors, which is too slow for a metric such as Kerr's.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from math import prod
from typing import Any, TypeAlias

import sympy
from sympy import cos, cosh, sin, sinh
from sympy.polys.rings import PolyRing

from alakazam.components.hooks import ComponentError
from alakazam.core import coefficients

#: A numerator, and the power of each irreducible factor of the denominator.
_Fraction: TypeAlias = tuple[Any, "Counter[Any]"]

_QUOTIENTS = {
    sympy.tan: lambda z: sin(z) / cos(z),
    sympy.cot: lambda z: cos(z) / sin(z),
    sympy.sec: lambda z: 1 / cos(z),
    sympy.csc: lambda z: 1 / sin(z),
    sympy.tanh: lambda z: sinh(z) / cosh(z),
    sympy.coth: lambda z: cosh(z) / sinh(z),
}
#: sin² = 1 - cos² and sinh² = cosh² - 1
_PARTNERS = {sin: (cos, 1), sinh: (cosh, -1)}
_TRIGONOMETRIC = (sin, cos, sinh, cosh, *_QUOTIENTS)


def normal(entry: Any) -> Any:
    """The entry over one denominator, in lowest terms."""
    return entry if coefficients.is_rational(entry) else _normal(entry)


@lru_cache(maxsize=1 << 12)
def _normal(entry: sympy.Expr) -> Any:
    calls = entry.atoms(*_TRIGONOMETRIC)
    plain = {call: _QUOTIENTS.get(call.func, call.func)(call.args[0]) for call in calls}
    # An angle such as ωt - kz is taken apart only beside another that it may be related to.
    angles = {call.args[0] for call in calls}
    related = {a for a in angles if a.is_number or any(a != b and a.free_symbols & b.free_symbols for b in angles)}
    entry = entry.xreplace({call: sympy.expand_trig(q) if call.args[0] in related else q for call, q in plain.items()})
    result = _Field(entry).normal()
    # SymPy has now multiplied out i² and (√a)², which may let more cancel.
    has_roots = entry.has(sympy.I) or any(not power.exp.is_Integer for power in entry.atoms(sympy.Pow))
    return coefficients.narrow(_Field(result).normal() if has_roots else result)


def presentable(entry: Any) -> sympy.Expr:
    """A polynomial expanded, and anything else factored, in whichever of sines and cosines is shorter."""
    form = coefficients.to_sympy(normal(entry))
    if not form.has(*_TRIGONOMETRIC) and not sympy.denom(form).has(sympy.Add):
        return form if sympy.denom(form).is_number else sympy.factor(form)
    candidates = [sympy.factor(form)]
    if form.has(cos, cosh):
        candidates.append(
            sympy.Mul(
                *[sympy.factor(_in_sines(part)) ** k for part, k in zip(form.as_numer_denom(), (1, -1), strict=True)]
            )
        )
    return min([*candidates, coefficients.to_sympy(entry)], key=sympy.count_ops)


def _in_sines(polynomial: sympy.Expr) -> sympy.Expr:
    def replaced(base: Any, exponent: int) -> sympy.Expr:
        square = 1 - sin(base.args[0]) ** 2 if base.func is cos else 1 + sinh(base.args[0]) ** 2
        return base ** (exponent % 2) * square ** (exponent // 2)

    expanded = sympy.expand(polynomial)
    powers = [p for p in expanded.atoms(sympy.Pow) if isinstance(p.base, (cos, cosh)) and p.exp.is_Integer]
    return expanded.xreplace({power: replaced(power.base, int(power.exp)) for power in powers})


def _as_power(node: sympy.Expr) -> tuple[sympy.Expr, int]:
    """A base and a whole exponent: exp(-2a) is exp(a) to the -2, and a^(3/2) is √a cubed."""
    base, exponent = node.as_base_exp()
    number, rest = exponent.as_coeff_Mul(rational=True)
    return (node, 1) if number.p == 1 else (base ** (rest / number.q), int(number.p))


class _Field:
    """The rational functions of the symbols and function calls in one expression."""

    def __init__(self, expression: sympy.Expr) -> None:
        self.expression = expression
        found: set[sympy.Expr] = set()
        self._find_generators(expression, found, set())
        sines = {call: _PARTNERS[call.func] for call in found if call.func in _PARTNERS}
        found |= {partner(call.args[0]) for call, (partner, _) in sines.items()}
        # Sines lead, so that division by sin² + cos² - 1 removes their squares.
        symbols = sorted(found, key=lambda symbol: (symbol not in sines, sympy.default_sort_key(symbol)))
        self.ring = PolyRing(symbols or [sympy.Dummy()], sympy.QQ)
        self.generators = dict(zip(symbols, self.ring.gens, strict=False))
        self.squares = {
            self.generators[call]: sign * (1 - self.generators[partner(call.args[0])] ** 2)
            for call, (partner, sign) in sines.items()
        }
        self._known: dict[sympy.Expr, _Fraction] = {}

    def _find_generators(self, node: sympy.Expr, found: set[sympy.Expr], seen: set[sympy.Expr]) -> None:
        if node.is_Rational or node in seen:
            return
        seen.add(node)
        base, exponent = _as_power(node)
        if exponent == 1 and not (node.is_Add or node.is_Mul):
            found.add(node)
        else:
            for part in node.args if exponent == 1 else [base]:
                self._find_generators(part, found, seen)

    def normal(self) -> sympy.Expr:
        numerator, denominator = self._cancelled(self._read(self.expression))
        return sympy.Mul(numerator.as_expr(), *[factor.as_expr() ** -power for factor, power in denominator.items()])

    def _read(self, node: sympy.Expr) -> _Fraction:
        if node not in self._known:
            self._known[node] = self._convert(node)
        return self._known[node]

    def _convert(self, node: sympy.Expr) -> _Fraction:
        if node.is_Rational:
            return self.ring(node), Counter()
        if node in self.generators:
            return self.generators[node], Counter()
        if node.is_Mul:
            numerators, denominators = zip(*map(self._read, node.args), strict=True)
            return prod(numerators), sum(denominators, Counter())
        if node.is_Add:
            return self._sum([self._read(part) for part in node.args])
        base, exponent = _as_power(node)
        numerator, denominator = self._read(base) if exponent > 0 else self._reciprocal(self._read(base))
        return numerator ** abs(exponent), Counter({factor: k * abs(exponent) for factor, k in denominator.items()})

    def _sum(self, fractions: list[_Fraction]) -> _Fraction:
        common: Counter[Any] = Counter()
        numerators: dict[frozenset[Any], Any] = {}
        for numerator, denominator in fractions:
            common |= denominator
            key = frozenset(denominator.items())
            numerators[key] = numerators.get(key, 0) + numerator
        return sum(
            numerator * self._product(common - Counter(dict(key))) for key, numerator in numerators.items()
        ), common

    def _product(self, factors: Counter[Any]) -> Any:
        return prod([factor**power for factor, power in factors.items()], start=self.ring.one)

    def _reciprocal(self, fraction: _Fraction) -> _Fraction:
        polynomial, denominator = self._cancelled(fraction)
        if not polynomial:
            raise ComponentError("these components make a denominator zero")
        numerator = self._product(denominator)
        for sine in self.squares:  # 1/(a + b sin) = (a - b sin)/(a² - b² sin²)
            if polynomial.degree(sine) > 0:
                mirrored = polynomial.compose(sine, -sine)
                numerator, polynomial = numerator * mirrored, self._reduced(polynomial * mirrored)
        content, factors = _factored(polynomial)
        return numerator.quo_ground(content), Counter(dict(factors))

    def _reduced(self, polynomial: Any) -> Any:
        return (
            polynomial.rem([sine**2 - square for sine, square in self.squares.items()]) if self.squares else polynomial
        )

    def _cancelled(self, fraction: _Fraction) -> _Fraction:
        numerator, denominator = self._reduced(fraction[0]), Counter(fraction[1])
        for factor in denominator:
            while denominator[factor]:
                quotient, remainder = numerator.div(factor)
                if remainder:
                    break
                numerator = quotient
                denominator[factor] -= 1
        return numerator, +denominator


@lru_cache(maxsize=1024)
def _factors_in(ring: Any, polynomial: Any) -> Any:
    return polynomial.factor_list()


def _factored(polynomial: Any) -> Any:
    return _factors_in(polynomial.ring, polynomial)

"""A sum under a power, as a polynomial in its scalar pieces: its factors, and cancelling it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import sympy

from alakazam.algebra.hooks import sum_rule
from alakazam.algebra.simplify import simplified_terms
from alakazam.calculus.pieces import scalar_pieces
from alakazam.canonical.collecting import canonical_terms
from alakazam.core import arithmetic, coefficients
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_tensorial,
    from_distinct,
    from_factors,
)
from alakazam.core.functions import ScalarFunction, scalar_power
from alakazam.core.tensors import TensorBase

#: A sum of more terms is neither factored nor cancelled.
_LONGEST = 30


class _Polynomial:
    """A scalar sum, with a SymPy symbol for each of its connected pieces, such as φ or p·p."""

    def __init__(self, scalar: TensorExpression) -> None:
        self._symbols: dict[Hashable, sympy.Symbol] = {}
        self._values: list[Tensorial] = []
        parts = [(c, *self.split(term.factors, adds=True)) for c, term in scalar.summands]
        total = sympy.Add(*[coefficients.to_sympy(c) * monomial for c, monomial, _ in parts])
        #: None if the sum holds something that is no such piece.
        self.poly = None if any(rest for _, _, rest in parts) or not self._symbols else self.of(total)

    def split(self, factors: Sequence[TensorBase], adds: bool = False) -> tuple[sympy.Expr, tuple[TensorBase, ...]]:
        """A product as a monomial in the symbols, and its other factors."""
        monomial, taken = sympy.S.One, set()
        for places in scalar_pieces(factors):
            for key, (sign, piece) in canonical_terms(from_factors(tuple([factors[k] for k in places]))).items():
                if adds and key not in self._symbols:
                    self._symbols[key] = sympy.Dummy()
                    self._values.append(piece)
                if key in self._symbols:
                    monomial *= coefficients.to_sympy(sign) * self._symbols[key]
                    taken.update(places)
        return monomial, tuple([factor for place, factor in enumerate(factors) if place not in taken])

    def of(self, expression: Any) -> sympy.Poly:
        return sympy.Poly(expression, *self._symbols.values())

    def written(self, polynomial: sympy.Poly) -> Tensorial:
        return arithmetic.add_all(
            c * arithmetic.product(map(arithmetic.power, self._values, powers)) for powers, c in polynomial.terms()
        )


def factored(function: ScalarFunction) -> Tensorial | None:
    """(AB)ⁿ = Aⁿ Bⁿ for whole n, since a product of sums is multiplied out before it is inverted."""
    exponent = function.exponent
    if exponent is None or not exponent.is_integer or not 3 <= len(function.operand.summands) <= _LONGEST:
        return None
    parts = _factors(function.operand)
    return arithmetic.product(scalar_power(base, count * exponent) for base, count in parts) if parts else None


@lru_cache(maxsize=256)
def _factors(scalar: TensorExpression) -> list[tuple[Tensorial, int]]:
    """The factors of a sum with their powers, if it is a product of sums."""
    base = _Polynomial(scalar)
    poly = base.poly
    if poly is None or poly.total_degree() < 2 or poly.domain.is_EX or poly.as_expr().has(sympy.I):
        return []
    parts = poly.factor_list()[1]
    if sum(count for part, count in parts if len(part.terms()) > 1) < 2:
        return []
    # SymPy's own constant can be out by a unit.
    constant = sympy.cancel(poly.LC() / sympy.Mul(*[part.LC() ** count for part, count in parts]))
    return [(as_tensorial(constant), 1), *[(base.written(part), count) for part, count in parts]]


@sum_rule
def _cancelled(value: TensorExpression) -> TensorExpression:
    """X Bᵖ + Y Bᵖ = Bᵖ⁺¹ for B = X + Y, where that shortens the sum, as in (p² - m²)/(p² - m²) = 1."""
    if len(value.summands) < 2:
        return value
    functions: list[Any] = [f for _, term in value.summands for f in term.factors if type(f) is ScalarFunction]
    powers = [f for f in functions if f.exponent is not None and 2 <= len(f.operand.summands) <= _LONGEST]
    for base in dict.fromkeys(power.operand for power in powers):
        divided = _divided(value, base)
        if divided is not None:
            shorter = from_distinct(simplified_terms(divided).values())
            if len(shorter.summands) < len(value.summands):
                return _cancelled(shorter)
    return value


def _divided(value: TensorExpression, base: TensorExpression) -> Tensorial | None:
    """The sum with the base divided out of what multiplies its powers. None if that shortens no part of it."""
    divisor = _Polynomial(base)
    if divisor.poly is None:
        return None
    #: For each other factor and fractional exponent: its summands, and their monomials by whole exponent.
    groups: dict[Hashable, tuple[TensorTerm, Any, list[Summand], dict[int, list[Any]]]] = {}
    for coefficient, term in value.summands:
        powers: list[Any] = [f for f in term.factors if type(f) is ScalarFunction and f.exponent and f.operand == base]
        exponent = sympy.Add(*[power.exponent for power in powers])
        whole = int(sympy.floor(exponent.as_coeff_Add(rational=True)[0]))
        monomial, others = divisor.split([factor for factor in term.factors if factor not in powers])
        for key, (sign, rest) in canonical_terms(from_factors(others)).items():
            *_, summands, levels = groups.setdefault((key, exponent - whole), (rest, exponent - whole, [], {}))
            summands.append((coefficient, term))
            levels.setdefault(whole, []).append(coefficients.to_sympy(sign * coefficient) * monomial)
    changes: list[Tensorial] = []
    for rest, fraction, summands, levels in groups.values():
        if len(summands) < len(base.summands) or (fraction == 0 and min(levels) >= 0):
            continue
        numerators = {whole: divisor.of(sympy.Add(*parts)) for whole, parts in levels.items()}
        if carried := _carried(numerators, divisor.poly, fraction == 0):
            changes += [-c * term for c, term in summands]
            changes += [
                divisor.written(n) * scalar_power(base, fraction + whole) * rest for whole, n in carried.items()
            ]
    return arithmetic.add_all([value, *changes]) if changes else None


def _carried(numerators: dict[int, sympy.Poly], base: sympy.Poly, stops_at_zero: bool) -> dict[int, sympy.Poly]:
    """N Bᵖ = R Bᵖ + Q Bᵖ⁺¹ for N = Q B + R, from the lowest p up: the shortest stage, or nothing if none is shorter."""

    def length(stage: dict[int, sympy.Poly]) -> int:
        return sum(len(numerator.terms()) for numerator in stage.values() if not numerator.is_zero)

    stages, whole = [numerators], min(numerators)
    while not (stops_at_zero and whole >= 0):
        stage = dict(stages[-1])
        quotient, stage[whole] = stage[whole].div(base)
        if not quotient.is_zero:
            stage[whole + 1] = quotient + stage.get(whole + 1, 0)
            stages.append(stage)
        higher = [other for other in stage if other > whole]
        if not higher:
            break
        whole = min(higher)
    shortest = min(stages, key=length)
    return {} if shortest is numerators else shortest

"""What `simplify` and `cong` know of functions of scalars. No step assumes that a scalar is positive, or real."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from alakazam.algebra.hooks import simplification_rule
from alakazam.calculus.denominators import factored
from alakazam.calculus.pieces import scalar_pieces
from alakazam.canonical.collecting import canonical_terms
from alakazam.core import arithmetic, coefficients
from alakazam.core.expressions import Summand, Tensorial, TensorTerm, as_tensorial, from_factors
from alakazam.core.functions import ARGUMENT, ScalarFunction, function_with_body, scalar_power
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import splice

_EXP = sympy.exp(ARGUMENT)
_CIRCULAR = (
    sympy.functions.elementary.trigonometric.TrigonometricFunction,
    sympy.functions.elementary.hyperbolic.HyperbolicFunction,
)


def _replaced(factors: Sequence[TensorBase], places: Iterable[int], value: Tensorial) -> list[Summand]:
    """The product with these commuting scalars replaced by `value`."""
    gone = set(places)
    return splice((), value, tuple([factor for place, factor in enumerate(factors) if place not in gone]))


def _functions(term: TensorTerm) -> list[tuple[int, ScalarFunction]]:
    return [(place, factor) for place, factor in enumerate(term.factors) if isinstance(factor, ScalarFunction)]


def _pieces(factors: Sequence[TensorBase]) -> list[tuple[list[int], TensorTerm]]:
    return [(places, from_factors(tuple([factors[k] for k in places]))) for places in scalar_pieces(factors)]


@simplification_rule(ScalarFunction)
def _power_of_a_product(term: TensorTerm) -> Iterable[Summand] | None:
    """(c X Y)ⁿ = cⁿ Xⁿ Yⁿ and (Xᵖ)ⁿ = Xᵖⁿ for whole n, and (c X)ᵖ = cᵖ Xᵖ for positive c."""
    for place, function in _functions(term):
        exponent = function.exponent
        if exponent is None or len(function.operand.summands) != 1:
            continue
        coefficient, base = function.operand.summands[0]
        number = coefficients.to_sympy(coefficient)
        outside = number if exponent.is_integer else sympy.Mul(*[c for c in _signless(number) if c.is_positive])
        if outside != 1:
            value = coefficients.power(outside, exponent) * scalar_power(number / outside * base, exponent)
            return _replaced(term.factors, [place], value)
        pieces = _pieces(base.factors)
        if not exponent.is_integer or sum(len(places) for places, _ in pieces) < len(base.factors):
            continue
        if len(pieces) > 1:
            return _replaced(term.factors, [place], arithmetic.product(scalar_power(p, exponent) for _, p in pieces))
        inner = base.factors[0]
        if isinstance(inner, ScalarFunction) and (inner.exponent is not None or inner.body == _EXP):
            return _replaced(term.factors, [place], function_with_body(inner.body**exponent, inner.operand))
    return None


def _signless(number: sympy.Expr) -> tuple[sympy.Expr, ...]:
    rational, rest = number.as_coeff_Mul()
    return abs(rational), *sympy.Mul.make_args(rest)


@simplification_rule(ScalarFunction)
def _power_of_a_power(term: TensorTerm) -> Iterable[Summand] | None:
    """(1 + 2X + X²)ⁿ = (1 + X)²ⁿ for whole n."""
    for place, function in _functions(term):
        if (value := factored(function)) is not None:
            return _replaced(term.factors, [place], value)
    return None


@simplification_rule(ScalarFunction)
def _merged_powers(term: TensorTerm) -> Iterable[Summand] | None:
    """Xᵖ Xᵠ = Xᵖ⁺ᵠ, also where X is written out beside its power, and eˣ eʸ = eˣ⁺ʸ."""
    functions = _functions(term)
    exponentials = [(place, function) for place, function in functions if function.body == _EXP]
    if len(exponentials) > 1:
        total = arithmetic.add_all(function.operand for _, function in exponentials)
        return _replaced(term.factors, [place for place, _ in exponentials], function_with_body(_EXP, total))
    powers = [(place, function) for place, function in functions if function.exponent is not None]
    pieces = _pieces(term.factors) if powers else []
    for _, power in powers:
        base = power.operand
        same = [(place, other.exponent) for place, other in powers if other.operand == base]
        places, exponent, scale = [place for place, _ in same], sympy.Add(*[p for _, p in same]), 1
        if len(base.summands) == 1:
            ((key, (coefficient, _)),) = canonical_terms(base).items()
            for positions, piece in pieces:
                if len(positions) == len(base.factors) and (found := canonical_terms(piece).get(key)):
                    places, exponent = places + positions, exponent + 1
                    scale *= found[0] * coefficients.reciprocal(coefficient)
        if len(places) > 1:
            return _replaced(term.factors, places, arithmetic.scale(scale, scalar_power(base, exponent)))
    return None


@simplification_rule(ScalarFunction)
def _symmetric_functions(term: TensorTerm) -> Iterable[Summand] | None:
    """f(-X) = ±f(X) for an even or odd f, and f(g(X)) where SymPy knows it for every complex X, as in exp(log X)."""
    for place, function in _functions(term):
        scalar, body = function.operand, function.body
        if coefficients.to_sympy(scalar.summands[0][0]).could_extract_minus_sign():
            mirrored = body.subs(ARGUMENT, -ARGUMENT)
            if mirrored in (body, -body):
                return _replaced(term.factors, [place], function_with_body(mirrored, -scalar))
        inner: Any = scalar.factors[0] if len(scalar.summands) == 1 and len(scalar.factors) == 1 else None
        if isinstance(inner, ScalarFunction) and body.is_Function:
            argument = coefficients.to_sympy(scalar.summands[0][0]) * inner.body
            composed = body.subs(ARGUMENT, argument)
            if not composed.has(inner.body) and composed.as_base_exp()[0] == ARGUMENT:
                return _replaced(term.factors, [place], function_with_body(composed, inner.operand))
    return None


@simplification_rule(ScalarFunction, deep=True)
def _one_spelling(term: TensorTerm) -> Iterable[Summand] | None:
    """sin, cosh and their kin as exponentials, and a power of a sum with the common factor taken out."""
    for place, function in _functions(term):
        scalar, body = function.operand, function.body
        if isinstance(body, _CIRCULAR):
            return _replaced(term.factors, [place], function_with_body(body.rewrite(sympy.exp), scalar))
        constant = next((c for c, product in scalar.summands if not product.factors), 0)
        if body == _EXP and constant != 0:
            value = sympy.exp(coefficients.to_sympy(constant)) * function_with_body(body, scalar - constant)
            return _replaced(term.factors, [place], value)
        if function.exponent is not None and len(scalar.summands) > 1:
            leading = sympy.Mul(*[c for c in _signless(coefficients.to_sympy(scalar.summands[0][0])) if c.is_positive])
            if leading != 1:
                value = scalar_power(scalar / as_tensorial(leading), function.exponent)
                return _replaced(term.factors, [place], coefficients.power(leading, function.exponent) * value)
    return None

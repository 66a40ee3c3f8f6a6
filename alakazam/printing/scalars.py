"""Coefficients and the bodies of functions, as text and as LaTeX."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter, accepted_latex_functions
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from alakazam.core.coefficients import Coefficient, is_rational
from alakazam.core.functions import ARGUMENT
from alakazam.printing.layout import digits, is_i_taken
from alakazam.printing.letters import symbol_latex

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def superscript(exponent: int) -> str:
    """An integer in raised digits."""
    return digits(exponent).translate(_SUPERSCRIPTS)


def _primed(value: sympy.Expr) -> tuple[str, int, Any] | None:
    """The name, order and argument of V″(φ): a derivative of an undefined function of one variable."""
    derivative = value.expr if isinstance(value, sympy.Subs) else value
    if not isinstance(derivative, sympy.Derivative) or not isinstance(derivative.expr, AppliedUndef):
        return None
    arguments = derivative.expr.args
    if len(arguments) != 1 or [variable for variable, _ in derivative.variable_count] != list(arguments):
        return None
    if not derivative.derivative_count.is_Integer or (value is not derivative and value.variables != arguments):
        return None
    argument = arguments[0] if value is derivative else value.point[0]
    return derivative.expr.name, int(derivative.derivative_count), argument


class _Text(StrPrinter):  # type: ignore[misc]
    """`2 i m²/(d - 2)`. `argument` is how a function's argument is written alone, and as a base or a factor."""

    def __init__(self, unit: str, argument: tuple[str, str]) -> None:
        super().__init__()
        self._unit = unit
        self._alone, self._enclosed = argument

    def _inside(self, value: sympy.Expr) -> str:
        return self._alone if value == ARGUMENT else str(self._print(value))

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return self._enclosed if symbol == ARGUMENT else str(symbol.name)

    def _print_ImaginaryUnit(self, _: sympy.Expr) -> str:
        return self._unit

    def _print_Pi(self, _: sympy.Expr) -> str:
        return "π"

    def _print_Rational(self, number: sympy.Rational) -> str:
        return digits(int(number.p)) + ("" if number.q == 1 else "/" + digits(int(number.q)))

    _print_Integer = _print_Rational

    def _print_Function(self, call: sympy.Function) -> str:
        return f"{call.func.__name__}({', '.join(map(self._inside, call.args))})"

    def _print_conjugate(self, call: sympy.Function) -> str:
        return f"{self.parenthesize(call.args[0], PRECEDENCE['Pow'], strict=False)}*"

    def _print_Derivative(self, value: sympy.Expr) -> str:
        primed = _primed(value)
        if primed is None:
            return f"{type(value).__name__}({', '.join(map(self._print, value.args))})"
        name, order, argument = primed
        return f"{name}{'′″‴'[order - 1] if order < 4 else f'⁽{superscript(order)}⁾'}({self._inside(argument)})"

    _print_Subs = _print_Derivative

    def _print_Pow(self, power: sympy.Pow) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent < 0 and base != ARGUMENT:
            return self._print_Mul(power)
        written = self.parenthesize(base, PRECEDENCE["Pow"], strict=False)
        if exponent == sympy.S.Half:
            return f"√{written}"
        if exponent.is_Integer:
            return str(written) + superscript(int(exponent))
        return f"{written}^{self._print(exponent)}" if exponent.is_Symbol else f"{written}^({self._inside(exponent)})"

    def _print_Mul(self, product: sympy.Expr) -> str:
        number, rest = product.as_coeff_Mul(rational=True)
        above = [] if abs(number.p) == 1 else [digits(abs(int(number.p)))]
        below = [] if number.q == 1 else [digits(int(number.q))]
        for factor in rest.as_ordered_factors():
            is_divisor = factor.is_Pow and factor.exp.is_Rational and factor.exp < 0
            factor = sympy.Pow(factor.base, -factor.exp) if is_divisor else factor
            (below if is_divisor else above).append(self.parenthesize(factor, PRECEDENCE["Mul"], strict=False))
        written = "-" * bool(number < 0) + (" ".join(above) or "1")
        return (
            written if not below else f"{written}/{below[0]}" if len(below) == 1 else f"{written}/({' '.join(below)})"
        )


class _Latex(LatexPrinter):  # type: ignore[misc]
    """SymPy's LaTeX, with names escaped, and with no letter e or bar that could be read as a name."""

    def __init__(self, unit: str, argument: tuple[str, str]) -> None:
        super().__init__({"imaginary_unit": unit})
        self._alone, self._enclosed = argument

    def _inside(self, value: sympy.Expr) -> str:
        return self._alone if value == ARGUMENT else str(self._print(value))

    def _call(self, name: str, arguments: tuple[Any, ...], exponent: str | None) -> str:
        call = call_latex(name, ", ".join(map(self._inside, arguments)))
        return call if exponent is None else rf"\left({call}\right)^{{{exponent}}}"

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return self._enclosed if symbol == ARGUMENT else symbol_latex(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Rational(self, number: sympy.Rational) -> str:
        return _rational_latex(int(number.p), int(number.q))

    def _print_Function(self, call: sympy.Function, exp: str | None = None) -> str:
        name = call.func.__name__
        if isinstance(call, AppliedUndef):
            return self._call(symbol_latex(name), call.args, exp)
        name = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}.get(name, name)
        if name not in accepted_latex_functions or not name.isalpha():
            return self._call(rf"\operatorname{{{''.join(filter(str.isalnum, name))}}}", call.args, exp)
        if exp is not None and exp.isdigit():
            return self._call(rf"\{name}^{{{exp}}}", call.args, None)
        return self._call("\\" + name, call.args, exp)

    _print_log = _print_Function

    def _print_ExpBase(self, call: sympy.Function, exp: str | None = None) -> str:
        return self._call(r"\exp", call.args, exp)

    def _print(self, value: Any, **options: Any) -> str:
        return self._call(r"\exp", (1,), None) if value is sympy.E else str(super()._print(value, **options))

    def _print_Abs(self, call: sympy.Function, exp: str | None = None) -> str:
        return rf"\left|{self._inside(call.args[0])}\right|" + ("" if exp is None else f"^{{{exp}}}")

    def _print_conjugate(self, call: sympy.Function, exp: str | None = None) -> str:
        value = call.args[0]
        written = self._print(value) if value.is_Symbol else rf"\left({self._print(value)}\right)"
        return f"{written}^{{*}}" if exp is None else rf"\left({written}^{{*}}\right)^{{{exp}}}"

    def _print_Derivative(self, value: sympy.Expr) -> str:
        primed = _primed(value)
        if primed is None:
            return str(
                super()._print_Subs(value) if isinstance(value, sympy.Subs) else super()._print_Derivative(value)
            )
        name, order, argument = primed
        return self._call(symbol_latex(name) + ("'" * order if order < 4 else f"^{{({order})}}"), (argument,), None)

    _print_Subs = _print_Derivative

    def _print_Pow(self, power: sympy.Pow) -> str:
        base, exponent = power.args
        if _primed(base) and not exponent.is_negative:
            return rf"\left({self._print(base)}\right)^{{{self._print(exponent)}}}"
        if base != ARGUMENT:
            return str(super()._print_Pow(power))
        if exponent == sympy.S.Half:
            return rf"\sqrt{{{self._alone}}}"
        return f"{self._enclosed}^{{{self._print(exponent)}}}"

    def _print_Mul(self, product: sympy.Expr) -> str:
        written: str = super()._print_Mul(product)
        return "-" + written[2:] if written.startswith("- ") else written


def call_latex(symbol: str, arguments: str) -> str:
    """f(…), with brackets that grow only if they must, since those stand apart from the symbol."""
    if "(" in arguments or r"\frac" in arguments:
        return rf"{symbol}\!\left({arguments}\right)"
    return f"{symbol}({arguments})"


def _rational_latex(numerator: int, denominator: int) -> str:
    if denominator == 1:
        return digits(numerator)
    return "-" * (numerator < 0) + rf"\frac{{{digits(abs(numerator))}}}{{{digits(denominator)}}}"


@lru_cache(maxsize=4096)
def _printed(printer: type[Any], value: sympy.Expr, unit: str, argument: tuple[str, str]) -> str:
    return str(printer(unit, argument).doprint(value))


def scalar_text(value: Coefficient, argument: tuple[str, str] = ("·", "·")) -> str:
    """A coefficient, or a function's body given its argument, alone and enclosed."""
    if is_rational(value):
        return digits(value.numerator) + ("" if value.denominator == 1 else "/" + digits(value.denominator))
    return _printed(_Text, value, "ⅈ" if is_i_taken(value) else "i", argument)


def scalar_latex(value: Coefficient, argument: tuple[str, str] = (r"\cdot", r"\cdot")) -> str:
    """The same in LaTeX."""
    if is_rational(value):
        return _rational_latex(value.numerator, value.denominator)
    return _printed(_Latex, value, r"\mathrm{i}" if is_i_taken(value) else "i", argument)

"""Random values for SymPy symbols and undefined functions, and with them for coefficients."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from alakazam.components.hooks import ComponentError, Setting
from alakazam.components.numbers import Numbers, Residues, UnluckyDraw
from alakazam.core import coefficients


class RandomScalars:
    """SymPy expressions as scalars of one kind of number."""

    def __init__(self, numbers: Numbers, generator: np.random.Generator, setting: Setting) -> None:
        self.numbers, self.generator, self.setting = numbers, generator, setting
        #: Whether a root, or a function such as cos, got a random value that ignores its identities.
        self.has_guessed = False
        self.symbols: dict[sympy.Symbol, Any] = {}
        self._drawn: dict[Hashable, Any] = {}

    def value(self, expression: Any, bound: Mapping[sympy.Symbol, Any] | None = None) -> Any:
        """The value of a coefficient, with these values for some of its symbols."""
        if coefficients.is_rational(expression):
            return self.numbers.scalar(self.numbers.rational(expression))
        return self._walk(expression.xreplace(self.setting.dimensions), bound or {})

    def _walk(self, node: Any, bound: Mapping[sympy.Symbol, Any]) -> Any:
        if not isinstance(node, sympy.Expr) or node in (sympy.zoo, sympy.nan):
            raise ComponentError(f"{node} in a coefficient cannot be given a random value")
        if node.is_Rational:
            return self.numbers.scalar(self.numbers.rational(node))
        if node is sympy.I:
            return self.numbers.scalar(0, 1)
        if node.is_Symbol:
            return bound[node] if node in bound else self._symbol(node)
        if isinstance(node, sympy.Subs):
            points = [self._walk(point, bound) for point in node.point]
            return self._walk(node.expr, {**bound, **dict(zip(node.variables, points, strict=True))})
        if isinstance(node, (AppliedUndef, sympy.Derivative)):
            return self._undefined(node, bound)
        values = [self._walk(argument, bound) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, values)
        if isinstance(node, sympy.conjugate):
            return values[0].conjugate()
        if isinstance(self.numbers, Residues):
            return self._residue(self.numbers, node, values)
        result = node.func(*values) if values else node
        if result.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise UnluckyDraw
        return sympy.expand_complex(result) if node.is_Pow and node.exp.is_Integer and result.has(sympy.I) else result

    def _residue(self, numbers: Residues, node: Any, values: list[Any]) -> Any:
        if node.is_Pow and node.exp.is_Rational:
            whole, rest = divmod(node.exp.p, node.exp.q)
            if not rest:
                return values[0] ** whole
            root = numbers.square_root(int(node.base)) if node.exp.q == 2 and node.base.is_Integer else None
            self.has_guessed |= root is None
            fractional = self._random((rest, node.exp.q, values[0])) if root is None else numbers.scalar(root)
            return values[0] ** whole * fractional
        self.has_guessed |= node is not sympy.pi
        return self._random((node.func, *values))

    def _entry(self, key: Hashable) -> Any:
        if key not in self._drawn:
            self._drawn[key] = self.numbers.random(self.generator, (1,))[0]
        return self._drawn[key]

    def _random(self, key: Hashable) -> Any:
        return self.numbers.scalar(self._entry(key))

    def _symbol(self, symbol: sympy.Symbol) -> Any:
        """A symbol is real unless its assumptions say that it need not be."""
        if symbol not in self.symbols:
            real = 0 if symbol.is_imaginary else self._entry((symbol, "real"))
            imaginary = self._entry((symbol, "imaginary")) if symbol.is_complex and not symbol.is_real else 0
            if not isinstance(self.numbers, Residues):
                real = real.numerator if symbol.is_integer else real
                real = 2 * real if symbol.is_even else 2 * real - 1 if symbol.is_odd else real
                real = abs(real) if symbol.is_nonnegative else -abs(real) if symbol.is_nonpositive else real
            self.symbols[symbol] = self.numbers.scalar(real, imaginary)
        return self.symbols[symbol]

    def _undefined(self, node: Any, bound: Mapping[sympy.Symbol, Any]) -> Any:
        """An undefined function, or a derivative of one, is an independent number at each point."""
        call, variables = (node.expr, node.variables) if isinstance(node, sympy.Derivative) else (node, ())
        if not isinstance(call, AppliedUndef) or any(
            [argument for argument in call.args if argument.has(variable)] != [variable] for variable in variables
        ):
            if (done := node.doit()) == node:
                raise ComponentError(f"{node} cannot be given a random value")
            return self._walk(done, bound)
        name = call.func, tuple(variables.count(argument) for argument in call.args)
        point = tuple(self._walk(argument, bound) for argument in call.args)
        if not isinstance(self.numbers, Residues):
            point = tuple(sympy.N(value, 40, chop=True) for value in point)  # sin² + cos² and 1 are one point
        mirror = tuple(value.conjugate() for value in point)
        # f(z̄) is the conjugate of f(z), so f is real on the real axis.
        here, there = (self.numbers.scalar(self._entry((name, z)), self._entry((name, z, 1))) for z in (point, mirror))
        return here + there.conjugate()

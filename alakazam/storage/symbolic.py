"""SymPy expressions as trees over a fixed list of functions. No text is ever parsed or evaluated."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.assumptions import _assume_defined
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from alakazam.core.errors import InvalidArgument
from alakazam.core.functions import ARGUMENT
from alakazam.storage.errors import InvalidFile
from alakazam.storage.growth import check_growth
from alakazam.storage.schema import Nesting, Node, brief, expect, read_rational, write_rational


def _named(names: str) -> dict[str, Any]:
    return {name: getattr(sympy, name) for name in names.split()}


_CONSTANTS = _named("I pi E EulerGamma Catalan GoldenRatio oo true false") | {"-oo": -sympy.oo, "argument": ARGUMENT}
_ARITHMETIC = _named("Add Mul Pow exp")
#: These are rebuilt as they were held, unevaluated.
_FUNCTIONS = _named(
    "log sin cos tan cot sec csc sinc asin acos atan acot asec acsc atan2 "
    "sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch "
    "Abs sign re im arg conjugate floor ceiling frac Mod Min Max Heaviside DiracDelta KroneckerDelta "
    "factorial factorial2 binomial RisingFactorial FallingFactorial harmonic bernoulli "
    "gamma loggamma polygamma lowergamma uppergamma beta zeta polylog lerchphi LambertW "
    "erf erfc erfi Ei expint li Si Ci Shi Chi besselj bessely besseli besselk hankel1 hankel2 jn yn airyai airybi "
    "elliptic_k elliptic_e elliptic_f elliptic_pi legendre assoc_legendre hermite laguerre assoc_laguerre "
    "chebyshevt chebyshevu gegenbauer jacobi Ynm"
)
#: These also take conditions or tuples as arguments.
_STRUCTURES = _named("Derivative Subs Integral Sum Product Piecewise Tuple Eq Ne Lt Le Gt Ge And Or Not")
_STRUCTURES["Case"] = ExprCondPair
_NEVER_EVALUATED = frozenset({"Subs", "Integral", "Sum", "Product", "Tuple", "Case"})
_OPERATIONS = _ARITHMETIC | _FUNCTIONS | _STRUCTURES
_CONSTANT_NAMES = {constant: name for name, constant in _CONSTANTS.items()}
_OPERATION_NAMES = {operation: name for name, operation in _OPERATIONS.items()}


def write_tree(value: sympy.Basic, nesting: Nesting) -> Node:
    """A number, or `[name, argument, …]`."""
    if value.is_Rational:
        return write_rational(int(value.p), int(value.q))
    if value.is_Atom and value in _CONSTANT_NAMES:
        return [_CONSTANT_NAMES[value]]
    if type(value) is sympy.Symbol:
        return ["Symbol", *_write_name(value.name, value.assumptions0)]
    if type(value) is sympy.Dummy:
        return ["Dummy", write_rational(int(value.dummy_index)), *_write_name(value.name, value.assumptions0)]
    if not isinstance(value, AppliedUndef) and type(value) not in _OPERATION_NAMES:
        remedy = "make it exact with sympy.nsimplify" if value.is_Float else "substitute a symbol for it first"
        raise InvalidArgument(f"SymPy's {type(value).__name__} is not among the functions a file can hold; {remedy}")
    with nesting:
        arguments = [write_tree(argument, nesting) for argument in value.args]
    if isinstance(value, AppliedUndef):
        return ["Function", write_function(value.func), *arguments]
    return [_OPERATION_NAMES[type(value)], *arguments]


def write_function(function: Any) -> Node:
    """An undefined function, such as `sympy.Function("V")`."""
    options = function._kwargs
    if unknown := options.keys() - _assume_defined:
        raise InvalidArgument(f"the function {function.name} has the option {min(unknown)}, which a file cannot hold")
    return [function.name, dict(sorted(options.items()))] if options else [function.name]


def _write_name(name: str, assumptions: Mapping[str, bool]) -> list[Node]:
    given = _fewest(frozenset(assumptions.items()))
    return [name, given] if given else [name]


@lru_cache(maxsize=256)
def _fewest(facts: frozenset[tuple[str, bool]]) -> dict[str, bool]:
    """Assumptions from which SymPy deduces all of these, with none to spare."""
    kept = dict(sorted(facts))
    for fact in sorted(kept, key=lambda fact: (kept[fact], -len(fact))):
        others = {name: truth for name, truth in kept.items() if name != fact}
        if frozenset(sympy.Symbol("x", **others).assumptions0.items()) == facts:
            kept = others
    return kept


def read_expression(node: Node, nesting: Nesting) -> sympy.Expr:
    """A tree that is a value, and not a condition or a tuple."""
    value = read_tree(node, nesting)
    if not isinstance(value, sympy.Expr):
        raise InvalidFile(f"{brief(node)} is not a number or a formula")
    return value


def read_tree(node: Node, nesting: Nesting) -> sympy.Basic:
    if type(node) is not list:
        number = read_rational(node)
        return sympy.Rational(number.numerator, number.denominator)
    name, rest = expect(node[0] if node else None, str, "the start of a formula"), node[1:]
    if name in _CONSTANTS and not rest:
        return _CONSTANTS[name]
    if name == "Symbol":
        text, assumptions = _read_name(rest)
        return sympy.Symbol(text, **assumptions)
    if name == "Dummy" and rest:
        text, assumptions = _read_name(rest[1:])
        return sympy.Dummy(text, dummy_index=int(read_rational(rest[0])), **assumptions)
    if name != "Function" and name not in _OPERATIONS:
        raise InvalidFile(f"{brief(name)} is not among the functions a file can hold")
    if not rest and name != "Tuple":
        raise InvalidFile(f"{name} has no arguments")
    with nesting:
        if name == "Function":
            return read_function(rest[0])(*[read_expression(argument, nesting) for argument in rest[1:]])
        read = read_tree if name in _STRUCTURES else read_expression
        return _applied(name, [read(argument, nesting) for argument in rest])


def _applied(name: str, arguments: list[sympy.Basic]) -> sympy.Basic:
    operation = _OPERATIONS[name]
    count = {"Pow": 2, "exp": 1}.get(name, len(arguments))
    if len(arguments) != count:
        raise InvalidFile(f"{name} takes {count} arguments, not {len(arguments)}")
    check_growth(operation, arguments)
    if name in _ARITHMETIC or name in _NEVER_EVALUATED:
        value = operation(*arguments)
    else:
        value = operation(*arguments, evaluate=False)
    if value is sympy.nan or value is sympy.zoo:
        raise InvalidFile("a formula in it is not finite")
    return value


def read_function(node: Node) -> Any:
    name, assumptions = _read_name(expect(node, list, "a function"))
    return sympy.Function(name, **assumptions)


def _read_name(node: list[Node]) -> tuple[str, dict[str, bool]]:
    if len(node) not in (1, 2):
        raise InvalidFile(f"a symbol has a name and perhaps assumptions, not {brief(node)}")
    assumptions = expect(node[1], dict, "a symbol's assumptions") if node[1:] else {}
    for fact, truth in assumptions.items():
        if fact not in _assume_defined:
            raise InvalidFile(f"{brief(fact)} is not an assumption that SymPy knows")
        expect(truth, bool, f"the assumption {fact}")
    return expect(node[0], str, "a symbol's name"), assumptions

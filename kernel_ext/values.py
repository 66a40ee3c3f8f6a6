"""The value of a pipeline: formulas, rules, literals and the calls that they are passed to."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy
from sympy.core.function import UndefinedFunction

import alakazam
from alakazam.core.errors import AlakazamError, ParseError
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.rules import Rule
from alakazam.lightcone import expand_lc
from alakazam.notation.commands import FUNCTIONS, TRACES
from alakazam.notation.formulas import read_vectors
from alakazam.notation.lexer import exact_number
from alakazam.notation.marks import INDEX, read_marks
from alakazam.notation.products import is_open
from alakazam.notation.symbol_lexer import SymbolLexer
from kernel_ext.landmarks import landmarks
from kernel_ext.statements import DOTTED_NAME, Argument, Call, Listing, Pipeline, RuleOf, Text, Value, parse_statement
from kernel_ext.variables import variable_names

if TYPE_CHECKING:
    from kernel_ext.session import Session

MISSING: Any = object()
ALGEBRAS = {"SU": "SUAlgebra", "SO": "SOAlgebra", "SL": "SLAlgebra", "Sp": "SpAlgebra"}
METHODS = ("subs", "map_coefficients", "to_sympy")
#: SymPy's functions that only change the form of an expression. They act on each coefficient, and need no import.
REWRITERS = ("apart", "cancel", "collect", "expand", "factor", "powsimp", "radsimp", "together", "trigsimp")
#: What IPython puts among the variables of every notebook.
_IPYTHONS_OWN = ("open", "exit", "quit", "get_ipython")
_LEVELS_PER_CALL = 4
_CONSTANTS = {"True": True, "False": False, "None": None}
_STRING = re.compile(r"""r?(?:"([^"\n]*)"|'([^'\n]*)')""")
_INTEGER = re.compile(r"(-?)\s*([0-9]+)")
_WORD = re.compile("[a-z]{3,}")


def look_up(session: Session, dotted: str) -> Any:
    """A name of the notebook or of `alakazam`. What `from sympy import *` brings does not hide ours."""
    first, *attributes = unicodedata.normalize("NFKC", dotted).split(".")
    value = session.shown[-1] if first == "_" and session.shown else session.variables.namespace.get(first, MISSING)
    value = MISSING if first in _IPYTHONS_OWN else value
    public = ALGEBRAS.get(first, first)
    if public in alakazam.__all__ and (value is MISSING or _package(value) in ("sympy", "numpy")):
        value = value if isinstance(value, sympy.Symbol) else getattr(alakazam, public)
    if value is MISSING and first == "expand_lc":
        value = expand_lc
    if value is MISSING and (first in REWRITERS or first == "alakazam"):
        value = alakazam if first == "alakazam" else getattr(sympy, first)
        if value is alakazam and attributes[:1] and attributes[0] not in alakazam.__all__:
            return MISSING
    for attribute in attributes:
        value = MISSING if attribute.startswith("_") or value is MISSING else getattr(value, attribute, MISSING)
    return value


def _package(value: Any) -> str:
    return str(getattr(value, "__module__", "")).partition(".")[0]


def is_function(session: Session, name: str) -> bool:
    """Whether `name(…)` is a call, and not part of a formula."""
    if len(name) < 2 or name in FUNCTIONS or name in TRACES:
        return False
    value = look_up(session, name)
    return callable(value) and not isinstance(value, (Tensorial, UndefinedFunction, sympy.Basic))


def call_in_formula(session: Session, name: str, start: int, end: int) -> tuple[Tensorial, int] | None:
    """The value and the end of the call that starts here, if `name` is a function."""
    if name == "_":
        last = look_up(session, name)
        return (as_tensorial(last), end) if isinstance(last, (Tensorial, sympy.Expr)) or is_number(last) else None
    if not is_function(session, name):
        return None
    end = next(landmarks(session.source, start + len(name), end)).end
    session.depth += 1
    try:
        session.source.check_depth(session.depth * _LEVELS_PER_CALL, start)
        statement: Any = parse_statement(session.source, start, end, lambda inner: is_function(session, inner))
        value = argument(session, statement)
    finally:
        session.depth -= 1
    if not isinstance(value, (Tensorial, sympy.Expr)) and not is_number(value):
        raise session.source.error(start, f"{name} gives a {type(value).__name__}, which cannot be part of a formula")
    return as_tensorial(value), end


def stages(session: Session, pipeline: Pipeline, *, is_argument: bool = False) -> Iterator[Any]:
    """The value at the start of a pipeline, and after each call."""
    value = evaluate(session, pipeline.value, is_argument=is_argument and not pipeline.calls)
    yield value
    for call in pipeline.calls:
        value = _call(session, call, [value])
        yield value


def evaluate(session: Session, node: Value, *, is_argument: bool = False) -> Any:
    if isinstance(node, Call):
        return _call(session, node, [])
    if isinstance(node, RuleOf):
        return _rule(session, node)
    if isinstance(node, Listing):
        return _listing(session, node, is_argument)
    literal = _literal(session, node) if is_argument else MISSING
    value = _named(session, node, is_argument) if literal is MISSING else literal
    if value is not MISSING:
        return value
    if is_argument and session.text(node) in ("∂", r"\partial"):  # as in EL(A, \partial)
        return _bare_partial(session, node)
    vectors = read_vectors(session.source, session.scope, [node])
    value = vectors[0] if vectors else session.formula(node)
    return value.to_sympy() if is_argument and value.is_const else value


def _rule(session: Session, node: RuleOf) -> Rule:
    """Vectors need no indices, as in p -> q + k, and a tensor's bare name stands for it, as in F -> 0."""
    if isinstance(node.rhs, Text) and (sides := read_vectors(session.source, session.scope, [node.lhs, node.rhs])):
        return Rule(*sides)
    named = _named(session, node.lhs, False)
    lhs = named if isinstance(named, Tensorial) else session.formula(node.lhs, is_pattern=True)
    return Rule(lhs, evaluate(session, node.rhs))


def _bare_partial(session: Session, node: Text) -> Tensorial:
    coordinates = list(session.scope.coordinates.values())
    if len(coordinates) != 1 or len(coordinates[0].index_sets) != 1:
        return session.formula(node)
    index = take_index(coordinates[0].index_sets[0], set()).at(False)
    return alakazam.PartialDerivative("∂", index, wrt=coordinates[0])


def _literal(session: Session, node: Text) -> Any:
    text = session.text(node)
    if string := _STRING.fullmatch(text):
        return string[1] if string[1] is not None else string[2]
    if integer := _INTEGER.fullmatch(text):
        return exact_number(session.source, integer[2], node.start) * (-1 if integer[1] else 1)
    return _CONSTANTS.get(text, MISSING)


def _named(session: Session, node: Text, is_argument: bool) -> Any:
    """What a bare name stands for, unless it is a scalar of the formulas."""
    text = session.text(node)
    if len(text) > 200:
        return MISSING
    name = text if DOTTED_NAME.fullmatch(text) else _bare_letter(session, node)
    if name is not None and session.scope.is_scalar(name) and not session.scope.is_function(name):
        return MISSING
    value = MISSING if name is None else look_up(session, name if name == text else [*variable_names(name), "_"][0])
    if name is not None and name != text and not isinstance(value, Index) and not _is_called(value, name, session):
        value = MISSING
    if isinstance(value, numbers.Number) and (name == "i" or (len(text) == 1 and not is_argument)):
        return MISSING
    if not is_argument:
        is_foreign = isinstance(value, Index) or vars(sympy).get(text, MISSING) is value
        return MISSING if is_foreign or (callable(value) and not isinstance(value, Tensorial)) else value
    if value is MISSING or (
        len(text) == 1 and callable(value) and not isinstance(value, (Tensorial, UndefinedFunction))
    ):
        index = index_named(session, text.removeprefix("-"))
        is_scalar = index is not None and session.scope.is_scalar(index.name)
        return MISSING if index is None or is_scalar else index.flipped if text.startswith("-") else index
    return value


def _is_called(value: Any, name: str, session: Session) -> bool:
    """Whether a variable holds what the cell calls `name`, and not something else that Python spells alike."""
    return getattr(value, "name", None) == name or any(entry.value is value for entry in session.scope.entries(name))


def _bare_letter(session: Session, node: Text) -> str | None:
    lexer = SymbolLexer(session.source, session.scope, session.text(node), node.start)
    named = lexer.name() if lexer.text.startswith(("\\", "∂", "∇")) else None
    return named[0] if named and lexer.position == len(lexer.text) else None


def index_named(session: Session, text: str) -> Index | None:
    """The index that `text` is, alone."""
    marks = read_marks(text, True, session.scope) if len(text) < 50 else ()
    return marks[0].index if len(marks) == 1 and marks[0].kind == INDEX else None


def _listing(session: Session, node: Listing, is_argument: bool) -> Any:
    if not is_argument and _is_formula(session, node):
        return session.formula(Text(node.start, node.end))
    if node.bracket == "{":
        if not all(isinstance(item.key, Text) for item in node.items):
            raise session.source.error(node.start, "each entry of a dict is written key: value")
        return {_key(session, item.key): argument(session, item.value) for item in node.items}
    if any(item.key is not None for item in node.items):
        raise session.source.error(node.start, "a list cannot hold = or :")
    values = [argument(session, item.value) for item in node.items]
    if node.bracket == "(":
        is_tuple = len(values) != 1 or session.source.text[node.start : node.end - 1].rstrip().endswith(",")
        return tuple(values) if is_tuple else values[0]
    if len(values) == 2 and all(isinstance(v, Tensorial) and _does_not_commute(v) for v in values):
        return session.formula(Text(node.start, node.end))
    return values


def _key(session: Session, key: Any) -> Any:
    value = evaluate(session, key, is_argument=True)
    if isinstance(value, (list, dict)):
        raise session.source.error(key.start, "a list cannot be a key")
    return value


def _does_not_commute(value: Tensorial) -> bool:
    return is_open(value) or any(factor.spaces for term in value.terms for factor in term.factors)


def _is_formula(session: Session, node: Value) -> bool:
    """Outside a call, [A, B] is a commutator and [A] a bracket, unless they hold rules or other objects."""
    if isinstance(node, Text):
        value = _named(session, node, False)
        return value is MISSING or isinstance(value, (Tensorial, sympy.Expr))
    if not isinstance(node, Listing) or node.bracket != "[" or len(node.items) not in (1, 2):
        return False
    return all(not item.value.calls and _is_formula(session, item.value.value) for item in node.items)


def argument(session: Session, pipeline: Pipeline) -> Any:
    *_, value = stages(session, pipeline, is_argument=True)
    return value


def read_arguments(session: Session, given: list[Argument], subject: Any = None) -> tuple[list[Any], dict[str, Any]]:
    """The positional arguments and the options of a call."""
    positional: list[Any] = []
    options: dict[str, Any] = {}
    indices = _free_indices(session, [item.value for item in given if item.key is None], subject)
    for key, pipeline in given:
        if isinstance(key, Text):
            raise session.source.error(key.start, "a colon belongs in a dict", "an option is written name=value")
        if key is None:
            positional.append(indices.pop(0) if indices else argument(session, pipeline))
            continue
        word = session.text(pipeline.value) if isinstance(pipeline.value, Text) and not pipeline.calls else ""
        is_word = _WORD.fullmatch(word) and look_up(session, word) is MISSING and not session.scope.knows(word)
        options[key] = word if is_word else argument(session, pipeline)  # field=complex needs no quotes
    return positional, options


def _free_indices(session: Session, given: list[Pipeline], subject: Any) -> list[Index]:
    """Arguments that all name free indices of the subject are those indices, at their levels."""
    free = {index.name: index for index in subject.free_indices} if isinstance(subject, Tensorial) else {}
    texts = [session.text(item.value) if isinstance(item.value, Text) and not item.calls else "" for item in given]
    indices = [index_named(session, text) for text in texts] if free else []
    found = [free[index.name] for index in indices if index is not None and index.name in free]
    return found if len(found) == len(given) else []


def _call(session: Session, call: Call, subject: list[Any]) -> Any:
    function = look_up(session, call.name)
    if not callable(function) and call.name in alakazam.__all__:
        function = getattr(alakazam, call.name)
    if function is MISSING and call.name in METHODS and subject and isinstance(subject[0], Tensorial):
        function, subject = getattr(subject[0], call.name), []
    if not callable(function):
        names = [
            *alakazam.__all__,
            *METHODS,
            *REWRITERS,
            *(n for n, value in session.variables.namespace.items() if callable(value)),
        ]
        close = get_close_matches(call.name[:60], names, n=1)
        cause = f"there is no function {call.name}" if function is MISSING else f"{call.name} is not a function"
        raise session.source.error(call.start, cause, f"did you mean {close[0]}?" if close else None)
    positional, options = read_arguments(session, call.arguments or [], subject[0] if subject else None)
    positional = subject + positional
    if _package(function) == "sympy" or isinstance(function, sympy.FunctionClass):
        if _holds_text([positional, options]):
            raise session.source.error(call.start, "SymPy would run a string as code, so none is passed to it")
        positional = [v.to_sympy() if isinstance(v, Tensorial) and v.is_const else v for v in positional]
        if positional and isinstance(positional[0], Tensorial):
            function = _on_tensors(function, call.name)
    elif call.name == "subs" and positional and all(isinstance(value, Rule) for value in positional):
        positional = [[(rule.lhs.to_sympy(), rule.rhs.to_sympy()) for rule in positional]]
    session.forget_scope()
    try:
        return function(*positional, **options)
    except AlakazamError as error:
        raise session.source.locate(error, call.start) from None
    except Exception as error:
        raise session.source.error(call.start, f"{call.name} failed: {type(error).__name__}: {error}") from error


def _on_tensors(function: Any, name: str) -> Any:
    """What a function of SymPy does to an expression that holds tensors."""
    if isinstance(function, sympy.FunctionClass):
        return lambda value: alakazam.function(function, value)
    if function.__name__ not in REWRITERS:
        raise ParseError(f"{name} is SymPy's, and takes no tensors", remedy=f"write map_coefficients({name})")
    return lambda value, *more, **options: value.map_coefficients(lambda c: function(c, *more, **options))


def _holds_text(value: Any) -> bool:
    if isinstance(value, dict):
        value = [*value.values(), *(key for key in value if not isinstance(key, str) or not key.isidentifier())]
    return isinstance(value, str) or (isinstance(value, (list, tuple)) and any(map(_holds_text, value)))


def is_number(value: Any) -> bool:
    return isinstance(value, (int, Fraction)) and not isinstance(value, bool)

"""The statements that declare indices, coordinates, symbols and tensors."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import sympy

import alakazam
from alakazam.core.coordinates import Coordinate
from alakazam.core.declarations import declare
from alakazam.core.errors import AlakazamError, ParseError
from alakazam.core.indices import IndexSet
from alakazam.core.matrices import Mat, Spinor
from alakazam.core.metrics import Metric
from alakazam.core.operators import Derivative, PartialDerivative
from alakazam.core.tensors import (
    AntisymmetricTensor,
    Boson,
    Fermion,
    RiemannTensor,
    SymmetricTensor,
    Tensor,
    TensorBase,
)
from alakazam.core.traversal import walk
from alakazam.matrices.pauli import Pauli
from alakazam.notation.builtin import lightcone_set
from alakazam.notation.commands import refusal
from alakazam.notation.definitions import forget
from alakazam.notation.letters import read_name
from alakazam.notation.new_names import written_symbols
from alakazam.notation.scope import tensor_entry
from alakazam.notation.undeclared import Written
from kernel_ext import values
from kernel_ext.colour import declare_colour
from kernel_ext.geometry import declare_geometry
from kernel_ext.statements import Argument, Call, Declaration, Listing, Text, Value

if TYPE_CHECKING:
    from kernel_ext.session import Session

_CLASSES: dict[str, Any] = {
    "tensor": Tensor,
    "symmetric": SymmetricTensor,
    "antisymmetric": AntisymmetricTensor,
    "riemann": RiemannTensor,
    "metric": Metric,
    "matrix": Mat,
    "spinor": Spinor,
    "pauli": Pauli,
    "boson": Boson,
    "fermion": Fermion,
    "partial": PartialDerivative,
    "derivative": Derivative,
}
_SIZES = ("dimension", "signature", "algebra")


def run_declaration(session: Session, statement: Declaration) -> None:
    keyword = statement.keyword
    if statement.sets and keyword not in ("indices", "coordinate", "colour"):
        raise session.source.error(statement.sets[0].start, f"{keyword} takes no 'in'", "options follow 'with'")
    if statement.options and keyword in ("indices", "coordinate", "colour"):
        raise ParseError(f"{keyword} takes no 'with'", remedy="give the set its options: in space(3, levels=False)")
    _STATEMENTS.get(keyword, _tensors)(session, statement)


def _options(session: Session, statement: Declaration) -> dict[str, Any]:
    positional, options = values.read_arguments(session, statement.options)
    if positional or any(name.startswith("_") for name in options):
        raise ParseError("each option after 'with' needs its name", remedy='write, for instance: with field="complex"')
    return options


def _written(session: Session, statement: Declaration, *, warns: bool = True) -> Iterator[tuple[Written, int]]:
    return written_symbols(session.source, session.scope, *statement.names, warns=warns)


def _indices(session: Session, statement: Declaration) -> None:
    if len(statement.sets) != 1:
        raise ParseError("indices belong to one set", remedy=r"write, for instance: indices \mu \nu in spacetime(4)")
    declare_indices(session, statement.names, _index_set(session, statement.sets[0]))


def declare_indices(session: Session, names: Text, index_set: IndexSet) -> None:
    text, position, plain = session.text(names), 0, []
    while position < len(text):
        named = read_name(text, position) if text[position] == "\\" else None
        if not named and (command := re.match(r"\\[A-Za-z]+", text[position : position + 50])):
            raise session.source.error(names.start + position, *refusal(command[0]))
        plain.append(" " + named[0] if named else text[position])
        position = named[1] if named else position + 1
    for index in index_set.indices(re.sub(r"\\[,; ]", " ", "".join(plain))):
        session.bind(index.name, (), index)


def _index_set(session: Session, call: Call) -> IndexSet:
    """`space(3, …)` declares a set, and `space` names one."""
    if call.arguments is None:
        known = {index_set.name: index_set for index_set in session.scope.sets}
        variable = values.look_up(session, call.name)
        if call.name in known or isinstance(variable, IndexSet):
            return known.get(call.name, variable)
        if call.name in ("lightcone", "lightcone_indices"):
            declare(lightcone_set(session.scope))
            return lightcone_set(session.scope)
        if call.name != "spacetime":
            cause = f"no index set {call.name} is declared"
            raise session.source.error(call.start, cause, f"give its dimension: {call.name}(3)")
    arguments = call.arguments or []
    declare_sizes(session, [item for item in arguments if item.key is None or item.key in _SIZES])
    index_set = construct(session, IndexSet, call, call.name)
    session.bind(call.name, (), index_set)
    return index_set  # type: ignore[no-any-return]


def construct(session: Session, build: Callable[..., Any], call: Call, *first: Any) -> Any:
    positional, options = values.read_arguments(session, call.arguments or [])
    try:
        return build(*first, *positional, **options)
    except AlakazamError as error:
        raise session.source.locate(error, call.start) from None
    except TypeError as error:
        raise session.source.error(call.start, f"{call.name} cannot take these arguments: {error}") from None


def declare_sizes(session: Session, arguments: list[Argument]) -> None:
    """An undeclared letter in a dimension, such as the d of spacetime(d), becomes a symbol."""
    for item in arguments:
        node: Value = item.value.value
        if isinstance(node, (Call, Listing)):
            declare_sizes(session, (node.arguments or []) if isinstance(node, Call) else node.items)
        elif isinstance(node, Text) and _is_a_size(session, session.text(node)):
            for factor in walk(session.formula(node)):
                if type(factor) is Tensor and not factor.indices and not session.scope.is_scalar(factor.name):
                    _declare_symbol(session, Written(factor.name, factor.labels, (), (), ()), sympy.Symbol, {})


def _is_a_size(session: Session, text: str) -> bool:
    if text[:1] in "\"'" or text in ("None", "True", "False") or re.fullmatch("[a-z]{4,}", text):
        return False
    return not text.isidentifier() or not isinstance(values.look_up(session, text), (int, alakazam.LieAlgebraBase))


def _coordinates(session: Session, statement: Declaration) -> None:
    sets = [_index_set(session, call) for call in statement.sets]
    for written, offset in list(_written(session, statement)):
        if written.labels or written.depends or (written.indices and sets):
            remedy = "write, for instance: coordinate x in spacetime"
            raise session.source.error(offset, "a coordinate has a plain name, and its sets after 'in'", remedy)
        coordinate = Coordinate(written.name, *(sets or [index.index_set for index in written.indices]))
        session.bind(written.name, (), coordinate)


def _symbols(session: Session, statement: Declaration) -> None:
    options = _options(session, statement)
    if not all(isinstance(value, bool) for value in options.values()) or options.get("commutative") is False:
        raise ParseError("the options of a symbol are SymPy's assumptions", remedy="write, say: with positive=True")
    build = sympy.Symbol if statement.keyword == "symbols" else sympy.Function
    for written, offset in list(_written(session, statement, warns=False)):
        if written.depends:
            raise session.source.error(offset, f"{written.name} cannot depend on coordinates", "declare it as a tensor")
        _declare_symbol(session, written, build, options)


def _declare_symbol(session: Session, written: Written, build: Any, assumptions: dict[str, bool]) -> None:
    try:
        symbol = build("_".join([written.name, *(label.text for label in written.labels)]), **assumptions)
    except (ValueError, TypeError) as error:
        raise ParseError(f"SymPy refuses these assumptions: {error}") from None
    forget(written.name, written.labels, ())
    declare(symbol)
    session.bind(written.name, written.labels, symbol)


def _tensors(session: Session, statement: Declaration) -> None:
    options = _options(session, statement)
    for written, offset in list(_written(session, statement)):
        try:
            declare_tensor(session, _build_tensor(session, _CLASSES[statement.keyword], written, options))
        except AlakazamError as error:
            raise session.source.locate(error, offset) from None


def _build_tensor(session: Session, build: Any, written: Written, options: dict[str, Any]) -> TensorBase:
    stated: dict[str, Any] = {"labels": list(written.labels), "tableaux": written.tableaux or None}
    sets = [index.index_set for index in written.indices]
    if build in (PartialDerivative, Derivative):
        own = [c for c in session.scope.coordinates.values() if sets and set(c.index_sets) == set(sets)]
        stated["wrt"] = written.depends or (own if len(own) == 1 else ())
        if not stated["wrt"] and "wrt" not in options:
            raise ParseError(f"say which coordinates {written.name} acts on", remedy=rf"write {written.name}_\mu(x)")
    else:
        stated["depends"] = written.depends
    if build is Metric and sets and sets[0].metric is not None:
        build = sets[0].metric
    if "name" in options:
        raise ParseError("name is not an option here")
    return build(written.name, *written.indices, **stated | options)  # type: ignore[no-any-return]


def declare_tensor(session: Session, tensor: TensorBase) -> None:
    """Declare a tensor in place of whatever its name meant with these slots, and make its variable."""
    name, entry = tensor_entry(tensor)
    forget(name, entry.labels, entry.key[1])
    declare(tensor)
    session.bind(name, entry.labels, tensor)


_STATEMENTS: dict[str, Callable[[Session, Declaration], None]] = {
    "indices": _indices,
    "coordinate": _coordinates,
    "symbols": _symbols,
    "function": _symbols,
    "geometry": declare_geometry,
    "colour": declare_colour,
}

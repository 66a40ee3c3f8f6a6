"""Objects to JSON nodes. `docs/file-format.md` describes what is written."""

from __future__ import annotations

import dataclasses
import json
import math
import numbers
import re
from collections.abc import Callable, Hashable, Mapping
from functools import singledispatchmethod
from typing import Any

import sympy
from sympy.core.function import UndefinedFunction

from alakazam.core.algebras import LieAlgebraBase
from alakazam.core.coefficients import Coefficient, is_rational
from alakazam.core.coordinates import Coordinate
from alakazam.core.display import Printable
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, TensorTerm
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.options import IndexGrading, IndexPosition
from alakazam.core.progress import track
from alakazam.core.rules import Rule
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.storage.classes import SaveableBase, is_record, write_class
from alakazam.storage.schema import Nesting, Node, write_rational
from alakazam.storage.symbolic import write_function, write_tree

#: The key of the set that a wildcard of any set belongs to. It needs no definition.
ANY_SET_KEY = "?"


class Writer:
    """Writes values, gathering the index sets, coordinates and tensors that they refer to by key."""

    def __init__(self) -> None:
        self.definitions: dict[str, dict[str, Node]] = {"index_sets": {}, "coordinates": {}, "tensors": {}}
        self._keys: dict[object, str] = {ANY_SET: ANY_SET_KEY}
        self._namesakes: dict[tuple[str, str], int] = {("index_sets", ANY_SET_KEY): 1}
        self._spellings: dict[Hashable, str] = {}
        self._nesting = Nesting()

    def value(self, value: Any) -> Node:
        """JSON's own kinds as they are, and anything else as `{kind: content}`."""
        if value is None or type(value) in (bool, str):
            return value
        with self._nesting:
            return self._tagged(value)

    def pairs(self, mapping: Mapping[Any, Any]) -> Node:
        return [[self.value(key), self.value(value)] for key, value in mapping.items()]

    @singledispatchmethod
    def _tagged(self, value: Any) -> Node:
        if isinstance(value, (SaveableBase, Printable)) and hasattr(type(value), "reconstruct"):
            return {"object": self._instance(value, value.to_dict())}  # type: ignore[union-attr]
        if isinstance(value, LieAlgebraBase):
            names = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else vars(value)
            return {"object": self._instance(value, {name: getattr(value, name) for name in names})}
        raise InvalidArgument(
            f"a file cannot hold a {type(value).__name__}. It holds expressions, rules, declarations, numbers, text, "
            "lists and dicts of those, and your own subclasses of SaveableBase"
        )

    def _instance(self, value: object, fields: Any) -> Node:
        if not isinstance(fields, dict) or not all(isinstance(name, str) for name in fields):
            raise InvalidArgument(f"{type(value).__name__}.to_dict must return a dict whose keys are strings")
        return {"type": write_class(type(value)), "fields": {name: self.value(v) for name, v in fields.items()}}

    @_tagged.register
    def _(self, value: numbers.Complex) -> Node:
        if isinstance(value, sympy.Basic):
            return {"sympy": write_tree(value, self._nesting)}
        if isinstance(value, IndexGrading):
            return {"grading": value.name}
        if isinstance(value, numbers.Rational):
            node = write_rational(int(value.numerator), int(value.denominator))
            return node if type(node) is int else {"number": node}
        number = complex(value)
        if not math.isfinite(number.real) or not math.isfinite(number.imag):
            raise InvalidArgument(f"a file cannot hold {value}, which is not finite")
        return number.real if isinstance(value, numbers.Real) else {"complex": [number.real, number.imag]}

    @_tagged.register(sympy.Basic)
    @_tagged.register(sympy.Number)
    @_tagged.register(sympy.Rational)
    @_tagged.register(sympy.Integer)
    @_tagged.register(sympy.MatrixBase)
    @_tagged.register(sympy.NDimArray)
    def _(self, value: Any) -> Node:
        if not isinstance(value, (sympy.MatrixBase, sympy.NDimArray)):
            return {"sympy": write_tree(value, self._nesting)}
        entries = sympy.flatten(value.tolist()) if value.shape else [value[()]]
        content = {"shape": [int(n) for n in value.shape], "entries": [write_tree(e, self._nesting) for e in entries]}
        return {"matrix" if isinstance(value, sympy.MatrixBase) else "array": content}

    @_tagged.register
    def _(self, value: str) -> Node:
        return {"position": value.value} if isinstance(value, IndexPosition) else str.__str__(value)

    @_tagged.register(list)
    def _(self, value: list[Any]) -> Node:
        return [self.value(item) for item in value]

    @_tagged.register(tuple)
    def _(self, value: Any) -> Node:
        if is_record(type(value)):
            return {"record": self._instance(value, dict(zip(value._fields, value, strict=True)))}
        return {"tuple": [self.value(item) for item in value]}

    @_tagged.register(set)
    @_tagged.register(frozenset)
    def _(self, value: Any) -> Node:
        return {"set": sorted([self.value(item) for item in value], key=json.dumps)}

    @_tagged.register(Mapping)
    def _(self, value: Mapping[Any, Any]) -> Node:
        return {"dict": self.pairs(value)}

    @_tagged.register
    def _(self, value: type) -> Node:
        if isinstance(value, UndefinedFunction):
            return {"function": write_function(value)}
        if not issubclass(value, TensorBase):
            raise InvalidArgument(f"a file cannot hold the class {value.__name__}, which is not a tensor type")
        return {"class": write_class(value)}

    @_tagged.register
    def _(self, value: IndexSet) -> Node:
        return {"index_set": self._index_set(value)}

    @_tagged.register
    def _(self, value: Index) -> Node:
        return {"index": self._index(value, None)}

    @_tagged.register
    def _(self, value: Coordinate) -> Node:
        return {"coordinate": self._coordinate(value)}

    @_tagged.register
    def _(self, value: YoungTableau) -> Node:
        return {"tableau": [list(row) for row in value.rows]}

    @_tagged.register
    def _(self, value: Head) -> Node:
        return {"head": self._head(value)}

    @_tagged.register
    def _(self, value: TensorBase) -> Node:
        return {"tensor": self._factor(value)}

    @_tagged.register
    def _(self, value: TensorTerm) -> Node:
        return {"product": [self._factor(factor) for factor in value.factors]}

    @_tagged.register
    def _(self, value: TensorExpression) -> Node:
        return {"sum": self._sum(value)}

    @_tagged.register
    def _(self, value: Rule) -> Node:
        return {"rule": [self.value(value.lhs), self.value(value.rhs)]}

    def _sum(self, value: TensorExpression) -> Node:
        summands = track(value.summands, "saving")
        return [[self._coefficient(c), *[self._factor(f) for f in term.factors]] for c, term in summands]

    def _coefficient(self, value: Coefficient) -> Node:
        if is_rational(value):
            return write_rational(value.numerator, value.denominator)
        return write_tree(value, self._nesting)

    def _factor(self, factor: Any) -> Node:
        """`"F _μ _ν"`, or `["∂ _μ", operand, …]`."""
        head, indices = key = factor.head, factor.op_indices if factor.is_operator else factor.indices
        text = self._spellings.get(key)
        if text is None:
            slots = [self._index(index, slot) for index, slot in zip(indices, head.sets, strict=True)]
            text = self._spellings[key] = " ".join([self._head(head), *slots])
        if not factor.operands:
            return text
        with self._nesting:
            return [text, *[self._sum(operand) for operand in factor.operands]]

    def _index(self, index: Index, slot: IndexSet | None) -> str:
        text = ("^" if index.is_upper else "_") + index.name
        return text if index.index_set is slot else f"{text}:{self._index_set(index.index_set)}"

    def _define(self, section: str, item: Any, name: str, describe: Callable[[], Node]) -> str:
        """The key of a definition: its name, numbered if another has taken that."""
        if item not in self._keys:
            stem = re.sub(r"[\s#]", "-", name)
            count = self._namesakes[section, stem] = self._namesakes.get((section, stem), 0) + 1
            key = self._keys[item] = stem if count == 1 else f"{stem}#{count}"
            with self._nesting:
                self.definitions[section][key] = describe()
        return self._keys[item]

    def _index_set(self, index_set: IndexSet) -> str:
        def describe() -> Node:
            return {
                "name": index_set.name,
                "dimension": self._coefficient(index_set.dimension),
                "signature": [self._coefficient(count) for count in index_set.signature],
                "metric": None if index_set.metric is None else write_class(index_set.metric),
                "position": index_set.position.value,
                "grading": index_set.grading.name,
                "algebra": self.value(index_set.algebra),
                "lightcone": index_set.lightcone,
                "levels": index_set.levels,
            }

        return self._define("index_sets", index_set, index_set.name, describe)

    def _coordinate(self, coordinate: Coordinate) -> str:
        def describe() -> Node:
            return {"name": coordinate.name, "slots": [self._index_set(slot) for slot in coordinate.index_sets]}

        return self._define("coordinates", coordinate, coordinate.name, describe)

    def _head(self, head: Head) -> str:
        def describe() -> Node:
            optional = {
                "slots": [self._index_set(slot) for slot in head.sets],
                "labels": [[label.text, label.position.value] for label in head.labels],
                "depends": [self._coordinate(coordinate) for coordinate in head.depends],
                "tableaux": [[list(row) for row in tableau.rows] for tableau in head.tableaux],
                "weights": {name: self._coefficient(weight) for name, weight in head.weights},
                "field": head.field,
                "grading": "fermionic" if head.grading else None,
                "spaces": self.value(head.spaces)["set"],
                "parameters": [self.value(item) for item in head.extra],
            }
            return {"type": write_class(head.cls), "name": head.name} | {k: v for k, v in optional.items() if v}

        return self._define("tensors", head, head.name + "".join(f"[{label.text}]" for label in head.labels), describe)

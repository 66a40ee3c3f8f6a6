"""JSON nodes to objects. The nodes are untrusted, so everything is checked before it is built."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import sympy

from alakazam.core import set_options
from alakazam.core.algebras import LieAlgebraBase
from alakazam.core.coefficients import Coefficient, exact
from alakazam.core.coordinates import Coordinate, coordinate_from, read_coordinates
from alakazam.core.expressions import TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.heads import Head, HeadData, check_claims, head_from, read_labels, read_tableaux
from alakazam.core.indices import ANY_SET, Index, IndexSet, index_from, index_set_from
from alakazam.core.limits import check_terms
from alakazam.core.metrics import MetricBase
from alakazam.core.names import index_name
from alakazam.core.operators import operator_from
from alakazam.core.options import read_field, read_grading, read_position
from alakazam.core.progress import track
from alakazam.core.rules import Rule
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.workspace import current_workspace
from alakazam.storage import invariants
from alakazam.storage.classes import ClassFinder, is_builtin, with_attributes
from alakazam.storage.errors import InvalidFile
from alakazam.storage.schema import Nesting, Node, brief, expect, expect_fields, expect_pair, read_rational
from alakazam.storage.symbolic import read_expression, read_function, read_tree
from alakazam.storage.writing import ANY_SET_KEY

_SET_FIELDS = ("name", "dimension", "signature", "metric", "position", "grading", "algebra", "lightcone", "levels")
_HEAD_FIELDS = ("slots", "labels", "depends", "tableaux", "weights", "field", "grading", "spaces", "parameters")
_UNDER_WAY = object()


class Reader:
    """Reads values, given the definitions that they refer to. It declares nothing."""

    def __init__(self, definitions: Mapping[str, Node]) -> None:
        self._builders: dict[str, Callable[[Node], Any]] = {
            "index_sets": self._build_index_set,
            "coordinates": self._build_coordinate,
            "tensors": self._build_head,
        }
        self._definitions = {name: expect(definitions[name], dict, f'"{name}"') for name in self._builders}
        self._defined: dict[tuple[str, str], Any] = {("index_sets", ANY_SET_KEY): ANY_SET}
        self._bare_factors: dict[str, TensorBase] = {}
        self._indices: dict[tuple[str, IndexSet | None], Index] = {}
        self._formulas: dict[str, Coefficient] = {}
        self._tried_heads: set[Head] = set()
        self._algebras = [index_set.algebra for index_set in current_workspace().table("index_sets").values()]
        self._classes = ClassFinder()
        self._nesting = Nesting()
        self._kinds: dict[str, Callable[[Node], Any]] = {
            "number": read_rational,
            "complex": lambda node: complex(*[_real(part) for part in expect_pair(node, "a complex number")]),
            "sympy": lambda node: read_tree(node, self._nesting),
            "function": read_function,
            "matrix": lambda node: self._array(node, is_matrix=True),
            "array": lambda node: self._array(node, is_matrix=False),
            "tuple": lambda node: tuple(self._values(node)),
            "set": lambda node: frozenset(map(_hashable, self._values(node))),
            "dict": self.pairs,
            "record": self._record,
            "object": self._object,
            "class": lambda node: self._classes.subclass(node, TensorBase),
            "position": read_position,
            "grading": read_grading,
            "tableau": _tableau,
            "index_set": self._index_set,
            "index": lambda node: self._index(expect(node, str, "an index"), None),
            "coordinate": self._coordinate,
            "head": self._head,
            "tensor": lambda node: _consistent(self._factor(node)),
            "product": lambda node: _consistent(self._product(node)),
            "sum": lambda node: _consistent(self._sum(node)),
            "rule": lambda node: Rule(*self._values(expect_pair(node, "a rule"))),
        }

    def definitions(self) -> list[IndexSet | Coordinate | Head]:
        """Everything that the file defines."""
        return [self._lookup(section, key) for section, entries in self._definitions.items() for key in entries]

    def value(self, node: Node) -> Any:
        if type(node) is not dict and type(node) is not list:
            return _real(node) if type(node) is float else node
        with self._nesting:
            if type(node) is list:
                return self._values(node)
            if len(node) != 1 or (kind := next(iter(node))) not in self._kinds:
                raise InvalidFile(f"{brief(node)} is no kind of value that a file can hold")
            return self._kinds[kind](node[kind])

    def pairs(self, node: Node) -> dict[Any, Any]:
        entries = [self._values(expect_pair(pair, "an entry")) for pair in expect(node, list, "a table")]
        mapping = {_hashable(key): value for key, value in entries}
        if len(mapping) < len(entries):
            raise InvalidFile("a table in it has one key twice")
        return mapping

    def _values(self, node: Node) -> list[Any]:
        return [self.value(item) for item in expect(node, list, "a collection")]

    def _array(self, node: Node, *, is_matrix: bool) -> Any:
        expect_fields(node, "an array", ["shape", "entries"])
        shape = [expect(size, int, "an array's size") for size in expect(node["shape"], list, "a shape")]
        entries = [read_expression(entry, self._nesting) for entry in expect(node["entries"], list, "entries")]
        if not all(0 <= size <= max(len(entries), 1000) for size in shape) or math.prod(shape) != len(entries):
            raise InvalidFile(f"an array of shape {brief(shape)} has {len(entries)} entries")
        if is_matrix:
            return sympy.ImmutableMatrix(*expect_pair(shape, "a matrix's shape"), entries)
        return sympy.ImmutableDenseNDimArray(entries, tuple(shape))

    def _fields(self, node: Node) -> dict[str, Any]:
        expect_fields(node, "an object", ["type", "fields"])
        return {name: self.value(field) for name, field in expect(node["fields"], dict, "its fields").items()}

    def _record(self, node: Node) -> Any:
        fields = self._fields(node)
        cls = self._classes.record(node["type"], set(fields))
        fields = cls._field_defaults | fields
        return tuple.__new__(cls, [fields[name] for name in cls._fields])

    def _object(self, node: Node) -> Any:
        fields = self._fields(node)
        cls = self._classes.subclass(node["type"], object)
        if hasattr(cls, "reconstruct"):
            return cls.reconstruct(fields)
        if not issubclass(cls, LieAlgebraBase):
            raise InvalidFile(f"a {cls.__name__} is not saved as an object")
        if dataclasses.is_dataclass(cls):
            expect_fields(fields, "an algebra", [field.name for field in dataclasses.fields(cls)])
        algebra = cls(**fields) if is_builtin(cls) else with_attributes(cls, fields)
        # A user's algebra may compare by identity, and its index sets with it: keep to the one in use.
        for known in self._algebras:
            if type(known) is cls and getattr(known, "__dict__", None) == fields:
                return known
        self._algebras.append(algebra)
        return algebra

    def _coefficient(self, node: Node) -> Coefficient:
        if type(node) is int:
            return node
        spelling = repr(node)
        if spelling not in self._formulas:
            value = exact(read_expression(node, self._nesting)) if type(node) is list else read_rational(node)
            self._formulas[spelling] = value
        return self._formulas[spelling]

    def _sum(self, node: Node) -> TensorExpression:
        check_terms(len(expect(node, list, "a sum")), "a sum in it")
        summands = []
        shared: frozenset[Index] | None = None
        for entry in track(node, "loading"):
            if type(entry) is not list or not entry:
                raise InvalidFile(f"a term is a list of a coefficient and factors, not {brief(entry)}")
            factors = tuple([self._factor(factor) for factor in entry[1:]])
            free = invariants.checked_free_indices(factors)
            if shared is None:
                shared = free
            elif free != shared:
                raise invariants.free_index_mismatch(shared, free)
            summands.append((self._coefficient(entry[0]), from_factors(factors)))
        return from_summands(summands)

    def _product(self, node: Node) -> TensorTerm:
        factors = tuple([self._factor(factor) for factor in expect(node, list, "a product")])
        invariants.checked_free_indices(factors)
        return from_factors(factors)

    def _factor(self, node: Node) -> TensorBase:
        if type(node) is str:
            factor = self._bare_factors.get(node)
            if factor is None:
                factor = self._bare_factors[node] = self._applied(self._bare(node), [])
            return factor
        if type(node) is not list or len(node) < 2 or type(node[0]) is not str:
            raise InvalidFile(f"a factor is text, or a list of an operator and its operands, not {brief(node)}")
        with self._nesting:
            return self._applied(self._bare(node[0]), [self._sum(operand) for operand in node[1:]])

    def _bare(self, text: str) -> TensorBase:
        key, *words = text.split(" ")
        head = self._head(key)
        if len(words) != len(head.sets):
            raise InvalidFile(f"{head.name} has {len(head.sets)} slots, but {brief(text)} fills {len(words)}")
        indices = tuple([self._index(word, slot) for word, slot in zip(words, head.sets, strict=True)])
        bare = operator_from(head, indices, ()) if head.cls.is_operator else from_head(head, indices)
        invariants.check_slots(bare)
        return bare

    def _applied(self, factor: Any, operands: list[TensorExpression]) -> TensorBase:
        if factor.is_operator:
            invariants.check_operands(factor, operands)
            factor = factor.with_operands(*operands)
            invariants.check_operator_names(factor)
        elif operands:
            raise InvalidFile(f"{factor.name} has an operand, but is not an operator")
        if factor.head not in self._tried_heads:
            self._tried_heads.add(factor.head)
            invariants.check_accessors(factor)
        return factor  # type: ignore[no-any-return]

    def _index(self, word: str, slot: IndexSet | None) -> Index:
        """`^μ` or `_μ`, followed by `:set` unless it is of its slot's set."""
        index = self._indices.get((word, slot))
        if index is None:
            name, has_set, key = word[1:].partition(":")
            index_set = self._index_set(key) if has_set else slot
            if word[:1] not in ("^", "_") or not name or index_set is None:
                raise InvalidFile(f'{brief(word)} is not an index, such as "^μ" in a slot or "_μ:spacetime" alone')
            if not (name.isascii() and name.isdigit()):
                index_name(name.removeprefix("?"))
            if index_set is ANY_SET and not name.startswith("?"):
                raise InvalidFile(f"the index {brief(name)} is in no set, but is not a wildcard")
            index = self._indices[word, slot] = index_from(index_set, name, word[0] == "^")
        return index

    def _lookup(self, section: str, key: Node) -> Any:
        place = section, expect(key, str, f'a key of "{section}"')
        if place not in self._defined:
            if key not in self._definitions[section]:
                raise InvalidFile(f'it uses {brief(key)}, which is not among its "{section}"')
            self._defined[place] = _UNDER_WAY
            with self._nesting:
                self._defined[place] = self._builders[section](self._definitions[section][key])
        if self._defined[place] is _UNDER_WAY:
            raise InvalidFile(f"{brief(key)} is defined in terms of itself")
        return self._defined[place]

    def _index_set(self, key: Node) -> IndexSet:
        return self._lookup("index_sets", key)  # type: ignore[no-any-return]

    def _coordinate(self, key: Node) -> Coordinate:
        return self._lookup("coordinates", key)  # type: ignore[no-any-return]

    def _head(self, key: Node) -> Head:
        return self._lookup("tensors", key)  # type: ignore[no-any-return]

    def _build_index_set(self, node: Node) -> IndexSet:
        expect_fields(node, "an index set", _SET_FIELDS)
        options = set_options.resolve(
            name=_name(node),
            dimension=self._coefficient(node["dimension"]),
            signature=[self._coefficient(count) for count in expect_pair(node["signature"], "a signature")],
            metric=None if node["metric"] is None else self._classes.subclass(node["metric"], MetricBase),
            position=node["position"],
            grading=expect(node["grading"], str, "a grading"),
            algebra=self.value(node["algebra"]),
            lightcone=expect(node["lightcone"], bool, '"lightcone"'),
            levels=expect(node["levels"], bool, '"levels"'),
        )
        return index_set_from(options)

    def _build_coordinate(self, node: Node) -> Coordinate:
        expect_fields(node, "a coordinate", ["name", "slots"])
        return coordinate_from(_name(node), tuple([self._index_set(key) for key in _listed(node, "slots")]))

    def _build_head(self, node: Node) -> Head:
        expect_fields(node, "a tensor", ["type", "name"], _HEAD_FIELDS)
        weights = expect(node.get("weights", {}), dict, '"weights"')
        data = HeadData(
            cls=self._classes.subclass(node["type"], TensorBase),
            name=_name(node),
            sets=tuple([self._index_set(key) for key in _listed(node, "slots")]),
            labels=read_labels([tuple(expect_pair(label, "a label")) for label in _listed(node, "labels")]),
            depends=read_coordinates([self._coordinate(key) for key in _listed(node, "depends")]),
            tableaux=read_tableaux([_tableau(rows) for rows in _listed(node, "tableaux")]),
            weights=tuple([(name, self._coefficient(weights[name])) for name in sorted(weights)]),
            field=read_field(node["field"]) if "field" in node else None,
            grading=int(read_grading(node.get("grading", "bosonic"))),
            spaces=frozenset(map(_hashable, self._values(_listed(node, "spaces")))),
            extra=_hashable(tuple(self._values(_listed(node, "parameters")))),
        )
        invariants.check_head(data)
        return head_from(data)


def _name(node: Node) -> str:
    if not expect(node["name"], str, "a name"):
        raise InvalidFile("a name in it is empty")
    return str(node["name"])


def _listed(node: Node, field: str) -> list[Node]:
    return expect(node.get(field, []), list, f'"{field}"')


def _real(node: Node) -> float:
    if type(node) not in (int, float) or not math.isfinite(node):
        raise InvalidFile(f"{brief(node)} is not a finite number")
    return float(node)


def _tableau(node: Node) -> YoungTableau:
    rows = [expect(row, list, "a tableau's row") for row in expect(node, list, "a tableau")]
    return YoungTableau(map(len, rows), [expect(slot, int, "a tableau's slot") for row in rows for slot in row])


def _hashable(value: Any) -> Any:
    if type(value) is tuple:
        for item in value:
            _hashable(item)
    elif not isinstance(value, Hashable):
        raise InvalidFile(f"a {type(value).__name__} cannot be a key, a member of a set or a tensor's parameter")
    return value


def _consistent(value: Tensorial) -> Tensorial:
    check_claims(value._claims)
    return value

"""What a name means when it is not declared otherwise and its indices fit: η, δ, ε, γ, σ, ∂, ∇, i, π and so on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import sympy

from alakazam.core import arithmetic
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument, ParseError
from alakazam.core.expressions import Tensorial
from alakazam.core.heads import Label
from alakazam.core.indices import ANY_SET, Index, IndexSet, index_set_from
from alakazam.core.matrices import IdMatrix
from alakazam.core.metrics import EpsilonTensor, KroneckerDelta, Metric, delta
from alakazam.core.names import isbarred, togglebar
from alakazam.core.operators import Derivative, PartialDerivative
from alakazam.core.options import lower, upper
from alakazam.core.set_options import DEFAULT, resolve
from alakazam.core.tensors import Tensor
from alakazam.matrices.gamma import Gamma, Gamma5, has_clifford_algebra, spinor_indexset
from alakazam.matrices.pauli import Pauli
from alakazam.notation.conjugation import sigma_bar
from alakazam.notation.marks import DIGIT, INDEX, LABEL, SIGN, UNKNOWN, VALUE, Mark
from alakazam.notation.scope import Entry, Scope

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

HBAR = sympy.Symbol("ħ")
CONSTANTS = {"i": sympy.I, "ⅈ": sympy.I, "π": sympy.pi, "ħ": HBAR}
_ALWAYS_TENSORS = "ηδεϵ"


def declared_lightcone(scope: Scope) -> IndexSet | None:
    """The lightcone set that is declared, or that a coordinate belongs to."""
    sets = [*scope.sets, *(s for coordinate in scope.coordinates.values() for s in coordinate.index_sets)]
    return next((index_set for index_set in sets if index_set.lightcone), None)


def lightcone_set(scope: Scope) -> IndexSet:
    """The set of the indices +, -, ± and ∓."""
    options = resolve("lightcone", None, None, DEFAULT, upper, None, None, True, True)
    return declared_lightcone(scope) or index_set_from(options)


def usual_set(candidates: Iterable[IndexSet]) -> IndexSet | None:
    """The only set, or else the one named spacetime, or else the only Lorentzian one."""
    sets = list(dict.fromkeys(candidates))
    sets = [s for s in sets if s.name == "spacetime"] or [s for s in sets if s.is_lorentzian] or sets
    return sets[0] if len(sets) == 1 else None


def matrix_space(scope: Scope, name: str) -> IndexSet | str:
    """The space that a trace or an identity names."""
    spinors = [spinor_indexset(index_set) for index_set in scope.sets if has_clifford_algebra(index_set)]
    used = [space for known in scope.names() for e in scope.entries(known) for space in getattr(e.value, "spaces", ())]
    return next((s for s in (*used, *scope.sets, *spinors) if getattr(s, "name", s) == name), name)


def builtin_entries(reader: Reader, name: str, marks: Sequence[Mark]) -> list[Entry]:
    """The built-in meanings of a name that could take these marks."""
    slots = [mark for mark in marks if mark.kind in (INDEX, DIGIT, VALUE, SIGN)]
    sets = [mark.index.index_set for mark in slots if mark.index is not None]
    if name in reader.scope.coordinates:
        coordinate = reader.scope.coordinates[name]
        return [_entry(coordinate.index_sets, partial(Tensor, coordinate.name, depends=coordinate))]
    if name in CONSTANTS:
        return [Entry((), (), CONSTANTS[name])]
    if name == "∂":
        return _partials(reader, marks, slots)
    if name == togglebar("∂") and sets:  # ∂̄_α̇ is ∂_α̇, where only θ̄ has such an index
        along = [c.name for c in reader.scope.coordinates.values() if Counter(c.index_sets) == Counter(sets)]
        return _partials(reader, marks, slots) if along and all(map(isbarred, along)) else []
    if name == "∇":
        return _covariant(reader, slots, sets)
    if name == "𝟙":
        labels = tuple(Label(mark.text) for mark in marks if mark.kind == LABEL)
        spaces = [matrix_space(reader.scope, label.text) for label in labels]
        return [Entry(labels, (), IdMatrix(spaces or None))]
    if ANY_SET in sets or any(mark.kind == SIGN for mark in slots):
        return []
    if name in ("γ", "γ5"):
        return _gammas(reader, name, slots, sets)
    if name in ("σ", "σ\u0304"):
        return _paulis(reader, name, slots, sets)
    if len(slots) < 2 or len(set(sets)) > 1 or (not sets and name not in _ALWAYS_TENSORS):
        return []
    builders = {s: build for s in sets[:1] or reader.scope.sets if (build := _invariant(name, s, slots))}
    if not sets:
        builders = {s: build for s, build in builders.items() if _holds(s, slots)} or builders
    index_set = usual_set(builders)
    if builders and index_set is None:
        raise ParseError(f"this {name} could belong to {' or '.join(s.name for s in builders)}", remedy="declare it")
    return [] if index_set is None else [_entry([index_set] * len(slots), builders[index_set])]


def _entry(sets: Iterable[IndexSet], build: Callable[..., Tensorial], labels: tuple[Label, ...] = ()) -> Entry:
    return Entry(labels, tuple((index_set, True) for index_set in sets), None, None, build)


def _holds(index_set: IndexSet, values: Sequence[Mark]) -> bool:
    try:
        return all(index_set[int(mark.text)] for mark in values)
    except InvalidArgument:
        return False


def _invariant(name: str, index_set: IndexSet, slots: Sequence[Mark]) -> Callable[..., Tensorial] | None:
    if index_set.lightcone:
        return None
    if name in ("ε", "ϵ"):
        return EpsilonTensor if len(slots) == index_set.dimension else None
    if len(slots) != 2:
        return None
    is_mixed = slots[0].is_upper != slots[1].is_upper or not index_set.levels
    if name == "δ" and is_mixed:
        return KroneckerDelta
    metric = index_set.metric
    if metric is None or name not in (metric.name_in(index_set), "η" if metric is Metric else None):
        return None
    return delta if is_mixed and index_set.flip_sign == 1 else metric


def _gammas(reader: Reader, name: str, slots: Sequence[Mark], sets: Sequence[IndexSet]) -> list[Entry]:
    is_chirality = (name == "γ5") or (bool(slots) and slots[0][:2] == (DIGIT, "5") and not sets)
    if not slots and not is_chirality:
        return []
    vector = next(filter(has_clifford_algebra, sets), None)
    if vector is None and len(sets) < len(slots) + is_chirality:
        vector = reader.gamma_set()
    if vector is None:
        return []
    if is_chirality:
        labels = () if name == "γ5" else (Label("5", upper if slots[0].is_upper else lower),)
        return [_entry((), partial(Gamma5, vector), labels)]
    spinors = [index_set for index_set in sets if index_set is not vector]
    if len(spinors) not in (0, 2):
        return []
    return [_entry([vector] * (len(slots) - len(spinors)) + spinors, Gamma)]


def _paulis(reader: Reader, name: str, slots: Sequence[Mark], sets: Sequence[IndexSet]) -> list[Entry]:
    """σ^i in three Euclidean dimensions, and σ^μ with an undotted and a dotted spinor index."""
    spinors = [index_set for index_set in sets if index_set.dimension == 2 and index_set.flip_sign == -1]
    vectors = [index_set for index_set in sets if index_set not in spinors]
    if len(slots) == 3 and len(set(spinors)) == 2 and len(spinors) == 2:
        spacetime = usual_set(s for s in vectors or reader.scope.sets if s.dimension == 4 and s.is_lorentzian)
        build = Pauli if name == "σ" else partial(sigma_bar, lambda indices: Pauli(*indices))
        return [] if spacetime is None else [_entry([spacetime, *spinors], build)]
    if name != "σ" or len(slots) != 1 or (not sets and slots[0].is_upper and not _has_plain_pauli(reader)):
        return []
    spaces = [s for s in sets or reader.scope.sets if s.dimension == 3 and s.flip_sign == 1 and not s.is_lorentzian]
    return [_entry(spaces, Pauli)] if len(spaces) == 1 and (sets or slots[0].text in "123") else []


def _has_plain_pauli(reader: Reader) -> bool:
    """Whether the formula has a σ that is no power of a scalar, as σ² and σ³ could be."""
    rows = [[mark for script in s.scripts for mark in reader.marks(script)] for s in reader.symbols if s.name == "σ"]
    return any(len(row) == 1 and (row[0].kind in (INDEX, VALUE) or row[0].text == "1") for row in rows)


def _covariant(reader: Reader, slots: Sequence[Mark], sets: Sequence[IndexSet]) -> list[Entry]:
    """An undeclared ∇ is a derivative of which nothing more is known."""
    vectors = [
        c for c in reader.scope.coordinates.values() if len(c.index_sets) == 1 and c.index_sets[0].flip_sign == 1
    ]
    candidates = [c for c in vectors if not sets or sets[0] in (c.index_sets[0], ANY_SET)]
    if len(slots) != 1 or not candidates:
        return []
    coordinate = reader.chosen_coordinate(candidates)
    return [_entry(coordinate.index_sets, partial(Derivative, "∇", wrt=coordinate))]


def partial_entry(coordinate: Coordinate) -> Entry:
    """The ∂ of a coordinate. One without indices is written as a label, as in ∂_t."""
    if not coordinate.index_sets:
        return Entry((Label(coordinate.name),), (), PartialDerivative("∂", wrt=coordinate, labels=coordinate.name))
    slots = tuple((index_set, False) for index_set in coordinate.index_sets)
    return Entry((), slots, None, None, partial(PartialDerivative, "∂", wrt=coordinate))


def _partials(reader: Reader, marks: Sequence[Mark], slots: Sequence[Mark]) -> list[Entry]:
    """∂ acts on the coordinate that its indices belong to, or that its label names."""
    coordinates = reader.scope.coordinates
    if len(marks) == 1 and marks[0].kind in (LABEL, UNKNOWN) and not marks[0].is_upper:
        named = coordinates.get(marks[0].text)
        return [] if named is None or named.index_sets else [partial_entry(named)]
    written = [lightcone_set(reader.scope) if m.kind == SIGN else m.index.index_set if m.index else None for m in slots]
    if not written:
        return []
    known = [index_set for index_set in written if index_set is not None and index_set is not ANY_SET]
    candidates = [c for c in coordinates.values() if Counter(c.index_sets) == Counter(written)]
    if candidates:
        return [partial_entry(reader.chosen_coordinate(candidates))]
    candidates = [c for c in coordinates.values() if len(set(c.index_sets)) == 1 and {*known} <= {*c.index_sets}]
    if not known:
        usual = usual_set(c.index_sets[0] for c in candidates if not c.index_sets[0].lightcone)
        candidates = [c for c in candidates if c.index_sets == (usual,)] or candidates
    if not candidates:
        return []
    coordinate = reader.chosen_coordinate(candidates)
    if coordinate.index_sets[0].lightcone:
        return [_entry(known, partial(PartialDerivative, "∂", wrt=coordinate))]
    if len(coordinate.index_sets) > 1:
        return []
    return [_entry(coordinate.index_sets * len(slots), partial(_repeated_partial, coordinate))]


def _repeated_partial(coordinate: Coordinate, *indices: Index) -> Tensorial:
    """∂_{μν} is ∂_μ ∂_ν."""
    operators = [PartialDerivative("∂", index, wrt=coordinate) for index in indices]
    return operators[0] if len(operators) == 1 else arithmetic.written_product(operators)

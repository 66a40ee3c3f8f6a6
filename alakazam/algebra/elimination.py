"""Exact sparse row reduction. Columns are integers, and a higher one is eliminated in favour of lower ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush

import sympy

from alakazam.core.coefficients import Coefficient, is_rational, narrow, normalise, reciprocal, total
from alakazam.core.progress import track

#: The non-zero entries by column. As a relation, it says that the sum vanishes.
Vector = dict[int, Coefficient]


class Echelon:
    """Relations, each solved for its highest column."""

    def __init__(self, relations: Iterable[Vector] = ()) -> None:
        #: What each eliminated column equals, in lower columns.
        self.solved: dict[int, Vector] = {}
        # Lowest first, so that what is substituted into a relation is already nearly reduced.
        for relation in track(sorted(relations, key=lambda row: (max(row, default=0), len(row))), "row reduction"):
            self.add(relation)

    def add(self, relation: Vector) -> bool:
        """Take in a relation, and say whether it was independent of the others."""
        rest = self._substituted(relation)
        if not rest:
            return False
        pivot = max(rest)
        scale = -reciprocal(rest.pop(pivot))
        self.solved[pivot] = {column: normalise(scale * entry) for column, entry in rest.items()}
        return True

    def remainder(self, vector: Vector) -> Vector:
        """The one vector equal to this, given the relations, that has no eliminated column."""
        if all(map(is_rational, vector.values())):
            return self._substituted(vector)
        gathered: dict[int, list[Coefficient]] = {}
        for symbolic, part in _rational_parts(vector).items():
            for column, entry in self._substituted(part).items():
                gathered.setdefault(column, []).append(symbolic * entry)
        return {column: entry for column, entries in gathered.items() if (entry := total(entries)) != 0}

    def reduced_relations(self) -> list[Vector]:
        """For each eliminated column, the relation between it and the columns that are kept."""
        for pivot in sorted(self.solved):
            self.solved[pivot] = self._substituted(self.solved[pivot])
        return [{**value, pivot: -1} for pivot, value in self.solved.items()]

    def _substituted(self, vector: Vector) -> Vector:
        solved, entries = self.solved, dict(vector)
        pending = [-column for column in entries if column in solved]
        heapify(pending)
        while pending:
            pivot = -heappop(pending)
            factor = entries.pop(pivot)
            if type(factor) is not int:
                factor = normalise(factor)
            if factor == 0:
                continue
            for column, entry in solved[pivot].items():
                if column in entries:
                    entries[column] += factor * entry
                else:
                    entries[column] = factor * entry
                    if column in solved:
                        heappush(pending, -column)
        return {column: value for column, entry in entries.items() if entry != 0 and (value := normalise(entry)) != 0}


def _rational_parts(vector: Vector) -> dict[Coefficient, Vector]:
    """Rational vectors, each under the symbolic factor that multiplies it."""
    parts: dict[Coefficient, Vector] = {}
    for column, entry in vector.items():
        for addend in (entry,) if is_rational(entry) else sympy.Add.make_args(entry):
            number, symbolic = (addend, 1) if is_rational(addend) else addend.as_coeff_Mul(rational=True)
            part = parts.setdefault(narrow(symbolic), {})
            part[column] = part.get(column, 0) + narrow(number)
    return parts


def within_support(vector: Vector, echelon: Echelon) -> Vector:
    """An equal vector on the lowest independent ones among its own columns, so never a longer one."""
    own = sorted(vector)
    # Each own column gets a negative twin. Eliminating all else leaves the relations among the twins.
    twins = {column: place - len(own) for place, column in enumerate(own)}
    among = Echelon({**echelon.remainder({column: 1}), twin: -1} for column, twin in twins.items())
    reduced = among.remainder({twins[column]: entry for column, entry in vector.items()})
    return {own[twin]: entry for twin, entry in reduced.items()}


def shortened(vector: Vector, touching: Mapping[int, Sequence[Vector]]) -> Vector:
    """Subtract multiples of single relations, listed under each of their columns, while that saves entries."""
    while len(vector) > 1:
        before = len(vector)
        for relation in {id(row): row for column in sorted(vector) for row in touching.get(column, ())}.values():
            shared = [column for column in relation if column in vector]
            gained = len(relation) - len(shared)
            if len(shared) > gained:
                ratios = Counter(normalise(vector[column] * reciprocal(relation[column])) for column in shared)
                ratio, cancelled = ratios.most_common(1)[0]
                if cancelled > gained:
                    changed = {column: total([vector.get(column, 0), -ratio * c]) for column, c in relation.items()}
                    vector = {column: entry for column, entry in (vector | changed).items() if entry != 0}
        if len(vector) >= before:
            break
    return vector


def connected_parts(vector: Vector, touching: Mapping[int, Sequence[Vector]]) -> list[Vector]:
    """The vector split into parts that no chain of relations links."""
    parts = []
    seen: set[int] = set()
    for start in vector:
        if start not in seen:
            seen.add(start)
            reached = [start]
            for column in reached:
                for relation in touching.get(column, ()):
                    new = relation.keys() - seen
                    seen |= new
                    reached += new
            parts.append({column: vector[column] for column in reached if column in vector})
    return parts

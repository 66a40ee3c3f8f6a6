"""Linear relations among canonical terms: find those that touch an expression, and reduce it against them.

Garnir relations, dimension identities and total derivatives all go through here. A caller says which
relations hold a given term; the solver asks again for each new term that they bring in.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from alakazam.algebra.elimination import Echelon, Vector, connected_parts, shortened, within_support
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, from_distinct, from_summands
from alakazam.core.limits import exceeded, limits
from alakazam.core.progress import track

#: Collects a sum into canonical terms under sortable keys, as `canonical_terms` does.
Collector = Callable[[TensorExpression], Mapping[Any, Summand]]
#: Every relation that holds a canonical term, each as summands that add up to zero.
RelationSource = Callable[[TensorTerm], Iterable[Iterable[Summand]]]
#: A sort key for canonical terms. Those that come first are kept, and the others eliminated.
Preference = Callable[[TensorTerm], Any]


def reduce_modulo(
    expression: TensorExpression,
    relations_of: RelationSource,
    collect: Collector,
    *,
    what: str,
    preference: Preference | None = None,
    shortest: bool = False,
) -> TensorExpression:
    """The normal form of `expression`: the same for any two that differ by relations, so zero for a sum of them.

    With `shortest`, a short form instead: still zero exactly then, and never longer than the collected input.
    `what` names the work in progress bars and in `LimitExceeded`.
    """
    system = RelationSystem(collect, what, preference)
    vector = system.vector(expression)
    system.explore(relations_of, until_zero=vector)
    return system.expression(system.short_form(vector) if shortest else system.normal_form(vector))


class RelationSystem:
    """Canonical terms, numbered as they are met, and the relations known among them.

    Relations are best kept rational. A symbolic entry is taken to be generic: it may be divided by.
    """

    def __init__(self, collect: Collector, what: str, preference: Preference | None = None) -> None:
        self.terms: list[TensorTerm] = []
        self.relations: list[Vector] = []
        self._collect, self._what, self._preference = collect, what, preference
        self._numbers: dict[Hashable, int] = {}
        self._sort_keys: list[Any] = []
        self._known: set[frozenset[Any]] = set()
        self._explored = 0
        self._reduction: _Reduction | None = None

    def vector(self, expression: TensorExpression) -> Vector:
        """The coefficients of a sum, by the number of each canonical term."""
        return {self._number(key, term): c for key, (c, term) in self._collect(expression).items() if c != 0}

    def expression(self, vector: Vector) -> TensorExpression:
        """The sum that a vector stands for, in the order of the canonical keys."""
        numbers = sorted(vector, key=lambda number: self._sort_keys[number][1])
        return from_distinct([(vector[number], self.terms[number]) for number in numbers])

    def _number(self, key: Hashable, term: TensorTerm) -> int:
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self.terms)
            self.terms.append(term)
            self._sort_keys.append((self._preference(term) if self._preference else 0, key))
            self._reduction = None
        return number

    def relate(self, summands: Iterable[Summand]) -> None:
        """Record that these summands add up to zero."""
        self.add(self.vector(from_summands(list(summands))))

    def add(self, relation: Vector) -> None:
        """Record that this vector is zero."""
        if not relation:
            return
        if len(self.terms) > limits.relations:
            raise exceeded(self._what, f"relations among more than {limits.relations:,} terms", "relations")
        flip = relation[max(relation)] == -1
        entries = frozenset((number, -c if flip else c) for number, c in relation.items())
        if entries not in self._known:
            self._known.add(entries)
            self.relations.append(relation)
            self._reduction = None

    def explore(self, relations_of: RelationSource, until_zero: Vector | None = None) -> None:
        """Add the relations of every term not yet explored, and of those that they bring in.

        Stops early once `until_zero` is seen to vanish, which more relations could not undo.
        """
        next_check = len(self.terms)
        for term in track(self._unexplored(), self._what):
            for relation in relations_of(term):
                self.relate(relation)
            if until_zero is not None and next_check <= self._explored < len(self.terms):
                if not self.normal_form(until_zero):
                    return
                next_check = 8 * self._explored  # so that all the checks cost a fraction of the last reduction

    def _unexplored(self) -> Iterator[TensorTerm]:
        while self._explored < len(self.terms):
            self._explored += 1
            yield self.terms[self._explored - 1]

    def _reduced(self) -> _Reduction:
        if self._reduction is None:
            self._reduction = _Reduction(self._sort_keys, self.relations)
        return self._reduction

    def normal_form(self, vector: Vector) -> Vector:
        """The equal vector on the most preferred independent terms."""
        reduction = self._reduced()
        return reduction.to_numbers(reduction.echelon.remainder(reduction.to_columns(vector)))

    def short_form(self, vector: Vector) -> Vector:
        """An equal vector that is no longer, and is the normal form wherever that is as short as any found."""
        if not self.normal_form(vector):
            return {}
        reduction = self._reduced()
        echelon = reduction.echelon
        touching: dict[int, list[Vector]] = {}
        for relation in reduction.rows + echelon.reduced_relations():
            for column in relation:
                touching.setdefault(column, []).append(relation)
        result: Vector = {}
        for part in connected_parts(reduction.to_columns(vector), touching):
            forms = [echelon.remainder(part)]
            if len(forms[0]) > 1:
                forms = [shortened(form, touching) for form in (forms[0], within_support(part, echelon), part)]
            shortest = min(forms, key=len)
            result |= shortest
        return reduction.to_numbers(result)

    def independent(self, vectors: Sequence[Vector]) -> list[int]:
        """The places of those vectors that are independent of the ones before them, given the relations."""
        echelon = Echelon()
        return [place for place, vector in enumerate(vectors) if echelon.add(self.normal_form(vector))]

    def basis(self, relations: Sequence[Vector]) -> list[int]:
        """The most preferred terms that span all the others, given only these relations."""
        reduction = _Reduction(self._sort_keys, relations)
        return [number for column, number in enumerate(reduction.numbers) if column not in reduction.echelon.solved]


class _Reduction:
    """Relations in row echelon form, with one column for each term, in order of preference."""

    def __init__(self, sort_keys: Sequence[Any], relations: Sequence[Vector]) -> None:
        self.numbers = sorted(range(len(sort_keys)), key=sort_keys.__getitem__)
        self._columns = {number: column for column, number in enumerate(self.numbers)}
        self.rows = [self.to_columns(relation) for relation in relations]
        self.echelon = Echelon(self.rows)

    def to_columns(self, vector: Vector) -> Vector:
        return {self._columns[number]: c for number, c in vector.items()}

    def to_numbers(self, vector: Vector) -> Vector:
        return {self.numbers[column]: c for column, c in vector.items()}

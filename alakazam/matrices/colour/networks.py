"""The colour factors of one product, spelt in integers for `flows`, and flows as tensors again.

An open product of generators is a trace with one more letter, its marker, which stands for its two ends.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count, product
from math import prod
from typing import Any, NamedTuple

import sympy

from alakazam.core import scopes
from alakazam.core.application import is_bare
from alakazam.core.brackets import TraceBase
from alakazam.core.chains import overlap, split_chains
from alakazam.core.coefficients import Coefficient, narrow, reciprocal
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.matrices import IdMatrix
from alakazam.core.metrics import KroneckerBase, set_metric
from alakazam.core.tensors import TensorBase, from_head
from alakazam.matching.ordering import Factors, trace_over
from alakazam.matrices.colour.flows import Flow, Piece, Word, contract
from alakazam.matrices.colour.tensors import ColourAlgebra, ColourD, ColourF, ColourM, ColourT, ColourTensor

#: An f or a d, and its three letters.
Vertex = tuple[TensorBase, Word]
#: One term of a colour factor.
Diagram = tuple[Coefficient, Flow, tuple[Vertex, ...]]

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)


class Line(NamedTuple):
    """Where an open product stands: at a place among the matrices, or between a row and a column index."""

    place: int | None
    ends: tuple[Index, ...] = ()


def networks(term: TensorTerm) -> Iterator[Network]:
    """The network of each algebra that has a factor in the product, or in one of its traces."""
    found: dict[Any, ColourTensor] = {}
    for factor in term.factors:
        for inner in _traced(factor) or (factor,):
            if isinstance(inner, ColourTensor):
                found.setdefault(inner.head.extra, inner)
    return (Network(tensor.algebra, term.factors) for tensor in found.values())


def _traced(factor: Any) -> Factors:
    is_trace = isinstance(factor, TraceBase) and factor.operands and factor.operand.is_term
    return factor.operand.factors if is_trace else ()


class Network:
    """The traces, open products, f and d of one algebra in a distributed product."""

    def __init__(self, algebra: ColourAlgebra, factors: Factors) -> None:
        self.algebra, self.factors = algebra, factors
        self.vertices: tuple[Vertex, ...] = ()
        self.flow: Flow = ()
        #: The lines by their markers.
        self.lines: dict[int, Line] = {}
        self._spaces = frozenset([algebra.fundamental])
        # Other matrices cannot pass a derivative that is still to act, nor be written in components.
        self._moves_matrices = not any(is_bare(factor) or isinstance(factor, ColourT) for factor in factors)
        self._meanings: dict[int, Any] = {}
        self._letters: dict[str, int] = {}
        self._numbers = count(1)
        self._taken: set[int] = set()
        self._read()
        counts: Counter[int] = Counter(chain(*self._words))
        #: The letters that are summed within the network.
        self.links = {letter for letter, times in counts.items() if times == 2}

    @property
    def _words(self) -> list[Word]:
        return [*self.flow, *[word for _, word in self.vertices]]

    def _read(self) -> None:
        factors = self.factors
        for place, factor in enumerate(factors):
            if isinstance(factor, (ColourF, ColourD)) and self._is_own(factor):
                self.vertices += ((factor, tuple(map(self._index_letter, factor.indices))),)
                self._taken.add(place)
            elif self._is_trace(factor):
                self.flow += (self._word(_traced(factor)),)
                self._taken.add(place)
        closed, left_open = split_chains(factors)
        for run in chain.from_iterable(map(self._runs, (*closed, left_open))):
            self._add_line(Line(run[0]), run)
        self._read_components()

    def _is_own(self, factor: TensorBase) -> bool:
        return factor.head.extra == (self.algebra.fundamental,)

    def _is_trace(self, factor: Any) -> bool:
        inner = _traced(factor)
        return bool(inner) and factor.cyclic_spaces == self._spaces and all(map(self._is_letter, inner))

    def _is_letter(self, factor: TensorBase) -> bool:
        """Whether it is a generator, or another matrix on the same space whose entries are commuting numbers."""
        if factor.spaces != self._spaces or isinstance(factor, IdMatrix):
            return False
        if isinstance(factor, ColourM):
            return True
        is_plain = factor.shape == "square" and not factor.grading and not isinstance(factor, TraceBase)
        return is_plain and self._moves_matrices

    def _runs(self, places: Sequence[int]) -> Iterator[list[int]]:
        run: list[int] = []
        for place in places:
            if self._is_letter(self.factors[place]):
                run.append(place)
            elif run and overlap(self.factors[place].spaces, self._spaces):
                yield run
                run = []
        if run:
            yield run

    def _read_components(self) -> None:
        waiting = {k: f.indices for k, f in enumerate(self.factors) if isinstance(f, ColourT) and self._is_own(f)}
        by_row = {row: place for place, (_, row, _) in waiting.items() if row.is_summable}
        columns = {column for _, _, column in waiting.values() if column.is_summable}
        for start in sorted(waiting, key=lambda place: waiting[place][1] in columns):  # open products first
            run, place = [], start
            while place in waiting:
                run.append(place)
                place = by_row.get(waiting.pop(place)[2], -1)
            if run and place == start:
                self.flow += (self._word([self.factors[k] for k in run]),)
                self._taken.update(run)
            elif run:
                self._add_line(Line(None, (self.factors[start].indices[1], self.factors[run[-1]].indices[2])), run)

    def _add_line(self, line: Line, run: Sequence[int]) -> None:
        marker = -next(self._numbers)
        self.lines[marker] = line
        self.flow += ((marker, *self._word([self.factors[place] for place in run])),)
        self._taken.update(run)

    def _word(self, matrices: Sequence[TensorBase]) -> Word:
        return tuple([self._matrix_letter(matrix) for matrix in matrices])

    def _matrix_letter(self, matrix: TensorBase) -> int:
        if isinstance(matrix, ColourTensor):
            return self._index_letter(matrix.indices[0])
        letter = -next(self._numbers)
        self._meanings[letter] = matrix
        return letter

    def _index_letter(self, index: Index) -> int:
        letter = self.new_letter()
        if index.is_summable:
            letter = self._letters.setdefault(index.name, letter)
        self._meanings[letter] = index
        return letter

    def spelling(self, letter: int) -> Any:
        """What a letter stands for, in a form that other networks on the same factors share."""
        return self.lines.get(letter) or self._meanings[letter]

    @property
    def others(self) -> Factors:
        """The factors that are no part of it."""
        return tuple([factor for place, factor in enumerate(self.factors) if place not in self._taken])

    def new_letter(self) -> int:
        """A letter for a new dummy."""
        return next(self._numbers)

    def take_deltas(self) -> None:
        """Read each δ^{ab} as tr(T^a T^b), which halves the product."""
        for place, factor in enumerate(self.factors):
            if isinstance(factor, KroneckerBase) and factor.head.sets[0] is self.algebra.adjoint:
                self.flow += (tuple(map(self._index_letter, factor.indices)),)
                self._taken.add(place)

    @property
    def legs(self) -> int:
        """How many lines and other matrices it has, and adjoint indices that lead out of it."""
        return sum(map(len, self.flow)) + 3 * len(self.vertices) - 2 * len(self.links)

    @property
    def can_cross(self) -> bool:
        """Whether a product that starts on one line and ends on another can be written."""
        return all(line.ends for line in self.lines.values())

    @property
    def is_reducible(self) -> bool:
        """Whether it has a loop, a short trace, or a link that the completeness relation removes."""
        if self.algebra.N == 2 and any(isinstance(tensor, ColourD) for tensor, _ in self.vertices):
            return True
        words = self._words
        groups = list(range(len(words)))
        for letter in self.links:
            first, second = [place for place, word in enumerate(words) for other in word if other == letter]
            is_exchange = second < len(self.flow) and not self._joins_matrix_lines(words[first], words[second])
            if is_exchange or groups[first] == groups[second]:
                return True
            groups = [groups[first] if group == groups[second] else group for group in groups]
        return any(len(word) < 4 and min(word) >= 0 for word in self.flow)

    def _joins_matrix_lines(self, first: Word, second: Word) -> bool:
        return first[0] in self.lines and second[0] in self.lines and not self.can_cross

    @property
    def is_in_basis(self) -> bool:
        """Whether nothing is summed in an irreducible network, but between the right ends of lines."""
        inner = [word[: len(word) - sum(letter in self.links for letter in word)] for word in self.flow]
        return self.links.isdisjoint(chain(*inner, *[word for _, word in self.vertices]))

    def contracted(self) -> dict[Flow, Coefficient]:
        """The colour factor as products of traces in which nothing is summed."""
        pieces: list[Piece] = [[(1, word)] for word in self.flow]
        weight: Coefficient = 1
        for tensor, word in self.vertices:  # f = -2i tr([a, b] c) and d = 2 tr({a, b} c)
            is_f = isinstance(tensor, ColourF)
            pieces.append([(1, word), (-1 if is_f else 1, word[::-1])])
            weight *= -2 * sympy.I if is_f else 2
        summed, flows = contract(pieces)
        return {flow: _laurent(weight, tuple(digits), summed, self.algebra.N) for flow, digits in flows.items()}

    def in_basis(self, turn: int = 0) -> list[Summand]:
        """The product with its colour factor in the basis of traces, each written from its marker number `turn`."""
        flows = [(c, tuple([self._turned(word, turn) for word in flow])) for flow, c in self.contracted().items()]
        return [s for c, flow in flows for s in self.summands(c, flow) if c != 0]

    def _turned(self, word: Word, turn: int) -> Word:
        markers = [place for place, letter in enumerate(word) if letter in self.lines] or [0]
        start = markers[turn % len(markers)]
        return word[start:] + word[:start]

    def summands(self, coefficient: Coefficient, flow: Flow, vertices: tuple[Vertex, ...] = ()) -> list[Summand]:
        """The product with another colour factor. Traces of up to three generators are evaluated."""
        result = []
        for parts in product(*map(self._writable, flow)):
            weight = prod([c for c, _, _ in parts], start=coefficient)
            words = tuple([word for _, part, _ in parts for word in part])
            result.append((weight, self._written(words, sum([part[2] for part in parts], vertices))))
        return result

    def _writable(self, word: Word) -> list[Diagram]:
        """One trace, as traces that each hold at most one marker, at their start."""
        algebra = self.algebra
        markers = [place for place, letter in enumerate(word) if letter in self.lines]
        if not markers:
            if min(word) < 0 or len(word) > 3:
                return [(1, (word,), ())]
            if len(word) < 3:
                return [(HALF, (word,), ())] * (len(word) - 1)
            symmetric: list[Diagram] = [] if algebra.N == 2 else [(QUARTER, (), ((algebra.d, word),))]
            return [*symmetric, (sympy.I / 4, (), ((algebra.f, word),))]
        word = word[markers[0] :] + word[: markers[0]]
        if len(markers) == 1 or self.can_cross:
            return [(1, (word,), ())]
        # tr(X Y) = 2 tr(X T^e) tr(Y T^e) + tr X tr Y / N
        first, rest, link = word[: markers[1] - markers[0]], word[markers[1] - markers[0] :], self.new_letter()
        splits = (2, (*first, link), (*rest, link)), (reciprocal(algebra.N), first, rest)
        return [(c * d, (left, *more), ()) for c, left, right in splits for d, more, _ in self._writable(right)]

    def _written(self, flow: Flow, vertices: tuple[Vertex, ...]) -> TensorTerm:
        algebra, meanings = self.algebra, self._meanings
        used: set[str] = set()
        if new := sorted(set(chain(*flow, *[word for _, word in vertices])) - meanings.keys() - self.lines.keys()):
            used = scopes.used_names(self.factors)
            meanings = meanings | {letter: take_index(algebra.adjoint, used) for letter in new}

        def matrices(word: Word) -> list[TensorBase]:
            return [meanings[k] if k < 0 else from_head(algebra.T.head, (meanings[k],)) for k in word]

        scalars = [from_head(tensor.head, tuple([meanings[k] for k in word])) for tensor, word in vertices]
        placed: dict[int | None, list[TensorBase]] = {}
        for word in flow:
            line = self.lines.get(word[0])
            if line is None:
                is_delta = len(word) == 2 and min(word) >= 0
                scalars.append(
                    set_metric(*[meanings[k] for k in word]) if is_delta else trace_over(self._spaces, matrices(word))
                )
            elif line.ends:
                used = used or scopes.used_names(self.factors)
                scalars += self._in_components(word, meanings, used)
            else:
                placed[line.place] = matrices(word[1:])
        rest = [placed.get(k, ()) if k in self._taken else (factor,) for k, factor in enumerate(self.factors)]
        return from_factors((*scalars, *chain.from_iterable(rest)))

    def _in_components(self, word: Word, meanings: dict[int, Any], used: set[str]) -> Iterator[TensorBase]:
        """Each product runs from the row of its own marker to the column of the next."""
        starts = [place for place, letter in enumerate(word) if letter in self.lines]
        for start, stop in zip(starts, [*starts[1:], len(word)], strict=True):
            row, last = self.lines[word[start]].ends[0], self.lines[word[stop % len(word)]].ends[1]
            if stop == start + 1:
                yield set_metric(row, last)
            for place in range(start + 1, stop):
                column = last if place == stop - 1 else take_index(self.algebra.fundamental, used)
                yield from_head(self.algebra.components.head, (meanings[word[place]], row, column))
                row = column


@lru_cache(maxsize=4096)
def _laurent(weight: Coefficient, digits: tuple[int, ...], summed: int, N: Any) -> Coefficient:
    """`weight` times the polynomial with these coefficients, over (2N)^summed."""
    weight, N = weight * sympy.Rational(1, 2**summed), sympy.Integer(N) if isinstance(N, int) else N
    return narrow(sympy.Add(*[weight * digit * N ** (power - summed) for power, digit in enumerate(digits) if digit]))

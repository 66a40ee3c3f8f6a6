"""Comparing two expressions on random values, and finding the component in which they differ."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import prod
from typing import Any

import numpy as np
import sympy

from alakazam.components.census import Census
from alakazam.components.definitions import Definitions
from alakazam.components.evaluator import Evaluator
from alakazam.components.hooks import ComponentError, Setting, UnsuitableDimension
from alakazam.components.lightcone import with_both_signs
from alakazam.components.monomials import UNIT, Monomial
from alakazam.components.numbers import Numbers, Rationals, Residues, UnluckyDraw, primes
from alakazam.components.random_model import RandomModel
from alakazam.components.relations import check_disproof
from alakazam.components.values import End, Value
from alakazam.components.verdict import Counterexample, Verdict
from alakazam.core.brackets import TraceBase
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import ANY_SET, IndexSet
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk

#: Free indices with more components than this are contracted with random vectors.
_MOST_COMPONENTS = 1000
#: A failure that took more multiplications than this is not repeated on small integers.
_MOST_WORK_TO_REPEAT = 500_000
#: Roots and absolute values make an identity depend on signs, which only many draws can cover.
_TRIALS_WITH_FUNCTIONS = 16
_FIRST_DIMENSION, _DIMENSIONS_TRIED, _MOST_UNSUITABLE, _MOST_REDRAWS = 3, 3, 24, 8


class Comparison:
    """Two expressions with the same free indices, and a seeded source of random values."""

    def __init__(self, left: Tensorial, right: Tensorial, seed: int) -> None:
        self.left, self.right = with_both_signs(left), with_both_signs(right)
        self.free = sorted((right if left.is_zero else left).free_indices, key=lambda index: index.sort_key)
        self.generator = np.random.default_rng(seed)
        self._primes = (primes()[place % len(primes())] for place in count(seed))

    def verdict(self, trials: int) -> Verdict:
        symbols = self._dimension_symbols()
        settings = self._suitable_dimensions(symbols) if symbols else [self._census({})]
        tried: list[dict[sympy.Symbol, sympy.Expr]] = []
        for census in settings:
            extras = [len(tried)] if symbols else range(trials)
            if (example := self._counterexample(census, extras)) is not None:
                check_disproof(census.generic, census.heads)
                return Verdict(example)
            tried.append(census.definitions.setting.dimensions)
        return Verdict(None, tuple(tried) if symbols else ())

    def _census(self, dimensions: dict[sympy.Symbol, int]) -> Census:
        census = Census(Definitions(Setting(dimensions)))
        census.add(self.left)
        census.add(self.right)
        return census

    def _dimension_symbols(self) -> list[sympy.Symbol]:
        sets = {entry for side in (self.left, self.right) for factor in walk(side) for entry in _sets_of(factor)}
        sizes = [size for entry in sets - {ANY_SET} for size in (entry.dimension, *entry.signature)]
        return sorted({symbol for size in sizes if not isinstance(size, int) for symbol in size.free_symbols}, key=str)

    def _suitable_dimensions(self, symbols: list[sympy.Symbol]) -> Iterator[Census]:
        """The first suitable values, and last one that is too large for any identity of low dimensions."""
        found = unsuitable = 0
        for value in count(_FIRST_DIMENSION):
            try:
                census = self._census({symbol: value + place for place, symbol in enumerate(symbols)})
                self._check_suitable(census)
            except UnsuitableDimension:
                unsuitable += 1
                if unsuitable > _MOST_UNSUITABLE:
                    raise
                continue
            found += 1
            is_last = found >= _DIMENSIONS_TRIED and census.is_generic_dimension()
            if found < _DIMENSIONS_TRIED or is_last:
                yield census
            if is_last:
                return

    def _check_suitable(self, census: Census) -> None:
        setting = census.definitions.setting
        for index_set in census.index_sets.keys() - {ANY_SET}:
            size = setting.dimension(index_set)
            if size <= census.highest_values.get(index_set, 0) or (index_set.flip_sign == -1 and size % 2):
                raise UnsuitableDimension(f"{index_set.name} cannot have the dimension {size}")
        for coefficient in census.coefficients:
            there = coefficient.xreplace(setting.dimensions)
            if there == 0 or there.has(sympy.zoo, sympy.nan):
                raise UnsuitableDimension(f"the coefficient {coefficient} is zero or infinite in every dimension tried")

    def _counterexample(self, census: Census, extras: Any) -> Counterexample | None:
        for extra in extras:
            trial = self._trial(census, Residues(next(self._primes)), extra)
            has_guessed = trial.model.scalars.has_guessed
            # Values guessed for functions obey fewer relations than the true ones, but are always real.
            if has_guessed and (trial.differs() or census.has_dagger):
                return self._with_true_functions(census)
            if trial.differs():
                readable = [Rationals(3), Rationals(9), Rationals(99)] * (trial.model.ring.work < _MOST_WORK_TO_REPEAT)
                repeats = (self._trial(census, numbers, extra) for numbers in readable)
                return next(filter(Trial.differs, repeats), trial).counterexample()
        return None

    def _with_true_functions(self, census: Census) -> Counterexample | None:
        for number in range(_TRIALS_WITH_FUNCTIONS):
            trial = self._trial(census, Rationals(*[(9, 2), (50, 53), (200, 47), (60, 251)][number % 4]), number % 2)
            if trial.differs():
                return trial.counterexample()
        return None

    def _trial(self, census: Census, numbers: Numbers, extra: int) -> Trial:
        for _ in range(_MOST_REDRAWS):
            try:
                return Trial(self, RandomModel(numbers, census, self.generator, extra))
            except UnluckyDraw:
                if isinstance(numbers, Rationals):
                    numbers = Rationals(2 * numbers.largest, numbers.denominator)
                else:
                    numbers = Residues(next(self._primes))
        raise ComponentError("this divides by something that is zero for all components")


def _sets_of(factor: TensorBase) -> list[IndexSet]:
    spaces = factor.cyclic_spaces if isinstance(factor, TraceBase) else factor.head.spaces
    return [entry for entry in (*factor.head.sets, *spaces, *factor.head.extra) if isinstance(entry, IndexSet)]


class Trial:
    """Both sides in one random model."""

    def __init__(self, comparison: Comparison, model: RandomModel) -> None:
        self.comparison, self.model, self.evaluator = comparison, model, Evaluator(model)
        self.lengths = {index.name: model.dimension(index.index_set) for index in comparison.free}
        self.probes: dict[str, Value] = {}
        if prod(self.lengths.values()) > _MOST_COMPONENTS:
            for name, length in self.lengths.items():
                self.probes[name] = Value(
                    (name,), (UNIT,), model.ring.numbers.random(comparison.generator, (1, length))
                )
        self._compare()

    def _compare(self) -> None:
        comparison, probes = self.comparison, list(self.probes.values())
        sides = [self.evaluator.whole(side, comparison.free, probes) for side in (comparison.left, comparison.right)]
        self.left, self.right = self.model.alike(*sides)
        self.difference = self.model.ring.subtract(self.left, self.right)
        self.place = next(self._differences(), None)

    def _differences(self) -> Iterator[tuple[Monomial, tuple[int, ...]]]:
        for number, *position in np.argwhere(self.difference.array != 0).tolist():
            monomial = self.difference.monomials[number]
            is_residue = isinstance(self.model.ring.numbers, Residues)
            if is_residue or not _vanishes(self._number(self.difference, monomial, tuple(position))):
                yield monomial, tuple(position)

    def differs(self) -> bool:
        return self.place is not None

    def _number(self, value: Value, monomial: Monomial, position: tuple[int, ...]) -> sympy.Expr:
        """The complex number beside a product of generators."""
        total = sympy.S.Zero
        for other, array in zip(value.monomials, value.array, strict=True):
            if other.odd == monomial.odd:
                total += sympy.I**other.imaginary * (array[position] if position else array)
        return total

    def counterexample(self) -> Counterexample:
        positions = {name: self._narrow(name) for name in self.probes}
        assert self.place is not None
        monomial, position = self.place
        positions |= dict(zip(self.difference.labels, position, strict=True))  # type: ignore[arg-type]
        ends = [label for label in self.difference.labels if isinstance(label, End)]
        sides = [[end for end in sorted(ends, key=self._space_order) if end.is_row == side] for side in (True, False)]
        sizes, numbers = self.model.sizes, self.model.ring.numbers
        entry = [np.ravel_multi_index([positions[e] for e in s], [sizes[e.space] for e in s]) for s in sides if s]  # type: ignore[index]
        is_residue = isinstance(numbers, Residues)
        return Counterexample(
            {index: positions[index.name] + index.index_set.first_value for index in self.comparison.free},
            self._number(self.left, monomial, position),
            self._number(self.right, monomial, position),
            self.model.setting.dimensions | ({} if is_residue else self.model.scalars.symbols),
            {} if is_residue else self._values(),
            tuple(int(place) + 1 for place in entry),
            len(monomial.odd),
            getattr(numbers, "prime", None),
        )

    def _space_order(self, end: End) -> int:
        return list(self.model.sizes).index(end.space)

    def _narrow(self, name: str) -> int:
        """Turn a random vector into a basis vector on which the sides still differ."""
        for position, vector in enumerate(np.eye(self.lengths[name])):
            self.probes[name] = self.model.ring.integers((name,), vector)
            self._compare()
            if self.differs():
                return position
        raise AssertionError("a vector is a sum of basis vectors")

    def _values(self) -> dict[TensorBase, Any]:
        found = {}
        for tensor in self.model.census.generic.values():
            is_plain = not (tensor.is_operator or tensor.grading or tensor.spaces)
            if is_plain and (tensor.depends or not tensor.is_invariant):
                value = self.evaluator.slotted(tensor, ())
                entries = [self._number(value, UNIT, position) for position in np.ndindex(value.shape)]
                found[tensor] = sympy.Array(entries, value.shape) if value.shape else entries[0]
        return found


def _vanishes(number: sympy.Expr) -> bool:
    """Whether an exact number, such as sin²3 + cos²3 - 1, is zero: its digits then change with the precision."""
    if number.is_Rational:
        return bool(number == 0)
    rough, fine = (number.evalf(digits, maxn=digits) for digits in (40, 120))
    if not all(part.is_Number for part in fine.as_real_imag()):
        raise ComponentError(f"SymPy cannot tell whether {number} is zero")
    return bool(fine == 0 or abs((rough - fine).evalf(120)) * 10**10 > abs(fine))

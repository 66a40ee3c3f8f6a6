"""A chain spelt in integers for `wedges`, `words` and `word_traces`, and their results as tensors again."""

from __future__ import annotations

from collections import Counter
from functools import cached_property, lru_cache
from typing import Any

import sympy

from alakazam.core import scopes
from alakazam.core.application import is_bare
from alakazam.core.coefficients import Coefficient, narrow
from alakazam.core.expressions import Summand
from alakazam.core.fresh import unused_indices
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.metrics import EpsilonTensor, set_metric
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.workspace import current_workspace
from alakazam.matrices.clifford.chains import Chain, Factors
from alakazam.matrices.clifford.family import is_flat
from alakazam.matrices.clifford.wedges import EPSILON, Frame, Monomial, Products, Wedges, Word

_FIXED, _FREE, _CONTRACTED = range(3)


class Letters:
    """The letters of a chain, numbered in the order that `simplify` gives them.

    Fixed values come first, then free indices, then the rest by what they are contracted with. The
    order never depends on the name of a dummy, nor on that of a free index unless `by_name`.
    """

    def __init__(self, chain: Chain, *, by_name: bool = True) -> None:
        self.index_set = chain.family.index_set
        self._others = chain.before + chain.after
        self._by_name = by_name
        self._is_flat = is_flat(self.index_set)
        counts = Counter([index.name for block in chain.blocks for index in block if index.is_summable])
        summed = {name: -1 - k for k, name in enumerate(name for name, count in counts.items() if count == 2)}
        self._partners = {i.name: factor for factor in self._others for i in factor.indices if counts[i.name] == 1}
        # No vector may be carried past a derivative that is still to act.
        movable = not any(map(is_bare, self._others))
        vectors = {name: factor for name, factor in self._partners.items() if movable and _is_vector(factor)}

        sign = chain.sign
        meanings: dict[Index, Index | Head] = {}
        for index in (index for block in chain.blocks for index in block if index.name not in summed):
            if index.value is not None and self._is_flat and not index.is_upper:
                sign *= self.index_set.metric_sign(index.value)
                meanings[index] = index.at(True)
            else:
                meanings[index] = vectors[index.name].head if index.name in vectors else index
        keys = {meaning: self._key(index) for index, meaning in meanings.items()}
        #: What each letter is: an index, or the head of a vector.
        self.meanings: list[Index | Head] = sorted(keys, key=keys.__getitem__)
        #: Letters with equal keys have no order but that in which they stand.
        self.keys = [keys[meaning] for meaning in self.meanings]
        numbers = {meaning: number for number, meaning in enumerate(self.meanings)}
        self.wedges: Wedges = tuple(
            tuple([summed[i.name] if i.name in summed else numbers[meanings[i]] for i in block])
            for block in chain.blocks
        )
        taken = set(map(id, vectors.values()))
        before, after = (tuple([f for f in part if id(f) not in taken]) for part in (chain.before, chain.after))
        #: The chain without its gamma matrices and vectors.
        self.rest = chain._replace(sign=sign, before=before, blocks=(), after=after)
        self._fresh: list[Index] = []

    def _key(self, index: Index) -> tuple[Any, ...]:
        if index.value is not None:
            return _FIXED, index.value, self._is_flat or index.is_upper
        partner = self._partners.get(index.name)
        if partner is None:
            return _FREE, index.sort_key if self._by_name else ""
        order = current_workspace().table("sort_order")
        return _CONTRACTED, order.get(partner.name, len(order)), partner.name, partner.labels, partner.head.colour

    @cached_property
    def frame(self) -> Frame:
        dimension = self.index_set.dimension
        values = {k: m.value for k, m in enumerate(self.meanings) if isinstance(m, Index) and m.value is not None}
        units = {k: self.index_set.metric_sign(value) for k, value in values.items()} if self._is_flat else {}
        return Frame(dimension if isinstance(dimension, int) else _symbolic_dimension(), units)

    def coefficient(self, value: Any) -> Coefficient:
        """An integer, or a polynomial in the dimension, as a coefficient."""
        return value if type(value) is int else narrow(value.as_expr(self.index_set.dimension))

    def summands(self, products: Products) -> list[Summand]:
        """The term, with its gamma matrices replaced by these products."""
        return [self.summand(wedges, monomial, c) for (wedges, monomial), c in products.items()]

    def summand(self, wedges: Wedges, monomial: Monomial, coefficient: Any) -> Summand:
        chain, scalars = self.chain(wedges, monomial)
        return chain.summand(self.coefficient(coefficient), scalars)

    def chain(self, wedges: Wedges, monomial: Monomial) -> tuple[Chain, Factors]:
        """The chain with these wedges, and the commuting factors that go with it."""
        dummies: list[Index] = []
        scalars = self._scalars(monomial, dummies)
        summed: dict[int, Index] = {}
        blocks = tuple([self._indices(wedge, dummies, scalars, summed) for wedge in wedges])
        return self.rest._replace(blocks=blocks), tuple(scalars)

    def scalars(self, monomial: Monomial) -> Factors:
        """The metrics, scalar products and epsilon of a monomial."""
        return tuple(self._scalars(monomial, []))

    def _scalars(self, monomial: Monomial, dummies: list[Index]) -> list[TensorBase]:
        scalars: list[TensorBase] = []
        for letters in monomial:
            if letters[0] == EPSILON:
                if not all(letter in self.frame.units for letter in letters[1:]):  # ε^{0123} = 1
                    scalars.append(EpsilonTensor(*self._indices(letters[1:], dummies, scalars, {})))
                continue
            first, second = self.meanings[letters[0]], self.meanings[letters[1]]
            if isinstance(first, Index):
                scalars.append(set_metric(first, second) if isinstance(second, Index) else from_head(second, (first,)))
            elif isinstance(second, Index):
                scalars.append(from_head(first, (second,)))
            else:
                dummy = self._dummy(dummies)
                scalars += from_head(first, (dummy.flipped,)), from_head(second, (dummy,))
        return scalars

    def _indices(
        self, letters: Word, dummies: list[Index], scalars: list[TensorBase], summed: dict[int, Index]
    ) -> tuple[Index, ...]:
        """The slots for these letters. Each vector joins `scalars`, on a new dummy."""
        indices = []
        for letter in letters:
            if letter < 0:
                index = summed[letter] = summed[letter].flipped if letter in summed else self._dummy(dummies)
            elif isinstance(meaning := self.meanings[letter], Index):
                index = meaning
            else:
                index = self._dummy(dummies)
                scalars.append(from_head(meaning, (index.flipped,)))
            indices.append(index)
        return tuple(indices)

    def _dummy(self, dummies: list[Index]) -> Index:
        """The next unused index, which joins `dummies`."""
        if len(dummies) == len(self._fresh):
            used = self._names | {index.name for index in self._fresh}
            self._fresh.append(next(unused_indices(self.index_set, used)))
        dummies.append(self._fresh[len(dummies)])
        return dummies[-1]

    @cached_property
    def _names(self) -> set[str]:
        own = {meaning.name for meaning in (*self.meanings, *self.rest.ends) if isinstance(meaning, Index)}
        return own | scopes.used_names(self.rest.before + self.rest.after)


def _is_vector(factor: TensorBase) -> bool:
    """Whether a factor has one index, and can be moved anywhere at no cost."""
    is_plain = not (factor.is_operator or factor.spaces or factor.grading or factor.has_rigid_levels)
    return is_plain and len(factor.indices) == 1


@lru_cache(maxsize=1)
def _symbolic_dimension() -> Any:
    return sympy.ring([sympy.Dummy("d")], sympy.ZZ)[1]

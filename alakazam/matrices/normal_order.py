"""Sorting inside `simplify`: matrices with known relations go into an order that no renaming of dummies changes.

Only the workspace's relations are used. A type with an algebra of its own, such as γ, orders its products itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from alakazam.algebra.hooks import simplification_rule
from alakazam.canonical.forms import Canonicaliser
from alakazam.core import scopes
from alakazam.core.expressions import Summand, TensorTerm, from_factors, from_summands
from alakazam.core.indices import Index
from alakazam.core.matrices import MatrixBase
from alakazam.core.operators import CyclicBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute_term, reapply, splice, walk
from alakazam.core.workspace import current_workspace
from alakazam.matching.ordering import Factors, Product, rotations
from alakazam.matching.slots import own_indices
from alakazam.matrices.commutators import TABLE, has_stored_names, stored_exchange
from alakazam.matrices.sorting import Key, arrange, expand_remainders, most_matrices, name_key, sort


class _Site(NamedTuple):
    """One product of a term, at any depth."""

    factors: Factors
    #: The whole term, with a sum in the place of this product.
    put: Callable[[list[Summand]], list[Summand]]
    operator: Any = None


def _sites(site: _Site) -> Iterator[_Site]:
    """The products that hold two matrices or more, the innermost first."""
    factors = site.factors
    factor: Any
    for place, factor in enumerate(factors):
        for slot, operand in enumerate(factor.operands if factor.operands and factor.is_linear else ()):

            def put(summands: list[Summand], place: int = place, slot: int = slot) -> list[Summand]:
                operator: Any = factors[place]
                operands = (*operator.operands[:slot], from_summands(summands), *operator.operands[slot + 1 :])
                return site.put(splice(factors[:place], reapply(operator, *operands), factors[place + 1 :]))

            yield from _sites(_Site(operand.factors, put, factor))
    if sum(bool(factor.spaces) for factor in factors) > 1:
        yield site


class _Keys:
    """Sort keys in which a dummy is known by the tensor at its other end, so that p̸ comes before q̸."""

    def __init__(self, term: TensorTerm) -> None:
        self._free = scopes.scan(term.factors)[0]
        self._holders: dict[str, list[tuple[TensorBase, int]]] = {}
        for factor in walk(term):
            for slot, index in enumerate(own_indices(factor)):
                self._holders.setdefault(index.name, []).append((factor, slot))

    def __call__(self, factor: TensorBase) -> Key:
        slots = [self._slot(factor, slot, index) for slot, index in enumerate(own_indices(factor))]
        inside = [sorted(name_key(f) for f in walk(operand)) for operand in factor.operands]
        if factor.operands:  # the canonical form may reorder what an operator holds
            free = sorted(index.sort_key for index in factor.indices if not self._is_dummy(index))
            return name_key(factor), [(1, free)], sorted(inside)
        return name_key(factor), sorted(slots) if factor.head.blocks else slots, inside

    def _is_dummy(self, index: Index) -> bool:
        return index.is_summable and index.name not in self._free

    def _slot(self, factor: TensorBase, slot: int, index: Index) -> Key:
        if not self._is_dummy(index):
            return 1, [index.sort_key]
        other, place = next((held for held in self._holders[index.name] if held[0] is not factor), (factor, slot))
        if other.is_operator:
            return 0, [(name_key(other), [], 0)]
        orbits = ([k for column in block for k in column] for block in other.head.blocks)
        first = next((min(orbit) for orbit in orbits if place in orbit), place)
        return 0, [(name_key(other), sorted(i.sort_key for i in other.indices if not self._is_dummy(i)), first)]


@simplification_rule(MatrixBase, whole_term=True)
def order_matrices(term: TensorTerm, thorough: bool = False) -> list[Summand] | None:
    """Sort the first product whose matrices can be put in a lesser order by their relations."""
    if not current_workspace().table(TABLE):
        return None
    sites = [s for s in _sites(_Site(term.factors, list)) if has_stored_names({f.name for f in s.factors})]
    if not sites:
        return None
    keys = _Keys(term)
    for site in sites:
        if (result := _least_rotation(site, keys)) is not None:
            return site.put(result)
    for site in sites:
        if (result := _break_tie(term, site, keys, thorough)) is not None:
            return result
    return None


@simplification_rule(MatrixBase, whole_term=True, deep=True)
def _order_matrices_thoroughly(term: TensorTerm) -> list[Summand] | None:
    return order_matrices(term, thorough=True)


def _least_rotation(site: _Site, keys: _Keys) -> list[Summand] | None:
    """The product sorted, or None if it is. In a trace, the least order that any rotation reaches is the sorted one."""
    turned = rotations(site.factors, site.operator.cyclic_spaces) if isinstance(site.operator, CyclicBase) else ()
    outcomes = []
    for sign, factors in [(1, site.factors), *turned]:
        product, order = Product(factors, stored_exchange), [keys(factor) for factor in factors]
        moved, final, remainders = arrange(product, order)
        summands = [(moved, from_factors(tuple([factors[p] for p in final]))), *expand_remainders(remainders)]
        word = [order[position] for position in final if factors[position].spaces]
        outcomes.append((word, product.exchanges, [(sign * c, term) for c, term in summands]))
    _, exchanges, summands = min(outcomes, key=lambda outcome: outcome[:2])
    if not exchanges:
        return None
    if len(summands) > 1 and most_matrices(summands[1:]) >= most_matrices(summands[:1]):
        sort(from_factors(site.factors))  # raises at once if remainders that are no shorter never end
    return summands


def _break_tie(term: TensorTerm, site: _Site, keys: _Keys, thorough: bool) -> list[Summand] | None:
    """Exchange two neighbours that the keys cannot tell apart, if that gives T = -T + r, as in p̸p̸ or cc.

    When `thorough`, also if it gives a term that the canonical form lists earlier.
    """
    factors = site.factors
    canonicaliser, own = Canonicaliser(), None
    for spaces in dict.fromkeys(factor.spaces for factor in factors if factor.spaces):
        for first, second in pairwise(place for place, factor in enumerate(factors) if factor.spaces == spaces):
            if keys(factors[first]) != keys(factors[second]):
                continue
            product = Product(factors, stored_exchange)
            found = product.gather([second, first])
            if found is None or product.exchanges != 1:
                continue
            swapped = from_factors((*found.before, factors[second], factors[first], *found.after))
            ((weight, whole),) = site.put([(found.sign, swapped)])
            own = own or canonicaliser.canonical(term)
            ((inner, whole),) = distribute_term(whole)
            sign, _, key = canonicaliser.canonical(whole)
            rest = expand_remainders(found.remainders)
            if key == own[2] and weight * inner * sign * own[0] == -1:
                return site.put([(Fraction(1, 2) * c, new) for c, new in rest])
            if not sign or (thorough and key < own[2]):
                return site.put([(found.sign, swapped), *rest])
    return None

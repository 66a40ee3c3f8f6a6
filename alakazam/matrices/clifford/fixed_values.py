"""γ^a X_a = γ^0 X_0 + γ^1 X_1 + …, by which `cong` relates gamma matrices at fixed values to the others."""

from __future__ import annotations

from collections.abc import Iterator

from alakazam.algebra.relation_hooks import linear_relations
from alakazam.core import scopes
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.metrics import set_metric
from alakazam.matrices.clifford.chains import Factors, find_chains
from alakazam.matrices.clifford.duality import dual, has_dual, is_fixed
from alakazam.matrices.clifford.family import family_of, is_flat
from alakazam.matrices.gamma import CliffordTensor


@linear_relations(CliffordTensor)
def _sums_over_values(term: TensorTerm) -> Iterator[list[Summand]]:
    yield from _sums_holding(term.factors)
    for chain in find_chains(term.factors):
        if has_dual(chain) and is_fixed(chain):  # γ^{01} γ5 is written as γ^{23}, but belongs to other sums
            for _, other in dual(chain):
                yield from _sums_holding(other.factors)


def _sums_holding(factors: Factors) -> Iterator[list[Summand]]:
    """For a matrix with a fixed index: each other index written out, and each sum that the product is part of."""
    for place, gamma in enumerate(factors):
        if not isinstance(gamma, CliffordTensor) or family_of(gamma) is None:
            continue
        index_set, vector = gamma.index_set, gamma.indices[: gamma.rank]
        if not isinstance(index_set.dimension, int) or not is_flat(index_set) or all(i.is_summable for i in vector):
            continue
        dummy = take_index(index_set, scopes.used_names(factors))
        for slot, index in enumerate(vector):
            summed = _with_slot(factors, place, slot, dummy)
            if index.is_summable:
                yield _written_out((set_metric(index, dummy.flipped), *summed), dummy)
                continue
            for other, factor in enumerate(factors):
                for its_slot, its_index in enumerate(() if other == place or factor.is_operator else factor.indices):
                    if its_index in (index, index.flipped):
                        yield _written_out(_with_slot(summed, other, its_slot, dummy.flipped), dummy)


def _with_slot(factors: Factors, place: int, slot: int, index: Index) -> Factors:
    indices = factors[place].indices
    changed = factors[place].with_indices((*indices[:slot], index, *indices[slot + 1 :]))
    return *factors[:place], changed, *factors[place + 1 :]


def _written_out(factors: Factors, dummy: Index) -> list[Summand]:
    """The product's terms for each value of a dummy, less the product."""
    index_set = dummy.index_set
    values = [index_set[index_set.first_value + step] for step in range(index_set.dimension)]
    terms = [scopes.rename_factors(factors, {dummy: value, dummy.flipped: value.flipped}) for value in values]
    return [(-1, from_factors(factors)), *[(1, from_factors(term)) for term in terms]]

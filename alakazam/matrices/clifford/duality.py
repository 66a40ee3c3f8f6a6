"""The identities of a fixed dimension, which trade an antisymmetric gamma matrix for ε and its complement."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from alakazam.core import scopes
from alakazam.core.chains import permutation_sign
from alakazam.core.coefficients import Coefficient, narrow
from alakazam.core.expressions import Summand, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import EpsilonTensor, set_metric
from alakazam.matrices.clifford.chains import Chain, Factors
from alakazam.matrices.clifford.family import is_flat, volume_phase


def has_dual(chain: Chain) -> bool:
    """Whether the chain is one matrix whose dual can be written. In components there is no γ5."""
    dimension = chain.family.index_set.dimension
    is_single = len(chain.blocks) == 1 and not chain.is_closed
    return is_single and isinstance(dimension, int) and bool(dimension % 2 or chain.family.spaces)


def is_fixed(chain: Chain) -> bool:
    """Whether all its indices are fixed values, under a flat metric."""
    return is_flat(chain.family.index_set) and all(i.value is not None for block in chain.blocks for i in block)


def is_past_the_middle(chain: Chain) -> bool:
    """Whether its dual has a lower rank or, at half the dimension, is the one without γ5."""
    return bool(2 * len(chain.blocks[0]) + chain.is_chiral > chain.family.index_set.dimension)


def dual(chain: Chain) -> list[Summand]:
    """γ^A = ω ε^{AB} γ5 γ_{B reversed} / |B|!, for a chain of one matrix."""
    if len(chain.blocks[0]) > chain.family.index_set.dimension:
        return []
    weight, scalars, other = dual_chain(chain)
    return [other.summand(weight, scalars)]


def dual_chain(chain: Chain) -> tuple[Coefficient, Factors, Chain]:
    """The dual in parts: a number, the ε unless the values are fixed, and the other matrix."""
    index_set, (block,) = chain.family.index_set, chain.blocks
    rank = index_set.dimension - len(block)
    weight: Coefficient
    scalars: Factors = ()
    if is_fixed(chain):
        weight, others = _fixed_complement(index_set, block)
    else:
        used = chain.used_names()
        others = [take_index(index_set, used) for _ in range(rank)]
        weight, scalars = narrow(Fraction(1, factorial(rank))), (EpsilonTensor(*block, *others),)
        others = [index.flipped for index in others]
    if index_set.dimension % 2 == 0:
        chain = chain._replace(sign=chain.sign * (-1) ** rank, is_chiral=not chain.is_chiral)
    return weight * volume_phase(index_set), scalars, chain._replace(blocks=(tuple(reversed(others)),))


def _fixed_complement(index_set: IndexSet, block: tuple[Index, ...]) -> tuple[int, list[Index]]:
    """The one term of ε^{AB} γ_B: its sign, and the upper values B."""
    values = [index.value or 0 for index in block]
    first = index_set.first_value
    others = [value for value in range(first, first + index_set.dimension) if value not in values]
    sign = permutation_sign(values + others) if len(set(values)) == len(values) else 0
    for value in others + [index.value or 0 for index in block if not index.is_upper]:
        sign *= index_set.metric_sign(value)
    return sign, [index_set[value] for value in others]


def find_epsilon(factors: Factors, index_set: IndexSet) -> int | None:
    """The position of the set's own ε in a product."""
    for place, factor in enumerate(factors):
        is_epsilon = type(factor) is EpsilonTensor and factor.index_set is index_set
        if is_epsilon and factor.head is EpsilonTensor(*factor.indices).head:
            return place
    return None


def schouten(factors: Factors, epsilon: int, holder: int) -> list[Summand]:
    """ε^{ab…} V^e = η^{ea} ε^{fb…} V_f + η^{eb} ε^{af…} V_f + …, for the first index of the factor V."""
    moved, *others = factors[holder].indices
    dummy = take_index(moved.index_set, scopes.used_names(factors))
    slots = factors[epsilon].indices
    result: list[Summand] = []
    for slot, index in enumerate(slots):
        new = list(factors)
        new[epsilon] = factors[epsilon].with_indices((*slots[:slot], dummy, *slots[slot + 1 :]))
        new[holder] = factors[holder].with_indices((dummy.flipped, *others))
        result.append((1, from_factors((set_metric(moved, index), *new))))
    return result

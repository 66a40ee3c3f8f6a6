"""Products of Levi-Civita tensors, and their components."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations
from math import factorial
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.metrics import contract_invariants
from alakazam.core.backgrounds import respects_background
from alakazam.core.chains import permutation_sign
from alakazam.core.coefficients import Coefficient
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, from_factors
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.metrics import EpsilonTensorBase, declared_metric, set_metric
from alakazam.core.traversal import distribute, map_terms_deep


@respects_background
def eliminate_epsilon(expression: Any) -> TensorExpression:
    """Replace pairs of epsilons by Kronecker deltas, and raise and lower with those that are metrics.

    >>> eliminate_epsilon(EpsilonTensor(-μ, -ν, -ρ, -σ) * EpsilonTensor(μ, ν, ρ, σ))
    -24
    """
    return map_terms_deep(distribute(expression), _eliminate, "eliminate_epsilon")


def _eliminate(term: TensorTerm) -> Iterator[Summand]:
    for coefficient, contracted in contract_invariants(term, (EpsilonTensorBase,)):
        reduced = reduce_epsilons(contracted)
        if reduced is None:
            yield coefficient, contracted
        else:
            yield from ((coefficient * c * d, last) for c, new in reduced for d, last in _eliminate(new))


@simplification_rule(EpsilonTensorBase)
def reduce_epsilons(term: TensorTerm) -> list[Summand] | None:
    """One step: evaluate an epsilon that its fixed indices decide, or expand the pair that shares most dummies."""
    factors: tuple[Any, ...] = term.factors
    places = [place for place, factor in enumerate(factors) if isinstance(factor, EpsilonTensorBase)]
    for place in places:
        epsilon, deltas = _with_last_value(factors[place])
        value = _component(epsilon)
        if value is not None:
            return [(value, from_factors(factors[:place] + deltas + factors[place + 1 :]))] if value else []
    pairs = [(a, b) for a, b in combinations(places, 2) if _can_expand(factors[a], factors[b])]
    if not pairs:
        return None
    first, second = max(pairs, key=lambda pair: len(_shared(factors[pair[0]], factors[pair[1]])))
    before, rest = factors[:first], factors[first + 1 : second] + factors[second + 1 :]
    return [(c, from_factors(before + deltas + rest)) for c, deltas in _determinant(factors[first], factors[second])]


def _with_last_value(epsilon: Any) -> tuple[Any, tuple[Any, ...]]:
    """ε^{23i} = ε^{231} δ^i_1: where one slot alone is not fixed, one value is left for it."""
    unfixed = [index for index in epsilon.indices if index.value is None]
    if len(unfixed) != 1 or len(epsilon.indices) == 1 or not unfixed[0].is_summable or unfixed[0].is_wildcard:
        return epsilon, ()
    index_set = epsilon.index_set
    values = range(index_set.first_value, index_set.first_value + index_set.dimension)
    last = index_set[min(set(values) - {index.value for index in epsilon.indices})].at(unfixed[0].is_upper)
    return epsilon.renamed({unfixed[0]: last}), (set_metric(unfixed[0], last.flipped),)


def _shared(first: Any, second: Any) -> list[Index]:
    return [index for index in first.indices if index.is_summable and index.flipped in second.indices]


def _can_expand(first: Any, second: Any) -> bool:
    index_set = first.index_set
    if second.index_set is not index_set or index_set.lightcone or first.head is not second.head:
        return False
    return bool(index_set.flip_sign == 1 or first.indices[0].is_upper != second.indices[0].is_upper)


def _lower_component(epsilon: Any) -> Coefficient:
    """ε_{12…n}, given that ε^{12…n} = 1."""
    index_set = epsilon.index_set
    if index_set.flip_sign == 1:
        return index_set.det
    if index_set.flip_sign == 0:
        return 1
    # Only where ε is itself the metric is the lower form its inverse; ε^{αβ} ε_{αβ} = -2 then.
    return -epsilon.antisym_contraction(True) * epsilon.antisym_contraction(False) if epsilon.is_set_metric else 1


def _determinant(first: Any, second: Any) -> Iterator[tuple[Coefficient, tuple[Any, ...]]]:
    """ε^{c… a…} ε_{c… b…} = sgn(η) k! det(δ^a_b), for k shared indices c."""
    shared = _shared(first, second)
    left = [index for index in first.indices if index not in shared]
    right = [index for index in second.indices if index.flipped not in shared or not index.is_summable]
    if len(set(left)) < len(left) or len(set(right)) < len(right):
        return
    check_terms(factorial(len(left)), "this product of two epsilons")
    weight = _lower_component(first) * factorial(len(shared))
    weight *= permutation_sign([first.indices.index(index) for index in shared + left])
    weight *= permutation_sign([second.indices.index(index) for index in [i.flipped for i in shared] + right])
    for order in permutations(range(len(left))):
        yield weight * permutation_sign(order), tuple(set_metric(a, right[k]) for a, k in zip(left, order, strict=True))


def _component(epsilon: Any) -> Coefficient | None:
    """The value of an epsilon if its fixed indices decide it, and otherwise None."""
    index_set = epsilon.index_set
    metric = declared_metric(index_set)
    fixed = [index for index in epsilon.indices if index.value is not None]
    if metric is not None and metric.depends:
        return 0 if len(set(fixed)) < len(fixed) else None
    values = [index.value for index in fixed]
    if len(set(values)) < len(values):
        return 0
    if len(fixed) < len(epsilon.indices):
        return None
    sign: Coefficient = permutation_sign(values)
    if index_set.flip_sign != 1:
        return sign if fixed[0].is_upper else sign * _lower_component(epsilon)
    for index in fixed:
        sign *= 1 if index.is_upper else index_set.metric_sign(index.value)
    return sign

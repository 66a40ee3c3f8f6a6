"""`simplify` on a long trace of distinct gamma matrices, whose terms need sorting but no canonical search."""

from __future__ import annotations

from itertools import chain
from typing import Any

from alakazam.algebra.hooks import simplification_shortcut
from alakazam.canonical.forms import Canonicaliser
from alakazam.core.brackets import Trace
from alakazam.core.coefficients import Coefficient, total
from alakazam.core.expressions import TensorExpression, Tensorial, from_distinct, from_factors
from alakazam.core.metrics import KroneckerDelta, Metric
from alakazam.matrices.gamma import GammaM
from alakazam.matrices.traces import eliminate_trace, without_cycle_collection

#: With fewer terms than this, or fewer matrices, the usual way is as quick.
_FEWEST_TERMS, _FEWEST_MATRICES = 100, 8


@simplification_shortcut
def _simplify_pairings(value: Tensorial) -> TensorExpression | None:
    if _is_long_trace(value):
        value = eliminate_trace(value)
    summands = value._pairs
    if len(summands) < _FEWEST_TERMS or not all(map(_is_flat_metric, summands[0][1].factors)):
        return None
    return _sorted_pairings(value)


def _is_long_trace(value: Tensorial) -> bool:
    factors: Any = value._pairs[0][1].factors if len(value._pairs) == 1 else ()
    if len(factors) != 1 or type(factors[0]) is not Trace or not factors[0].operand.is_term:
        return False
    matrices = factors[0].operand.factors
    are_single = all(type(matrix) is GammaM and len(matrix.indices) == 1 for matrix in matrices)
    return are_single and _FEWEST_MATRICES <= len(matrices) == len(factors[0].free_indices)


def _is_flat_metric(factor: Any) -> bool:
    is_metric = type(factor) in (Metric, KroneckerDelta) and not factor.depends
    return is_metric and factor.index_set.flip_sign == 1 and all(index.is_summable for index in factor.indices)


@without_cycle_collection()
def _sorted_pairings(value: Tensorial) -> TensorExpression | None:
    """The canonical form of a sum of products of metrics, or None unless their indices are all free."""
    products = [term.factors for _, term in value._pairs]
    written = {id(factor): factor for factor in chain.from_iterable(products)}
    free = len(products[0]) * 2
    if len(from_factors(products[0]).free_indices) != free or set(map(len, products)) != {free // 2}:
        return None
    if not all(map(_is_flat_metric, written.values())) or len({f.head.sets[0] for f in written.values()}) != 1:
        return None
    canonicaliser = Canonicaliser()
    forms = {key: canonicaliser.canonical(from_factors((factor,))) for key, factor in written.items()}
    canonicaliser.take_sum()  # it refuses rival declarations
    metrics = {key: term.factors[0] for _, term, key in forms.values()}
    ranks = {key: rank for rank, key in enumerate(sorted(metrics))}
    rank_of = {identity: ranks[key] for identity, (_, _, key) in forms.items()}.__getitem__
    groups: dict[tuple[int, ...], list[Coefficient]] = {}
    for (coefficient, _), factors in zip(value._pairs, products, strict=True):
        groups.setdefault(tuple(sorted(map(rank_of, map(id, factors)))), []).append(coefficient)
    by_rank = [metrics[key] for key in ranks]
    heads = [factor.head for factor in by_rank]
    order = sorted(groups)
    if len(set(heads)) > 1:  # terms go by their tensors first, and then by their indices
        kind = [heads.index(head) for head in heads].__getitem__
        order.sort(key=lambda key: tuple(map(kind, key)))
    metric = by_rank.__getitem__
    sums = [
        group[0] if len(group) == 1 and type(group[0]) is int else total(group)
        for group in map(groups.__getitem__, order)
    ]
    return from_distinct([(c, from_factors(tuple(map(metric, key)))) for key, c in zip(order, sums, strict=True) if c])

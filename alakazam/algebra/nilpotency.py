"""A product of more copies of an odd tensor than it has components is zero: θ_α θ_β θ_γ = 0."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import prod

from alakazam.core.expressions import TensorTerm
from alakazam.core.heads import Head
from alakazam.core.indices import Index


def component_counts(heads: Iterable[Head]) -> dict[Head, int]:
    """The anticommuting tensors among these, each with an upper bound on its components."""
    counts = {}
    for head in heads:
        if head.grading and head.sets and not head.spaces and not head.cls.is_operator:
            ranges = [index_set.dimension for index_set in head.sets if not index_set.lightcone]
            if ranges and all(isinstance(size, int) for size in ranges):
                counts[head] = prod(ranges)
    return counts


def is_nilpotent(term: TensorTerm, counts: dict[Head, int]) -> bool:
    """Whether the product holds more copies of one of those tensors than that."""
    held = [factor for factor in term.factors if factor.head in counts]
    if len(held) < 2:
        return False
    copies = Counter((factor.head, tuple(map(_kind, factor.indices))) for factor in held)
    return any(number > counts[head] for (head, _), number in copies.items())


def _kind(index: Index) -> Index | bool:
    """Without a metric the two levels are independent components, and so are different lightcone signs."""
    return index if index.index_set.lightcone else index.index_set.metric is None and index.is_upper

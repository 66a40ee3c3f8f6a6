"""What a name in a replacement means. Text cannot tell until a match shows the sets of its wildcards."""

from __future__ import annotations

from alakazam.core.expressions import Tensorial
from alakazam.core.heads import Head
from alakazam.core.metrics import EpsilonTensor, delta, set_metric
from alakazam.core.tensors import Tensor, TensorBase, from_head
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace
from alakazam.matrices.gamma import GammaM, has_clifford_algebra


class Namesakes:
    """Takes a plain tensor to its namesake in an expression, or else the declared or built-in one."""

    def __init__(self, expression: Tensorial) -> None:
        heads = {factor.head: None for factor in walk(expression) if not factor.is_operator}
        self._known = {(head.name, head.labels, head.sets): head for head in heads}
        #: The plain tensors that turned out to have no namesake.
        self.unknown: set[Head] = set()

    def __call__(self, factor: TensorBase) -> TensorBase:
        head = factor.head
        if head.cls is not Tensor or head.depends or head.tableaux or head.weights or head.field:
            return factor
        meant = self._known.get((head.name, head.labels, head.sets)) or _declared(head)
        if meant is None:
            result = _built_in(factor)
            if result is factor:
                self.unknown.add(head)
            return result
        return from_head(meant, factor.indices).with_indices(factor.indices)  # a metric on mixed levels is δ


def _declared(head: Head) -> Head | None:
    key = head.name, head.labels, tuple(index_set.name for index_set in head.sets)
    declared: TensorBase | None = current_workspace().table("tensors").get(key)
    return None if declared is None or declared.is_operator or declared.head.sets != head.sets else declared.head


def _built_in(factor: TensorBase) -> TensorBase:
    name, indices = factor.name, factor.indices
    if factor.labels or len(set(factor.head.sets)) != 1 or indices[0].index_set.lightcone:
        return factor
    index_set = indices[0].index_set
    if name == "γ" and has_clifford_algebra(index_set):
        return GammaM(*indices)  # type: ignore[no-any-return]
    if name in ("ε", "ϵ") and len(indices) == index_set.dimension:
        return EpsilonTensor(*indices)
    if len(indices) == 2 and name == "δ" and indices[0].is_upper != indices[1].is_upper:
        return delta(*indices)
    if len(indices) == 2 and index_set.metric is not None and name == index_set.metric.name_in(index_set):
        is_mixed = indices[0].is_upper != indices[1].is_upper
        return set_metric(*indices) if is_mixed or not index_set.levels else index_set.metric(*indices)
    return factor

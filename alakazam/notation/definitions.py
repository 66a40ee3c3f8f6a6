"""Names that stand for expressions, with any indices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from alakazam.core import arithmetic, scopes
from alakazam.core.errors import FreeIndexMismatch, InvalidArgument
from alakazam.core.expressions import Tensorial, as_expression
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.metrics import set_metric
from alakazam.core.relabelling import names_in
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace
from alakazam.notation.scope import Labels, sign_key


def define(name: str, labels: Labels, indices: tuple[Index, ...], value: Tensorial) -> None:
    """From now on the name, with any indices in the places of these, stands for `value`."""
    free = [index for index in indices if not index.index_set.lightcone]
    if len({index.name for index in free}) < len(free) or not all(index.is_summable for index in free):
        raise InvalidArgument("the indices on the left of a definition must all be different, and free")
    if not value.is_zero and set(free) != set(value.free_indices):
        raise FreeIndexMismatch(
            f"the two sides must have the same free indices: the left has {arithmetic.describe_indices(free)}, "
            f"the right has {arithmetic.describe_indices(value.free_indices)}"
        )
    sets = tuple(index.index_set.name for index in indices)
    if len(free) == len(indices):
        forget(name, labels, sets)
    elif any(index.name in "±∓" for index in indices):
        raise InvalidArgument("a name with ± stands for two; define each with its own signs")
    current_workspace().record("definitions", (name, labels, sets + sign_key(indices)), (indices, value))


def forget(name: str, labels: Labels, sets: tuple[str, ...]) -> None:
    """Drop whatever the name means with these labels and slots."""
    workspace = current_workspace()
    for key, (indices, _) in list(workspace.table("definitions").items()):
        if key[:2] == (name, labels) and key[2] == sets + sign_key(indices):
            workspace.forget("definitions", key)
    workspace.forget("tensors", (name, labels, sets))
    if not sets:
        workspace.forget("symbols", "_".join([name, *(label.text for label in labels)]))


def instantiate(value: Tensorial, old: Sequence[Index], new: Sequence[Index]) -> Tensorial:
    """`value` with the indices `new` for its free indices `old`. The metric changes a level, from outside."""
    scopes.check_written(new)
    if value.is_zero or tuple(old) == tuple(new):
        return as_expression(value)
    used = names_in(value) | {index.name for index in new}
    renaming: dict[Index, Index] = {}
    metrics: list[Tensorial] = []
    for before, after in zip(old, new, strict=True):
        if before.index_set.lightcone:
            continue
        if before.is_upper == after.is_upper or can_turn(value, before):
            renaming[before] = after
            continue
        renaming[before] = inner = take_index(before.index_set, used).at(before.is_upper)
        if after.is_wildcard:
            raise InvalidArgument(f"a wildcard cannot change the level of {before.name} in a defined name")
        metric: Any = set_metric(after, inner.flipped)
        # ψ^α = ε^{αβ} ψ_β and ψ_α = ε_{αβ} ψ^β, unless the metric's class says otherwise
        metrics.append(metric if metric.exchange_sign == 1 else metric.antisym_contraction(after.is_upper) * metric)
    return as_expression(arithmetic.product([*metrics, arithmetic.reindex(value, renaming)]))


def can_turn(value: Tensorial, index: Index) -> bool:
    """Whether writing the index at its other level is the same as contracting it with the metric."""
    factor: Any
    for factor in walk(value):
        if index in factor.indices:
            if factor.is_operator and factor.shields(index.index_set):
                return False
            if not getattr(factor, "is_set_metric", True) and factor.has_rigid_levels and len(factor.indices) == 2:
                return False
    return index.index_set.flip_sign == 1

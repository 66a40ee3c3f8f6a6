"""The slots of a form: which indices they are, and in which order."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from alakazam.algebra.metrics import contract_all
from alakazam.algebra.reduction import cong
from alakazam.core import arithmetic
from alakazam.core.chains import permutation_sign
from alakazam.core.errors import AlakazamWarning, InvalidArgument, InvalidDifferentialForm
from alakazam.core.expressions import TensorExpression, Tensorial
from alakazam.core.fresh import take_like
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import KroneckerBase, SymMetricBase, set_metric
from alakazam.core.names import expand_names
from alakazam.core.options import one_or_many
from alakazam.core.workspace import current_workspace


def carries_forms(index_set: IndexSet) -> bool:
    return not index_set.lightcone and not index_set.grading


def form_set(given: IndexSet | None, *values: Tensorial) -> IndexSet:
    """The set that these are forms over: that of their coordinate, or spacetime, or the only one that they have."""
    if given is not None:
        if not isinstance(given, IndexSet):
            raise InvalidArgument(f"index_set takes an IndexSet, not {given!r}")
        return given
    held = Counter(i.index_set for value in values for i in value.free_indices if carries_forms(i.index_set))
    along = {s for value in values for c in value.depends for s in c.index_sets if carries_forms(s)}
    declared = [s for s in current_workspace().table("index_sets").values() if carries_forms(s)]
    candidates = list(along & held.keys() or along or held or declared)
    if not candidates:
        raise InvalidDifferentialForm("there is no index set for this to be a form over")
    best = [s for s in candidates if s.name == "spacetime"] or [
        s for s in candidates if held[s] == max(held[other] for other in candidates)
    ]
    if len(best) > 1:
        names = " or ".join(sorted(s.name for s in best))
        raise InvalidDifferentialForm(f"this may be a form over {names}; say which with index_set=")
    return best[0]


def form_slots(value: Tensorial, index_set: IndexSet) -> list[Index]:
    slots = [index for index in value.free_indices if index.index_set is index_set]
    if not index_set.flip_sign and index_set.levels and any(index.is_upper for index in slots):
        raise InvalidDifferentialForm(f"a form has lower indices, and {index_set.name} has no metric to lower them")
    for a, b in pairwise(slots):
        if not cong(value, -with_slots(value, [a, b], [b, a])):
            raise InvalidDifferentialForm(f"{value} is no form: it is not antisymmetric in {a.name} and {b.name}")
    return slots


def with_slots(value: Tensorial, slots: Sequence[Index], new: Sequence[Index]) -> Tensorial:
    """The same tensor with other indices in these slots. A level is changed by the metric, from outside."""
    used = {index.name for index in (*value.free_indices, *new)}
    renaming: dict[Index, Index] = {}
    metrics = []
    for old, index in zip(slots, new, strict=True):
        renaming[old] = index if old.is_upper == index.is_upper else take_like(old, used)
        if old.is_upper != index.is_upper:
            metrics.append(set_metric(index, renaming[old].flipped))
    renamed = arithmetic.reindex(value, renaming)
    if not metrics:
        return renamed
    return contract_all(arithmetic.product([renamed, *metrics]), (SymMetricBase, KroneckerBase), "changing levels")


def in_order(form: TensorExpression, slots: list[Index]) -> TensorExpression:
    """The same form, written so that its first term has the slots in this order."""
    written = [index for index in form.free_indices if index in slots]
    if not written or written == slots:
        return form
    sign = permutation_sign([slots.index(index) for index in written])
    return arithmetic.scale(sign, with_slots(form, written, slots))


def ordered_slots(value: Tensorial, index_set: IndexSet, order: Any) -> list[Index]:
    """The slots in the given order, which is a list of indices or their names, or else as written."""
    slots = form_slots(value, index_set)
    if order is None:
        return slots
    by_name = {index.name: index for index in slots}
    given = expand_names(order) if isinstance(order, str) else one_or_many(order)
    names = [index.name if isinstance(index, Index) else str(index) for index in given]
    if sorted(names) != sorted(by_name):
        raise InvalidArgument(f"order must list each index of the form once: {', '.join(by_name) or 'there are none'}")
    return [by_name[name] for name in names]


def noted(form: TensorExpression, index_set: IndexSet) -> TensorExpression:
    """Remember the latest form on these indices, for `check_order`."""
    slots = [index for index in form.free_indices if index.index_set is index_set]
    current_workspace().cache[noted, frozenset(slots)] = slots, form
    return form


def check_order(value: Tensorial, slots: list[Index], only_first: bool = False) -> None:
    """Warn of a form that was built with its slots in one order, and has been rewritten to show another."""
    built, form = current_workspace().cache.get((noted, frozenset(slots)), (slots, value))
    is_odd = permutation_sign([built.index(index) for index in slots]) < 0
    if (built[:1] != slots[:1] if only_first else is_odd) and cong(form, value):
        written, meant = (" ".join(index.name for index in order) for order in (slots, built))
        warnings.warn(
            f"the slots of this form are read as written, {written}, but it was built with {meant}; "
            f'to keep that order pass order="{meant}", or simplify only at the end',
            AlakazamWarning,
            stacklevel=3,
        )

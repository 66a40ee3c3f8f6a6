"""Differential forms, as their antisymmetric components, and the Lie derivative.

A form's slots are its free indices of one set, in the order in which its first term has them.
Indices of other sets, such as colour, are carried along.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import comb, factorial
from typing import Any

from alakazam.algebra.metrics import contract_all
from alakazam.algebra.reduction import cong
from alakazam.calculus.definitions import definitions
from alakazam.calculus.nesting import is_derivative
from alakazam.core import arithmetic
from alakazam.core.chains import permutation_sign
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument, InvalidDifferentialForm, OverusedIndices
from alakazam.core.expressions import ZERO, TensorExpression, Tensorial, as_expression, as_tensorial
from alakazam.core.fresh import take_index, take_like
from alakazam.core.indices import Index, IndexSet
from alakazam.core.limits import check_terms
from alakazam.core.metrics import EpsilonTensor, KroneckerBase, SymMetricBase, set_metric
from alakazam.core.names import normal_name
from alakazam.core.operators import OperatorBase, PartialDerivative, operator_from
from alakazam.core.relabelling import names_in
from alakazam.core.workspace import current_workspace


def is_form(expression: Any, index_set: IndexSet | None = None) -> bool:
    """Whether it is a differential form: antisymmetric in its indices of spacetime, or of the given set.

    >>> is_form(AntisymmetricTensor("F", -μ, -ν)), is_form(Tensor("T", -μ, -ν))
    (True, False)
    """
    value = as_tensorial(expression)
    try:
        return not value.free_indices or _form_slots(value, _form_set(index_set, value)) is not None
    except InvalidDifferentialForm:
        return False


def star(form: Any, index_set: IndexSet | None = None) -> TensorExpression:
    """The Hodge dual, (⋆ω)^{a…} = ε^{a… b…} ω_{b…} / p!. Its indices are upper, and named as the form's first.

    >>> star(AntisymmetricTensor("F", -μ, -ν))
    1/2 ε^{μνρσ} F_{ρσ}
    """
    value = as_tensorial(form)
    if value.is_zero:
        return ZERO
    index_set = _form_set(index_set, value)
    slots, dimension = _form_slots(value, index_set), index_set.dimension
    if index_set.flip_sign != 1 or not isinstance(dimension, int):
        raise InvalidDifferentialForm(
            f"the Hodge star needs a symmetric metric and a whole number as the dimension of {index_set.name}"
        )
    if len(slots) > dimension:
        return ZERO
    used = {index.name for index in value.free_indices}
    free = [index.at(True) for index in slots] + [
        take_index(index_set, used) for _ in range(dimension - 2 * len(slots))
    ]
    summed = [take_like(index, used) for index in slots]
    epsilon = EpsilonTensor(*free[: dimension - len(slots)], *[index.flipped for index in summed])
    return arithmetic.scale(Fraction(1, factorial(len(slots))), epsilon * _with_slots(value, slots, summed))


def wedge(first: Any, *others: Any, index_set: IndexSet | None = None) -> TensorExpression:
    """The exterior product, (α ∧ β)_{a… b…} = (p + q)! / (p! q!) α_{[a…} β_{b…]}. A repeated index gets a new name.

    >>> wedge(Tensor("A", -μ), Tensor("B", -ν))
    A_{μ} B_{ν} - A_{ν} B_{μ}
    """
    left, *rest = values = [as_tensorial(form) for form in (first, *others)]
    if any(value.is_zero for value in values):
        return ZERO
    if not any(value.free_indices for value in values):
        return as_expression(arithmetic.product(values))
    index_set = _form_set(index_set, *values)
    ours = _form_slots(left, index_set)
    for right in rest:
        right = _apart(right, left, index_set)
        theirs = _form_slots(right, index_set)
        slots = ours + theirs
        if _exceeds_dimension(len(slots), index_set):
            return ZERO
        check_terms(comb(len(slots), len(ours)), "this wedge product")
        terms = []
        for chosen in combinations(range(len(slots)), len(ours)):
            order = [*chosen, *(place for place in range(len(slots)) if place not in chosen)]
            moved = [slots[place] for place in order]
            product = _with_slots(left, ours, moved[: len(ours)]) * _with_slots(right, theirs, moved[len(ours) :])
            terms.append(permutation_sign(order) * product)
        left, ours = arithmetic.add_all(terms), slots
    return as_expression(left)


def contraction(vector: Any, form: Any) -> TensorExpression:
    """The interior product, (ι_v ω)_{b…} = v^a ω_{a b…}.

    >>> contraction(Tensor("v", μ), AntisymmetricTensor("ω", -ν, -ρ))
    v^{μ} ω_{μρ}
    """
    vector, value = as_tensorial(vector), as_tensorial(form)
    if vector.is_zero or value.is_zero:
        return ZERO
    index_set = _form_set(None, vector, value)
    slots = _form_slots(value, index_set)
    vector, index = _as_vector(vector, index_set, {i.name for i in value.free_indices if i not in slots[:1]})
    return as_expression(vector * _with_slots(value, slots[:1], [index.flipped])) if slots else ZERO


def exterior_derivative(form: Any, x: Coordinate, index: Index | None = None, dname: Any = "∂") -> TensorExpression:
    """(dω)_{a b…} = (p + 1) ∂_{[a} ω_{b…]}, whose new first slot is `index`, lower, or else an unused one.

    `dname` is a derivative, or its name: that of a declared one, or else of a partial derivative.

    >>> exterior_derivative(Tensor("A", -ν, depends=x), x, μ)
    ∂_{μ}A_{ν} - ∂_{ν}A_{μ}
    """
    value, index_set = as_tensorial(form), _set_of(x)
    slots = _form_slots(value, index_set)
    if index is None:
        index = take_index(index_set, names_in(value))
    elif not isinstance(index, Index) or index.index_set is not index_set or not index.is_summable:
        raise InvalidArgument(f"the new slot takes an index of {index_set.name}, not {index!r}")
    elif any(index.name == other.name for other in value.free_indices):
        raise OverusedIndices(f"the form already has the index {index.name}; give another for the new slot")
    derivative = _derivative(dname, x, index.at(False))
    if _exceeds_dimension(len(slots) + 1, index_set):
        return ZERO
    # A curved metric does not pass through ∂, so there the result is given with lower indices.
    new = [index.at(False), *[slot.at(False) if derivative.shields(index_set) else slot for slot in slots]]
    terms = [
        (-1) ** place * derivative[slot](_with_slots(value, slots, new[:place] + new[place + 1 :]))
        for place, slot in enumerate(new)
    ]
    return _in_order(arithmetic.add_all(terms), new)


def lie_derivative(vector: Any, tensor: Any, x: Coordinate) -> TensorExpression:
    """The Lie derivative along a vector, of a tensor whose indices are at the levels written.

    >>> lie_derivative(Tensor("v", ν, depends=x), Tensor("A", -μ, depends=x), x)
    v^{ν} ∂_{ν}A_{μ} + ∂_{μ}v^{ν} A_{ν}
    """
    vector, value, index_set = as_tensorial(vector), as_tensorial(tensor), _set_of(x)
    if vector.is_zero or value.is_zero:
        return ZERO
    slots = [index for index in value.free_indices if index.index_set is index_set]
    if slots and not index_set.levels:
        raise InvalidArgument(f"upper and lower indices transform differently, and {index_set.name} has no levels")
    written = [index for term in value.terms for factor in term.factors for index in factor.indices]
    if any(index.index_set is index_set and not index.is_summable for index in written):
        raise InvalidArgument(
            "take the Lie derivative of the whole tensor, and fix the values of its indices afterwards"
        )
    vector, index = _as_vector(vector, index_set, {other.name for other in value.free_indices})
    summed = index.at(True)
    vector = _with_slots(vector, [index], [summed])
    partial = _derivative("∂", x, summed.flipped)
    terms = [vector * partial(value)]
    for slot in slots:
        if slot.is_upper:  # - ∂_c v^a T^c
            terms.append(-partial(_with_slots(vector, [summed], [slot])) * _with_slots(value, [slot], [summed]))
        else:  # + ∂_a v^c T_c
            terms.append(partial[slot](vector) * _with_slots(value, [slot], [summed.flipped]))
    return arithmetic.add_all(terms)


def _set_of(x: Coordinate) -> IndexSet:
    if not isinstance(x, Coordinate) or len(x.index_sets) != 1 or not _carries_forms(x.index_sets[0]):
        raise InvalidArgument(f"expected a Coordinate with one ordinary index, such as x^μ, not {x!r}")
    return x.index_sets[0]


def _carries_forms(index_set: IndexSet) -> bool:
    return not index_set.lightcone and not index_set.grading


def _form_set(given: IndexSet | None, *values: Tensorial) -> IndexSet:
    """The set that these are forms over: that of their coordinate, or spacetime, or the only one that they have."""
    if given is not None:
        if not isinstance(given, IndexSet):
            raise InvalidArgument(f"index_set takes an IndexSet, not {given!r}")
        return given
    held = Counter(i.index_set for value in values for i in value.free_indices if _carries_forms(i.index_set))
    along = {s for value in values for c in value.depends for s in c.index_sets if _carries_forms(s)}
    declared = [s for s in current_workspace().table("index_sets").values() if _carries_forms(s)]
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


def _form_slots(value: Tensorial, index_set: IndexSet) -> list[Index]:
    slots = [index for index in value.free_indices if index.index_set is index_set]
    if not index_set.flip_sign and index_set.levels and any(index.is_upper for index in slots):
        raise InvalidDifferentialForm(f"a form has lower indices, and {index_set.name} has no metric to lower them")
    for a, b in pairwise(slots):
        if not cong(value, -_with_slots(value, [a, b], [b, a])):
            raise InvalidDifferentialForm(f"{value} is no form: it is not antisymmetric in {a.name} and {b.name}")
    return slots


def _exceeds_dimension(degree: int, index_set: IndexSet) -> bool:
    return isinstance(index_set.dimension, int) and degree > index_set.dimension


def _with_slots(value: Tensorial, slots: Sequence[Index], new: Sequence[Index]) -> Tensorial:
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


def _in_order(form: TensorExpression, slots: list[Index]) -> TensorExpression:
    """The same form, written so that its first term has the slots in this order."""
    written = [index for index in form.free_indices if index in slots]
    if not written or written == slots:
        return form
    sign = permutation_sign([slots.index(index) for index in written])
    return arithmetic.scale(sign, _with_slots(form, written, slots))


def _apart(value: Tensorial, other: Tensorial, index_set: IndexSet) -> Tensorial:
    """With new names for the free indices that `other` has too, except those of other sets that can be summed."""
    taken = {index.name: index for index in other.free_indices}
    used = {*taken, *names_in(value)}
    clashing = [
        i
        for i in value.free_indices
        if i.name in taken and (i.index_set is index_set or i.flipped is not taken[i.name])
    ]
    return arithmetic.reindex(value, {index: take_like(index, used) for index in clashing})


def _as_vector(vector: Tensorial, index_set: IndexSet, taken: set[str]) -> tuple[Tensorial, Index]:
    """The vector and its index, renamed if that is taken."""
    slots = [index for index in vector.free_indices if index.index_set is index_set]
    if len(slots) != 1:
        raise InvalidDifferentialForm(f"a vector has one index of {index_set.name}, but {vector} has {len(slots)}")
    index = take_like(slots[0], taken | names_in(vector)) if slots[0].name in taken else slots[0]
    return _with_slots(vector, slots, [index]), index


def _derivative(given: Any, x: Coordinate, index: Index) -> Any:
    if isinstance(given, OperatorBase) and is_derivative(given) and given.head.sets == x.index_sets:
        return operator_from(given.head, (index,), ())
    if not isinstance(given, str):
        raise InvalidArgument(f"dname takes a derivative with one index of {index.index_set.name}, or a name")
    declared = [factor.head for factor in current_workspace().table("tensors").values() if is_derivative(factor)]
    for head in (*declared, *sorted(definitions().expandable, key=lambda head: head.colour)):
        if head.name == normal_name(given) and head.sets == x.index_sets and x in head.depends:
            return operator_from(head, (index,), ())
    return PartialDerivative(given, index, wrt=x)

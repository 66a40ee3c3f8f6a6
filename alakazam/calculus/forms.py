"""Differential forms, as their antisymmetric components, and the Lie derivative.

A form's slots are its free indices of one set, in the order in which its first term has them.
Indices of other sets, such as colour, are carried along.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import comb, factorial
from typing import Any

from alakazam.calculus.definitions import definitions
from alakazam.calculus.form_slots import (
    carries_forms,
    check_order,
    form_set,
    form_slots,
    in_order,
    noted,
    ordered_slots,
    with_slots,
)
from alakazam.calculus.geometry.connection import has_bare_connection, weighted_densities
from alakazam.calculus.nesting import is_derivative
from alakazam.components.positions import coordinate_of
from alakazam.core import arithmetic
from alakazam.core.chains import permutation_sign
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import InvalidArgument, InvalidDifferentialForm, OverusedIndices
from alakazam.core.expressions import ZERO, TensorExpression, Tensorial, as_expression, as_tensorial
from alakazam.core.fresh import take_index, take_like
from alakazam.core.indices import Index, IndexSet
from alakazam.core.limits import check_terms
from alakazam.core.metrics import EpsilonTensor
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
        return not value.free_indices or form_slots(value, form_set(index_set, value)) is not None
    except InvalidDifferentialForm:
        return False


def star(form: Any, index_set: IndexSet | None = None, *, order: Any = None) -> TensorExpression:
    """The Hodge dual, (⋆ω)^{a…} = ε^{a… b…} ω_{b…} / p!. Its indices are upper, and named as the form's first.

    `order` lists the form's indices in the order of its slots, if that is not the order written.

    >>> star(AntisymmetricTensor("F", -μ, -ν))
    1/2 ε^{μνρσ} F_{ρσ}
    """
    value = as_tensorial(form)
    if value.is_zero:
        return ZERO
    index_set = form_set(index_set, value)
    slots, dimension = ordered_slots(value, index_set, order), index_set.dimension
    if index_set.flip_sign != 1 or not isinstance(dimension, int):
        raise InvalidDifferentialForm(
            f"the Hodge star needs a symmetric metric and a whole number as the dimension of {index_set.name}"
        )
    if len(slots) > dimension:
        return ZERO
    if order is None and dimension != 2 * len(slots):
        check_order(value, slots)
    used = {index.name for index in value.free_indices}
    free = [index.at(True) for index in slots] + [
        take_index(index_set, used) for _ in range(dimension - 2 * len(slots))
    ]
    summed = [take_like(index, used) for index in slots]
    epsilon = EpsilonTensor(*free[: dimension - len(slots)], *[index.flipped for index in summed])
    dual = arithmetic.scale(Fraction(1, factorial(len(slots))), epsilon * with_slots(value, slots, summed))
    return noted(dual, index_set)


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
    index_set = form_set(index_set, *values)
    ours = form_slots(left, index_set)
    for right in rest:
        right = _apart(right, left, index_set)
        theirs = form_slots(right, index_set)
        slots = ours + theirs
        if _exceeds_dimension(len(slots), index_set):
            return ZERO
        check_terms(comb(len(slots), len(ours)), "this wedge product")
        terms = []
        for chosen in combinations(range(len(slots)), len(ours)):
            order = [*chosen, *(place for place in range(len(slots)) if place not in chosen)]
            moved = [slots[place] for place in order]
            product = with_slots(left, ours, moved[: len(ours)]) * with_slots(right, theirs, moved[len(ours) :])
            terms.append(permutation_sign(order) * product)
        left, ours = arithmetic.add_all(terms), slots
    return noted(as_expression(left), index_set)


def contraction(vector: Any, form: Any, *, order: Any = None) -> TensorExpression:
    """The interior product, (ι_v ω)_{b…} = v^a ω_{a b…}. `order` is as for `star`.

    >>> contraction(Tensor("v", μ), AntisymmetricTensor("ω", -ν, -ρ))
    v^{μ} ω_{μρ}
    """
    vector, value = as_tensorial(vector), as_tensorial(form)
    if vector.is_zero or value.is_zero:
        return ZERO
    index_set = form_set(None, vector, value)
    slots = ordered_slots(value, index_set, order)
    if order is None:
        check_order(value, slots, only_first=True)
    vector, index = _as_vector(vector, index_set, {i.name for i in value.free_indices if i not in slots[:1]})
    return as_expression(vector * with_slots(value, slots[:1], [index.flipped])) if slots else ZERO


def exterior_derivative(form: Any, x: Coordinate, index: Index | None = None, dname: Any = "∂") -> TensorExpression:
    """(dω)_{a b…} = (p + 1) ∂_{[a} ω_{b…]}, whose new first slot is `index`, lower, or else an unused one.

    `dname` is a derivative, or its name: that of a declared one, or else of a partial derivative.

    >>> exterior_derivative(Tensor("A", -ν, depends=x), x, μ)
    ∂_{μ}A_{ν} - ∂_{ν}A_{μ}
    """
    value, x = as_tensorial(form), _coordinate(x)
    index_set = x.index_sets[0]
    slots = form_slots(value, index_set)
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
        (-1) ** place * derivative[slot](with_slots(value, slots, new[:place] + new[place + 1 :]))
        for place, slot in enumerate(new)
    ]
    return noted(in_order(arithmetic.add_all(terms), new), index_set)


def lie_derivative(vector: Any, tensor: Any, x: Coordinate) -> TensorExpression:
    """The Lie derivative along a vector, of a tensor whose indices are at the levels written.

    A product with the volume element of a `Geometry` is a density, and gets the term for its weight.

    >>> lie_derivative(Tensor("v", ν, depends=x), Tensor("A", -μ, depends=x), x)
    v^{ν} ∂_{ν}A_{μ} + ∂_{μ}v^{ν} A_{ν}
    """
    vector, value, x = as_tensorial(vector), as_tensorial(tensor), _coordinate(x)
    index_set = x.index_sets[0]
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
    if has_bare_connection(value, index_set):
        raise InvalidArgument(
            "Γ is not a tensor; its Lie derivative is geometry.perturb(Γ, lie_derivative(v, g, x), 1)"
        )
    vector, index = _as_vector(vector, index_set, {other.name for other in value.free_indices})
    summed = index.at(True)
    vector = with_slots(vector, [index], [summed])
    partial = _derivative("∂", x, summed.flipped)
    terms = [vector * partial(value)]
    for slot in slots:
        if slot.is_upper:  # - ∂_c v^a T^c
            terms.append(-partial(with_slots(vector, [summed], [slot])) * with_slots(value, [slot], [summed]))
        else:  # + ∂_a v^c T_c
            terms.append(partial[slot](vector) * with_slots(value, [slot], [summed.flipped]))
    if density := weighted_densities(value, index_set):  # + w ∂_c v^c T
        terms.append(partial(vector) * density)
    return arithmetic.add_all(terms)


def _coordinate(x: Any) -> Coordinate:
    """The coordinate, which may be given as the tensor x^μ."""
    if isinstance(x, Tensorial) and x.is_tensor:
        x = coordinate_of(x.as_tensor().head) or x
    if not isinstance(x, Coordinate) or len(x.index_sets) != 1 or not carries_forms(x.index_sets[0]):
        raise InvalidArgument(f"expected a Coordinate with one ordinary index, such as x^μ, not {x!r}")
    return x


def _exceeds_dimension(degree: int, index_set: IndexSet) -> bool:
    return isinstance(index_set.dimension, int) and degree > index_set.dimension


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
        raise InvalidDifferentialForm(
            f"the vector comes first, and has one index of {index_set.name}, but {vector} has {len(slots)}"
        )
    index = take_like(slots[0], taken | names_in(vector)) if slots[0].name in taken else slots[0]
    return with_slots(vector, slots, [index]), index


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

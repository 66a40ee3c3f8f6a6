"""Expanding a superfield in its components, which stand to the right of their θs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import prod
from string import ascii_lowercase
from typing import Any, NamedTuple

from alakazam.core import arithmetic
from alakazam.core.chains import ANY_SPACE
from alakazam.core.coordinates import read_coordinates
from alakazam.core.declarations import declare
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, TensorTerm, from_factors
from alakazam.core.indices import Index, IndexSet
from alakazam.core.limits import check_terms
from alakazam.core.matrices import Mat
from alakazam.core.options import one_or_many
from alakazam.core.progress import track
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import Tensor, TensorBase
from alakazam.superspace.branching import Shape
from alakazam.superspace.contracting import contraction_of
from alakazam.superspace.grassmann import component_count, coordinates_of, copies
from alakazam.superspace.space import read_thetas
from alakazam.superspace.structures import GrassmannStructure, by_columns, independent_structures
from alakazam.superspace.traceless import TracelessTensor, traceless_tableaux


class _Power(NamedTuple):
    """A power of one variable, and what it asks of the component that it multiplies."""

    factors: tuple[TensorBase, ...]
    #: For each slot of θ, the free indices, their symmetry, and whether they have no traces.
    slots: list[tuple[list[Index], Shape, bool]]


def generate_superfield_naive(name: Any, basis: Any, x: Any, indices: Any = (), **options: Any) -> TensorExpression:
    """A superfield with one component for each power of the Grassmann variables, carrying all their indices.

    The arguments are those of `generate_superfield`.

    >>> α, β = IndexSet("spinor", algebra=Spin(3)).indices("α β")
    >>> generate_superfield_naive("X", [Tensor("θ", α)], x)
    X_{(0)} + θ^{α} X_{(1)}_{α} + θ^{α} θ^{β} X_{(2)}_{αβ}
    """
    return _superfield(name, basis, x, indices, options, lambda theta, order: [(theta, order)])


def generate_superfield(name: Any, basis: Any, x: Any, indices: Any = (), **options: Any) -> TensorExpression:
    """A superfield in independent structures. Its components depend on `x`, and are declared.

    `basis` is a `Superspace` or its Grassmann variables. `indices` are the superfield's own, and the options are
    those of `Tensor`. In place of the name, a tensor or a matrix gives all of those.

    >>> α, β = IndexSet("spinor", algebra=Spin(3)).indices("α β")
    >>> generate_superfield("A", [Tensor("θ", α)], x, [μ])
    A_{(0)}^{μ} + θ^{α} A_{(1)}^{μ}_{α} + θ^{α} θ_{α} A_{(2)}^{μ}
    """
    return _superfield(name, basis, x, indices, options, independent_structures)


def _superfield(
    name: Any, basis: Any, x: Any, indices: Any, options: dict[str, Any], parts: Callable[[Any, int], Sequence[Any]]
) -> TensorExpression:
    thetas = read_thetas(basis)
    field = _read_field(name, thetas, x, indices, options)
    counts = [component_count(theta) for theta in thetas]
    check_terms(prod(count + 1 for count in counts), "this superfield")
    found = [[parts(theta, order) for order in range(count + 1)] for theta, count in zip(thetas, counts, strict=True)]
    check_terms(prod(sum(map(len, by_order)) for by_order in found), "this superfield")
    every = sorted(product(*[range(count + 1) for count in counts]), key=lambda o: (sum(o), [-power for power in o]))
    terms = []
    for orders in track(every, "expanding the superfield"):
        chosen = product(*[by_order[order] for by_order, order in zip(found, orders, strict=True)])
        terms += order_terms(field, orders, list(chosen))
    declare([term.factors[-1] for term in terms])
    return arithmetic.add_all(terms)


def _read_field(name: Any, thetas: Sequence[TensorBase], x: Any, indices: Any, options: dict[str, Any]) -> TensorBase:
    """The superfield as a tensor that depends on `x` alone."""
    coordinates = read_coordinates(x)
    if any(coordinates_of(theta).intersection(coordinates) for theta in thetas):
        raise InvalidArgument("the components of a superfield cannot depend on its Grassmann coordinates")
    if "depends" in options:
        raise InvalidArgument("a superfield takes its coordinates as its third argument, not as depends=")
    if isinstance(name, Tensorial):
        given = name.as_tensor()
        if one_or_many(indices) or given.is_operator or given.shape != "square":
            raise InvalidArgument(f"name a superfield by text and indices, or by a tensor or matrix; not by {given}")
        field = given.replace(depends=coordinates, **options)
    else:
        field = Tensor(name, *one_or_many(indices), depends=coordinates, **options)
    if field.dummies:
        raise InvalidArgument(f"the indices of the superfield {field} must be free")
    return field


def order_terms(
    field: TensorBase, orders: Sequence[int], choices: Sequence[Sequence[Any]], only: int | None = None
) -> list[TensorTerm]:
    """The terms of one order. A choice has a structure or a `(θ, power)` for each variable."""
    # A tensor is known by its labels and its slots, so components with as many slots of each set get a letter each.
    slots = [frozenset(sum(map(_slot_counts, choice), Counter()).items()) for choice in choices]
    namesakes, seen = Counter(slots), Counter[Any]()
    terms = []
    for place, (choice, counts) in enumerate(zip(choices, slots, strict=True)):
        letter = _letters(seen[counts]) if namesakes[counts] > 1 else ""
        seen[counts] += 1
        if only not in (None, place):
            continue
        used = {index.name for index in field.indices}
        powers = [
            _structure(p, used) if isinstance(p, GrassmannStructure) else _monomial(p[0], p[1], used) for p in choice
        ]
        component = _component(field, f"({','.join(map(str, orders))}{letter})", sum(orders), powers)
        terms.append(from_factors((*[factor for power in powers for factor in power.factors], component)))
    return terms


def _slot_counts(part: Any) -> Counter[IndexSet]:
    sides = part.sides if isinstance(part, GrassmannStructure) else ()
    return Counter([part.theta.head.sets[s.slot] for s in sides if s.slot is not None for _ in range(sum(s.shape))])


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + ascii_lowercase[number % 26]


def _monomial(theta: TensorBase, order: int, used: set[str]) -> _Power:
    thetas = copies(theta, order, used)
    ranging = [index for index in theta.indices if index.is_summable and index.index_set.dimension != 1]
    slots = [
        ([copy.indices[slot] for copy in thetas], (1,) * order if ranging == [index] else (), False)
        for slot, index in enumerate(theta.indices)
    ]
    return _Power(tuple(thetas), slots)


def _structure(structure: GrassmannStructure, used: set[str]) -> _Power:
    contraction = contraction_of(structure, used)
    symmetries = {
        side.slot: (side.shape, side.group.has_traces(side.shape))
        for side in structure.sides
        if side.slot is not None and structure.theta.indices[side.slot].is_summable
    }
    slots = [(indices, *symmetries.get(slot, ((), False))) for slot, indices in enumerate(contraction.left)]
    return _Power(contraction.factors, slots)


def _component(field: TensorBase, label: str, order: int, powers: Sequence[_Power]) -> TensorBase:
    indices = list(field.indices)
    tableaux: list[YoungTableau] = list(field.tableaux)
    traceless = [slot for tableau in traceless_tableaux(field) for slot in tableau.slots]
    for power in powers:
        for own, shape, is_traceless in power.slots:
            tableaux.append(by_columns(shape, len(indices) + 1))
            traceless += tableaux[-1].slots if is_traceless else ()
            indices += [index.flipped for index in own]
    build: Callable[..., TensorBase] = partial(TracelessTensor, slots=traceless) if traceless else Tensor
    if field.spaces and traceless:
        raise InvalidArgument(f"some components of the matrix {field} would be traceless; give it a colour index")
    if field.spaces:
        build = partial(Mat, space=list(field.spaces - {ANY_SPACE}) or None)
    return build(
        field.name,
        *indices,
        depends=field.depends,
        tableaux=tableaux,
        labels=[*field.labels, label],
        weights=dict(field.head.weights),
        field=field.head.field,
        grading=(field.grading + order) % 2,
    )

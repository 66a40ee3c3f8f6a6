"""Euler–Lagrange equations: vary a field, integrate by parts, and read off what multiplies the variation."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import singledispatch
from itertools import permutations, product
from math import factorial, prod
from typing import Any

from alakazam.algebra.reduction import multiterm_reduce
from alakazam.algebra.simplify import simplify
from alakazam.calculus.definitions import definitions
from alakazam.calculus.nesting import field_of, is_derivative
from alakazam.calculus.parts import as_integrand, find, is_integrable, marked, move_off, occurrences
from alakazam.core import arithmetic, chains, scopes
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.brackets import DaggerBase, Trace, TraceBase
from alakazam.core.errors import AlakazamWarning, InvalidArgument, OverusedIndices
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_factors,
)
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import merge_claims
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.metrics import MetricBase, set_metric
from alakazam.core.operators import OperatorBase, on_factors
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, reapply, splice, walk

Factors = tuple[TensorBase, ...]
Integrable = Callable[[OperatorBase], bool]


@respects_background
def EL(lagrangian: Any, field: Any, derivative: Any = None) -> TensorExpression:
    """The Euler–Lagrange expression E of δL = δ(field) E, simplified. It has the symmetry of the field.

    Its free indices are the field's at the other level. An odd field is varied from the left, and a field's
    conjugate is held fixed. Every partial and covariant derivative is integrated by parts; any other Leibniz
    operator only if it is given as `derivative`.

    >>> D, φ = PartialDerivative("∂", -μ, wrt=x), Tensor("φ", depends=x)
    >>> EL(D(φ) * D[μ](φ) / 2 - φ**4, φ)
    -∂_{μ}∂^{μ}φ - 4 φ³
    """
    value, tensor = as_tensorial(lagrangian), _read_field(field)
    merge_claims(value._claims, tensor._claims)
    if any(map(is_bare, walk(value))):
        raise InvalidArgument("the Lagrangian holds a derivative that lacks its operand")
    if shared := {index.name for index in value.free_indices} & {index.name for index in tensor.free_indices}:
        raise OverusedIndices(f"{min(shared)} is a free index of the Lagrangian; give {tensor.name} another one")
    named = None if derivative is None else as_tensorial(derivative)
    if named is not None and not (named.is_tensor and is_derivative(named.as_tensor())):
        raise InvalidArgument(f"the third argument of EL is a derivative, not {derivative}")
    if not value.is_const and _is_absent(tensor, value):
        warnings.warn(f"{tensor.name} does not occur in this Lagrangian", AlakazamWarning, stacklevel=2)
    return euler_lagrange(value, tensor, named)


def _is_absent(field: TensorBase, lagrangian: Tensorial) -> bool:
    """As when F has not been written in terms of A."""
    if field.is_invariant or field.is_operator or definitions().expandable or definitions().actions:
        return False
    return all(factor.name != field.name and not isinstance(factor, DaggerBase) for factor in walk(lagrangian))


def euler_lagrange(value: Tensorial, tensor: TensorBase, named: Tensorial | None = None) -> TensorExpression:
    """`EL`, unchecked."""
    head = None if named is None else named.as_tensor().head
    equation = field_equation(tensor, value, lambda operator: operator.head is head or is_integrable(operator))
    # Projecting onto a mixed symmetry writes one term as several, which its identities gather again.
    is_mixed = any(len(tableau.rows) > 1 and len(tableau.columns) > 1 for tableau in tensor.tableaux)
    return multiterm_reduce(equation) if is_mixed else as_expression(simplify(equation))


def _read_field(field: Any) -> TensorBase:
    value = as_tensorial(field)
    tensor: Any = value.as_tensor() if value.is_tensor else None
    inner = tensor.operand if isinstance(tensor, DaggerBase) else tensor
    if tensor is None or not inner.is_tensor or inner.as_tensor().is_operator:
        raise InvalidArgument(f"EL varies a single field, such as A^μ, not {field}")
    if tensor.dummies:
        raise InvalidArgument(f"EL varies a field whose indices are all different, not the trace {field}")
    return tensor  # type: ignore[no-any-return]


@singledispatch
def field_equation(field: TensorBase, lagrangian: Tensorial, integrable: Integrable) -> Tensorial:
    """`EL` before it is simplified. A type that enters a Lagrangian unseen, as a metric does, registers here."""
    if field.is_invariant:
        remedy = "; declare a Geometry to vary the metric" if isinstance(field, MetricBase) else ""
        raise InvalidArgument(f"{field} is an invariant tensor, and no field{remedy}")
    tensor = field.operand.as_tensor() if isinstance(field, DaggerBase) else field
    variation = tensor.with_head(marked(tensor.head))
    varied = Variation(field, variation).of(as_integrand(lagrangian, tensor.head))
    return coefficient_of(variation, varied, integrable)


class Variation:
    """The even derivation δ that takes a field, with any indices, to the tensor `delta` with the same."""

    def __init__(self, field: TensorBase, delta: TensorBase) -> None:
        self.field, self.delta = field, delta
        self._heads = field_of(field)

    def of(self, expression: Tensorial) -> TensorExpression:
        """δ of an expression."""
        return map_terms(expression, self._of_term, "varying")

    def _of_term(self, term: TensorTerm) -> Iterator[Summand]:
        for place, factor in enumerate(term.factors):
            varied = factor_variation(factor, self)
            if varied is not None:
                yield from splice(term.factors[:place], varied, term.factors[place + 1 :])

    def is_field(self, factor: TensorBase) -> bool:
        """Whether this factor is the field."""
        return factor.head is self.field.head and field_of(factor) == self._heads


@singledispatch
def factor_variation(factor: TensorBase, variation: Variation) -> Tensorial | None:
    """δ of one factor, or None for zero. A type that depends on a field unseen registers here."""
    return factor.with_head(variation.delta.head) if variation.is_field(factor) else None


@factor_variation.register
def _of_operator(operator: OperatorBase, variation: Variation) -> Tensorial | None:
    if variation.is_field(operator):
        return variation.delta.with_indices(operator.indices)
    if isinstance(operator, DaggerBase) and operator.operand.is_tensor and not operator.operand.as_tensor().operands:
        return None
    varied = [variation.of(operand) for operand in operator.operands]
    if not any(varied):
        return None
    if not operator.is_linear or operator.conjugates_coefficients or len(varied) > 1:
        raise InvalidArgument(f"{variation.field.name} cannot be varied inside {operator}, whose variation is unknown")
    return reapply(operator, varied[0])


@factor_variation.register
def _of_function(function: ScalarFunction, variation: Variation) -> Tensorial | None:
    varied = variation.of(function.operand)
    return function.derivative() * varied if varied else None


def coefficient_of(delta: TensorBase, varied: Tensorial, integrable: Integrable = is_integrable) -> TensorExpression:
    """The E of `varied` = `delta` E + a total derivative, where each term of `varied` holds `delta` once."""
    names = {index.name for index in delta.indices}
    integrand = as_integrand(varied)
    for term in integrand.terms:
        if not any(found.root.head is delta.head for found in occurrences(term.factors, integrable)):
            holder = next(f for f in term.factors if any(inner.head is delta.head for inner in walk(f)))
            blocking = next(f for f in walk(holder) if not isinstance(f, TraceBase) and not integrable(f))  # type: ignore[arg-type]
            raise InvalidArgument(
                f"EL cannot integrate {blocking.name} by parts. If it is a derivative whose integral is a boundary "
                "term, pass it as the third argument"
            )
    orders = _projector(delta.tableaux, len(delta.indices))

    def stripped(term: TensorTerm) -> Iterator[Summand]:
        term = from_factors(scopes.avoid_names(term.factors, names))
        found = find(term, delta.head, integrable)
        for sign, rest in _without(term.factors, found.path, found.root):
            for order, weight in orders.items():
                c, links = _links([found.root.indices[slot] for slot in order], delta.indices)
                yield sign * weight * c, from_factors(links + rest.factors)

    return map_terms(move_off(integrand, delta.head, integrable), stripped, "EL")


def _links(found: Sequence[Index], wanted: Sequence[Index]) -> tuple[int, Factors]:
    """The sign and the deltas and metrics in T[found] = sign · links · T[wanted]."""
    sign, links = 1, []
    for have, want in zip(found, wanted, strict=True):
        index_set = have.index_set
        if index_set.lightcone:
            sign *= have is want
        elif have.is_upper != want.is_upper and not index_set.flip_sign:
            return 0, ()  # with no metric, the two levels are different fields
        else:
            link: Any = set_metric(have, want.flipped)
            if have.is_upper != want.is_upper and index_set.flip_sign == -1:
                sign *= link.antisym_contraction(have.is_upper)
            links.append(link)
    return sign, tuple(links)


def _without(factors: Sequence[Any], path: tuple[int, ...], delta: TensorBase) -> Sequence[Summand]:
    """What multiplies `delta` once that is brought to the front: of the product, and for a matrix of its trace."""
    place, factor = path[0], factors[path[0]]
    others = (*factors[:place], *factors[place + 1 :])
    if len(path) > 1:
        inner = factor.operand.factors
        is_rotated = len(path) == 2 and path[1] in chains.split_chains(inner)[1]
        if is_rotated and not chains.within(delta.spaces, factor.cyclic_spaces):
            raise _unsupported(delta)
        inside = _rotated_out(factor, path[1]) if is_rotated else _without(inner, path[1:], delta)
        if not is_rotated:
            if delta.spaces and any(other.spaces for other in inner):
                raise _unsupported(delta)
            inside = [(c, from_factors((on_factors(factor, rest.factors),))) for c, rest in inside]
        sign = chains.graded_sign(factors, [place, *range(place), *range(place + 1, len(factors))])
        if delta.spaces:
            _check_closed(others, delta)
        if factor.spaces and not delta.spaces:  # a partial trace is a matrix, and keeps its place
            sign = -1 if delta.grading and sum(other.grading for other in factors[:place]) % 2 else 1
            return [(sign * c, from_factors((*factors[:place], *t.factors, *factors[place + 1 :]))) for c, t in inside]
        return [(sign * c, from_factors(rest.factors + others)) for c, rest in inside]
    if not delta.spaces:
        return [
            (-1 if delta.grading and sum(other.grading for other in factors[:place]) % 2 else 1, from_factors(others))
        ]
    chain = next((chain for chain in chains.split_chains(factors)[0] if place in chain), None)
    if chain is None or (delta.shape == "square" and not chains.within(factors[chain[0]].spaces, delta.spaces)):
        raise _unsupported(delta)
    outside = [position for position in range(len(factors)) if position not in chain]
    _check_closed([factors[position] for position in outside], delta)
    # ψ̄ A δ B χ = ± δ · (B χ ψ̄ A), and likewise where δ is ψ̄ or χ.
    cut = chain.index(place)
    order = [*outside, *chain[cut + 1 :], *chain[:cut]]
    return [(chains.graded_sign(factors, [place, *order]), from_factors(tuple(factors[k] for k in order)))]


def _rotated_out(trace: Any, place: int) -> Sequence[Summand]:
    """tr(A δ B) = ± tr(δ B A) gives B A, still traced over the spaces in which δ is no matrix."""
    factors = trace.operand.factors
    order = [*range(place + 1, len(factors)), *range(place)]
    sign = chains.graded_sign(factors, [place, *order])
    rest = from_factors(tuple(factors[position] for position in order))
    delta = factors[place]
    if trace.spaces or any(chain[0] < place < chain[-1] for chain in chains.split_chains(factors)[0]):
        raise _unsupported(delta)
    if chains.ANY_SPACE in delta.spaces:
        return [(sign, rest)]
    spaces = trace.cyclic_spaces
    remaining = (chains.open_part([factors])[0] if chains.ANY_SPACE in spaces else spaces) - delta.spaces
    if chains.ANY_SPACE in remaining:
        return [(sign, rest)]
    return arithmetic.scale(sign, Trace(rest, space=list(remaining)) if remaining else rest).summands


def _check_closed(others: Sequence[TensorBase], delta: TensorBase) -> None:
    if chains.split_chains(others)[1]:
        raise _unsupported(delta)


def _unsupported(delta: TensorBase) -> InvalidArgument:
    name = delta.name
    return InvalidArgument(
        f"to vary the matrix or spinor {name}, each term must be a number: put {name} inside a trace over its "
        "spaces, or between a row and a column of the same spaces"
    )


def _projector(tableaux: Sequence[YoungTableau], rank: int) -> dict[tuple[int, ...], Fraction]:
    """The orthogonal projector onto a symmetry, as the weight of each order of the slots.

    It is columns · rows · columns, since the Young projector alone would change what multiplies the variation.
    """
    weights = {tuple(range(rank)): Fraction(1)}
    for tableau in tableaux:
        steps = [(tableau.columns, True), (tableau.rows, False)]
        scale = Fraction(1, tableau.hook_product)
        if len(tableau.rows) > 1 and len(tableau.columns) > 1:
            steps.append((tableau.columns, True))
            scale /= prod(factorial(len(column)) for column in tableau.columns)
        for lines, is_signed in steps:
            for line in lines:
                weights = _summed_over(weights, [slot - 1 for slot in line], is_signed)
        weights = {order: scale * weight for order, weight in weights.items() if weight}
    return weights


def _summed_over(
    weights: dict[tuple[int, ...], Fraction], slots: list[int], is_signed: bool
) -> dict[tuple[int, ...], Fraction]:
    check_terms(len(weights) * factorial(len(slots)), "giving the equation the symmetry of the field")
    summed: dict[tuple[int, ...], Fraction] = {}
    for (order, weight), image in product(weights.items(), permutations(range(len(slots)))):
        moved = list(order)
        for slot, source in zip(slots, image, strict=True):
            moved[slot] = order[slots[source]]
        sign = chains.permutation_sign(image) if is_signed else 1
        summed[tuple(moved)] = summed.get(tuple(moved), 0) + sign * weight
    return summed

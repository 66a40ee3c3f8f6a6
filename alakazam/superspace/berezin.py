"""Berezin integration and projection onto components. Both differentiate from the left, and then set θ = 0."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from math import factorial, prod
from typing import Any

import sympy

from alakazam.algebra.simplify import simplify
from alakazam.calculus.constancy import annihilates
from alakazam.calculus.definitions import definitions
from alakazam.calculus.expansion import expand_derivative
from alakazam.calculus.hooks import derivative_rule
from alakazam.calculus.nesting import is_derivative, unstack
from alakazam.calculus.simplification import carry_out
from alakazam.core import arithmetic, coefficients
from alakazam.core.application import is_bare, rename_throughout
from alakazam.core.brackets import DaggerBase
from alakazam.core.chains import permutation_sign
from alakazam.core.coordinates import coordinate_from
from alakazam.core.errors import InvalidArgument, InvalidDerivativeBasis
from alakazam.core.expressions import ONE, ZERO, TensorExpression, Tensorial, as_expression, from_factors, from_summands
from alakazam.core.heads import HeadData, head_from
from alakazam.core.indices import Index
from alakazam.core.limits import check_terms
from alakazam.core.metrics import EpsilonTensor, set_metric
from alakazam.core.operators import OperatorBase, PartialBase, operator_from
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace
from alakazam.matrices.conjugation import apply_dagger
from alakazam.superspace.grassmann import checked, component_count, coordinates_of, copies, is_odd, power_of, up_to
from alakazam.superspace.signs import expand_lc
from alakazam.superspace.space import Superspace, is_occurrence, read_derivatives, read_orders, read_thetas


def integrate(expression: Any, *args: Any, **options: Any) -> Any:
    """`integrate(F, superspace)`: apply its derivatives in order, the first innermost, with ε/n! each, at θ = 0.

    With no superspace, a SymPy object is handed on to SymPy's `integrate`.

    >>> α, β = IndexSet("spinor", algebra=Spin(3)).indices("α β")
    >>> odd = Coordinate("θ", α.index_set)
    >>> θ, D = Tensor("θ", α, depends=odd), PartialDerivative("∂", -α, wrt=odd)
    >>> add_derivative_action(D(θ[β]), KroneckerDelta(β, -α))
    >>> integrate(θ * θ[β] * Tensor("F"), Superspace([θ], [D]))
    ε^{αβ} F
    """
    given = [*args, *options.values()]
    if not any(map(_is_ours, [expression, *given])):
        if _holds_text([expression, *args]):
            raise InvalidArgument("integrate takes no text; read it with LT(...) or T(...) first")
        return sympy.integrate(expression, *args, **options)
    if len(given) != 1 or options.keys() - {"superspace"} or not _is_ours(given[0]):
        raise InvalidArgument(
            "a tensor expression is integrated over a Superspace, as in integrate(F, superspace); "
            "for its coefficients, use map_coefficients"
        )
    return project_to_component(expression, given[0], *map(component_count, read_derivatives(given[0])))


def _is_ours(value: Any) -> bool:
    return any(map(_is_ours, value)) if isinstance(value, (list, tuple)) else isinstance(value, (Tensorial, Superspace))


def _holds_text(value: Any) -> bool:
    return any(map(_holds_text, value)) if isinstance(value, (list, tuple)) else isinstance(value, str)


def project_to_component(expression: Any, covariant: Any, *orders: Any) -> TensorExpression:
    """Apply p of the first derivative and then q of the second, at θ = 0. Give a `Superspace` or its derivatives.

    A full set of one derivative is contracted as in `integrate`. Fewer keep their indices, antisymmetrised.

    >>> α, β = IndexSet("spinor", algebra=Spin(3)).indices("α β")
    >>> odd = Coordinate("θ", α.index_set)
    >>> θ, D = Tensor("θ", α, depends=odd), PartialDerivative("∂", -α, wrt=odd)
    >>> add_derivative_action(D(θ[β]), KroneckerDelta(β, -α))
    >>> project_to_component(Tensor("φ") + θ * Tensor("ψ", -α), [D], 1)
    ψ_{α}
    """
    derivatives = read_derivatives(covariant)
    powers = read_orders(orders, len(derivatives))
    is_space = isinstance(covariant, Superspace)
    thetas = covariant.grassmann_basis if is_space else _variables_of(derivatives, as_expression(expression))
    value = _prepared(expression, thetas)
    if any(power > component_count(derivative) for derivative, power in zip(derivatives, powers, strict=True)):
        return ZERO
    used = {index.name for index in value.free_indices}
    groups = [copies(derivative, power, used) for derivative, power in zip(derivatives, powers, strict=True)]
    later = [derivative for group in groups for derivative in group]
    for derivative, group in zip(derivatives, groups, strict=True):
        is_full = len(group) == component_count(derivative)
        if is_full:
            value = as_expression(measure(group) * value)
        for _ in group:
            value = _differentiated(value, later, thetas)
            del later[0]
        if len(group) > 1 and not is_full:
            value = _antisymmetrised(value, group)
    return _resolved(simplify(up_to(value, thetas, [0] * len(thetas))), thetas)


def measure(group: Sequence[TensorBase]) -> Tensorial:
    """The εs that contract all the components of one variable or derivative, so that they count once, in order."""
    first = group[0]
    slots = [slot for slot, index in enumerate(first.indices) if index.is_summable]
    if not slots:
        return ONE
    if len(slots) > 2 or first.tableaux:
        raise InvalidArgument(f"there is no measure for {first}: it may have one spinor index and one flavour index")
    slots.sort(key=lambda slot: -first.indices[slot].grading)
    size = first.indices[slots[0]].index_set.dimension
    spinors = [group[start : start + size] for start in range(0, len(group), size)]
    lines = [[factor.indices[slots[0]] for factor in spinor] for spinor in spinors]
    if len(slots) == 2:
        lines += [[spinor[row].indices[slots[1]] for spinor in spinors] for row in range(size)]
    # Summed over a rectangle of indices, the εs of its rows and columns count each order `hook_product` times.
    weight = Fraction(1, YoungTableau([len(spinors)] * size).hook_product)
    return weight * arithmetic.product([_epsilon([index.flipped for index in line]) for line in lines])


def _epsilon(indices: list[Index]) -> Tensorial:
    """Beside a symplectic form it is that form's Pfaffian, which `simplify` can contract."""
    index_set, pairs = indices[0].index_set, len(indices) // 2
    if index_set.flip_sign != -1:
        return EpsilonTensor(*indices)
    # Ω^{ij} = ((0, 𝟙), (-𝟙, 0)), and Ω_{ij} is its inverse. Only in two dimensions is that also the lower ε.
    metric: Any = index_set.metric
    lower = -metric.antisym_contraction(True) * metric.antisym_contraction(False)
    sign = (-1) ** (pairs * (pairs - 1) // 2) * (1 if indices[0].is_upper or pairs == 1 else lower**pairs)
    return arithmetic.scale(sign, _pfaffian(indices))


def _pfaffian(indices: list[Index]) -> Tensorial:
    if not indices:
        return ONE
    first, *rest = indices
    return arithmetic.add_all(
        (-1) ** k * set_metric(first, other) * _pfaffian(rest[:k] + rest[k + 1 :]) for k, other in enumerate(rest)
    )


def grassmann_coefficient(expression: Any, basis: Any, *orders: Any) -> TensorExpression:
    """What multiplies θᵖ θ̄^q, once those stand to its left. Give the orders as `(p, q)` or as `p, q`.

    Its free indices are those of `generate_grassmann_product(basis, (p, q))`, flipped, unless the expression
    already has one of them free.

    >>> (α,) = IndexSet("spinor", algebra=Spin(3)).indices("α")
    >>> θ, ψ = Tensor("θ", α), Tensor("ψ", -α)
    >>> grassmann_coefficient(Tensor("φ") + ψ * θ, [θ], 1)
    -ψ_{α}
    """
    thetas = read_thetas(basis)
    powers = read_orders(orders, len(thetas))
    return coefficient_of(expanded(expression, thetas), thetas, powers)


def expanded(expression: Any, thetas: Sequence[TensorBase]) -> TensorExpression:
    """With its derivatives carried out, so that it depends on the variables only where it shows them."""
    return _resolved(_prepared(expression, thetas), thetas)


def coefficient_of(
    value: TensorExpression, thetas: Sequence[TensorBase], powers: Sequence[int], contracts: bool = False
) -> TensorExpression:
    """A Taylor coefficient of an `expanded` expression. If it `contracts`, a full power leaves no indices."""
    if any(power > component_count(theta) for theta, power in zip(thetas, powers, strict=True)):
        return ZERO
    used = {index.name for index in value.free_indices}
    groups = [copies(theta, power, used) for theta, power in zip(thetas, powers, strict=True)]
    value = up_to(value, thetas, powers)
    for theta, group in zip(thetas, groups, strict=True):
        slopes = [_slope(copy) for copy in group]
        if contracts and len(group) == component_count(theta) > 1:
            value = as_expression(measure(slopes) * value)
        for slope in slopes:
            value = simplify(carry_out(slope(value)))
        if any(isinstance(factor, _Slope) for factor in walk(value)):
            raise InvalidArgument(f"{theta} stands inside an operator that no derivative can enter")
    weight = Fraction(1, prod(map(factorial, powers)))
    return simplify(weight * up_to(value, thetas, [0] * len(thetas)))  # type: ignore[no-any-return]


class _Slope(PartialBase):
    """∂/∂θ, whatever the workspace has registered. Its indices are those of that θ, flipped."""

    __slots__ = ()


def _slope(theta: TensorBase) -> OperatorBase:
    own = (coordinate_from("⟨θ⟩", ()),)
    head = head_from(HeadData(_Slope, "∂", theta.head.sets, depends=own, grading=1, extra=(theta.head,)))
    return operator_from(head, tuple([index.flipped for index in theta.indices]), ())


@derivative_rule(_Slope, TensorBase)
def _slope_of(slope: OperatorBase, factor: TensorBase) -> Tensorial | None:
    if factor.head is not slope.head.extra[0]:
        return None
    if not is_occurrence(factor, from_head(factor.head, tuple([index.flipped for index in slope.op_indices]))):
        return ZERO
    if factor.tableaux:
        raise InvalidArgument(f"the Grassmann variable {factor} has a symmetry, so its coefficients are not unique")
    sign, links = 1, []
    for index, own in zip(factor.indices, slope.op_indices, strict=True):
        if own.is_summable:
            metric: Any = own.index_set.metric
            if index.is_upper == own.is_upper and own.index_set.flip_sign == -1:
                sign *= metric.antisym_contraction(index.is_upper)
            links.append(set_metric(index, own))  # θ^a = ε^{ab} θ_b
    return arithmetic.scale(sign, from_factors(tuple(links)))


def _prepared(expression: Any, thetas: Sequence[TensorBase]) -> TensorExpression:
    value = checked(expression, thetas)
    if any(map(is_bare, walk(value))):
        raise InvalidArgument(f"{value} holds a derivative that has no operand yet; call it on an expression")
    if any(isinstance(factor, DaggerBase) for factor in walk(value)):
        value = as_expression(apply_dagger(value))
    return _carried_out(expand_lc(value), thetas)


def _differentiated(
    value: TensorExpression, later: Sequence[OperatorBase], thetas: Sequence[TensorBase]
) -> TensorExpression:
    """The first of these derivatives of `value`, less what all of them together cannot rid of θs."""
    known = definitions()
    if not any(derivative.head in known.non_derivations for derivative in later):
        reach = [sum(not annihilates(derivative, theta, known) for derivative in later) for theta in thetas]
        pairs = list(zip(thetas, reach, strict=True))
        value = from_summands([s for s in value.summands if all(power_of(t, s[1]) <= most for t, most in pairs)])
    return simplify(_carried_out(later[0](value), thetas)) if value else ZERO


def _carried_out(value: Tensorial, thetas: Sequence[TensorBase]) -> TensorExpression:
    """Setting θ = 0 under a derivative would lose it, so none may be left standing on a θ."""
    result = carry_out(value)
    for factor in walk(result):
        if is_derivative(factor) and any(is_occurrence(inner, t) for inner in walk(factor) for t in thetas):
            raise _unknown_derivative(factor)
    return result


def _antisymmetrised(value: TensorExpression, group: Sequence[TensorBase]) -> TensorExpression:
    check_terms(factorial(len(group)) * len(value.summands), "antisymmetrising these derivatives")
    weight, parts = coefficients.exact(Fraction(1, factorial(len(group)))), []
    for order in permutations(range(len(group))):
        pairs = [zip(old.indices, group[new].indices, strict=True) for old, new in zip(group, order, strict=True)]
        renamed = rename_throughout(value, {old: new for pair in pairs for old, new in pair})
        parts += [(permutation_sign(order) * weight * c, term) for c, term in renamed.summands]
    return simplify(from_summands(parts))  # type: ignore[no-any-return]


def _variables_of(derivatives: Sequence[OperatorBase], expression: Tensorial) -> tuple[TensorBase, ...]:
    """The odd tensors that stand for these derivatives' coordinates, by a constant action or else by their name."""
    coordinates = {c for derivative in derivatives for c in derivative.head.depends}
    found: list[TensorBase] = []
    for action, value in current_workspace().table("actions").values():
        root, stack = unstack(action)
        is_slope = len(stack) == 1 and action.op_grading and root.grading and not root.is_operator
        if not is_slope or not value or not all(factor.is_invariant for factor in walk(value)):
            continue
        if coordinates & coordinates_of(root):
            for term in expand_lc(root).terms:
                if not any(is_occurrence(term.factors[0], theta) for theta in found):
                    found.append(term.factors[0])
    for source in (expression, *map(expand_derivative, derivatives)):
        for factor in walk(source):
            own = coordinates_of(factor) if factor.grading and not factor.is_operator else set()
            is_named = [c.name for c in own] == [factor.name] and own <= coordinates
            if is_named and not any(is_occurrence(factor, theta) for theta in found):
                found.append(factor)
    if missing := [c.name for c in coordinates if is_odd(c) and not any(c in coordinates_of(t) for t in found)]:
        raise InvalidDerivativeBasis(
            f"no action says which tensor is the coordinate {min(missing)}; register ∂θ = 1 with add_derivative_action"
        )
    return tuple(found)


def _resolved(value: TensorExpression, thetas: Sequence[TensorBase]) -> TensorExpression:
    """The value, unless something in it varies with the Grassmann variables in a way that is not known."""
    coordinates = {c for theta in thetas for c in coordinates_of(theta)}
    heads = {theta.head for theta in thetas}
    hidden = [f for f in walk(value) if f.head not in heads and not coordinates.isdisjoint(f.head.depends)]
    for factor in hidden:
        if not is_derivative(factor):
            raise InvalidArgument(
                f"{factor} depends on Grassmann coordinates in a way that is not written out; "
                "substitute its expansion, which generate_superfield gives"
            )
    if hidden:
        raise _unknown_derivative(hidden[-1])
    return value


def _unknown_derivative(factor: TensorBase) -> InvalidDerivativeBasis:
    return InvalidDerivativeBasis(
        f"{factor} is not known; expand covariant derivatives with add_covariant, "
        "and give each partial derivative its action on θ with add_derivative_action"
    )

"""What the workspace says of derivatives: their actions on tensors, and their covariant expansions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from alakazam.calculus.nesting import field_of, is_derivative, unstack
from alakazam.components.positions import position_action
from alakazam.core import arithmetic, coefficients
from alakazam.core.application import is_bare
from alakazam.core.coordinates import Coordinate
from alakazam.core.display import typeset
from alakazam.core.errors import AlakazamError, FreeIndexMismatch, InvalidDerivativeBasis
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, as_tensorial, from_factors
from alakazam.core.heads import Head, merge_claims
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase, PartialBase, on_factors
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace
from alakazam.matching.slots import own_indices
from alakazam.matching.templates import FreshNames, Template
from alakazam.matrices.conjugation import conjugate_derivative, dagger
from alakazam.printing.latex import displayed, sum_latex

#: A derivative's head, and the field that it acts on.
Target = tuple[Head, tuple[Head, ...]]


class RegisteredExpansion(NamedTuple):
    """A stored equation for a derivative: `derivative = value`.

    >>> D, φ = Derivative("D", -μ, wrt=x), Tensor("φ", depends=x)
    >>> add_covariant(D(φ), Tensor("A", -μ) * φ)
    >>> list(get_global_values()["covariants"].values())
    [D_{μ}φ = A_{μ} φ]
    """

    derivative: OperatorBase
    value: TensorExpression

    def __repr__(self) -> str:
        return f"{self.derivative} = {self.value}"

    def _repr_latex_(self) -> str | None:
        return typeset(self)


@typeset.register
def _(entry: RegisteredExpansion) -> str:
    return displayed(f"{sum_latex(entry.derivative)} = {sum_latex(entry.value)}")


def add_derivative_action(derivative: Any, value: Any = None) -> None:
    """Say what a derivative makes of a tensor, for any indices. Other levels follow by the metric.

    >>> D, X = PartialDerivative("∂", -μ, wrt=x), Tensor("X", ν, depends=x)
    >>> add_derivative_action(D(X), KroneckerDelta(ν, -μ))
    >>> derive(D[-ρ](X * X[-ν]))
    2 X_{ρ}
    """
    entry = _read_equation("add_derivative_action", derivative, value)
    root, stack = unstack(entry.derivative)
    if not stack or is_derivative(root):
        raise InvalidDerivativeBasis(f"an action is that of a derivative on one tensor, which {derivative} is not")
    _check_sides(entry)
    current_workspace().record("actions", _key(entry.derivative), entry)


def add_covariant(derivative: Any, expansion: Any = None) -> None:
    """Register what `expand_derivative` writes for a covariant derivative.

    `add_covariant(D, ∂ + …)` holds for all fields. `add_covariant(D(ψ), ∂(ψ) + …)` holds for ψ, its conjugate
    and their covariant derivatives alone.

    >>> d, D = PartialDerivative("∂", -μ, wrt=x), Derivative("D", -μ, wrt=x)
    >>> φ = Tensor("φ", depends=x, field="complex")
    >>> add_covariant(D(φ), d(φ) + 1j * Tensor("A", -μ, depends=x) * φ)
    >>> expand_derivative(D(dagger(φ)))
    ∂_{μ}φ̄ - i φ̄ A_{μ}
    """
    entry = _read_equation("add_covariant", derivative, expansion)
    operator = entry.derivative
    if isinstance(operator, PartialBase):
        raise InvalidDerivativeBasis(f"{operator.name} is a partial derivative; expand a Derivative instead")
    if operator.operands and (not operator.operand.is_tensor or is_derivative(operator.operand.as_tensor())):
        raise InvalidDerivativeBasis(f"an expansion is for a bare derivative or for one on one field, not {operator}")
    if not operator.operands and not any(map(is_bare, walk(entry.value))):
        raise InvalidDerivativeBasis(
            f"an expansion of {operator} for all fields needs a derivative without an operand, as in ∂ + A; "
            f"to expand it for one field, apply {operator.name} to that field on the left side"
        )
    _check_sides(entry)
    workspace = current_workspace()
    with workspace.transaction():
        workspace.forget("covariants", ("conjugate", _key(operator)))
        workspace.record("covariants", _key(operator), entry)
        if operator.operands:
            _add_conjugate(entry)
        elif operator.head in _expands_into(entry.value):
            raise InvalidDerivativeBasis(f"the expansion of {operator} leads back to itself, so would never end")


def _add_conjugate(entry: RegisteredExpansion) -> None:
    """Record the conjugate equation, if there is one and its left side has no expansion of its own."""
    try:
        conjugate = _read_equation("add_covariant", conjugate_derivative(entry.derivative), dagger(entry.value))
    except AlakazamError:
        return
    key = _key(conjugate.derivative)
    if key not in current_workspace().table("covariants"):
        current_workspace().record("covariants", ("conjugate", key), conjugate)


def clear_covariant() -> None:
    """Forget every covariant expansion.

    >>> clear_covariant(); "covariants" in get_global_values()
    False
    """
    current_workspace().clear("covariants")


def _read_equation(function: str, left: Any, right: Any) -> RegisteredExpansion:
    if right is None:
        if not isinstance(left, Rule):
            raise InvalidDerivativeBasis(f"{function} takes a derivative and its value, or one Rule")
        left, right = left
    left, right = as_tensorial(left), as_tensorial(right)
    factors: Any = left.summands[0][1].factors if len(left.summands) == 1 else ()
    if len(factors) != 1 or not is_derivative(factors[0]):
        raise InvalidDerivativeBasis(f"the left side of {function} is one derivative, not {left}")
    value = arithmetic.scale(coefficients.reciprocal(left.summands[0][0]), right)
    return RegisteredExpansion(factors[0], value)


def _check_sides(entry: RegisteredExpansion) -> None:
    left, right = entry
    merge_claims(left._claims, right._claims)
    if right and set(left.free_indices) != set(right.free_indices):
        raise FreeIndexMismatch(
            f"{left} has the free indices {arithmetic.describe_indices(left.free_indices)}, "
            f"but {right} has {arithmetic.describe_indices(right.free_indices)}"
        )
    if any(term.grading != left.grading for term in right.terms):
        raise InvalidDerivativeBasis(f"{left} is {'odd' if left.grading else 'even'}, but a term of {right} is not")
    if left.operands and any(map(is_bare, walk(right))):
        raise InvalidDerivativeBasis(f"{left} is no operator, but {right} holds a derivative that lacks its operand")


def _key(derivative: TensorBase) -> Hashable:
    """The same for two left sides that differ only in the names of their indices."""
    numbers: dict[str, int] = {}
    return tuple(
        (
            factor.head,
            *[
                (numbers.setdefault(index.name, len(numbers)), int(index.is_upper)) if index.is_summable else index
                for index in own_indices(factor)
            ],
        )
        for factor in walk(derivative)
    )


def _expands_into(value: Tensorial) -> set[Head]:
    """Every head that expanding `value` for all fields would meet."""
    general = [entry for entry in current_workspace().table("covariants").values() if not entry.derivative.operands]
    met: set[Head] = set()
    pending = [value]
    while pending:
        new = {factor.head for factor in walk(pending.pop())} - met
        met |= new
        pending += [entry.value for entry in general if entry.derivative.head in new]
    return met


class Equation:
    """A stored equation, ready to be used with other indices."""

    def __init__(self, entry: RegisteredExpansion) -> None:
        self.derivative, self.value = entry
        self.template = Template(*entry)
        self.levels = _levels(self.derivative)
        slots, factors = self.derivative.indices, [factor for term in self.value.terms for factor in term.factors]
        operands = self.derivative.operands
        #: Whether renaming is all that it takes: it is for any indices of one tensor, and gives plain tensors.
        self.is_plain = (
            bool(operands)
            and not any(factor.is_operator for factor in (*operands[0].factors, *factors))
            and not self.value.dummies
            and self.derivative.free_indices == slots
            and not any(index.is_wildcard for index in slots)
        )

    def renamed(self, indices: tuple[Index, ...]) -> list[Summand] | None:
        """The value of a plain equation for these indices, if they are at its levels. This is the hot path."""
        renaming = {}
        for old, new in zip(self.derivative.indices, indices, strict=True):
            if old.is_upper != new.is_upper:
                return None
            renaming[old] = new
        return [(c, from_factors(tuple([f.renamed(renaming) for f in t.factors]))) for c, t in self.value.summands]


def _levels(factor: TensorBase) -> list[bool]:
    return [index.is_upper for index in factor.indices]


def solve(equations: list[Equation], factor: TensorBase, context: TensorBase | None = None) -> TensorExpression | None:
    """The value of `factor` by the first equation that fits. Its dummies avoid the names in `context`."""
    if len(equations) > 1:
        levels = _levels(factor)
        equations = sorted(equations, key=lambda e: (len(e.derivative.free_indices), e.levels != levels))
    for equation in equations:
        for bindings in equation.template.pattern.in_order((factor,)):
            return equation.template.instance(bindings, FreshNames((factor if context is None else context,)))
    return None


def position_slope(operator: OperatorBase, position: TensorBase, coordinate: Coordinate) -> TensorExpression | None:
    """∂_a x^b = δ^b_a, at any levels, if the operator is the partial derivative by that coordinate."""
    head = operator.head
    if not isinstance(operator, PartialBase) or head.depends != (coordinate,) or head.sets != coordinate.index_sets:
        return None
    cache, key = current_workspace().cache, (position_slope, head, position.head)
    if key not in cache:
        derivative: Any
        derivative, value = position_action(position.head)
        cache[key] = [Equation(RegisteredExpansion(derivative.with_head(head), value))]
    return solve(cache[key], on_factors(operator, (position,)))


class Definitions:
    """The workspace's actions and expansions, arranged for looking up. The latest of each comes first."""

    def __init__(self) -> None:
        workspace = current_workspace()
        self.actions = _by_target(workspace.table("actions").values())
        #: The actions of a derivative on a tensor, by their two heads, where all of them are plain.
        self.plain_actions = {
            (head, field[0]): equations
            for (head, field), equations in self.actions.items()
            if all(equation.is_plain for equation in equations)
        }
        expansions = list(workspace.table("covariants").values())
        self.for_one_field = _by_target(entry for entry in expansions if entry.derivative.operands)
        self.for_all_fields: dict[Head, list[Equation]] = {}
        for entry in reversed(expansions):
            if not entry.derivative.operands:
                self.for_all_fields.setdefault(entry.derivative.head, []).append(Equation(entry))
        #: The derivatives that have an expansion of either kind.
        self.expandable = {*self.for_all_fields, *(head for head, _ in self.for_one_field)}
        #: Those whose expansion for all fields, such as ∂ + A, breaks the product rule.
        self.non_derivations = {head for head in self.for_all_fields if not self._is_derivation(head)}
        #: Those that act on fields but point along no coordinate, as δ, a BRST operator or a supercharge do.
        self.transformations = {head for head, _ in (*self.actions, *self.for_one_field) if not _has_direction(head)}
        #: All that each tensor met so far varies with.
        self.coordinates: dict[Head, set[Coordinate]] = {}
        #: A tensor with an action depends on the derivative's coordinates, even if it was not declared so.
        self.implied_coordinates: dict[Head, tuple[Coordinate, ...]] = {}
        for head, field in self.actions:
            if set(head.depends).isdisjoint(field[-1].depends):
                self.implied_coordinates[field[-1]] = (*self.implied_coordinates.get(field[-1], ()), *head.depends)

    def _is_derivation(self, head: Head) -> bool:
        """Whether each term of its expansion is one derivation, after factors that are no matrices."""
        for equation in self.for_all_fields.get(head, ()):
            for term in equation.value.terms:
                if not term.factors or any(factor.spaces or is_bare(factor) for factor in term.factors[:-1]):
                    return False
                last = term.factors[-1]
                if not is_derivative(last) or last.operands or not self._is_derivation(last.head):
                    return False
        return True


def _has_direction(head: Head) -> bool:
    return any(set(c.index_sets) & set(head.sets) or c.index_sets == head.sets for c in head.depends)


def _by_target(entries: Iterable[RegisteredExpansion]) -> dict[Target, list[Equation]]:
    arranged: dict[Target, list[Equation]] = {}
    for entry in entries:
        target = entry.derivative.head, field_of(unstack(entry.derivative)[0])
        arranged.setdefault(target, []).insert(0, Equation(entry))
    return arranged


def definitions() -> Definitions:
    """Those of the current workspace."""
    cache = current_workspace().cache
    known: Definitions | None = cache.get(Definitions)
    if known is None:
        known = cache[Definitions] = Definitions()
    return known

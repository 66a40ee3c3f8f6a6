"""The equations in the workspace: which of them components obey, and which they cannot.

An identity that holds for values with fewer relations holds with more. So a relation that is not
obeyed leaves a "true" standing, and turns a "false" into an error.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from alakazam.components.hooks import ComponentError
from alakazam.components.lightcone import has_choice, reading
from alakazam.components.positions import coordinate_of, position_action
from alakazam.core import chains
from alakazam.core.coordinates import Coordinate
from alakazam.core.expressions import Tensorial
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.metrics import declared_metric
from alakazam.core.operators import LeibnizOperatorBase, OperatorBase, PartialBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.core.workspace import current_workspace


class Equation(NamedTuple):
    """`derivative = value`, for a derivative that is bare or acts on one tensor."""

    derivative: OperatorBase
    value: Tensorial
    is_action: bool

    @property
    def field(self) -> TensorBase | None:
        return self.derivative.operand.as_tensor() if self.derivative.operands else None

    @property
    def slots(self) -> tuple[Index, ...]:
        """The derivative's indices, and then the field's."""
        return self.derivative.op_indices + (() if self.field is None else self.field.indices)

    @property
    def is_general(self) -> bool:
        """Whether it states all the components, but for those that lightcone indices choose."""
        names = [index.name for index in self.slots if not index.index_set.lightcone]
        is_plain = self.field is None or not (self.field.is_operator or self.field.is_invariant)
        return is_plain and len(set(names)) == len(names) and all(index.value is None for index in self.slots)


class Relations:
    """The actions and covariant expansions of the current workspace, the latest first."""

    def __init__(self) -> None:
        #: The actions of partial derivatives on each tensor, which its Taylor series obeys.
        self.slopes: dict[Head, list[Equation]] = {}
        #: The equations of each other derivative.
        self.expansions: dict[Head, list[Equation]] = {}
        #: Those that are obeyed only in part.
        self.loose: list[Equation] = []
        self._implied: dict[Head, list[Coordinate]] = {}
        equations = [*_equations("actions"), *_equations("covariants")]
        acted_on = {factor.head for e in equations if e.is_action for factor in walk(e.derivative.operand)}
        for equation in equations:
            derivative, field = equation.derivative, equation.field
            if equation.is_action:
                *_, root = walk(derivative.operand)
                if set(derivative.head.depends).isdisjoint(root.depends):
                    self._implied.setdefault(root.head, []).extend(derivative.head.depends)
            is_circular = any(f.head in acted_on for op in walk(equation.value) for o in op.operands for f in walk(o))
            if not isinstance(derivative, PartialBase):
                self.expansions.setdefault(derivative.head, []).append(equation)
                self.loose += [equation] * (field is not None)
            elif field is not None and equation.is_general and not is_circular:
                self.slopes.setdefault(field.head, []).append(equation)
            else:
                self.loose.append(equation)

    def slopes_of(self, head: Head) -> list[Equation]:
        """The actions of partial derivatives on a tensor. A coordinate needs none registered."""
        if head not in self.slopes and coordinate_of(head):
            self.slopes[head] = [Equation(*position_action(head), True)]
        return self.slopes.get(head, [])

    def depends(self, head: Head) -> list[Coordinate]:
        """What a tensor varies with: also the coordinates of its actions, and of a metric that moves its indices."""
        metrics = [metric for index_set in head.sets if (metric := declared_metric(index_set))]
        return [*head.depends, *self._implied.get(head, ()), *(c for metric in metrics for c in metric.depends)]


def current_relations() -> Relations:
    cache = current_workspace().cache
    if Relations not in cache:
        cache[Relations] = Relations()
    return cache[Relations]  # type: ignore[no-any-return]


def _equations(table: str) -> Iterator[Equation]:
    for derivative, value in reversed(list(current_workspace().table(table).values())):
        for choice in range(1 + has_choice(derivative)):
            left: Any = reading(derivative, choice).as_tensor()
            yield Equation(left, reading(value, choice), table == "actions")


def check_commuting(generic: Collection[Head]) -> None:
    """Refuse a bracket between things that commute whatever their components are."""
    for first, second, result, anti in current_workspace().table("commutators").values():
        if first.head not in generic or second.head not in generic or _is_free(first) or _is_free(second):
            continue
        is_usual = result.is_zero and anti == bool(first.grading and second.grading)
        if not is_usual and not chains.overlap(first.spaces, second.spaces):
            raise ComponentError(f"the components of {first} and {second} commute, against their registered bracket")


def _is_free(factor: TensorBase) -> bool:
    return factor.is_operator and not isinstance(factor, PartialBase)


def check_disproof(generic: Collection[Head], present: Collection[Head]) -> None:
    """Refuse to call an identity false if a relation that random values do not obey might make it true."""
    workspace, names = current_workspace(), {head.name for head in generic}
    derivatives = [head for head in generic if issubclass(head.cls, LeibnizOperatorBase)]
    for equation in current_relations().loose:
        head, (*_, field) = equation.derivative.head, walk(equation.derivative)
        # Where a derivative is known by its action alone, every use of it was either written out or left generic.
        is_expanded = any(other.field is None for other in current_relations().expansions.get(head, ()))
        if (is_expanded and equation.is_action) or issubclass(head.cls, PartialBase):
            is_involved = field.head in present and bool(derivatives)
        else:
            is_involved = head in generic
        if is_involved:
            raise _not_obeyed(f"{equation.derivative} = {equation.value}", "derive")
    for relation in workspace.table("commutators").values():
        if any(factor.name in names for side in relation[:3] for factor in _noncommuting(side)):
            raise _not_obeyed(repr(relation), "commute" if relation[0].is_operator else "sort")
    for left, right in workspace.table("matrix_rules").items():
        stated = [factor for factor in walk(left) if not (factor.is_operator or factor.is_invariant)]
        if any(factor.name in names or factor.name[0] == "?" for factor in (*stated, *_noncommuting(right))):
            raise _not_obeyed(f"{left} = {right}", "contract_adjacent or eliminate_trace")


def _noncommuting(value: Any) -> Iterator[TensorBase]:
    for factor in walk(value):
        if (factor.head.spaces and not factor.is_invariant) or (_is_free(factor) and factor.head.depends):
            yield factor


def _not_obeyed(relation: str, remedy: str) -> ComponentError:
    return ComponentError(
        f"the two sides differ on random components, but those do not obey {relation}, which might make them equal; "
        f"apply it first with {remedy}, or use cong"
    )

"""Tensors whose traces vanish, as the irreducible components of SO(N) and Sp(N) do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.simplify import simplify
from alakazam.calculus.variation import field_equation
from alakazam.components.hooks import components_of
from alakazam.core import arithmetic
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, Tensorial, TensorTerm
from alakazam.core.heads import Label
from alakazam.core.indices import Index
from alakazam.core.metrics import set_metric
from alakazam.core.tableaux import YoungTableau, generate_symmetric_tableau
from alakazam.core.tensors import Tensor, TensorBase, from_head
from alakazam.superspace.branching import Shape, content, restrict


class TracelessTensor(Tensor):
    """A tensor that vanishes when two slots of one of its tableaux are contracted.

    With `slots=`, counted from 1, that holds only for the tableaux on those slots.

    >>> h = TracelessTensor("h", -μ, -ν, tableaux=YoungTableau([2]))
    >>> simplify(h * Metric(μ, ν)), verify(h[μ, -μ])
    (0, True)
    """

    __slots__ = ()

    def __init__(self, name: str, *indices: Index, slots: Iterable[int] | None = None, **options: Any) -> None:
        chosen = () if slots is None else generate_symmetric_tableau(slots).slots
        super().__init__(name, *indices, _extra=chosen, **options)
        if not traceless_tableaux(self):
            raise InvalidArgument(f"{name} needs tableaux= on slots that have a metric, to say which traces vanish")


def traceless_tableaux(factor: TensorBase) -> list[YoungTableau]:
    """The tableaux within which a factor has no traces."""
    head = factor.head
    return [
        tableau
        for tableau in (head.tableaux if isinstance(factor, TracelessTensor) else ())
        if head.sets[tableau.slots[0] - 1].flip_sign and (not head.extra or set(tableau.slots) <= set(head.extra))
    ]


@simplification_rule(TracelessTensor)
def _traces_vanish(term: TensorTerm) -> list[Summand] | None:
    for factor in term.factors:
        for tableau in traceless_tableaux(factor):
            indices = [factor.indices[slot - 1] for slot in tableau.slots]
            names = [index.name for index in indices if index.is_summable]
            if len(set(names)) < len(names):
                return []
    return None


@components_of(TracelessTensor)
def _components(factor: TracelessTensor, setting: Any) -> Tensorial:
    head = factor.head.replace(cls=Tensor, extra=(), labels=(*factor.labels, Label("with traces")))
    indices = tuple([index.at(True) if index.index_set.flip_sign else index for index in factor.indices])
    value: Tensorial = from_head(head, indices)
    for tableau in traceless_tableaux(factor):
        own = [indices[slot - 1] for slot in tableau.slots]
        value = without_traces(value, own, tableau.shape, setting.dimension(own[0].index_set))
    return value


@field_equation.register
def _field_equation(field: TracelessTensor, lagrangian: Tensorial, integrable: Any) -> Tensorial:
    """The variation has no traces, so only the traceless part of what multiplies it counts."""
    value: Tensorial = field_equation.dispatch(Tensor)(field, lagrangian, integrable)
    for tableau in traceless_tableaux(field):
        own = [field.indices[slot - 1].flipped for slot in tableau.slots]
        if not all(index.is_summable for index in own):
            raise InvalidArgument(f"the components of {field.name} are not independent; vary it with free indices")
        value = without_traces(value, own, tableau.shape, own[0].index_set.dimension)
    return value


def without_traces(value: Tensorial, indices: Sequence[Index], shape: Shape, n: Any) -> Tensorial:
    """The traceless part of an expression that has this symmetry in these free indices.

    The sum A of "take a trace and put the metric back" over all pairs is a difference of Casimirs. So each part
    with traces is an eigenspace of A, and 1 - A/a removes it.
    """
    sign = indices[0].index_set.flip_sign
    parts = [part for part, _ in restrict(shape, n if isinstance(n, int) else 2 * sum(shape), sign)]
    if shape not in parts:
        return 0 * value
    metric: Any = indices[0].index_set.metric
    convention = metric.antisym_contraction(True) * metric.antisym_contraction(False) if sign < 0 else 1
    pairs = [
        (set_metric(a, b) * (convention if a.is_upper == b.is_upper else 1), set_metric(b.flipped, a.flipped))
        for a, b in combinations(indices, 2)
    ]
    eigenvalues = [(n - sign) * ((sum(shape) - sum(part)) // 2) + content(shape) - content(part) for part in parts]
    for eigenvalue in dict.fromkeys(filter(None, eigenvalues)):
        traces = arithmetic.add_all(simplify(inverse * value) * form for form, inverse in pairs)
        value = simplify(value - traces / eigenvalue)
    return value

"""Tensors whose traces vanish, as the irreducible components of SO(N) and Sp(N) do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.simplify import simplify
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


def without_traces(value: Tensorial, indices: Sequence[Index], shape: Shape, n: int) -> Tensorial:
    """The traceless part of an expression that has this symmetry in these free indices, all at one level.

    The sum A of "take a trace and put the metric back" over all pairs is a difference of Casimirs. So each part
    with traces is an eigenspace of A, and 1 - A/a removes it.
    """
    sign = indices[0].index_set.flip_sign
    parts = [part for part, _ in restrict(shape, n, sign)]
    if shape not in parts:
        return 0 * value
    pairs = [(set_metric(a, b), set_metric(b.flipped, a.flipped)) for a, b in combinations(indices, 2)]
    metric: Any = indices[0].index_set.metric
    convention = metric.antisym_contraction(True) * metric.antisym_contraction(False) if sign < 0 else 1
    eigenvalues = {(n - sign) * (sum(shape) - sum(part)) // 2 + content(shape) - content(part) for part in parts}
    for eigenvalue in sorted(eigenvalues - {0}):
        traces = arithmetic.add_all(simplify(inverse * value) * form for form, inverse in pairs)
        value = simplify(value - Fraction(convention, eigenvalue) * traces)
    return value

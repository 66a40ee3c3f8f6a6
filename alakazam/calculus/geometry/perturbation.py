"""Series in h for g → g + h. In the result the background metric raises and lowers."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from alakazam.algebra.slots import Layout
from alakazam.calculus.expansion import expand_derivative
from alakazam.calculus.geometry.connection import checked_weight, connection_terms, replaced
from alakazam.calculus.geometry.curvature import NATURAL_LEVELS, at_levels, curl, definition, first_kind, square
from alakazam.calculus.geometry.expansion import collected
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    LeviCivitaDerivative,
    Manifold,
    RicciCurvature,
    RiemannCurvature,
    VolumeElement,
)
from alakazam.calculus.leibniz import product_rule
from alakazam.calculus.parts import marked
from alakazam.components.hooks import supplied_components
from alakazam.core import arithmetic
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import FlatPartial, flat_workspace, marked_flat, unmarked
from alakazam.core.errors import AlakazamWarning, InvalidArgument
from alakazam.core.expressions import ONE, ZERO, TensorExpression, Tensorial, as_expression, from_factors
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.metrics import EpsilonTensorBase, set_metric
from alakazam.core.names import togglebar
from alakazam.core.progress import track
from alakazam.core.tensors import Tensor, TensorBase, from_head
from alakazam.core.traversal import distribute, reapply, walk
from alakazam.core.workspace import current_workspace
from alakazam.matrices.conjugation import apply_dagger


def metric_variation(manifold: Manifold) -> Head:
    """A symmetric tensor that stands for the change in the metric, and is no tensor of the user's."""
    return marked(manifold.metric_head).replace(cls=Tensor)


def perturb(manifold: Manifold, value: Tensorial, h: Tensorial, order: int, flat: bool) -> TensorExpression:
    """The part of this order in h, which is any symmetric expression with two free indices of the manifold."""
    if not flat and any(isinstance(factor, FlatPartial) for factor in walk(value)):
        raise InvalidArgument("this is already an expansion about flat space, so it has no curved metric to perturb")
    value = prepared(value)
    levels = _HeldLevels(manifold)
    if not flat:
        return _with_h(manifold, Series(manifold, levels, False).of(value, order), h)
    metrics = frozenset([manifold.metric_head])
    with flat_workspace(metrics):
        part = unmarked(Series(manifold, levels, True).of(value, order), metrics)
        return marked_flat(_with_h(manifold, part, unmarked(h, metrics)), metrics)  # type: ignore[no-any-return]


def first_variation(manifold: Manifold, value: Tensorial) -> TensorExpression:
    """The part that is linear in `metric_variation`."""
    return Series(manifold, _HeldLevels(manifold), False).of(prepared(value), 1)


def prepared(value: Tensorial) -> TensorExpression:
    if any(map(is_bare, walk(value))):
        raise InvalidArgument("a derivative that lacks its operand cannot be perturbed; apply it first")
    return product_rule(expand_derivative(apply_dagger(value)))


def _with_h(manifold: Manifold, value: Tensorial, h: Tensorial) -> TensorExpression:
    variation = metric_variation(manifold)

    def placed(factor: TensorBase) -> Tensorial | None:
        if factor.head is not variation:
            return None
        if h.is_tensor and len(h.as_tensor().head.sets) == 2 and not h.as_tensor().is_operator:
            return h.as_tensor().with_indices(factor.indices)
        inner = [i.at(old.is_upper) for i, old in zip(manifold.fresh(2, factor, h), h.free_indices, strict=True)]
        links = [set_metric(new, summed.flipped) for new, summed in zip(factor.indices, inner, strict=True)]
        return arithmetic.product([*links, arithmetic.reindex(h, dict(zip(h.free_indices, inner, strict=True)))])

    return collected(product_rule(replaced(value, placed, "perturb")))


class _HeldLevels:
    """The levels at which each field stays fixed: those that it was declared with, or else built with."""

    def __init__(self, manifold: Manifold) -> None:
        self.manifold, self.workspace = manifold, current_workspace()
        self._known: dict[Head, tuple[bool, ...]] = {}

    def __call__(self, tensor: TensorBase) -> tuple[bool, ...]:
        head = tensor.head
        if head not in self._known:
            found = self._stated(head) or self._stated(head.replace(name=togglebar(head.name) or head.name))
            ours = [slot for slot, index_set in enumerate(head.sets) if index_set is self.manifold.index_set]
            if len({tuple(levels[slot] for slot in ours) for levels in found}) != 1:
                warnings.warn(
                    f"{head.name} is held fixed with lower indices while the metric varies; to choose, declare it "
                    "at the levels that do not depend on the metric",
                    AlakazamWarning,
                    stacklevel=2,
                )
                found = [(False,) * len(head.sets)]
            self._known[head] = found[0]
        return self._known[head]

    def _stated(self, head: Head) -> list[tuple[bool, ...]]:
        declared = [tensor.indices for tensor in self.workspace.table("tensors").values() if tensor.head is head]
        built = [indices for built_head, indices in self.workspace.built if built_head is head]
        return [tuple(index.is_upper for index in indices) for indices in declared or built]


class Series:
    """The coefficients of the series of expressions and of their factors, each worked out once."""

    def __init__(self, manifold: Manifold, held_levels: _HeldLevels, is_flat: bool) -> None:
        self.manifold, self.held_levels, self.is_flat = manifold, held_levels, is_flat
        self.derivative = manifold.partial if is_flat else manifold.nabla
        self._variation = metric_variation(manifold)
        self._known: dict[Hashable, Any] = {}

    def of(self, value: Tensorial, order: int) -> TensorExpression:
        parts = [c * self._of_product(term.factors, order) for c, term in track(distribute(value).summands, "perturb")]
        return _tidied(arithmetic.add_all(parts))

    def _of_product(self, factors: Sequence[TensorBase], order: int) -> Tensorial:
        if len(factors) < 2:
            return self._of_factor(factors[0], order) if factors else ZERO if order else ONE
        # The coefficients of the product so far, collected so that they stay short.
        partial_product = [self._of_factor(factors[0], n) for n in range(order + 1)]
        for factor in factors[1:-1]:
            partial_product = [_tidied(self._times(partial_product, factor, n)) for n in range(order + 1)]
        return self._times(partial_product, factors[-1], order)

    def _times(self, series: Sequence[Tensorial], factor: TensorBase, order: int) -> Tensorial:
        return arithmetic.add_all(series[k] * self._of_factor(factor, order - k) for k in range(order + 1) if series[k])

    def _of_factor(self, factor: TensorBase, order: int) -> Tensorial:
        general, written = self._opened(factor)
        key = arithmetic.spelling([general]), order
        if key not in self._known:
            self._known[key] = _tidied(self._of_general(general, order))
        return arithmetic.reindex(self._known[key], written)

    def _opened(self, factor: TensorBase) -> tuple[TensorBase, dict[Index, Index]]:
        """The factor with new free indices for its own and for fixed values, and what was written for each."""
        layout, own = Layout(from_factors((factor,))), len(factor.head.sets)
        slots = layout.slots.copy()
        ours = [
            slot
            for slot, index in enumerate(slots)
            if index.index_set is self.manifold.index_set and (slot < own or not index.is_summable)
        ]
        others = [index for slot, index in enumerate(slots) if slot not in ours]
        written = {}
        for slot, index in zip(ours, self.manifold.fresh(len(ours), *others, *factor.bound.values()), strict=True):
            written[index.at(slots[slot].is_upper)] = slots[slot]
            slots[slot] = index.at(slots[slot].is_upper)
        return layout.filled(slots)[0], written

    def _of_general(self, factor: Any, order: int) -> Tensorial:
        manifold = self.manifold
        if factor.head is manifold.metric_head:
            return self._of_metric(factor.indices[0], factor.indices[1], order)
        metrics, natural = at_levels(manifold, factor, self._natural_levels(factor))
        if not metrics.is_const:
            return self._of_product((natural, *metrics.factors), order)  # type: ignore[attr-defined]
        if factor.is_operator:
            return self._of_operator(factor, order)
        if manifold.owns(factor):
            return self._of_curvature(factor, order)
        if isinstance(factor, EpsilonTensorBase) and factor.index_set is manifold.index_set:
            return self._volume_ratio(-1 if factor.indices[0].is_upper else 1, order) * factor
        return ZERO if order else factor

    def _natural_levels(self, factor: Any) -> tuple[bool, ...]:
        own = factor.head.sets
        if self.manifold.index_set not in own or factor.has_rigid_levels:
            return tuple(index.is_upper for index in factor.indices)
        if factor.is_operator:
            return (False,) * len(own)
        if self.manifold.owns(factor):
            return NATURAL_LEVELS[type(factor)]
        if isinstance(factor, EpsilonTensorBase):
            return (2 * sum(index.is_upper for index in factor.indices) > len(own),) * len(own)
        if supplied_components.dispatch(type(factor)) is not supplied_components.dispatch(object):
            raise InvalidArgument(f"{factor} depends on the metric through a frame, whose variation is not known")
        return self.held_levels(factor)

    def _h(self, first: Index, second: Index, power: int = 1) -> Tensorial:
        """A power of h as a matrix."""
        if power == 0:
            return set_metric(first, second)
        inner = self.manifold.fresh(power - 1, first, second)
        pairs = zip([first, *inner], [*(index.flipped for index in inner), second], strict=True)
        return from_factors(tuple(from_head(self._variation, pair) for pair in pairs))

    def _of_metric(self, first: Index, second: Index, order: int) -> Tensorial:
        if first.is_upper:  # 1/(g + h) = Σ (-h)ⁿ
            return (-1) ** order * self._h(first, second, order)  # type: ignore[no-any-return]
        return self._h(first, second, order) if order < 2 else ZERO

    def _volume_ratio(self, power: int, order: int) -> Tensorial:
        """det(1 + h)^(p/2) = exp(p tr log(1 + h)/2), whose coefficients obey n vₙ = (p/2) Σ (-1)ᵏ⁺¹ tr(hᵏ) vₙ₋ₖ."""
        key = "volume", power, order
        if key not in self._known:
            [a] = self.manifold.fresh(1)
            traces = [(-1) ** k * self._h(a, -a, k + 1) for k in range(order)]
            steps = [trace * self._volume_ratio(power, order - k) for k, trace in enumerate(traces, 1)]
            self._known[key] = collected(Fraction(power, 2 * order) * arithmetic.add_all(steps)) if order else ONE
        return self._known[key]  # type: ignore[no-any-return]

    def _connection(self, order: int) -> Callable[[Index, Index, Index], Tensorial]:
        """The change in Γ^a_{bc}, a tensor: (g + h)^{ad} (∇_b h_{dc} + ∇_c h_{db} - ∇_d h_{bc})/2."""
        return lambda *indices: self._of_factor(self.manifold.christoffel(*indices), order)

    def _of_curvature(self, tensor: Any, order: int) -> Tensorial:
        manifold, indices = self.manifold, tensor.indices
        if isinstance(tensor, VolumeElement):
            return self._volume_ratio(1, order) * (ONE if self.is_flat else tensor)
        if order == 0:
            return ZERO if self.is_flat else tensor
        [e] = manifold.fresh(1, tensor)
        if isinstance(tensor, Christoffel):
            return self._of_metric(indices[0], e, order - 1) * first_kind(self.derivative, self._h, -e, *indices[1:])
        if not isinstance(tensor, (RiemannCurvature, RicciCurvature)):
            return self.of(definition(tensor), order)
        slots = indices if isinstance(tensor, RiemannCurvature) else (e, indices[0], -e, indices[1])
        squares = (square(manifold, self._connection(k), self._connection(order - k), *slots) for k in range(1, order))
        return arithmetic.add_all([curl(self.derivative, self._connection(order), *slots), *squares])

    def _of_operator(self, operator: Any, order: int) -> Tensorial:
        if isinstance(operator, LeviCivitaDerivative) and self.manifold.owns(operator):
            return self._of_nabla(operator, order)
        if operator.is_linear:
            return arithmetic.add_all(
                reapply(operator, *map(self.of, operator.operands, orders))
                for orders in _compositions(order, len(operator.operands))
            )
        if order == 0:
            return reapply(operator, *[self.of(operand, 0) for operand in operator.operands])
        if isinstance(operator, ScalarFunction):  # n fₙ = Σ k Xₖ (f′)ₙ₋ₖ
            steps = [(k, part) for k in range(1, order + 1) if (part := self.of(operator.operand, k))]
            return arithmetic.add_all(
                Fraction(k, order) * self.of(operator.derivative(), order - k) * part for k, part in steps
            )
        if any(self.of(operand, k) for operand in operator.operands for k in range(1, order + 1)):
            raise InvalidArgument(f"the metric cannot be varied inside {operator}, whose variation is unknown")
        return ZERO

    def _of_nabla(self, nabla: LeviCivitaDerivative, order: int) -> Tensorial:
        [index], [term] = nabla.op_indices, nabla.operand.terms
        weight = checked_weight(self.manifold, term)
        changes = (
            connection_terms(self.manifold, index, self.of(term, order - k), self._connection(k), weight)
            for k in range(1, order + 1)
        )
        return arithmetic.add_all([self.derivative(index, self.of(term, order)), *changes])


def _tidied(value: Tensorial) -> TensorExpression:
    return collected(product_rule(as_expression(value)))


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as an ordered sum of this many whole numbers."""
    if parts == 1:
        yield (total,)
        return
    for first in range(total + 1):
        yield from ((first, *rest) for rest in _compositions(total - first, parts - 1))

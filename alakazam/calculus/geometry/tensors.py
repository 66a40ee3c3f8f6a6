"""The tensors that a metric gives rise to. The head of each holds that of its metric."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

from alakazam.core.backgrounds import FlatPartial
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial, as_expression
from alakazam.core.fresh import take_index
from alakazam.core.heads import Head, HeadData, head_from
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import SymMetricBase, delta
from alakazam.core.operators import Derivative, PartialBase, PartialDerivative, operator_from
from alakazam.core.relabelling import names_in
from alakazam.core.tableaux import YoungTableau, generate_riemann_tableau, generate_symmetric_tableau
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.traversal import reapply, walk
from alakazam.printing.latex import factor_latex, scripted_latex
from alakazam.printing.unicode import factor_text, scripted_text


class Geometric(TensorBase):
    """A tensor or derivative that a metric determines."""

    __slots__ = ()
    fixed_grading = 0

    @property
    def manifold(self) -> Manifold:
        """Its metric, with all that goes with that."""
        return manifold_of(self.head.extra[0])

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        head, own = self.head, self.manifold.heads[type(self)]
        if (head.sets, head.tableaux, head.depends) != (own.sets, own.tableaux, own.depends):
            raise InvalidArgument(f"the slots, symmetry and coordinates of {self.name} are fixed by its metric")


class Christoffel(Geometric):
    """Γ^a_{bc}. The metric moves its indices from outside, as if it were a tensor."""

    __slots__ = ()


class RiemannCurvature(Geometric):
    """[∇_a, ∇_b] V^c = R^c_{dab} V^d."""

    __slots__ = ()


class RicciCurvature(Geometric):
    """R_{bd} = R^a_{bad}."""

    __slots__ = ()


class ScalarCurvature(Geometric):
    """R = R^a_a."""

    __slots__ = ()


class EinsteinCurvature(Geometric):
    """G_{ab} = R_{ab} - g_{ab} R/2."""

    __slots__ = ()


class WeylCurvature(Geometric):
    """The part of the Riemann tensor with no trace."""

    __slots__ = ()


class VolumeElement(Geometric):
    """√|g|, a density: ∇ annihilates it, and ∂ does not."""

    __slots__ = ()
    sorts_first = True


class LeviCivitaDerivative(Geometric, Derivative):
    """∇. It has a Christoffel term for each index of its metric's set, and none for other indices."""

    __slots__ = ()
    has_curvature = True

    @property
    def commutes_inward(self) -> bool:
        inner = inner_nabla(self)
        return inner is not None and has_no_slots(self.manifold, inner.operand)

    def shields(self, index_set: IndexSet) -> bool:
        return index_set is not self.head.sets[0] and super().shields(index_set)


@factor_text.register
def _(volume: VolumeElement) -> str:
    return f"√|{scripted_text(volume.manifold.metric_tensor, ())}|"


@factor_latex.register
def _(volume: VolumeElement) -> str:
    minus = volume.manifold.index_set.signature[0]
    name = scripted_latex(volume.manifold.metric_tensor, ())
    return rf"\sqrt{{{'-' * (minus % 2)}{name}}}" if isinstance(minus, int) else rf"\sqrt{{|{name}|}}"


class Manifold:
    """Builds the tensors of one metric, with indices that are not checked."""

    def __init__(self, metric: Head) -> None:
        if not isinstance(metric, Head) or not issubclass(metric.cls, SymMetricBase):
            raise InvalidArgument('a geometry needs a symmetric metric, such as Metric("g", -a, -b, depends=x)')
        self.metric_head = metric
        self.index_set = index_set = metric.sets[0]
        self.dimension = index_set.dimension
        own = [coordinate for coordinate in metric.depends if coordinate.index_sets == (index_set,)]
        if len(own) != 1:
            raise InvalidArgument(
                f"the metric of a geometry depends on one coordinate with an index of {index_set.name}, "
                f"and {metric.name} depends on {len(own) or 'none'}; declare it with depends=x"
            )
        if not index_set.levels or index_set.grading:
            raise InvalidArgument(f"a geometry needs bosonic indices with levels, which {index_set.name} does not have")
        self.coordinate = own[0]
        self._partial = head_from(HeadData(PartialDerivative, "∂", (index_set,), depends=(own[0],)))
        pair, riemann = (generate_symmetric_tableau([1, 2]),), (generate_riemann_tableau(),)
        kinds: list[tuple[type[TensorBase], str, int, tuple[YoungTableau, ...]]] = [
            (LeviCivitaDerivative, "∇", 1, ()),
            (Christoffel, "Γ", 3, (generate_symmetric_tableau([2, 3]),)),
            (RiemannCurvature, "R", 4, riemann),
            (RicciCurvature, "R", 2, pair),
            (ScalarCurvature, "R", 0, ()),
            (EinsteinCurvature, "G", 2, pair),
            (WeylCurvature, "C", 4, riemann),
            (VolumeElement, f"√|{metric.name}|", 0, ()),
        ]
        self.heads = {
            cls: head_from(
                HeadData(cls, name, (index_set,) * rank, metric.labels, metric.depends, tableaux, extra=(metric,))
            )
            for cls, name, rank, tableaux in kinds
        }
        self.scalar, self.volume = self.tensor(ScalarCurvature), self.tensor(VolumeElement)
        self.metric_tensor = from_head(metric, ())

    def tensor(self, cls: type[TensorBase], *indices: Index) -> TensorBase:
        return from_head(self.heads[cls], indices)

    def metric(self, first: Index, second: Index) -> TensorBase:
        """g, or δ on mixed levels."""
        is_level = first.is_upper == second.is_upper
        return from_head(self.metric_head, (first, second)) if is_level else delta(first, second)

    def christoffel(self, *indices: Index) -> TensorBase:
        return self.tensor(Christoffel, *indices)

    def riemann(self, *indices: Index) -> TensorBase:
        return self.tensor(RiemannCurvature, *indices)

    def ricci(self, *indices: Index) -> TensorBase:
        return self.tensor(RicciCurvature, *indices)

    def nabla(self, index: Index, operand: Tensorial) -> Tensorial:
        return reapply(operator_from(self.heads[LeviCivitaDerivative], (index,), ()), as_expression(operand))

    def partial(self, index: Index, operand: Tensorial) -> Tensorial:
        return reapply(operator_from(self._partial, (index,), ()), as_expression(operand))

    def is_partial(self, factor: TensorBase) -> bool:
        """Whether the factor is ∂_a, by whatever name, of something."""
        head = factor.head
        is_plain = isinstance(factor, PartialBase) and not isinstance(factor, FlatPartial) and not head.grading
        return (
            is_plain and bool(factor.operands) and (head.sets, head.depends) == (self._partial.sets, (self.coordinate,))
        )

    def owns(self, factor: TensorBase) -> bool:
        """Whether the factor is ∇, Γ, √|g| or a curvature of this metric."""
        return isinstance(factor, Geometric) and factor.head.extra[0] is self.metric_head

    def fresh(self, count: int, *around: Tensorial | Index) -> list[Index]:
        """Upper indices that are not among these, nor in these expressions."""
        used: set[str] = set()
        for item in around:
            used |= {item.name} if isinstance(item, Index) else names_in(item)
        return [take_index(self.index_set, used) for _ in range(count)]


@cache
def manifold_of(metric: Head) -> Manifold:
    return Manifold(metric)


def has_manifold(metric: Head) -> bool:
    """Whether a geometry can be built on this metric."""
    try:
        return manifold_of(metric) is not None
    except InvalidArgument:
        return False


def manifolds_in(value: Tensorial, kinds: Any = Geometric) -> Iterable[Manifold]:
    """Those that factors of these classes belong to, at any depth."""
    heads = {factor.head.extra[0]: None for factor in walk(value) if isinstance(factor, kinds)}
    return [manifold_of(head) for head in heads]


def has_no_slots(manifold: Manifold, value: Tensorial) -> bool:
    """Whether it has neither a free index nor a fixed value of the manifold's set."""
    fixed = (index for factor in walk(value) for index in factor.indices if not index.is_summable)
    return not any(index.index_set is manifold.index_set for index in (*value.free_indices, *fixed))


def inner_nabla(factor: TensorBase) -> Any:
    """The second of two ∇s that act one straight after the other, or None."""
    if isinstance(factor, LeviCivitaDerivative) and factor.operands and factor.operand.is_tensor:
        inner = factor.operand.as_tensor()
        return inner if inner.head is factor.head and inner.operands else None
    return None

"""The invariant tensors: metrics, Kronecker deltas, epsilons and symplectic forms."""

from __future__ import annotations

from typing import Any, ClassVar

from alakazam.core.algebras import METRIC_TYPES
from alakazam.core.errors import InvalidEpsilonIndices, InvalidKroneckerIndices, InvalidMetricIndices
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase, from_head, read_indices, tableaux_by_set
from alakazam.core.workspace import current_workspace


class _Invariant(TensorBase):
    """A tensor whose name may be left out."""

    __slots__ = ()
    fixed_grading = 0
    is_invariant = True
    default_name: ClassVar[str]
    #: 1 if symmetric in its slots, -1 if antisymmetric.
    slot_sign: ClassVar[int]

    def __init__(self, *args: Any, name: str | None = None, **options: Any) -> None:
        if args and isinstance(args[0], str):
            name, args = args[0], args[1:]
        indices = read_indices(type(self).__name__, args)
        self.check_slots(indices)
        super().__init__(name or self.name_in(indices[0].index_set), *self.in_slot_order(indices), **options)

    @classmethod
    def name_in(cls, index_set: IndexSet) -> str:
        return cls.default_name

    @classmethod
    def in_slot_order(cls, indices: tuple[Index, ...]) -> tuple[Index, ...]:
        return indices

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        return tableaux_by_set(sets, antisymmetric=cls.slot_sign < 0)

    @property
    def index_set(self) -> IndexSet:
        """The set of its indices."""
        return self.head.sets[0]

    @property
    def is_riemann_metric(self) -> bool:
        """Whether it has two indices, at one level."""
        return len(self.indices) == 2 and self.indices[0].is_upper == self.indices[1].is_upper

    @property
    def has_rigid_levels(self) -> bool:
        return True


def _share_a_set(indices: tuple[Index, ...]) -> bool:
    return len({index.index_set for index in indices} - {ANY_SET}) <= 1


class MetricBase(_Invariant):
    """The base of the forms that raise and lower indices.

    >>> isinstance(Metric(μ, ν), MetricBase)
    True
    """

    __slots__ = ()
    kind = "metric"
    #: What turning over a dummy pair costs in a set with this metric.
    exchange_sign: ClassVar[int] = 0

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        kind = type(self).__name__
        if len(indices) != 2 or not _share_a_set(indices):
            raise InvalidMetricIndices(f"a {kind} takes two indices of one set")
        if indices[0].is_upper != indices[1].is_upper:
            raise InvalidMetricIndices(f"the indices of a {kind} are at one level; for mixed ones use KroneckerDelta")
        index_set = indices[0].index_set
        if index_set is not ANY_SET and index_set.flip_sign != self.exchange_sign:
            has = "no metric" if index_set.metric is None else f"the metric {index_set.metric.__name__}"
            raise InvalidMetricIndices(f"{index_set.name} has {has}, so it cannot carry a {kind}")

    def with_indices(self, indices: tuple[Index, ...]) -> TensorBase:
        if indices[0].is_upper == indices[1].is_upper:
            return from_head(self.head, indices)
        if self.exchange_sign != 1:
            self.check_slots(indices)
        return delta(*indices)  # g^a_b = δ^a_b

    @property
    def is_set_metric(self) -> bool:
        """Whether it raises and lowers its set's indices. Beside a curved metric, no other does."""
        declared = declared_metric(self.index_set)
        return declared is self.head or not (self.head.depends or (declared is not None and declared.depends))


class SymMetricBase(MetricBase):
    """The base of symmetric metrics.

    >>> class Killing(SymMetricBase):
    ...     default_name = "κ"
    >>> Killing(*IndexSet("adjoint", 3, metric=Killing).indices("i j"))
    κ^{ij}
    """

    __slots__ = ()
    exchange_sign = slot_sign = 1
    default_name = "g"

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.head.depends:  # dummy pairs must stop turning over through ∂ from now on
            current_workspace().record("metrics", self.index_set, self.head)


class AntisymMetricBase(MetricBase):
    """The base of antisymmetric metrics, with ψ^α = C^{αβ} ψ_β and ψ_α = C_{αβ} ψ^β by default.

    >>> class C(AntisymMetricBase):
    ...     pass
    >>> C(*IndexSet("spinor", 2, metric=C).indices("α β"))
    C^{αβ}
    """

    __slots__ = ()
    exchange_sign = slot_sign = -1
    default_name = "C"

    @classmethod
    def antisym_contraction(cls, raising: bool) -> int:
        """The sign s in C^{αβ} ψ_β = s ψ^α (raising) or C_{αβ} ψ^β = s ψ_α. Override it for another convention."""
        return 1

    @property
    def is_set_metric(self) -> bool:
        own: Any = self.index_set.metric
        return (
            self.index_set.flip_sign == -1
            and len(self.head.sets) == 2
            and not self.head.depends
            and all(self.antisym_contraction(raising) == own.antisym_contraction(raising) for raising in (True, False))
        )


class Metric(SymMetricBase):
    """The symmetric metric: η, or δ in a Euclidean set, unless a name comes first.

    One that depends on coordinates becomes its set's metric, and no longer passes through ∂.

    >>> Metric(-μ, -ν), Metric("g", μ, ν)
    (η_{μν}, g^{μν})
    """

    __slots__ = ()

    def __new__(cls, *args: Any, **options: Any) -> Any:
        indices = [index for index in args if isinstance(index, Index)]
        if len(indices) == 2 and not indices[0].index_set.levels and not options:
            return KroneckerDelta(*indices)
        return object.__new__(cls)

    @classmethod
    def name_in(cls, index_set: IndexSet) -> str:
        return "δ" if index_set.signature[0] == 0 else "η"


class SymplecticForm(AntisymMetricBase):
    """The invariant form of Sp(N), which raises and lowers as ε does.

    >>> SymplecticForm(*IndexSet("flavour", algebra=SpAlgebra(4)).indices("i j"))
    Ω^{ij}
    """

    __slots__ = ()
    default_name = "Ω"


class EpsilonTensorBase(AntisymMetricBase):
    """The base of Levi-Civita tensors.

    >>> isinstance(EpsilonTensor(μ, ν, ρ, σ), EpsilonTensorBase)
    True
    """

    __slots__ = ()
    kind = "epsilon"
    default_name = "ε"
    sorts_first = True

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        if not indices or not _share_a_set(indices):
            raise InvalidEpsilonIndices("the indices of an epsilon must all be of one set")
        index_set = indices[0].index_set
        if index_set is ANY_SET:
            return
        if len(indices) != index_set.dimension:
            raise InvalidEpsilonIndices(
                f"an epsilon of {index_set.name} has as many indices as its dimension, "
                f"{index_set.dimension}, not {len(indices)}"
            )
        if index_set.flip_sign != 1 and len({index.is_upper for index in indices}) > 1:
            raise InvalidEpsilonIndices(
                f"an epsilon of {index_set.name} cannot mix upper and lower indices, "
                "as that set has no symmetric metric; did you mean KroneckerDelta?"
            )

    def with_indices(self, indices: tuple[Index, ...]) -> TensorBase:
        if self.has_rigid_levels:
            self.check_slots(indices)
        return from_head(self.head, indices)

    @property
    def has_rigid_levels(self) -> bool:
        return self.index_set.flip_sign != 1


class EpsilonTensor(EpsilonTensorBase):
    """The Levi-Civita tensor, +1 with its indices upper and in order. In two dimensions it can be a metric.

    >>> EpsilonTensor(-μ, -ν, -ρ, -σ)
    ε_{μνρσ}
    """

    __slots__ = ()


class KroneckerBase(_Invariant):
    """The base of Kronecker deltas. The upper index is kept first.

    >>> isinstance(KroneckerDelta(μ, -ν), KroneckerBase)
    True
    """

    __slots__ = ()
    kind = "delta"
    default_name = "δ"
    slot_sign = 1

    @classmethod
    def in_slot_order(cls, indices: tuple[Index, ...]) -> tuple[Index, ...]:
        return indices if indices[0].is_upper or not indices[1].is_upper else (indices[1], indices[0])

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        if len(indices) != 2 or not _share_a_set(indices):
            raise InvalidKroneckerIndices("a Kronecker delta takes two indices of one set")
        if indices[0].is_upper == indices[1].is_upper and indices[0].index_set.levels:
            raise InvalidKroneckerIndices(
                "a Kronecker delta takes one upper and one lower index; at one level, use the set's metric"
            )

    def with_indices(self, indices: tuple[Index, ...]) -> TensorBase:
        if indices[0].is_upper != indices[1].is_upper or not self.index_set.levels:
            return from_head(self.head, self.in_slot_order(indices))
        if self.index_set.flip_sign != 1:
            self.check_slots(indices)
        return set_metric(*indices)


class KroneckerDelta(KroneckerBase):
    """The Kronecker delta, with one upper and one lower index.

    >>> KroneckerDelta(μ, -ν)
    δ^{μ}_{ν}
    """

    __slots__ = ()


METRIC_TYPES.update(symmetric=Metric, epsilon=EpsilonTensor, symplectic=SymplecticForm)
_delta_heads: dict[IndexSet, Head] = {}


def delta(first: Index, second: Index) -> TensorBase:
    """The Kronecker delta on two indices at opposite levels, unchecked."""
    head = _delta_heads.get(first.index_set)
    if head is None:
        head = _delta_heads[first.index_set] = KroneckerDelta(first, second).head
    return from_head(head, KroneckerDelta.in_slot_order((first, second)))


def declared_metric(index_set: IndexSet) -> Head | None:
    """The metric that was declared for the set, such as a curved g, if there is one."""
    return current_workspace().table("metrics").get(index_set)


def is_curved(index_set: IndexSet) -> bool:
    """Whether the set's metric depends on coordinates."""
    metric = declared_metric(index_set)
    return metric is not None and bool(metric.depends)


def set_metric(first: Index, second: Index) -> TensorBase:
    """The set's own metric on two indices at one level, and the Kronecker delta on mixed ones."""
    index_set = first.index_set
    if first.is_upper != second.is_upper or not index_set.levels:
        return delta(first, second)
    cache = current_workspace().cache
    head = cache.get(("metric", index_set))
    if head is None:
        if index_set.metric is None:
            raise InvalidMetricIndices(f"{index_set.name} has no metric, so its indices cannot change level")
        head = cache["metric", index_set] = declared_metric(index_set) or index_set.metric(first, second).head
    return from_head(head, (first, second))

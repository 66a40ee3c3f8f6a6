"""What the matrices of one Clifford algebra share, and the constants that the conventions give it."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from alakazam.core.coefficients import Coefficient
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.metrics import Metric, declared_metric
from alakazam.core.tensors import TensorBase, from_head
from alakazam.matrices.gamma import CliffordTensor, Gamma, Gamma5, Gamma5Base, spinor_dimension
from alakazam.matrices.pauli import Pauli

#: The classes whose products this package reduces.
MEMBERS = (CliffordTensor, Gamma5Base)


class Family(NamedTuple):
    """Gamma matrices of every rank that anticommute with each other, and their γ5."""

    index_set: IndexSet
    spaces: frozenset[Any]
    #: The head of a single gamma matrix, and that of γ5; None until one has been met.
    generator: Head | None = None
    chirality: Head | None = None

    @property
    def spinor_set(self) -> IndexSet | None:
        """The set of its rows and columns, if they are written out."""
        return None if self.spaces or self.generator is None else self.generator.sets[-1]

    @property
    def size(self) -> Coefficient:
        """The trace of the identity."""
        (space,) = self.spaces or [self.spinor_set]
        return space.dimension if isinstance(space, IndexSet) else spinor_dimension(self.index_set)

    @property
    def is_pauli(self) -> bool:
        return self.generator is not None and issubclass(self.generator.cls, Pauli)

    @property
    def is_two_by_two(self) -> bool:
        """Whether every product reduces to 1 and single matrices: those of Pauli, or components in three dimensions."""
        return self.index_set.dimension == 3 and (self.is_pauli or not self.spaces)

    def merged(self, other: Family) -> Family | None:
        """The family that holds both, or None if they are different algebras."""
        if self[:2] != other[:2] or any(a and b and a is not b for a, b in zip(self[2:], other[2:], strict=True)):
            return None
        return self._replace(generator=self.generator or other.generator, chirality=self.chirality or other.chirality)

    def gamma(self, indices: tuple[Index, ...], *ends: Index) -> TensorBase:
        """The antisymmetric gamma matrix with these indices, and a row and a column if they are written out."""
        generator = self.generator or Gamma(indices[0], space=self.spaces).head
        return from_head(_of_rank(generator, len(indices)), indices + ends)

    def gamma5(self) -> TensorBase:
        return from_head(self.chirality, ()) if self.chirality else Gamma5(self.index_set, space=self.spaces)


def family_of(factor: TensorBase) -> Family | None:
    """The algebra that a factor belongs to, if any."""
    return _family_of(factor.head) if isinstance(factor, MEMBERS) else None


@lru_cache(maxsize=1024)
def _family_of(head: Head) -> Family | None:
    if issubclass(head.cls, Gamma5Base):
        return Family(head.extra[0], head.spaces, chirality=head)
    index_set = head.sets[0]
    spinor = [other for other in head.sets if other is not index_set]
    if ANY_SET in head.sets or (issubclass(head.cls, Pauli) and index_set.dimension != 3):
        return None
    if spinor:
        fits = spinor[0].dimension == spinor_dimension(index_set) or not isinstance(index_set.dimension, int)
        if len(spinor) != 2 or spinor[0] is not spinor[1] or not fits or not has_standard_metric(spinor[0]):
            return None
    return Family(index_set, head.spaces, _of_rank(head, 1))


@lru_cache(maxsize=1024)
def _of_rank(head: Head, rank: int) -> Head:
    sets = (head.sets[0],) * rank + head.sets[head.sets.count(head.sets[0]) :]
    return head.replace(sets=sets, tableaux=head.cls.implied_tableaux(sets))


def has_standard_metric(spinor_set: IndexSet) -> bool:
    """False for a lightcone set, and for an antisymmetric metric with a convention of its own."""
    metric: Any = spinor_set.metric
    if spinor_set.flip_sign == -1:
        return bool(metric.antisym_contraction(True) == metric.antisym_contraction(False) == 1)
    return not spinor_set.lightcone


def is_flat(index_set: IndexSet) -> bool:
    """Whether the set's metric is the constant diagonal one, whose components are known."""
    declared = declared_metric(index_set)
    is_plain = (index_set.metric if declared is None else declared.cls) is Metric
    return is_plain and (declared is None or not declared.depends)


def reversal_sign(rank: int) -> int:
    """What reversing the indices of an antisymmetric gamma matrix costs."""
    return -1 if rank % 4 > 1 else 1


def volume_phase(index_set: IndexSet) -> Coefficient:
    """The ω of γ^{a…z} = ω ε^{a…z} γ5 at the highest rank. In an odd dimension γ5 stands for 1."""
    if reversal_sign(index_set.dimension) * index_set.det == 1:
        return 1
    return sympy.I if index_set.dimension % 2 else -sympy.I


def is_mostly_minus(index_set: IndexSet) -> bool:
    """Whether time is the direction with a plus sign."""
    minus, plus = index_set.used_signature()
    return bool(minus > plus) if isinstance(minus, int) and isinstance(plus, int) else not isinstance(minus, int)

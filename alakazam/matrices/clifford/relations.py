"""How gamma and Pauli matrices are exchanged by `sort`, and conjugated by `dagger`."""

from __future__ import annotations

from typing import Any

from alakazam.core.expressions import Tensorial, from_summands
from alakazam.core.indices import IndexSet
from alakazam.core.metrics import set_metric
from alakazam.core.tensors import TensorBase
from alakazam.matrices.clifford.chains import Chain
from alakazam.matrices.clifford.duality import dual
from alakazam.matrices.clifford.family import MEMBERS, family_of, is_mostly_minus, reversal_sign
from alakazam.matrices.clifford.joining import joined
from alakazam.matrices.clifford.weyl import is_weyl
from alakazam.matrices.commutators import matrix_relation
from alakazam.matrices.conjugation import conjugate_factor, held
from alakazam.matrices.gamma import CliffordTensor, Gamma5Base
from alakazam.matrices.reality import conjugate_index, conjugation_class


@matrix_relation(MEMBERS, MEMBERS)
def _exchange(first: TensorBase, second: TensorBase) -> tuple[int, Any] | None:
    """The (s, r) of a b = s b a + r."""
    own, other = family_of(first), family_of(second)
    family = own and other and own.merged(other)
    if family is None or not family.spaces:
        return None
    a, b = first.indices, second.indices
    if not a or not b:  # γ5
        return (-1) ** len(a + b), 0
    chain = Chain(family, 1, (), (a, b), False, ())
    if len(a) == len(b) == 1:
        if family.is_pauli:  # [σ^i, σ^j] = 2i ε^{ijk} σ_k
            return 1, 2 * from_summands(dual(chain._replace(blocks=(a + b,))))
        return -1, 2 * set_metric(*a, *b)
    # This sign cancels the product of the highest rank.
    sign = (-1) ** (len(a) * len(b))
    return sign, from_summands(joined(chain)) - sign * from_summands(joined(chain._replace(blocks=(b, a))))


def adjoint_signs(index_set: IndexSet) -> tuple[int, int]:
    """What the Dirac conjugate multiplies γ^μ by, and γ5. It is taken with the product of the timelike gammas."""
    minus, plus = index_set.used_signature()
    times = plus if is_mostly_minus(index_set) else minus
    sign = (-1) ** times
    return -sign if is_mostly_minus(index_set) else sign, sign


@conjugate_factor.register
def _conjugate_chirality(factor: Gamma5Base) -> Tensorial:
    return adjoint_signs(factor.index_set)[1] * factor


@conjugate_factor.register(CliffordTensor)
def _conjugate(factor: Any) -> Tensorial:
    rank = factor.rank
    sign = reversal_sign(rank) * adjoint_signs(factor.index_set)[0] ** rank
    if factor.spaces:
        return sign * factor  # type: ignore[no-any-return]
    vector, spinor = factor.indices[:rank], tuple(map(conjugate_index, reversed(factor.indices[rank:])))
    if tuple(index.index_set for index in spinor) != factor.head.sets[rank:]:
        return held(factor)
    if is_weyl(factor.head) and factor.index_set.is_lorentzian:  # σ^μ is Hermitian
        return factor.with_indices(vector + spinor)  # type: ignore[no-any-return]
    is_unitary = conjugation_class(spinor[0].index_set) in ("unitary", "quaternionic") or not spinor[0].index_set.levels
    if family_of(factor) is None or factor.index_set.signature[0] != 0 or not is_unitary:
        return held(factor)  # it depends on the representation
    if spinor[0].index_set.flip_sign == -1 and spinor[0].is_upper == spinor[1].is_upper:
        sign = -sign  # the conjugate of ε_{αβ} is -ε^{αβ}
    return sign * factor.with_indices(vector + spinor)  # type: ignore[no-any-return]

"""How a tensor's components are tied to their complex conjugates. It matters only beside a `Dagger`."""

from __future__ import annotations

from typing import NamedTuple

from alakazam.components.hooks import ComponentError
from alakazam.core.heads import Head
from alakazam.core.indices import Index, IndexSet
from alakazam.core.matrices import Bra, BraBase, Ket, KetBase
from alakazam.core.names import isbarred, togglebar
from alakazam.core.tensors import TensorBase, from_head


class Reality(NamedTuple):
    """X = `sign` · partner†, or with no partner X = `sign` · X†. The sign is 0 if X is unconstrained."""

    #: The head that is drawn at random for it.
    primary: Head
    partner: TensorBase | None
    sign: int


def reality_of(tensor: TensorBase) -> Reality:
    """Barred tensors and bras are the conjugates of their namesakes, and real ones of themselves."""
    head = tensor.head
    if tensor.is_operator:
        return Reality(head, None, 0)
    if tensor.field in ("quaternion", "octonion"):
        raise ComponentError(f"the conjugate of {head.name}, whose field is {tensor.field}, cannot be tested")
    is_moved = any(s.conjugate not in (None, s) or _is_quaternionic(s) for s in head.sets)
    if tensor.shape == "square" and not is_moved and tensor.field != "complex":
        return Reality(head, None, -1 if tensor.is_imaginary else 1)
    if isinstance(tensor, BraBase):
        partner = head.replace(cls=Ket) if type(tensor) is Bra else None
    else:
        partner = head.replace(name=togglebar(head.name)) if isbarred(head.name) else None
    if partner is None or isinstance(tensor, KetBase):
        return Reality(head, None, 0)
    indices = tuple(map(_conjugate_index, tensor.indices))
    partner = partner.replace(sets=tuple(index.index_set for index in indices))
    costly = [index for index in indices if _is_quaternionic(index.index_set) and not index.in_default_pos]
    return Reality(partner, from_head(partner, indices), (-1) ** len(costly))


def _is_quaternionic(index_set: IndexSet) -> bool:
    algebra = index_set.algebra
    return index_set.conjugate is index_set and algebra is not None and algebra.division_algebra == "quaternion"


def _conjugate_index(index: Index) -> Index:
    """An index of the conjugate set, at the conjugate level. Its name is never read."""
    index_set = index.index_set
    if _is_quaternionic(index_set):
        return index.flipped
    partner = index_set.conjugate or index_set
    return index if partner is index_set else partner[partner.first_value].at(index.is_upper)

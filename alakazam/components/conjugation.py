"""How a tensor's components are tied to their complex conjugates. It matters only beside a `Dagger`."""

from __future__ import annotations

from collections.abc import Collection
from math import prod
from typing import NamedTuple

from alakazam.components.hooks import ComponentError
from alakazam.core.algebras import SUAlgebra
from alakazam.core.heads import Head
from alakazam.core.indices import Index, IndexSet
from alakazam.core.matrices import Bra, BraBase, Ket, KetBase, Spinor
from alakazam.core.names import isbarred, togglebar
from alakazam.core.operators import DerivativeBase
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.workspace import current_workspace


class Mirror(NamedTuple):
    """A tensor is `sign` times the conjugate of `partner`, which for a real one has its own head."""

    partner: TensorBase
    sign: int


def mirror_of(tensor: TensorBase, present: Collection[Head]) -> Mirror | None:
    """Barred tensors and bras mirror their namesakes, and real ones themselves. The rest are free."""
    head = tensor.head
    if tensor.is_operator or isinstance(tensor, KetBase):
        return None
    if tensor.field in ("quaternion", "octonion"):
        raise ComponentError(f"the conjugate of {head.name}, whose field is {tensor.field}, cannot be tested")
    indices = tuple(map(_conjugate_index, tensor.indices))
    sets = tuple(index.index_set for index in indices)
    is_moved = any(_is_dual(index_set) for index_set in sets) or sets != head.sets
    sign = prod(-1 for index in indices if _is_quaternionic(index.index_set) and not index.in_default_pos)
    if isinstance(tensor, BraBase):
        partner = head.replace(cls=Ket, sets=sets) if type(tensor) is Bra else None
    elif not isinstance(tensor, Spinor) and (head.field or ("complex" if is_moved else tensor.field)) != "complex":
        odd_ones = [s for s in sets if _is_dual(s)]
        if sets != head.sets or len(odd_ones) % 2 or not all(map(_is_quaternionic, odd_ones)):
            raise ComponentError(f"{head.name} cannot be {tensor.field}: conjugation changes its representation")
        return Mirror(from_head(head, indices), -sign if tensor.is_imaginary else sign)
    elif isbarred(head.name) and (isinstance(tensor, Spinor) or is_moved or not tensor.spaces):
        partner = head.replace(name=togglebar(head.name), sets=sets)
    else:
        partner = None
    if partner is None:
        return None
    # It may have been declared with the conjugate coordinates or weights.
    partner = next((other for other in present if other.identity == partner.identity), partner)
    return Mirror(from_head(partner, indices), sign)


def check_conjugable(factor: TensorBase) -> None:
    """Refuse what would need more than real coordinates and the usual signs."""
    head = factor.head
    if any(hasattr(index_set.metric, "conj_convention") for index_set in head.sets):
        raise ComponentError(f"{head.name} has indices with their own conjugation; {_REMEDY}")
    if factor.is_operator and head.grading:
        raise ComponentError(f"a held conjugate cannot be tested beside the odd operator {head.name}; {_REMEDY}")
    if isinstance(factor, DerivativeBase):
        declared = current_workspace().table("coordinates")
        sets = [*head.sets, *(index_set for coordinate in factor.wrt for index_set in coordinate.index_sets)]
        if any(togglebar(c.name) in declared for c in factor.wrt) or any(
            _is_dual(s) or _partner(s) is not s for s in sets
        ):
            raise ComponentError(f"{head.name} is a derivative by a complex coordinate; {_REMEDY}")


_REMEDY = "carry out the conjugation with apply_dagger first"


def _partner(index_set: IndexSet) -> IndexSet:
    return index_set.conjugate or index_set


def _division_algebra(index_set: IndexSet) -> str:
    """That of a set which is its own conjugate, and in the defining representation."""
    algebra = index_set.algebra
    if algebra is None or algebra.dimension != index_set.dimension or _partner(index_set) is not index_set:
        return "real"
    return algebra.division_algebra


def _is_quaternionic(index_set: IndexSet) -> bool:
    return _division_algebra(index_set) == "quaternion"


def _is_dual(index_set: IndexSet) -> bool:
    """Whether conjugation exchanges its upper and lower indices."""
    if _division_algebra(index_set) == "complex" and not isinstance(index_set.algebra, SUAlgebra):
        raise ComponentError(f"{index_set.name} is a complex representation; declare its partner with conjugates")
    return _division_algebra(index_set) != "real"


def _conjugate_index(index: Index) -> Index:
    """An index of the conjugate set, at the conjugate level. Its name is never read."""
    index_set = index.index_set
    if _is_dual(index_set):
        return index.flipped
    partner = _partner(index_set)
    return index if partner is index_set else partner[partner.first_value].at(index.is_upper)

"""Which indices of a product are free and which are dummies, and how names are kept apart.

Every term keeps one invariant: at any depth, a name is either free or one dummy pair. Only the
summands of an operand, and the argument of a function of a scalar, may reuse names.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from alakazam.core.errors import DeclarationConflict, OverusedIndices, SameLevelDummyError
from alakazam.core.fresh import take_like
from alakazam.core.indices import Index

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase


def scan(factors: Iterable[TensorBase]) -> tuple[dict[str, Index], dict[str, Index]]:
    """The free indices and the dummies of a product, each by name, in order of appearance."""
    free: dict[str, Index] = {}
    dummies: dict[str, Index] = {}
    for factor in factors:
        for index in factor.indices:
            if index.is_summable:
                name = index.name
                if name in free:
                    dummies[name] = free.pop(name)
                else:
                    free[name] = index
        if factor.bound:
            dummies.update(factor.bound)
    return free, dummies


def free_indices(factors: Iterable[TensorBase]) -> tuple[Index, ...]:
    return tuple(scan(factors)[0].values())


def dummy_indices(factors: Sequence[TensorBase]) -> list[Index]:
    """The dummies, upper, in the order in which they first appear."""
    dummies = scan(factors)[1]
    ordered = {index.name: index for factor in factors for index in factor.indices if index.name in dummies}
    return [index.at(True) for index in (ordered | dummies).values()]


def used_names(factors: Iterable[TensorBase]) -> set[str]:
    """Every index name that a new index must avoid."""
    names: set[str] = set()
    for factor in factors:
        for index in factor.indices:
            names.add(index.name)
        if factor.bound:
            names.update(factor.bound)
    return names


def check_pair(first: Index, second: Index) -> None:
    """Raise unless two indices of one name can be contracted."""
    if first.flipped is second or (first.is_wildcard and first.is_upper != second.is_upper):
        return
    if first.index_set is not second.index_set and not first.is_wildcard:
        raise DeclarationConflict(
            f"this mixes two different declarations of the index {first.name}, "
            f"one in {first.index_set.name} and one in {second.index_set.name}; rebuild the older expression"
        )
    raise SameLevelDummyError(
        f"the index {first.name} appears twice as {'an upper' if first.is_upper else 'a lower'} index; "
        f"a sum needs one of each. If levels do not matter in {first.index_set.name}, declare it with levels=False"
    )


def check_written(indices: Iterable[Index]) -> None:
    """Raise if indices written together use a name three times, or twice at one level."""
    seen: dict[str, Index] = {}
    pairs: dict[str, Index] = {}
    for index in indices:
        if index.is_summable:
            name = index.name
            if name in pairs:
                raise OverusedIndices(f"the index {name} appears more than twice in one product; rename one pair")
            if name in seen:
                pairs[name] = index
            else:
                seen[name] = index
    for name, index in pairs.items():
        check_pair(seen[name], index)


def rename_factors(factors: Iterable[TensorBase], renaming: Mapping[Index, Index]) -> tuple[TensorBase, ...]:
    """Replace indices at any depth, unchecked. Each level of an index is its own key."""
    return tuple([factor.renamed(renaming) for factor in factors])


def move_dummies(factors: tuple[TensorBase, ...], dummies: Iterable[Index], used: set[str]) -> tuple[TensorBase, ...]:
    """Give these dummies names that are not in `used`, which gains them."""
    renaming: dict[Index, Index] = {}
    for index in dummies:
        renaming[index] = new = take_like(index, used)
        renaming[index.flipped] = new.flipped
    return rename_factors(factors, renaming) if renaming else factors


def avoid_names(factors: tuple[TensorBase, ...], names: set[str]) -> tuple[TensorBase, ...]:
    """The same product, with no dummy named as one of `names`."""
    free, dummies = scan(factors)
    clashing = [index for name, index in dummies.items() if name in names]
    return move_dummies(factors, clashing, {*names, *free, *dummies}) if clashing else factors


def rename_free(factors: tuple[TensorBase, ...], renaming: Mapping[Index, Index]) -> tuple[TensorBase, ...]:
    """Replace free indices, first moving any dummy that is in the way."""
    names = {index.name for pair in renaming.items() for index in pair}
    return rename_factors(avoid_names(factors, names), renaming)


def join(
    left: tuple[TensorBase, ...],
    left_scan: tuple[dict[str, Index], dict[str, Index]],
    right: tuple[TensorBase, ...],
    right_scan: tuple[dict[str, Index], dict[str, Index]],
) -> tuple[TensorBase, ...]:
    """The product of two scanned products. Shared free indices are contracted, and clashing dummies renamed."""
    (left_free, left_dummies), (right_free, right_dummies) = left_scan, right_scan
    move_left = []
    for name, index in right_free.items():
        if name in left_free:
            check_pair(left_free[name], index)
        elif name in left_dummies:
            move_left.append(left_dummies[name])
    move_right = [index for name, index in right_dummies.items() if name in left_free or name in left_dummies]
    if move_left or move_right:
        used = {*left_free, *left_dummies, *right_free, *right_dummies}
        left = move_dummies(left, move_left, used)
        right = move_dummies(right, move_right, used)
    return left + right

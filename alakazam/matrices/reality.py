"""What complex conjugation does to an index, a coordinate and the sign: the three classes of index sets."""

from __future__ import annotations

import unicodedata
from collections import Counter
from typing import Any

from alakazam.core.algebras import SUAlgebra
from alakazam.core.coordinates import Coordinate, coordinate_from
from alakazam.core.errors import InvalidArgument
from alakazam.core.indices import Index, IndexSet
from alakazam.core.names import ACCENTS, BAR, togglebar
from alakazam.core.options import IndexPosition, read_position
from alakazam.core.workspace import current_workspace


def is_fixed(index_set: IndexSet) -> bool:
    """Whether conjugation leaves the set's indices as they are."""
    algebra = index_set.algebra
    # An algebra's reality belongs to its defining representation alone.
    is_real = algebra is None or algebra.division_algebra == "real" or algebra.dimension != index_set.dimension
    return is_real and conjugate_set(index_set) is index_set


def conjugation_class(index_set: IndexSet) -> str:
    """One of "fixed", "complex" (to a partner set), "quaternionic" and "unitary": SU(N), conjugate to its dual."""
    algebra = index_set.algebra
    if conjugate_set(index_set) is not index_set:
        return "complex"
    if algebra is None or is_fixed(index_set):
        return "fixed"
    if algebra.division_algebra != "complex":
        return "quaternionic"
    if isinstance(algebra, SUAlgebra):
        return "unitary"
    raise InvalidArgument(
        f"the indices of {index_set.name} are in a complex representation, so their conjugates are in another set; "
        f"declare that set, and then conjugates({index_set.name}, its partner)"
    )


def conj_convention(index_set: IndexSet) -> tuple[IndexPosition, int]:
    """The level at which conjugating an index of this set costs nothing, and the sign at the other level.

    For another convention, give the set a metric class with a classmethod of this name.

    >>> conj_convention(IndexSet("su2", algebra=SUAlgebra(2), position=lower))
    (lower, -1)
    >>> class GatesC(AntisymMetricBase):
    ...     @classmethod
    ...     def conj_convention(cls, index_set):
    ...         return upper, -1
    >>> conj_convention(IndexSet("majorana", algebra=Spin(3), metric=GatesC))
    (upper, -1)
    """
    if not isinstance(index_set, IndexSet):
        raise InvalidArgument(f"conj_convention takes an IndexSet, not {index_set!r}")
    custom = getattr(index_set.metric, "conj_convention", None)
    if custom is None:
        return index_set.position, -1 if conjugation_class(index_set) == "quaternionic" else 1
    convention = custom(index_set)
    if not isinstance(convention, tuple) or len(convention) != 2 or convention[1] not in (1, -1):
        raise InvalidArgument(f"conj_convention must return a level and 1 or -1, not {convention!r}")
    return read_position(convention[0]), int(convention[1])


def conjugate_set(index_set: IndexSet) -> IndexSet:
    return index_set.conjugate or index_set


def conjugate_index(index: Index) -> Index:
    """The index that takes this one's slot on the conjugate tensor."""
    kind = conjugation_class(index.index_set)
    if kind != "complex":
        return index if kind == "fixed" else index.flipped
    partner = conjugate_set(index.index_set)
    if index.value is not None:
        return partner[index.value].at(index.is_upper)
    return partner.named(index.name if partner.lightcone else _partner_name(index, partner)).at(index.is_upper)


def conjugation_sign(index: Index, is_barred: bool) -> int:
    """The sign that one index gives. A barred tensor undoes what its partner did, so that twice is the identity."""
    if is_barred:
        index = conjugate_index(index)
    level, sign = conj_convention(index.index_set)
    return 1 if index.position is level else sign


def _split(name: str) -> tuple[str, str]:
    """A name without its accents, and the accents."""
    letters = unicodedata.normalize("NFD", name)
    accents = "".join(filter(unicodedata.combining, letters))
    return "".join(letter for letter in letters if letter not in accents), accents


def _joined(base: str, accents: str) -> str:
    return unicodedata.normalize("NFC", base[0] + accents + base[1:])


def _partner_name(index: Index, partner: IndexSet) -> str:
    """The declared namesake in the partner set, or else a name accented as that set's names are."""
    declared = current_workspace().table("indices")
    ours, theirs = (
        [_split(name) for name, other in declared.items() if other.index_set is index_set]
        for index_set in (index.index_set, partner)
    )
    base, accents = _split(index.name)
    namesakes = [marks for letters, marks in theirs if letters == base]
    if len(namesakes) == 1 and all(marks == accents for letters, marks in ours if letters == base):
        return _joined(base, namesakes[0])
    last_resort = ACCENTS["dot"] if partner.grading else BAR
    own_style = _usual_accents(ours, accents)
    style = _usual_accents(theirs, "" if own_style else last_resort)
    name = _joined(base, accents.replace(own_style, "", 1) + style)
    if style == own_style or (name in declared and declared[name].index_set is not partner):
        marks = accents.replace(last_resort, "", 1) if last_resort in accents else accents + last_resort
        name = _joined(base, marks)
    return name


def _usual_accents(names: list[tuple[str, str]], default: str) -> str:
    return Counter(accents for _, accents in names).most_common(1)[0][0] if names else default


def conjugate_coordinate(coordinate: Coordinate) -> Coordinate:
    """Its declared barred partner, or else the coordinate on the conjugate index sets."""
    declared: Any = current_workspace().table("coordinates")
    sets = tuple(map(conjugate_set, coordinate.index_sets))
    barred = declared.get(togglebar(coordinate.name))
    if barred is not None and barred.index_sets == sets:
        return barred  # type: ignore[no-any-return]
    if Counter(sets) == Counter(coordinate.index_sets):
        return coordinate
    partners = [other for other in declared.values() if other.index_sets == sets]
    rivals = [other for other in declared.values() if other.index_sets == coordinate.index_sets]
    return partners[0] if len(partners) == len(rivals) == 1 else coordinate_from(togglebar(coordinate.name), sets)

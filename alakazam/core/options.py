"""Index positions and gradings, and the reading of options that users may give as words."""

from __future__ import annotations

from enum import Enum, IntEnum
from typing import Any

from alakazam.core.errors import InvalidArgument


class IndexPosition(str, Enum):
    """The level of an index or a label: `upper` or `lower`.

    >>> (-μ).position is lower
    True
    """

    upper = "upper"  # type: ignore[assignment]
    lower = "lower"  # type: ignore[assignment]

    def __repr__(self) -> str:
        return str(self.value)

    __str__ = __repr__


class IndexGrading(IntEnum):
    """Whether something commutes (`bosonic`, 0) or anticommutes (`fermionic`, 1).

    >>> st.grading is bosonic
    True
    """

    bosonic = 0
    fermionic = 1

    def __repr__(self) -> str:
        return self.name


upper, lower = IndexPosition("upper"), IndexPosition("lower")
bosonic, fermionic = IndexGrading.bosonic, IndexGrading.fermionic

_GRADINGS: dict[object, IndexGrading] = {
    **dict.fromkeys((0, "bosonic", "even"), bosonic),
    **dict.fromkeys((1, "fermionic", "odd"), fermionic),
}
_FIELDS = {"ℝ": "real", "iℝ": "imaginary", "ℂ": "complex", "ℚ": "rational", "ℍ": "quaternion", "𝕆": "octonion"}
_FIELDS |= {word: word for word in _FIELDS.values()} | {"quaternionic": "quaternion", "octonionic": "octonion"}


def read_position(value: object) -> IndexPosition:
    if value not in ("upper", "lower"):
        raise InvalidArgument(f'a position is "upper" or "lower", not {value!r}')
    return upper if value == "upper" else lower


def read_grading(value: object) -> IndexGrading:
    if not isinstance(value, (int, str)) or value not in _GRADINGS:
        raise InvalidArgument(f'a grading is "bosonic" (0) or "fermionic" (1), not {value!r}')
    return _GRADINGS[value]


def read_field(value: object) -> str:
    if not isinstance(value, str) or value not in _FIELDS:
        raise InvalidArgument(f"field must be one of {', '.join(sorted(set(_FIELDS.values())))}; not {value!r}")
    return _FIELDS[value]


def one_or_many(value: Any) -> tuple[Any, ...]:
    """An option that takes one value or a list, as a tuple."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, (list, tuple, set, frozenset)) else (value,)

"""What a tensor or operator is, apart from its indices. Interned, so identity is equality."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property, lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from alakazam.core.coefficients import Coefficient, exact
from alakazam.core.colours import new_colour
from alakazam.core.coordinates import Coordinate
from alakazam.core.errors import DeclarationConflict, InvalidArgument
from alakazam.core.indices import ANY_SET, IndexSet
from alakazam.core.options import IndexPosition, lower, one_or_many, read_position
from alakazam.core.tableaux import YoungTableau

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase


class Label(NamedTuple):
    """A mark that tells tensors of one name apart, such as the 1 of k₁."""

    text: str
    position: IndexPosition = lower


class HeadData(NamedTuple):
    """The fields of a `Head`."""

    cls: type[TensorBase]
    name: str
    sets: tuple[IndexSet, ...]
    labels: tuple[Label, ...] = ()
    #: For an operator, the coordinates that it acts on.
    depends: tuple[Coordinate, ...] = ()
    tableaux: tuple[YoungTableau, ...] = ()
    #: Only those that were given; each coordinate otherwise has weight 1.
    weights: tuple[tuple[str, Coefficient], ...] = ()
    #: None when it was left to default.
    field: str | None = None
    grading: int = 0
    #: The matrix spaces acted on (see `core.chains`); empty for a commuting tensor.
    spaces: frozenset[Any] = frozenset()
    #: Whatever else a subclass needs: strings, numbers, SymPy expressions, core objects, tuples.
    extra: tuple[Any, ...] = ()


class Head:
    """The interned description that all occurrences of one tensor share."""

    def __init__(self, data: HeadData) -> None:
        self.data = data
        self.cls, self.name, self.sets, self.labels, self.depends, self.tableaux = data[:6]
        self.weights, self.field, self.grading, self.spaces, self.extra = data[6:]
        if data.tableaux:
            _check_tableaux(data)
        #: Its occurrences by their indices, so that a long sum holds each of them once.
        self.instances: dict[tuple[Any, ...], TensorBase] = {}
        #: The declarations that using this head relies on.
        self.claims: Claims = frozenset([self, *self.depends, *(s for s in self.sets if s is not ANY_SET)])

    def __reduce__(self) -> tuple[Any, ...]:
        return head_from, (self.data,)

    def __repr__(self) -> str:
        return f"<{self.cls.__name__} {self.name}>"

    def replace(self, **changes: Any) -> Head:
        """The head with some fields changed."""
        return head_from(self.data._replace(**changes))

    @cached_property
    def identity(self) -> Hashable:
        """What the tensor is known by. Two heads that share it are rival declarations."""
        if self.cls.kind is None or self.name.startswith("?"):
            return self
        return self.cls.kind, self.name, self.labels, tuple(index_set.name for index_set in self.sets)

    @cached_property
    def colour(self) -> int:
        return new_colour(_describe(self.data))

    @cached_property
    def blocks(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """The mono-term symmetry: each block holds antisymmetric columns that may be exchanged.

        Slots count from 0. A symmetric tensor is one block of columns of length 1.
        """
        blocks = [tuple(group) for tableau in self.tableaux for _, group in groupby(tableau.columns, len)]
        return tuple(
            tuple(tuple(slot - 1 for slot in column) for column in block)
            for block in blocks
            if len(block) > 1 or len(block[0]) > 1
        )

    @cached_property
    def vanishes(self) -> bool:
        """Whether it is antisymmetric in more slots than they have values."""
        ranges = ((len(tableau.rows), self.sets[tableau.rows[0][0] - 1].dimension) for tableau in self.tableaux)
        return any(isinstance(dimension, int) and height > dimension for height, dimension in ranges)


_heads: dict[HeadData, Head] = {}


def head_from(data: HeadData) -> Head:
    """The one head with these fields."""
    return _heads.get(data) or _heads.setdefault(data, Head(data))


def _check_tableaux(data: HeadData) -> None:
    slots = [slot for tableau in data.tableaux for row in tableau.rows for slot in row]
    if slots and max(slots) > len(data.sets):
        raise InvalidArgument(f"a tableau of {data.name} names slot {max(slots)}, but it has {len(data.sets)} slots")
    if len(set(slots)) < len(slots):
        raise InvalidArgument(f"two tableaux of {data.name} share a slot; state that symmetry as one tableau")
    for tableau in data.tableaux if len(set(data.sets)) > 1 else ():
        if len({data.sets[slot - 1] for slot in tableau.slots} - {ANY_SET}) > 1:
            raise InvalidArgument(f"a symmetry of {data.name} mixes slots of different index sets")


def _describe(value: object) -> str:
    """Text for a head's fields that is the same in every process."""
    if isinstance(value, (IndexSet, Head)):
        return str(value.colour)
    if isinstance(value, Coordinate):
        return value.name + _describe(value.index_sets)
    if isinstance(value, YoungTableau):
        return str(value.rows)
    if isinstance(value, tuple):
        return f"({','.join(map(_describe, value))})"
    if isinstance(value, frozenset):
        return str(sorted(map(_describe, value)))
    if isinstance(value, type):
        return value.__qualname__
    return str(sympy.srepr(value)) if isinstance(value, sympy.Basic) else repr(value)


def read_labels(value: object) -> tuple[Label, ...]:
    """A label, a `(label, position)` pair, or a list of those."""
    is_pair = isinstance(value, tuple) and len(value) == 2 and value[1] in ("upper", "lower")
    labels = []
    for entry in (value,) if is_pair else one_or_many(value):
        label, position = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, lower)
        if not isinstance(label, (str, int)) or label == "":
            raise InvalidArgument(f"a label is a non-empty string or a (string, position) pair, not {entry!r}")
        labels.append(Label(str(label), read_position(position)))
    return tuple(labels)


def read_tableaux(value: object) -> tuple[YoungTableau, ...]:
    """A tableau or a list, in a standard order and without those that say nothing."""
    tableaux = []
    for tableau in one_or_many(value):
        if not isinstance(tableau, YoungTableau):
            raise InvalidArgument(f"tableaux takes a YoungTableau or a list of them, not {tableau!r}")
        if len(tableau.slots) > 1:
            is_line = len(tableau.rows) == 1 or len(tableau.rows[0]) == 1
            tableaux.append(YoungTableau(tableau.shape, sorted(tableau.slots)) if is_line else tableau)
    return tuple(sorted(set(tableaux), key=lambda tableau: tableau.rows))


def read_weights(value: object) -> tuple[tuple[str, Coefficient], ...]:
    """A mapping from names, or coordinates, to numbers."""
    if not isinstance(value, Mapping) or not all(isinstance(key, (str, Coordinate)) for key in value):
        raise InvalidArgument(f'weights takes a dict from names to numbers, such as {{"x": 2}}, not {value!r}')
    return tuple(sorted({str(getattr(key, "name", key)): exact(weight) for key, weight in value.items()}.items()))


Claims = frozenset[Head | IndexSet | Coordinate]


# Past this many, a sum would take quadratic time to build; rivals are then caught when it is collected.
_MOST_CLAIMS = 100


@lru_cache(maxsize=1 << 12)
def merge_claims(first: Claims, second: Claims) -> Claims:
    """The declarations of two expressions that are being combined, which must agree."""
    if len(first) > _MOST_CLAIMS or second <= first:
        return first
    if len(second) > _MOST_CLAIMS:
        return second
    check_claims(first | second)
    return first | second


def check_claims(claims: Iterable[Head | IndexSet | Coordinate]) -> None:
    """Refuse two declarations of one name."""
    seen: dict[Any, object] = {}
    for claim in sorted(claims, key=lambda claim: isinstance(claim, Head)):
        identity = claim.identity if isinstance(claim, Head) else (type(claim), claim.name)
        if seen.setdefault(identity, claim) is not claim:
            what = "tensor" if isinstance(claim, Head) else "index set" if isinstance(claim, IndexSet) else "coordinate"
            raise DeclarationConflict(
                f"this mixes two different declarations of the {what} {claim.name}. If it was declared again, "
                "rebuild the older expressions; if they are different things, give one another name or a label"
            )


@lru_cache(maxsize=1 << 10)
def united(parts: frozenset[Claims]) -> Claims:
    """The declarations of all the parts of an expression, which must agree."""
    claims: Claims = frozenset().union(*parts)
    check_claims(claims)
    return claims

"""Index sets and their indices. Both are interned, so identity is equality."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import sympy

from alakazam.core import minting, set_options
from alakazam.core.algebras import LieAlgebraBase
from alakazam.core.display import Immutable
from alakazam.core.errors import AlakazamWarning, InvalidArgument
from alakazam.core.names import expand_names, index_name
from alakazam.core.options import IndexGrading, IndexPosition, lower, upper
from alakazam.core.set_options import DEFAULT, SetOptions
from alakazam.core.workspace import current_workspace

if TYPE_CHECKING:
    from alakazam.core.metrics import MetricBase

_index_sets: dict[SetOptions, IndexSet] = {}


class IndexSet(Immutable):
    """A kind of index: its range, metric, signature and grading.

    `metric` is `Metric`, `EpsilonTensor`, `SymplecticForm`, your own subclass, or None for none.
    `signature=(p, q)` is p minus signs and q plus signs. With `levels=False` upper and lower are
    the same. An `algebra` sets the range, metric and grading that are not given.

    >>> space = IndexSet("space", 3, signature="euclidean")
    >>> i, j = space.indices("i j")
    >>> Metric(-i, -j)
    δ_{ij}
    """

    __slots__ = (*SetOptions._fields, "_indices", "colour", "flip_sign", "options")
    name: str
    dimension: Any
    signature: tuple[Any, Any]
    metric: type[MetricBase] | None
    position: IndexPosition
    grading: IndexGrading
    algebra: LieAlgebraBase | None
    lightcone: bool
    levels: bool
    options: SetOptions
    colour: int
    #: What turning a dummy pair over costs: 1, -1, or 0 where it cannot be done.
    flip_sign: int
    _indices: dict[str, Index]

    def __new__(
        cls,
        name: str,
        dimension: Any = None,
        *,
        signature: Any = None,
        metric: Any = DEFAULT,
        position: Any = upper,
        grading: Any = None,
        algebra: LieAlgebraBase | None = None,
        conjugate: IndexSet | None = None,
        lightcone: bool | None = None,
        levels: bool = True,
    ) -> IndexSet:
        options = set_options.resolve(name, dimension, signature, metric, position, grading, algebra, lightcone, levels)
        self = index_set_from(options)
        workspace = current_workspace()
        if conjugate is not None:
            conjugates(self, conjugate)
        is_new = workspace.table("index_sets").get(name) is not self
        workspace.record("index_sets", name, self)
        if signature is not None:
            workspace.forget("default_signatures", self)
        elif is_new and name != "spacetime" and self.signature[0] and algebra is None:
            workspace.record("default_signatures", self, True)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return index_set_from, (self.options,)

    def indices(self, names: str | list[str] | tuple[str, ...]) -> tuple[Index, ...]:
        r"""Declare indices: `"μ ν"`, `r"\mu \nu"`, `"a:f"`, `"αdot:γdot"` or `"aa ab"`."""
        if isinstance(names, (list, tuple)) and all(isinstance(name, str) for name in names):
            names = " ".join(names)
        if not isinstance(names, str):
            raise InvalidArgument(f'indices takes names in a string, such as "a b c", not {names!r}')
        known, record = self._indices, current_workspace().record
        indices = [known.get(n) or minting.new_index(_IndexDraft, Index, self, n, None) for n in expand_names(names)]
        for index in indices:
            record("indices", index.name, index)
        return tuple(indices)

    def named(self, name: str) -> Index:
        """The upper index with this stored name, without declaring it."""
        return self._indices.get(name) or _new_index(Index, self, name, None)

    def __getitem__(self, value: int) -> Index:
        """The upper index fixed at `value`."""
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise InvalidArgument(f"a fixed index value is an integer, not {value!r}")
        value = int(value)
        first = self.first_value
        if value < first or (isinstance(self.dimension, int) and value >= first + self.dimension):
            hint = f"; a lower value is written -{self.name}[{-value}]" if value < 0 else ""
            raise InvalidArgument(
                f"the indices of {self.name} run from {first} to {first + self.dimension - 1}, "
                f"so {value} is not one{hint}"
            )
        return self._indices.get(str(value)) or _new_index(Index, self, str(value), value)

    __iter__ = None

    @property
    def is_lorentzian(self) -> bool:
        """Whether the metric is symmetric, with one sign unlike the rest."""
        minus, plus = self.signature
        return self.flip_sign == 1 and minus != 0 and plus != 0 and 1 in (minus, plus)

    @property
    def first_value(self) -> int:
        """0 in a Lorentzian set, where time comes first, and otherwise 1."""
        return 0 if self.is_lorentzian else 1

    def used_signature(self) -> tuple[Any, Any]:
        """The signature, for a result that depends on it. Warns once if it was left to default."""
        workspace = current_workspace()
        if self in workspace.table("default_signatures"):
            workspace.forget("default_signatures", self)
            warnings.warn(
                f"this result depends on the signature of {self.name}, which was left at the default "
                f'{self.signature}; give signature=(p, q) or signature="euclidean"',
                AlakazamWarning,
                stacklevel=2,
            )
        return self.signature

    def metric_sign(self, value: int) -> int:
        """The diagonal entry of the flat symmetric metric at an index value."""
        minus, plus = self.used_signature()
        if self.is_lorentzian:
            time = -1 if minus == 1 else 1
            return time if value == 0 else -time
        if isinstance(minus, int):
            return -1 if value <= minus else 1
        return 1 if value <= plus else -1

    @property
    def det(self) -> Any:
        """The sign of the metric's determinant, (-1)^p."""
        minus = self.used_signature()[0]
        return (-1) ** minus if isinstance(minus, int) else sympy.Integer(-1) ** minus

    @property
    def conjugate(self) -> IndexSet | None:
        """The set that complex conjugation maps this one to, if one is declared."""
        return current_workspace().table("conjugates").get(self)


def index_set_from(options: SetOptions) -> IndexSet:
    """The one set with these options, without declaring it."""
    return _index_sets.get(options) or _index_sets.setdefault(options, minting.new_set(_SetDraft, IndexSet, options))


def conjugates(first: IndexSet, second: IndexSet | None = None) -> None:
    """Declare two index sets each other's complex conjugates, or one its own.

    >>> weyl, dotted = IndexSet("weyl", algebra=Spin(4)), IndexSet("dotted", algebra=Spin(4))
    >>> conjugates(weyl, dotted); weyl.conjugate is dotted
    True
    """
    second = first if second is None else second
    if not isinstance(first, IndexSet) or not isinstance(second, IndexSet):
        raise InvalidArgument("conjugates takes one or two index sets")
    if first is second and first.algebra is not None and first.algebra.division_algebra == "complex":
        raise InvalidArgument(
            f"{first.name} cannot be its own conjugate: its algebra's representation is complex. "
            "Declare a partner set, and make the two conjugates"
        )
    if (first.dimension, first.grading, first.flip_sign) != (second.dimension, second.grading, second.flip_sign):
        raise InvalidArgument(f"{first.name} and {second.name} differ in range, grading or metric: not conjugates")
    workspace = current_workspace()
    for index_set in (first, second):
        workspace.forget("conjugates", index_set.conjugate)
    workspace.record("conjugates", first, second)
    workspace.record("conjugates", second, first)


class Index(Immutable):
    """An index at a level: `μ` is upper and `-μ` is lower.

    >>> λ = Index("λ", st)
    >>> Tensor("A", λ, -μ)
    A^{λ}_{μ}
    """

    __slots__ = ("colour", "flipped", "index_set", "is_summable", "is_upper", "name", "order", "sort_key", "value")
    name: str
    index_set: IndexSet
    is_upper: bool
    #: The same index at the other level; itself in a set without levels.
    flipped: Index
    #: The value of a fixed index.
    value: int | None
    #: False for fixed values and lightcone indices, which are neither free nor dummies.
    is_summable: bool
    colour: int
    #: Roughly alphabetical, below 2^50; `sort_key` is exact.
    order: int
    sort_key: str
    is_wildcard = False

    def __new__(cls, name: str, index_set: IndexSet) -> Index:
        if not isinstance(index_set, IndexSet):
            raise InvalidArgument(f"an index belongs to an IndexSet, not to {index_set!r}")
        if isinstance(name, (list, tuple)):
            raise InvalidArgument(f"Index makes one index; for several, write {index_set.name}.indices({name!r})")
        self = index_set.named(index_name(name))
        current_workspace().record("indices", self.name, self)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return index_from, (self.index_set, self.name, self.is_upper)

    def __neg__(self) -> Index:
        return self.flipped

    def __pos__(self) -> Index:
        return self

    def at(self, is_upper: bool) -> Index:
        """This index at the given level."""
        return self if self.is_upper == is_upper else self.flipped

    @property
    def position(self) -> IndexPosition:
        """`upper` or `lower`."""
        return upper if self.is_upper else lower

    @property
    def in_default_pos(self) -> bool:
        """Whether the index is at its set's `position`."""
        return self.position is self.index_set.position

    @property
    def grading(self) -> IndexGrading:
        """The grading of its set."""
        return self.index_set.grading


class DummyPatternIndex(Index):
    """A wildcard index for `replace_pattern`, written `?a`. Given a set, it matches only that set's indices.

    >>> Tensor("A", -DummyPatternIndex("a", st))
    A_{?a}
    """

    __slots__ = ()
    is_wildcard = True

    def __new__(cls, name: str, index_set: IndexSet | None = None) -> Any:
        if index_set is not None and not isinstance(index_set, IndexSet):
            raise InvalidArgument(f"an index belongs to an IndexSet, not to {index_set!r}")
        name = name.removeprefix("?") if isinstance(name, str) else name
        return index_from(index_set or ANY_SET, "?" + index_name(name), True)


def index_from(index_set: IndexSet, name: str, is_upper: bool) -> Index:
    """The index, wildcard or fixed value with this stored name, without declaring it."""
    if name.isascii() and name.isdigit():
        index = index_set[int(name)]
    elif name.startswith("?"):
        index = index_set._indices.get(name) or _new_index(DummyPatternIndex, index_set, name, None)
    else:
        index = index_set.named(name)
    return index.at(is_upper)


# Objects are filled in as drafts, which take plain assignment, and then given their immutable class.
_WRITABLE = {"__slots__": (), "__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
_IndexDraft, _SetDraft = type("_IndexDraft", (Index,), _WRITABLE), type("_SetDraft", (IndexSet,), _WRITABLE)


def _new_index(cls: type[Index], index_set: IndexSet, name: str, value: int | None) -> Index:
    return minting.new_index(_IndexDraft, cls, index_set, name, value)  # type: ignore[no-any-return]


#: The set of a wildcard that matches indices of every set.
ANY_SET = index_set_from(SetOptions("?", sympy.Symbol("?"), (0, 0), None, upper, IndexGrading(0), None, False, True))

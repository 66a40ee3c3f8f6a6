"""Single tensors: the base of every factor, and the plain commuting kinds."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar, TypeVar

from alakazam.core import scopes
from alakazam.core.coefficients import Coefficient
from alakazam.core.coordinates import Coordinate, read_coordinates
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, from_factors
from alakazam.core.heads import Claims, Head, HeadData, Label, head_from, read_labels, read_tableaux, read_weights
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.names import normal_name
from alakazam.core.options import read_field, read_grading
from alakazam.core.tableaux import (
    YoungTableau,
    generate_antisymmetric_tableau,
    generate_riemann_tableau,
    generate_symmetric_tableau,
)
from alakazam.core.workspace import current_workspace

_Self = TypeVar("_Self", bound="TensorBase")


class TensorBase(Tensorial):
    """The base of every factor of a product. Subclass it for a tensor type of your own.

    >>> class Ghost(TensorBase):
    ...     fixed_grading = fermionic
    >>> Ghost("c", μ).grading
    1
    """

    __slots__ = ("head", "indices")
    head: Head
    indices: tuple[Index, ...]

    #: 0 or 1 for a type whose grading does not come from its indices.
    fixed_grading: ClassVar[int | None] = None
    default_field: ClassVar[str] = "real"
    #: Tensors of one kind, name, labels and slots are one tensor. None: this type cannot be redeclared.
    kind: ClassVar[str | None] = "tensor"
    #: "square", "row" or "column": its place in a product of matrices.
    shape: str = "square"
    #: True for metrics, deltas and epsilons, which every derivative and generator annihilates if constant.
    is_invariant: ClassVar[bool] = False
    is_operator: ClassVar[bool] = False
    #: True for a type that is written in front of a product, as √|g| is.
    sorts_first: ClassVar[bool] = False
    operands: tuple[TensorExpression, ...] = ()
    #: The dummies summed inside its operands, by name. They are not among `indices`.
    bound: Mapping[str, Index] = {}

    def __init__(
        self,
        name: str,
        *indices: Index,
        depends: Coordinate | Iterable[Coordinate] | None = None,
        tableaux: YoungTableau | Iterable[YoungTableau] | None = None,
        labels: Any = None,
        weights: Mapping[Any, Any] | None = None,
        field: str | None = None,
        grading: Any = None,
        _spaces: frozenset[Any] = frozenset(),
        _extra: tuple[Hashable, ...] = (),
        _implied: tuple[YoungTableau, ...] = (),
        **unknown: object,
    ) -> None:
        if unknown:
            raise InvalidArgument(f"{type(self).__name__} has no option {next(iter(unknown))!r}")
        cls = type(self)
        name = normal_name(name)
        indices = read_indices(name, indices)
        sets = tuple([index.index_set for index in indices])
        implied = _implied or cls.implied_tableaux(sets)
        if grading is not None and cls.fixed_grading not in (None, read_grading(grading)):
            raise InvalidArgument(f"the grading of a {cls.__name__} is fixed; use Tensor to choose one")
        grading = cls.fixed_grading if grading is None else read_grading(grading)
        data = HeadData(
            cls,
            name,
            sets,
            () if labels is None else read_labels(labels),
            () if depends is None else read_coordinates(depends),
            implied if tableaux is None else read_tableaux(implied + read_tableaux(tableaux)),
            () if weights is None else read_weights(weights),
            None if field is None else read_field(field),
            sum([index_set.grading for index_set in sets]) % 2 if grading is None else int(grading),
            _spaces,
            _extra,
        )
        _set_head(self, head_from(data))
        _set_indices(self, indices)
        self.check_slots(indices)
        scopes.check_written(indices)
        current_workspace().built.add((self.head, indices))

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        """The symmetries that every tensor of this type has, given the sets of its slots."""
        return ()

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        """Raise if this type cannot carry these indices."""

    def __reduce__(self) -> tuple[Any, ...]:
        return from_head, (self.head, self.indices)

    def with_indices(self, indices: tuple[Index, ...]) -> TensorBase:
        """The same tensor with other indices of the same sets, unchecked."""
        tensor = _new(type(self))
        _set_head(tensor, self.head)
        _set_indices(tensor, indices)
        return tensor

    def renamed(self, renaming: Mapping[Index, Index]) -> TensorBase:
        """With each index replaced, at any depth, unchecked."""
        indices = tuple([renaming.get(index, index) for index in self.indices])
        return self if indices == self.indices else self.with_indices(indices)

    def with_head(self: _Self, head: Head) -> _Self:
        """The same indices and operands on another head, unchecked."""
        return from_head(head, self.indices)  # type: ignore[return-value]

    def __getitem__(self, indices: Any) -> TensorBase:
        """The same tensor with other indices. An integer is a fixed upper index."""
        given = tuple(indices) if isinstance(indices, (tuple, list)) else (indices,)
        try:
            return self.head.instances[given]
        except (KeyError, TypeError):
            head, indices = self._fit(given)
        self.check_slots(indices)
        scopes.check_written(indices)
        tensor = (self if head is self.head else self.with_head(head)).with_indices(indices)
        return shared(head, indices) if tensor.head is head and tensor.indices == indices else tensor

    def _fit(self, given: Any) -> tuple[Head, tuple[Index, ...]]:
        head = self.head
        given = given if isinstance(given, (tuple, list)) else (given,)
        if len(given) != len(head.sets):
            raise InvalidArgument(f"{head.name} has {len(head.sets)} slots, but was given {len(given)} indices")
        indices = tuple([i if isinstance(i, Index) else s[i] for i, s in zip(given, head.sets, strict=True)])
        sets = tuple([index.index_set for index in indices])
        if sets == head.sets:
            return head, indices
        for slot, (wanted, index) in enumerate(zip(head.sets, indices, strict=True), 1):
            if wanted is not index.index_set and ANY_SET not in (wanted, index.index_set):
                again = ", as it was declared before or since" if wanted.name == index.index_set.name else ""
                raise InvalidArgument(
                    f"slot {slot} of {head.name} takes an index of {wanted.name}, "
                    f"but {index.name} is of {index.index_set.name}{again}"
                )
        sets = tuple(new if old is ANY_SET else old for old, new in zip(head.sets, sets, strict=True))
        return head.replace(sets=sets), indices

    def replace(self: _Self, **changes: Any) -> _Self:
        """A copy with another `name`, `labels`, `depends`, `tableaux`, `weights`, `field`, `grading` or `indices`."""
        tensor: Any = self[changes.pop("indices")] if "indices" in changes else self
        if unknown := changes.keys() - _READERS.keys():
            raise InvalidArgument(f"replace cannot change {min(unknown)!r} of a {type(self).__name__}")
        head = tensor.head.replace(**{option: _READERS[option](value) for option, value in changes.items()})
        return tensor.with_head(head)  # type: ignore[no-any-return]

    @property
    def summands(self) -> Sequence[Summand]:
        return ((1, from_factors((self,))),)

    @property
    def factors(self) -> tuple[TensorBase, ...]:
        """Itself alone."""
        return (self,)

    @property
    def _claims(self) -> Claims:
        return self.head.claims

    @property
    def name(self) -> str:
        """Its name."""
        return self.head.name

    @property
    def labels(self) -> tuple[Label, ...]:
        """Its `(text, position)` labels."""
        return self.head.labels

    @property
    def depends(self) -> tuple[Coordinate, ...]:
        return self.head.depends

    @property
    def tableaux(self) -> tuple[YoungTableau, ...]:
        """The symmetries of its slots."""
        return self.head.tableaux

    @property
    def weights(self) -> dict[str, Coefficient]:
        """Its weights by name: 1 for each coordinate that it depends on, unless given."""
        return {coordinate.name: 1 for coordinate in self.head.depends} | dict(self.head.weights)

    @property
    def field(self) -> str:
        """The numbers that its components are."""
        return self.head.field or self.default_field

    @property
    def grading(self) -> int:
        return self.head.grading

    @property
    def spaces(self) -> frozenset[Any]:
        """The matrix spaces that it acts on; none if it commutes."""
        return self.head.spaces

    @property
    def has_rigid_levels(self) -> bool:
        """True if its indices are contracted but never raised, lowered or turned over."""
        return False

    @property
    def is_symmetric(self) -> bool:
        """Whether it is symmetric in all its slots."""
        return any(tableau.shape == (len(self.indices),) for tableau in self.tableaux)

    @property
    def is_antisymmetric(self) -> bool:
        """Whether it is antisymmetric in all its slots."""
        return any(len(tableau.rows) == len(self.indices) for tableau in self.tableaux)

    @property
    def is_real(self) -> bool:
        """Whether its field is the reals or the rationals."""
        return self.field in ("real", "rational")

    @property
    def is_imaginary(self) -> bool:
        """Whether its field is the imaginary numbers."""
        return self.field == "imaginary"

    @property
    def is_complex(self) -> bool:
        """Whether its field is the complex numbers."""
        return self.field == "complex"


_MOST_INSTANCES = 50_000
_new = object.__new__
_set_head = TensorBase.__dict__["head"].__set__
_set_indices = TensorBase.__dict__["indices"].__set__
_READERS: dict[str, Callable[[Any], Any]] = {
    "name": normal_name,
    "labels": read_labels,
    "depends": read_coordinates,
    "tableaux": read_tableaux,
    "weights": read_weights,
    "field": read_field,
    "grading": lambda value: int(read_grading(value)),
}


def from_head(head: Head, indices: tuple[Index, ...]) -> TensorBase:
    """A tensor that is not an operator, unchecked."""
    tensor = _new(head.cls)
    _set_head(tensor, head)
    _set_indices(tensor, indices)
    return tensor


def shared(head: Head, indices: tuple[Index, ...]) -> TensorBase:
    """As `from_head`, for indices known to be valid, reusing the tensor if it was made before."""
    instances = head.instances
    tensor = instances.get(indices)
    if tensor is None:
        if len(instances) >= _MOST_INSTANCES:
            instances.clear()
        tensor = instances[indices] = from_head(head, indices)
    return tensor


def read_indices(name: str, given: tuple[Any, ...]) -> tuple[Index, ...]:
    """The indices passed to a constructor, one by one or as one list."""
    indices = tuple(given[0]) if len(given) == 1 and isinstance(given[0], (list, tuple)) else given
    for index in indices:
        if not isinstance(index, Index):
            hint = "; write depends=…" if isinstance(index, Coordinate) else ""
            hint = "; a fixed value is written with its set, as in st[0]" if isinstance(index, int) else hint
            raise InvalidArgument(f"{name} takes indices here, not {index!r}{hint}")
    return indices


@lru_cache(maxsize=1024)
def tableaux_by_set(sets: tuple[IndexSet, ...], *, antisymmetric: bool) -> tuple[YoungTableau, ...]:
    """One row, or one column, over the slots of each index set."""
    generate = generate_antisymmetric_tableau if antisymmetric else generate_symmetric_tableau
    return read_tableaux([generate([k for k, s in enumerate(sets, 1) if s is one]) for one in set(sets)])


class Tensor(TensorBase):
    """A tensor with a name and indices. It anticommutes if it has an odd number of fermionic indices.

    The options are `depends`, `tableaux`, `labels` (each one or a list), `weights`, `field` and `grading`.

    >>> A = Tensor("A", μ, -ν, depends=x)
    >>> A[ρ, -ρ]
    A^{ρ}_{ρ}
    """

    __slots__ = ()


class _Shorthand(Tensor):
    """A class that only supplies tableaux, and builds a plain `Tensor`, equal to one given them by hand."""

    __slots__ = ()

    def __new__(cls, *args: Any, **options: Any) -> Any:
        if cls.__module__ != __name__:
            return _new(cls)
        if cls is RiemannTensor and not (args and isinstance(args[0], str)):
            args = (options.pop("name", "R"), *args)
        if not args:
            raise InvalidArgument(f"{cls.__name__} takes a name and then indices")
        sets = tuple([index.index_set for index in read_indices(args[0], args[1:])])
        return Tensor(*args, _implied=cls.implied_tableaux(sets), **options)


class SymmetricTensor(_Shorthand):
    """A tensor that is symmetric among the slots of each index set.

    >>> SymmetricTensor("S", -μ, -ν).is_symmetric
    True
    """

    __slots__ = ()

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        return tableaux_by_set(sets, antisymmetric=False)


class AntisymmetricTensor(_Shorthand):
    """A tensor that is antisymmetric among the slots of each index set.

    >>> AntisymmetricTensor("F", -μ, -ν).is_antisymmetric
    True
    """

    __slots__ = ()

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        return tableaux_by_set(sets, antisymmetric=True)


_RIEMANN = (generate_riemann_tableau(),)


class RiemannTensor(_Shorthand):
    """A tensor with the symmetries of the Riemann tensor, named R unless a name comes first.

    >>> RiemannTensor(μ, -ν, -ρ, -σ)
    R^{μ}_{νρσ}
    """

    __slots__ = ()

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        if len(sets) != 4:
            raise InvalidArgument(f"a Riemann tensor has four indices, not {len(sets)}")
        return _RIEMANN


class Boson(Tensor):
    """A tensor that commutes whatever its indices.

    >>> Boson("φ").grading
    0
    """

    __slots__ = ()
    fixed_grading = 0


class Fermion(Tensor):
    """A tensor that anticommutes whatever its indices.

    >>> Fermion("c").grading
    1
    """

    __slots__ = ()
    fixed_grading = 1

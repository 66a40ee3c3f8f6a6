"""Gamma matrices, their components, γ5, and the space of spinors that they act on."""

from __future__ import annotations

import unicodedata
from typing import Any, ClassVar

from alakazam.core.chains import ANY_SPACE
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.indices import ANY_SET, Index, IndexSet, index_set_from
from alakazam.core.matrices import MatrixBase, read_spaces
from alakazam.core.names import ACCENTS
from alakazam.core.options import fermionic, upper
from alakazam.core.set_options import SetOptions
from alakazam.core.tableaux import YoungTableau, generate_antisymmetric_tableau, generate_symmetric_tableau
from alakazam.core.tensors import TensorBase, read_indices
from alakazam.core.workspace import current_workspace
from alakazam.printing.latex import factor_latex, scripted_latex
from alakazam.printing.letters import name_latex
from alakazam.printing.unicode import factor_text, scripted_text


def has_clifford_algebra(index_set: IndexSet) -> bool:
    """Whether gamma matrices can carry the set's indices."""
    return index_set is ANY_SET or (index_set.flip_sign == 1 and not index_set.grading)


def _checked_spacetime(index_set: object) -> IndexSet:
    if not isinstance(index_set, IndexSet):
        raise InvalidArgument(f"expected the IndexSet of a spacetime, not {index_set!r}")
    if not has_clifford_algebra(index_set):
        raise InvalidArgument(
            f"gamma and Pauli matrices need a bosonic index set with a symmetric metric, which {index_set.name} is not"
        )
    return index_set


def spinor_dimension(spacetime: IndexSet) -> int:
    """The number of components of a Dirac spinor: 2^⌊d/2⌋, and 4 for a symbolic d.

    >>> spinor_dimension(IndexSet("spacetime", 10))
    32
    """
    dimension = _checked_spacetime(spacetime).dimension
    return 1 << dimension // 2 if isinstance(dimension, int) else 4


def spinor_indexset(spacetime: IndexSet) -> IndexSet:
    """The space that the gamma matrices of `spacetime` act on. Its indices are fermionic and have no metric.

    >>> Gamma(μ).space is spinor_indexset(st), spinor_indexset(st).dimension
    (True, 4)
    """
    size = spinor_dimension(spacetime)
    name = f"{spacetime.name}_spinor"
    return index_set_from(SetOptions(name, size, (0, size), None, upper, fermionic, None, False, True))


def _spinor_space(spacetime: IndexSet, space: Any) -> Any:
    """The `space` option. A space that is only a name learns its size here, for tr 1."""
    if space is None:
        return spinor_indexset(spacetime)
    spaces = read_spaces(space)
    if len(spaces) > 1 or ANY_SPACE in spaces:
        raise InvalidArgument(f"gamma and Pauli matrices act on one space, not on {space!r}")
    (space,), size = spaces, spinor_dimension(spacetime)
    if isinstance(space, str):
        current_workspace().record("space_sizes", space, size)
    elif isinstance(spacetime.dimension, int) and space.dimension != size:
        raise InvalidArgument(
            f"the spinors of {spacetime.name} have {size} components, but {space.name} has {space.dimension}"
        )
    return space


class CliffordTensor(TensorBase):
    """A gamma or Pauli matrix, or its components: the vector indices first, and then any spinor indices."""

    __slots__ = ()
    kind = None
    fixed_grading = 0
    is_invariant = True
    default_field = "complex"
    default_name: ClassVar[str]

    def __init__(self, *args: Any, **options: Any) -> None:
        name, vector, spinor = read_arguments(type(self), args)
        if not isinstance(self, MatrixBase):
            if not spinor:
                raise InvalidArgument(f"{type(self).__name__} needs spinor indices, from another set than its first")
        elif spinor:
            raise InvalidArgument(f"the indices of a {type(self).__name__} are all of one set")
        elif vector[0].index_set is not ANY_SET:
            options["space"] = _spinor_space(vector[0].index_set, options.get("space"))
        super().__init__(name, *vector, *spinor, **options)

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        rank = sets.count(sets[0])
        tableaux = [generate_antisymmetric_tableau(range(1, rank + 1))] if rank > 1 else []
        spinor = sets[rank:]
        is_two_by_two = len(spinor) == 2 and spinor[0] is spinor[1] and spinor[0].dimension == 2
        if is_two_by_two and spinor[0].flip_sign == -1 and sets[0].dimension in (2, 3) and rank < 3:
            # With one index lowered by ε, a traceless 2×2 matrix is symmetric.
            tableaux.append(generate_symmetric_tableau([rank + 1, rank + 2]))
        return tuple(tableaux)

    @property
    def index_set(self) -> IndexSet:
        """The set of its vector indices."""
        return self.head.sets[0]

    @property
    def rank(self) -> int:
        """The number of its vector indices."""
        return self.head.sets.count(self.head.sets[0])


def read_arguments(cls: type[CliffordTensor], args: tuple[Any, ...]) -> tuple[str, list[Index], list[Index]]:
    """The name, the vector indices and the spinor indices in a constructor call."""
    name, args = (args[0], args[1:]) if args and isinstance(args[0], str) else (cls.default_name, args)
    indices = read_indices(cls.__name__, args)
    if not indices:
        raise InvalidArgument(f"{cls.__name__} takes at least one index; the identity matrix is IdMatrix")
    sets = [index.index_set for index in indices]
    spacetime = _checked_spacetime(next(filter(has_clifford_algebra, sets), sets[0]))
    vector = [index for index in indices if index.index_set is spacetime]
    spinor = [index for index in indices if index.index_set is not spacetime]
    if len({index.index_set for index in spinor}) == len(spinor) == 2:
        spinor.sort(key=_is_dotted)  # σ̄^{μ α̇α} is σ^{μ αα̇}
    return name, vector, spinor


def _is_dotted(index: Index) -> bool:
    """Whether the index's set is the dotted one, going by the names in it."""
    declared = current_workspace().table("indices").values()
    names = [index.name, *[other.name for other in declared if other.index_set is index.index_set]]
    return any(ACCENTS["dot"] in unicodedata.normalize("NFD", name) for name in names)


class Gamma(CliffordTensor):
    """A gamma matrix, with {γ^μ, γ^ν} = 2η^{μν}. Several indices give the antisymmetric product, of weight 1.

    Further indices from another set give its components, a `GammaT`. With `space=` it acts on
    a space of your choice, such as that of a second fermion line.

    >>> Gamma(μ) * Gamma(-μ, -ν)
    γ^{μ} γ_{μν}
    """

    __slots__ = ()
    default_name = "γ"

    def __new__(cls, *args: Any, **options: Any) -> Any:
        if cls is not Gamma:
            return object.__new__(cls)
        return object.__new__(GammaT if read_arguments(cls, args)[2] else GammaM)


class GammaBase(Gamma, MatrixBase):
    """The base of gamma matrices. A subclass obeys the same algebra.

    >>> class BigGamma(GammaBase):
    ...     default_name = "Γ"
    >>> BigGamma(μ)
    Γ^{μ}
    """

    __slots__ = ()


class GammaM(GammaBase):
    """A gamma matrix without spinor indices.

    >>> isinstance(Gamma(μ), GammaM)
    True
    """

    __slots__ = ()


class GammaT(Gamma):
    """The components of a gamma matrix, which commute. Its last two indices are the row and the column.

    >>> a, b = spinor_indexset(st).indices("a b")
    >>> isinstance(Gamma(μ, a, -b), GammaT)
    True
    """

    __slots__ = ()


class Gamma5Base(MatrixBase):
    """The base of chirality matrices.

    >>> Gamma5(st).index_set is st
    True
    """

    __slots__ = ()
    kind = None
    fixed_grading = 0
    is_invariant = True
    default_name: ClassVar[str] = "γ5"

    def __init__(self, spacetime: IndexSet | None = None, *, space: Any = None, **options: Any) -> None:
        if spacetime is None:
            spacetime = declared_spacetime("γ5 belongs to, as in Gamma5(st)")
        _checked_spacetime(spacetime)
        if isinstance(spacetime.dimension, int) and spacetime.dimension % 2:
            raise InvalidArgument(
                f"there is no γ5 in the odd dimension {spacetime.dimension} of {spacetime.name}: "
                "the product of all gamma matrices is a multiple of the identity"
            )
        super().__init__(self.default_name, space=_spinor_space(spacetime, space), _extra=(spacetime,), **options)

    @property
    def index_set(self) -> IndexSet:
        """The spacetime whose gamma matrices it anticommutes with."""
        return self.head.extra[0]  # type: ignore[no-any-return]


class Gamma5(Gamma5Base):
    """The chirality matrix c γ^0…γ^{d-1}, where c = 1 or i makes its square 1.

    The set may be left out if it is named `spacetime`, or is the only one that has gamma matrices.

    >>> Gamma5(st) == Gamma5()
    True
    """

    __slots__ = ()


@factor_text.register
def _(chirality: Gamma5Base) -> str:
    return scripted_text(chirality, (), chirality.name.removesuffix("5") + "^{5}")


@factor_latex.register
def _(chirality: Gamma5Base) -> str:
    symbol = name_latex(chirality.name.removesuffix("5")) + "^{5}"
    return scripted_latex(chirality, (), f"{{{symbol}}}" if chirality.labels else symbol)


def declared_spacetime(question: str) -> IndexSet:
    """The set that is meant where none is given. The error asks which spacetime `question`."""
    return _only_spacetime(list(current_workspace().table("index_sets").values()), question)


def _only_spacetime(sets: list[IndexSet], question: str) -> IndexSet:
    candidates = [index_set for index_set in sets if has_clifford_algebra(index_set)]
    named = [index_set for index_set in candidates if index_set.name == "spacetime"]
    candidates = named or [index_set for index_set in candidates if index_set.is_lorentzian] or candidates
    if len(candidates) != 1:
        raise InvalidArgument(f"say which spacetime {question}")
    return candidates[0]


def slash(vector: Any, index: Index | None = None, *, space: Any = None) -> Tensorial:
    """γ^μ p_μ, for any expression or derivative with a free vector index. `index` picks one of several.

    >>> slash(Tensor("p", -μ) + Tensor("q", -μ))
    γ^{μ} p_{μ} + γ^{μ} q_{μ}
    """
    value = as_tensorial(vector)
    if value.is_zero:
        return value
    free = [i for i in value.free_indices if has_clifford_algebra(i.index_set)]
    if index is not None:
        free = [i for i in free if isinstance(index, Index) and i.name == index.name]
    if not free:
        raise InvalidArgument(f"slash needs a free vector index{'' if index is None else f' {index}'} in {value}")
    spacetime = _only_spacetime([i.index_set for i in free], "index to contract, as in slash(F, μ)")
    gamma: Tensorial = Gamma(next(i for i in free if i.index_set is spacetime).flipped, space=space)
    return gamma * value

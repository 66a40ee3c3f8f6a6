"""The generators of SU(N), its structure constants, and the algebra that holds them."""

from __future__ import annotations

from typing import Any, ClassVar

import sympy

from alakazam.core import set_options
from alakazam.core.algebras import read_dimension
from alakazam.core.declarations import declare
from alakazam.core.display import Immutable, text, typeset
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import ZERO, Tensorial, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.indices import ANY_SET, Index, IndexSet, index_set_from
from alakazam.core.matrices import MatrixBase
from alakazam.core.options import IndexPosition, lower, upper
from alakazam.core.tableaux import YoungTableau
from alakazam.core.tensors import TensorBase, tableaux_by_set
from alakazam.matrices.commutators import matrix_relation
from alakazam.matrices.conjugation import conjugate_factor
from alakazam.printing.latex import displayed
from alakazam.printing.scalars import scalar_latex, scalar_text

_ADJOINT, _FUNDAMENTAL = "_adjoint", "_fundamental"


class ColourTensor(TensorBase):
    """An invariant tensor of SU(N). Its one parameter is the set of fundamental indices."""

    __slots__ = ()
    fixed_grading = 0
    is_invariant = True
    adjoint_slots: ClassVar[int] = 3
    fundamental_slots: ClassVar[int] = 0

    @property
    def algebra(self) -> ColourAlgebra:
        """The algebra that it belongs to."""
        return algebra_on(self.head.extra[0])

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        (fundamental,) = self.head.extra
        wanted = [_adjoint_set(fundamental)] * self.adjoint_slots + [fundamental] * self.fundamental_slots
        fits = len(indices) == len(wanted) and self.spaces == ({fundamental} if type(self) is ColourM else set())
        if not fits or any(i.index_set not in (one, ANY_SET) for i, one in zip(indices, wanted, strict=True)):
            raise InvalidArgument(f"{self.name} takes indices of {', '.join(one.name for one in wanted)}")


class ColourM(ColourTensor, MatrixBase):
    """The generator T^a, as a matrix. Given a row and a column too, it gives its components."""

    __slots__ = ()
    default_field = "real"  # Hermitian
    adjoint_slots = 1

    def __getitem__(self, indices: Any) -> TensorBase:
        if isinstance(indices, (tuple, list)) and len(indices) == 3:
            return self.algebra.components[indices]
        return super().__getitem__(indices)


class ColourT(ColourTensor):
    """The components T^a_{ij} of a generator, which commute."""

    __slots__ = ()
    default_field = "complex"
    adjoint_slots, fundamental_slots = 1, 2


class ColourF(ColourTensor):
    """The structure constants: [T^a, T^b] = i f^{abc} T^c."""

    __slots__ = ()

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        return tableaux_by_set(sets, antisymmetric=True)


class ColourD(ColourTensor):
    """The symmetric constants: {T^a, T^b} = δ^{ab}/N + d^{abc} T^c."""

    __slots__ = ()

    @classmethod
    def implied_tableaux(cls, sets: tuple[IndexSet, ...]) -> tuple[YoungTableau, ...]:
        return tableaux_by_set(sets, antisymmetric=False)


@matrix_relation(ColourM, ColourM)
def _commutator(first: Any, second: Any) -> tuple[int, Tensorial] | None:
    """T^a T^b = T^b T^a + i f^{abc} T^c."""
    algebra, (a,), (b,) = first.algebra, first.indices, second.indices
    if second.algebra is not algebra:
        return None
    if a is b:
        return 1, ZERO
    c = take_index(algebra.adjoint, {a.name, b.name})
    return 1, sympy.I * from_factors((algebra.f.with_indices((a, b, c)), algebra.T.with_indices((c,))))


@conjugate_factor.register
def _transposed(generator: ColourT) -> Tensorial:
    adjoint, row, column = generator.indices
    return generator.with_indices((adjoint, column, row))


class ColourAlgebra(Immutable):
    """SU(N), for an integer N or a SymPy symbol, with tr(T^a T^b) = δ^{ab}/2 and [T^a, T^b] = i f^{abc} T^c.

    `.T[a]` is a matrix on the space `.fundamental`, and `.T[a, i, j]` its components. `.f[a, b, c]` and `.d[a, b, c]`
    take indices of `.adjoint`. Neither set tells upper from lower. A `name` keeps two algebras of one N apart.

    >>> su3 = ColourAlgebra(3)
    >>> a, b, c = su3.adjoint.indices("a b c")
    >>> simplify_colour(su3.T[a] * su3.T[a]), simplify_colour(su3.f[a, b, c] ** 2)
    (4/3, 24)
    """

    __slots__ = ("N", "T", "adjoint", "components", "d", "f", "fundamental", "name")
    N: Any
    name: str
    adjoint: IndexSet
    fundamental: IndexSet
    T: TensorBase
    components: TensorBase
    f: TensorBase
    d: TensorBase

    def __new__(cls, N: Any, name: str | None = None) -> ColourAlgebra:
        self = algebra_on(_fundamental_set(N, name))
        declare(self.adjoint, self.fundamental, self.T, self.components, self.f, self.d)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return algebra_on, (self.fundamental,)

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes."""
        return {"N": self.N, "name": self.name}

    @classmethod
    def reconstruct(cls, fields: dict[str, Any]) -> ColourAlgebra:
        """What `load` reads. It declares nothing."""
        if fields.keys() != {"N", "name"}:
            raise InvalidArgument("a ColourAlgebra has the fields N and name")
        return algebra_on(_fundamental_set(fields["N"], fields["name"]))


_algebras: dict[IndexSet, ColourAlgebra] = {}


def algebra_on(fundamental: IndexSet) -> ColourAlgebra:
    """The one algebra that acts on this space, without declaring it."""
    if fundamental in _algebras:
        return _algebras[fundamental]
    adjoint = _adjoint_set(fundamental)
    a, b, c = map(adjoint.named, "abc")
    extra = (fundamental,)
    attributes = {
        "N": fundamental.dimension,
        "name": fundamental.name.removesuffix(_FUNDAMENTAL),
        "adjoint": adjoint,
        "fundamental": fundamental,
        "T": ColourM("T", a, space=fundamental, _extra=extra),
        "components": ColourT("T", a, fundamental.named("i"), fundamental.named("j"), _extra=extra),
        "f": ColourF("f", a, b, c, _extra=extra),
        "d": ColourD("d", a, b, c, _extra=extra),
    }
    algebra = object.__new__(ColourAlgebra)
    for attribute, value in attributes.items():
        object.__setattr__(algebra, attribute, value)
    return _algebras.setdefault(fundamental, algebra)


def is_colour_space(space: object) -> bool:
    """Whether it is the fundamental set of some algebra."""
    if not isinstance(space, IndexSet) or not space.name.endswith(_FUNDAMENTAL):
        return False
    return space is _euclidean_set(space.name, space.dimension, lower)


def _fundamental_set(N: Any, name: Any) -> IndexSet:
    N = read_dimension(N.to_sympy() if isinstance(N, Tensorial) and N.is_const else N, "the N of SU(N)")
    if N == 1:
        raise InvalidArgument("SU(1) has no generators; N is at least 2")
    if name is None:
        name = "su" + "".join(filter(str.isalnum, str(N)))
    if not isinstance(name, str) or not name:
        raise InvalidArgument(f"the name of a ColourAlgebra is text, not {name!r}")
    return _euclidean_set(name + _FUNDAMENTAL, N, lower)


def _adjoint_set(fundamental: IndexSet) -> IndexSet:
    size = fundamental.dimension**2 - 1
    name = fundamental.name.removesuffix(_FUNDAMENTAL) + _ADJOINT
    return _euclidean_set(name, size if isinstance(size, int) else sympy.expand(size), upper)


def _euclidean_set(name: str, size: Any, position: IndexPosition) -> IndexSet:
    return index_set_from(
        set_options.resolve(name, size, None, set_options.DEFAULT, position, None, None, False, False)
    )


@text.register
def _(algebra: ColourAlgebra) -> str:
    return f"SU({scalar_text(algebra.N)}) colour: {algebra.T}, {algebra.f}, {algebra.d}"


@typeset.register
def _(algebra: ColourAlgebra) -> str:
    return displayed(rf"\mathrm{{SU}}({scalar_latex(algebra.N)}) \text{{ colour: }} T^{{a}},\ f^{{abc}},\ d^{{abc}}")

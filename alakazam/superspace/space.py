"""`Superspace`, and reading the Grassmann variables and orders that its functions are given."""

from __future__ import annotations

from typing import Any

from alakazam.calculus.nesting import is_derivative
from alakazam.core.brackets import LieBracketBase
from alakazam.core.display import Immutable, text, typeset
from alakazam.core.errors import InvalidArgument, InvalidDerivativeBasis
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase
from alakazam.core.options import one_or_many
from alakazam.core.tensors import TensorBase
from alakazam.printing.latex import displayed, sum_latex


class Superspace(Immutable):
    """Grassmann variables, and for each the covariant derivative that integrates over it.

    >>> (α,) = IndexSet("spinor", algebra=Spin(3)).indices("α")
    >>> odd = Coordinate("θ", α.index_set)
    >>> Superspace([Tensor("θ", α, depends=odd)], [Derivative("D", -α, wrt=[x, odd])])
    Superspace([θ^{α}], [D_{α}])
    """

    __slots__ = ("covariant_basis", "grassmann_basis")
    grassmann_basis: tuple[TensorBase, ...]
    covariant_basis: tuple[OperatorBase, ...]

    def __init__(self, grassmann_basis: Any, covariant_basis: Any) -> None:
        thetas, derivatives = read_thetas(grassmann_basis), read_derivatives(covariant_basis)
        if len(thetas) != len(derivatives):
            raise InvalidDerivativeBasis(
                f"a Superspace has one derivative for each Grassmann variable, not {len(derivatives)} for {len(thetas)}"
            )
        object.__setattr__(self, "grassmann_basis", thetas)
        object.__setattr__(self, "covariant_basis", derivatives)

    def __reduce__(self) -> tuple[Any, ...]:
        return Superspace, (self.grassmann_basis, self.covariant_basis)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Superspace) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.grassmann_basis, self.covariant_basis))

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes."""
        return {"grassmann_basis": list(self.grassmann_basis), "covariant_basis": list(self.covariant_basis)}

    @classmethod
    def reconstruct(cls, fields: dict[str, Any]) -> Superspace:
        """The inverse of `to_dict`."""
        return cls(fields.get("grassmann_basis"), fields.get("covariant_basis"))


@text.register
def _(space: Superspace) -> str:
    return f"Superspace({list(space.grassmann_basis)}, {list(space.covariant_basis)})"


@typeset.register
def _(space: Superspace) -> str:
    thetas, derivatives = (r",\ ".join(map(sum_latex, part)) for part in (space.grassmann_basis, space.covariant_basis))
    return displayed(rf"\text{{Superspace}}\left({thetas};\ {derivatives}\right)")


def read_theta(value: Any) -> TensorBase:
    """One odd tensor."""
    if not isinstance(value, Tensorial) or not value.is_tensor or value.as_tensor().is_operator:
        raise InvalidArgument(f"a Grassmann variable is one odd tensor, such as Tensor('θ', α), not {value!r}")
    theta = value.as_tensor()
    if not theta.grading:
        raise InvalidArgument(
            f"{theta} commutes, so it is no Grassmann variable; give it a fermionic index, or make it a Fermion"
        )
    if theta.spaces:
        raise InvalidArgument(f"{theta} is a matrix or a spinor without indices; a Grassmann variable shows its own")
    if theta.dummies or any(index.is_wildcard for index in theta.indices):
        raise InvalidArgument(f"the indices of the Grassmann variable {theta} must be free")
    if any(index.index_set.lightcone and index.name in "±∓" for index in theta.indices):
        raise InvalidArgument(f"{theta} stands for two Grassmann variables; list each with its own sign")
    return theta


def read_thetas(value: Any) -> tuple[TensorBase, ...]:
    """The Grassmann variables of a `Superspace`, a list of them, or one."""
    if isinstance(value, Superspace):
        return value.grassmann_basis
    given = one_or_many(value)
    if not given or any(isinstance(entry, Index) for entry in given):
        raise InvalidArgument(f"expected a Superspace or a list of Grassmann variables, not {value!r}")
    thetas = tuple(map(read_theta, given))
    for place, theta in enumerate(thetas):
        if any(index.value is not None for index in theta.indices):
            raise InvalidArgument(f"{theta} is one component; give the whole Grassmann variable, with free indices")
        if any(is_occurrence(theta, earlier) for earlier in thetas[:place]):
            raise InvalidArgument(f"the Grassmann variable {theta} is listed twice")
    return thetas


def read_derivatives(value: Any) -> tuple[OperatorBase, ...]:
    """The derivatives of a `Superspace`, a list of odd derivatives, or one."""
    if isinstance(value, Superspace):
        return value.covariant_basis
    if isinstance(value, Tensorial) and value.is_tensor and isinstance(value.as_tensor(), LieBracketBase):
        value = list(value.as_tensor().operands)  # a %%tensor cell reads the list [D, D̄] as a commutator
    derivatives: list[Any] = []
    for entry in one_or_many(value) or (value,):
        derivative: Any = entry.as_tensor() if isinstance(entry, Tensorial) and entry.is_tensor else None
        if derivative is None or not is_derivative(derivative) or derivative.operands:
            raise InvalidDerivativeBasis(f"expected a Superspace, or derivatives with no operand; not {entry!r}")
        if not derivative.grading:
            raise InvalidDerivativeBasis(f"{derivative} is even, so it cannot integrate over a Grassmann variable")
        if any(index.index_set.lightcone and index.name in "±∓" for index in derivative.indices):
            raise InvalidDerivativeBasis(f"{derivative} stands for two derivatives; list each with its own sign")
        derivatives.append(derivative)
    return tuple(derivatives)


def read_orders(given: tuple[Any, ...], count: int) -> tuple[int, ...]:
    """One power for each of `count` variables, as `p, q` or as `(p, q)`. Zeros beyond those are ignored."""
    orders = tuple(given[0]) if len(given) == 1 and isinstance(given[0], (list, tuple)) else given
    if any(isinstance(order, bool) or not hasattr(order, "__index__") or order < 0 for order in orders):
        raise InvalidArgument(f"the orders are whole numbers from 0 up, not {list(orders)}")
    if len(orders) < count or any(orders[count:]):
        raise InvalidArgument(f"give one order for each of the {count} Grassmann variables, not {list(orders)}")
    return tuple(map(int, orders[:count]))


def is_occurrence(factor: TensorBase, theta: TensorBase) -> bool:
    """Whether a factor is this variable. θ⁺ is not θ⁻, and with no metric θ^i is not θ_i."""
    return factor.head is theta.head and all(map(is_same_slot, factor.indices, theta.indices))


def is_same_slot(index: Index, own: Index) -> bool:
    """Whether `index` selects components of the variable that has `own` in that slot."""
    if own.index_set.lightcone:
        return index is own
    return bool(own.index_set.flip_sign) or index.is_upper == own.is_upper

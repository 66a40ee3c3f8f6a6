"""Products and sums, and the behaviour that they share with single tensors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import sympy

from alakazam.core import coefficients
from alakazam.core.coefficients import Coefficient
from alakazam.core.coordinates import Coordinate, read_coordinates
from alakazam.core.display import Immutable
from alakazam.core.errors import InvalidArgument, MissingAttribute
from alakazam.core.heads import Claims
from alakazam.core.indices import Index

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase

Summand: TypeAlias = "tuple[Coefficient, TensorTerm]"


class Tensorial(Immutable):
    """A tensor, a product or a sum. Each can be used wherever the others can.

    >>> A = Tensor("A", -μ)
    >>> (2 * A * A[μ]).summands
    ((2, A_{μ} A^{μ}),)
    """

    __slots__ = ()
    __array_ufunc__ = None  # so that NumPy numbers defer to our operators
    _op_priority = 100  # and SymPy's expressions
    __iter__ = None

    @property
    def summands(self) -> Sequence[Summand]:
        """The `(coefficient, term)` pairs."""
        raise NotImplementedError

    @property
    def _pairs(self) -> Sequence[Summand]:
        """The summands, in which a term may still occur twice."""
        return self.summands

    @property
    def _claims(self) -> Claims:
        raise NotImplementedError

    @property
    def terms(self) -> tuple[TensorTerm, ...]:
        """The products, without their coefficients."""
        return tuple(term for _, term in self.summands)

    @property
    def coefficients(self) -> tuple[Coefficient, ...]:
        """The coefficient of each summand."""
        return tuple(coefficient for coefficient, _ in self.summands)

    @property
    def first_summand(self) -> TensorTerm | None:
        """The first product, without its coefficient; None for zero."""
        return self.summands[0][1] if self.summands else None

    @property
    def first_coef(self) -> Coefficient:
        """The coefficient of the first product; 0 for zero."""
        return self.summands[0][0] if self.summands else 0

    @property
    def free_indices(self) -> tuple[Index, ...]:
        """The indices that are not summed over, in the order of the first term."""
        return scopes.free_indices(self.summands[0][1].factors) if self.summands else ()

    @property
    def dummies(self) -> tuple[Index, ...]:
        """The indices that are summed over, each once, as upper indices."""
        return tuple({index: None for _, term in self.summands for index in scopes.dummy_indices(term.factors)})

    @property
    def free_indices_nopos(self) -> tuple[Index, ...]:
        """The free indices, all as upper indices."""
        return tuple(index.at(True) for index in self.free_indices)

    @property
    def dummies_positional(self) -> tuple[Index, ...]:
        """The indices that are summed over, each at both levels."""
        return tuple(level for index in self.dummies for level in (index, index.flipped))

    @property
    def has_indices(self) -> bool:
        """Whether any of its factors carries an index, free or not."""
        return any(factor.indices or factor.bound for term in self.terms for factor in term.factors)

    @property
    def grading(self) -> int:
        """0 if it commutes and 1 if it anticommutes."""
        gradings = {sum(factor.grading for factor in term.factors) % 2 for _, term in self.summands}
        if len(gradings) > 1:
            raise InvalidArgument("this sum has no grading: it mixes bosonic and fermionic terms")
        return max(gradings, default=0)

    @property
    def depends(self) -> tuple[Coordinate, ...]:
        """The coordinates that it depends on."""
        return read_coordinates({c for _, term in self.summands for factor in term.factors for c in factor.depends})

    @property
    def is_zero(self) -> bool:
        """Whether it has no terms as it stands. `cong(e, 0)` is the deep test."""
        return not self.summands

    @property
    def is_const(self) -> bool:
        """Whether it is a bare coefficient."""
        return not any(term.factors for _, term in self.summands)

    @property
    def is_tensor(self) -> bool:
        """Whether it is a single tensor or operator, with coefficient 1."""
        return self.is_term and len(self.summands[0][1].factors) == 1

    @property
    def is_term(self) -> bool:
        """Whether it is a single product, with coefficient 1."""
        return len(self.summands) == 1 and self.summands[0][0] == 1

    def as_tensor(self) -> TensorBase:
        """The single tensor or operator that this is."""
        if not self.is_tensor:
            raise InvalidArgument(f"expected a single tensor, not {self}")
        return self.summands[0][1].factors[0]

    def map_coefficients(self, function: Callable[[Any], Any]) -> TensorExpression:
        """Apply `function` to each coefficient, which it gets as a SymPy expression."""
        return from_summands(
            [(coefficients.exact(function(coefficients.to_sympy(c))), term) for c, term in self.summands]
        )

    def subs(self, *args: Any) -> TensorExpression:
        """SymPy's `subs` on every coefficient, inside operators too."""
        return substitution.subs(self, args)

    def to_sympy(self) -> sympy.Expr:
        """The bare coefficient that this is."""
        if not self.is_const:
            raise InvalidArgument(f"to_sympy needs a bare coefficient, but this still holds tensors: {self}")
        return coefficients.to_sympy(self.summands[0][0] if self.summands else 0)

    def __call__(self, operand: Any) -> Any:
        """Let the operators that still lack an operand act on `operand`."""
        return application.act_on(self, operand)

    def __add__(self, other: Any) -> TensorExpression:
        return arithmetic.add(self, as_tensorial(other)) if _is_operand(other) else NotImplemented

    def __radd__(self, other: Any) -> TensorExpression:
        return arithmetic.add(as_tensorial(other), self) if _is_operand(other) else NotImplemented

    def __sub__(self, other: Any) -> TensorExpression:
        return arithmetic.add(self, -as_tensorial(other)) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Any) -> TensorExpression:
        return arithmetic.add(as_tensorial(other), -self) if _is_operand(other) else NotImplemented

    def __neg__(self) -> TensorExpression:
        return arithmetic.scale(-1, self)

    def __pos__(self) -> Tensorial:
        return self

    def __mul__(self, other: Any) -> Tensorial:
        return arithmetic.multiply(self, other) if isinstance(other, Tensorial) else self.__rmul__(other)

    def __rmul__(self, other: Any) -> Tensorial:
        return arithmetic.scale(coefficients.exact(other), self) if _is_operand(other) else NotImplemented

    def __truediv__(self, other: Any) -> Tensorial:
        return self * arithmetic.power(as_tensorial(other), -1) if _is_operand(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> Tensorial:
        return arithmetic.power(self, -1) * other if _is_operand(other) else NotImplemented

    __floordiv__, __rfloordiv__ = __truediv__, __rtruediv__  # the paper's exact division

    def __abs__(self) -> Tensorial:
        from alakazam.core import functions  # it builds on this module

        return functions.function(sympy.Abs, self)

    def __pow__(self, exponent: Any) -> Tensorial:
        return arithmetic.power(self, coefficients.exact(exponent))

    def __rpow__(self, base: Any) -> Tensorial:
        from alakazam.core import functions  # it builds on this module

        if not coefficients.is_coefficient(base):
            return NotImplemented
        return functions.function(lambda exponent: coefficients.to_sympy(coefficients.exact(base)) ** exponent, self)

    def __eq__(self, other: object) -> bool:
        return equality.equal(self, other) if _is_operand(other) else NotImplemented

    def __hash__(self) -> int:
        return equality.structural_hash(self)

    def __bool__(self) -> bool:
        return not self.is_zero


def _is_operand(value: object) -> bool:
    return isinstance(value, Tensorial) or coefficients.is_coefficient(value)


class _Compound(Tensorial):
    """A product or sum that is one tensor answers for that tensor."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and not hasattr(type(self), name) and self.is_tensor:
            return getattr(self.as_tensor(), name)
        raise MissingAttribute(f"a {type(self).__name__} has no .{name}; its tensors are in .summands and .factors")

    def __getitem__(self, indices: Any) -> TensorBase:
        return self.as_tensor()[indices]


class TensorTerm(_Compound):
    """A product of tensors, in order, with no coefficient.

    >>> TensorTerm([Tensor("A", μ), Tensor("B", -μ)]).factors
    (A^{μ}, B_{μ})
    """

    __slots__ = ("factors",)
    factors: tuple[TensorBase, ...]

    def __init__(self, factors: Tensorial | Iterable[Tensorial] = ()) -> None:
        parts = [as_tensorial(part) for part in (factors if isinstance(factors, Iterable) else [factors])]
        if not all(part.is_term for part in parts):
            raise InvalidArgument("a TensorTerm holds tensors alone, with no sums or coefficients")
        _set_factors(self, arithmetic.written_product(parts).summands[0][1].factors)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_factors, (self.factors,)

    @property
    def summands(self) -> Sequence[Summand]:
        return ((1, self),)

    @property
    def indices(self) -> tuple[Index, ...]:
        """The indices of all its factors, in order."""
        return tuple([index for factor in self.factors for index in factor.indices])

    @property
    def weights(self) -> dict[str, Coefficient]:
        """The sums of its factors' weights."""
        totals: dict[str, Coefficient] = {}
        for factor in self.factors:
            for name, weight in factor.weights.items():
                totals[name] = totals.get(name, 0) + weight
        return totals

    @property
    def _claims(self) -> Claims:
        return arithmetic.claims_of(self.factors)


class TensorExpression(_Compound):
    """A sum of products with coefficients. `TensorExpression()` is zero.

    >>> A = Tensor("A", μ)
    >>> TensorExpression([(2, A), (1, A)])
    3 A^{μ}
    """

    # `_parts` holds the two sides of a `+` until the summands are asked for, which keeps `sum()`
    # linear. `_listed` is the summands in a row, and `_merged` the same with repeats combined.
    __slots__ = ("_free", "_hash", "_known_claims", "_listed", "_merged", "_parts")
    _parts: tuple[Tensorial, ...]
    _listed: Sequence[Summand] | None
    _merged: tuple[Summand, ...] | None
    _free: frozenset[Index] | None
    _known_claims: Claims | None
    _hash: int | None

    def __new__(cls, value: Any = 0) -> TensorExpression:
        if isinstance(value, (list, tuple)):
            return arithmetic.add_all(v[0] * as_tensorial(v[1]) if isinstance(v, tuple) else v for v in value)
        return as_expression(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_distinct, (self.summands,)

    @property
    def summands(self) -> Sequence[Summand]:
        merged = self._merged
        if merged is None:
            merged = arithmetic.merge_repeats(self._pairs)
            _set_merged(self, merged)
            _set_listed(self, merged)
        return merged

    @property
    def _pairs(self) -> Sequence[Summand]:
        parts, listed = self._parts, self._listed
        if listed is None:
            listed = arithmetic.list_parts(parts)
            _set_listed(self, listed)
            _set_parts(self, ())
        return listed

    @property
    def _claims(self) -> Claims:
        claims = self._known_claims
        if claims is None:
            claims = arithmetic.claims_of([factor for _, term in self._pairs for factor in term.factors])
            _set_claims(self, claims)
        return claims

    @property
    def factors(self) -> tuple[TensorBase, ...]:
        """The factors of its only term."""
        if len(self.summands) != 1:
            raise MissingAttribute("a sum has no .factors; take its .summands first")
        return self.summands[0][1].factors

    @property
    def indices(self) -> tuple[Index, ...]:
        """The indices of its only term, or else its free indices."""
        return self.summands[0][1].indices if len(self.summands) == 1 else self.free_indices

    @property
    def weights(self) -> dict[str, Coefficient]:
        """The weights that all its terms share."""
        return weights.common_weights(self)

    def __hash__(self) -> int:
        if self._hash is None:
            _set_hash(self, equality.structural_hash(self))
        return self._hash or 0


_new = object.__new__
_set_factors = TensorTerm.__dict__["factors"].__set__
_set_free, _set_hash, _set_claims, _set_listed, _set_merged, _set_parts = (
    TensorExpression.__dict__[slot].__set__ for slot in TensorExpression.__slots__
)


def from_factors(factors: tuple[TensorBase, ...]) -> TensorTerm:
    """A term, unchecked: no index name may clash."""
    term = _new(TensorTerm)
    _set_factors(term, factors)
    return term


def from_summands(
    summands: Sequence[Summand] | None,
    parts: tuple[Tensorial, ...] = (),
    free: frozenset[Index] | None = None,
    claims: Claims | None = None,
) -> TensorExpression:
    """A sum, unchecked: the free indices must agree. Repeats and zero coefficients are allowed."""
    expression = _new(TensorExpression)
    _set_parts(expression, parts)
    _set_listed(expression, summands)
    _set_merged(expression, None)
    _set_free(expression, free)
    _set_claims(expression, claims)
    _set_hash(expression, None)
    return expression


def from_distinct(summands: Iterable[Summand]) -> TensorExpression:
    """A sum of terms known to be distinct, with narrowed coefficients that are not zero."""
    listed = tuple(summands)
    expression = from_summands(listed)
    _set_merged(expression, listed)
    return expression


ONE = from_factors(())
ZERO = from_distinct(())


def zero() -> TensorExpression:
    """The empty sum, which can be added to anything.

    >>> zero() + Tensor("A", μ)
    A^{μ}
    """
    return ZERO


def as_tensorial(value: object) -> Tensorial:
    """A tensor, term or sum as it is, and a number or SymPy expression as a sum."""
    if isinstance(value, Tensorial):
        return value
    if not coefficients.is_coefficient(value):
        hint = "; read text with LT(...) or T(...) first" if isinstance(value, str) else ""
        raise InvalidArgument(f"expected a tensor expression or a number, not {type(value).__name__}{hint}")
    coefficient = coefficients.exact(value)
    return ZERO if coefficient == 0 else from_distinct([(coefficient, ONE)])


def as_expression(value: object) -> TensorExpression:
    """Anything that `as_tensorial` takes, as a sum."""
    return value if isinstance(value, TensorExpression) else from_distinct(as_tensorial(value).summands)


def narrowest(value: Tensorial) -> Tensorial:
    """The same value as a single tensor or a term, where it is one."""
    return value.as_tensor() if value.is_tensor else value.summands[0][1] if value.is_term else value


# These build on the classes above, whose operators in turn call them.
from alakazam.core import application, arithmetic, equality, scopes, substitution, weights  # noqa: E402

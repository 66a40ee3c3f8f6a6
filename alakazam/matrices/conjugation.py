"""Hermitian conjugation. Products reverse with no sign, and each type says what becomes of one factor."""

from __future__ import annotations

from collections.abc import Iterable
from functools import singledispatch
from math import prod
from typing import Any

import sympy

from alakazam.algebra.hooks import simplification_rule
from alakazam.core import arithmetic, coefficients, scopes
from alakazam.core.application import apply_operator, is_bare
from alakazam.core.brackets import Dagger, DaggerBase, LieBracketBase, TraceBase
from alakazam.core.errors import InvalidArgument, OperatorPrecedenceError
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, as_tensorial, narrowest
from alakazam.core.functions import ScalarFunction, function_with_body
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.matrices import Bra, BraBase, Ket, KetBase, Spinor
from alakazam.core.metrics import EpsilonTensorBase, KroneckerBase, MetricBase, declared_metric, delta, set_metric
from alakazam.core.names import isbarred, togglebar
from alakazam.core.operators import CovDerivBase, OperatorBase, PartialBase, operator_from
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.traversal import map_terms, map_terms_deep, replace_factors, splice, walk
from alakazam.core.workspace import current_workspace
from alakazam.matching.slots import own_indices
from alakazam.matrices.reality import (
    conj_convention,
    conjugate_coordinate,
    conjugate_index,
    conjugate_set,
    conjugation_class,
    conjugation_sign,
    is_fixed,
)


def dagger(expression: Any) -> Tensorial:
    """The Hermitian conjugate; on a Dirac chain, the Dirac conjugate. A matrix whose conjugate is unknown gets a †.

    >>> dagger(1j * Mat("A") * Mat("B") * Tensor("φ", field="complex"))
    -i φ̄ B† A†
    """
    value = apply_dagger(expression)
    _check_names(value)
    return narrowest(conjugated(value))


def apply_dagger(expression: Any) -> Tensorial:
    """Carry out each `Dagger` that an expression holds, at any depth.

    >>> apply_dagger(Dagger(Mat("A") * Mat("H", field="real")))
    H A†
    """
    value = as_tensorial(expression)
    if not any(isinstance(factor, DaggerBase) for factor in walk(value)):
        return value
    result = map_terms_deep(value, _apply_in_term, "apply_dagger")
    return narrowest(arithmetic.add_all(c * term for c, term in result.summands))  # free indices may have changed


def _apply_in_term(term: TensorTerm) -> list[Summand]:
    def apply(factor: Any) -> Tensorial | None:
        if not isinstance(factor, DaggerBase):
            return None
        _check_names(factor.operand)
        summed = scopes.scan(term.factors)[1]
        for index in factor.indices:
            if index.name in summed and conjugate_index(index) is not index:
                raise InvalidArgument(
                    f"conjugation changes the index {index.name} of {factor}, which is summed with one outside it; "
                    "use dagger, and then contract"
                )
        return conjugated(factor.operand)

    return replace_factors(term, apply)


@simplification_rule(DaggerBase)
def _simplify_daggers(term: TensorTerm) -> list[Summand] | None:
    """Carry out a `Dagger`, unless that leaves it as it is or changes its indices."""
    factors = term.factors
    for place, factor in enumerate(factors):
        if isinstance(factor, DaggerBase) and not is_bare(factor) and all(map(_keeps_indices, walk(factor))):
            value = conjugated(factor.operand)
            if not (value.is_tensor and isinstance(value.as_tensor(), DaggerBase) and value == factor):
                return splice(factors[:place], value, factors[place + 1 :])
    return None


def _keeps_indices(factor: TensorBase) -> bool:
    return all(is_fixed(index.index_set) for index in factor.indices)


def _check_names(value: Tensorial) -> None:
    sources: dict[str, str] = {}
    for index in {index: None for factor in walk(value) for index in own_indices(factor) if index.is_summable}:
        name = conjugate_index(index).name
        if sources.setdefault(name, index.name) != index.name:
            raise InvalidArgument(
                f"the indices {sources[name]} and {index.name} would both become {name}; rename one of them"
            )


def conjugated(value: Tensorial) -> TensorExpression:
    """The conjugate of a sum, for use inside `conjugate_factor`."""

    def reversed_term(term: TensorTerm) -> Iterable[Summand]:
        return arithmetic.product(map(conjugate_factor, reversed(term.factors))).summands

    return map_terms(value.map_coefficients(coefficients.conjugate), reversed_term, "dagger")


@singledispatch
def conjugate_factor(factor: TensorBase) -> Tensorial:
    """The conjugate of one factor. A type that knows its own registers here."""
    head = factor.head
    classes = [conjugation_class(index_set) for index_set in head.sets]
    moves = any(kind != "fixed" for kind in classes)
    is_chiral = set(map(conjugate_coordinate, head.depends)) != set(head.depends)  # Φ(θ) becomes Φ̄(θ̄)
    field = head.field or ("complex" if moves or is_chiral else factor.default_field)
    if field in ("real", "rational", "imaginary"):
        if "complex" in classes or "unitary" in classes or classes.count("quaternionic") % 2:
            raise InvalidArgument(
                f"{factor} is declared {field}, but conjugation takes its indices to another representation; "
                'declare it with field="complex"'
            )
        return _with_conjugate_indices(factor, head, -1 if field == "imaginary" else 1, is_barred=False)
    return Dagger(factor) if factor.spaces and not moves else _barred(factor)


def conjugate_head(head: Head, **changes: Any) -> Head:
    """The head on the conjugate index sets and coordinates, as it was declared if it was."""
    partners = {coordinate: conjugate_coordinate(coordinate) for coordinate in head.depends}
    names = {old.name: new.name for old, new in partners.items()}
    new = head.replace(
        sets=tuple(map(conjugate_set, head.sets)),
        depends=tuple(sorted(partners.values(), key=lambda coordinate: coordinate.name)),
        weights=tuple(sorted((names.get(name, name), weight) for name, weight in head.weights)),
        **changes,
    )
    declared = current_workspace().table("tensors").get((new.name, new.labels, tuple(s.name for s in new.sets)))
    if declared is None or new is head:
        return new
    same = (declared.head.cls, declared.head.sets, declared.head.grading) == (new.cls, new.sets, new.grading)
    return declared.head if same and declared.head.field == new.field else new


def _with_conjugate_indices(factor: TensorBase, head: Head, sign: int, is_barred: bool) -> Tensorial:
    sign *= prod(conjugation_sign(index, is_barred) for index in factor.indices)
    result = from_head(head, tuple(map(conjugate_index, factor.indices)))
    return result if sign == 1 else -result


@conjugate_factor.register(Spinor)
def _barred(factor: TensorBase) -> Tensorial:
    head = conjugate_head(factor.head, name=togglebar(factor.name))
    return _with_conjugate_indices(factor, head, 1, isbarred(factor.name))


@conjugate_factor.register(BraBase)
@conjugate_factor.register(KetBase)
def _dirac_vector(factor: TensorBase) -> Tensorial:
    if type(factor) not in (Bra, Ket):
        return held(factor)
    is_bra = isinstance(factor, Bra)
    return _with_conjugate_indices(factor, conjugate_head(factor.head, cls=Ket if is_bra else Bra), 1, is_bra)


@conjugate_factor.register
def _kronecker(factor: KroneckerBase) -> Tensorial:
    return delta(*map(conjugate_index, factor.indices))


@conjugate_factor.register
def _metric(factor: MetricBase) -> Tensorial:
    # Conjugating ψ^a = C^{ab} ψ_b shows that C takes the sign by which the two levels differ.
    index_set, indices = factor.index_set, tuple(map(conjugate_index, factor.indices))
    is_volume = isinstance(factor, EpsilonTensorBase) and not factor.is_set_metric
    sign = 1 if is_volume else conj_convention(index_set)[1]
    is_own = not is_volume and factor.head is set_metric(factor.indices[0], factor.indices[1]).head
    if is_own and declared_metric(index_set) is None:
        return sign * set_metric(*indices)
    return sign * from_head(conjugate_head(factor.head), indices)


@conjugate_factor.register(OperatorBase)
def held(factor: TensorBase) -> Tensorial:
    """The factor under a `Dagger`, when nothing is known of its conjugate."""
    if is_bare(factor):
        raise OperatorPrecedenceError(f"{factor} has no conjugate of its own; apply it to an expression first")
    if not _keeps_indices(factor):
        raise InvalidArgument(f"the conjugate of {factor} is not known, and its indices change under conjugation")
    return Dagger(factor)


@conjugate_factor.register
def _involution(factor: DaggerBase) -> Tensorial:
    return factor.operand


@conjugate_factor.register(TraceBase)
@conjugate_factor.register(LieBracketBase)
def _bracket(factor: Any) -> Tensorial:
    # tr(X)† = tr(X†) and [A, B]† = [B†, A†]
    return apply_operator(factor, *map(conjugated, reversed(factor.operands)))


@conjugate_factor.register
def _function(factor: ScalarFunction) -> Tensorial:
    # f(φ)* = f̄(φ*), where an undefined function is real.
    constants = {atom: coefficients.conjugate(atom) for atom in (sympy.I, *factor.body.free_symbols)}
    return function_with_body(factor.body.xreplace(constants), conjugated(factor.operand))


@conjugate_factor.register(PartialBase)
@conjugate_factor.register(CovDerivBase)
def conjugate_derivative(factor: Any) -> Tensorial:
    """(DX)† = D̄(X†), times -(-1)^{|X|} if D is odd, since the conjugate of a left derivative acts from the right."""
    if is_bare(factor):
        return held(factor)
    indices: tuple[Index, ...] = factor.op_indices
    # ∂/∂θ^a is conjugated as one over θ^a is.
    is_barred = any(isbarred(coordinate.name) for coordinate in factor.wrt)
    sign = prod(conjugation_sign(index.flipped, is_barred) for index in indices)
    if factor.op_grading and not factor.operand.grading:
        sign = -sign
    partner = operator_from(_derivative_partner(factor.head), tuple(map(conjugate_index, indices)), ())
    return sign * apply_operator(partner, conjugated(factor.operand))


def _derivative_partner(head: Head) -> Head:
    """The derivative along the conjugate coordinates: a declared one, or else this one with a bar."""
    along = conjugate_head(head)
    if along is head:
        return head
    wanted = along.cls, along.sets, along.depends
    declared = [other.head for other in current_workspace().table("tensors").values()]
    partners = [other for other in declared if (other.cls, other.sets, other.depends) == wanted]
    if len(partners) == 1 and issubclass(head.cls, PartialBase):
        return partners[0]  # type: ignore[no-any-return]
    return conjugate_head(head, name=togglebar(head.name))

"""Traces: what can be taken out of one, and the rules that give its value.

Every trace is a supertrace: moving an odd factor past another costs a sign, round the trace too.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.simplify import simplify
from alakazam.canonical.collecting import collect_terms
from alakazam.core import chains
from alakazam.core.application import is_bare
from alakazam.core.brackets import TraceBase
from alakazam.core.coefficients import Coefficient, narrow
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_distinct,
    from_factors,
    from_summands,
)
from alakazam.core.indices import IndexSet
from alakazam.core.limits import check_terms, exceeded, limits
from alakazam.core.matrices import IdMatrix
from alakazam.core.operators import DerivativeBase, on_factors
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import (
    distribute_term,
    map_operands,
    map_terms,
    map_terms_deep,
    reapply,
    replace_factors,
    splice,
    walk,
)
from alakazam.core.workspace import current_workspace
from alakazam.matrices.lie import without_known_brackets
from alakazam.matrices.products import trace_rules
from alakazam.matrices.rewrites import with_metrics_contracted

Factors: TypeAlias = tuple[TensorBase, ...]
Spaces: TypeAlias = frozenset[Any]
#: Given the factors before a trace, the matrices in it and the factors after it: the whole product, or None.
TraceRule: TypeAlias = Callable[[Factors, Factors, Factors], "list[Summand] | None"]
_Rule = TypeVar("_Rule", bound=TraceRule)

_algebras: list[tuple[tuple[type, ...], bool, TraceRule]] = []


def algebra_trace(*classes: type, on_request: bool = False) -> Callable[[_Rule], _Rule]:
    """Decorate `rule(before, matrices, after)`, through which an algebra supplies its traces.

    It is given a product around the trace of `matrices`, which are all of these classes and all
    act on just the traced spaces. It returns the summands of the whole product, no two alike and none zero,
    or None if it does not know. With `on_request`, `simplify` does not use it.
    """

    def register(rule: _Rule) -> _Rule:
        _algebras.append((classes, on_request, rule))
        return rule

    return register


def factor_trace(expression: Any) -> TensorExpression:
    """Split each trace over sums, and take out of it whatever is not a matrix on its spaces.

    >>> factor_trace(Trace(2 * Tensor("V", -μ) * Mat("A") * Mat("B")))
    2 V_{μ} Tr(A B)
    """

    def rewrite(term: TensorTerm) -> list[Summand]:
        return [(c * sign, new) for c, split in _distributed(term) for sign, new in [_factored(split)]]

    return map_terms_deep(expression, rewrite, "factor_trace")


def reduce_trace(expression: Any) -> TensorExpression:
    """Evaluate the traces that have a rule, from `add_matrix_rule` or from their algebra, and leave the rest.

    >>> P = Mat("P")
    >>> add_matrix_rule(Trace(P * P), 3)
    >>> reduce_trace(Trace(P * P) + Trace(P))
    Tr(P) + 3
    """
    return _evaluated(expression, factors_all=False)


def eliminate_trace(expression: Any) -> TensorExpression:
    """`factor_trace` and then `reduce_trace`. Traces of gamma and Pauli matrices are known at any length.

    >>> eliminate_trace(Trace(Gamma(μ) * Gamma(ν)))
    4 η^{μν}
    """
    return _evaluated(expression, factors_all=True)


def signed_cyclic_equals(first: Any, second: Any) -> tuple[bool, int]:
    """Whether two traces differ only by a rotation, and the sign between them: 1, -1, or else 0.

    >>> A, B = Mat("A", grading=fermionic), Mat("B", grading=fermionic)
    >>> signed_cyclic_equals(Trace(A * B), Trace(B * A))
    (True, -1)
    """
    first, second = as_tensorial(first), as_tensorial(second)
    if set(first.free_indices) == set(second.free_indices):
        first, second = collect_terms(first), collect_terms(second)
        for sign in (1, -1):
            if first == sign * second:
                return True, sign
    return False, 0


def _is_trace(factor: TensorBase) -> bool:
    return isinstance(factor, TraceBase) and bool(factor.operands) and not is_bare(factor)


def _distributed(term: TensorTerm) -> list[Summand]:
    """The term with each trace acting on a single product. Other operators are left as they are."""
    result: list[tuple[Coefficient, Factors]] = [(1, ())]
    for factor in term.factors:
        choices = distribute_term(from_factors((factor,))) if _is_trace(factor) else [(1, from_factors((factor,)))]
        check_terms(len(result) * len(choices), "distributing these traces")
        result = [(d if c == 1 else c * d, done + new.factors) for c, done in result for d, new in choices]
    return [(c, from_factors(factors)) for c, factors in result]


def _factored(term: TensorTerm) -> tuple[int, TensorTerm]:
    """The distributed term with everything taken out of its traces that can be, and the sign."""
    sign, factors = 1, []
    factor: Any
    for factor in term.factors:
        if _is_trace(factor):
            inner = factor.operand.factors
            left, kept, right = _sides(inner, factor.cyclic_spaces)
            if left or right:
                sign *= chains.graded_sign(inner, left + kept + right)
                factors += [inner[place] for place in left]
                factors += [on_factors(factor, [inner[place] for place in kept]), *[inner[place] for place in right]]
                continue
        factors.append(factor)
    return sign, from_factors(tuple(factors)) if len(factors) > len(term.factors) else term


def _sides(inner: Factors, traced: Spaces) -> tuple[list[int], list[int], list[int]]:
    """The positions of what leaves a trace to the left, what stays in it, and what leaves to the right."""
    left = [place for place, factor in enumerate(inner) if not factor.spaces]
    if all(factor.shape == "square" and factor.spaces == traced for factor in inner if factor.spaces):
        return left, [place for place, factor in enumerate(inner) if factor.spaces], []
    closed, kept = chains.split_chains(inner)
    left += chain.from_iterable(closed)

    def leaving(places: list[int]) -> list[int]:
        blocked, free = traced, []
        for place in places:
            if chains.overlap(inner[place].spaces, blocked):
                blocked |= inner[place].spaces
            else:
                free.append(place)
        return free

    left += leaving(kept)
    right = leaving([place for place in reversed(kept) if place not in left])[::-1]
    return left, [place for place in kept if place not in left and place not in right], right


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """A long trace makes many small objects and no cycles; looking for cycles would take most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_cycle_collection()
def _evaluated(expression: Any, factors_all: bool) -> TensorExpression:
    """The expression with every trace evaluated that can be, from the innermost outwards."""
    pending = list(map_terms(expression, lambda term: _inside(term, factors_all), "traces").summands)
    parts: list[list[Summand]] = []
    size = 0
    for _ in range(limits.passes):
        changed: list[Summand] = []
        for coefficient, whole in track(pending, "traces"):
            for c, result, is_final in _steps(whole, factors_all):
                if result:
                    result = _scaled(coefficient * c, result)
                    (parts.append if is_final else changed.extend)(result)
                    size += len(result)
                    check_terms(size, "evaluating these traces")
        if not changed:
            # The terms of one trace are distinct by construction.
            return from_distinct(parts[0]) if len(parts) == 1 else from_summands(list(chain.from_iterable(parts)))
        size -= len(changed)
        pending = list(from_summands(changed).summands)
    raise exceeded("these trace rules, which may loop for ever,", "more passes", "passes")


def _steps(term: TensorTerm, factors_all: bool) -> Iterator[tuple[Coefficient, list[Summand], bool]]:
    """One step on each product that the term holds: its coefficient, the result, and whether that is final."""
    factors: tuple[Any, ...] = term.factors
    if len(factors) == 1 and _is_trace(factors[0]) and not trace_rules():
        # A lone trace of a sum need not be built again for each product that its algebra knows.
        trace, unknown = factors[0], []
        for c, inner in trace.operand.summands:
            scalars = tuple([factor for factor in inner.factors if not factor.spaces])
            matrices = tuple([factor for factor in inner.factors if factor.spaces])
            is_plain = not any(factor.is_operator or factor.is_invariant or factor.grading for factor in scalars)
            result = _by_algebra(scalars, matrices, (), trace.cyclic_spaces, True) if is_plain else None
            if result is None:
                unknown.append((c, inner))
            else:
                yield c, result, True
        if not unknown:
            return
        term = from_factors((trace.with_operands(from_distinct(unknown)),))
    for c, split in _distributed(term):
        sign, factored = _factored(split)
        result, is_final = _evaluate_one(factored, is_request=True)
        if result is None:
            result, sign = ([(1, factored)], sign) if factors_all else ([(1, split)], 1)
        yield c if sign == 1 else -c, result, is_final


def _inside(term: TensorTerm, factors_all: bool) -> list[Summand]:
    def evaluate(operand: TensorExpression) -> TensorExpression:
        return _evaluated(operand, factors_all) if any(map(_is_trace, walk(operand))) else operand

    def open_brackets(factor: Any) -> Tensorial | None:
        opened = without_known_brackets(_out_of_derivatives(factor.operand)) if _is_trace(factor) else None
        return None if opened is None or opened is factor.operand else reapply(factor, as_expression(opened))

    return [
        (c * d, new) for c, opened in replace_factors(term, open_brackets) for d, new in map_operands(opened, evaluate)
    ]


def _out_of_derivatives(operand: TensorExpression) -> TensorExpression:
    """∂(γ^ν A_ν) = γ^ν ∂A_ν, so that the trace sees the constant matrix."""

    def hides(factor: TensorBase) -> bool:
        inside = walk(factor) if isinstance(factor, DerivativeBase) else ()
        return any(inner.is_invariant and inner.spaces for inner in inside)

    if not any(factor.operands and hides(factor) for term in operand.terms for factor in term.factors):
        return operand
    return map_terms(operand, lambda term: replace_factors(term, lambda f: simplify(f) if hides(f) else None))


def _scaled(weight: Coefficient, summands: list[Summand]) -> list[Summand]:
    if weight == 1:
        return summands
    products = {c: narrow(weight * c) for c in {c for c, _ in summands}}
    return [(products[c], term) for c, term in summands]


@simplification_rule(TraceBase)
def simplify_traces(term: TensorTerm) -> list[Summand] | None:
    """Take out of a trace what can leave it, and evaluate it if its algebra knows how."""
    sign, factored = _factored(term)
    result = _evaluate_one(factored, is_request=False)[0]
    if result is None:
        return None if factored is term else [(sign, factored)]
    return _scaled(sign, result)


def _evaluate_one(term: TensorTerm, is_request: bool) -> tuple[list[Summand] | None, bool]:
    """One step on a term whose traces are factored, and whether the result is known to hold no more traces."""
    factors: tuple[Any, ...] = term.factors
    places = [place for place, factor in enumerate(factors) if _is_trace(factor)]
    contracted = with_metrics_contracted(term) if places else [(1, term)]
    if not contracted or contracted[0][1] is not term:
        return contracted, False
    for place in places:
        before, trace, after = factors[:place], factors[place], factors[place + 1 :]
        for template in trace_rules():
            if (value := template.apply([trace])) is not None:
                return splice(before, value, after), False
        result = _by_algebra(before, trace.operands[0].factors, after, trace.cyclic_spaces, is_request)
        if result is not None:
            return result, len(places) == 1
        if (restated := _restated(trace)) is not None:
            return [(restated[0], from_factors(before + restated[1] + after))], False
    return None, True


def _by_algebra(
    before: Factors, matrices: Factors, after: Factors, traced: Spaces, is_request: bool
) -> list[Summand] | None:
    if matrices and all(matrix.spaces == traced for matrix in matrices):
        for classes, on_request, rule in _algebras:
            fits = (is_request or not on_request) and all(isinstance(matrix, classes) for matrix in matrices)
            if fits and (result := rule(before, matrices, after)) is not None:
                return result
    return None


def _is_traced(matrix: TensorBase, trace: Any) -> bool:
    return chains.within(matrix.spaces, trace.cyclic_spaces)


def _restated(trace: Any) -> tuple[Coefficient, Factors] | None:
    """The trace as a number times simpler factors, by what holds for all matrices. None if there is no such way."""
    traced, inner = trace.cyclic_spaces, trace.operand.factors
    matrices = tuple([factor for factor in inner if not isinstance(factor, IdMatrix)])
    groups = _groups(matrices)
    if chains.ANY_SPACE in traced:
        # It runs over the spaces that are there. A matrix given no space acts on them all.
        present = frozenset().union(*[factor.spaces for factor in inner])
        if present and chains.ANY_SPACE not in present:
            return 1, (_over(trace, present, inner),)
    elif len(matrices) < len(inner) and all(_is_traced(factor, trace) for factor in inner):
        return 1, (_over(trace, traced, matrices),)
    elif not any(chains.ANY_SPACE in group for group in groups):
        for space in sorted(traced.difference(*groups), key=str):  # tr 1 is the dimension
            if (size := space_dimension(space)) is not None:
                return size, (_over(trace, traced - {space}, inner),) if len(traced) > 1 else inner
        if len(groups) > 1 and all(group & traced for group in groups):  # tr(A ⊗ B) = tr A tr B
            first = [place for place, factor in enumerate(inner) if factor.spaces <= groups[0]]
            rest = [place for place in range(len(inner)) if place not in first]
            parts = (traced & groups[0], first), (traced - groups[0], rest)
            traces = [_over(trace, spaces, tuple([inner[place] for place in places])) for spaces, places in parts]
            return chains.graded_sign(inner, first + rest), tuple(traces)
    return next(_closed_rotations(inner, traced), None)


def _over(trace: Any, spaces: Spaces, matrices: Factors) -> TensorBase:
    return on_factors(trace.with_head(trace.head.replace(extra=(spaces,))), matrices)  # type: ignore[no-any-return]


def _groups(matrices: Factors) -> list[Spaces]:
    """The spaces of these matrices, grouped so that none acts on two groups."""
    groups: list[Spaces] = []
    for matrix in matrices:
        joined = matrix.spaces.union(*[group for group in groups if chains.overlap(group, matrix.spaces)])
        groups = [group for group in groups if not chains.overlap(group, matrix.spaces)] + [joined]
    return groups


def _closed_rotations(inner: Factors, traced: Spaces) -> Iterator[tuple[int, Factors]]:
    """tr(A ψ χ̄ B) = ± χ̄ B A ψ: a rotation that closes every chain is a number."""
    for start, factor in enumerate(inner):
        if factor.shape == "row" and factor.spaces == traced:
            order = [*range(start, len(inner)), *range(start)]
            rotated = tuple([inner[place] for place in order])
            if not chains.split_chains(rotated)[1]:
                yield chains.graded_sign(inner, order), rotated


def space_dimension(space: IndexSet | str) -> Coefficient | None:
    """The size of a matrix space. One that is only a name has a size once gamma matrices act on it."""
    return space.dimension if isinstance(space, IndexSet) else current_workspace().table("space_sizes").get(space)

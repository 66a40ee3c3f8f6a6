"""What `simplify_colour`, `simplify`, `cong` and the matrix and trace rules do with colour factors."""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt
from typing import Any

import sympy

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.simplify import simplified_terms
from alakazam.canonical.forms import Key
from alakazam.core.brackets import LieBracketBase, TraceBase
from alakazam.core.coefficients import Coefficient
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    TensorTerm,
    as_tensorial,
    from_distinct,
    from_factors,
    from_summands,
)
from alakazam.core.limits import check_terms
from alakazam.core.metrics import set_metric
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms_deep, replace_factors, walk
from alakazam.matching.ordering import Factors, trace_over
from alakazam.matrices.colour.generators import constant
from alakazam.matrices.colour.networks import networks
from alakazam.matrices.colour.open_traces import within_a_trace
from alakazam.matrices.colour.relations import reduced_for_small_n, without_dependent_terms
from alakazam.matrices.colour.shortening import Terms, collected, join_two, shortened
from alakazam.matrices.colour.tensors import ColourD, ColourF, ColourM, ColourTensor
from alakazam.matrices.lie import expand_commutators
from alakazam.matrices.products import reduce_matrix
from alakazam.matrices.rewrites import exhaust
from alakazam.matrices.traces import algebra_trace


def simplify_colour(expression: Any) -> TensorExpression:
    """`simplify`, with every identity of SU(N). A colour factor with no free index becomes a function of N.

    What is left is written with δ, f and d, or with products and traces of generators where those are shorter.

    >>> su = ColourAlgebra(sympy.Symbol("N"))
    >>> a, b, c, d = su.adjoint.indices("a b c d")
    >>> simplify_colour(su.f[a, c, d] * su.f[b, c, d])
    N δ^{ab}
    >>> simplify_colour(su.T[a] * su.T[b] - su.T[b] * su.T[a])
    i f^{abc} T^{c}
    """
    value = as_tensorial(expression)
    terms = simplified_terms(map_terms_deep(value, _without_brackets, "simplify_colour"))
    result: list[Summand] = []
    for written, expansion in _related_parts(terms):
        reduced = shortened(collected(expansion))
        result += reduced.values() if len(reduced) <= len(written) else written
    collected_parts = simplified_terms(from_summands(result))
    if (reduced := shortened(collected_parts)) is not collected_parts:
        reduced = simplified_terms(from_distinct(reduced.values()))
    shortest = reduced_for_small_n(without_dependent_terms(from_distinct(reduced.values())))
    sizes = {factor.algebra.N for factor in walk(value) if isinstance(factor, ColourTensor)}
    symbols = {symbol for N in sizes if not isinstance(N, int) for symbol in N.free_symbols}
    return from_distinct([(_as_one_fraction(c, symbols), term) for c, term in shortest.summands])


def _as_one_fraction(coefficient: Coefficient, symbols: set[sympy.Symbol]) -> Coefficient:
    """(N² - 1)/2N rather than N/2 - 1/2N, where one function of N multiplies the whole coefficient."""
    if not symbols or not isinstance(coefficient, sympy.Add):
        return coefficient
    cofactors = {part.as_independent(*symbols, as_Add=False)[0].as_coeff_Mul()[1] for part in coefficient.args}
    return sympy.together(coefficient) if len(cofactors) == 1 else coefficient


def _without_brackets(term: TensorTerm) -> list[Summand]:
    def expand(factor: TensorBase) -> TensorExpression | None:
        is_bracket = isinstance(factor, LieBracketBase) and any(isinstance(inner, ColourM) for inner in walk(factor))
        return expand_commutators(factor) if is_bracket else None

    return replace_factors(term, expand)


def _expand(term: TensorTerm) -> list[Summand] | None:
    result = _to_basis(term)
    return _to_basis_within_a_trace(term) if result is None else result


def _related_parts(terms: Terms) -> Iterable[tuple[list[Summand], list[Summand]]]:
    """The sum in parts that have no basis element in common: each as it is written, and in the basis."""
    roots: dict[Key, Key] = {}

    def root(key: Key) -> Key:
        while (parent := roots.setdefault(key, key)) != key:
            roots[key] = key = roots[parent]
        return key

    expansions = {key: simplified_terms(exhaust(term, _expand, "simplify_colour")) for key, (_, term) in terms.items()}
    for key, others in expansions.items():
        for other in others:
            roots[root(other)] = root(key)
    parts: dict[Key, tuple[list[Summand], list[Summand]]] = {}
    for key, (coefficient, term) in terms.items():
        written, expansion = parts.setdefault(root(key), ([], []))
        written.append((coefficient, term))
        expansion += [(coefficient * c, new) for c, new in expansions[key].values()]
    return parts.values()


@simplification_rule(ColourF, ColourD)
def _at_fixed_values(term: TensorTerm) -> list[Summand] | None:
    """f^{123} = 1, and f^{12a} = δ^{3a}."""
    factors: tuple[Any, ...] = term.factors
    for place, factor in enumerate(factors):
        if not isinstance(factor, (ColourF, ColourD)):
            continue
        # A cyclic shift costs no sign.
        shifts = [factor.indices[k:] + factor.indices[:k] for k in range(3)]
        first, second, last = next((shift for shift in shifts if shift[2].value is None), shifts[0])
        N, is_symmetric = factor.algebra.N, isinstance(factor, ColourD)
        if first.value is None or second.value is None:
            continue
        if last.value is None and is_symmetric and not isinstance(N, int):
            continue  # d^{11a} has a component for every N
        size = N if last.value is None and is_symmetric else isqrt(max(first.value, second.value, last.value or 0)) + 1
        values = range(1, size * size) if last.value is None else [last.value]
        rest, adjoint = factors[:place] + factors[place + 1 :], last.index_set
        constants = [(constant(first.value, second.value, value, is_symmetric), value) for value in values]
        return [(c, from_factors((set_metric(adjoint[value], last), *rest))) for c, value in constants if c != 0]
    return None


@simplification_rule(ColourTensor, TraceBase)
def _remove_loops(term: TensorTerm) -> list[Summand] | None:
    for network in networks(term):
        if network.is_reducible:
            return list(shortened(collected(network.in_basis())).values())
    return None


@simplification_rule(ColourTensor, TraceBase, deep=True)
def _to_basis(term: TensorTerm) -> list[Summand] | None:
    return next((network.in_basis() for network in networks(term) if not network.is_in_basis), None)


@simplification_rule(TraceBase)
def _remove_loops_within_a_trace(term: TensorTerm) -> list[Summand] | None:
    return within_a_trace(term, _remove_loops)


@simplification_rule(TraceBase, deep=True)
def _to_basis_within_a_trace(term: TensorTerm) -> list[Summand] | None:
    return within_a_trace(term, _to_basis)


@reduce_matrix.register(ColourM, whole_term=True)
def _multiply_generators(term: TensorTerm) -> list[Summand] | None:
    """T^a T^b = δ^{ab}/2N + (d^{abc} + i f^{abc}) T^c / 2, once nothing is summed in a loop."""
    result = _remove_loops(term)
    return join_two(term, in_traces=False) if result is None else result


@algebra_trace(ColourM, on_request=True)
def _trace_in_f_and_d(before: Factors, matrices: Factors, after: Factors) -> list[Summand]:
    done: list[Summand] = []
    pending: list[Summand] = [(1, from_factors((*before, trace_over(matrices[0].spaces, matrices), *after)))]
    while pending:
        terms, pending = collected(pending).values(), []
        for coefficient, term in terms:
            result = _remove_loops(term)
            result = join_two(term, in_traces=True) if result is None else result
            if result is None:
                done.append((coefficient, term))
            else:
                pending += [(coefficient * c, new) for c, new in result]
        check_terms(len(done) + len(pending), "writing this trace in f and d")
    return list(collected(done).values())

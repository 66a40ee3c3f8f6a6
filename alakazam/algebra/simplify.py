"""`simplify`: contract, put in canonical form, and apply each algebra's identities until none applies."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from alakazam.algebra.fixed_values import raise_fixed_values
from alakazam.algebra.hooks import rules_for, shortcuts, sum_rules
from alakazam.algebra.metrics import contract_invariants
from alakazam.algebra.nilpotency import component_counts, is_nilpotent
from alakazam.canonical.forms import Canonicaliser, Key
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_tensorial,
    from_distinct,
    from_factors,
    from_summands,
)
from alakazam.core.limits import check_terms, exceeded, limits
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.core.progress import track
from alakazam.core.traversal import distribute_term, map_terms, reapply, replace_factors, splice, walk

_CONTRACTED = (MetricBase, KroneckerBase)


@respects_background
def simplify(expression: Any, *args: Any, **options: Any) -> Any:
    """Contract metrics, deltas and epsilons, use every mono-term symmetry, and collect the terms.

    A SymPy object is handed on to SymPy's `simplify`, with any further arguments.

    >>> F, S = AntisymmetricTensor("F", -μ, -ν), SymmetricTensor("S", μ, ν)
    >>> simplify(F * S + Metric(μ, ρ) * F * F[-ρ, ν])
    F_{μν} F^{μν}
    """
    if isinstance(expression, (sympy.Basic, sympy.MatrixBase, sympy.NDimArray)):
        return sympy.simplify(expression, *args, **options)
    if args or options:
        raise InvalidArgument("simplify takes no options for a tensor expression; see hard_simplify")
    value = as_tensorial(expression)
    for shortcut in shortcuts:
        if (quick := shortcut(value)) is not None:
            return quick
    result = from_distinct(simplified_terms(value).values())
    for rule in sum_rules:
        result = rule(result)
    return result


def simplify_deeply(expression: Any) -> TensorExpression:
    """As `simplify`, with the rules that expand: the product rule, brackets and the like."""
    return from_distinct(simplified_terms(expression, deeply=True).values())


def simplified_terms(expression: Any, *, deeply: bool = False) -> dict[Key, Summand]:
    """The terms of the simplified expression by their canonical keys, in order."""
    canonicaliser = Canonicaliser()
    terms = _reduce(canonicaliser, as_tensorial(expression)._pairs, deeply)
    if canonicaliser.has_fixed_values and terms:
        # The levels that were typed are kept, unless changing them lets terms combine.
        raised = _reduce(canonicaliser, raise_fixed_values(from_distinct(terms.values()))._pairs, deeply)
        if deeply or len(raised) < len(terms):
            return raised
    return terms


def _reduce(canonicaliser: Canonicaliser, summands: Iterable[Summand], deeply: bool) -> dict[Key, Summand]:
    pending = _collect(canonicaliser, summands, deeply)
    classes = frozenset([head.cls for head in canonicaliser.heads])
    if not pending or not (rules_for(classes, deeply, False) or rules_for(classes, deeply, True)):
        return pending
    settled = Canonicaliser()
    for _ in range(limits.passes):
        rewritten: list[Summand] = []
        for key, (coefficient, term) in track(pending.items(), "simplify"):
            result = _rewrite(term, deeply)
            if result is None:
                result = _first_result(term, frozenset(map(type, walk(term))), deeply, True)
            if result is None:
                settled.add_canonical(coefficient, term, key)
            else:
                rewritten += [(coefficient if c == 1 else coefficient * c, new) for c, new in result]
                check_terms(len(rewritten), "simplify")
        if not rewritten:
            return settled.take_sum()
        pending = _collect(canonicaliser, rewritten, deeply)
    raise exceeded("simplify, whose rules may be undoing each other,", "more passes", "passes")


def _collect(canonicaliser: Canonicaliser, summands: Iterable[Summand], deeply: bool) -> dict[Key, Summand]:
    for coefficient, term in track(canonicaliser.add_all(summands, True), "contracting"):
        for c, contracted in _contract(term, deeply):
            canonicaliser.add(coefficient if c == 1 else coefficient * c, contracted)
    terms = canonicaliser.take_sum()
    if counts := component_counts(canonicaliser.heads):
        return {key: summand for key, summand in terms.items() if not is_nilpotent(summand[1], counts)}
    return terms


def _contract(term: TensorTerm, deeply: bool) -> list[Summand]:
    """The term distributed, with its metrics and deltas contracted at every depth."""
    if not any(factor.operands for factor in term.factors):
        return contract_invariants(term, _CONTRACTED)
    if not _needs_contracting(term):
        return distribute_term(term)
    inner = replace_factors(term, lambda factor: _contract_inside(factor, deeply))
    return [
        (c * d * e, contracted)
        for c, middle in inner
        for d, distributed in distribute_term(middle)
        for e, contracted in contract_invariants(distributed, _CONTRACTED)
    ]


def _needs_contracting(term: TensorTerm) -> bool:
    factor: Any
    for factor in term.factors:
        if factor.is_invariant or (factor.operands and not factor.is_linear):
            return True
        for operand in factor.operands:
            for _, inner in operand.summands:
                if _needs_contracting(inner):
                    return True
    return False


def _contract_inside(factor: Any, deeply: bool) -> Tensorial | None:
    if not factor.operands or not _needs_contracting(from_factors((factor,))):
        return None
    if factor.is_linear:
        return reapply(factor, *[map_terms(o, lambda term: _contract(term, deeply)) for o in factor.operands])
    # Nothing leaves an operator that is not linear, so its operands are simplified on their own.
    return reapply(factor, *[from_distinct(simplified_terms(o, deeply=deeply).values()) for o in factor.operands])


def _rewrite(term: TensorTerm, deeply: bool) -> Iterable[Summand] | None:
    """What the first rule that applies makes of the term, innermost products first. None if none does."""
    factor: Any
    for place, factor in enumerate(term.factors):
        if factor.operands and factor.is_linear:
            for slot, operand in enumerate(factor.operands):
                result = _rewrite(operand.summands[0][1], deeply)
                if result is not None:
                    operands = (*factor.operands[:slot], from_summands(list(result)), *factor.operands[slot + 1 :])
                    return splice(term.factors[:place], reapply(factor, *operands), term.factors[place + 1 :])
    return _first_result(term, frozenset(map(type, term.factors)), deeply, False)


def _first_result(term: TensorTerm, classes: frozenset[type], deeply: bool, whole: bool) -> Iterable[Summand] | None:
    for rule in rules_for(classes, deeply, whole):
        result = rule(term)
        if result is not None:
            return result
    return None

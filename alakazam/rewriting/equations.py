"""`substitute`: a tensor equation used as a physicist would, for any indices at any level."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from alakazam.algebra.metrics import contract_all
from alakazam.calculus.potentials import differentiated_rules
from alakazam.core import arithmetic, coefficients, scopes
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import FreeIndexMismatch, InvalidArgument, LimitExceeded
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.functions import ARGUMENT, function_with_body
from alakazam.core.heads import check_claims
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.core.rules import Rule
from alakazam.core.traversal import map_operands, map_terms, splice, walk
from alakazam.matching import repeating
from alakazam.matching.passes import Pass
from alakazam.matching.search import is_wild
from alakazam.matching.templates import Template
from alakazam.matrices.commutators import exchange
from alakazam.rewriting.names import Namesakes

_METRICS = (MetricBase, KroneckerBase)


@respects_background
def substitute(expression: Any, *rules: Any, repeat: bool = False) -> TensorExpression:
    """Use tensor equations: `substitute(e, lhs, rhs)`, or `substitute(e, rules)` with `Rule`s, pairs or a dict.

    The indices of `lhs` stand for any, at either level and modulo symmetries, also inside operators. The
    rules are applied at once, in one pass; with `repeat=True`, again until none applies.

    >>> F, A, B = AntisymmetricTensor("F", -μ, -ν), Tensor("A", -μ), Tensor("B", -μ)
    >>> substitute(F[ρ, σ], F, A * B[-ν] - A[-ν] * B)
    A^{ρ} B^{σ} - A^{σ} B^{ρ}
    >>> substitute(B * A[μ], A * B[μ], sympy.Symbol("s"))
    s
    """
    value, listed = as_expression(expression), read_rules(rules)
    listed += [derived for rule in listed for derived in differentiated_rules(rule, value)]
    on_symbols = [rule for rule in listed if _is_for_symbols(rule)]
    on_tensors = _TensorRules([_template(rule, value) for rule in listed if not _is_for_symbols(rule)])
    check_claims(value._claims.union(*[head.claims for head in on_tensors.heads]))
    for _ in range(len(on_symbols) + 2):
        # Symbols are set aside first, so that no rule sees what another gave.
        aside = {rule.lhs.to_sympy(): sympy.Dummy() for rule in on_symbols}
        hidden = value.subs(aside) if aside else value
        has_symbols = hidden is not value and hidden != value
        if repeat:
            value = repeating.repeat(on_tensors.step, hidden, "substitute")
        else:
            value = map_terms(hidden, on_tensors.term, "substitute")
        for rule in on_symbols if has_symbols else ():
            value = _put_for_symbol(value, aside[rule.lhs.to_sympy()], rule.rhs)
        if not repeat or not aside or (not has_symbols and value.subs(aside) == value):
            check_claims(value._claims)
            return value
    raise LimitExceeded(f"the rules for {', '.join(str(rule.lhs) for rule in on_symbols)} would loop for ever")


def read_rules(given: tuple[Any, ...]) -> list[Rule]:
    """`lhs, rhs`, or any nesting of `Rule`s, pairs and dicts."""
    if len(given) == 2 and not any(map(_holds_rules, given)):
        if given[0] is None:
            raise InvalidArgument("this rule has no left side; did solve_linear find nothing to solve for?")
        return [Rule(*given)]
    rules = []
    for item in given:
        if not _holds_rules(item):
            raise InvalidArgument(f"expected a left and a right side, or rules such as Rule(lhs, rhs); not {item!r}")
        if isinstance(item, Rule):
            rules.append(item)
        else:
            rules += read_rules(tuple(item.items() if isinstance(item, Mapping) else item))
    return rules


def _template(rule: Rule, expression: Tensorial) -> Template:
    has_wildcards = any(is_wild(factor.head) for factor in walk(rule.rhs))
    return Template(rule.lhs, rule.rhs, meaning=Namesakes(expression) if has_wildcards else None)


def _holds_rules(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, (str, bytes, sympy.Basic))


def _is_for_symbols(rule: Rule) -> bool:
    if not rule.lhs.is_const or not rule.lhs.to_sympy().free_symbols:
        return False
    if rule.rhs.free_indices:
        raise FreeIndexMismatch(
            f"the two sides of a rule must have the same free indices, but {rule.lhs} has none "
            f"and {rule.rhs} has {arithmetic.describe_indices(rule.rhs.free_indices)}"
        )
    return True


class _TensorRules:
    """One pass over a term. A contraction is also found when it is made through a metric or a delta."""

    def __init__(self, templates: list[Template]) -> None:
        self._pass = Pass(templates, exchange, makes_traces=True)
        factors = [factor for template in templates for factor in walk(from_factors(template.pattern.factors))]
        self.heads = [factor.head for factor in factors if not is_wild(factor.head)]
        self._contracts = any(scopes.scan(template.pattern.factors)[1] for template in templates)

    def step(self, term: TensorTerm) -> tuple[list[Summand], list[Template]] | None:
        start = self._pass.count
        result = self._pass.step(term)
        found = self._pass.count - start
        if self._contracts and any(factor.is_invariant and isinstance(factor, _METRICS) for factor in walk(term)):
            contracted = contract_all(term, _METRICS, "substitute").summands
            if len(contracted) == 1 and contracted[0][1] is not term:
                coefficient, shorter = contracted[0]
                other = self._pass.step(shorter)
                if other is not None and self._pass.count - start > 2 * found:
                    return [(coefficient * c, new) for c, new in other[0]], other[1]
        return result

    def term(self, term: TensorTerm) -> list[Summand]:
        result = self.step(term)
        return [(1, term)] if result is None else result[0]


def _put_for_symbol(value: Tensorial, symbol: sympy.Symbol, scalar: Tensorial) -> TensorExpression:
    """`subs`, where what takes the symbol's place may hold tensors."""
    if scalar.is_const:
        return value.subs(symbol, scalar)
    summands: list[Summand] = []
    for coefficient, outer in value.summands:
        for inner, term in map_operands(outer, lambda operand: _put_for_symbol(operand, symbol, scalar)):
            if any(getattr(factor, "body", sympy.S.Zero).has(symbol) for factor in term.factors):
                raise InvalidArgument(f"a function has one tensor argument, so {scalar} cannot go into {term}")
            for part in sympy.Add.make_args(sympy.expand(coefficients.to_sympy(coefficient * inner))):
                constant, varying = part.as_independent(symbol, as_Add=False)
                base, exponent = varying.as_base_exp()
                if base == symbol:
                    factor = scalar**exponent
                else:
                    factor = function_with_body(varying.xreplace({symbol: ARGUMENT}), scalar)
                summands += splice((), as_tensorial(constant) * factor, term.factors)
    return from_summands(summands)

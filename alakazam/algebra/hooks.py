"""The hook through which each algebra gives `simplify` its own identities."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import TypeVar

from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm

SimplificationRule = Callable[[TensorTerm], "Iterable[Summand] | None"]
_Rule = TypeVar("_Rule", bound=SimplificationRule)
SumRule = Callable[[TensorExpression], TensorExpression]

sum_rules: list[SumRule] = []
_rules: list[tuple[tuple[type, ...], bool, bool, SimplificationRule]] = []


def simplification_rule(*triggers: type, deep: bool = False, whole_term: bool = False) -> Callable[[_Rule], _Rule]:
    """Register a rule for products that hold a factor of one of these classes. It returns None to pass.

    Rules are tried in the order registered, at every depth, on canonical terms whose metrics are
    contracted, and again on their results. So a rule must make progress however the dummies are then
    renamed. A `deep` one is left to `simplify_deeply`. A `whole_term` one is tried last, on the outermost
    product alone, where free indices can be told from dummies, if such a factor occurs at any depth.
    """

    def register(rule: _Rule) -> _Rule:
        _rules.append((triggers, deep, whole_term, rule))
        rules_for.cache_clear()
        return rule

    return register


@cache
def rules_for(classes: frozenset[type], deeply: bool, whole_term: bool) -> tuple[SimplificationRule, ...]:
    """The rules that factors of these classes trigger."""
    return tuple(
        rule
        for triggers, deep, whole, rule in _rules
        if (deeply or not deep) and whole == whole_term and any(issubclass(cls, triggers) for cls in classes)
    )


def sum_rule(rule: SumRule) -> SumRule:
    """Register a last step of `simplify`, which takes the whole simplified sum and returns it simplified.

    It is for a choice between two spellings that depends on the other terms. It must pass quickly where it can.
    """
    sum_rules.append(rule)
    return rule


Shortcut = Callable[[Tensorial], "TensorExpression | None"]
shortcuts: list[Shortcut] = []


def simplification_shortcut(shortcut: Shortcut) -> Shortcut:
    """Register a quicker way to exactly what `simplify` gives for some kind of expression. It returns None to pass."""
    shortcuts.append(shortcut)
    return shortcut

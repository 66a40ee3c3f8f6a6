"""Applying rules until none applies, and noticing early when that will never happen."""

from __future__ import annotations

from collections.abc import Callable, Collection

from alakazam.canonical.collecting import collect_terms
from alakazam.core.errors import LimitExceeded
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.limits import check_terms, limits
from alakazam.core.progress import track
from alakazam.core.traversal import walk
from alakazam.matching.passes import occurs
from alakazam.matching.templates import Template

#: What becomes of a term and which templates did it, or None if no rule applies.
Step = Callable[[TensorTerm], tuple[list[Summand], Collection[Template]] | None]

#: How far a rule is followed from its own left side, in passes and in factors, to see whether it returns.
_TRIAL_PASSES, _TRIAL_FACTORS = 24, 60
#: Between passes, a longer sum than this has its like terms collected.
_WORTH_COLLECTING = 64


def repeat(step: Step, expression: Tensorial, description: str) -> TensorExpression:
    """Take `step` on each term, and on what it gives, until it applies to none."""
    finished: list[Summand] = []
    loops: dict[Template, bool] = {}
    for _ in range(limits.passes + 1):
        expression, fired = _take(step, expression, finished, description)
        if expression.is_zero:
            return from_summands(finished)
        loops.update({template: _returns(step, template) for template in fired if template not in loops})
        for template, is_endless in loops.items():
            if is_endless and occurs(template.pattern, expression):
                lhs = from_factors(template.pattern.factors)
                raise LimitExceeded(
                    f"the rule {lhs} -> {template.rhs} would loop for ever: applying the rules to {lhs} gives it back"
                )
    raise LimitExceeded(
        f"these rules seem to loop for ever: they still apply after {limits.passes:,} passes. "
        "If they do end, set alakazam.limits.passes to a larger number"
    )


def _take(
    step: Step, expression: Tensorial, finished: list[Summand], description: str
) -> tuple[TensorExpression, dict[Template, None]]:
    """One pass. The terms that no rule changes go to `finished`."""
    changed: list[Summand] = []
    fired: dict[Template, None] = {}
    for coefficient, term in track(expression.summands, description):
        result = step(term)
        if result is None:
            finished.append((coefficient, term))
        else:
            changed += [(coefficient * c, new) for c, new in result[0]]
            fired.update(dict.fromkeys(result[1]))
            check_terms(len(changed) + len(finished), description)
    total = from_summands(changed)
    return collect_terms(total) if len(total.summands) > _WORTH_COLLECTING else total, fired


def _returns(step: Step, template: Template) -> bool:
    """Whether the rules, starting from this one's left side, produce it again and keep going."""
    expression: Tensorial = from_factors(template.pattern.factors)
    returns = False
    for _ in range(_TRIAL_PASSES):
        expression, _fired = _take(step, expression, [], "checking for a loop")
        if expression.is_zero:
            return False
        returns = returns or occurs(template.pattern, expression)
        if sum(1 for _factor in walk(expression)) > _TRIAL_FACTORS:
            break
    return returns

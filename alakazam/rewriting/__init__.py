"""Rewriting by rules: substitution, patterns with wildcards, and solving for a tensor."""

from alakazam.rewriting.by_parts import reduce_bp_with
from alakazam.rewriting.constraints import Solution, solve_constraints
from alakazam.rewriting.equations import substitute
from alakazam.rewriting.patterns import replace_pattern
from alakazam.rewriting.solving import solve_linear

__all__ = [
    "Solution",
    "reduce_bp_with",
    "replace_pattern",
    "solve_constraints",
    "solve_linear",
    "substitute",
]

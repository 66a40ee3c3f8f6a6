"""Rewriting by rules: substitution, patterns with wildcards, and solving for a tensor."""

from alakazam.rewriting.equations import substitute
from alakazam.rewriting.solving import solve_linear

__all__ = [
    "solve_linear",
    "substitute",
]

"""Derivatives, integration by parts, variation, generators and differential forms."""

from alakazam.calculus.definitions import RegisteredExpansion, add_covariant, add_derivative_action, clear_covariant
from alakazam.calculus.expansion import expand_derivative
from alakazam.calculus.leibniz import apply_derivative, product_rule
from alakazam.calculus.nesting import rebuild_nested, strip_derivatives
from alakazam.calculus.simplification import derive
from alakazam.calculus.variation import EL

__all__ = [
    "EL",
    "RegisteredExpansion",
    "add_covariant",
    "add_derivative_action",
    "apply_derivative",
    "clear_covariant",
    "derive",
    "expand_derivative",
    "product_rule",
    "rebuild_nested",
    "strip_derivatives",
]

"""Derivatives, integration by parts, variation, generators and differential forms."""

from alakazam.calculus import scalar_functions  # noqa: F401  (it registers its rules with simplify)
from alakazam.calculus.commutation import commute, commute_right, symmetrise_partials, symmetrize_partials
from alakazam.calculus.definitions import RegisteredExpansion, add_covariant, add_derivative_action, clear_covariant
from alakazam.calculus.expansion import expand_derivative
from alakazam.calculus.forms import contraction, exterior_derivative, is_form, lie_derivative, star, wedge
from alakazam.calculus.generators import GeneratorDerivBase, LieGenerator, generate_conformal_algebra
from alakazam.calculus.geometry import Geometry
from alakazam.calculus.leibniz import apply_derivative, product_rule
from alakazam.calculus.nesting import rebuild_nested, strip_derivatives
from alakazam.calculus.simplification import derive
from alakazam.calculus.total_derivatives import drop_total_derivatives, drop_total_derivatives_general
from alakazam.calculus.variation import EL

__all__ = [
    "EL",
    "GeneratorDerivBase",
    "Geometry",
    "LieGenerator",
    "RegisteredExpansion",
    "add_covariant",
    "add_derivative_action",
    "apply_derivative",
    "clear_covariant",
    "commute",
    "commute_right",
    "contraction",
    "derive",
    "drop_total_derivatives",
    "drop_total_derivatives_general",
    "expand_derivative",
    "exterior_derivative",
    "generate_conformal_algebra",
    "is_form",
    "lie_derivative",
    "product_rule",
    "rebuild_nested",
    "star",
    "strip_derivatives",
    "symmetrise_partials",
    "symmetrize_partials",
    "wedge",
]

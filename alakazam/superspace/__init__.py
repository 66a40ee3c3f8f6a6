"""Superspace: Grassmann variables, superfields and their independent structures, and Berezin integration."""

from alakazam.superspace.berezin import grassmann_coefficient, integrate, project_to_component
from alakazam.superspace.contracting import generate_independent_structure
from alakazam.superspace.grassmann import drop_nilpotent, generate_grassmann_product, grassmann_order
from alakazam.superspace.rendering import explain_structure, render_compact, render_expression
from alakazam.superspace.space import Superspace
from alakazam.superspace.structures import GrassmannStructure, independent_structures
from alakazam.superspace.superfields import generate_superfield, generate_superfield_naive
from alakazam.superspace.traceless import TracelessTensor

__all__ = [
    "GrassmannStructure",
    "Superspace",
    "TracelessTensor",
    "drop_nilpotent",
    "explain_structure",
    "generate_grassmann_product",
    "generate_independent_structure",
    "generate_superfield",
    "generate_superfield_naive",
    "grassmann_coefficient",
    "grassmann_order",
    "independent_structures",
    "integrate",
    "project_to_component",
    "render_compact",
    "render_expression",
]

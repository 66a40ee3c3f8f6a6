"""Metrics, epsilons, Young tableaux, linear relations and simplification."""

from alakazam.algebra.symmetrisation import antisymmetrise, antisymmetrize, symmetrise, symmetrize
from alakazam.algebra.young import young_projection, young_projector_size

__all__ = [
    "antisymmetrise",
    "antisymmetrize",
    "symmetrise",
    "symmetrize",
    "young_projection",
    "young_projector_size",
]

"""Riemannian geometry: the Levi-Civita derivative of a metric, its curvature, and their variation."""

from alakazam.calculus.geometry import integrals, relations, rules  # noqa: F401  (they register on the hooks)
from alakazam.calculus.geometry.interface import Geometry

__all__ = ["Geometry"]

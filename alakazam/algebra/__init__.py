"""Metrics, epsilons, Young tableaux, linear relations and simplification."""

from alakazam.algebra.epsilon import eliminate_epsilon
from alakazam.algebra.metrics import contract_metrics, eliminate_kronecker, pop_metric
from alakazam.algebra.simplify import simplify
from alakazam.algebra.symmetrisation import antisymmetrise, antisymmetrize, symmetrise, symmetrize
from alakazam.algebra.young import young_projection, young_projector_size

__all__ = [
    "antisymmetrise",
    "antisymmetrize",
    "contract_metrics",
    "eliminate_epsilon",
    "eliminate_kronecker",
    "pop_metric",
    "simplify",
    "symmetrise",
    "symmetrize",
    "young_projection",
    "young_projector_size",
]

"""Metrics, epsilons, Young tableaux, linear relations and simplification."""

from alakazam.algebra.contractions import all_contractions
from alakazam.algebra.epsilon import eliminate_epsilon
from alakazam.algebra.metrics import contract_metrics, eliminate_kronecker, pop_metric
from alakazam.algebra.reduction import cong, hard_simplify, multiterm_reduce
from alakazam.algebra.simplify import simplify
from alakazam.algebra.symmetrisation import antisymmetrise, antisymmetrize, symmetrise, symmetrize
from alakazam.algebra.young import young_projection, young_projector_size

__all__ = [
    "all_contractions",
    "antisymmetrise",
    "antisymmetrize",
    "cong",
    "contract_metrics",
    "eliminate_epsilon",
    "eliminate_kronecker",
    "hard_simplify",
    "multiterm_reduce",
    "pop_metric",
    "simplify",
    "symmetrise",
    "symmetrize",
    "young_projection",
    "young_projector_size",
]

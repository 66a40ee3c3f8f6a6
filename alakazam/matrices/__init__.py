"""Matrices: their commutators and product rules, Clifford algebras, colour, traces and conjugation."""

from alakazam.matrices import laws, normal_order  # noqa: F401 (these register rules with simplify)
from alakazam.matrices.clifford import explicit, fixed_values, long_traces, reduction, relations  # noqa: F401
from alakazam.matrices.clifford.fierz import fierz
from alakazam.matrices.clifford.joining import contract_sigma, join_gammas
from alakazam.matrices.colour.reduction import simplify_colour
from alakazam.matrices.colour.tensors import ColourAlgebra
from alakazam.matrices.commutators import (
    Commutator,
    clear_commutators,
    get_commutator,
    has_commutation_rel,
    remove_commutator,
)
from alakazam.matrices.conjugation import apply_dagger, dagger
from alakazam.matrices.defining import add_anticommutator, add_commutator
from alakazam.matrices.gamma import (
    Gamma,
    Gamma5,
    Gamma5Base,
    GammaBase,
    GammaM,
    GammaT,
    slash,
    spinor_dimension,
    spinor_indexset,
)
from alakazam.matrices.hermitian import HermMetricBase
from alakazam.matrices.lie import expand_commutators, swap
from alakazam.matrices.pauli import Pauli, PauliBase, PauliM, PauliT
from alakazam.matrices.products import add_matrix_rule, contract_adjacent, eliminate_matrices, reduce_matrix
from alakazam.matrices.reality import conj_convention
from alakazam.matrices.sorting import sort
from alakazam.matrices.traces import eliminate_trace, factor_trace, reduce_trace, signed_cyclic_equals

__all__ = [
    "ColourAlgebra",
    "Commutator",
    "Gamma",
    "Gamma5",
    "Gamma5Base",
    "GammaBase",
    "GammaM",
    "GammaT",
    "HermMetricBase",
    "Pauli",
    "PauliBase",
    "PauliM",
    "PauliT",
    "add_anticommutator",
    "add_commutator",
    "add_matrix_rule",
    "apply_dagger",
    "clear_commutators",
    "conj_convention",
    "contract_adjacent",
    "contract_sigma",
    "dagger",
    "eliminate_matrices",
    "eliminate_trace",
    "expand_commutators",
    "factor_trace",
    "fierz",
    "get_commutator",
    "has_commutation_rel",
    "join_gammas",
    "reduce_matrix",
    "reduce_trace",
    "remove_commutator",
    "signed_cyclic_equals",
    "simplify_colour",
    "slash",
    "sort",
    "spinor_dimension",
    "spinor_indexset",
    "swap",
]

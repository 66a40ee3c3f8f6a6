"""Matrices: their commutators and product rules, Clifford algebras, traces and conjugation."""

from alakazam.matrices import laws, normal_order  # noqa: F401 (these register rules with simplify)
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
from alakazam.matrices.lie import expand_commutators, swap
from alakazam.matrices.pauli import Pauli, PauliBase, PauliM, PauliT
from alakazam.matrices.products import add_matrix_rule, contract_adjacent, eliminate_matrices, reduce_matrix
from alakazam.matrices.reality import conj_convention
from alakazam.matrices.sorting import sort

__all__ = [
    "Commutator",
    "Gamma",
    "Gamma5",
    "Gamma5Base",
    "GammaBase",
    "GammaM",
    "GammaT",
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
    "dagger",
    "eliminate_matrices",
    "expand_commutators",
    "get_commutator",
    "has_commutation_rel",
    "reduce_matrix",
    "remove_commutator",
    "slash",
    "sort",
    "spinor_dimension",
    "spinor_indexset",
    "swap",
]

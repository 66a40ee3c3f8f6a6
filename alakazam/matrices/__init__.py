"""Matrices: their commutators and product rules, Clifford algebras, traces and conjugation."""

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
from alakazam.matrices.pauli import Pauli, PauliBase, PauliM, PauliT

__all__ = [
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
    "slash",
    "spinor_dimension",
    "spinor_indexset",
]

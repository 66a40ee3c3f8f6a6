"""`simplify` knows that n + 1 copies of an odd tensor with n components multiply to zero."""

from math import prod

import pytest
import sympy

import alakazam as ak
from alakazam import Fermion, IndexSet, Tensor, simplify
from alakazam.lightcone import minus, plus


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_one_copy_more_than_the_components_is_zero(size):
    indices = IndexSet("space", size, signature="euclidean").indices("a:e")
    c, v = Fermion("c", indices[0]), Tensor("v", indices[0])
    assert simplify(prod(c[i] for i in indices[:size])) != 0
    assert simplify(prod(c[i] for i in indices[: size + 1])) == 0
    assert ak.verify(prod(c[i] for i in indices[: size + 1]))
    assert simplify(prod(v[i] for i in indices)) != 0


def test_levels_are_the_same_components_only_with_a_metric():
    α, β, γ = IndexSet("weyl", algebra=ak.Spin(4)).indices("α β γ")
    θ = Tensor("θ", α)
    assert simplify(θ * θ[-α] * θ[γ]) == 0
    a, b, c = IndexSet("bare", 2, metric=None).indices("a b c")
    ghost = Fermion("c", a)
    assert simplify(ghost * ghost[b] * ghost[-c]) != 0
    assert simplify(ghost * ghost[b] * ghost[c]) == 0
    assert simplify(ak.Mat("Q", α) * ak.Mat("Q", β) * ak.Mat("Q", γ)) != 0


def test_labels_signs_and_symbolic_ranges_are_kept_apart():
    a, b, c = IndexSet("plane", 2, signature="euclidean").indices("a b c")
    ψ = Tensor("ψ", plus, a)
    assert simplify(ψ * ψ[plus, b] * ψ[minus, c]) != 0
    assert simplify(ψ * ψ[plus, b] * ψ[plus, c]) == 0
    assert simplify(Fermion("c", a, labels="1") * Fermion("c", b, labels="1") * Fermion("c", c, labels="2")) != 0
    assert simplify(prod(Fermion("c", i) for i in IndexSet("any", sympy.Symbol("d")).indices("i:n"))) != 0

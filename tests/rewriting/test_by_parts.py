"""Rules and integration by parts together."""

import pytest
import sympy

import alakazam as ak
from alakazam import Tensor, reduce_bp_with
from tests.calculus.worlds import same, spacetime


@pytest.fixture
def s(workspace):
    return spacetime()


def test_examples_of_the_paper(s):
    A, B, C = Tensor("A", -s.ν, depends=s.x), Tensor("B", -s.ρ, depends=s.x), Tensor("C", -s.μ, -s.ν, depends=s.x)
    rules = [(s.d(A), C)]
    assert reduce_bp_with(s.d(A) * B, rules) == B * C
    assert reduce_bp_with(A * s.d(B), rules) == -B * C


def test_a_conserved_current_decouples_from_a_gradient(s):
    J = Tensor("J", s.μ, depends=s.x)
    assert reduce_bp_with(J * s.d(s.φ * s.χ), ak.Rule(s.d(J), 0)) == 0
    assert same(reduce_bp_with(J * s.φ * s.d(s.χ), s.d(J), 0), J * s.φ * s.d(s.χ))


def test_an_equation_of_motion_removes_derivatives(s):
    m = sympy.Symbol("m")
    on_shell = [(s.d(s.d[s.μ](s.φ)), m**2 * s.φ)]
    assert same(reduce_bp_with(s.φ**2 * s.d(s.φ) ** 2, on_shell), -(m**2) * s.φ**4 / 3)
    assert same(reduce_bp_with(s.d(s.d[-s.ν](s.φ)) ** 2, on_shell), m**4 * s.φ**2)


def test_a_rule_may_add_derivatives(s):
    A, B = Tensor("A", depends=s.x), Tensor("B", depends=s.x)
    box = s.d[-s.ν](s.d[s.ν](s.φ))
    assert same(reduce_bp_with(A * s.d(B), [(s.d(A), s.d(box))]), -B * s.d(box))


def test_without_a_rule_that_applies_it_drops_total_derivatives(s):
    e = s.d(s.φ) * s.χ
    assert reduce_bp_with(e, []) == reduce_bp_with(e, [(s.ω, 1)]) == ak.drop_total_derivatives(e)


def test_a_rule_that_never_ends_is_refused(s):
    with pytest.raises(ak.LimitExceeded, match="passes"):
        reduce_bp_with(s.φ, [(s.φ, s.φ * s.χ)], passes=3)

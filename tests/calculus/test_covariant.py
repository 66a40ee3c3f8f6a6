"""Covariant expansions, commutators of derivatives, and generators."""

from itertools import combinations_with_replacement

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import Tensor, add_covariant, commute, commute_right, cong, dagger, derive, expand_derivative
from tests.calculus.worlds import same, spacetime, superspace

e, Δ = sympy.symbols("e Δ")


@pytest.fixture
def D(s):
    return ak.Derivative("D", -s.μ, wrt=s.x)


@pytest.fixture
def A(s):
    return Tensor("A", -s.μ, depends=s.x)


def test_superspace_anticommutator(s):
    u = superspace(s)
    for derivative, expansion in u.expansions:
        add_covariant(derivative, expansion)
    D, Dbar = u.D[-u.γ], u.Dbar[-u.c]
    both, expected = D(Dbar(u.X)) + Dbar(D(u.X)), I * u.sigma[s.μ, -u.γ, -u.c] * s.d(u.X)
    assert same(ak.apply_derivative(expand_derivative(both)), expected)
    assert same(derive(both), expected)
    assert derive(u.D(D(u.X)) + D(u.D(u.X))) == 0
    assert derive(u.D[u.α](u.D(u.θ * u.θ[-u.β]))) == -4


def test_an_expansion_brings_in_other_coordinates(s):
    u = superspace(s)
    add_covariant(*u.expansions[0])
    assert same(derive(ak.simplify(u.dθbar(u.D(s.φ)))), I / 2 * u.sigma * s.d(s.φ))


def test_registered_superspace_algebra(s):
    u = superspace(s)
    ak.add_anticommutator(u.D, u.Dbar, I * u.sigma * s.d)
    ak.add_commutator(u.D, s.d, 0)
    ak.add_commutator(u.Dbar, s.d, 0)
    expected = -u.Dbar(u.D(u.X)) + I * u.sigma * s.d(u.X)
    assert same(commute(u.D(u.Dbar(u.X))), expected)
    assert cong(u.D(u.Dbar(u.X)), expected)
    assert not cong(u.D(u.Dbar(u.X)), -u.Dbar(u.D(u.X)))
    assert cong(u.D(s.d(s.d[-s.ν](u.X))), s.d[-s.ν](u.D(s.d(u.X))))
    assert cong(u.D(s.d(s.d[-s.ν](u.X))), s.d(u.D(s.d[-s.ν](u.X))))
    ak.add_derivative_action(u.Dbar(u.X), 0)
    assert same(derive(commute_right(u.Dbar(u.D(u.X)), u.Dbar)), I * u.sigma * s.d(u.X))


def test_a_commutator_may_be_a_field(s, D):
    F = ak.AntisymmetricTensor("F", -s.μ, -s.ν, depends=s.x)
    ak.add_commutator(D, D[-s.ν], I * F)
    assert same(commute(D(D[-s.ν](s.φ))), D[-s.ν](D(s.φ)) + I * F * s.φ)
    reduced = ak.hard_simplify(F[s.μ, s.ν] * (D(D[-s.ν](s.φ)) - I * F * s.φ / 2), multiterm=True)
    assert reduced == 0


def test_expansion_for_one_field_and_its_conjugate(s, D, A):
    ψ = ak.Spinor("ψ", depends=s.x)
    add_covariant(D(ψ), s.d(ψ) + I * e * A * ψ)
    assert same(expand_derivative(D[s.ν](dagger(ψ))), s.d[s.ν](dagger(ψ)) - I * e * A[s.ν] * dagger(ψ))
    assert expand_derivative(D(s.φ)) == D(s.φ)
    assert cong(D(dagger(ψ) * ψ), s.d(dagger(ψ) * ψ))
    field_strength = s.d(A[-s.ν]) - s.d[-s.ν](A)
    assert same(derive(D(D[-s.ν](ψ)) - D[-s.ν](D(ψ))), I * e * field_strength * ψ)
    assert cong(D(D[-s.ν](ψ)) - D[-s.ν](D(ψ)), I * e * field_strength * ψ)
    ak.clear_covariant()
    assert expand_derivative(D(ψ)) == D(ψ)


def test_a_stated_conjugate_is_kept(s, D, A):
    φ = Tensor("Φ", depends=s.x, field="complex")
    add_covariant(D(dagger(φ)), s.d(dagger(φ)))
    add_covariant(D(φ), s.d(φ) + I * A * φ)
    assert expand_derivative(D(dagger(φ))) == s.d(dagger(φ))


def test_bianchi_identity_of_a_matrix_field_strength(s, D):
    A, F = ak.Mat("A", -s.μ, depends=s.x), ak.Mat("F", -s.ν, -s.ρ, depends=s.x)
    add_covariant(D(F), s.d(F) + ak.Lie(A, F))
    curl = s.d[-s.ν](A[-s.ρ]) - s.d[-s.ρ](A[-s.ν]) + ak.Lie(A[-s.ν], A[-s.ρ])
    assert cong(ak.substitute(expand_derivative(ak.antisymmetrise(D(F), s.μ, s.ν, s.ρ)), F, curl), 0)
    twice = D[-s.σ](D[-s.λ](F)) - D[-s.λ](D[-s.σ](F))
    assert cong(twice, ak.Lie(ak.substitute(F[-s.σ, -s.λ], F, curl), F))


def test_a_second_derivative_is_not_guessed_when_its_index_has_a_connection(s, D, A):
    connection = Tensor("Γ", s.ρ, -s.μ, -s.ν, depends=s.x)
    add_covariant(D(s.φ), s.d(s.φ))
    add_covariant(D(A[-s.ν]), s.d(A[-s.ν]) - connection * A[-s.ρ])
    assert expand_derivative(D(D[-s.ν](s.φ))) == D(s.d[-s.ν](s.φ))


def test_what_is_no_derivation_is_expanded_before_the_product_rule(s, D, A):
    add_covariant(D, s.d + I * A)
    expected = s.d(s.φ) * s.χ + s.φ * s.d(s.χ) + I * A * s.φ * s.χ
    for rewrite in (ak.product_rule, ak.apply_derivative, derive):
        assert same(rewrite(D(s.φ * s.χ)), expected)
    assert same(derive(ak.simplify(D(Tensor("c")))), I * A * Tensor("c"))
    assert same(ak.apply_derivative(D(s.φ**-1)), -(s.φ**-2) * s.d(s.φ) + I * A * s.φ**-1)
    assert cong(dagger(D(s.φ)), s.d(s.φ) - I * A * s.φ)


def test_bad_expansions(s, D, A):
    other = ak.Derivative("E", -s.μ, wrt=s.x)
    add_covariant(other, D + A)
    for left, right in [(s.d, D), (D, A), (D, D + A), (D, other), (D(s.φ * s.χ), A), (A, s.d)]:
        with pytest.raises(ak.InvalidDerivativeBasis):
            add_covariant(left, right)
    with pytest.raises(ak.FreeIndexMismatch):
        add_covariant(D, s.d[-s.ν])
    assert len(ak.get_global_values()["covariants"]) == 1
    add_covariant(D(s.φ), 2 * D(s.φ))
    with pytest.raises(ak.InvalidDerivativeBasis, match="never end"):
        expand_derivative(D(s.φ))


def test_weights_of_descendants(s):
    P, _, D, _ = ak.generate_conformal_algebra(4)
    ak.add_derivative_action(D(s.φ), I * Δ * s.φ)
    assert derive(commute(D(P(s.φ)))) == (I + I * Δ) * P(s.φ)
    descendant = P[-s.ρ](P[-s.ν](P(s.φ)))
    assert derive(commute_right(D(descendant), "D")) == (3 * I + I * Δ) * descendant
    assert cong(D(descendant), (3 * I + I * Δ) * P(P[-s.ν](P[-s.ρ](s.φ))))


def test_the_laplacian_of_a_scalar_is_primary_at_the_unitarity_bound():
    d = sympy.Symbol("d")
    s = spacetime(d)
    P, M, D, K = ak.generate_conformal_algebra(d)
    for generator, value in [(D, I * Δ * s.φ), (M, 0), (K, 0)]:
        ak.add_derivative_action(generator(s.φ), value)
    lowered = derive(commute_right(K(P[-s.ν](P[s.ν](s.φ))), [K, M, D]))
    ((coefficient, term),) = lowered.summands
    assert term == P(s.φ)
    assert sympy.solve(coefficient, Δ) == [d / 2 - 1]


def test_jacobi_identity_of_the_conformal_algebra():
    s = spacetime(sympy.Symbol("d"))
    generators = ak.generate_conformal_algebra(s.x)

    def bracket(first, second):
        """Of a generator with a sum of metrics times generators."""
        return sum(
            c * ak.TensorTerm(term.factors[:-1]) * ak.get_commutator(first, term.factors[-1])
            for c, term in second.summands
        )

    pairs = [(-s.μ, -s.ν), (-s.ρ, -s.σ), (-s.λ, -s.τ)]
    for chosen in combinations_with_replacement(generators, 3):
        a, b, c = (g[pair[: len(g.indices)]] for g, pair in zip(chosen, pairs, strict=True))
        cyclic = sum(bracket(u, ak.get_commutator(v, w)) for u, v, w in [(a, b, c), (b, c, a), (c, a, b)])
        assert ak.simplify(cyclic) == 0, (a, b, c)


@pytest.mark.parametrize("dimension", [2, 3, 6])
def test_the_conformal_algebra_from_scratch(dimension):
    P, _, D, K = ak.generate_conformal_algebra(dimension)
    assert ak.generate_conformal_algebra(dimension)[0] == P
    X = Tensor("X", depends=P.wrt)
    contracted = K(P[-P.indices[0]](X)) - P[-P.indices[0]](K(X))
    assert cong(contracted, 2 * I * dimension * D(X))


def test_another_dimension_leaves_spacetime_alone(s):
    P = ak.generate_conformal_algebra(3)[0]
    assert P.indices[0].index_set.dimension == 3
    assert ak.get_index("μ") is s.μ
    with pytest.raises(ak.InvalidArgument):
        ak.generate_conformal_algebra("4")


def test_commute_leaves_unrelated_operators_and_moves_matrices(s, D):
    assert commute(D(D[-s.ν](s.φ))) == D(D[-s.ν](s.φ))
    a, b = ak.Mat("a"), ak.Mat("b")
    ak.add_commutator(a, b, 1)
    assert commute(a * b) == b * a + 1
    assert commute_right(a * b**3, "a") == b**3 * a + 3 * b**2

"""The product rule, actions and constants."""

import pytest
import sympy

import alakazam as ak
from alakazam import Tensor, apply_derivative, cong, derive, product_rule, simplify
from alakazam.calculus.hooks import derivative_rule
from tests.calculus.worlds import lightcone, same, superspace


@pytest.fixture
def X(s):
    position = Tensor("X", s.ν, depends=s.x)
    ak.add_derivative_action(s.d(position), ak.KroneckerDelta(-s.μ, s.ν))
    return position


def test_polynomial_of_the_paper(s, X):
    A, B = ak.SymmetricTensor("A", -s.μ, -s.ν), Tensor("B", -s.μ)
    polynomial = A * X[s.μ] * X + B * X[s.μ] + Tensor("C")
    assert same(derive(s.d[-s.ρ](polynomial)), 2 * A[s.μ, -s.ρ] * X[-s.μ] + B[-s.ρ])
    pipeline = ak.rename_dummies(ak.eliminate_kronecker(ak.collect_terms(apply_derivative(s.d(polynomial)))))
    assert same(pipeline, 2 * A * X + B)


@pytest.mark.parametrize("n", [2, 4, 6, 100])
def test_power_of_the_position(s, X, n):
    assert same(derive(s.d(X**n)), n * X[-s.μ] * X ** (n - 2))


def test_laplacian_of_an_inverse_square_vanishes_in_four_dimensions(s, X):
    assert derive(s.d(s.d[s.μ]((X**2) ** -1))) == 0


def test_actions_follow_levels_values_and_contractions(s, X):
    assert derive(s.d[s.ρ](X)) == ak.Metric(s.ν, s.ρ)
    assert derive(s.d(X[s.μ])) == 4
    assert derive(s.d[-s.st[1]](X[1])) == 1
    assert derive(s.d[-s.st[0]](X[-s.st[0]])) == -1


def test_a_new_action_replaces_the_old_and_a_fixed_value_beats_both(s, X):
    ak.add_derivative_action(s.d[-s.ρ](X[s.σ]), 2 * ak.KroneckerDelta(s.σ, -s.ρ))
    ak.add_derivative_action(s.d(X[0]), 0)
    assert (derive(s.d(X[s.μ])), derive(s.d(X[0]))) == (8, 0)


def test_an_action_makes_its_tensor_vary(s):
    Y = Tensor("Y", s.ν)
    ak.add_derivative_action(ak.Rule(s.d(Y), ak.KroneckerDelta(s.ν, -s.μ)))
    assert same(derive(s.d(Y**2)), 2 * Y[-s.μ])
    assert simplify(ak.Derivative("D", -s.μ, wrt=s.x)(Y)) != 0


def test_an_action_is_differentiated_again(s):
    k = Tensor("k", -s.μ)
    ak.add_derivative_action(s.d(s.φ), 1j * k * s.φ)
    assert same(derive(s.d(s.d[s.μ](s.φ**3))), -9 * k**2 * s.φ**3)


def test_dummies_of_an_action_never_clash(s):
    F, k = Tensor("F", -s.μ, -s.ν), Tensor("k", s.ν)
    ak.add_derivative_action(s.d(s.φ), F * k)
    assert same(derive(k * s.d[-s.ν](s.φ**2 * k * k[-s.ν])), 2 * s.φ * k**2 * (F * k * k[s.μ]))


def test_an_action_on_a_derivative(s):
    ak.add_derivative_action(s.d(s.d[s.μ](s.φ)), s.χ)
    assert same(derive(s.d[s.ν](s.d[-s.ν](s.φ))), s.χ)
    assert same(derive(s.d[s.ν](s.d[-s.ρ](s.d[-s.ν](s.φ)))), s.d[-s.ρ](s.χ))


def test_actions_that_never_end_are_refused(s):
    ak.add_derivative_action(s.d(s.φ), s.d(s.χ))
    ak.add_derivative_action(s.d(s.χ), s.d(s.φ))
    with pytest.raises(ak.InvalidDerivativeBasis, match="never end"):
        derive(s.d(s.φ))


def test_bad_actions(s):
    k = Tensor("k", -s.μ)
    for left, right in [(s.φ, s.χ), (s.d, k), (s.d(s.φ * s.χ), k), (s.d(s.φ), ak.Fermion("c", -s.μ)), (s.d(s.φ), s.d)]:
        with pytest.raises(ak.InvalidDerivativeBasis):
            ak.add_derivative_action(left, right)
    with pytest.raises(ak.FreeIndexMismatch):
        ak.add_derivative_action(s.d(s.φ), k[s.μ])
    assert "actions" not in ak.get_global_values()


def test_product_rule_keeps_the_order_and_uses_no_action(s, X):
    A, B = ak.Mat("A", depends=s.x), ak.Mat("B", depends=s.x)
    assert product_rule(s.d(A * B)) == s.d(A) * B + A * s.d(B)
    assert product_rule(s.d(X * s.φ)) == s.d(X) * s.φ + X * s.d(s.φ)


def test_constants_vanish_in_simplify(s):
    k, y = Tensor("k", s.ν), ak.Coordinate("y", s.st)
    epsilon = ak.EpsilonTensor(s.ν, s.ρ, s.σ, s.λ)
    for constant in [k, ak.Metric(s.ν, s.ρ), epsilon, ak.Gamma(s.ν), sympy.Symbol("m"), Tensor("f", depends=y)]:
        assert simplify(s.d(constant)) == 0
    assert same(s.d(k * s.φ), k * s.d(s.φ))
    assert not same(s.d(s.φ * s.χ), s.d(s.φ) * s.χ + s.φ * s.d(s.χ))
    assert cong(s.d(s.φ * s.χ), s.d(s.φ) * s.χ + s.φ * s.d(s.χ))


def test_little_is_constant_beside_a_curved_metric(s):
    g = ak.Metric("g", -s.ν, -s.ρ, depends=s.x)
    for varying in [g, Tensor("k", s.ν), ak.EpsilonTensor(s.ν, s.ρ, s.σ, s.λ)]:
        assert derive(s.d(varying)) != 0
    assert derive(s.d(ak.KroneckerDelta(s.ν, -s.ρ))) == 0


def test_odd_derivatives(s):
    u = superspace(s)
    assert same(derive(u.dθ(u.θ[-u.β])), ak.EpsilonTensor(-u.β, -u.α))
    assert same(derive(u.dθ(u.θ * u.θ[-u.β])), 2 * u.θ[-u.α])
    assert same(derive(u.dθ(u.θbar * u.θ)), -u.θbar * ak.KroneckerDelta(u.β, -u.α))
    assert same(u.dθ(u.θbar * u.X), -u.θbar * u.dθ(u.X))


def test_lightcone_derivatives():
    c = lightcone()
    F = Tensor("F", depends=[c.x, c.left, c.right])
    assert derive(c.D(c.Dbar(F)) + c.Dbar(c.D(F))) == 1j * c.dpp(F)
    assert derive(c.D(c.D(F))) == 0
    ak.add_derivative_action(c.dmm(F), Tensor("G", -c.m, -c.m, depends=c.x))
    assert derive(c.dmm(c.dpp(F))) == c.dpp(Tensor("G", -c.m, -c.m, depends=c.x))
    assert derive(c.dpp(F)) == c.dpp(F)


def test_a_derivative_with_two_indices(s):
    y = ak.Coordinate("y", s.st, s.st)
    Y, d = Tensor("Y", s.ρ, s.σ, depends=y), ak.PartialDerivative("∂", -s.μ, -s.ν, wrt=y)
    ak.add_derivative_action(d(Y), ak.KroneckerDelta(s.ρ, -s.μ) * ak.KroneckerDelta(s.σ, -s.ν))
    assert same(derive(d(Y * Y[-s.σ, -s.ρ])), 2 * Y[-s.ν, -s.μ])


def test_derivatives_enter_traces_and_brackets(s):
    A, B = ak.Mat("A", depends=s.x), ak.Mat("B", depends=s.x)
    assert same(derive(s.d(ak.Trace(A * A * B))), ak.Trace(s.d(A) * (A * B + B * A) + s.d(B) * A * A))
    assert apply_derivative(s.d(ak.Lie(A, B))) == ak.Lie(s.d(A), B) + ak.Lie(A, s.d(B))


def test_product_rule_of_a_bracket(s):
    X, P, Q = ak.Mat("x", s.μ), ak.Mat("p", s.ν), ak.Mat("q", s.ρ)
    assert product_rule(ak.Lie(X, P * Q)) == ak.Lie(X, P) * Q + P * ak.Lie(X, Q)


def test_a_users_odd_leibniz_operator_is_nilpotent_as_brst(s):
    class Slavnov(ak.LeibnizOperatorBase):
        pass

    Q, A, c = Slavnov("s", grading=1), ak.Mat("A", -s.μ, depends=s.x), ak.Mat("c", depends=s.x, grading=1)
    assert product_rule(Q(c * A)) == Q(c) * A - c * Q(A)
    ak.add_derivative_action(Q(A), s.d(c) + ak.Lie(A, c))
    ak.add_derivative_action(Q(c), -c * c)
    ak.add_commutator(Q, s.d, 0)
    assert derive(Q(Q(c))) == 0
    assert derive(ak.expand_commutators(derive(Q(Q(A))))) == 0


def test_a_type_states_its_own_derivative(s):
    class Wave(ak.TensorBase):
        pass

    class Rigid(ak.TensorBase):
        pass

    derivative_rule(ak.PartialBase, Wave)(lambda operator, wave: Tensor("k", *operator.op_indices) * wave)
    derivative_rule(ak.PartialBase, Rigid)(lambda operator, factor: 0)
    wave = Wave("w", depends=s.x)
    assert same(derive(s.d(s.d[s.μ](wave))), Tensor("k", s.μ) ** 2 * wave)
    assert simplify(s.d(Rigid("r", depends=s.x))) == 0


def test_strip_and_rebuild(s):
    nested = s.d(s.d[s.μ](s.d[-s.ν](s.φ)))
    root, operators = ak.strip_derivatives(nested)
    assert (root, operators) == (s.φ, [s.d, s.d[s.μ], s.d[-s.ν]])
    assert ak.rebuild_nested(root, operators) == nested
    for whole in [s.φ, s.d(s.φ * s.χ), s.d(s.d[-s.ν](s.φ * s.χ)), s.φ + s.χ]:
        assert ak.strip_derivatives(whole) == (whole, [])
    with pytest.raises(ak.InvalidArgument):
        ak.rebuild_nested(s.φ, [s.χ])


def test_symmetrise_partials(s):
    u = superspace(s)
    assert ak.symmetrise_partials(s.d(s.d[-s.ν](s.φ)) - s.d[-s.ν](s.d(s.φ))) == 0
    assert ak.symmetrise_partials(u.dθ(u.dθ[-u.β](u.X)) + u.dθ[-u.β](u.dθ(u.X))) == 0
    D = ak.Derivative("D", -s.ν, wrt=s.x)
    assert ak.symmetrise_partials(D(D[-s.μ](s.φ))) == D(D[-s.μ](s.φ))


def test_the_product_rule_has_a_limit(s, monkeypatch):
    monkeypatch.setattr(ak.limits, "terms", 10)
    with pytest.raises(ak.LimitExceeded, match=r"limits\.terms"):
        product_rule(s.d(s.d[-s.ν](s.d[-s.ρ](s.φ * s.χ * s.ω))))


def test_high_derivatives_of_a_product_stay_short(s):
    """□ⁿ(φχ) has a term for each way to share n pairs of derivatives among φ, χ and both."""
    e = s.φ * s.χ
    for _ in range(10):
        e = s.d(s.d[s.μ](e))
    result = ak.derive(e)
    assert len(result.summands) == 66
    assert sum(result.coefficients) == 4**10

"""True identities must pass, and their near misses must fail."""

from itertools import permutations
from math import prod

import pytest
import sympy
from sympy.combinatorics import Permutation

import alakazam as ak
from alakazam import ComponentError, Dagger, Lie, Mat, Tensor, Trace, function, verify

d, m = sympy.symbols("d m")


def alternating(build, items):
    """The signed sum of `build` over all orders of the items."""
    orders = permutations(range(len(items)))
    return sum(Permutation(order).signature() * build(*[items[k] for k in order]) for order in orders)


def test_riemann_squares_are_related_by_the_cyclic_identity(s):
    R = ak.RiemannTensor(-s.μ, -s.ν, -s.ρ, -s.σ)
    assert verify(R * R[s.μ, s.ρ, s.ν, s.σ], R**2 / 2)
    assert not verify(R * R[s.μ, s.ρ, s.ν, s.σ], R**2 / 3)
    assert verify(R + R[-s.μ, -s.ρ, -s.σ, -s.ν] + R[-s.μ, -s.σ, -s.ν, -s.ρ])
    assert not verify(R[s.ρ, -s.ν, -s.ρ, -s.σ])


def test_a_hook_tableau_has_its_symmetries_and_no_more(s):
    a, b, c = s.μ, s.ν, s.ρ
    Y = Tensor("Y", a, b, c, tableaux=ak.YoungTableau([2, 1], [1, 2, 3]))
    assert verify(Y, -Y[c, b, a])
    assert verify(Y + Y[b, c, a] + Y[c, a, b])
    assert not verify(Y, Y[b, a, c])


@pytest.mark.parametrize(("kind", "sign"), [(Tensor, 1), (ak.Boson, -1)])
def test_spinor_products(s, kind, sign):
    ψ, χ = kind("ψ", s.α), kind("χ", s.α)
    assert verify(ψ * χ[-s.α], sign * χ * ψ[-s.α])
    assert not verify(ψ * χ[-s.α], -sign * χ * ψ[-s.α])


def test_there_are_enough_grassmann_generators():
    many = ak.IndexSet("many", 7, signature="euclidean")
    c = ak.Fermion("c", many[1])
    assert not verify(prod(c[k] for k in range(1, 8)))
    assert verify(prod(c[k] for k in (1, 2, 3, 2)))


def test_theta_squared(s):
    θ, ε = Tensor("θ", s.α), ak.EpsilonTensor(s.α, s.β)
    assert verify(θ * θ[s.β], -ε * (θ * θ[-s.α]) / 2)
    assert verify(θ * θ[s.β] * θ[s.γ])


@pytest.mark.parametrize("algebra", [ak.SUAlgebra(2), ak.SpAlgebra(4)])
def test_antisymmetric_metrics(algebra):
    flavour = ak.IndexSet("flavour", algebra=algebra)
    a, b, c = flavour.indices("a b c")
    C, v = flavour.metric(a, b), Tensor("v", a)
    assert verify(C * v[-b], v)
    assert verify(C[-a, -b] * v[b], v[-a])
    assert verify(C * C[-b, -c], ak.KroneckerDelta(a, -c))
    assert verify(C * C[-a, -b], -flavour.dimension)


def test_a_metric_with_another_convention():
    class C(ak.AntisymMetricBase):
        @classmethod
        def antisym_contraction(cls, raising):
            return 1 if raising else -1

    a, b = ak.IndexSet("gates", 2, metric=C).indices("a b")
    v = Tensor("v", a)
    assert verify(C(a, b) * v[-b], v)
    assert verify(v[b] * C(-b, -a), v[-a])


@pytest.mark.parametrize(("signature", "square"), [((1, 3), -24), ((3, 1), -24), ((2, 2), 24), ((0, 3), 6)])
def test_epsilon_squared(signature, square):
    indices = ak.IndexSet("space", sum(signature), signature=signature).indices("a:d")[: sum(signature)]
    assert verify(ak.EpsilonTensor(*indices) ** 2, square)


def test_levels_are_independent_without_a_metric():
    su3 = ak.IndexSet("su3", algebra=ak.SUAlgebra(3))
    a, b, c = su3.indices("a b c")
    u, v, S = Tensor("u", a), Tensor("v", a), ak.SymmetricTensor("S", a, b)
    assert not verify(u * v[-a], u[-a] * v)
    assert verify(S[a, -b], S[-b, a])
    assert not verify(S[a, -b] * u[-a] * u[b], S[a, -b] * u[-a] * v[b])
    assert verify(ak.EpsilonTensor(a, b, c) * ak.EpsilonTensor(-a, -b, -c), 6)


def test_fixed_values(s):
    A = Tensor("A", s.μ)
    assert verify(A**2, -(A[0] ** 2) + A[1] ** 2 + A[2] ** 2 + A[3] ** 2)
    assert verify(A[-s.st[0]], -A[0])
    assert verify(ak.EpsilonTensor(s.μ, s.ν, s.ρ, s.σ)[0, 1, 2, 3], 1)


def test_derivatives_of_any_order_are_generic(s):
    φ = Tensor("φ", depends=s.x)
    high = φ
    for _ in range(7):
        high = s.d[1](high)
    assert not verify(high)
    assert verify(s.d(s.d[-s.ν](φ)), s.d[-s.ν](s.d(φ)))
    assert verify(s.d(φ**3), 3 * φ**2 * s.d(φ))
    assert verify(s.d(Tensor("c")))


def test_odd_derivatives_act_from_the_left(s):
    Φ, Ψ, e = Tensor("Φ", depends=[s.x, s.θ]), ak.Fermion("Ψ", depends=s.θ), s.dθ
    assert verify(e(Ψ * Φ), e(Ψ) * Φ - Ψ * e(Φ))
    assert not verify(e(Ψ * Φ), e(Ψ) * Φ + Ψ * e(Φ))
    assert verify(e(e[-s.β](Φ)), -e[-s.β](e(Φ)))
    assert verify(e(e[-s.β](e[-s.γ](Φ))))
    assert not verify(e(Φ) * e[s.α](Φ) * e(s.d(Φ)) * e[s.α](s.d[s.μ](Φ)))


def test_a_coordinate_with_two_indices(s):
    i, j = ak.IndexSet("flavour", algebra=ak.SUAlgebra(2)).indices("i j")
    θ = ak.Coordinate("θ", i.index_set, s.weyl)
    D, Φ = ak.PartialDerivative("∂", -i, -s.α, wrt=θ), Tensor("Φ", depends=θ)
    assert verify(D(D[-j, -s.β](Φ)), -D[-j, -s.β](D(Φ)))
    fourth = D[1, 1](D[1, 2](D[2, 1](D[2, 2](Φ))))
    assert not verify(fourth)
    assert verify(D(fourth))


def test_lightcone_indices():
    plus, minus, both = ak.IndexSet("lightcone").indices("+ - ±")
    ψ, x = Tensor("ψ", plus), ak.Coordinate("x", plus.index_set, plus.index_set)
    assert verify(ψ * ψ)
    assert not verify(ψ * ψ[minus])
    assert not verify(ψ * ψ[-plus])
    assert verify(ψ[both] * ψ[-both], ψ * ψ[-plus] + ψ[minus] * ψ[-minus])
    left, φ = ak.PartialDerivative("∂", -plus, -plus, wrt=x), Tensor("φ", depends=x)
    assert verify(left(left[-minus, -minus](φ)), left[-minus, -minus](left(φ)))
    assert not verify(left(φ), left[-minus, -minus](φ))


def test_covariant_derivatives_obey_only_the_product_rule(s):
    D, φ, χ = ak.Derivative("D", -s.μ, wrt=s.x), Tensor("φ", depends=s.x), Tensor("χ", depends=s.x)
    assert verify(D(φ * χ), D(φ) * χ + φ * D(χ))
    assert not verify(D(D[-s.ν](φ)), D[-s.ν](D(φ)))
    assert not verify(D(φ) * D[-s.ν](χ), D[-s.ν](φ) * D(χ))
    assert not verify(D(s.d[-s.ν](φ)), s.d[-s.ν](D(φ)))


def test_a_curved_metric_does_not_pass_through_derivatives(s):
    g, A = ak.Metric("g", -s.μ, -s.ν, depends=s.x), Tensor("A", s.ν, depends=s.x)
    along = s.d[-s.ρ]
    assert not verify(s.d(A) * A[-s.ν], s.d(A[-s.ν]) * A)
    assert verify(along(g[s.μ, s.ν]), -g[s.μ, s.σ] * g[s.ν, s.τ] * along(g[-s.σ, -s.τ]))
    ε = ak.EpsilonTensor(-s.μ, -s.ν, -s.σ, -s.τ)
    assert verify(along(ε), ε * (g[s.μ, s.ν] * along(g)) / 2)
    assert verify(ε**2, -24)


def test_symbolic_dimensions():
    a, b, c, e, f, g = ak.IndexSet("space", d, signature="lorentzian").indices("a b c e f g")
    assert verify(ak.KroneckerDelta(a, -a), d)
    assert not verify(ak.KroneckerDelta(a, -a), 4)
    assert not verify((d - 3) * (d - 4) * (d - 5) * Tensor("v", a))
    assert verify(ak.KroneckerDelta(a, -a) / (d - 4), 1 + 4 / (d - 4))
    # This vanishes in five dimensions and fewer.
    F = ak.AntisymmetricTensor("F", a, b, c, e, f, g)
    assert not verify(F**2)


def test_coefficients(s):
    φ = Tensor("φ")
    root = sympy.sqrt
    assert verify((root(2) + sympy.I * root(3)) * φ * ((root(2) - sympy.I * root(3)) * φ), 5 * φ**2)
    assert verify((root(17) + 1) * (root(19) * φ), root(323) * φ + root(19) * φ)
    assert not verify(root(2) * φ, -root(2) * φ)
    assert verify(φ / (m + 1), (m - 1) / (m**2 - 1) * φ)
    assert verify((sympy.sin(m) ** 2 + sympy.cos(m) ** 2) * φ, φ)
    assert not verify(sympy.pi * φ, 22 * φ / 7)
    assert not verify(φ / 10**40)


def test_functions_of_scalars(s):
    φ, V = Tensor("φ", depends=s.x), sympy.Function("V")
    assert verify(s.d(function(V, φ**2)), 2 * function(lambda u: V(u).diff(u), φ**2) * φ * s.d(φ))
    assert not verify(s.d(function(V, φ)), function(V, φ) * s.d(φ))
    assert verify(function(sympy.sin, 2 * φ), 2 * function(sympy.sin, φ) * function(sympy.cos, φ))
    assert verify(function(sympy.exp, 1j * φ), function(sympy.cos, φ) + 1j * function(sympy.sin, φ))
    assert verify(function(sympy.sqrt, 1 - s.d(φ) ** 2) ** 2, 1 - s.d(φ) ** 2)
    assert not verify(function(sympy.sqrt, φ**2), φ)
    n = sympy.Symbol("n")
    assert verify(s.d(φ**n), n * φ ** (n - 1) * s.d(φ))


def test_a_function_of_odd_fields_is_its_whole_series():
    a = ak.IndexSet("many", 3, signature="euclidean").indices("a")[0]
    pair = ak.Fermion("b", a) * ak.Fermion("c", -a)
    assert verify(1 / (1 - pair), 1 + pair + pair**2 + pair**3)
    assert not verify(1 / (1 - pair), 1 + pair + pair**2)
    assert not verify(function(lambda u: u**3, pair))


def test_generic_matrices_obey_no_identity():
    matrices = [Mat(name) for name in "ABCD"]
    A, B, C, _ = matrices
    assert not verify(alternating(lambda *factors: prod(factors), matrices))  # zero for 2 × 2
    assert verify(Trace(A * B * C), Trace(C * A * B))
    assert not verify(Trace(A * B * C), Trace(B * A * C))
    assert verify(Lie(A, Lie(B, C)) + Lie(B, Lie(C, A)) + Lie(C, Lie(A, B)))
    assert verify(Lie(A, B, anti=True), (A + B) ** 2 - A**2 - B**2)
    assert verify((A + 1) * (A - 1), A**2 - ak.IdMatrix())
    assert not verify(Trace(ak.IdMatrix()), 2)


def test_matrix_spaces():
    doublet = ak.IndexSet("doublet", 2, metric=None)
    A, B, C = Mat("A", space=doublet), Mat("B", space="colour"), Mat("C")
    assert verify(A * B, B * A)
    assert not verify(A * C, C * A)
    assert verify(Trace(A * B, space=doublet), Trace(A) * B)
    assert verify(Trace(ak.IdMatrix(doublet)), 2)
    assert verify(A * A - Trace(A) * A + (Trace(A) ** 2 - Trace(A * A)) / 2)  # Cayley and Hamilton


def test_supertraces_and_chains():
    X, Y, M = Mat("X", grading=1), Mat("Y", grading=1), Mat("M")
    ψ, ψbar, bra, ket = ak.Spinor("ψ"), ak.Spinor("ψbar"), ak.Bra("a"), ak.Ket("b")
    assert verify(Trace(X * Y), -Trace(Y * X))
    assert not verify(Trace(X * Y))
    assert verify(Trace(M * ψ * ψbar), -ψbar * M * ψ)
    assert verify(M * bra * X * ket * Y, -M * Y * (bra * X * ket))
    assert not verify((ψbar * ψ) ** 5)


def test_dagger(s):
    A, H, φ = Mat("A"), Mat("H", field="real"), Tensor("φ", depends=s.x, field="complex")
    b, c = ak.Fermion("b"), ak.Fermion("c")
    assert verify(Dagger(1j * A * H), -1j * H * Dagger(A))
    assert not verify(Dagger(A), A)
    assert verify(Dagger(s.d(φ)), s.d(φ.replace(name="φbar")))
    assert not verify(Dagger(φ), φ)
    assert verify(Dagger(b * c), c * b)
    assert verify(Dagger(Tensor("B", field="imaginary")), -Tensor("B", field="imaginary"))
    assert verify(Dagger(ak.Bra("a") * A * ak.Ket("b")), ak.Bra("b") * Dagger(A) * ak.Ket("a"))
    z = sympy.Symbol("z", complex=True)
    assert verify(Dagger(z * m * H), z.conjugate() * m * H)
    assert not verify(Dagger(z * H), z * H)
    assert not verify(Dagger(sympy.sqrt(m) * H), sympy.sqrt(m) * H)


def test_dagger_moves_indices(s):
    dotted = ak.IndexSet("dotted", algebra=ak.Spin(4), conjugate=s.weyl)
    [αdot], [i] = dotted.indices("αdot"), ak.IndexSet("su2", algebra=ak.SUAlgebra(2)).indices("i")
    product = Tensor("ψ", s.α) * Tensor("χ", -s.α)
    assert verify(Dagger(product), Tensor("χbar", -αdot) * Tensor("ψbar", αdot))
    assert verify(Dagger(Tensor("u", i) * Tensor("v", -i)), -Tensor("ubar", -i) * Tensor("vbar", i))


def test_a_counterexample_is_one(s):
    S, A = ak.SymmetricTensor("S", s.μ, s.ν), Tensor("A", s.μ)
    left, right = m * S * A[-s.ν], S[s.ν, -s.ν] * A
    verdict = verify(left, right)
    found = verdict.counterexample
    for side, number in ((left, found.left), (right, found.right)):
        assert ak.evaluate(side, found.values | found.symbols)[found.indices[s.μ]] == number
    assert found.left != found.right
    assert f"μ = {found.indices[s.μ]}, the left side is {found.left} and" in repr(verdict)
    assert r"\mu" in verdict._repr_latex_()
    assert repr(verify(left, right)) == repr(verdict) != repr(verify(left, right, seed=5))


def test_a_counterexample_among_many_free_indices(s):
    indices = s.st.indices("a:l")
    vectors = prod(ak.Metric(-s.st[2], index.flipped) for index in indices)
    assert set(verify(vectors).counterexample.indices.values()) == {2}


def test_a_rule_is_an_identity():
    assert verify(ak.Rule(Mat("A") + Mat("A"), 2 * Mat("A")))
    assert not verify(ak.Rule(Mat("A"), Mat("B")))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda s: ak.Operator("O")(Tensor("φ")), "components_of"),
        (lambda s: s.d, "no operand"),
        (lambda s: Tensor("A", ak.DummyPatternIndex("a", s.st)), "wildcards"),
        (lambda s: ak.Spinor("ψ") * Mat("A"), "right of a column"),
        (lambda s: Mat("A") * ak.Bra("a"), "left of a row"),
        (lambda s: ak.Ket("a") + 1, "another shape"),
        (lambda s: 1 / ak.AntisymmetricTensor("F", s.μ, -s.μ), "zero for all"),
        (lambda s: function(sympy.exp, ak.Spinor("ψbar") * ak.Spinor("ψ")), "series"),
        (lambda s: sympy.Integral(sympy.Function("f")(m), m) * Tensor("φ"), "random value"),
        (lambda s: Dagger(s.dθ(Tensor("Φ", depends=s.θ))), "apply_dagger"),
    ],
)
def test_what_has_no_components_is_refused(s, build, cause):
    with pytest.raises(ComponentError, match=cause):
        verify(build(s), 0)


def test_bad_arguments(s):
    A = Tensor("A", s.μ)
    with pytest.raises(ak.FreeIndexMismatch):
        verify(A, A[-s.μ])
    for arguments, options in (((A == A,), {}), (("A",), {}), ((A,), {"trials": 0}), ((A,), {"seed": "1"})):
        with pytest.raises(ak.InvalidArgument):
            verify(*arguments, **options)
    with pytest.raises(ak.LimitExceeded, match=r"limits\.terms"):
        verify(Tensor("T", *s.st.indices("a:n")))

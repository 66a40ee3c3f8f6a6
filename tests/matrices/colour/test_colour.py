"""The colour factors of the textbooks, for a symbolic N and for small ones."""

import pickle
from itertools import permutations

import pytest
import sympy
from sympy import I, Rational

import alakazam as ak
from alakazam import (
    ColourAlgebra,
    Gamma,
    KroneckerDelta,
    Lie,
    Mat,
    Spinor,
    Tensor,
    Trace,
    cong,
    dagger,
    simplify,
    simplify_colour,
    verify,
)
from alakazam.core.arithmetic import product
from kernel_ext.session import run_statements

SYMBOL = sympy.Symbol("N")
δ = KroneckerDelta
for_every_n = pytest.mark.parametrize("N", [SYMBOL, sympy.Integer(2), sympy.Integer(3), sympy.Integer(5)], ids=str)


def colour(N):
    su = ColourAlgebra(N)
    return su, su.T, su.f, su.d, su.adjoint.indices("a b c e g h k l m n")


@for_every_n
def test_casimirs_and_closed_factors(N):
    _, T, f, d, (a, b, c, e, g, h, *_) = colour(N)
    known = [
        (T[a] * T[-a], (N**2 - 1) / (2 * N)),
        (Trace(T[a] * T[a]), (N**2 - 1) / 2),
        (Trace(T[a] * T[b] * T[-a] * T[-b]), -(N**2 - 1) / (4 * N)),
        (Trace(T[a] * T[b] * T[b] * T[a]), (N**2 - 1) ** 2 / (4 * N)),
        (f[a, b, c] ** 2, N * (N**2 - 1)),
        (d[a, b, c] ** 2, (N**2 - 4) * (N**2 - 1) / N),
        (f[a, b, c] * Trace(T[a] * T[b] * T[c]), I * N * (N**2 - 1) / 4),
        (Trace(T[a] * T[b] * T[c]) * Trace(T[c] * T[b] * T[a]), (N**2 - 1) * (N**2 - 2) / (8 * N)),
        (Trace(T[a] * T[b] * T[c]) ** 2, -(N**2 - 1) / (4 * N)),
        (f[a, b, c] * f[a, e, g] * f[b, g, h] * f[c, h, e], N**2 * (N**2 - 1) / 2),
        (δ(a, a), N**2 - 1),
    ]
    for expression, value in known:
        assert simplify_colour(expression) == value
        assert simplify(expression) == value


@for_every_n
def test_open_factors_come_out_as_in_a_textbook(N):
    _, T, f, d, (a, b, c, e, g, h, *_) = colour(N)
    symmetric = 0 * d[a, b, c] if N == 2 else d[a, b, c]
    known = [
        (Trace(T[a]), 0),
        (d[a, a, b], 0),
        (f[a, c, e] * d[b, c, e], 0),
        (Trace(T[a] * T[b]), δ(a, b) / 2),
        (Trace(T[a] * T[b] * T[c]), (symmetric + I * f[a, b, c]) / 4),
        (f[a, c, e] * f[b, -c, -e], N * δ(a, b)),
        (d[a, c, e] * d[b, c, e], (N**2 - 4) / N * δ(a, b)),
        (T[a] * T[b] * T[a], -T[b] / (2 * N)),
        (f[a, b, c] * T[b] * T[c], I * N / 2 * T[a]),
        (d[a, b, c] * T[b] * T[c], (N**2 - 4) / (2 * N) * T[a]),
        (Trace(T[a] * T[b] * T[a] * T[c]), -δ(b, c) / (4 * N)),
        (f[a, e, g] * f[b, g, h] * f[c, h, e], N / 2 * f[a, b, c]),
        (d[a, e, g] * f[b, g, h] * f[c, h, e], -N / 2 * symmetric),
        (d[a, e, g] * d[b, g, h] * d[c, h, e], (N**2 - 12) / (2 * N) * symmetric),
        (Lie(T[a], T[b]), I * f[a, b, c] * T[c]),
        (T[b] * T[a] - T[a] * T[b], -I * f[a, b, c] * T[c]),
        (Lie(T[a], T[b], anti=True), δ(a, b) / N + symmetric * T[c]),
        (Trace(Lie(T[a], T[b]) * Lie(T[c], T[e])), -f[a, b, g] * f[c, e, g] / 2),
        (T[a] * T[b], T[a] * T[b]),
        (f[a, b, g] * f[c, e, g], f[a, b, g] * f[c, e, g]),
    ]
    for expression, value in known:
        assert simplify_colour(expression) == value, expression


@for_every_n
def test_jacobi_identities(N):
    _, _, f, d, (a, b, c, e, g, *_) = colour(N)
    for other in (f, d):
        terms = [f[x, e, g] * other[y, z, g] for x, y, z in ((a, b, c), (b, c, a), (c, a, b))]
        assert simplify_colour(sum(terms)) == 0
        assert cong(terms[0] + terms[1], -terms[2])
        assert simplify_colour(terms[0] + terms[1]) == simplify(-terms[2])
    exchange = 2 * (δ(a, c) * δ(b, e) - δ(a, e) * δ(b, c)) / N + d[a, c, g] * d[b, e, g] - d[b, c, g] * d[a, e, g]
    assert simplify_colour(f[a, b, g] * f[c, e, g] - exchange) == 0
    assert not cong(f[a, b, g] * f[c, e, g], f[a, c, g] * f[b, e, g])


def test_jacobi_holds_among_fields_and_under_derivatives(example_names):
    _, _, f, _, (a, b, c, e, g, *_) = colour(SYMBOL)
    x, μ = example_names["x"], example_names["μ"]
    ghost, D = ak.Fermion("c", a, depends=x), ak.PartialDerivative("∂", -μ, wrt=x)
    brst = f[a, b, c] * f[b, e, g] * ghost[e] * ghost[g] * ghost[c]
    assert simplify(brst) != 0
    assert simplify_colour(brst) == simplify_colour(D(brst)) == 0
    assert simplify_colour(f[a, b, c] * D(f[b, c, e] * ghost[e])) == SYMBOL * D(ghost[a])


def test_the_identities_of_one_n():
    for N in (2, 3, 4, SYMBOL):
        _, T, f, d, (a, b, c, e, g, h, *_) = colour(N)
        cyclic = [(a, b, c), (b, c, a), (c, a, b)]
        in_su2 = f[a, b, g] * f[c, e, g] - δ(a, c) * δ(b, e) + δ(a, e) * δ(b, c)
        in_su3 = sum(d[x, y, g] * d[z, e, g] - δ(x, y) * δ(z, e) / 3 for x, y, z in cyclic)
        field = Tensor("A", a) * T[a]
        both = Trace(field**4) - Trace(field**2) ** 2 / 2
        for identity, holds in ((in_su2, N == 2), (in_su3, N == 3), (both, N in (2, 3))):
            assert (simplify_colour(identity) == 0) == cong(identity, 0) == holds
    _, T, f, _, (a, b, c, e, g, h, *_) = colour(2)
    assert simplify_colour(T[a] * T[b] - δ(a, b) / 4 - I * f[a, b, c] * T[c] / 2) == 0
    orders = permutations([(e, 0), (g, 1), (h, 2)])
    determinant = sum(sympy.LeviCivita(i, j, k) * δ(a, x) * δ(b, y) * δ(c, z) for (x, i), (y, j), (z, k) in orders)
    assert simplify_colour(f[a, b, c] * f[e, g, h] - determinant) == 0


def test_a_large_network():
    su, T, f, _, (a, b, *_) = colour(SYMBOL)
    u, v, w = (su.adjoint.indices(" ".join(name + letter for letter in "abcdefghijkl")) for name in "uvw")
    # Each rung across two legs of an f closes a triangle, which is N/2 times that f.
    rungs = [f[u[k], w[k], u[k + 1]] * f[v[k], w[k], v[k + 1]] for k in range(11)]
    assert simplify_colour(product([f[a, u[0], v[0]], *rungs, f[b, u[11], v[11]]])) == SYMBOL**12 / 2**11 * δ(a, b)
    rainbow = product([T[index] for index in (*u, *u[::-1])])
    assert simplify_colour(rainbow) == ((SYMBOL**2 - 1) / (2 * SYMBOL)) ** 12
    ladder = product([T[index] for index in (*u, a, *u[::-1])])
    assert simplify_colour(Trace(ladder * T[b])) == δ(a, b) / (2 * (2 * SYMBOL) ** 12)


@for_every_n
def test_components(N):
    su, T, _, _, (a, b, *_) = colour(N)
    i, j, k, l = su.fundamental.indices("i j k l")
    assert simplify_colour(T[a, i, j] * T[a, k, l]) == (δ(i, l) * δ(j, k) - δ(i, j) * δ(k, l) / N) / 2
    assert simplify_colour(T[a, i, j] * T[b, j, i]) == δ(a, b) / 2
    assert simplify_colour(T[a, i, j] * T[a, j, k]) == (N**2 - 1) / (2 * N) * δ(i, k)
    assert simplify_colour(T[a, i, i]) == 0
    assert dagger(T[a, i, j]) == T[a, j, i]


def test_other_matrices():
    su, T, f, _, (a, b, c, *_) = colour(SYMBOL)
    M, K, X = Mat("M", space=su.fundamental), Mat("K", space=su.fundamental), Mat("X")
    assert simplify_colour(T[a] * M * T[a]) == Trace(M) / 2 - M / (2 * SYMBOL)
    assert cong(Trace(T[a] * M) * Trace(T[a] * K), Trace(M * K) / 2 - Trace(M) * Trace(K) / (2 * SYMBOL))
    assert simplify_colour(T[a] * X * T[a]) == T[a] * X * T[a]  # X may act on other spaces too
    assert simplify_colour(Trace(T[a] * X * T[a])) == (SYMBOL**2 - 1) / (2 * SYMBOL) * Trace(X)
    assert simplify_colour(Trace(X * T[a] * T[b] - T[a] * X * T[b]) - I * f[a, b, c] * Trace(X * T[c])) == 0
    assert simplify(f[a, b, c] * Trace(T[c] * X * T[b])) == I * SYMBOL / 2 * Trace(X * T[a])


@pytest.mark.parametrize("states_spaces", [False, True])
def test_quarks_carry_spin_and_colour(example_names, states_spaces):
    su, T, _, _, (a, b, *_) = colour(N := SYMBOL)
    μ, ν, st = (example_names[name] for name in ("μ", "ν", "st"))
    space = [ak.spinor_indexset(st), su.fundamental] if states_spaces else None
    q, r = Spinor("q", space=space), Spinor("r", space=space)
    qbar, rbar = dagger(q), dagger(r)
    assert simplify(Gamma(μ) * T[a] - T[a] * Gamma(μ)) == 0
    assert simplify_colour(qbar * T[a] * Gamma(μ) * Gamma(ν) * T[a] * Gamma(-μ) * q) == (
        (1 - N**2) / N * qbar * Gamma(ν) * q
    )
    assert simplify_colour(Trace(Gamma(μ) * T[a] * Gamma(ν) * T[b]) - 2 * ak.Metric(μ, ν) * δ(a, b)) == 0
    assert cong(dagger(I * qbar * T[a] * T[b] * r), -I * rbar * T[b] * T[a] * q)
    singlet, octet = qbar * q * rbar * r, qbar * T[a] * q * rbar * T[a] * r
    box, crossed = (qbar * T[a] * T[b] * q * rbar * T[x] * T[y] * r for x, y in ((a, b), (b, a)))
    assert simplify_colour(box) == (N**2 - 1) / (4 * N**2) * singlet - octet / N
    assert simplify_colour(crossed) == (N**2 - 1) / (4 * N**2) * singlet + (N**2 - 2) / (2 * N) * octet


def test_products_and_traces_in_f_and_d_on_request():
    _, T, f, d, (a, b, c, e, g, *_) = colour(N := SYMBOL)
    assert ak.eliminate_matrices(T[a] * T[b]) == δ(a, b) / (2 * N) + (d[a, b, c] + I * f[a, b, c]) * T[c] / 2
    four = Trace(T[a] * T[b] * T[c] * T[e])
    known = δ(a, b) * δ(c, e) / (4 * N) + (d[a, b, g] + I * f[a, b, g]) * (d[g, c, e] + I * f[g, c, e]) / 8
    assert ak.collect_terms(ak.eliminate_trace(four) - known) == 0
    assert simplify_colour(four) == four


def test_two_groups_do_not_mix():
    weak, strong, flavour = ColourAlgebra(2), ColourAlgebra(3), ColourAlgebra(3, name="flavour")
    (i,), (a,), (u,) = weak.adjoint.indices("i"), strong.adjoint.indices("a"), flavour.adjoint.indices("u")
    all_three = weak.T[i] * strong.T[a] * flavour.T[u]
    assert simplify_colour(all_three * all_three) == Rational(4, 3)
    assert simplify_colour(Trace(all_three * all_three)) == 24


def test_the_explicit_generators_are_gell_manns():
    _, T, f, d, (a, b, c, *_) = colour(3)
    root = sympy.sqrt(3)
    assert [ak.evaluate(x, {}) for x in (f[1, 2, 3], f[1, 5, 6], f[4, 5, 8])] == [1, Rational(-1, 2), root / 2]
    assert [ak.evaluate(x, {}) for x in (d[1, 1, 8], d[2, 4, 7], d[8, 8, 8])] == [1 / root, Rational(-1, 2), -1 / root]
    assert verify(Lie(T[a], T[b]), I * f[a, b, c] * T[c])
    assert not verify(Lie(T[a], T[b]), -I * f[a, b, c] * T[c])
    _, T, _, _, (a, *_) = colour(SYMBOL)
    assert verify(T[a] * T[a], (SYMBOL**2 - 1) / (2 * SYMBOL))
    assert not verify(T[a] * T[a], Rational(4, 3))


@for_every_n
def test_it_displays_pickles_and_saves(N):
    su, T, f, _, (a, b, c, *_) = colour(N)
    i, j = su.fundamental.indices("i j")
    assert repr(su) == f"SU({N}) colour: T^{{a}}, f^{{abc}}, d^{{abc}}"
    assert rf"\mathrm{{SU}}({N})" in su._repr_latex_()
    values = [su, f[a, b, c] * T[b] * T[c], T[a, i, j], Trace(T[a] * T[b])]
    assert pickle.loads(pickle.dumps(values)) == values
    assert all(ak.parse_latex(ak.to_latex(value)) == value for value in values[1:])
    saved = ak.to_json(values)
    with ak.Workspace():
        loaded = ak.from_json(saved)
        assert loaded == values
        assert simplify_colour(loaded[1]) == I * N / 2 * loaded[0].T[a]
    assert {su, ColourAlgebra(N)} == {su}


def test_bad_input_names_its_cause(example_names):
    for N in (1, 0, 2.5, "3", None):
        with pytest.raises(ak.InvalidArgument, match="SU"):
            ColourAlgebra(N)
    _, T, f, _, (a, b, *_) = colour(3)
    with pytest.raises(ak.InvalidArgument, match="su3_adjoint"):
        T[example_names["μ"]]
    with pytest.raises(ak.InvalidArgument, match="3 slots"):
        f[a, b]
    with pytest.raises(ak.InvalidArgument, match="su3_fundamental"):
        T[a, a, b]


def test_the_colour_statement():
    names = {}
    shown = run_statements(
        r"""
        colour a:e in SU(N)
        indices i j k in colour.fundamental
        T^a T_a |> simplify_colour
        f^{acd} f^b{}_{cd} - N \delta^{ab} |> simplify_colour
        \mathrm{Tr}(T^a T^b T_a T_b) |> simplify_colour
        d^{abc} d^{abc} |> simplify_colour
        [T^a, T^b] - i f^{abc} T_c |> simplify_colour
        (T^a)_{ij} T^a_{ji} |> simplify_colour
        """,
        names,
    )
    N = names["N"]
    assert shown == [(N**2 - 1) / (2 * N), 0, (1 - N**2) / (4 * N), (N**2 - 1) * (N**2 - 4) / N, 0, (N**2 - 1) / 2]
    su = names["colour"]
    assert (su, names["T"], names["f"], names["d"]) == (ColourAlgebra(N), su.T, su.f, su.d)
    assert run_statements("colour a:e in SU(3)\nT^a T^a |> simplify_colour", names) == [Rational(4, 3)]


@pytest.mark.parametrize("statement", ["colour a b", "colour a in SO(3)", "colour a in SU", "colour a in SU(1)"])
def test_a_bad_colour_statement(statement):
    with pytest.raises(ak.AlakazamError, match="SU"):
        run_statements(statement)


def test_a_factor_found_inside_a_trace_is_kept():
    _, T, f, _, (a, b, c, e, g, h, *_) = colour(2)
    expression = Trace(T[a] * T[g] * T[e] * T[e]) * T[h] * T[h] * f[g, b, c]
    for rewrite in (ak.eliminate_trace, ak.eliminate_matrices):
        assert simplify(rewrite(expression)) == Rational(9, 32) * f[a, b, c]


def test_a_trace_over_spin_and_colour(example_names):
    _, T, _, _, (a, b, *_) = colour(SYMBOL)
    μ = example_names["μ"]
    trace = Trace(Gamma(μ) * T[a] * Gamma(-μ) * T[b] * T[a] * T[b])
    assert ak.eliminate_trace(trace) == -4 * (SYMBOL**2 - 1) / SYMBOL
    assert ak.eliminate_trace(Trace(T[a] * T[b] * T[a] * T[1])) == -δ(b.index_set[1], b) / (4 * SYMBOL)


def test_a_matrix_lagrangian_gives_an_equation_in_f(example_names):
    _, T, f, _, (a, b, c, e, g, *_) = colour(SYMBOL)
    μ, ν = example_names["μ"], example_names["ν"]
    A = Tensor("A", a, μ, depends=example_names["x"])
    first, second = A * T[a], A[b, ν] * T[b]
    bracket = first * second - second * first
    equation = simplify_colour(ak.EL(Trace(bracket * ak.flip_all(bracket)), A[e, -μ]))
    assert equation == simplify(-2 * f[e, a, g] * f[g, b, c] * A[a, -ν] * A[b, μ] * A[c, ν])


def test_fixed_values():
    _, T, f, d, (a, *_) = colour(3)
    assert [simplify(x) for x in (f[1, 2, 3], f[6, 5, 1], d[8, 8, 8])] == [1, Rational(1, 2), -1 / sympy.sqrt(3)]
    assert simplify_colour(T[4] * T[5] - T[5] * T[4]) == I * (T[3] + sympy.sqrt(3) * T[8]) / 2
    for tensor in (f[4, a, 5], f[a, 2, 7], d[a, 3, 3], d[8, a, 8], d[1, 4, a]):
        assert verify(tensor, simplify(tensor))
    _, T, *_ = colour(SYMBOL)
    assert cong(Lie(T[1], T[2]), I * T[3])
    assert cong(T[1] * T[2], T[2] * T[1] + I * T[3])
    assert not cong(T[1] * T[2], I * T[3] / 2 + 1)

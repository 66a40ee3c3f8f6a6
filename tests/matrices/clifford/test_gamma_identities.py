"""Products of gamma and Pauli matrices: ordering, contraction, the antisymmetric basis, and conjugates."""

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import (
    EpsilonTensor,
    Gamma,
    Gamma5,
    IndexSet,
    KroneckerDelta,
    Metric,
    Pauli,
    Spinor,
    Tensor,
    Trace,
    cong,
    contract_adjacent,
    contract_sigma,
    dagger,
    join_gammas,
    simplify,
    slash,
    sort,
)
from alakazam.core.arithmetic import product

d, m = sympy.symbols("d m")


def gammas(*indices):
    return product(map(Gamma, indices))


@pytest.fixture
def st():
    return IndexSet("spacetime", 4, signature=(3, 1))


@pytest.mark.parametrize("rewrite", [sort, simplify])
def test_ordering(st, rewrite):
    μ, ν = st.indices("μ ν")
    assert rewrite(gammas(ν, μ)) == -gammas(μ, ν) + 2 * Metric(μ, ν)
    assert rewrite(Gamma5() * Gamma(ν)) == -Gamma(ν) * Gamma5()
    ak.custom_sort_order(["γ5", "γ"])
    assert rewrite(Gamma(ν) * Gamma5()) == -Gamma5() * Gamma(ν)


@pytest.mark.parametrize("dimension", [4, 6, d])
def test_contractions(dimension):
    μ, a, b, c = IndexSet("spacetime", dimension).indices("μ a b c")
    extra = dimension - 4
    assert contract_adjacent(gammas(μ, -μ), Gamma) == dimension
    assert contract_adjacent(gammas(μ, a, -μ), Gamma) == (2 - dimension) * Gamma(a)
    assert contract_adjacent(gammas(μ, a, b, -μ), Gamma) == 4 * Metric(a, b) + extra * gammas(a, b)
    assert contract_adjacent(gammas(μ, a, b, c, -μ), Gamma) == -2 * gammas(c, b, a) - extra * gammas(a, b, c)
    assert simplify(Gamma(μ) * Gamma(a, b) * Gamma(-μ)) == extra * Gamma(a, b)
    assert simplify(Gamma(a, μ) * Gamma(-μ)) == (dimension - 1) * Gamma(a)


def test_contraction_reaches_across_what_commutes(st):
    μ, ν = st.indices("μ ν")
    T, M = ak.Mat("T", space="colour"), ak.Mat("M")
    assert simplify(ak.eliminate_matrices(Gamma(μ) * T * Gamma5() * Gamma(-μ)) + 4 * T * Gamma5()) == 0
    assert contract_adjacent(Gamma(μ) * M * Gamma(-μ)) == Gamma(μ) * M * Gamma(-μ)
    currents = Spinor("abar") * Gamma(μ) * Spinor("b") * Spinor("cbar") * Gamma(-μ) * Spinor("d")
    assert contract_adjacent(currents) == currents
    assert simplify(Gamma(μ) * Gamma(ν, space="other") - Gamma(ν, space="other") * Gamma(μ)) == 0


def test_slashed_vectors(st):
    μ, ν = st.indices("μ ν")
    p, q = Tensor("p", μ), Tensor("q", μ)
    assert simplify((slash(p) + m) * (slash(p) - m)) == simplify(p**2 - m**2)
    assert simplify(slash(p) * slash(q) + slash(q) * slash(p)) == simplify(2 * p * q[-μ])
    S, T = ak.SymmetricTensor("S", -μ, -ν), Tensor("T", -μ, -ν)
    assert simplify(gammas(μ, ν) * S) == simplify(S[μ, -μ])
    assert simplify(gammas(μ, ν) * (T + T[-ν, -μ])) == simplify(2 * T[μ, -μ])


def test_the_dirac_operator_squares_to_the_wave_operator(st):
    (μ,) = st.indices("μ")
    x = ak.Coordinate("x", st)
    D, ψ = ak.PartialDerivative("∂", -μ, wrt=x), Spinor("ψ", depends=x)
    assert simplify(ak.apply_derivative(slash(D)(slash(D)(ψ))) - D(D[μ](ψ))) == 0


def test_projectors(st):
    (μ,) = st.indices("μ")
    left, right = (1 - Gamma5()) / 2, (1 + Gamma5()) / 2
    assert simplify(left * left) == left
    assert simplify(left * right) == simplify(left * Gamma(μ) - Gamma(μ) * right) == 0
    assert simplify(I * gammas(*[st[value] for value in range(4)])) == Gamma5()


@pytest.mark.parametrize("dimension", [3, 10, d])
def test_join_gammas(dimension):
    a, b, c = IndexSet("spacetime", dimension).indices("a b c")
    η = Metric
    assert join_gammas(gammas(a, b)) == Gamma(a, b) + η(a, b)
    assert join_gammas(gammas(a, b, c)) == Gamma(a, b, c) + η(a, b) * Gamma(c) - η(a, c) * Gamma(b) + η(b, c) * Gamma(a)
    assert join_gammas(Gamma(a, c) * Gamma(-c, b)) == (dimension - 2) * Gamma(a, b) + (dimension - 1) * η(a, b)


def test_join_gammas_knows_the_dimension_and_its_limit():
    indices = IndexSet("spacetime", 2).indices("a_1:a_30")
    assert len(join_gammas(gammas(*indices[:3])).summands) == 3
    with pytest.raises(ak.LimitExceeded):
        join_gammas(gammas(*indices))


def test_cong_knows_the_identities_of_four_dimensions(st):
    a, b, c, e, f, g = st.indices("a b c e f g")
    η, γ5 = Metric, Gamma5()
    three = η(a, b) * Gamma(c) - η(a, c) * Gamma(b) + η(b, c) * Gamma(a)
    three += I * EpsilonTensor(a, b, c, e) * Gamma(-e) * γ5
    assert ak.verify(gammas(a, b, c), three)
    assert cong(gammas(a, b, c, f, g), three * gammas(f, g))
    assert not cong(gammas(a, b, c), gammas(c, b, a))
    assert cong(γ5, I * EpsilonTensor(-a, -b, -c, -e) * gammas(a, b, c, e) / -24)
    assert cong(ak.Lie(Gamma(a), Gamma(b)), 2 * Gamma(a, b))
    assert cong(Gamma(a, b) * γ5, I * EpsilonTensor(a, b, c, e) * Gamma(-c, -e) / 2)
    assert cong(Trace(γ5 * gammas(a, b, c, e, f, g)), Trace(γ5 * gammas(g, f, e, c, b, a)))


def test_cong_relates_fixed_values_to_sums(st):
    a, b = st.indices("a b")
    p, volume = Tensor("p", a), I * gammas(*[st[value] for value in range(4)])
    assert cong(slash(p), sum(p[-st[value]] * Gamma(st[value]) for value in range(4)))
    assert cong(volume * gammas(a, b), Gamma5() * gammas(a, b))
    assert not cong(volume * Gamma(a), Gamma(a) * Gamma5())
    assert cong(Gamma(a) * volume * Gamma(b), Gamma(a) * Gamma5() * Gamma(b))


@pytest.mark.parametrize("signature", [(1, 1), (1, 2), (1, 3), (3, 1), (0, 4), (4, 1)], ids=str)
def test_the_product_of_all_values_is_found_in_a_longer_chain(signature):
    spacetime = IndexSet("spacetime", sum(signature), signature=signature)
    a, b = spacetime.indices("a b")
    volume = gammas(*[-spacetime[spacetime.first_value + k] for k in range(spacetime.dimension)])
    chiral = [Gamma(a) * Gamma5()] if spacetime.dimension % 2 == 0 else []
    for rest in (Gamma(a), gammas(a, b), *chiral):
        result = simplify(volume * rest)
        assert ak.verify(result, volume * rest)
        assert all(index.value is None for term in result.terms for index in term.indices)


@pytest.mark.parametrize(("signature", "sign"), [((3, 1), 1), ((1, 3), -1)])
def test_the_dirac_conjugate(signature, sign):
    μ, ν = IndexSet("spacetime", 4, signature=signature).indices("μ ν")
    assert (dagger(Gamma(μ)), dagger(Gamma5()), dagger(Gamma(μ, ν))) == (sign * Gamma(μ), -Gamma5(), -Gamma(μ, ν))
    current = Spinor("ψbar") * Gamma(μ) * Gamma5() * Spinor("ψ")
    assert simplify(dagger(current)) == sign * current


def test_pauli_matrices():
    μ, ν, ρ = IndexSet("space", 3, signature="euclidean").indices("μ ν ρ")
    δ, σ = Metric, Pauli
    expected = δ(μ, ν) * σ(ρ) + I * EpsilonTensor(μ, ν, ρ) + δ(ν, ρ) * σ(μ) - δ(μ, ρ) * σ(ν)
    assert contract_sigma(σ(μ) * σ(ν) * σ(ρ)) == expected
    assert simplify(σ(μ) * σ(ν) - σ(ν) * σ(μ) - 2 * I * EpsilonTensor(μ, ν, ρ) * σ(-ρ)) == 0
    assert contract_sigma(σ(μ) * σ(-μ)) == 3
    assert simplify(Trace(σ(μ) * σ(ν) * σ(ρ))) == 2 * I * EpsilonTensor(μ, ν, ρ)
    assert dagger(σ(μ)) == σ(μ)


def test_pauli_matrices_at_fixed_values():
    space = IndexSet("space", 3, levels=False)
    x, y, z = (Pauli(space[value]) for value in (1, 2, 3))
    assert (contract_sigma(x * y), simplify(y * x), simplify(x * y * z), simplify(z * z)) == (I * z, -I * z, I, 1)


def test_reducing_pauli_matrices_in_either_order_agrees():
    i, j, k, l = IndexSet("space", 3, levels=False).indices("i j k l")
    assert cong(contract_sigma(Pauli(i) * Pauli(j) * Pauli(k)) * Pauli(l), product(map(Pauli, (i, j, k, l))))


def test_components(st):
    μ, ν = st.indices("μ ν")
    a, b, c = ak.spinor_indexset(st).indices("a b c")
    anticommutator = Gamma(μ, a, -b) * Gamma(ν, b, -c) + Gamma(ν, a, -b) * Gamma(μ, b, -c)
    assert simplify(anticommutator - 2 * Metric(μ, ν) * KroneckerDelta(a, -c)) == 0
    assert simplify(Gamma(μ, a, -b) * Gamma(ν, b, -a)) == 4 * Metric(μ, ν)


def test_the_components_of_pauli_matrices_are_complete_and_hermitian():
    (i,) = IndexSet("space", 3, levels=False).indices("i")
    a, b, c, e = IndexSet("doublet", algebra=ak.SUAlgebra(2)).indices("a b c e")
    δ = KroneckerDelta
    assert simplify(Pauli(i, a, -b) * Pauli(i, c, -e) - 2 * δ(a, -e) * δ(c, -b) + δ(a, -b) * δ(c, -e)) == 0
    assert dagger(Pauli(i, a, -b)) == Pauli(i, b, -a)
    assert simplify(dagger(Pauli(i, -a, -b)) + Pauli(i, a, b)) == 0

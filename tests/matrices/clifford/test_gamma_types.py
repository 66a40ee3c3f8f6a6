"""Building gamma and Pauli matrices, and what is refused."""

import pickle

import pytest
import sympy

import alakazam as ak
from alakazam import Gamma, Gamma5, IndexSet, InvalidArgument, Pauli, Spin, Tensor, slash


@pytest.fixture
def st():
    return IndexSet("spacetime", 4, signature=(3, 1))


def test_further_indices_give_components(st):
    μ, ν = st.indices("μ ν")
    a, b = ak.spinor_indexset(st).indices("a b")
    assert [type(g) for g in (Gamma(μ), Gamma(μ, ν), Gamma(μ, ν, a, -b))] == [ak.GammaM, ak.GammaM, ak.GammaT]
    assert Gamma(μ, ν).is_antisymmetric
    assert not Gamma(μ, a, -b).spaces
    assert ak.simplify(Gamma(μ, -μ)) == 0


def test_the_dotted_index_of_sigma_comes_last(st):
    (μ,) = st.indices("μ")
    (α,), (dot,) = IndexSet("weyl", algebra=Spin(4)).indices("α"), IndexSet("anti", algebra=Spin(4)).indices("αdot")
    assert Pauli(μ, dot, α) == Pauli(α, dot, μ) == Pauli(μ, α, dot)


def test_they_print_and_survive_storage(st):
    μ, ν = st.indices("μ ν")
    e = Gamma(μ, -ν) * Gamma5(st)
    assert str(e) == "γ^{μ}_{ν} γ^{5}"
    assert pickle.loads(pickle.dumps(e)) == ak.from_json(ak.to_json(e)) == ak.parse_latex(ak.to_latex(e)) == e


def test_slash_finds_the_spacetime_index(st):
    μ, ν = st.indices("μ ν")
    (a,) = IndexSet("colour", 8, levels=False).indices("a")
    assert slash(Tensor("A", a, -μ)) == Gamma(ν) * Tensor("A", a, -ν)
    assert slash(Tensor("F", -μ, -ν), ν) == Gamma(ν) * Tensor("F", -μ, -ν)
    x = ak.Coordinate("x", st)
    D, ψ = ak.PartialDerivative("∂", -μ, wrt=x), ak.Spinor("ψ", depends=x)
    assert slash(D)(ψ) == Gamma(μ) * D(ψ)


def test_the_explicit_matrices_are_the_textbook_ones(st):
    one, zero = sympy.eye(2), sympy.zeros(2)
    σ2 = sympy.Matrix([[0, -sympy.I], [sympy.I, 0]])

    def matrix(expression):
        return sympy.Matrix(ak.evaluate(expression, {}))

    assert matrix(Gamma(st[0])) == sympy.Matrix([[zero, one], [one, zero]])
    assert matrix(Gamma(st[2])) == sympy.Matrix([[zero, σ2], [-σ2, zero]])
    assert matrix(Gamma5(st)) == sympy.diag(-1, -1, 1, 1)
    assert matrix(Pauli(IndexSet("space", 3, levels=False)[2])) == σ2


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda st: Gamma(), "at least one index"),
        (lambda st: Gamma(0), "fixed value"),
        (lambda st: Gamma(*IndexSet("flavour", 3, metric=None).indices("i")), "symmetric metric"),
        (lambda st: Gamma(st[0], space=IndexSet("small", 2)), "4 components"),
        (lambda st: Gamma5(IndexSet("three", 3)), "odd dimension"),
        (lambda st: Gamma5(st[0]), "IndexSet"),
        (lambda st: ak.spinor_dimension(4), "IndexSet"),
        (lambda st: slash(Tensor("φ")), "free vector index"),
        (lambda st: ak.contract_sigma(Pauli(st[0]) * Pauli(st[1])), "three dimensions"),
    ],
)
def test_bad_input_names_its_cause(st, build, cause):
    with pytest.raises(InvalidArgument, match=cause):
        build(st)


def test_gamma5_asks_which_spacetime_is_meant():
    IndexSet("bulk", 6), IndexSet("brane", 4)
    with pytest.raises(InvalidArgument, match="which spacetime"):
        Gamma5()

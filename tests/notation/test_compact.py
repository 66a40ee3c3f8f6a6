"""The compact notation, with the examples of the paper's sections 3.4 and 6."""

import pytest

import alakazam as ak
from alakazam import LT, T, Tensor, generate_antisymmetric_tableau, generate_symmetric_tableau
from tests.notation.reading import assert_refused

with ak.Workspace() as WORLD:
    st = ak.IndexSet("spacetime", 4)
    a, b, c, d, e, f, i, j, k, l, α, β, γ, δ, μ, ν = st.indices("a:f i:l α:δ μ ν")
    adot, bhat, αdot, aa = ak.IndexSet("other", 2).indices("adot bhat αdot aa")
    x, θ = ak.Coordinate("x", st), ak.Coordinate("θ", st)


@pytest.fixture(autouse=True)
def world(workspace):
    with WORLD:
        yield


def test_indices_and_coordinates():
    assert T("A_ij^k_l{x,θ}") == Tensor("A", -i, -j, k, -l, depends=[x, θ])


def test_brackets_declare_symmetries():
    assert T("A_(α|βγ|δ){x}") == Tensor("A", -α, -β, -γ, -δ, depends=x, tableaux=generate_symmetric_tableau([1, 4]))
    tableaux = [generate_symmetric_tableau([1, 2]), generate_antisymmetric_tableau([3, 4, 5])]
    assert T("A_(a^b)_[c^de]f{x,θ}") == Tensor("A", -a, b, -c, d, e, f, depends=[x, θ], tableaux=tableaux)


def test_labels():
    vector = T("k_1^a")
    assert vector.labels == (("1", ak.lower),) and vector.indices == (a,)


def test_long_and_accented_indices():
    assert T("A_adot,bhat").indices == (-adot, -bhat)
    assert T("A_aa,b").indices == (-aa, -b)


def test_sums_products_and_numbers():
    A, B, F = Tensor("A", -μ), Tensor("B", μ), ak.AntisymmetricTensor("F", -μ, -ν)
    assert T("2 A_μ B^μ - 1//2 C + 0.25*(C + 4)") == 2 * A * B - Tensor("C") / 4 + 1
    assert T("F_[μν] F^μν") == F * F[μ, ν]


def test_the_papers_latex():
    assert LT(r"F_{\mu\nu}") == Tensor("F", -μ, -ν)
    assert LT(r"A^\mu B_\mu") == Tensor("A", μ) * Tensor("B", -μ)
    assert LT(r"\psi_{\dot\alpha}") == Tensor("ψ", -αdot)
    assert LT(r"A_\mu(x)") == Tensor("A", -μ, depends=x)
    assert LT(r"\frac{1}{2} A_\mu") == Tensor("A", -μ) / 2


def test_wildcards():
    wild_x, wild_y = ak.DummyPatternIndex("x"), ak.DummyPatternIndex("y")
    assert T("?A_?x?y") == T("?A_{?x?y}") == Tensor("?A", -wild_x, -wild_y)
    assert T("k_1^?x") == Tensor("k", wild_x, labels=1)
    assert T("??A_?x").name == "??A"
    assert ak.parse_pattern2tensor("?P_{?x}?Q^{?x}").factors == (Tensor("?P", -wild_x), Tensor("?Q", wild_x))
    assert [factor.name for factor in ak.parse_pattern2tensor("BC").factors] == ["B", "C"]


@pytest.mark.parametrize("pattern", ["", "A_{?x", "A + B", "2 A", "A_{?x}}"])
def test_a_malformed_pattern_is_an_error(pattern):
    with pytest.raises(ak.InvalidReplacementPattern):
        ak.parse_pattern2tensor(pattern)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A_μ{y}", "declared coordinates"),
        ("A{ }", "declared coordinates"),
        (r"A_\mu", "LT("),
        ("(A", "never closed"),
        ("A_μ B^μ C_μ", "more than twice"),
    ],
)
def test_mistakes(text, cause):
    assert_refused(text, cause, T)

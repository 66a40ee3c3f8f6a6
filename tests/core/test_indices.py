import pickle

import pytest
import sympy

import alakazam as ak
from alakazam import AlakazamError, EpsilonTensor, Index, IndexSet, Metric, Spin, Tensor


def test_defaults():
    st = IndexSet("spacetime")
    assert (st.dimension, st.signature, st.metric, st.position, st.grading) == (4, (1, 3), Metric, ak.upper, 0)
    assert (st.algebra, st.conjugate, st.lightcone) == (None, None, False)
    assert IndexSet("lightcone").lightcone
    assert IndexSet("spinor", 2, metric=EpsilonTensor).signature == (0, 2)
    d = sympy.Symbol("d")
    assert IndexSet("spacetime", d).signature == (1, d - 1)


@pytest.mark.parametrize(
    ("algebra", "dimension", "metric", "grading", "division_algebra"),
    [
        (ak.SUAlgebra(2), 2, EpsilonTensor, 0, "quaternion"),
        (ak.SUAlgebra(3), 3, None, 0, "complex"),
        (ak.SLAlgebra(2), 2, EpsilonTensor, 0, "real"),
        (ak.SOAlgebra(5), 5, Metric, 0, "real"),
        (ak.SpAlgebra(4), 4, ak.SymplecticForm, 0, "quaternion"),
        (Spin(3), 2, EpsilonTensor, 1, "real"),
        (Spin(4), 2, EpsilonTensor, 1, "complex"),
        (Spin(6), 4, None, 1, "quaternion"),
        (Spin(0, 3), 2, EpsilonTensor, 1, "quaternion"),
    ],
)
def test_an_algebra_fixes_the_rest(algebra, dimension, metric, grading, division_algebra):
    index_set = IndexSet("set", algebra=algebra)
    assert (index_set.dimension, index_set.metric, index_set.grading) == (dimension, metric, grading)
    assert algebra.division_algebra == division_algebra


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"dimension": 0}, "positive integer"),
        ({"dimension": "d"}, "SymPy symbol"),
        ({"signature": (1, 1)}, "does not add up"),
        ({"metric": EpsilonTensor}, "two dimensions"),
        ({"metric": ak.SymplecticForm, "dimension": 3}, "odd dimension"),
        ({"levels": False, "signature": (1, 3)}, "Euclidean"),
        ({"grading": "heavy"}, "grading"),
        ({"position": "left"}, "position"),
    ],
)
def test_impossible_options(options, cause):
    with pytest.raises(AlakazamError, match=cause):
        IndexSet("set", **options)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("μ", ["μ"]),
        (r"\mu \nu", ["μ", "ν"]),
        ("a:c, aa ab", ["a", "b", "c", "aa", "ab"]),
        ("ρ:τ", ["ρ", "σ", "τ"]),
        ("αdot:βdot", ["α̇", "β̇"]),
        (r"\dot\alpha \hat{a} \mu_1 \mu'", ["α̇", "â", "μ₁", "μ′"]),
        ("µ", ["μ"]),
    ],
)
def test_names(text, names):
    assert [index.name for index in IndexSet("set").indices(text)] == names


@pytest.mark.parametrize("text", ["f:a", "a:ω", "a?", "1", r"\nonsense"])
def test_bad_names(text):
    with pytest.raises(AlakazamError):
        IndexSet("set").indices(text)


def test_declaring_twice_gives_the_same_objects():
    st = IndexSet("spacetime", 4)
    μ = Index("μ", st)
    assert IndexSet("spacetime", 4, signature=(1, 3)).indices("μ") == (μ,)
    assert pickle.loads(pickle.dumps(-μ)) is -μ


def test_mixing_old_and_new_declarations_is_an_error():
    μ, ν = IndexSet("spacetime", 4).indices("μ ν")
    old = Tensor("F", μ, ν)
    with pytest.raises(ak.DeclarationConflict, match="tensor F"):
        old + ak.AntisymmetricTensor("F", μ, ν)
    (new_μ,) = IndexSet("spacetime", 3).indices("μ")
    with pytest.raises(ak.DeclarationConflict, match="index set spacetime"):
        old * Tensor("A", -new_μ)
    assert ak.simplify(old * old[-μ, -ν]) != 0


def test_index_values():
    st, space = IndexSet("spacetime", 4), IndexSet("space", 3, signature="euclidean")
    assert (st[0].value, space[3].value) == (0, 3)
    for index_set, value in [(st, 4), (space, 0), (st, -1)]:
        with pytest.raises(AlakazamError, match="run from"):
            index_set[value]


def test_a_weyl_spinor_in_four_dimensions_is_not_self_conjugate():
    with pytest.raises(AlakazamError, match="complex"):
        ak.conjugates(IndexSet("weyl", algebra=Spin(4)))


def test_workspaces_are_separate_and_a_failed_transaction_changes_nothing():
    st = IndexSet("spacetime")
    with ak.Workspace():
        assert ak.get_global_values() == {}
    before = ak.get_global_values()
    with pytest.raises(AlakazamError):
        ak.declare(Tensor("A", *st.indices([])), "text")
    assert ak.get_global_values() == before
    ak.clear_global()
    assert ak.get_global_values() == {}

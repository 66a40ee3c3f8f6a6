import pytest

import alakazam as ak


class Kaehler(ak.HermMetricBase):
    pass


@pytest.fixture
def indices():
    holomorphic = ak.IndexSet("holomorphic", 3, metric=None)
    antiholomorphic = ak.IndexSet("antiholomorphic", 3, metric=None, conjugate=holomorphic)
    return holomorphic.indices("i j") + antiholomorphic.indices("ibar jbar")


def test_a_form_contracts_with_its_inverse_in_either_slot(indices):
    i, j, I, J = indices
    h = Kaehler("h", -i, -I)
    v, w = ak.Tensor("v", i), ak.Tensor("w", I)
    for product, expected in [(h[j, I] * h * v, v[j]), (h[i, J] * h * w, w[J]), (h[i, I] * h, 3)]:
        assert ak.simplify(product) == expected
        assert ak.verify(product, expected)
    assert not ak.verify(h[i, I] * h, 2)


def test_two_forms_are_not_each_others_inverse(indices):
    i, j, I, _ = indices
    assert len(ak.simplify(Kaehler("h", -i, -I) * Kaehler("k", j, I)).factors) == 2


def test_a_norm_is_real(indices):
    i, j, I, J = indices
    v = ak.Tensor("v", i)
    assert ak.dagger(Kaehler("h", -i, -J)) == Kaehler("h", -j, -I)
    norm = Kaehler("h", -j, -I) * v[j] * ak.dagger(v)
    assert ak.cong(ak.dagger(norm), norm)


def test_refusals(indices):
    i, j, I, _ = indices
    for wrong in [(i, -I), (i, j), (i,)]:
        with pytest.raises(ak.InvalidMetricIndices):
            Kaehler("h", *wrong)
    with pytest.raises(ak.ComponentError, match="constant"):
        ak.verify(Kaehler("h", i, I, depends=ak.Coordinate("z", i.index_set)))

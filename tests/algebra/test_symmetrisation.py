import pytest
from hypothesis import given
from hypothesis import strategies as hs

import alakazam as ak
from alakazam import antisymmetrise, symmetrise
from tests.strategies import DERIVATIVES, TENSORS, Builder, assert_same, seeded


@pytest.fixture
def indices():
    return ak.IndexSet("spacetime", 4).indices("a b c d")


def test_the_weight_is_one_over_n_factorial(indices):
    a, b, c, _ = indices
    A = ak.Tensor("A", -a, -b, -c)
    even, odd = A + A[-b, -c, -a] + A[-c, -a, -b], A[-b, -a, -c] + A[-a, -c, -b] + A[-c, -b, -a]
    assert symmetrise(A, a, b, c) == (even + odd) / 6
    assert antisymmetrise(A, -a, -b, -c) == (even - odd) / 6
    assert ak.symmetrize is symmetrise
    assert ak.antisymmetrize is antisymmetrise


def test_across_a_derivative(indices):
    a, b, _, _ = indices
    x = ak.Coordinate("x", a.index_set)
    D, A = ak.PartialDerivative("∂", -a, wrt=x), ak.Tensor("A", -b, depends=x)
    assert antisymmetrise(D(A), a, b) == (D(A) - D[-b](A[-a])) / 2


def test_an_index_keeps_its_level(indices):
    a, b, _, _ = indices
    M = ak.Tensor("M", a, -b)
    assert symmetrise(M, a, b) == (M + M[-b, a]) / 2


def test_one_end_of_a_dummy_pair(indices):
    a, b, _, _ = indices
    M, V = ak.Tensor("M", -a, -b), ak.Tensor("V", b)
    assert antisymmetrise(M * V, -a, -b) == (M - M[-b, -a]) * V / 2


def test_zero_stays_zero(indices):
    assert symmetrise(0, *indices) == 0


def test_bad_indices_are_refused(indices):
    a, b, c, _ = indices
    i, j = ak.IndexSet("colour", 3, metric=None).indices("i j")
    A = ak.Tensor("A", a, b, i, -j)
    for given_, cause in [
        ((), "say which"),
        ((a, -a), "twice"),
        ((a, c), "not an index"),
        ((a, i), "one set"),
        ((i, j), "no metric"),
        (("a", "b"), "takes indices"),
    ]:
        with pytest.raises(ak.InvalidArgument, match=cause):
            symmetrise(A, *given_)


def test_mixed_levels_are_refused_where_the_metric_cannot_pass(indices):
    a, b, _, _ = indices
    x = ak.Coordinate("x", a.index_set)
    ak.Metric("g", -a, -b, depends=x)
    with pytest.raises(ak.InvalidArgument, match="does not pass"):
        symmetrise(ak.PartialDerivative("∂", -a, wrt=x)(ak.Tensor("V", b, depends=x)), a, b)


def test_fourteen_indices_are_refused_at_once():
    many = ak.IndexSet("spacetime", 4).indices("a:n")
    with pytest.raises(ak.LimitExceeded, match=r"limits\.terms"):
        symmetrise(ak.Tensor("A", *many), *many)


@hs.composite
def with_two_free_indices(draw):
    builder = Builder(draw, features=TENSORS | DERIVATIVES, depth=1)
    level = builder.chance(2)
    free = [builder.new_index(builder.sets[0]).at(level) for _ in range(2)]
    return builder.expression(free, terms=2), free


@seeded(20)
@given(with_two_free_indices())
def test_the_two_parts_add_up_to_the_whole(case):
    e, free = case
    assert_same(symmetrise(e, *free) + antisymmetrise(e, *free), e)
    assert_same(antisymmetrise(symmetrise(e, *free), *free), 0)

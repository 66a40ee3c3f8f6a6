import pytest
import sympy
from hypothesis import assume, given

import alakazam as ak
from alakazam import young_projection, young_projector_size
from tests.strategies import EVERYTHING, assert_same, expressions, seeded


@pytest.fixture
def indices():
    return tuple(-index for index in ak.IndexSet("spacetime", 4).indices("i:n"))


def test_the_projection_printed_in_the_paper(indices):
    A = ak.Tensor("A", *indices[:4], tableaux=ak.YoungTableau([3, 1], [1, 2, 4, 3]))
    by_name = {index.name: index for index in indices}
    printed = "-kjil +ljki -klij +likj -jkil -lkij +jlki +ijkl +ilkj +jikl -ljik -jlik"
    terms = [int(word[0] + "1") * A[[by_name[name] for name in word[1:]]] for word in printed.split()]
    assert young_projection(A) == sum(terms) / 8


def test_riemann(indices):
    a, b, c, d = indices[:4]
    R = ak.RiemannTensor(a, b, c, d)
    assert len(young_projection(R).summands) == 16
    assert ak.simplify(young_projection(R) - (2 * R + R[a, c, b, d] - R[a, d, b, c]) / 3) == 0
    m = sympy.Symbol("m")
    assert young_projection(m * R + m * R[a, c, d, b] + m * R[a, d, b, c]) == 0
    assert ak.simplify(young_projection(R * R[-a, -c, -b, -d] - R**2 / 2)) == 0


@pytest.mark.parametrize("shape", [[2], [1, 1, 1], [2, 1], [2, 2], [3, 1], [2, 1, 1], [3, 2], [2, 2, 1]])
def test_a_tensor_equals_its_projection_and_projecting_again_changes_nothing(indices, shape):
    rank = sum(shape)
    A = ak.Tensor("A", *indices[:rank], tableaux=ak.YoungTableau(shape, range(rank, 0, -1)))
    projected = young_projection(A)
    assert ak.cong(projected, A)
    assert young_projection(projected) == projected


def test_under_operators(indices):
    a, b, c, d, e, _ = indices
    x = ak.Coordinate("x", a.index_set)
    R, D = ak.RiemannTensor(a, b, c, d, depends=x), ak.Derivative("∇", e, wrt=x)
    assert young_projection(D(R)) == D(young_projection(R))
    assert young_projection(D(R + R[a, c, d, b] + R[a, d, b, c])) == 0


def test_an_operator_with_a_tableau_of_its_own(indices):
    a, b = indices[:2]
    O, φ = ak.Operator("O", a, b, tableaux=ak.YoungTableau([1, 1])), ak.Tensor("φ")
    assert young_projection(O(φ)) == (O(φ) - O[b, a](φ)) / 2


def test_nothing_to_project(indices):
    e = ak.Tensor("A", indices[0]) + 2 * ak.Tensor("B", indices[0])
    assert young_projection(e) == e
    assert young_projection(ak.Tensor("φ")) == ak.Tensor("φ")
    assert young_projection(3) == 3


def test_sizes(indices):
    R = ak.RiemannTensor(*indices[:4])
    assert [young_projector_size(ak.append(*[R] * n)) for n in (1, 2, 3)] == [16, 256, 4096]
    assert young_projector_size(ak.generate_riemann_tableau()) == 16
    assert young_projector_size(ak.Tensor("A", *indices)) == 1


def test_rank_fourteen_is_refused_at_once():
    S = ak.SymmetricTensor("S", *ak.IndexSet("spacetime", 4).indices("a:n"))
    assert young_projector_size(S) == 87_178_291_200
    with pytest.raises(ak.LimitExceeded, match="87,178,291,200"):
        young_projection(S)


@seeded(40)
@given(expressions(features=EVERYTHING))
def test_projection_keeps_the_value(e):
    assume(young_projector_size(e) <= 50)
    assert_same(young_projection(e), e)

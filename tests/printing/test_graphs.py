from collections import Counter
from xml.etree import ElementTree

import networkx
import pytest
from hypothesis import given

import alakazam as ak
from alakazam import Tensor, construct_tensorterm_graph, draw
from tests.printing import gallery
from tests.strategies import EVERYTHING, expressions, seeded


@pytest.fixture
def indices():
    return ak.IndexSet("spacetime", 4).indices("i:m")


def isomorphic(first, second):
    return networkx.is_isomorphic(
        construct_tensorterm_graph(first),
        construct_tensorterm_graph(second),
        node_match=networkx.isomorphism.categorical_node_match("colour", None),
        edge_match=networkx.isomorphism.categorical_multiedge_match("weight", None),
    )


def captions(diagram):
    return sorted(node.text for node in ElementTree.fromstring(diagram.svg).iter("{http://www.w3.org/2000/svg}text"))


def test_the_papers_graph(indices):
    i, j, k, l, m = indices
    term = ak.AntisymmetricTensor("A", l, m, -k) * ak.SymmetricTensor("B", -l, -m) * Tensor("C", -i, -j)
    graph = construct_tensorterm_graph(term)
    assert Counter(kind for _, kind in graph.nodes(data="kind")) == {"tensor": 3, "index": 7}
    assert Counter(weight for *_, weight in graph.edges(data="weight")) == {0: 7, -1: 3, 1: 1, 2: 2, -2: 2}


def test_isomorphism_ignores_dummy_names_and_follows_symmetries(indices):
    i, j, k, l, m = indices
    R, T = ak.Riemann(-i, -j, -k, -l), Tensor("T", i, j, k, l)
    assert isomorphic(R * T, T[m, j, k, l] * R[-l, -k, -m, -j])
    assert not isomorphic(R * T, R[-i, -k, -j, -l] * T)
    assert not isomorphic(T, T[j, i, k, l])


def test_isomorphism_keeps_matrices_and_operators_in_order(indices):
    A, B, O, P = ak.Mat("A"), ak.Mat("B"), ak.Operator("O"), ak.Operator("P")
    assert not isomorphic(A * B, B * A)
    assert not isomorphic(O(P(A)), P(O(A)))
    assert not isomorphic(O(A + 2 * B), O(2 * A + B))
    assert isomorphic(O(A + 2 * B), O(2 * B + A))


def test_a_diagram_names_each_factor_and_index_once(indices):
    i, j, k, *_ = indices
    assert captions(draw(3 * ak.Riemann(i, -i, -j, -k) * Tensor("p", j, labels=1))) == ["R", "i", "j", "k", "p₁"]


@pytest.mark.parametrize("name", gallery.AWKWARD)
def test_awkward_names_stay_text(name):
    assert captions(draw(Tensor(name))) == [name.replace("\n", "\ufffd")]


@pytest.mark.parametrize("function", [draw, construct_tensorterm_graph])
def test_a_sum_is_refused(function):
    with pytest.raises(ak.InvalidArgument, match="one term, but this has 2"):
        function(Tensor("a") + Tensor("b"))


@seeded(25)
@given(expressions(features=EVERYTHING))
def test_every_free_index_of_any_term_is_drawn(expression):
    for term in expression.terms:
        assert {index.name for index in term.free_indices} <= set(captions(draw(term)))

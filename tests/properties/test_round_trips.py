"""What is written out comes back the same."""

import pickle

from hypothesis import assume, given
from hypothesis import strategies as st

import alakazam as ak
from alakazam.core.traversal import walk
from tests.strategies import EVERYTHING, declare_tensors, expressions, seeded


@seeded(40)
@given(expressions(features=EVERYTHING, terms=2))
def test_pickle(e):
    copy = pickle.loads(pickle.dumps(e))
    assert copy == e
    assert hash(copy) == hash(e)
    assert repr(copy) == repr(e)


@seeded(60)
@given(st.data())
def test_latex(data):
    with ak.Workspace():
        e = data.draw(expressions(features=EVERYTHING, terms=2))
        # A digit does not say which set it belongs to.
        indices = [index for factor in walk(e) for index in factor.indices]
        assume(len({index.index_set for index in indices}) < 2 or all(index.value is None for index in indices))
        declare_tensors(e)
        latex = ak.to_latex(e)
        assert ak.parse_latex(latex) == e, latex


def test_components_that_look_like_a_power_of_a_namesake():
    α, β = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("α β")
    B = ak.Tensor("B", α, β)
    ak.declare(B, ak.Tensor("B", α))
    assert ak.parse_latex(ak.to_latex(B[1, 2])) == B[1, 2]


def test_a_bra_and_a_ket_of_one_name():
    bra, ket = ak.Bra("υ", space="right"), ak.Ket("υ", space="right")
    ak.declare(bra, ket)
    assert ak.parse_latex(ak.to_latex(bra * ket)) == bra * ket


def test_the_derivative_of_a_constant_before_a_bra():
    (μ,) = ak.IndexSet("spacetime", 4).indices("μ")
    x = ak.Coordinate("x", μ.index_set)
    gradient = ak.PartialDerivative("∂", μ, wrt=x)(ak.Tensor("h"))
    for state in (ak.Bra("a"), ak.Ket("b")):
        e = gradient * state * ak.Tensor("C", depends=x)
        declare_tensors(e)
        assert ak.parse_latex(ak.to_latex(e)) == e

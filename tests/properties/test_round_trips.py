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

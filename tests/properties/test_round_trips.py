"""What is written out comes back the same."""

import pickle

from hypothesis import given

import alakazam as ak
from tests.strategies import EVERYTHING, declare_tensors, expressions, seeded


@seeded(40)
@given(expressions(features=EVERYTHING, terms=2))
def test_pickle(e):
    copy = pickle.loads(pickle.dumps(e))
    assert copy == e
    assert hash(copy) == hash(e)
    assert repr(copy) == repr(e)

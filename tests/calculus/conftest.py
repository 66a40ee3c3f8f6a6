import pytest

from tests.calculus.worlds import spacetime


@pytest.fixture
def s(workspace):
    return spacetime()

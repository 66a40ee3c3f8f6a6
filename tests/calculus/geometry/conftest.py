import pytest

from tests.calculus.geometry.spaces import curved


@pytest.fixture
def s(workspace):
    return curved()

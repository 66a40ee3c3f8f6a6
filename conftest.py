"""Every test and doctest runs in a workspace of its own. Doctests also start with a few names."""

import builtins
import os
import sys

import pytest
import sympy

import alakazam

# Whether a progress bar appears depends on the machine's speed, and nbval would take one for a changed output.
os.environ["TQDM_DISABLE"] = "1"

# These are programs, not tests, and import tools that the tests do not need.
collect_ignore = ["tests/benchmarks", "tests/fuzz"]

_MAIN = sys.modules["__main__"]


def pytest_runtest_teardown():
    # An IPython shell takes the place of `__main__`, from which Dask could then start no worker.
    sys.modules["__main__"] = _MAIN
    # A doctest leaves its last value here, and IPython then stops keeping its own `_`.
    vars(builtins).pop("_", None)


@pytest.fixture(autouse=True)
def workspace(request):
    with alakazam.Workspace() as fresh:
        doctest = getattr(request.node, "dtest", None)
        if doctest is not None:
            doctest.globs.update(_example_names())
        yield fresh


@pytest.fixture
def example_names(workspace):
    return _example_names()


def _example_names():
    st = alakazam.IndexSet("spacetime", 4)
    names = {name: getattr(alakazam, name) for name in alakazam.__all__}
    names |= {index.name: index for index in st.indices("μ ν ρ σ")}
    return names | {"st": st, "x": alakazam.Coordinate("x", st), "sympy": sympy}

"""Every test and doctest runs in a workspace of its own. Doctests also start with a few names."""

import pytest
import sympy

import alakazam


@pytest.fixture(autouse=True)
def workspace(request):
    with alakazam.Workspace() as fresh:
        doctest = getattr(request.node, "dtest", None)
        if doctest is not None:
            st = alakazam.IndexSet("spacetime", 4)
            names = {name: getattr(alakazam, name) for name in alakazam.__all__}
            names |= {index.name: index for index in st.indices("μ ν ρ σ")}
            doctest.globs.update(names, st=st, x=alakazam.Coordinate("x", st), sympy=sympy)
        yield fresh

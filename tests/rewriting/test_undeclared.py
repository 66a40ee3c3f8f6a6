"""A name that a replacement brings under a derivative never gives a silent zero."""

import warnings

import pytest

import alakazam as ak


def test_an_undeclared_name_under_a_derivative_warns():
    μ, ν = ak.IndexSet("spacetime", 4).indices("μ ν")
    x = ak.Coordinate("x", μ.index_set)
    D, A, B = ak.PartialDerivative("∂", -μ, wrt=x), ak.Tensor("A", -ν, depends=x), ak.Tensor("B", -ν, depends=x)
    with pytest.warns(ak.AlakazamWarning, match="B is not declared"):
        ak.replace_pattern(D(A), "A_{?a}", "B_{?a}")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ak.replace_pattern(A, "A_{?a}", "B_{?a}") == ak.Tensor("B", -ν)
        ak.declare(B)
        assert ak.replace_pattern(D(A), "A_{?a}", "B_{?a}") == D(B)

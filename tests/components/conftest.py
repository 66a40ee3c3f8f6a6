from types import SimpleNamespace

import pytest

import alakazam as ak


@pytest.fixture
def s():
    """Minkowski space and two-component spinors, with their indices, coordinates and partial derivatives."""
    st, weyl = ak.IndexSet("spacetime", 4), ak.IndexSet("weyl", algebra=ak.Spin(4))
    μ, ν, ρ, σ, τ = st.indices("μ ν ρ σ τ")
    α, β, γ = weyl.indices("α β γ")
    x, θ = ak.Coordinate("x", st), ak.Coordinate("θ", weyl)
    d, dθ = ak.PartialDerivative("∂", -μ, wrt=x), ak.PartialDerivative("∂", -α, wrt=θ)
    return SimpleNamespace(**locals())

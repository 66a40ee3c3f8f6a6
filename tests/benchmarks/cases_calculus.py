"""Differentiation and integration by parts."""

from functools import reduce
from operator import mul

import alakazam as ak


def _position():
    st = ak.IndexSet("spacetime", 4, position="lower")
    a, b, _, _ = st.indices("a:d")
    x = ak.Coordinate("x", st)
    D, X = ak.PartialDerivative("∂", -a, wrt=x), ak.Tensor("X", b, depends=x)
    ak.add_derivative_action(D(X), ak.KroneckerDelta(-a, b))
    return a, b, D, X


def polynomial():
    a, b, D, X = _position()
    A, B = ak.SymmetricTensor("A", -a, -b), ak.Tensor("B", -a)
    e = A * X[a] * X[b] + B * X[a] + ak.Tensor("C")

    def check(result):
        assert ak.simplify(result - 2 * A * X - B) == 0
        assert len(result.summands) == 2

    return lambda: ak.rename_dummies(ak.eliminate_kronecker(ak.collect_terms(ak.apply_derivative(D(e))))), check


def monomial(n=100):
    a, _, D, X = _position()
    e = X**n

    def check(result):
        assert ak.simplify(result - n * X[-a] * X ** (n - 2)) == 0

    return lambda: ak.eliminate_kronecker(ak.contract_metrics(ak.collect_terms(ak.apply_derivative(D(e))))), check


def _divergence(names, rank):
    """∂^a of a product of six fields that carry five more derivatives, written out by the product rule."""
    st = ak.IndexSet("spacetime", 4)
    a, b, c, d, e, f = st.indices("a:f")
    x = ak.Coordinate("x", st)
    D = ak.PartialDerivative("∂", -a, wrt=x)
    if rank == 0:
        A, B, C, E, F, G = (ak.Tensor(name, depends=x) for name in names)
        factors = [D[-b](D[-c](A)), D(B), D[b](C), D[c](E), F, G]
    else:
        A, B, C, E, F, G = (ak.Tensor(name, a, depends=x) for name in names)
        factors = [D[-b](A), D[-c](B[b]), D[-d](C[c]), D[-e](E[d]), D[-f](F[e]), G[f]]
    divergence = ak.derive(D[a if rank == 0 else -a](reduce(mul, factors)))

    def check(result):
        assert result == 0
        assert len(divergence.summands) > 2

    return lambda: ak.drop_total_derivatives(divergence), check


def six_scalars():
    return _divergence("ABCEFG", 0)


def six_vectors():
    return _divergence("ABCEFG", 1)


def six_equal_vectors():
    return _divergence("AAAAAA", 1)


CASES = {
    "Differentiating the polynomial, on first use": (polynomial, None),
    "Derivative of X¹⁰⁰, on first use": (monomial, 0.05),
    "Total derivative, six scalars and six derivatives": (six_scalars, 2),
    "Total derivative, six vectors and six derivatives": (six_vectors, 2),
    "Total derivative, one vector six times and six derivatives": (six_equal_vectors, 2),
}

"""The σ^μ of two-component spinors, in both signatures."""

from types import SimpleNamespace

import pytest
from sympy import I

import alakazam as ak
from alakazam import EpsilonTensor, IndexSet, KroneckerDelta, Metric, Pauli, Spin, Tensor, cong, simplify
from alakazam.core.arithmetic import product


@pytest.fixture(params=[((3, 1), 1), ((1, 3), -1)], ids=["mostly minus", "mostly plus"])
def w(request):
    signature, sign = request.param
    st = IndexSet("spacetime", 4, signature=signature)
    weyl, dotted = IndexSet("weyl", algebra=Spin(4)), IndexSet("dotted", algebra=Spin(4))
    ak.conjugates(weyl, dotted)
    return SimpleNamespace(st=st, s=sign, v=st.indices("a:h"), u=weyl.indices("α:ζ"), d=dotted.indices("αdot:ζdot"))


def chain(w, vectors, closed=False):
    """σ^a σ̄^b σ^c …, with its natural index levels."""
    last = len(vectors) // 2 if closed else None
    return product(
        Pauli(v, w.u[(k + 1) // 2 % (last or 6)], w.d[k // 2]) if k % 2 else Pauli(v, -w.u[k // 2], -w.d[k // 2])
        for k, v in enumerate(vectors)
    )


def test_the_clifford_relation(w):
    a, b = w.v[:2]
    unit = KroneckerDelta(w.u[1], -w.u[0])
    assert simplify(chain(w, [a, b]) + chain(w, [b, a])) == simplify(2 * w.s * Metric(a, b) * unit)
    assert simplify(chain(w, [a, b], closed=True)) == 2 * w.s * Metric(a, b)


def test_completeness(w):
    (α, β), (α_dot, β_dot), μ = w.u[:2], w.d[:2], w.v[0]
    deltas = KroneckerDelta(β, -α) * KroneckerDelta(β_dot, -α_dot)
    assert simplify(Pauli(μ, -α, -α_dot) * Pauli(-μ, β, β_dot) - 2 * w.s * deltas) == 0
    epsilons = EpsilonTensor(-α, -β) * EpsilonTensor(-α_dot, -β_dot)
    assert simplify(Pauli(μ, -α, -α_dot) * Pauli(-μ, -β, -β_dot) - 2 * w.s * epsilons) == 0


def test_the_trace_of_four(w):
    a, b, c, d = w.v[:4]
    η = Metric
    expected = 2 * (η(a, b) * η(c, d) - η(a, c) * η(b, d) + η(a, d) * η(b, c) + I * EpsilonTensor(a, b, c, d))
    assert simplify(chain(w, w.v[:4], closed=True) - expected) == 0


@pytest.mark.parametrize(("length", "closed"), [(3, False), (4, False), (5, False), (6, True), (8, True)])
def test_long_chains_reduce_to_two_sigmas_at_most(w, length, closed):
    long = chain(w, w.v[:length], closed)
    reduced = simplify(long)
    assert max(sum(isinstance(f, Pauli) for f in term.factors) for term in reduced.terms) == (
        0 if closed else 2 - length % 2
    )
    assert ak.verify(long, reduced, trials=1)


def test_self_duality(w):
    a, b, c, d = w.v[:4]
    antisymmetric = chain(w, [a, b]) - chain(w, [b, a])
    dual = EpsilonTensor(a, b, -c, -d) * chain(w, [c, d])
    assert ak.verify(antisymmetric, -I * dual)
    assert simplify(antisymmetric + I * dual) == 0
    assert not cong(antisymmetric, I * dual)


def test_the_weyl_operator_squares_to_the_wave_operator(w):
    a, b = w.v[:2]
    x = ak.Coordinate("x", w.st)
    D, ψ = ak.PartialDerivative("∂", -a, wrt=x), Tensor("ψ", -w.u[1], depends=x)
    assert simplify(chain(w, [a, b]) * D(D[-b](ψ)) - w.s * D(D[a](ψ[-w.u[0]]))) == 0


def test_sigma_is_hermitian(w):
    assert ak.dagger(Pauli(w.v[0], -w.u[0], -w.d[1])) == Pauli(w.v[0], -w.u[1], -w.d[0])

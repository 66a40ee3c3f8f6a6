"""Traces of gamma matrices, here and in FORM, and a colour factor."""

import re
from itertools import combinations_with_replacement

import sympy

import alakazam as ak
from alakazam.core.arithmetic import product

COMPTON, LONG_TRACE = "Compton scattering, from the amplitude to Klein–Nishina", "Trace of 14 distinct gamma matrices"
SORTED_TRACE = "The same trace by simplify, which also sorts it"
PAIRINGS_OF_14 = 135_135


def compton():
    """The run builds the amplitude, squares it, takes the trace and goes on shell."""
    spacetime = ak.IndexSet("spacetime", 4, signature=(3, 1))
    μ, ν, a = spacetime.indices("μ ν a")
    m, e, s1, s2 = sympy.symbols("m e s1 s2")
    k1, k2, k3 = (ak.Tensor("k", a, labels=label) for label in "123")
    values = [0, s1 - s2, s1, 0, s2, m**2]

    def run():
        sympy.core.cache.clear_cache()
        s_channel = ak.Gamma(ν) * (ak.slash(k3 + k1) + m) * ak.Gamma(μ) / (2 * s1)
        u_channel = ak.Gamma(μ) * (ak.slash(k3 - k2) + m) * ak.Gamma(ν) / (2 * s2)
        vertex = -sympy.I * e**2 * (s_channel - u_channel)
        conjugate = ak.flip_all(ak.dagger(vertex))
        squared = ak.Trace((ak.slash(k1 + k3 - k2) + m) * vertex * (ak.slash(k3) + m) * conjugate)
        pairs = combinations_with_replacement([k1, k2, k3], 2)
        rules = [(p * q[-a], value) for (p, q), value in zip(pairs, values, strict=True)]
        return ak.simplify(ak.substitute(ak.eliminate_trace(squared), rules)) / 4

    def check(result):
        difference = 1 / s1 - 1 / s2
        klein_nishina = 2 * e**4 * (s1 / s2 + s2 / s1 + 2 * m**2 * difference + m**4 * difference**2)
        assert result == klein_nishina

    return run, check


def long_trace(evaluate=ak.eliminate_trace):
    indices = ak.IndexSet("spacetime", 4).indices("a:n")
    trace = ak.Trace(product(map(ak.Gamma, indices)))

    def check(result):
        assert len(result) == PAIRINGS_OF_14
        assert sum(coefficient for coefficient, _ in result) == 4  # with every η = 1 the trace is tr 1

    return lambda: evaluate(trace).summands, check


def colour_ladder():
    """A gluon self-energy of twenty f: each rung closes a triangle, which gives N/2."""
    N = sympy.Symbol("N")
    su = ak.ColourAlgebra(N)
    u, v, w = (su.adjoint.indices([name + letter for letter in "abcdefghij"]) for name in "uvw")
    (a,) = su.adjoint.indices("a")
    rungs = [su.f[u[k], w[k], u[k + 1]] * su.f[v[k], w[k], v[k + 1]] for k in range(9)]
    ladder = product([su.f[a, u[0], v[0]], *rungs, su.f[a, u[9], v[9]]])

    def check(result):
        assert result == N**10 * (N**2 - 1) / 2**9

    return lambda: ak.simplify_colour(ladder), check


CASES = {
    COMPTON: (compton, 0.4),
    LONG_TRACE: (long_trace, 2.0),
    SORTED_TRACE: (lambda: long_trace(ak.simplify), 2.0),
    "Colour factor of twenty structure constants": (colour_ladder, 0.2),
}

_COMPTON_IN_FORM = """Off statistics;
Vectors k1,k2,k3;
Symbols m,e,s1,s2;
Indices mu,nu;
#define S "(g_(1,k3)+g_(1,k1)+m*gi_(1))/(2*s1)"
#define U "(g_(1,k3)-g_(1,k2)+m*gi_(1))/(2*s2)"
Local M = e^4/4*(g_(1,k1)+g_(1,k3)-g_(1,k2)+m*gi_(1))*(g_(1,nu)*`S'*g_(1,mu)-g_(1,mu)*`U'*g_(1,nu))
    *(g_(1,k3)+m*gi_(1))*(g_(1,mu)*`S'*g_(1,nu)-g_(1,nu)*`U'*g_(1,mu));
trace4,1;
id k1.k1 = 0;
id k2.k2 = 0;
id k3.k3 = m^2;
id k1.k3 = s1;
id k2.k3 = s2;
id k1.k2 = s1-s2;
.sort
Local D = M - 2*e^4*(s1/s2+s2/s1+2*m^2*(1/s1-1/s2)+m^4*(1/s1-1/s2)^2);
Print D;
.end
"""
_LONG_TRACE_IN_FORM = """Off statistics;
Indices a1,...,a14;
Local T = g_(1,a1,...,a14);
tracen,1;
.sort
#$count = termsin_(T);
#write "terms=%$",$count
.end
"""


def _prints(expected):
    def check(output):
        assert expected in re.sub(r"\s", "", output), output

    return check


FORM_PROGRAMS = {
    COMPTON: (_COMPTON_IN_FORM, _prints("D=0;")),
    LONG_TRACE: (_LONG_TRACE_IN_FORM, _prints(f"terms={PAIRINGS_OF_14}")),
}
FORM_PROGRAMS[SORTED_TRACE] = FORM_PROGRAMS[LONG_TRACE]

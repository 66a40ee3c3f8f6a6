"""Superfields and integration over superspace."""

import alakazam as ak
from alakazam.superspace import branching, structures, traces
from tests.superspace.worlds import chiral, supercurrents, ttbar_operator, two_dimensions


def ttbar():
    def run():
        s = two_dimensions()
        fields, constraints = supercurrents(s)
        S, T, W, Wbar = fields
        solution = ak.solve_constraints(constraints, fields, s.space)
        return s, fields, ak.reduce_bp_with(ak.integrate(T * S - Wbar * W, s.space), solution)

    def check(result):
        s, fields, operator = result
        assert operator == ak.simplify(ttbar_operator(s, fields))

    return run, check


def symplectic_superfield():
    s = chiral(ak.Spin(4), ak.SpAlgebra(4))
    for cached in (branching.restrict, structures._sides, traces.independent_wirings):
        cached.cache_clear()

    def check(result):
        assert len(ak.simplify(result).summands) == 22

    return lambda: ak.generate_superfield("X", [s.θ], s.x), check


CASES = {
    "The supersymmetric TT̄ operator, from its constraints": (ttbar, 2),
    "The chiral superfield of Sp(4)": (symplectic_superfield, 2),
}

import pickle
from functools import cache
from itertools import product

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import Rule, Tensor, simplify
from alakazam.lightcone import minus, minus_plus, plus, plus_minus
from tests.superspace.worlds import four_dimensions, supercurrents, ttbar_operator, two_dimensions


def test_the_ttbar_operator():
    s = two_dimensions()
    fields, constraints = supercurrents(s)
    solution = ak.solve_constraints(constraints, fields, s.space)
    assert (len(solution.solved), len(solution.relations), solution.unsolved) == (7, 5, ())
    for constraint in constraints:
        assert ak.derive(ak.substitute(ak.derive(constraint), solution, repeat=True)) == 0
    S, T, W, Wbar = fields
    operator = ak.reduce_bp_with(ak.integrate(T * S - Wbar * W, s.space), solution)
    assert operator == simplify(ttbar_operator(s, fields))


def test_the_ttbar_operator_by_the_papers_loop():
    s = two_dimensions()
    fields, constraints = supercurrents(s)
    orders = [(0, 0), (0, 1), (1, 0), (1, 1)]
    solved, relations = [], []

    def apply(value, rules):
        for target, result in rules:
            value = ak.replace_pattern(value, ak.TensorTerm(target), result)
        return value

    @cache  # until the next rule is found
    def expand(i, order, known):
        constraint = ak.derive(apply(constraints[i], solved), s.space)
        return ak.derive(apply(ak.grassmann_coefficient(constraint, s.space, *order), relations))

    for field in fields:
        components = [ak.grassmann_coefficient(field, s.space, order).as_tensor() for order in orders]
        for i, order, d, component in product(range(5), orders, (None, s.dpp, s.dmm), components):
            found = ak.solve_linear(expand(i, order, len(solved + relations)), d(component) if d else component)
            if found[0] is not None:
                (relations if d else solved).append(found)
    relations = [(target, ak.derive(apply(value, solved))) for target, value in relations]
    relations = [(target, value) for target, value in relations if simplify(target - value) != 0]
    S, T, W, Wbar = (apply(field, solved) for field in fields)
    assert (len(dict(solved)), len(dict(relations))) == (7, 5)
    assert ak.reduce_bp_with(ak.integrate(T * S - Wbar * W, s.space), relations) == simplify(ttbar_operator(s, fields))


def test_a_chiral_superfield_is_a_function_of_y():
    s = four_dimensions()
    X = ak.generate_superfield("X", s.space, s.x)
    solution = ak.solve_constraints(s.Dbar(X), X, s.space)
    assert (len(solution.solved), solution.relations, solution.unsolved) == (6, (), ())
    Φ = ak.substitute(X, solution)
    assert ak.derive(s.Dbar(Φ), s.space) == 0
    # D̄ annihilates y = x + (i/2) θσθ̄.
    lowest = sum(term for term in X.terms if "Θ" not in term.weights)
    shift = I / 2 * s.θ[s.α] * s.σ * s.Θ[s.a] * s.nabla
    assert ak.derive(lowest + shift(lowest) + shift(shift(lowest)) / 2 - Φ, s.space) == 0


def test_a_linear_superfield_holds_a_conserved_current():
    s = four_dimensions()
    L = ak.generate_superfield("L", s.space, s.x)
    solution = ak.solve_constraints([s.D[s.α](s.D(L)), s.Dbar(s.Dbar[s.a](L))], [L], s.space)
    assert [rule.lhs.labels[0].text for rule in solution.solved] == ["(2,0)", "(0,2)", "(2,1)", "(1,2)", "(2,2)"]
    (conservation,) = solution.relations
    current = Tensor("L", s.α, s.a, labels="(1,1)", depends=s.x)
    assert (conservation.lhs, conservation.rhs, solution.unsolved) == (simplify(s.σ * s.nabla(current)), 0, ())


def test_plain_linear_equations():
    m = sympy.Symbol("m")
    A, B, C, J = map(Tensor, "ABCJ")
    solution = ak.solve_constraints([A + B - J, Rule(A - B, m * C), 2 * A - J - m * C], [A, B])
    assert dict(solution) == {A: simplify((J + m * C) / 2), B: simplify((J - m * C) / 2)}
    assert dict(ak.solve_constraints([A + B], [B, A])) == {B: -A}
    assert ak.solve_constraints([A - J, A - C], [A]).unsolved == (simplify(J - C),)
    assert repr(ak.solve_constraints([], [A])) == "no constraints"


def test_what_gives_no_rule_is_kept():
    μ, ν = ak.IndexSet("spacetime").indices("μ ν")
    A, B = Tensor("A", μ, ν), Tensor("B", μ, ν)
    solution = ak.solve_constraints([A + A[ν, μ]], [A])
    assert dict(solution) == {A[-μ, μ]: 0}
    assert solution.unsolved == (simplify(A + A[ν, μ]),)
    φ = Tensor("φ")
    solution = ak.solve_constraints([ak.Metric(μ, ν) * φ - B], [φ])
    assert dict(solution) == {φ: simplify(B[μ, -μ] / 4)}
    assert len(solution.unsolved) == 1


def test_a_constraint_with_two_signs_is_two_constraints():
    A, B = Tensor("A", plus_minus), Tensor("B", minus_plus)
    assert dict(ak.solve_constraints([A - B], [A])) == {A[plus]: B[minus], A[minus]: B[plus]}


def test_bad_constraints_are_refused():
    A, B = Tensor("A"), Tensor("B")
    for message, constraints, unknowns in [
        ("must be linear", [A * B - 1], [A, B]),
        ("must be linear", [A**-1 - B], [A]),
        ("contradict", [A - 1, A - 2], [A]),
        ("an unknown is a tensor", [A], [A * B]),
        ("needs a list", [A], []),
    ]:
        with pytest.raises(ak.InvalidArgument, match=message):
            ak.solve_constraints(constraints, unknowns)


def test_a_solution_displays_pickles_and_saves():
    s = two_dimensions()
    fields, constraints = supercurrents(s)
    solution = ak.solve_constraints(constraints, fields, s.space)
    assert solution._repr_latex_().count(r"\to") == repr(solution).count("->") == 12
    for copy in (pickle.loads(pickle.dumps(solution)), ak.from_json(ak.to_json(solution))):
        assert (copy, hash(copy)) == (solution, hash(solution))

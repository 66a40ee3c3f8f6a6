import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as hs

import alakazam as ak
from alakazam.algebra.elimination import Echelon, within_support
from alakazam.algebra.solver import reduce_modulo
from alakazam.canonical.collecting import canonical_terms
from tests.strategies import seeded

WIDTH = 7
rows = hs.lists(hs.sampled_from([0, 0, 0, 1, -1, 2, 3]), min_size=WIDTH, max_size=WIDTH)


def sparse(row):
    return {column: entry for column, entry in enumerate(row) if entry}


def dense(vector):
    return sympy.Matrix([[vector.get(column, 0) for column in range(WIDTH)]])


@seeded(60)
@given(hs.lists(rows, min_size=1, max_size=6), rows)
def test_elimination_agrees_with_sympy(matrix, row):
    echelon, relations = Echelon(map(sparse, matrix)), sympy.Matrix(matrix)
    rank = relations.rank()
    assert len(echelon.solved) == rank
    remainder, own = echelon.remainder(sparse(row)), within_support(sparse(row), echelon)
    assert remainder.keys().isdisjoint(echelon.solved)
    assert own.keys() <= sparse(row).keys()
    for form in (remainder, own):
        assert relations.col_join(dense(form) - sympy.Matrix([row])).rank() == rank
        assert (not form) == (relations.col_join(sympy.Matrix([row])).rank() == rank)


def test_symbolic_entries():
    a, b = sympy.symbols("a b")
    echelon = Echelon([{0: 1, 1: -1}, {1: 1, 2: -1}])
    assert echelon.remainder({0: 1 / (a + b), 1: 1 / (a - b), 2: -2 * a / (a**2 - b**2)}) == {}
    assert Echelon([{0: 1, 1: a - 2}]).remainder({1: a**2 - 4}) == {0: -a - 2}


def F(n):
    return ak.Tensor("F", labels=n)


def number(term):
    return int(term.labels[0].text)


def fibonacci(last):
    def relations(term):
        for n in range(max(number(term), 2), min(number(term) + 2, last) + 1):
            yield (F(n) - F(n - 1) - F(n - 2)).summands

    return relations


def reduced(e, last=10, **options):
    return reduce_modulo(ak.TensorExpression(e), fibonacci(last), canonical_terms, what="the recurrence", **options)


def test_the_preference_says_which_terms_are_kept():
    assert reduced(F(10), preference=number) == 55 * F(1) + 34 * F(0)
    assert reduced(F(8), preference=lambda term: -number(term)) == F(10) - F(9)


def test_the_short_form_is_no_longer_than_the_input():
    assert reduced(F(10), preference=number, shortest=True) == F(10)
    assert reduced(55 * F(1) + 34 * F(0), preference=number, shortest=True) == F(10)


def test_zero_is_found_without_exploring_everything():
    assert reduced(F(7) - 2 * F(5) - F(4), last=10**9) == 0


def test_the_limit(monkeypatch):
    monkeypatch.setattr(ak.limits, "relations", 50)
    with pytest.raises(ak.LimitExceeded, match=r"the recurrence.*alakazam\.limits\.relations"):
        reduced(F(7), last=10**9)

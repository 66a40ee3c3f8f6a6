"""`parse_latex(to_latex(e))` gives back `e`, once its tensors are declared."""

import sympy
from hypothesis import given

import alakazam as ak
from alakazam import Tensor, parse_latex, to_latex
from alakazam.core.traversal import walk
from tests.printing import gallery
from tests.strategies import EVERYTHING, declare_tensors, expressions, seeded


def read_back(expression):
    declare_tensors(expression)
    return parse_latex(to_latex(expression))


def is_readable(expression):
    """False for what declarations cannot settle: a bra and a ket of one name share one, and δ¹₀ names no set."""
    return not any(
        isinstance(factor, ak.BraBase)
        or (isinstance(factor, ak.KroneckerBase) and not factor.free_indices and not factor.dummies)
        for factor in walk(expression)
    )


def test_the_gallery():
    for expression, *_ in gallery.expressions():
        assert read_back(expression) == expression, to_latex(expression)


def test_awkward_names_and_labels():
    for expression in gallery.awkward_expressions():
        assert read_back(expression) == expression, to_latex(expression)


def test_what_a_notebook_shows_over_several_lines():
    total = sum((-1) ** number * Tensor("a", labels=number) / 2 for number in range(60))
    declare_tensors(total)
    assert parse_latex(total._repr_latex_()) == total


def test_with_coordinates_shown():
    cases = gallery.expressions()
    ak.show_function_of(True)
    for expression, *_ in cases:
        assert read_back(expression) == expression, to_latex(expression)


def test_namesakes():
    μ, ν = ak.IndexSet("spacetime", 4).indices("μ ν")
    scalar, vector, labelled, matrix = Tensor("k"), Tensor("k", μ), Tensor("k", μ, labels=1), Tensor("k", μ, ν)
    ak.declare(scalar, vector, labelled, matrix, sympy.Symbol("i"))
    lower_one = -μ.index_set[1]
    for expression in (
        scalar**2,
        scalar**12,
        vector[2],
        vector[3],
        vector[lower_one],
        labelled[lower_one],
        1j * matrix,
    ):
        assert parse_latex(to_latex(expression)) == expression, to_latex(expression)


@seeded(40)
@given(expressions(features=EVERYTHING - {"fixed"}).filter(is_readable))
def test_random_expressions(expression):
    assert read_back(expression) == expression, to_latex(expression)


@seeded(30)
@given(expressions(sets=["spacetime"], features=EVERYTHING).filter(is_readable))
def test_random_components(expression):
    """In one index set, since a fixed value does not say which set it is of."""
    assert read_back(expression) == expression, to_latex(expression)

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


def test_a_partial_names_its_coordinate_where_its_index_does_not():
    st = ak.IndexSet("spacetime", 4)
    μ, ν = st.indices("μ ν")
    x, y = ak.Coordinate("x", st), ak.Coordinate("y", st)
    G, φ = Tensor("G", depends=[x, y]), Tensor("φ", depends=x)
    dx, dy = (ak.PartialDerivative("∂", -μ, wrt=point) for point in (x, y))
    assert repr(dx(G) - dy(G)) == "(∂/∂x^{μ})G - (∂/∂y^{μ})G"
    assert to_latex(dy[μ](G)) == r"\frac{\partial}{\partial y_{\mu}} G"
    assert to_latex(dx(φ)) == r"\partial_{\mu} \phi"
    for expression in (dx(G) - dy(G), dx[ν](dy(G)) * G, dy(G * φ) * dx[μ](G), dy[-st[0]](G) * dx[st[2]](G)):
        assert read_back(expression) == expression


def test_a_time_derivative_of_one_field_has_no_brackets():
    t = ak.Coordinate("t")
    q, rate = Tensor("q", depends=t), ak.PartialDerivative("∂", wrt=t, labels="t")
    assert to_latex(rate(rate(q))) == r"\partial_{\text{t}} \partial_{\text{t}} q"
    for expression in (rate(rate(q)) * q, rate(q) ** 2, rate(q**2), rate(1 / q)):
        assert read_back(expression) == expression

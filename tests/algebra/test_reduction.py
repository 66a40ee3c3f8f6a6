import pytest
import sympy
from hypothesis import assume, given

import alakazam as ak
from alakazam import cong, hard_simplify, multiterm_reduce
from alakazam.algebra import relation_hooks
from tests.strategies import EVERYTHING, assert_same, expressions, seeded


class Names:
    """Tensors spelled with one letter an index: a capital is upper."""

    def __init__(self, dimension=4, **options):
        self.set = ak.IndexSet("spacetime", dimension, **options)
        self.indices = {index.name: index for index in self.set.indices("a:n")}
        self.x = ak.Coordinate("x", self.set)

    def __call__(self, letters):
        return [self.indices[letter.lower()].at(letter.isupper()) for letter in letters]

    def R(self, letters):
        return ak.RiemannTensor(*self(letters), depends=self.x)


@pytest.fixture
def n():
    return Names()


def bianchi(n):
    return n.R("abcd") + n.R("acdb") + n.R("adbc")


def test_without_flags_it_is_simplify(n):
    assert hard_simplify(ak.AntisymmetricTensor("A", *n("AB")) * ak.SymmetricTensor("B", *n("ab"))) == 0
    assert hard_simplify(bianchi(n)) == n.R("adbc") + n.R("abcd") - n.R("acbd")


def test_bianchi_and_its_contraction(n):
    assert hard_simplify(bianchi(n), multiterm=True) == 0
    contracted = n.R("abcd") * n.R("ACBD") - n.R("abcd") ** 2 / 2
    assert hard_simplify(contracted) != 0
    assert multiterm_reduce(contracted) == 0
    assert multiterm_reduce(n.R("abcd") * n.R("ACBD")) == n.R("abcd") ** 2 / 2


def test_a_cubic_identity(n):
    # R_{abcd} R^{a}{}_e{}^{c}{}_f R^{bfde} = I₂ - I₁/4, in the two invariants that have no Ricci tensor.
    first, second = n.R("abcd") * n.R("ABef") * n.R("CDEF"), n.R("abcd") * n.R("AeCf") * n.R("BEDF")
    e = n.R("abcd") * n.R("AeCf") * n.R("BFDE") - second + first / 4
    assert ak.verify(e)
    assert multiterm_reduce(e) == 0
    assert len(multiterm_reduce(e + first).summands) == 1


def test_the_result_is_as_short_as_one_term_where_it_can_be(n):
    terms = [n.R("abcd"), n.R("acdb"), n.R("adbc")]
    for term in terms:
        assert multiterm_reduce(term) == ak.simplify(term)
        assert multiterm_reduce(bianchi(n) - term) == ak.simplify(-term)


def test_symbolic_coefficients(n):
    p, q = sympy.symbols("p q")
    e = n.R("abcd") * n.R("ACBD") * (1 / (p + q) + 1 / (p - q)) - p / (p**2 - q**2) * n.R("abcd") ** 2
    assert multiterm_reduce(e) == 0
    assert multiterm_reduce(p * bianchi(n) + q * n.R("abcd")) == q * n.R("abcd")


def test_under_derivatives(n):
    D, E = ak.Derivative("∇", *n("A"), wrt=n.x), ak.PartialDerivative("∂", *n("e"), wrt=n.x)
    assert multiterm_reduce(E(D(n.R("abcd"))) + E(D(n.R("acdb"))) + E(D(n.R("adbc")))) == 0
    assert multiterm_reduce(D(n.R("abcd"))) != 0


def test_inside_a_function(n):
    V = sympy.Function("V")
    first, second = ak.function(V, n.R("abcd") * n.R("ACBD")), ak.function(V, n.R("abcd") ** 2 / 2)
    D = ak.Operator("O")
    assert multiterm_reduce(first - second) == 0
    assert cong(D(first), D(second))
    assert not cong(first, ak.function(V, n.R("abcd") ** 2))


def test_contraction_with_epsilon_or_a_form(n):
    assert multiterm_reduce(n.R("abcd") * ak.EpsilonTensor(*n("EBCD"))) == 0
    assert multiterm_reduce(n.R("abcd") * ak.AntisymmetricTensor("H", *n("ABC"))) == 0
    ψ = ak.Fermion("ψ", *n("A"))
    assert multiterm_reduce(n.R("abcd") * ψ * ψ[n("B")] * ψ[n("C")]) == 0


def test_a_hook_tableau(n):
    Y = ak.Tensor("Y", *n("abc"), tableaux=ak.YoungTableau([2, 1], [1, 3, 2]))
    assert multiterm_reduce(Y + Y[n("bca")] + Y[n("cab")]) == 0
    assert multiterm_reduce(Y + Y[n("cba")]) != 0


def test_a_tableau_too_large_to_project():
    n = Names(11)
    W = ak.Tensor("W", *n("abcdefghij"), tableaux=ak.YoungTableau([2] * 5, [1, 6, 2, 7, 3, 8, 4, 9, 5, 10]))
    assert cong(W * ak.AntisymmetricTensor("H", *n("ABCDEFG")), 0)


def test_the_limit_is_an_error_and_not_the_input(n, monkeypatch):
    monkeypatch.setattr(ak.limits, "relations", 5)
    with pytest.raises(ak.LimitExceeded, match=r"alakazam\.limits\.relations"):
        multiterm_reduce(n.R("abcd") * n.R("efgh"))


def test_cong_takes_numbers_and_any_free_indices(n):
    θ = sympy.Symbol("θ")
    assert cong(ak.KroneckerDelta(*n("Aa")), 4) is True
    assert cong(1, 2) is False
    assert cong(bianchi(n), 0)
    assert cong((sympy.sin(θ) ** 2 + sympy.cos(θ) ** 2) * n.R("abcd"), n.R("cdab"))
    assert not cong(θ * n.R("abcd"), n.R("abcd"))
    assert cong(n.R("abcd"), n.R("abce")) is False
    assert cong(n.R("abcd"), 1) is False
    with pytest.raises(ak.InvalidArgument):
        cong(n.R("abcd"), "R")


def test_cong_clears_denominators():
    φ = ak.Tensor("φ")
    assert cong(1 / (1 - φ) + 1 / (1 + φ), 2 / (1 - φ**2))
    assert cong((1 - φ) ** 0.5, (1 - φ) * (1 - φ) ** -0.5)
    assert not cong(1 / (1 - φ), 1 / (1 + φ))
    assert not cong((1 - φ) ** -1.5, φ)


def test_cong_uses_the_dimension_for_classes_tied_to_it(monkeypatch):
    class Tied(ak.TensorBase):
        pass

    n = Names(2)
    e = ak.antisymmetrise(Tied("t", *n("abc")), *n("abc"))
    monkeypatch.setattr(relation_hooks, "_tied", [])
    assert not cong(e, 0)
    relation_hooks.tied_to_dimension(Tied)
    assert cong(e, 0)


def test_cong_applies_the_product_rule(n):
    D, φ = ak.PartialDerivative("∂", *n("e"), wrt=n.x), ak.Tensor("φ", depends=n.x)
    assert cong(D(φ * n.R("abcd")), D(φ) * n.R("abcd") - φ * D(n.R("acdb") + n.R("adbc")))


@seeded(30)
@given(expressions(features=EVERYTHING, depth=1))
def test_reduction_keeps_the_value_and_adds_no_terms(e):
    reduced = multiterm_reduce(e)
    assert_same(reduced, e)
    assert len(reduced.summands) <= len(ak.simplify(e).summands)


@seeded(30)
@given(expressions(features=EVERYTHING))
def test_an_expression_is_congruent_to_its_projection(e):
    assume(ak.young_projector_size(e) <= 300)
    assert cong(e, ak.young_projection(e))

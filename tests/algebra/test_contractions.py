import pytest
import sympy

import alakazam as ak
from alakazam import all_contractions
from alakazam.algebra import relation_hooks
from alakazam.algebra.slots import Layout
from alakazam.core.expressions import from_factors


def counts(tensors, free=()):
    return tuple(len(all_contractions(tensors, free, dimension_identities=flag)) for flag in (False, True))


def riemann(dimension):
    return ak.RiemannTensor(*ak.IndexSet("spacetime", dimension).indices("a:d"))


def vectors(index, count):
    return [ak.Tensor("v", index, labels=k) for k in range(count)]


def test_riemann_scalars():
    # Fulling, King, Wybourne and Cummins (1992). The 13 quartic ones in four dimensions are in the benchmark.
    R = riemann(4)
    assert [counts([R] * n) for n in (1, 2, 3)] == [(1, 1), (3, 3), (8, 6)]
    assert len(all_contractions([R] * 4)) == 26


@pytest.mark.parametrize(("dimension", "expected"), [(2, [1, 1, 1]), (3, [1, 2, 3]), (sympy.Symbol("d"), [1, 3, 8])])
def test_riemann_scalars_in_other_dimensions(dimension, expected):
    # In three dimensions they are the symmetric polynomials in the eigenvalues of the Ricci tensor.
    R = riemann(dimension)
    assert [len(all_contractions([R] * n, dimension_identities=True)) for n in (1, 2, 3)] == expected


def test_the_quadratic_basis_is_the_usual_one():
    R = riemann(4)
    a, b, c, _ = R.indices
    usual = [R[a, b, -a, -b] ** 2, R[c, a, -c, b] ** 2, R**2]
    assert all(
        ak.cong(found, wanted) or ak.cong(found, -wanted)
        for found, wanted in zip(all_contractions([R, R]), usual, strict=True)
    )


def test_free_indices_may_stand_on_metrics():
    R = riemann(4)
    a, b, c, d = R.indices
    found = all_contractions([R], free=(-a, -b))
    assert [set(term.free_indices) for term in found] == [{-a, -b}] * 2
    assert any(ak.cong(term, ak.Metric(-a, -b) * R[c, d, -c, -d]) for term in found)
    assert counts([R, R], (a, b)) == (7, 6)  # the Lanczos identity removes one
    assert len(all_contractions([], (a, b, c, d))) == 3


@pytest.mark.parametrize(
    ("options", "count", "expected"),
    [
        ({"dimension": 2}, 6, (15, 10)),  # C(6, 3) / 2
        ({"dimension": 3, "levels": False}, 6, (15, 15)),
        ({"algebra": ak.SUAlgebra(2)}, 6, (15, 5)),  # Catalan
        ({"algebra": ak.Spin(4)}, 4, (3, 2)),
        ({"algebra": ak.SpAlgebra(4)}, 6, (15, 14)),
        ({"dimension": 4}, 3, (0, 0)),
    ],
)
def test_distinct_vectors(options, count, expected):
    (i,) = ak.IndexSet("space", **options).indices("i")
    assert counts(vectors(i, count)) == expected


def test_with_epsilon():
    i, j, k = ak.IndexSet("space", 3, levels=False).indices("i j k")
    assert counts([ak.EpsilonTensor(i, j, k), *vectors(i, 5)]) == (10, 6)  # the singlets in five triplets
    a, b, c = ak.IndexSet("colour", algebra=ak.SUAlgebra(3)).indices("a b c")
    ε = ak.EpsilonTensor(-a, -b, -c)
    assert counts([ε, ε, *vectors(a, 6)]) == (10, 5)


def test_traces_of_a_matrix_count_partitions():
    a, b = ak.IndexSet("plane", 2, metric=None).indices("a b")
    assert [counts([ak.Tensor("M", a, -b)] * n) for n in (2, 3, 4, 5)] == [(2, 2), (3, 2), (5, 3), (7, 3)]


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ([2, 1], 2),
        ([3, 1], 3),
        ([2, 1, 1], 3),
        ([3, 2], 5),
        ([3, 1, 1], 6),
        ([2, 2, 2], 5),
        ([3, 3], 5),
        ([3, 2, 1], 16),
    ],
)
def test_a_tableau_has_as_many_index_orders_as_standard_fillings(shape, expected):
    indices = ak.IndexSet("space", 6, metric=None).indices("a:f")[: sum(shape)]
    assert len(all_contractions([ak.Tensor("Y", *indices, tableaux=ak.YoungTableau(shape))], indices)) == expected


def test_gradings():
    a, b = ak.IndexSet("spacetime", 4).indices("a b")
    assert all_contractions([ak.Fermion("ψ", a)] * 2) == []
    (α,) = ak.IndexSet("weyl", algebra=ak.Spin(4)).indices("α")
    θ = ak.Tensor("θ", α)
    assert counts([θ] * 2) == (1, 1)
    assert counts([θ] * 4) == (0, 0)  # θ has two components
    assert all_contractions([ak.Boson("λ", α)] * 2) == []
    assert counts([ak.AntisymmetricTensor("F", a, b)] * 4) == (2, 2)


def test_two_index_sets():
    a, b = ak.IndexSet("spacetime", 4).indices("a b")
    (i,) = ak.IndexSet("flavour", 5, levels=False).indices("i")
    assert len(all_contractions([ak.Tensor("A", a, i)] * 4)) == 2
    assert len(all_contractions([ak.AntisymmetricTensor("F", a, b, i)] * 4)) == 4  # the four F⁴ terms of Yang–Mills


def test_derivatives():
    a, b, c = ak.IndexSet("spacetime", 4).indices("a b c")
    x = ak.Coordinate("x", a.index_set)
    D, E = ak.PartialDerivative("∂", -a, wrt=x), ak.Derivative("D", -a, wrt=x)
    h, φ = ak.SymmetricTensor("h", -b, -c, depends=x), ak.Tensor("φ", depends=x)
    assert len(all_contractions([D(h)] * 2)) == 5  # the Fierz–Pauli ansatz, before integrating by parts
    assert len(all_contractions([D(D[-b](φ))] * 3)) == 3
    assert len(all_contractions([E(E[-b](φ))] * 2)) == 3


def test_dummies_stay_contracted():
    R = riemann(4)
    a, b, c, _ = R.indices
    assert len(all_contractions([R[c, a, -c, b]] * 3)) == 3


def test_bad_input():
    R = riemann(4)
    a, b, c, d = R.indices
    D = ak.PartialDerivative("∂", -a, wrt=ak.Coordinate("x", a.index_set))
    for arguments, cause in [
        (([R + R[a, c, b, d]],), "single tensors"),
        (([D, R],), "no operand"),
        (([R], (a, -a)), "twice"),
        (([R], "ab"), "free takes"),
        (("R",), "expected a tensor"),
    ]:
        with pytest.raises(ak.InvalidArgument, match=cause):
            all_contractions(*arguments)


def test_a_registered_relation(monkeypatch):
    monkeypatch.setattr(relation_hooks, "_sources", [])
    R = riemann(4)
    x = ak.Coordinate("x", R.indices[0].index_set)
    (e,) = x.index_sets[0].indices("e")
    gradient = ak.Derivative("∇", -e, wrt=x)(R.replace(depends=x))

    @relation_hooks.linear_relations(ak.Derivative)
    def differential_bianchi(term):
        layout = Layout(term)
        for factor, start, _ in layout.sites:
            for pair in ((1, 2), (3, 4)) if factor.is_operator else ():
                relation, slots = [], layout.slots.copy()
                i, j, k = start, start + pair[0], start + pair[1]
                for _ in range(3):
                    slots[i], slots[j], slots[k] = slots[j], slots[k], slots[i]
                    relation.append((1, from_factors(layout.filled(slots))))
                yield relation

    assert len(all_contractions([gradient] * 2)) == 4  # Fulling, King, Wybourne and Cummins


def test_an_abbreviation_hides_no_identity(monkeypatch):
    monkeypatch.setattr(relation_hooks, "_abbreviations", [])
    a, b, c = ak.IndexSet("plane", 2, metric=None).indices("a b c")
    M = ak.Tensor("M", a, -b)

    class Square(ak.TensorBase):
        pass

    @relation_hooks.abbreviation(Square)
    def write_out(factor):
        return M[factor.indices[0], -c] * M[c, factor.indices[1]]

    assert list(relation_hooks.written_out(Square("S", a, -b).terms[0])) == [M[a, -c] * M[c, -b]]

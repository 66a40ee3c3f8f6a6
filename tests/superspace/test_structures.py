import pickle
from collections import Counter
from math import comb

import numpy as np
import pytest
import sympy

import alakazam as ak
from alakazam.superspace.branching import partitions, restrict, transposed
from alakazam.superspace.groups import Group
from alakazam.superspace.traces import independent_wirings
from tests.superspace import exterior
from tests.superspace.worlds import chiral

SU, SL, SO, Sp, Spin = ak.SUAlgebra, ak.SLAlgebra, ak.SOAlgebra, ak.SpAlgebra, ak.Spin
FLAVOURS = [None, SU(2), SU(3), SU(4), SL(2), SL(3), SO(2), SO(3), SO(4), SO(5), Sp(2), Sp(4)]
SMALL = [
    (Spin(d), flavour)
    for d in range(2, 7)
    for flavour in [*FLAVOURS, SU(6), SO(6), Sp(6), Sp(8)]
    if Spin(d).dimension * (flavour.dimension if flavour else 1) <= 8
]
LARGE = [(Spin(3), SO(8)), (Spin(3), SO(7)), (Spin(3), Sp(6)), (Spin(4), SU(8)), (Spin(2), SO(16)), (Spin(4), Sp(8))]


@pytest.mark.parametrize(("spinor", "flavour"), [(Spin(d), f) for d in range(2, 7) for f in FLAVOURS] + LARGE, ids=str)
def test_dimensions_add_up_to_binomial_coefficients(spinor, flavour):
    θ = chiral(spinor, flavour).θ
    count = spinor.dimension * (flavour.dimension if flavour else 1)
    assert ak.grassmann_order(θ) == count
    for order in range(count + 2):
        assert sum(s.dimension for s in ak.independent_structures(θ, order)) == comb(count, order)


@pytest.mark.parametrize(("spinor", "flavour"), SMALL, ids=str)
def test_structures_are_nonzero_and_span_an_explicit_grassmann_algebra(spinor, flavour):
    s = chiral(spinor, flavour)
    terms, count = iter(ak.generate_superfield("X", [s.θ], s.x).terms), ak.grassmann_order(s.θ)
    for order in range(count + 1):
        rows = []
        for structure in ak.independent_structures(s.θ, order):
            rows.append(exterior.values(next(terms), s.θ, comb(count, order) + 1))
            assert len(rows[-1]) == len(exterior.span(rows[-1])[0]) == structure.dimension > 0
        assert len(np.vstack(rows)) == len(exterior.span(np.vstack(rows))[0]) == comb(count, order)
    assert next(terms, None) is None


@pytest.mark.parametrize(("spinor", "order", "dimensions"), [(Spin(6), 6, (6, 5)), (Spin(5), 4, (5, 5))], ids=str)
def test_equal_representations_are_independent(spinor, order, dimensions):
    """With twelve components, one block holds a representation twice, or several blocks trace both indices to it."""
    s = chiral(spinor, SO(3))
    terms = [term for term in ak.generate_superfield("X", [s.θ], s.x).terms if term.weights.get("θ") == order]
    pairs = zip(terms, ak.independent_structures(s.θ, order), strict=True)
    rows = [exterior.values(term, s.θ, 70) for term, structure in pairs if structure.dimensions == dimensions]
    assert len(rows) > 1
    assert len(exterior.span(np.vstack(rows))[0]) == len(rows) * dimensions[0] * dimensions[1]


@pytest.mark.parametrize(("flavour", "counts"), [(SU(2), [1, 1, 2, 1, 1]), (Sp(4), [1, 1, 3, 3, 6, 3, 3, 1, 1])])
def test_the_known_numbers_of_terms(flavour, counts):
    s = chiral(Spin(4), flavour)
    X = ak.generate_superfield("X", [s.θ], s.x)
    assert Counter(term.weights.get("θ", 0) for term in X.terms) == dict(enumerate(counts))
    assert len(ak.simplify(X).summands) == sum(counts)


def test_the_multiplets_of_the_textbooks():
    def content(spinor, flavour, order):
        with ak.Workspace():
            return sorted(s.dimensions for s in ak.independent_structures(chiral(spinor, flavour).θ, order))

    assert content(Spin(4), SU(4), 2) == [(1, 10), (3, 6)]
    assert content(Spin(4), SU(4), 4) == [(1, 20), (3, 15), (5, 1)]
    assert content(Spin(6), SU(2), 2) == [(6, 3), (10, 1)]
    assert content(Spin(5), SU(2), 2) == [(1, 3), (5, 3), (10, 1)]
    assert content(Spin(3), SO(8), 2) == [(1, 1), (1, 35), (3, 28)]


@pytest.mark.parametrize(
    ("shape", "n", "sign", "dimensions"),
    [
        ((2, 2), 4, 1, [10, 9, 1]),  # Riemann = Weyl + traceless Ricci + scalar
        ((2, 2), 3, 1, [5, 1]),  # with no Weyl tensor in three dimensions
        ((2, 2), 2, 1, [1]),
        ((4, 2), 3, 1, [9, 7, 5, 5, 1]),  # the 27 of SU(3) has the spins 4, 3, 2, 2, 0
        ((1, 1, 1), 6, -1, [14, 6]),
        ((2, 1, 1), 6, -1, [70, 21, 14]),
    ],
)
def test_branching_rules(shape, n, sign, dimensions):
    group = Group("", n, sign)
    assert sorted((group.dimension(part) for part, _ in group.parts(shape)), reverse=True) == dimensions


@pytest.mark.parametrize(("n", "sign"), [(2, 1), (3, 1), (4, 1), (5, 1), (4, -1), (6, -1)])
def test_each_copy_of_a_part_has_a_contraction(n, sign):
    for block in (block for size in range(9) for block in partitions(size, n, 4)):
        assert transposed(transposed(block)) == block
        for part, count in restrict(block, n, sign):
            assert len(independent_wirings(block, part, n, sign)) == count


def test_sets_without_an_algebra_go_by_their_metric():
    (α,) = ak.IndexSet("spinor", 2, grading="fermionic", metric=ak.EpsilonTensor).indices("α")
    # SL(4) has the 15 diagrams in a 2 × 4 box. By traces SO(4) has 1 + 1 + 3 + 3 + 6 + 3 + 3 + 1 + 1, as Sp(4) has.
    for metric, count in ((ak.SymplecticForm, 22), (None, 15), (ak.Metric, 22)):
        with ak.Workspace():
            (i,) = ak.IndexSet("flavour", 4, metric=metric).indices("i")
            X = ak.generate_superfield("X", ak.Tensor("θ", i, α), [])
            assert len(X.summands) == count


@pytest.mark.parametrize("flavour", [SU(2), SO(3), Sp(4)], ids=str)
def test_decomposed_monomials_are_irreducible_and_pair_with_the_components(flavour):
    s = chiral(Spin(4), flavour)
    X = ak.generate_superfield("X", [s.θ], s.x)
    for order in (2, 3):
        terms = [term for term in X.terms if term.weights.get("θ") == order]
        for term, part in zip(terms, ak.generate_independent_structure(s.θ, order), strict=True):
            component = term.factors[-1]
            assert ak.verify(part * component, term)
            for tableau in component.tableaux:
                a, b = (-component.indices[slot - 1] for slot in tableau.slots[:2])
                trace = a.index_set.metric(-a, -b)
                assert ak.verify(trace * part)
    square = ak.generate_grassmann_product(s.θ, 2)
    assert ak.generate_independent_structure(square) == ak.generate_independent_structure(s.θ, 2)


@pytest.mark.parametrize(
    ("algebra", "shape", "dimension"),
    [(SO(3), [2], 5), (SO(4), [2, 1], 16), (SO(3), [4], 9), (Sp(4), [1, 1], 5), (Sp(4), [2, 2], 14)],
    ids=str,
)
def test_traceless_tensors(algebra, shape, dimension):
    indices = ak.IndexSet("flavour", algebra=algebra).indices("a:f")[: sum(shape)]
    X = ak.TracelessTensor("X", *indices, tableaux=ak.YoungTableau(shape))
    for slot in range(1, len(indices)):
        traced = X[(indices[0], *indices[1:slot], -indices[0], *indices[slot + 1 :])]
        assert ak.simplify(traced) == 0
        assert ak.verify(traced)
    assert not ak.verify(X)
    assert len(exterior.basis_of(X, 30)) == dimension
    assert ak.from_json(ak.to_json(X)) == pickle.loads(pickle.dumps(X)) == X


def test_the_field_equation_of_a_traceless_tensor_has_no_trace():
    d = sympy.Symbol("d")
    μ, ν = ak.IndexSet("spacetime", d).indices("μ ν")
    h, J = ak.TracelessTensor("h", μ, ν, tableaux=ak.YoungTableau([2])), ak.SymmetricTensor("J", -μ, -ν)
    assert ak.cong(ak.EL(h * J, h), J - ak.Metric(-μ, -ν) * J[μ, -μ] / d)
    i, j = ak.IndexSet("flavour", algebra=Sp(4)).indices("i j")
    X, K = ak.TracelessTensor("X", i, -j, tableaux=ak.YoungTableau([1, 1])), ak.AntisymmetricTensor("K", -i, j)
    assert ak.cong(ak.EL(X * K, X), K - ak.KroneckerDelta(j, -i) * K[-i, i] / 4)


def test_only_the_flavour_traces_of_a_component_vanish():
    s = chiral(Spin(3), SO(3))
    μ, ν = s.x.index_sets[0].indices("μ ν")
    h = ak.generate_superfield(ak.SymmetricTensor("h", μ, ν), [s.θ], s.x)
    assert len(ak.simplify(h * ak.Metric(-μ, -ν)).summands) == len(h.summands) == 13
    with pytest.raises(ak.InvalidArgument, match="needs tableaux"):
        ak.TracelessTensor("k", μ, ν)


def test_structures_display_pickle_and_save():
    θ = chiral(Spin(4), Sp(4)).θ
    structure = ak.independent_structures(θ, 3)[1]
    assert repr(structure) == "<(2, 16): [1] ⊗ [2,1] at order 3 of θ_{α}^{i}>"
    assert structure._repr_latex_().count(r"\boxed") == 4
    assert structure.partition.conjugate.dimension(4) == 20
    assert ak.render_compact(θ).splitlines()[4].endswith("(1, 14) + (1, 5) + (1, 1) = 70")
    assert "traceless" in ak.explain_structure(structure)
    for value in (structure, ak.explain_structure(structure), ak.render_expression(structure), ak.render_compact(θ)):
        assert value._repr_latex_().startswith("$")
        for copy in (pickle.loads(pickle.dumps(value)), ak.from_json(ak.to_json(value))):
            assert (copy, hash(copy), str(copy)) == (value, hash(value), str(value))


def test_errors_name_the_representation():
    with pytest.raises(ak.InvalidArgument, match=r"16-dimensional representation of Spin\(1, 9\)"):
        ak.independent_structures(chiral(Spin(10)).θ, 2)
    (α,) = ak.IndexSet("spinor", algebra=Spin(4)).indices("α")
    (a,) = ak.IndexSet("adjoint", 8, algebra=SU(3)).indices("a")
    with pytest.raises(ak.InvalidArgument, match=r"8-dimensional representation of SU\(3\)"):
        ak.generate_superfield("X", ak.Tensor("θ", α, a), [])
    i, j = ak.IndexSet("flavour", algebra=Sp(4), metric=None).indices("i j")
    with pytest.raises(ak.InvalidArgument, match=r"the 5 of Sp\(4\).*needs the symplectic metric"):
        ak.generate_superfield("X", ak.Tensor("θ", α, i), [])
    with pytest.raises(ak.InvalidArgument, match=r"the 4 of Sp\(4\) × the 4 of Sp\(4\)"):
        ak.independent_structures(ak.Tensor("θ", α, i, j), 2)
    (n,) = ak.IndexSet("many", algebra=SU(sympy.Symbol("N"))).indices("n")
    with pytest.raises(ak.InvalidArgument, match="symbolic number of components"):
        ak.independent_structures(ak.Tensor("θ", α, n), 2)
    with pytest.raises(ak.LimitExceeded, match="order 60"):
        ak.independent_structures(chiral(Spin(6), SO(30)).θ, 60)
    with pytest.raises(ak.InvalidArgument, match="has 1 structures"):
        ak.GrassmannStructure(ak.Tensor("θ", α), 1, 1)

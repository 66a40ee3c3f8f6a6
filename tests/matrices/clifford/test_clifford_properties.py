"""Every rewrite of gamma matrices keeps the value that explicit matrices give, in each dimension and signature."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from alakazam import (
    AntisymmetricTensor,
    Dagger,
    EpsilonTensor,
    Gamma,
    Gamma5,
    IndexSet,
    Mat,
    Pauli,
    Spin,
    Spinor,
    SUAlgebra,
    SymmetricTensor,
    Tensor,
    Trace,
    Workspace,
    cong,
    conjugates,
    contract_adjacent,
    contract_sigma,
    dagger,
    eliminate_trace,
    factor_trace,
    fierz,
    join_gammas,
    reduce_trace,
    simplify,
    sort,
    spinor_dimension,
    spinor_indexset,
)
from alakazam.algebra.simplify import simplify_deeply
from alakazam.core.arithmetic import product
from tests.strategies import assert_same, seeded

D = sympy.Symbol("d")
LORENTZIAN = [(1, 1)] + [signature for d in range(3, 7) for signature in ((1, d - 1), (d - 1, 1))]
SIGNATURES = [*LORENTZIAN, (0, 3), (0, 4), (2, 2), (1, D - 1)]


def spacetime(signature, **options):
    return IndexSet("spacetime", sum(signature), signature=signature, **options)


def draw_slots(data, index_set, count):
    """Indices for `count` slots, and the tensors that some of them are contracted with."""
    names = iter(index_set.indices("a:t"))
    slots, tensors = [], []
    while len(slots) < count:
        room = count - len(slots)
        kind = data.draw(st.sampled_from(["free", "p", "p", "q", "fixed"] + ["sum", "sum", "S", "F", "T"] * (room > 1)))
        a, b = (next(names).at(data.draw(st.booleans())) for _ in range(2))
        if kind == "fixed":
            slots.append(index_set[index_set.first_value + data.draw(st.integers(0, 1))].at(a.is_upper))
        elif kind == "sum":
            slots += [a, -a]
        elif kind in "SFT":
            slots += [a, b]
            tensors.append({"S": SymmetricTensor, "F": AntisymmetricTensor, "T": Tensor}[kind](kind, -a, -b))
        else:
            slots.append(a)
            tensors += [] if kind == "free" else [Tensor(kind, -a)]
    return data.draw(st.permutations(slots)), tensors


def draw_gammas(data, index_set, longest, make=Gamma, extras=()):
    """A product of gamma matrices of ranks up to 3, with γ5, vectors, fixed values and perhaps an ε."""
    dimension = index_set.dimension
    slots, factors = draw_slots(data, index_set, data.draw(st.integers(2, longest)))
    extras = [*extras, Gamma5(index_set)] if isinstance(dimension, int) and dimension % 2 == 0 else list(extras)
    ranks = data.draw(st.sampled_from([[1], [1, 1, 2, 3 if isinstance(dimension, int) else 2]]))
    while slots:
        rank = data.draw(st.sampled_from(ranks))
        factors.append(make(*slots[:rank]))
        slots = slots[rank:]
        if extras and data.draw(st.integers(0, 3)) == 0:
            factors.append(data.draw(st.sampled_from(extras)))
    return product(factors)


def with_epsilon(data, expression, index_set):
    """The expression, perhaps times an ε that takes some of its free indices."""
    if index_set.dimension not in (2, 3, 4) or not data.draw(st.booleans()):
        return expression
    free = [-index for index in expression.free_indices if index.index_set is index_set]
    taken = free[: data.draw(st.integers(0, index_set.dimension))]
    return EpsilonTensor(*[*taken, *index_set.indices("w:z")][: index_set.dimension]) * expression


@pytest.mark.parametrize("signature", SIGNATURES, ids=str)
@seeded(8)
@given(st.data())
def test_traces(signature, data):
    with Workspace():
        index_set = spacetime(signature)
        trace = Trace(draw_gammas(data, index_set, 8 if sum(signature) != D else 6))
        assert_same(trace, eliminate_trace(trace))
        assert_same(trace, simplify(trace))


@pytest.mark.parametrize("signature", SIGNATURES, ids=str)
@seeded(6)
@given(st.data())
def test_open_chains(signature, data):
    with Workspace():
        index_set = spacetime(signature)
        chain = draw_gammas(data, index_set, 5, extras=[Mat("M", space=spinor_indexset(index_set))])
        chain = with_epsilon(data, chain, index_set)
        if data.draw(st.booleans()):
            chain = Spinor("χbar") * chain * Spinor("ψ")
        for rewrite in (simplify, contract_adjacent, join_gammas, sort, simplify_deeply):
            assert_same(chain, rewrite(chain))


@pytest.mark.parametrize("signature", SIGNATURES, ids=str)
@seeded(3)
@given(st.data())
def test_dirac_conjugate(signature, data):
    with Workspace():
        chain = 1j * draw_gammas(data, spacetime(signature), 4)
        assert_same(Dagger(chain), dagger(chain))


@pytest.mark.parametrize("signature", [(1, 1), (1, 2), (1, 3), (3, 1), (4, 1), (1, D - 1)], ids=str)
@seeded(5)
@given(st.data())
def test_cong_sees_through_every_rewrite(signature, data):
    with Workspace():
        chain = draw_gammas(data, spacetime(signature), 5)
        for rewrite in (join_gammas, sort):
            assert cong(chain, rewrite(chain))


@seeded(25)
@given(st.data())
def test_traces_over_several_spaces(data):
    with Workspace():
        index_set, isospin = spacetime((3, 1)), IndexSet("isospin", 3, levels=False)
        dirac, colour = spinor_indexset(index_set), IndexSet("colour", 3, metric=None)
        (i,) = isospin.indices("u")
        extras = [
            Mat("M", space=dirac),
            Mat("C", space=colour, grading=1),
            Mat("B", space=[dirac, colour], grading=1),
            Tensor("θ", grading=1),
            Pauli(i) * Tensor("n", i),
            Spinor("ψ", space=dirac) * Spinor("χbar", space=dirac),
            Spinor("χbar", space=dirac) * Spinor("ψ", space=dirac),
        ]
        operand = draw_gammas(data, index_set, 3) * product(data.draw(st.lists(st.sampled_from(extras), max_size=4)))
        trace = Trace(operand, space=data.draw(st.sampled_from([None, dirac, colour, [dirac, colour]])))
        for rewrite in (factor_trace, reduce_trace, eliminate_trace, simplify):
            assert_same(trace, rewrite(trace))


@pytest.mark.parametrize("options", [{"levels": False}, {"signature": (0, 3)}, {"signature": (1, 2)}], ids=str)
@seeded(8)
@given(st.data())
def test_pauli_matrices(options, data):
    with Workspace():
        space = IndexSet("space", 3, **options)
        chain = with_epsilon(data, draw_gammas(data, space, 5, make=Pauli), space)
        for rewrite in (contract_sigma, simplify, sort, simplify_deeply):
            assert_same(chain, rewrite(chain))
        assert_same(Trace(chain), eliminate_trace(Trace(chain)))


def draw_links(data, sets, count):
    """The slots of a row of `count` two-index objects, each summed with the next if a coin says so."""
    pools = {index_set: iter(index_set.indices(names)) for index_set, names in sets}

    def new(slot):
        return next(pools[sets[slot % len(sets)][0]]).at(data.draw(st.booleans()))

    slots = [[new(0), new(1)]]
    for place in range(1, count):
        shared = place % 2 if len(sets) == 2 else 0
        ends = [new(0), new(1)]
        if data.draw(st.integers(0, 4)):
            ends[shared] = -slots[-1][shared if len(sets) == 2 else 1]
        slots.append(ends)
    if (len(sets) == 1 or count % 2 == 0) and data.draw(st.booleans()):
        slots[-1][1 if len(sets) == 1 else 0] = -slots[0][0]
    return slots


@pytest.mark.parametrize("signature", [(1, 3), (3, 1), (0, 4)], ids=str)
@seeded(20)
@given(st.data())
def test_two_component_sigmas(signature, data):
    with Workspace():
        index_set = spacetime(signature)
        weyl, dotted = IndexSet("weyl", algebra=Spin(4)), IndexSet("dotted", algebra=Spin(4))
        conjugates(weyl, dotted)
        vectors, factors = draw_slots(data, index_set, data.draw(st.integers(1, 5)))
        spinors = draw_links(data, [(weyl, "α:θ"), (dotted, "αdot:θdot")], len(vectors))
        chain = product([*factors, *[Pauli(vector, *ends) for vector, ends in zip(vectors, spinors, strict=True)]])
        chain = with_epsilon(data, chain, index_set) if len(vectors) < 4 else chain
        for rewrite in (simplify, contract_sigma, simplify_deeply):
            assert_same(chain, rewrite(chain))


@pytest.mark.parametrize(
    ("signature", "kind"),
    [((0, 3), "su2"), ((1, 2), "su2"), ((1, 1), "su2"), ((0, 3), "flat"), ((1, 3), "flat"), ((3, 1), "dirac")],
    ids=str,
)
@seeded(10)
@given(st.data())
def test_components(signature, kind, data):
    with Workspace():
        index_set = spacetime(signature)
        spinor = {
            "su2": lambda: IndexSet("spinor", algebra=SUAlgebra(2)),
            "flat": lambda: IndexSet("spinor", spinor_dimension(index_set), levels=False),
            "dirac": lambda: spinor_indexset(index_set),
        }[kind]()
        vectors, factors = draw_slots(data, index_set, data.draw(st.integers(1, 4)))
        spinors = draw_links(data, [(spinor, "α:κ")], len(vectors))
        if kind == "dirac":
            spinors = [[row.at(True), column.at(False)] for row, column in spinors]
        make = Pauli if signature == (0, 3) else Gamma
        chain = product([*factors, *[make(vector, *ends) for vector, ends in zip(vectors, spinors, strict=True)]])
        for rewrite in (simplify, join_gammas, simplify_deeply):
            assert_same(chain, rewrite(chain))


@pytest.mark.parametrize("signature", LORENTZIAN, ids=str)
@seeded(3)
@given(st.data())
def test_fierz(signature, data):
    with Workspace():
        index_set = spacetime(signature)
        a, b, c, d = (Spinor(name, grading=data.draw(st.integers(0, 1))) for name in ("abar", "b", "cbar", "d"))
        μ, ν = index_set.indices("μ ν")
        middle = data.draw(st.sampled_from([1, Gamma(μ), Gamma(μ, ν)]))
        other = data.draw(st.sampled_from([1, Gamma(-μ), *([Gamma(-μ) * Gamma5()] if sum(signature) % 2 == 0 else [])]))
        expression = a * middle * b * c * other * d
        assert_same(expression, fierz(expression, [a, d, c, b]))

"""Hypothesis strategies for tensor expressions.

    @seeded(50)
    @given(expressions(sets=["spacetime", "weyl"], features=TENSORS | {"matrices"}))
    def test_rewrite_keeps_the_value(e):
        assert_same(rewrite(e), e)

A test that needs several expressions on the same declarations makes a `Builder(draw, ...)` in a composite strategy.
For objects of your own, pass `extras`: functions `(builder, pool) -> factor` that get indices from `pool.take`.
Set ALAKAZAM_EXAMPLES to run that many new examples of each property instead of the seeded ones.
"""

import os
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import count
from operator import mul

import sympy
from hypothesis import HealthCheck, Phase, assume, reject, settings
from hypothesis import strategies as st

import alakazam as ak
from alakazam.core.expressions import ONE, as_expression
from alakazam.core.metrics import set_metric
from alakazam.core.names import numbered
from alakazam.core.traversal import walk

d, m = sympy.symbols("d m")

#: For each set: its index names, its coordinate, and its options.
SETS = {
    "spacetime": ("μ ν ρ σ", "x", {"dimension": 4}),
    "mostly_minus": ("a b", "z", {"dimension": 3, "signature": (2, 1)}),
    "split": ("e f", None, {"dimension": 4, "signature": (2, 2)}),
    "plane": ("u v", "w", {"dimension": 2, "signature": "euclidean"}),
    "levelless": ("j k", "r", {"dimension": 3, "levels": False}),
    "symbolic": ("κ τ", "X", {"dimension": d, "signature": "lorentzian"}),
    "curved": ("p q", "y", {"dimension": 2, "signature": "lorentzian"}),
    "weyl": ("α β", "θ", {"algebra": ak.Spin(4)}),
    "doublet": ("s t", None, {"algebra": ak.SUAlgebra(2)}),
    "symplectic": ("I J", None, {"algebra": ak.SpAlgebra(4)}),
    "triplet": ("l n", "Z", {"algebra": ak.SUAlgebra(3)}),
}

TENSORS = frozenset({"symmetries", "tableaux", "odd", "invariants", "epsilons", "fixed", "symbols"})
DERIVATIVES = frozenset({"partials", "covariant", "functions"})
MATRICES = frozenset({"matrices", "chains", "traces", "brackets"})
EVERYTHING = TENSORS | DERIVATIVES | MATRICES

_CHOICES = 200
_TABLEAUX = [([2, 1], [1, 2, 3]), ([2, 1], [1, 3, 2]), ([2, 2], [1, 2, 3, 4]), ([3, 1], [1, 2, 4, 3])]


def seeded(examples):
    """Settings for a property: the same `examples` on every run."""
    asked = os.environ.get("ALAKAZAM_EXAMPLES")
    return settings(
        max_examples=int(asked) if asked else examples,
        derandomize=not asked,
        database=None,
        deadline=None,
        phases=[phase for phase in settings.default.phases if phase is not Phase.explain],  # which takes minutes
        suppress_health_check=list(HealthCheck),
    )


def assert_same(first, second):
    """Fail, showing the counterexample, unless the two have the same components."""
    try:
        verdict = ak.verify(first, second, trials=1)
    except ak.LimitExceeded:  # too large to check, so it does not count
        reject()
    assert verdict, f"{first}\nis not\n{second}\n{verdict}"


def assert_rewrites(rewrite, expression):
    """`assert_same` before and after. An example that the rewrite leaves alone does not count."""
    result = rewrite(expression)
    assume(repr(result) != repr(expression))
    assert_same(result, expression)


def declare_tensors(expression):
    """Declare what a parser must know to read the expression."""
    for factor in walk(expression):
        if isinstance(factor, ak.DerivativeBase) or not factor.is_operator:
            ak.declare(factor)
    ak.declare(m, d, sympy.Function("V"))


class Pool:
    """The indices that the rest of a product must carry."""

    def __init__(self, builder, owed):
        self.builder, self.owed = builder, list(owed)

    def take(self, index_set=None, is_upper=None, fixed=True):
        """An index for one slot: one that is owed, a fixed value, or half of a new dummy pair."""
        builder = self.builder
        index_set = index_set or builder.choose(builder.sets)
        fitting = [i for i in self.owed if i.index_set is index_set and is_upper in (None, i.is_upper)]
        if fitting and not builder.chance(4):
            self.owed.remove(index := builder.choose(fitting))
            return index
        is_upper = builder.chance(2) if is_upper is None else is_upper
        if fixed and "fixed" in builder.features and builder.chance(6):
            size = index_set.dimension if isinstance(index_set.dimension, int) else 3
            return index_set[index_set.first_value + builder.below(size)].at(is_upper)
        index = builder.new_index(index_set).at(is_upper)
        self.owed.append(index.flipped)
        return index

    def several(self, most, index_set=None):
        return [self.take(index_set) for _ in range(self.builder.below(most + 1))]


@dataclass(frozen=True)
class Place:
    """Where a product stands: how deep in operators, and which kinds of factor it may hold."""

    depth: int
    features: frozenset


class Builder:
    """Random expressions on a few index sets.

    Its choices are read from one string of bytes, which shrinks towards the first option of each. Were they
    drawn one by one, Hypothesis would spend most examples on near copies of earlier ones.
    """

    def __init__(self, draw, sets=tuple(SETS), features=TENSORS, extras=(), factors=3, depth=2):
        self.draw, self.features, self.extras, self.factors = draw, frozenset(features), extras, factors
        self._choices = iter(draw(st.binary(min_size=_CHOICES, max_size=_CHOICES)))
        self.place = self._top = Place(depth, self.features)
        self.sets, self.coordinates, self._names = [], {}, {}
        for entry in dict.fromkeys(self.choose(sets) for _ in range(1 + self.below(2))):
            self._declare(entry)

    def _declare(self, entry):
        """A set of `SETS`, or one given as (name, index names, coordinate, options)."""
        name, names, coordinate, options = (entry, *SETS[entry]) if isinstance(entry, str) else entry
        index_set = ak.IndexSet(name, **dict(options))
        indices = index_set.indices(names)
        self.sets.append(index_set)
        self._names[index_set] = iter(indices), (numbered(indices[0].name, n) for n in count(1))
        if coordinate:
            self.coordinates[index_set] = ak.Coordinate(coordinate, index_set)
        if name == "curved":
            ak.declare(ak.Metric("g", -indices[0], -indices[1], depends=self.coordinates[index_set]))

    def below(self, bound):
        return next(self._choices, 0) % bound

    def choose(self, options):
        return options[self.below(len(options))]

    def chance(self, one_in):
        return self.below(one_in) == one_in - 1

    def shuffled(self, items):
        rest = list(items)
        return [rest.pop(self.below(len(rest))) for _ in items]

    def new_index(self, index_set):
        declared, numbered_names = self._names[index_set]
        return next(declared, None) or index_set.named(next(numbered_names))

    def free_indices(self, most=2):
        return [self.new_index(self.choose(self.sets)).at(self.chance(2)) for _ in range(self.below(most + 1))]

    def coefficient(self):
        symbolic = [sympy.I, m, 1 / (m + 1), sympy.sqrt(2)] if "symbols" in self.features else []
        return self.choose([1, -1, 2, Fraction(-1, 3), 1, -1, *symbolic])

    def expression(self, free=(), terms=3):
        return as_expression(sum(self.coefficient() * self.term(free) for _ in range(1 + self.below(terms))))

    def term(self, free=()):
        """One product with these free indices."""
        pool, place = Pool(self, free), self.place
        makers = [maker for feature, maker in _MAKERS if feature in place.features | {None}]
        makers += [maker for feature, maker in _OPERATORS if feature in place.features and place.depth]
        size = 1 + self.below(self.factors if place is self._top else 2)
        factors = [self.choose([*makers, *self.extras])(self, pool) for _ in range(size)]
        while pool.owed:
            owed = self.shuffled(pool.owed)
            cut = 1 + self.below(3)
            factors.append(self.plain(owed[:cut]))
            pool.owed = owed[cut:]
        return reduce(mul, self.shuffled(factors), ONE)

    def inner(self, free, without=(), terms=2):
        """An operand."""
        outer = self.place
        self.place = replace(outer, depth=outer.depth - 1, features=outer.features - {*without})
        try:
            return self.expression(free, terms)
        finally:
            self.place = outer

    def options(self, name, indices):
        """A name stands for a field if it is a capital, or has a curved index: a constant has only one level there."""
        is_field = name[0].isupper() or any(index.index_set.name == "curved" for index in indices)
        is_even = "odd" not in self.place.features and sum(index.grading for index in indices) % 2
        options = {"depends": list(self.coordinates.values()) if is_field else None}
        return options | ({"grading": 0, "labels": "even"} if is_even else {})

    def named(self, kind, names, indices, **options):
        name = self.choose(names)
        return kind(name, *indices, **self.options(name, indices) | options)

    def plain(self, indices):
        kind, names = ak.Tensor, "ABh"
        if len(indices) > 1 and "symmetries" in self.features and self.chance(2):
            kind, names = self.choose([(ak.SymmetricTensor, "S"), (ak.AntisymmetricTensor, "F")])
        return self.named(kind, names, indices)

    def space(self):
        return self.choose([None, "left", "left", "right"])


def _plain(builder, pool):
    return builder.plain(pool.several(3))


def _symmetric(builder, pool):
    index_set = builder.choose(builder.sets)
    kind, names = builder.choose([(ak.SymmetricTensor, "S"), (ak.AntisymmetricTensor, "F")])
    return builder.named(kind, names, [pool.take(index_set) for _ in range(2 + builder.below(2))])


def _young(builder, pool):
    index_set, number = builder.choose(builder.sets), builder.below(len(_TABLEAUX) + 2)
    if number >= len(_TABLEAUX):
        return builder.named(ak.RiemannTensor, "R", [pool.take(index_set) for _ in range(4)])
    tableau = ak.YoungTableau(*_TABLEAUX[number])
    return builder.named(ak.Tensor, "YWUH"[number], [pool.take(index_set) for _ in tableau.slots], tableaux=tableau)


def _graded(builder, pool):
    kind, names = builder.choose([(ak.Fermion, "Cc"), (ak.Fermion, "C"), (ak.Boson, "E")])
    return builder.named(kind, names, pool.several(2))


def _invariant(builder, pool):
    first = pool.take()
    index_set = first.index_set
    is_metric = index_set.metric is not None and builder.chance(2)
    return set_metric(first, pool.take(index_set, first.is_upper == is_metric if index_set.levels else None))


def _epsilon(builder, pool):
    index_set = builder.choose(builder.sets)
    if not isinstance(index_set.dimension, int):
        return _invariant(builder, pool)
    levels = [None if index_set.flip_sign == 1 else builder.chance(2) for _ in range(1 + builder.below(2))]
    rank = range(index_set.dimension)
    return reduce(mul, [ak.EpsilonTensor(*[pool.take(index_set, level) for _ in rank]) for level in levels])


def _matrix(builder, pool, space=...):
    space = builder.space() if space is ... else space
    indices = pool.several(1)
    odd = {"grading": 1} if "odd" in builder.place.features and builder.chance(4) else {}
    names = {None: ("MNo", "K"), "left": ("PQ", "Ξ"), "right": ("T", "Λ")}[space][bool(odd)]
    return builder.named(ak.Mat, names, indices, space=space, **odd)


def _chain(builder, pool):
    space = builder.space()
    name = {None: "Ψ", "left": "Φ", "right": "Υ"}[space]
    is_dirac = "odd" in builder.place.features and not builder.chance(3)
    name = name if is_dirac else name.lower()
    row = builder.named(ak.Spinor if is_dirac else ak.Bra, [name + "bar" * is_dirac], [], space=space)
    column = builder.named(ak.Spinor if is_dirac else ak.Ket, [name], [], space=space)
    middle = [_matrix(builder, pool, space) for _ in range(builder.below(3))]
    return reduce(mul, [row, *middle, *[_graded(builder, pool) for _ in range(is_dirac and builder.chance(2))], column])


def _derivative(kind, name):
    def make(builder, pool):
        if not builder.coordinates:
            return _plain(builder, pool)
        index_set = builder.choose(list(builder.coordinates))
        if index_set.grading and "odd" not in builder.place.features:
            return _plain(builder, pool)
        operator = kind(name, pool.take(index_set), wrt=builder.coordinates[index_set])
        if builder.chance(3) and builder.place.depth > 1:
            return operator(operator[pool.take(index_set)](builder.plain(pool.several(2))))
        return operator(builder.plain(pool.several(2)) if builder.chance(2) else builder.inner(pool.several(2)))

    return make


def _function(builder, pool):
    extras, builder.extras = builder.extras, ()
    scalar = builder.inner((), without={"odd", "symbols", *MATRICES}) + builder.plain([])
    builder.extras = extras
    f = builder.choose([sympy.Function("V"), lambda u: 1 / (1 + u**2), sympy.Function("V")])
    return ak.function(f, scalar)


def _trace(builder, pool):
    space = builder.space()
    matrices = [_matrix(builder, pool, space) for _ in range(1 + builder.below(3))]
    others = [builder.inner(pool.several(1), without={"chains"})] if builder.chance(3) else []
    return ak.Trace(reduce(mul, builder.shuffled(matrices + others)), space=space)


def _bracket(builder, pool):
    first = _matrix(builder, pool)
    second = _matrix(builder, pool) * (builder.inner(pool.several(1)) if builder.chance(3) else 1)
    return ak.Lie(*builder.shuffled([first, second]), anti=builder.chance(2))


_MAKERS = [
    (None, _plain),
    ("symmetries", _symmetric),
    ("tableaux", _young),
    ("odd", _graded),
    ("odd", _graded),
    ("invariants", _invariant),
    ("invariants", _invariant),
    ("epsilons", _epsilon),
    ("matrices", _matrix),
    ("chains", _chain),
]
_OPERATORS = [
    ("partials", _derivative(ak.PartialDerivative, "∂")),
    ("partials", _derivative(ak.PartialDerivative, "∂")),
    ("covariant", _derivative(ak.Derivative, "D")),
    ("functions", _function),
    ("traces", _trace),
    ("brackets", _bracket),
]


@st.composite
def expressions(draw, sets=tuple(SETS), features=TENSORS, extras=(), terms=3, factors=3, depth=2, free=2):
    """Sums of up to `terms` products, with up to `free` free indices, on one or two of the `sets`."""
    builder = Builder(draw, sets, features, extras, factors, depth)
    return builder.expression(builder.free_indices(free), terms)

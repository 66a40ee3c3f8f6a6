"""The paper's benchmarks in `sympy.tensor`, which has no Young projection."""

import sympy
from sympy.tensor.tensor import TensAdd, TensMul, TensorHead, TensorIndex, TensorIndexType, TensorSymmetry, canon_bp
from sympy.tensor.toperators import PartialDerivative

from tests.benchmarks.trials import Trial, monomial_names, random_sum
from tests.benchmarks.workloads import HEADS, INDEX_NAMES

VERSION = sympy.__version__
SPACETIME = TensorIndexType("spacetime", dummy_name="L", dim=4, metric_symmetry=1)
INDICES = {name: TensorIndex(name, SPACETIME) for name in INDEX_NAMES}


def is_zero(result):
    return result == 0


def _head(name, rank, kind):
    symmetry = {
        "none": TensorSymmetry.no_symmetry(rank),
        "symmetric": TensorSymmetry.fully_symmetric(rank),
        "antisymmetric": TensorSymmetry.fully_symmetric(-rank),
        "riemann": TensorSymmetry.riemann(),
    }[kind]
    return TensorHead(name, [SPACETIME] * rank, symmetry)


def zero_sum(length, names, symmetries):
    heads = {name: _head(name, rank, kind if symmetries else "none") for name, (rank, kind) in HEADS.items()}

    def factor(name, slots):
        return heads[name](*[INDICES[index] if is_upper else -INDICES[index] for index, is_upper in slots])

    def build(summands):
        return TensAdd(*[TensMul(c, *[factor(*entry) for entry in factors]) for c, factors in summands])

    return Trial(build, canon_bp, is_zero, random_sum(length, names, symmetries))


def create_riemann():
    def create(k):
        index_type = TensorIndexType(f"set{k}", dim=4)
        indices = [-TensorIndex(f"{letter}{k}", index_type) for letter in "abcd"]
        return TensorHead(f"R{k}", [index_type] * 4, TensorSymmetry.riemann())(*indices)

    return Trial(int, create, lambda R: R.rank == 4)


def symmetric_on_antisymmetric():
    a, b, c, d = list(INDICES.values())[:4]
    A, S = _head("A", 4, "antisymmetric"), _head("S", 2, "symmetric")
    return Trial(lambda _: A(-a, -b, -c, -d) * S(a, b), canon_bp, is_zero)


def _differentiate(expression, X, index):
    derivative = PartialDerivative(expression, X(index))._perform_derivative().doit().expand()
    return canon_bp(derivative.contract_delta(SPACETIME.delta).contract_metric(SPACETIME.metric))


def polynomial():
    a, b, c = list(INDICES.values())[:3]
    A, B, X = _head("A", 2, "symmetric"), _head("B", 1, "none"), _head("X", 1, "none")
    return Trial(
        lambda _: A(-a, -b) * X(a) * X(b) + B(-a) * X(a) + sympy.Symbol("C"),
        lambda e: _differentiate(e, X, c),
        lambda result: canon_bp(result - 2 * A(-c, -a) * X(a) - B(-c)) == 0,
    )


def monomial(order):
    X, first = _head("X", 1, "none"), INDICES[INDEX_NAMES[0]]
    vectors = [X(index) for name in monomial_names(order) for index in (INDICES[name], -INDICES[name])]
    return Trial(
        lambda _: TensMul(*vectors).doit(),
        lambda e: _differentiate(e, X, first),
        lambda result: canon_bp(result - order * TensMul(X(-first), *vectors[2:]).doit()) == 0,
    )

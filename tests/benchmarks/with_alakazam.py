"""The paper's benchmarks in Alakazam."""

from functools import reduce
from math import factorial
from operator import mul

import alakazam as ak
from tests.benchmarks.sums import declare_heads, multiply_out
from tests.benchmarks.trials import Trial, as_latex, monomial_names, random_sum
from tests.benchmarks.workloads import INDEX_NAMES

VERSION = f"{ak.__version__}, {'compiled' if ak.compiled else 'not compiled'}"


def is_zero(result):
    return result == 0


def zero_sum(length, names, symmetries):
    declared = declare_heads(symmetries)
    return Trial(lambda s: multiply_out(s, *declared), ak.hard_simplify, is_zero, random_sum(length, names, symmetries))


def zero_sum_from_text(length, names):
    ak.declare(*declare_heads()[1].values())
    summands = random_sum(length, names, True)
    return Trial(str, lambda text: ak.hard_simplify(ak.LT(text)), is_zero, lambda seed: as_latex(summands(seed)))


def create_riemann():
    def create(names):
        a, b, c, d = ak.IndexSet(names[0], 4, position="lower").indices(names[1])
        return ak.RiemannTensor(names[2], -a, -b, -c, -d)

    # New names every time, since equal declarations would only be looked up.
    return Trial(
        tuple, create, lambda R: len(R.free_indices) == 4, lambda k: (f"set{k}", f"a{k} b{k} c{k} d{k}", f"R{k}")
    )


def _lower_indices():
    return [-index for index in ak.IndexSet("spacetime", 4).indices("a:d")]


def bianchi():
    a, b, c, d = _lower_indices()
    R = ak.RiemannTensor
    return Trial(
        lambda _: (R(a, b, c, d), R(a, c, d, b), R(a, d, b, c)),
        lambda three: ak.young_projection(three[0] + three[1] + three[2]),
        is_zero,
    )


def symmetric_on_antisymmetric():
    a, b, c, d = _lower_indices()
    A, S = ak.AntisymmetricTensor, ak.SymmetricTensor
    return Trial(lambda _: A("A", a, b, c, d) * S("S", -a, -b), ak.hard_simplify, is_zero)


def _position(st, a, b):
    x = ak.Coordinate("x", st)
    D, X = ak.PartialDerivative("∂", -a, wrt=x), ak.Tensor("X", b, depends=x)
    ak.add_derivative_action(D(X), ak.KroneckerDelta(-a, b))
    return D, X


def polynomial():
    st = ak.IndexSet("spacetime", 4)
    a, b, c, _ = st.indices("a:d")
    D, X = _position(st, c, b)
    A, B = ak.SymmetricTensor("A", -a, -b), ak.Tensor("B", -a)

    def differentiate(e):
        return ak.rename_dummies(ak.eliminate_kronecker(ak.collect_terms(ak.apply_derivative(D(e)))))

    return Trial(
        lambda _: A * X[a] * X + B * X[a] + ak.Tensor("C"),
        differentiate,
        lambda result: len(result.summands) == 2 and ak.simplify(result - 2 * A[-c, -b] * X - B[-c]) == 0,
    )


def monomial(order):
    st = ak.IndexSet("spacetime", 4)
    first, second, *_ = st.indices(INDEX_NAMES)
    D, X = _position(st, first, second)
    dummies = st.indices(monomial_names(order))

    def power(indices):
        return reduce(mul, [X[index] * X[-index] for index in indices], ak.TensorTerm())

    def differentiate(e):
        return ak.eliminate_kronecker(ak.contract_metrics(ak.collect_terms(ak.apply_derivative(D(e)))))

    return Trial(
        lambda _: power(dummies),
        differentiate,
        lambda result: ak.simplify(result - order * X[-first] * power(dummies[1:])) == 0,
    )


def ring(length):
    indices = ak.IndexSet("spacetime", 4).indices(INDEX_NAMES[:length])
    F = ak.AntisymmetricTensor("F", *indices[:2])
    return Trial(
        lambda _: reduce(mul, [F[indices[k - 1], -indices[k]] for k in range(length)]),
        ak.hard_simplify,
        lambda result: len(result.factors) == length,
    )


def riemann_pairs(count):
    R = ak.RiemannTensor(*ak.IndexSet("spacetime", 4).indices("a:d"))
    return Trial(lambda _: R**count, ak.hard_simplify, lambda result: result.coefficients == (1,))


def epsilon_squared(dimension):
    indices = ak.IndexSet("spacetime", dimension).indices(INDEX_NAMES[:dimension])
    return Trial(
        lambda _: ak.EpsilonTensor(*indices) ** 2, ak.hard_simplify, lambda result: result == -factorial(dimension)
    )

"""The paper's benchmarks in Cadabra. Import this only in a process with a cap on its memory."""

import re
from importlib.metadata import version

import cadabra2 as cdb
from cadabra2 import Ex

from tests.benchmarks.trials import Trial, as_latex, monomial_names, random_sum
from tests.benchmarks.workloads import HEADS, INDEX_NAMES

VERSION = version("cadabra2")
__cdbkernel__ = cdb.create_scope()
PROPERTIES = {"symmetric": cdb.Symmetric, "antisymmetric": cdb.AntiSymmetric, "riemann": cdb.RiemannTensor}


def is_zero(result):
    return result == 0


def _declare_indices(names):
    cdb.Indices(Ex("{" + ",".join(names) + "}"), Ex("spacetime"))


def _apply(*algorithms):
    def run(expression):
        for algorithm in algorithms:
            algorithm(expression)
        return expression

    return run


# `meld` did worse than this on the sums.
_simplify = _apply(cdb.sort_product, cdb.canonicalise, cdb.rename_dummies, cdb.collect_terms)


def zero_sum(length, names, symmetries):
    _declare_indices(INDEX_NAMES)
    for name, (rank, symmetry) in HEADS.items():
        if symmetries and symmetry != "none":
            PROPERTIES[symmetry](Ex(f"{name}_{{{' '.join(INDEX_NAMES[:rank])}}}"))
    summands = random_sum(length, names, symmetries)
    return Trial(
        lambda text: Ex(text), _simplify, is_zero, lambda seed: as_latex(summands(seed)).replace("{}", "").lstrip("+")
    )


def zero_sum_from_text(length, names):
    return zero_sum(length, names, True)._replace(build=str, run=lambda text: _simplify(Ex(text)))


def create_riemann():
    def create(names):
        _declare_indices(names[1].split())
        tensor = Ex(f"{names[0]}_{{{names[1]}}}")
        cdb.RiemannTensor(tensor)
        return tensor

    def prepare(k):
        global __cdbkernel__
        __cdbkernel__ = cdb.create_scope()  # declarations would otherwise pile up and slow it down
        return f"R{k}", f"a{k} b{k} c{k} d{k}"

    return Trial(tuple, create, lambda R: len(list(R.top().indices())) == 4, prepare)


def bianchi():
    _declare_indices("abcd")
    cdb.RiemannTensor(Ex("R_{a b c d}"))

    def project(three):
        total = three[0] + three[1] + three[2]
        cdb.young_project_tensor(total, modulo_monoterm=True)
        return cdb.collect_terms(total)

    return Trial(lambda _: (Ex("R_{a b c d}"), Ex("R_{a c d b}"), Ex("R_{a d b c}")), project, is_zero)


def symmetric_on_antisymmetric():
    _declare_indices("abcd")
    cdb.AntiSymmetric(Ex("A_{a b c d}"))
    cdb.Symmetric(Ex("S^{a b}"))
    return Trial(lambda _: Ex("A_{a b c d} S^{a b}"), _apply(cdb.canonicalise), is_zero)


def _differentiation(names, *last):
    _declare_indices(names)
    cdb.PartialDerivative(Ex(r"\partial{#}"))
    cdb.Depends(Ex("X{#}"), Ex(r"\partial{#}"))
    cdb.KroneckerDelta(Ex(r"\delta{#}"))
    a, b = names[:2]
    rule = Ex(rf"\partial_{{{a}}}{{X^{{{b}}}}} -> \delta_{{{a}}}^{{{b}}}")
    expand = (cdb.distribute, cdb.unwrap, cdb.product_rule, cdb.distribute)
    return _apply(*expand, lambda e: cdb.substitute(e, rule), cdb.eliminate_kronecker, *last)


def polynomial():
    differentiate = _differentiation("abcd", _simplify)
    cdb.Symmetric(Ex("A_{a b}"))
    return Trial(
        lambda _: Ex(r"\partial_{c}{A_{a b} X^{a} X^{b} + B_{a} X^{a} + C}"),
        differentiate,
        lambda result: _simplify(result - Ex("2 A_{c a} X^{a} + B_{c}")) == 0,
    )


def monomial(order):
    # `canonicalise` exhausts the memory here from about 16 vectors, so the terms are only sorted.
    differentiate = _differentiation(INDEX_NAMES, cdb.sort_product, cdb.rename_dummies, cdb.collect_terms)
    squares = " ".join(f"X^{{{name}}} X_{{{name}}}" for name in monomial_names(order))

    def is_right(result):
        counts = [re.match(r"\d*", term)[0] or 1 for term in str(result).split(" + ")]
        return r"\partial" not in str(result) and sum(map(int, counts)) == order

    return Trial(lambda _: Ex(rf"\partial_{{{INDEX_NAMES[0]}}}{{{squares}}}"), differentiate, is_right)

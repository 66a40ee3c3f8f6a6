"""Traces of gamma matrices against the textbooks and against FORM."""

import random
import re
import shutil
from importlib.metadata import distributions
from itertools import combinations_with_replacement

import pytest
import sympy
from sympy import I

import alakazam as ak
from alakazam import (
    EpsilonTensor,
    Gamma,
    Gamma5,
    IndexSet,
    Metric,
    Tensor,
    TensorExpression,
    Trace,
    eliminate_trace,
    simplify,
    slash,
)
from alakazam.algebra.simplify import simplified_terms
from alakazam.core.arithmetic import product
from tests.benchmarks.cases_clifford import compton

d = sympy.Symbol("d")


def gammas(*indices):
    return product(map(Gamma, indices))


def tr(*factors):
    return simplify(eliminate_trace(Trace(product(factors))))


def test_the_short_traces():
    μ, ν, ρ, σ = (-index for index in IndexSet("spacetime", 4).indices("μ ν ρ σ"))
    η = Metric
    assert tr(gammas(μ, ν)) == 4 * η(μ, ν)
    assert tr(gammas(μ, ν, ρ)) == 0
    assert tr(gammas(μ, ν, ρ, σ)) == 4 * (η(μ, ν) * η(ρ, σ) - η(μ, ρ) * η(ν, σ) + η(μ, σ) * η(ν, ρ))
    assert tr(gammas(-μ, μ)) == 16
    assert tr(Gamma(μ, ν), Gamma(ρ, σ)) == 4 * (η(μ, σ) * η(ν, ρ) - η(μ, ρ) * η(ν, σ))


def test_a_symbolic_dimension():
    a, b, c = IndexSet("spacetime", d).indices("a b c")
    assert tr(gammas(a, b, c, -a, -b, -c)) == -4 * d**3 + 24 * d**2 - 16 * d
    p, q, r, s = (Tensor(name, c) for name in "pqrs")
    pq_rs, ps_qr, pr_qs = (w * x[-c] * (y * z[-c]) for w, x, y, z in [(p, q, r, s), (p, s, q, r), (p, r, q, s)])
    expected = -4 * (d - 2) * (d - 4) * (pq_rs + ps_qr) + 4 * (d - 2) * (d - 8) * pr_qs
    assert tr(Gamma(a), slash(p), Gamma(b), slash(q), Gamma(-a), slash(r), Gamma(-b), slash(s)) == simplify(expected)


@pytest.mark.parametrize(("length", "terms"), [(10, 945), (12, 10_395), (14, 135_135)])
def test_distinct_gammas_give_every_pairing(length, terms):
    indices = IndexSet("spacetime", 4).indices("a:n")[:length]
    assert len(eliminate_trace(Trace(gammas(*indices))).summands) == terms


@pytest.mark.parametrize("rewrite", [eliminate_trace, simplify])
@pytest.mark.parametrize("chiral", [False, True])
def test_thirty_distinct_gammas_are_refused(rewrite, chiral):
    st = IndexSet("spacetime", 4)
    with pytest.raises(ak.LimitExceeded, match=r"limits\.terms"):
        rewrite(Trace(gammas(*st.indices("a_1:a_30")) * (Gamma5(st) if chiral else 1)))


def test_thirty_gammas_that_contract_are_not():
    indices = IndexSet("spacetime", d).indices("a_1:a_15")
    assert tr(gammas(*indices, *[-index for index in reversed(indices)])) == 4 * d**15
    p = Tensor("p", indices[0])
    assert tr(slash(p) ** 30) == simplify(4 * p**30)


@pytest.mark.parametrize("signature", [(1, 3), (3, 1)])
def test_gamma5_in_four_dimensions(signature):
    st = IndexSet("spacetime", 4, signature=signature)
    a, b, c, e, f, g = st.indices("a b c e f g")
    assert tr(Gamma5(st)) == tr(Gamma5(st), gammas(a, b)) == 0
    assert tr(Gamma5(st), gammas(a, b, c, e)) == -4 * I * EpsilonTensor(a, b, c, e)
    assert tr(Gamma5(st), gammas(*[st[value] for value in range(4)])) == -4 * I
    assert len(tr(Gamma5(st), gammas(a, b, c, e, f, g)).summands) == 6


def test_low_and_odd_dimensions():
    a, b = IndexSet("spacetime", 2).indices("a b")
    assert tr(Gamma5(), gammas(a, b)) == 2 * EpsilonTensor(a, b)
    i, j, k = IndexSet("space", 3, signature="euclidean").indices("i j k")
    assert tr(gammas(i, j, k)) == 2 * I * EpsilonTensor(i, j, k)


def test_gamma5_has_no_trace_in_a_symbolic_dimension():
    a, b = IndexSet("spacetime", d).indices("a b")
    assert tr(Gamma5(), Gamma(a), Gamma5(), Gamma(b)) == -4 * Metric(a, b)
    with pytest.raises(ak.InvalidArgument, match="symbolic dimension"):
        tr(Gamma5(), gammas(a, b))


def test_high_ranks_in_eleven_dimensions():
    indices = IndexSet("spacetime", 11).indices("a:e")
    assert tr(Gamma(*indices), Gamma(*[-index for index in indices])) == 32 * 11 * 10 * 9 * 8 * 7


@pytest.mark.parametrize(("signature", "square"), [((3, 1), 1), ((1, 3), -1)])
def test_fixed_values(signature, square):
    st = IndexSet("spacetime", 4, signature=signature)
    p = Tensor("p", *st.indices("μ"))
    assert tr(gammas(st[0], st[0])) == 4 * square
    assert tr(gammas(st[0], -st[0])) == 4
    assert tr(Gamma(st[0]), slash(p)) == 4 * p[0]


def test_a_curved_metric():
    st = IndexSet("spacetime", 4)
    μ, ν, ρ = st.indices("μ ν ρ")
    g = Metric("g", -μ, -ν, depends=ak.Coordinate("x", st))
    assert tr(gammas(μ, ν)) == 4 * g[μ, ν]
    assert tr(gammas(st[0], st[1])) == 4 * g[0, 1]
    trace = Trace(Gamma5(st) * gammas(μ, st[0], ν, st[0], ρ, st[1]))
    assert ak.verify(trace, simplify(trace))


def test_compton_scattering_gives_klein_nishina():
    run, check = compton()
    check(run())


@pytest.mark.skipif(not (shutil.which("form") and any(distributions(name="form-bin"))), reason="needs the bench extra")
def test_random_traces_agree_with_form():
    from tests.benchmarks.with_form import run_form

    indices = IndexSet("spacetime", d).indices("a:e")
    vectors = {name: Tensor(name, indices[0]) for name in "pqrs"}
    rules = [
        (vectors[x] * vectors[y][-indices[0]], sympy.Symbol(x + y)) for x, y in combinations_with_replacement("pqrs", 2)
    ]
    generator = random.Random(1)
    lines = ["Off statistics;", f"Symbols d,{','.join(str(value) for _, value in rules)};", "Dimension d;"]
    lines += ["Indices i0,...,i3;", "Vectors p,q,r,s;"]
    for number in range(12):
        pairs = generator.randint(0, 4)
        word = [f"i{k}" for k in range(pairs)] * 2 + generator.choices("pqrs", k=2 * generator.randint(1, 6 - pairs))
        generator.shuffle(word)
        factors = [
            slash(vectors[name]) if name in vectors else Gamma(indices[1 + int(name[1])].at(name in word[:place]))
            for place, name in enumerate(word)
        ]
        ours = ak.substitute(tr(*factors), rules).to_sympy()
        lines.append(f"Local T{number} = g_(1,{','.join(word)}) - ({str(ours).replace('**', '^')});")
    lines += ["tracen,1;", *[f"id {'.'.join(str(value))} = {value};" for _, value in rules], "Print;", ".end", ""]
    assert re.findall(r"T\d+=(.*?);", re.sub(r"\s", "", run_form("\n".join(lines)))) == ["0"] * 12


@pytest.mark.parametrize("seed", range(6))
def test_simplify_sorts_a_long_trace_as_it_would_any_sum(seed):
    draw = random.Random(seed)
    indices = list(IndexSet("spacetime", 4, levels=seed != 5).indices("a b z μ ν aa ab c"))
    draw.shuffle(indices)
    trace = Trace(product([Gamma(index.at(seed == 0 or draw.random() < 0.5)) for index in indices]))
    pairings = eliminate_trace(trace)
    turned = [(c, product([f.with_indices(f.indices[::-1]) for f in t.factors[::-1]])) for c, t in pairings.summands]
    for value in (sympy.Symbol("m") * trace, pairings, pairings + TensorExpression(turned[:50]) / -1):
        assert str(simplify(value).summands) == str(tuple(simplified_terms(value).values()))

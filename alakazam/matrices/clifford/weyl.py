"""The identities of σ^μ_{αα̇} in four dimensions, where σ^μ = (1, σ¹, σ², σ³) in both Lorentzian signatures.

A chain is a row of σs joined by undotted and dotted dummies in turn. With s = 1 for mostly minus
and otherwise -1, σ^μ σ̄^ν + σ^ν σ̄^μ = 2s η^{μν}.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import sympy

from alakazam.algebra.epsilon import reduce_epsilons
from alakazam.algebra.hooks import simplification_rule
from alakazam.core import scopes
from alakazam.core.coefficients import Coefficient
from alakazam.core.expressions import Summand, TensorTerm, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.heads import Head
from alakazam.core.indices import Index, IndexSet
from alakazam.core.metrics import EpsilonTensor, set_metric
from alakazam.core.tensors import TensorBase
from alakazam.matrices.clifford.chains import Factors
from alakazam.matrices.clifford.duality import find_epsilon
from alakazam.matrices.clifford.family import has_standard_metric, is_mostly_minus
from alakazam.matrices.pauli import PauliT
from alakazam.matrices.rewrites import anticommuted

UNDOTTED, DOTTED = 1, 2


def is_weyl(head: Head) -> bool:
    """Whether this is σ^μ of a Lorentzian or Euclidean space, on two different sets that have ε as their metric."""
    if not issubclass(head.cls, PauliT) or len(head.sets) != 3 or head.sets[UNDOTTED] is head.sets[DOTTED]:
        return False
    spacetime, *spinors = head.sets
    are_spinors = all(s.dimension == 2 and s.flip_sign == -1 and has_standard_metric(s) for s in spinors)
    return are_spinors and spacetime.dimension == 4 and (spacetime.is_lorentzian or spacetime.signature[0] == 0)


def _metric_sign(spacetime: IndexSet) -> int:
    return 1 if is_mostly_minus(spacetime) else -1


def _orientation(spacetime: IndexSet) -> Coefficient:
    """The κ of σ^{[a} σ̄^b σ^{c]} = κ ε^{abcd} σ_d. In Euclidean space σ^μ = (σ¹, σ², σ³, i)."""
    return sympy.I * _metric_sign(spacetime) if spacetime.is_lorentzian else -1


def raised_epsilon(first: Index, second: Index) -> tuple[int, TensorBase]:
    """ε_{αβ} with its indices raised to these levels, as a sign and a tensor: ε^{α}_{β} = δ^α_β = -ε_{β}^{α}."""
    return -1 if second.is_upper else 1, set_metric(first, second)


class _Link(NamedTuple):
    """Two σs of a product, by position, that are summed over their `slot`."""

    first: int
    second: int
    slot: int
    #: -1 if the dummy is upper on the first σ.
    sign: int

    @property
    def outer(self) -> int:
        """The other spinor slot."""
        return UNDOTTED + DOTTED - self.slot


def _links(factors: Factors) -> Iterator[_Link]:
    sigmas = [place for place, factor in enumerate(factors) if is_weyl(factor.head)]
    for first, second in combinations(sigmas, 2):
        if factors[first].head is factors[second].head:
            for slot, (a, b) in enumerate(zip(factors[first].indices, factors[second].indices, strict=True)):
                if a.is_summable and a.name == b.name:
                    yield _Link(first, second, slot, -1 if a.is_upper else 1)


def _instead(factors: Factors, places: tuple[int, ...], *new: TensorBase) -> TensorTerm:
    """The product with the σs at these places, which commute, replaced."""
    start = min(places)
    return from_factors((*factors[:start], *new, *[f for k, f in enumerate(factors) if k > start and k not in places]))


@simplification_rule(PauliT)
def reduce_sigmas(term: TensorTerm) -> list[Summand] | None:
    """One step that leaves fewer σs, or fewer εs."""
    factors = term.factors
    links = list(_links(factors))
    for link in links:
        if link.slot == 0:
            return [_completeness(factors, link)]
    for one, other in combinations(links, 2):
        if one[:2] == other[:2]:  # σ^μ_{αα̇} σ^{ν αα̇} = 2s η^{μν}
            μ, ν = factors[one.first].indices[0], factors[one.second].indices[0]
            weight = 2 * _metric_sign(μ.index_set) * one.sign * other.sign
            return [(weight, _instead(factors, one[:2], set_metric(μ, ν)))]
    for link in links:
        if (result := _anticommuted(factors, link, is_whole=False)) is not None:
            return result
    for one, other in combinations(links, 2):
        if {*one[:2]} & {*other[:2]}:
            return _triple(factors, *sorted((one, other), key=lambda link: -link.slot))
    return _absorb_epsilon(factors, links, only_if_tied=True)


@simplification_rule(PauliT, whole_term=True)
def _order_pairs(term: TensorTerm) -> list[Summand] | None:
    for link in _links(term.factors):
        if link.slot and (result := _anticommuted(term.factors, link, is_whole=True)) is not None:
            return result
    return None


@simplification_rule(PauliT, deep=True)
def _absorb_any_epsilon(term: TensorTerm) -> list[Summand] | None:
    return _absorb_epsilon(term.factors, [link for link in _links(term.factors) if link.slot], only_if_tied=False)


def _completeness(factors: Factors, link: _Link) -> Summand:
    """σ^μ_{αα̇} σ_{μββ̇} = 2s ε_{αβ} ε_{α̇β̇}."""
    (μ, α, α_dot), (_, β, β_dot) = factors[link.first].indices, factors[link.second].indices
    (sign, undotted), (other_sign, dotted) = raised_epsilon(α, β), raised_epsilon(α_dot, β_dot)
    return 2 * _metric_sign(μ.index_set) * sign * other_sign, _instead(factors, link[:2], undotted, dotted)


def _with_vectors(factors: Factors, link: _Link, first: Index, second: Index) -> Factors:
    new = list(factors)
    for place, vector in ((link.first, first), (link.second, second)):
        new[place] = factors[place].with_indices((vector, *factors[place].indices[1:]))
    return tuple(new)


def _symmetric_part(factors: Factors, link: _Link) -> Summand:
    """σ^{(μ}_{αα̇} σ^{ν)}_β{}^{α̇} = -s η^{μν} ε_{αβ}, and alike with the undotted index summed."""
    first, second = factors[link.first].indices, factors[link.second].indices
    sign, form = raised_epsilon(first[link.outer], second[link.outer])
    weight = -_metric_sign(first[0].index_set) * link.sign * sign
    return weight, _instead(factors, link[:2], set_metric(first[0], second[0]), form)


def _anticommuted(factors: Factors, link: _Link, is_whole: bool) -> list[Summand] | None:
    μ, ν = factors[link.first].indices[0], factors[link.second].indices[0]
    exchanged = from_factors(_with_vectors(factors, link, ν, μ))
    return anticommuted((1, from_factors(factors)), (1, exchanged), _symmetric_part(factors, link), is_whole)


def _triple(factors: Factors, dotted: _Link, undotted: _Link) -> list[Summand]:
    """σ^a σ̄^b σ^c = s (η^{ab} σ^c - η^{ac} σ^b + η^{bc} σ^a) + κ ε^{abcd} σ_d."""
    (middle,) = {*dotted[:2]} & {*undotted[:2]}
    places = sum(dotted[:2]) - middle, middle, sum(undotted[:2]) - middle
    (a, α, _), (b, β, β_dot), (c, _, α_dot) = (factors[place].indices for place in places)
    sign = 1 if β.is_upper == β_dot.is_upper else -1  # σ̄ has both upper
    d = take_index(a.index_set, scopes.used_names(factors))
    s = sign * _metric_sign(a.index_set)
    parts = [
        (s, set_metric(a, b), c),
        (-s, set_metric(a, c), b),
        (s, set_metric(b, c), a),
        (sign * _orientation(a.index_set), EpsilonTensor(a, b, c, d), d.flipped),
    ]
    sigma = factors[middle]
    return [(n, _instead(factors, places, tensor, sigma.with_indices((v, α, α_dot)))) for n, tensor, v in parts]


def _absorb_epsilon(factors: Factors, links: list[_Link], only_if_tied: bool) -> list[Summand] | None:
    """σ^{[μ} σ̄^{ν]} = ∓ (sκ/2) ε^{μνρσ} σ_ρ σ̄_σ. The new ε then cancels the one that was there."""
    for link in links:
        μ, ν = factors[link.first].indices[0], factors[link.second].indices[0]
        place = find_epsilon(factors, μ.index_set)
        if place is None:
            continue
        if only_if_tied and not any(index.is_summable and index.flipped in factors[place].indices for index in (μ, ν)):
            continue
        used = scopes.used_names(factors)
        ρ, σ = take_index(μ.index_set, used), take_index(μ.index_set, used)
        weight = (
            _metric_sign(μ.index_set)
            * _orientation(μ.index_set)
            * sympy.Rational(1 if link.slot == UNDOTTED else -1, 2)
        )
        turned = from_factors((EpsilonTensor(μ, ν, ρ, σ), *_with_vectors(factors, link, ρ.flipped, σ.flipped)))
        return [_symmetric_part(factors, link), *[(weight * c, new) for c, new in reduce_epsilons(turned) or ()]]
    return None

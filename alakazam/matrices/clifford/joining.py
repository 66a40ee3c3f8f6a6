"""Products of gamma and Pauli matrices in the basis of antisymmetric products."""

from __future__ import annotations

from typing import Any

from alakazam.algebra.epsilon import eliminate_epsilon
from alakazam.algebra.hooks import simplification_rule
from alakazam.canonical.collecting import collect_terms
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, as_tensorial, from_factors
from alakazam.core.traversal import walk
from alakazam.matrices.clifford.chains import Chain, Factors, find_chains, identity
from alakazam.matrices.clifford.duality import dual, find_epsilon, has_dual, is_fixed, is_past_the_middle, schouten
from alakazam.matrices.clifford.family import family_of
from alakazam.matrices.clifford.gamma_traces import chain_trace
from alakazam.matrices.clifford.letters import Letters
from alakazam.matrices.clifford.wedges import check_join, join
from alakazam.matrices.clifford.weyl import reduce_sigmas
from alakazam.matrices.pauli import Pauli, PauliBase
from alakazam.matrices.rewrites import exhaust


def join_gammas(expression: Any) -> TensorExpression:
    """Write each product of gamma matrices as a sum of antisymmetric ones, in any dimension.

    >>> join_gammas(Gamma(μ) * Gamma(ν, ρ))
    γ^{μνρ} + η^{μν} γ^{ρ} - η^{μρ} γ^{ν}
    """
    return collect_terms(exhaust(expression, join_a_chain, "join_gammas"))


def contract_sigma(expression: Any) -> TensorExpression:
    """Reduce products of Pauli matrices by σ^i σ^j = δ^{ij} + i ε^{ijk} σ_k, and those of σ^μ by its identities.

    >>> i, j, k = IndexSet("space", 3, signature="euclidean").indices("i j k")
    >>> contract_sigma(Pauli(i) * Pauli(j))
    δ^{ij} + i ε^{ijk} σ_{k}
    """
    for factor in walk(as_tensorial(expression)):
        if isinstance(factor, PauliBase) and family_of(factor) is None:
            raise InvalidArgument(
                f"{factor} has no product rule: Pauli matrices need an index set of three dimensions, and "
                f"{factor.index_set.name} has {factor.index_set.dimension}. For σ^μ write Pauli(μ, -α, -αdot)"
            )
    reduced = exhaust(expression, _contract_a_sigma, "contract_sigma")
    return collect_terms(exhaust(eliminate_epsilon(reduced), _contract_a_sigma, "contract_sigma"))


def _contract_a_sigma(term: TensorTerm) -> list[Summand] | None:
    for chain in find_chains(term.factors):
        if chain.family.is_pauli and (result := reduce_two_by_two(chain)) is not None:
            return result
    result = completeness(term.factors)
    return reduce_sigmas(term) if result is None else result


def join_a_chain(term: TensorTerm) -> list[Summand] | None:
    """Join the first chain that is more than one antisymmetric matrix."""
    for chain in find_chains(term.factors):
        if (result := joined(chain)) is not None:
            return result
    return None


def joined(chain: Chain) -> list[Summand] | None:
    if chain.is_closed:
        return chain_trace(chain)
    if len(chain.blocks) < 2:
        return None if chain.is_tidy else [chain.summand()]
    letters = Letters(chain)
    check_join(letters.wedges, letters.frame, None, "joining these gamma matrices")
    return letters.summands(join(letters.wedges, letters.frame))


def reduce_two_by_two(chain: Chain) -> list[Summand] | None:
    """One step towards a single matrix of rank 1, or none."""
    result = joined(chain)
    return dual(chain) if result is None and is_past_the_middle(chain) else result


def completeness(factors: Factors) -> list[Summand] | None:
    """(σ^i)^a_b (σ_i)^c_d = 2 δ^a_d δ^c_b - δ^a_b δ^c_d."""
    waiting: dict[str, int] = {}
    for place, factor in enumerate(factors):
        family = family_of(factor)
        if family and not family.spaces and family.is_two_by_two and len(factor.indices) == 3:
            vector, c, d = factor.indices
            earlier = waiting.setdefault(vector.name, place)
            if earlier == place or not vector.is_summable or factors[earlier].head is not factor.head:
                continue
            _, a, b = factors[earlier].indices
            if a.index_set.flip_sign or a.is_upper == c.is_upper != b.is_upper == d.is_upper:
                rest = tuple([other for k, other in enumerate(factors) if k not in (earlier, place)])
                pairs = [(2, identity(a, d), identity(c, b)), (-1, identity(a, b), identity(c, d))]
                return [(n * s * t, from_factors((first, second, *rest))) for n, (s, first), (t, second) in pairs]
    return None


def to_least_ranks(term: TensorTerm) -> list[Summand] | None:
    """One step towards the basis of ranks up to half the dimension, each with and without γ5."""
    result = join_a_chain(term)
    if result is None:
        return next((dual(c) for c in find_chains(term.factors) if has_dual(c) and is_past_the_middle(c)), None)
    return result


def to_basis(term: TensorTerm) -> list[Summand] | None:
    """One step towards a basis in which equal expressions look alike.

    Schouten's identity relates different ways to write ε times a matrix. A lone matrix therefore
    absorbs the ε, whatever rank that gives it. Several take their least ranks.
    """
    if (result := join_a_chain(term)) is not None:
        return result
    chains = [chain for chain in find_chains(term.factors) if has_dual(chain) and not chain.family.is_two_by_two]
    for chain in chains:
        index_set = chain.family.index_set
        is_alone = sum(other.family.index_set is index_set for other in chains) == 1
        if not is_alone or is_fixed(chain) or len(chain.blocks[0]) == index_set.dimension:
            if is_past_the_middle(chain):
                return dual(chain)
        elif find_epsilon(term.factors, index_set) is not None:
            return dual(chain)
    return None


@simplification_rule(Pauli, deep=True)
def _tie_epsilon_to_a_sigma(term: TensorTerm) -> list[Summand] | None:
    """A single σ has no other rank to take, so Schouten's identity is used to give it an index of the ε."""
    factors = term.factors
    sigmas = [place for place, factor in enumerate(factors) if isinstance(factor, Pauli)]
    for place in sigmas:
        epsilon = find_epsilon(factors, factors[place].head.sets[0])
        if epsilon is not None:
            tied = {index.name for other in sigmas for index in factors[other].indices if index.is_summable}
            if tied.isdisjoint(index.name for index in factors[epsilon].indices):
                return schouten(factors, epsilon, place)
    return None

"""What `contract_adjacent`, `simplify` and `cong` do with a product of gamma matrices."""

from __future__ import annotations

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.relation_hooks import tied_to_dimension
from alakazam.core.expressions import Summand, TensorTerm
from alakazam.core.metrics import set_metric
from alakazam.matrices.clifford.chains import Chain, find_chains, is_reversible
from alakazam.matrices.clifford.duality import dual_chain, has_dual
from alakazam.matrices.clifford.family import MEMBERS
from alakazam.matrices.clifford.gamma_traces import chain_trace
from alakazam.matrices.clifford.joining import completeness, reduce_two_by_two, to_basis, to_least_ranks
from alakazam.matrices.clifford.letters import Letters
from alakazam.matrices.clifford.weyl import reduce_sigmas
from alakazam.matrices.clifford.words import closest_repeat, contract, order
from alakazam.matrices.products import reduce_matrix
from alakazam.matrices.rewrites import anticommuted, in_an_operand

tied_to_dimension(*MEMBERS)


@reduce_matrix.register(*MEMBERS, whole_term=True)
def contract_chains(term: TensorTerm) -> list[Summand] | None:
    """Shorten a chain in which an index, a vector or γ5 occurs twice. The other matrices keep their order."""
    for chain in find_chains(term.factors):
        if chain.is_closed:
            return chain_trace(chain)
        if chain.family.is_two_by_two:
            result = reduce_two_by_two(chain)
        elif closest_repeat((letters := Letters(chain)).wedges):
            result = letters.summands(contract(letters.wedges, letters.frame))
        else:
            result = [chain.summand()] if chain.has_repeats else None
        if result is not None:
            return result
    result = completeness(term.factors)
    return reduce_sigmas(term) if result is None else result


# These are tried on the whole term, so that a trace is evaluated before anything is done to its operand.
@simplification_rule(*MEMBERS, whole_term=True)
def _simplify_chains(term: TensorTerm) -> list[Summand] | None:
    result = _put_in_order(term, is_whole=True)
    return in_an_operand(term, lambda inner: _put_in_order(inner, is_whole=False)) if result is None else result


@simplification_rule(*MEMBERS, whole_term=True, deep=True)
def _expand_in_a_basis(term: TensorTerm) -> list[Summand] | None:
    result = to_basis(term)
    return in_an_operand(term, to_least_ranks) if result is None else result


def _put_in_order(term: TensorTerm, is_whole: bool) -> list[Summand] | None:
    """Contract and order one chain. Inside an operand an index that looks free may be a dummy, and has no order."""
    for chain in find_chains(term.factors):
        if chain.is_closed:
            return chain_trace(chain)
        result = reduce_two_by_two(chain) if chain.family.is_two_by_two else _ordered(chain, is_whole)
        if result is not None:
            return result
    return completeness(term.factors)


def _ordered(chain: Chain, is_whole: bool) -> list[Summand] | None:
    if len(chain.blocks) < 2:
        return None if chain.is_tidy else [chain.summand()]
    letters = Letters(chain, by_name=is_whole)
    wedges, frame = letters.wedges, letters.frame
    # A chain of symmetric components can be read from either end, so only `_exchanged` can order it.
    is_directed = not (chain.ends and is_reversible(chain.family.gamma(chain.blocks[0], *chain.ends)))
    if len(frame.units) == frame.dimension and (result := _without_volume(chain)) is not None:
        return result
    if closest_repeat(wedges):
        return letters.summands(contract(wedges, frame))
    singles = [place for place in range(len(wedges) - 1) if len(wedges[place]) == len(wedges[place + 1]) == 1]
    if not chain.is_tidy or (is_directed and any(wedges[place] > wedges[place + 1] for place in singles)):
        return letters.summands(order(wedges, frame))
    for place in singles:
        is_tie = not is_directed or letters.keys[wedges[place][0]] == letters.keys[wedges[place + 1][0]]
        if is_tie and (result := _exchanged(chain, place, is_whole)) is not None:
            return result
    return None


def _without_volume(chain: Chain) -> list[Summand] | None:
    """γ^0 γ^1 … γ^{d-1} = ω γ5, for neighbours that take every value once."""
    size = chain.family.index_set.dimension
    for start in range(len(chain.blocks) - size + 1):
        run, rest = sum(chain.blocks[start : start + size], ()), chain.blocks[start + size :]
        whole = chain._replace(blocks=(run,))
        if len(run) == size == len({index.value for index in run} - {None}) and has_dual(whole):
            weight, _, volume = dual_chain(whole)
            passes = size % 2 == 0 and sum(map(len, rest)) % 2 == 1
            return [volume._replace(blocks=chain.blocks[:start] + rest).summand(-weight if passes else weight)]
    return None


def _exchanged(chain: Chain, place: int, is_whole: bool) -> list[Summand] | None:
    """a b = 2 a·b - b a, if the term is symmetric in these neighbours or has a lesser canonical form that way."""
    before, (first, second), after = chain.blocks[:place], chain.blocks[place : place + 2], chain.blocks[place + 2 :]
    paired = chain._replace(blocks=before + after).summand(1, (set_metric(first[0], second[0]),))
    exchanged = chain._replace(blocks=(*before, second, first, *after)).summand()
    return anticommuted(chain.summand(), exchanged, paired, is_whole)

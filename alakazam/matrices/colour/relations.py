"""The linear relations among colour factors that the basis of traces does not show.

For an integer N, whatever is antisymmetric in N + 1 fundamental indices vanishes. That gives f = ε in SU(2), and
d^{abe} d^{cde} + cyclic = (δ^{ab} δ^{cd} + cyclic) / 3 in SU(3).
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import partial
from itertools import combinations
from math import factorial

from alakazam.algebra.relation_hooks import linear_relations
from alakazam.algebra.simplify import simplified_terms
from alakazam.algebra.solver import reduce_modulo
from alakazam.core.arithmetic import spelling
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm
from alakazam.core.limits import exceeded, limits
from alakazam.matrices.colour.flows import antisymmetrised, successors
from alakazam.matrices.colour.networks import Network, networks
from alakazam.matrices.colour.shortening import products_at_fixed_values
from alakazam.matrices.colour.tensors import ColourTensor

_WHAT = "the identities of SU(N) for this N"
#: Only a sum that is short enough to read is searched for a shorter form.
_MOST_LINKED_TERMS = 30


def without_dependent_terms(expression: TensorExpression) -> TensorExpression:
    """A simplified expression, without any terms that cancel each other in the basis of traces."""
    linked = sum(any(network.links for network in networks(term)) for term in expression.terms)
    if not 2 <= linked <= _MOST_LINKED_TERMS:
        return expression
    reduced = reduce_modulo(expression, _expansions, simplified_terms, what="colour identities", shortest=True)
    return reduced if len(reduced.terms) < len(expression.terms) else expression


def _expansions(term: TensorTerm) -> Iterator[list[Summand]]:
    """Where three lines that cannot cross lie on one trace, each of them can be the first."""
    for network in networks(term):
        turns = len(network.lines) if len(network.lines) > 2 and not network.can_cross else 1
        yield from ([(-1, term), *network.in_basis(turn)] for turn in range(turns) if network.links)


def reduced_for_small_n(expression: TensorExpression) -> TensorExpression:
    """A simplified expression, shortened if the identities of its N can do so."""
    crowded = [network for term in expression.terms for network in _with_deltas(term) if _is_crowded(network)]
    if not crowded or any(map(_is_too_large, crowded)):
        return expression
    if len(expression.terms) == 1 and not crowded[0].others:  # it could only become zero, and it is not
        return expression
    relations = partial(_relations, seen=set())
    reduced = reduce_modulo(expression, relations, simplified_terms, what=_WHAT, shortest=True)
    return reduced if len(reduced.terms) < len(expression.terms) else expression


def _with_deltas(term: TensorTerm) -> Iterator[Network]:
    for network in networks(term):
        network.take_deltas()
        yield network


def _is_crowded(network: Network) -> bool:
    return isinstance(network.algebra.N, int) and network.legs > network.algebra.N


def _is_too_large(network: Network) -> bool:
    """The relations join about legs! terms, so past a few legs `simplify_colour` leaves them to `cong`."""
    has_many_terms = len(network.lines) > 2 and not network.can_cross  # each crossing is written as two terms
    is_sparse = network.algebra.N == 2 and all(letter >= 0 for word in network.flow for letter in word)
    return network.legs > (4 if has_many_terms else 6 if is_sparse else 5)


@linear_relations(ColourTensor)
def _relations(term: TensorTerm, seen: set[Hashable] | None = None) -> Iterator[list[Summand]]:
    """The relations that hold a term, but for those in `seen`."""
    yield from _expansions(term)
    yield from ([(-1, term), *product] for product in products_at_fixed_values(term))
    for network in filter(_is_crowded, _with_deltas(term)):
        if factorial(network.legs) > 10 * limits.relations:
            raise exceeded(_WHAT, f"relations among {network.legs}! terms", "relations")
        others = spelling(network.others)
        for following in map(successors, network.contracted()):
            for chosen in combinations(following, network.algebra.N + 1):
                if seen is not None:
                    kept = [(a, b) for a, b in following.items() if a not in chosen]
                    pairs = frozenset([(network.spelling(a), network.spelling(b)) for a, b in kept])
                    key = others, pairs, frozenset(map(network.spelling, chosen))
                    if key in seen:
                        continue
                    seen.add(key)
                yield [s for sign, flow in antisymmetrised(following, chosen) for s in network.summands(sign, flow)]

"""The trace of a chain of gamma matrices, as tensors."""

from __future__ import annotations

from itertools import combinations

from alakazam.core.coefficients import narrow
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import Summand, from_factors
from alakazam.core.indices import Index
from alakazam.core.metrics import set_metric
from alakazam.core.tensors import TensorBase
from alakazam.matrices.clifford.chains import Chain, Factors, matrix_chain
from alakazam.matrices.clifford.family import MEMBERS, family_of, volume_phase
from alakazam.matrices.clifford.letters import Letters
from alakazam.matrices.clifford.word_traces import Pairings, trace
from alakazam.matrices.traces import algebra_trace


@algebra_trace(*MEMBERS)
def _matrix_trace(before: Factors, matrices: Factors, after: Factors) -> list[Summand] | None:
    family = family_of(matrices[0])
    for matrix in matrices[1:]:
        own = family_of(matrix)
        family = family and own and family.merged(own)
    if family is None:
        return None
    return chain_trace(matrix_chain(family, matrices, range(len(matrices)))._replace(before=before, after=after))


def chain_trace(chain: Chain) -> list[Summand]:
    """The term with its chain replaced by the trace of that chain."""
    index_set = chain.family.index_set
    is_numeric = isinstance(index_set.dimension, int)
    if chain.is_chiral and not is_numeric:
        raise InvalidArgument(
            f"a trace with γ5 has no value in the symbolic dimension {index_set.dimension}: a γ5 that anticommutes "
            "with every gamma matrix forces all such traces to vanish. Use an even integer dimension"
        )
    # In an odd dimension the product of all gamma matrices is a number, so odd traces need not vanish.
    is_odd = sum(map(len, chain.blocks)) % 2 == 1
    is_top = chain.is_chiral or (is_odd and is_numeric and index_set.dimension % 2 == 1)
    if is_odd and not is_top:
        return []
    letters = Letters(chain)
    before, after = letters.rest.before, letters.rest.after
    size = letters.rest.sign * chain.family.size
    if not is_top and _has_distinct_indices(letters):
        even, odd = _metric_pairings(letters)
        signed = ((size, even), (-size, odd))
        return [(c, from_factors(before + metrics + after)) for c, pairings in signed for metrics in pairings]
    polynomial = trace(letters.wedges, letters.frame, is_top)
    if is_top and polynomial:
        size *= volume_phase(index_set)
    return [
        (narrow(size * letters.coefficient(c)), from_factors(before + letters.scalars(monomial) + after))
        for monomial, c in polynomial.items()
    ]


def _has_distinct_indices(letters: Letters) -> bool:
    """Whether the matrices are single, with no vector and no repeated index."""
    are_single = all(len(wedge) == 1 for wedge in letters.wedges)
    are_indices = all(isinstance(meaning, Index) for meaning in letters.meanings)
    return are_single and are_indices and len(letters.meanings) == len(letters.wedges)


def _metric_pairings(letters: Letters) -> tuple[list[tuple[TensorBase, ...]], list[tuple[TensorBase, ...]]]:
    """All the terms share the same few metrics, and no two are alike, so nothing needs to be collected."""
    indices = [meaning for meaning in letters.meanings if isinstance(meaning, Index)]
    metrics = {(a, b): set_metric(indices[a], indices[b]) for a, b in combinations(range(len(indices)), 2)}
    return Pairings(lambda a, b: metrics[a, b], letters.frame).of(tuple([wedge[0] for wedge in letters.wedges]))

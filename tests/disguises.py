"""Other spellings of a term, which equal it up to a sign. They use nothing of the canonical form."""

from hypothesis import strategies as st

import alakazam as ak
from alakazam.core.expressions import from_factors, from_summands
from alakazam.core.metrics import declared_metric
from alakazam.core.traversal import walk


@st.composite
def disguises(draw, term):
    """The term with its dummies renamed and turned over, and its slots, factors and derivatives in other orders."""
    renaming = {}
    for index_set in dict.fromkeys(index.index_set for index in term.dummies):
        dummies = [index for index in term.dummies if index.index_set is index_set]
        for old, new in zip(dummies, draw(st.permutations(dummies)), strict=True):
            new = new.flipped if _can_turn(term, old) and draw(st.booleans()) else new
            renaming |= {old: new, old.flipped: new.flipped}
    return _product(draw, [factor.renamed(renaming) for factor in term.factors])


def _is_flat(index_set):
    metric = declared_metric(index_set)
    return metric is None or not metric.depends


def _can_turn(term, dummy):
    """Whether every summand that has this pair changes by the same sign when it is turned over."""
    index_set, factors = dummy.index_set, list(walk(term))
    if not index_set.flip_sign or (not _is_flat(index_set) and any(f.operands for f in factors)):
        return False
    if index_set.flip_sign < 0 and any(len(operand.summands) > 1 for f in factors for operand in f.operands):
        return False
    return not any(f.has_rigid_levels and dummy.name in {index.name for index in f.indices} for f in factors)


def _product(draw, factors):
    """Commuting factors go anywhere, and matrices keep their order."""
    factors = [_factor(draw, factor) for factor in factors]
    matrices = iter([factor for factor in factors if factor.spaces])
    return from_factors(tuple(next(matrices) if f.spaces else f for f in draw(st.permutations(factors))))


def _factor(draw, factor):
    if not factor.is_operator:
        return factor.with_indices(_permuted(draw, factor.head, factor.indices))
    if factor.is_sealed or any(len(operand.summands) > 1 for operand in factor.operands):
        # A sign on one summand would change the sum, so only their order changes.
        return factor.with_operands(*[from_summands(draw(st.permutations(o.summands))) for o in factor.operands])
    operands = [[(c, _product(draw, term.factors)) for c, term in operand.summands] for operand in factor.operands]
    [(coefficient, inner)] = operands[0]
    if isinstance(factor, ak.Trace) and all(
        f.shape == "square" and f.spaces <= factor.cyclic_spaces for f in inner.factors
    ):
        cut = draw(st.integers(0, len(inner.factors)))
        operands = [[(coefficient, from_factors(inner.factors[cut:] + inner.factors[:cut]))]]
    if isinstance(factor, ak.Lie):
        operands = draw(st.permutations(operands))
    if _is_flat_partial(factor) and inner.is_tensor and _is_flat_partial(inner.as_tensor()) and draw(st.booleans()):
        below = inner.as_tensor()
        return below.with_operands(coefficient * factor.with_operands(below.operand))
    return factor.with_operands(*map(from_summands, operands))


def _is_flat_partial(factor):
    return isinstance(factor, ak.PartialDerivative) and all(_is_flat(index.index_set) for index in factor.op_indices)


def _permuted(draw, head, indices):
    """Each column in another order, and columns of one length exchanged."""
    result = list(indices)
    for tableau in head.tableaux:
        for height in dict.fromkeys(map(len, tableau.columns)):
            columns = [column for column in tableau.columns if len(column) == height]
            for old, new in zip(columns, draw(st.permutations(columns)), strict=True):
                for source, target in zip(old, draw(st.permutations(new)), strict=True):
                    result[target - 1] = indices[source - 1]
    return tuple(result)

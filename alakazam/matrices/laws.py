"""The laws of homomorphisms, antimorphisms and involutions, which `simplify` applies to operators of your own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.algebra.hooks import simplification_rule
from alakazam.core import arithmetic, scopes
from alakazam.core.application import apply_operator, is_bare
from alakazam.core.brackets import DaggerBase
from alakazam.core.expressions import ONE, Summand, Tensorial, TensorTerm, as_expression, from_factors
from alakazam.core.operators import AntimorphismBase, HomomorphismBase, InvolutionBase
from alakazam.core.traversal import splice
from alakazam.matching.ordering import Factors


@simplification_rule(HomomorphismBase, AntimorphismBase)
def apply_laws(term: TensorTerm) -> list[Summand] | None:
    """Apply its law to the first morphism in the product that it changes."""
    factors = term.factors
    for place, factor in enumerate(factors):
        if isinstance(factor, (HomomorphismBase, AntimorphismBase)) and (image := _image(factor)) is not None:
            return splice(factors[:place], image, factors[place + 1 :])
    return None


def _image(operator: Any) -> Tensorial | None:
    # An index or an odd grading of the operator's own could not be shared out among the factors.
    if isinstance(operator, DaggerBase) or operator.op_indices or operator.op_grading or is_bare(operator):
        return None
    if len(operator.operands) != 1 or len(operator.operand.summands) != 1:
        return None
    coefficient, term = operator.operand.summands[0]
    factors = term.factors
    if coefficient == 1 and not factors:
        return ONE
    if isinstance(operator, InvolutionBase) and len(factors) == 1 and factors[0].head is operator.head:
        return factors[0].operand  # type: ignore[no-any-return]
    pieces: list[Any] = [] if coefficient == 1 else [coefficient]
    pieces += factors if operator.is_linear else map(from_factors, _unsummed_runs(factors))
    if len(pieces) < 2:
        return None
    order = reversed(pieces) if isinstance(operator, AntimorphismBase) else pieces
    return arithmetic.product(apply_operator(operator, as_expression(piece)) for piece in order)


def _unsummed_runs(factors: Factors) -> Iterator[Factors]:
    """The product cut wherever no dummy pair crosses: det(A_μ B^μ) is the determinant of a sum."""
    summed = scopes.scan(factors)[1].keys()
    start = 0
    for stop in range(1, len(factors) + 1):
        if summed.isdisjoint(scopes.scan(factors[:stop])[0]):
            yield factors[start:stop]
            start = stop

"""Carrying out a product of operators that act on nothing yet, such as [D_μ, D_ν]."""

from __future__ import annotations

from collections.abc import Callable
from itertools import dropwhile

from alakazam.calculus.definitions import definitions
from alakazam.calculus.nesting import is_derivative, unstack
from alakazam.core import chains
from alakazam.core.application import act_on, is_bare
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.heads import Label
from alakazam.core.tensors import Tensor
from alakazam.core.traversal import walk


def is_differential_operator(value: Tensorial) -> bool:
    """Whether it holds a derivative that lacks its operand."""
    return any(not factor.operands and is_derivative(factor) for factor in walk(value))


def is_ordered(term: TensorTerm) -> bool:
    """Whether the operators of a product stand alone at its right end, but for constants such as η."""
    rest = dropwhile(lambda factor: not is_bare(factor), term.factors)
    return all((is_derivative(f) and not f.operands) or (f.is_invariant and not f.depends) for f in rest)


def as_operator(value: TensorExpression, work: Callable[[Tensorial], TensorExpression]) -> TensorExpression | None:
    """Let the operator act on an arbitrary field, do the `work`, and take the field away. None if it stays hidden."""
    factors = list(walk(value))
    for equations in definitions().for_all_fields.values():
        factors += [factor for equation in equations for factor in walk(equation.value)]
    coordinates = [coordinate for factor in factors for coordinate in factor.head.depends]
    # Two ∇s would commute on a scalar, so it has an index of each set that is curved.
    curved = dict.fromkeys(factor.head.sets[0] for factor in factors if getattr(factor, "has_curvature", False))
    probe = Tensor(
        "f", *[index_set[index_set.first_value] for index_set in curved], depends=coordinates, labels=Label("⟨probe⟩")
    )
    parts = [
        (c, act_on(term, probe) if any(map(is_bare, term.factors)) else term * probe) for c, term in value.summands
    ]
    result: list[Summand] = []
    for coefficient, term in work(from_summands([(c * d, t) for c, part in parts for d, t in part.summands])).summands:
        place = next((k for k, factor in enumerate(term.factors) if unstack(factor)[0] == probe), None)
        if place is None:
            return None
        others = [k for k in range(len(term.factors)) if k != place]
        stack = [operator.bare for operator in unstack(term.factors[place])[1]]
        product = from_factors((*[term.factors[k] for k in others], *stack))
        result.append((chains.graded_sign(term.factors, [*others, place]) * coefficient, product))
    return from_summands(result)

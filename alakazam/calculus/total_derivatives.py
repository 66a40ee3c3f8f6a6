"""A normal form for integrands, in which a total derivative is zero.

A polynomial is split into sectors by the fields that its terms hold. In a sector, moving every derivative off one
field, and averaging over that field's occurrences, gives φ δL/δφ up to a factor: zero exactly for a total
derivative. Where some field occurs once that is the normal form. Elsewhere the solver finds a shorter one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from alakazam.algebra.multiterm import multiterm_relations
from alakazam.algebra.reduction import cong, multiterm_reduce
from alakazam.algebra.simplify import simplified_terms, simplify
from alakazam.algebra.solver import reduce_modulo
from alakazam.calculus.constancy import commuting_sign
from alakazam.calculus.definitions import definitions
from alakazam.calculus.hooks import stated_derivative
from alakazam.calculus.leibniz import Differentiator
from alakazam.calculus.nesting import field_of, restack
from alakazam.calculus.parts import (
    Occurrence,
    as_integrand,
    find,
    is_integrable,
    marked,
    move_off,
    occurrences,
    peel,
    put,
)
from alakazam.calculus.variation import euler_lagrange
from alakazam.canonical.forms import Canonicaliser
from alakazam.components.positions import coordinate_of
from alakazam.core import arithmetic
from alakazam.core.application import is_bare
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import InvalidArgument, LimitExceeded
from alakazam.core.expressions import (
    ZERO,
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    from_factors,
    from_summands,
)
from alakazam.core.fresh import take_like
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Head
from alakazam.core.limits import exceeded, limits
from alakazam.core.operators import on_factors
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, walk

Field = tuple[Head, ...]


@respects_background
def drop_total_derivatives(expression: Any, onto: str = "key") -> TensorExpression:
    """Reduce an integrand modulo total derivatives. The result is zero exactly if it is one.

    By default, integrands that differ by a total derivative give the same result. With `onto="first"` or `"last"`,
    a term of two fields gets all its derivatives on that one, in the order written.

    >>> D, A, B = PartialDerivative("∂", -μ, wrt=x), Tensor("A", depends=x), Tensor("B", depends=x)
    >>> drop_total_derivatives(D(A) * B), drop_total_derivatives(D(A * B))
    (-A ∂_{μ}B, 0)
    """
    if onto not in ("key", "first", "last"):
        raise InvalidArgument(f'onto is "key", "first" or "last", not {onto!r}')
    integrand = Integrand(expression)
    return integrand.normal_form(integrand.value) if onto == "key" else integrand.placed(onto == "first")


@respects_background
def drop_total_derivatives_general(expression: Any, budget: int | None = None) -> TensorExpression:
    """`drop_total_derivatives`, which works at any degree. It refuses to relate more than `budget` terms, if given.

    >>> D, φ = PartialDerivative("∂", -μ, wrt=x), Tensor("φ", depends=x)
    >>> drop_total_derivatives_general(3 * φ**2 * D(φ) * D[μ](φ))
    -φ³ ∂_{μ}∂^{μ}φ
    """
    if budget is not None and (type(budget) is not int or budget < 1):
        raise InvalidArgument(f"budget is a positive number of terms, not {budget!r}")
    integrand = Integrand(expression, budget)
    return integrand.normal_form(integrand.value)


def _has_function(term: TensorTerm) -> bool:
    return any(isinstance(factor, ScalarFunction) and factor.depends for factor in walk(term))


def _name_order(field: Field) -> Any:
    return [(head.name, [label.text for label in head.labels], head.colour) for head in reversed(field)]


class Integrand:
    """An expression under an integral, and the total derivatives around it."""

    def __init__(self, expression: Any, budget: int | None = None) -> None:
        self.value = as_integrand(expression)
        factors: list[Any] = list(walk(self.value))
        if any(map(is_bare, factors)):
            raise InvalidArgument("an integrand cannot hold a derivative that lacks its operand")
        self._derivatives = {factor.head: factor.bare for factor in factors if is_integrable(factor)}
        self._acted_on = {field for head, field in definitions().actions if head in self._derivatives}
        self._acted_on |= {field_of(factor) for factor in factors if coordinate_of(factor.head)}
        self._differentiator, self._canonicaliser = Differentiator(), Canonicaliser()
        self._budget, self._explored = budget, 0
        self._known: set[Hashable] = set()
        self._most_derivatives = max(map(self.derivative_count, self.value.terms), default=0)

    def is_field(self, root: TensorBase) -> bool:
        """Whether it is an arbitrary function of the coordinates, unlike x^μ, a metric or V(φ)."""
        if not root.depends or root.is_invariant or isinstance(root, ScalarFunction):
            return False
        stated = (stated_derivative(operator, root) for operator in self._derivatives.values())
        return field_of(root) not in self._acted_on and all(value is None for value in stated)

    def fields(self, term: TensorTerm) -> list[Occurrence]:
        """The occurrences of fields in a term."""
        return [found for found in occurrences(term.factors) if self.is_field(found.root)]

    @staticmethod
    def derivative_count(term: TensorTerm) -> int:
        """The derivatives that could be moved."""
        return sum([len(found.stack) for found in occurrences(term.factors)])

    def normal_form(self, value: Tensorial) -> TensorExpression:
        """Of any expression in the derivatives of this one."""
        current: TensorExpression = simplify(value)
        for _ in range(limits.passes):
            reduced = self._reduced(current)
            # An action can turn one sector into another.
            if not self._acted_on or reduced == current:
                return reduced
            current = reduced
        raise exceeded("integrating by parts with these actions", "more passes", "passes")

    def _reduced(self, value: TensorExpression) -> TensorExpression:
        if any(operator.has_curvature for operator in self._derivatives.values()):  # which joins the sectors
            reduced = simplify(self._solved(value))
            return ZERO if any(map(_has_function, reduced.terms)) and self._has_no_equations(reduced) else reduced
        functions = from_summands([summand for summand in value.summands if _has_function(summand[1])])
        if functions:
            value = simplify(value - functions + self._solved(functions, _has_function))
            functions = from_summands([summand for summand in value.summands if _has_function(summand[1])])
        sectors = self._sectors([summand for summand in value.summands if not _has_function(summand[1])])
        polynomial = from_summands([summand for sector in sectors for summand in self._sector_form(sector).summands])
        if functions and not self._has_no_equations(functions):
            return ZERO if self._has_no_equations(polynomial + functions) else simplify(polynomial + functions)
        return simplify(polynomial)  # type: ignore[no-any-return]

    def _sectors(self, summands: Sequence[Summand]) -> list[TensorExpression]:
        sectors: dict[Hashable, list[Summand]] = {}
        for summand in summands:
            content = Counter(field_of(found.root) for found in self.fields(summand[1]))
            sectors.setdefault(frozenset(content.items()), []).append(summand)
        return [from_summands(sector) for sector in sectors.values()]

    @staticmethod
    def _pivots(fields: Sequence[Occurrence]) -> list[tuple[int, Field]]:
        """The fields that can be cleared of derivatives, with their numbers: the rarest first, then by name."""
        everywhere = {coordinate for found in fields for coordinate in found.root.depends}
        counts = Counter(field_of(found.root) for found in fields if len(found.root.depends) == len(everywhere))
        return [(counts[field], field) for field in sorted(counts, key=lambda f: (counts[f], _name_order(f)))]

    def _sector_form(self, sector: TensorExpression) -> TensorExpression:
        if not any(map(self.derivative_count, sector.terms)):
            return multiterm_reduce(sector)
        held = [self.fields(term) for term in sector.terms]
        pivots = self._pivots(held[0])
        if pivots:
            work: Counter[Field] = Counter()
            for fields in held:
                for found in fields:
                    work[field_of(found.root)] += len(fields) ** len(found.stack)
            # Any field shows whether it vanishes, so the one with fewest derivatives is tried first.
            easiest = min(pivots, key=lambda pivot: work[pivot[1]])
            cleared = self._cleared(sector, *easiest)
            if cleared.is_zero or pivots[0][0] == 1:
                return cleared if cleared.is_zero or easiest is pivots[0] else self._cleared(sector, *pivots[0])
        return self._solved(sector)

    def _cleared(self, sector: TensorExpression, count: int, field: Field) -> TensorExpression:
        """The average over the occurrences of a field of the integrand with no derivative on that occurrence."""
        chosen = [
            (coefficient * Fraction(1, count), term, found)
            for coefficient, term in sector.summands
            for found in occurrences(term.factors)
            if field_of(found.root) == field
        ]
        return multiterm_reduce(_moved_off(chosen, field[0]))

    def _solved(self, value: TensorExpression, is_explored: Any = None) -> TensorExpression:
        def relations(term: TensorTerm) -> Iterator[Any]:
            if is_explored is None or is_explored(term):
                yield from self.relations(term)

        self._known.clear()
        return reduce_modulo(
            value, relations, simplified_terms, what="dropping total derivatives", preference=self.preference
        )

    def relations(self, term: TensorTerm) -> Iterator[Any]:
        """The total derivatives that hold a term, each given once, and its multi-term relations."""
        self._explored += 1
        if self._budget is not None and self._explored > self._budget:
            raise LimitExceeded(
                f"dropping total derivatives would relate more than {self._budget:,} terms; "
                "to raise that limit, pass a larger budget, or none"
            )
        yield from multiterm_relations(term)
        inside = _inside_functions(term)
        if inside and self.derivative_count(term) > self._most_derivatives:
            return  # the chain rule would raise the order for ever
        for found in occurrences(term.factors):
            # Taking the last derivative off a field that is also in a function would add a factor of it, for ever.
            least = 1 if self.is_field(found.root) and found.root.head not in inside else 2
            for depth, operator in enumerate(found.stack if len(found.stack) >= least else ()):
                is_paired = depth == 1 and found.stack[0].commutes_inward
                if is_paired or all(commuting_sign(outer, operator) for outer in found.stack[:depth]):
                    stack = [operator, *found.stack[:depth], *found.stack[depth + 1 :]]
                    _, outer, rest = peel(term, found._replace(stack=stack))
                    sign, _, key = self._canonicaliser.canonical(from_factors((on_factors(outer, rest.factors),)))
                    if sign and key not in self._known:
                        self._known.add(key)
                        yield self._differentiator.of_sum(outer, [(1, rest)])

    def preference(self, term: TensorTerm) -> tuple[int, ...]:
        """Lower is kept: few derivatives, spread out over the fields of functions, and off the first field."""
        fields, inside = self.fields(term), _inside_functions(term)
        crowding = sum([len(found.stack) ** 2 for found in fields if found.root.head in inside])
        pivots = self._pivots([found for found in fields if found.root.head not in inside])
        on_pivot = sorted(len(found.stack) for found in fields if pivots and field_of(found.root) == pivots[0][1])
        return self.derivative_count(term), *on_pivot[:1], crowding

    def _has_no_equations(self, value: TensorExpression) -> bool:
        """Whether it vanishes for constant fields and has no Euler–Lagrange equations, so is a total derivative."""
        if not all(any(f.stack and not f.root.operands for f in self.fields(term)) for term in value.terms):
            return False
        variables: dict[TensorBase, None] = {}
        for factor in walk(value):
            if not factor.is_operator and self.is_field(factor):
                used = {index.name for index in value.free_indices}
                general = [i if i.index_set.lightcone else take_like(i, used) for i in factor.indices]
                variables[factor.with_indices(tuple(general))] = None
        try:
            return all(cong(euler_lagrange(value, variable), 0) for variable in variables)
        except InvalidArgument:  # it holds something that cannot be varied
            return False

    def placed(self, on_first: bool) -> TensorExpression:
        """With the derivatives of each term of two fields on the first or the last, and the rest in normal form."""
        pairs: list[Summand] = []
        others: list[Summand] = []
        for summand in self.value.summands:
            (pairs if len(self.fields(summand[1])) == 2 and not _has_function(summand[1]) else others).append(summand)
        moved = [
            _moved_off([(coefficient, term, found)], found.root.head)
            for sector in self._sectors(pairs)
            if self.normal_form(sector)
            for coefficient, term in sector.summands
            for found in [self.fields(term)[1 if on_first else 0]]
        ]
        return simplify(arithmetic.add_all([*moved, self.normal_form(from_summands(others))]))  # type: ignore[no-any-return]


def _inside_functions(term: TensorTerm) -> set[Head]:
    return {inner.head for factor in walk(term) if isinstance(factor, ScalarFunction) for inner in walk(factor.operand)}


def _moved_off(chosen: Sequence[tuple[Any, TensorTerm, Occurrence]], head: Head) -> TensorExpression:
    """The sum of these terms, each with the derivatives moved off one occurrence of the field with this head."""
    mark = marked(head)

    def with_head(term: TensorTerm, found: Occurrence, new: Head) -> TensorTerm:
        return from_factors(put(term.factors, found.path, (restack(found.root.with_head(new), found.stack),)))

    moved = move_off(from_summands([(c, with_head(term, found, mark)) for c, term, found in chosen]), mark)
    return map_terms(moved, lambda term: [(1, with_head(term, find(term, mark), head))])

"""`reduce_bp_with`: rules and integration by parts together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from alakazam.algebra.simplify import simplified_terms, simplify
from alakazam.algebra.solver import RelationSystem
from alakazam.calculus.definitions import definitions
from alakazam.calculus.parts import as_integrand
from alakazam.calculus.total_derivatives import Integrand
from alakazam.core.errors import InvalidArgument, LimitExceeded
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, from_factors, from_summands
from alakazam.core.heads import Head
from alakazam.core.traversal import walk
from alakazam.matching.passes import Pass, occurs
from alakazam.matching.search import is_wild
from alakazam.matching.templates import Template
from alakazam.matrices.commutators import exchange
from alakazam.rewriting.equations import read_rules, substitute


def reduce_bp_with(expression: Any, *rules: Any, passes: int = 12) -> TensorExpression:
    """Reduce an integrand by rules and modulo total derivatives, integrating by parts wherever that lets a rule apply.

    The rules are given and read as in `substitute`. It refuses if more than `passes` must be applied in a row.

    >>> D, A, B = PartialDerivative("∂", -μ, wrt=x), Tensor("A", depends=x), Tensor("B", depends=x)
    >>> reduce_bp_with(A * D(B), [(D(A), Tensor("C", -μ))])
    -B C_{μ}
    """
    if type(passes) is not int or passes < 1:
        raise InvalidArgument(f"passes is a positive whole number, not {passes!r}")
    listed = read_rules(rules)
    if on_symbols := [rule for rule in listed if rule.lhs.is_const]:
        expression = substitute(expression, on_symbols)
    templates = [Template(*rule) for rule in listed if not rule.lhs.is_const]
    if definitions().expandable:  # a rule for a covariant derivative must see it before it is expanded
        expression = Pass(templates, exchange)(expression)
    return _Reduction(Integrand(expression), templates, passes).result()


def _content(value: Tensorial) -> Counter[Head]:
    """The tensors and derivatives of a product, which integration by parts only rearranges."""
    return Counter(factor.head for factor in walk(value) if not is_wild(factor.head) and not factor.is_invariant)


class _Reduction:
    """Each use of a rule is one more linear relation beside the total derivatives, and all are solved at once."""

    def __init__(self, integrand: Integrand, templates: list[Template], passes: int) -> None:
        self.integrand, self.templates, self.passes = integrand, templates, passes
        self.needs = [_content(from_factors(template.pattern.factors)) for template in templates]
        self.system = RelationSystem(simplified_terms, "reducing by parts", self._preference)
        #: For each term of the system, how many rules were applied to reach it.
        self.generations: list[int] = []
        self._explored = 0

    def result(self) -> TensorExpression:
        value: TensorExpression = simplify(self.integrand.value)
        if not any(self._within_reach(term) for term in (*self.integrand.value.terms, *value.terms)):
            return self.integrand.normal_form(value)
        vector = self.system.vector(value)
        self._note_new_terms(0)
        self.system.explore(self._relations, until_zero=vector)
        return self.system.expression(self.system.normal_form(vector))

    def _within_reach(self, term: TensorTerm) -> list[Template]:
        """The rules whose left sides are made of what the term holds."""
        content = _content(term)
        return [template for template, needs in zip(self.templates, self.needs, strict=True) if needs <= content]

    def _preference(self, term: TensorTerm) -> tuple[int, ...]:
        """First eliminate the terms that a rule applies to, and then those that it might after integrating by parts."""
        templates = self._within_reach(term)
        applies = any(occurs(template.pattern, term, exchange) for template in templates)
        return applies, bool(templates), *self.integrand.preference(term)

    def _note_new_terms(self, generation: int) -> None:
        self.generations += [generation] * (len(self.system.terms) - len(self.generations))

    def _relations(self, term: TensorTerm) -> Iterator[Iterable[Summand]]:
        generation = self.generations[self._explored]
        self._explored += 1
        yield from self.integrand.relations(term)
        self._note_new_terms(generation)
        for template in self._within_reach(term):
            single = Pass([template], exchange)
            replaced = single.term(term)
            if single.count:
                if generation == self.passes:
                    raise LimitExceeded(
                        f"the rules still apply after {self.passes} passes, to {term}. "
                        "If they do come to an end, raise the limit with a larger passes="
                    )
                yield [(-1, term), *as_integrand(from_summands(replaced)).summands]
        self._note_new_terms(generation + 1)

"""The system of multi-term relations around an expression, with or without the identities of its dimension."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import partial

from alakazam.algebra.dimension_identities import DimensionIdentities
from alakazam.algebra.elimination import Vector
from alakazam.algebra.garnir import garnir_relations
from alakazam.algebra.relation_hooks import registered_relations, written_out
from alakazam.algebra.simplify import simplified_terms
from alakazam.algebra.slots import Layout
from alakazam.algebra.solver import RelationSystem
from alakazam.core.expressions import Summand, TensorExpression, Tensorial, TensorTerm, as_expression
from alakazam.core.operators import DerivativeBase, OperatorBase
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, reapply, replace_factors


def multiterm_relations(term: TensorTerm) -> Iterator[Iterable[Summand]]:
    """The relations that hold a distributed term in any dimension: those of its tableaux, and registered ones."""
    yield from garnir_relations(term)
    yield from registered_relations(term)


def entanglement(term: TensorTerm) -> tuple[int, int, int]:
    """How many ∇s a term has, how many dummy pairs join different tensors, and between how many pairs of columns.

    Lower is plainer: curvature comes before [∇, ∇], traces come first, and R_{abcd} R^{abcd} before R_{abcd} R^{acbd}.
    """
    layout = Layout(term)
    waiting: dict[str, int] = {}
    links: list[tuple[Hashable, Hashable]] = []
    for slot, index in enumerate(layout.slots):
        other = waiting.setdefault(index.name, slot)
        if index.is_summable and layout.owners[other] is not layout.owners[slot]:
            links.append((layout.column(other), layout.column(slot)))
    nablas = sum([isinstance(site.factor, DerivativeBase) and site.factor.has_curvature for site in layout.sites])
    return nablas, len(links), len(set(links))


class MultitermSystem(RelationSystem):
    """Simplified terms and the multi-term relations among them."""

    def __init__(self, *, deeply: bool = False, dimension_identities: bool = False) -> None:
        what = "reducing by dimension identities" if dimension_identities else "multi-term reduction"
        super().__init__(partial(simplified_terms, deeply=deeply), what, entanglement)
        self._deeply, self._uses_dimension = deeply, dimension_identities

    def complete(self, until_zero: Vector | None = None) -> None:
        """Find every relation that bears on the terms met so far, or enough to show that `until_zero` vanishes."""
        identities = None
        general: list[Vector] = []
        done: set[int] = set()
        while True:
            known = len(self.relations)
            self.explore(self._relations, until_zero)
            if not self._uses_dimension or (until_zero is not None and not self.normal_form(until_zero)):
                return
            general += self.relations[known:]
            # Summed over all choices of lines, a term's identities give an operator that commutes with permuting
            # slots and whose image is all of them. So those of a basis modulo the other relations are enough.
            pending = [number for number in self.basis(general) if number not in done]
            if not pending:
                return
            done.update(pending)
            identities = identities or DimensionIdentities(t for term in self.terms for t in written_out(term))
            for number in track(pending, "dimension identities"):
                for term in written_out(self.terms[number]):
                    for relation in identities(term):
                        self.relate(relation)

    def _relations(self, term: TensorTerm) -> Iterator[Iterable[Summand]]:
        yield from multiterm_relations(term)
        if any(map(_holds_nonlinear, term.factors)):
            yield [(-1, term), *self._with_reduced_operands(term)]

    def _with_reduced_operands(self, term: TensorTerm) -> list[Summand]:
        """No relation passes through an operator that is not linear, so its operands go to normal form alone."""

        def reduce(factor: TensorBase) -> Tensorial | None:
            if not isinstance(factor, OperatorBase) or not _holds_nonlinear(factor):
                return None
            if factor.is_linear:
                return reapply(factor, *[map_terms(o, self._with_reduced_operands) for o in factor.operands])
            return reapply(factor, *map(self._reduced_operand, factor.operands))

        return replace_factors(term, reduce)

    def _reduced_operand(self, operand: TensorExpression) -> TensorExpression:
        reduced = normal_form(operand, deeply=self._deeply, dimension_identities=self._uses_dimension)
        return operand if reduced.is_zero and operand.free_indices else reduced  # a zero would lose the indices


def normal_form(value: Tensorial, *, deeply: bool = False, dimension_identities: bool = False) -> TensorExpression:
    """The form that all expressions share which differ by multi-term relations. It need not be short."""
    system = MultitermSystem(deeply=deeply, dimension_identities=dimension_identities)
    vector = system.vector(as_expression(value))
    system.complete(vector)
    return system.expression(system.normal_form(vector))


def _holds_nonlinear(factor: TensorBase) -> bool:
    if not isinstance(factor, OperatorBase) or not factor.operands:
        return False
    inner = (inner for operand in factor.operands for term in operand.terms for inner in term.factors)
    return not factor.is_linear or any(map(_holds_nonlinear, inner))

"""A rule `lhs -> rhs` as a template: its right side, rebuilt with the indices that a match found."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from alakazam.core import arithmetic, coefficients, scopes
from alakazam.core.application import is_bare
from alakazam.core.errors import FreeIndexMismatch, InvalidReplacementPattern
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.fresh import unused_indices
from alakazam.core.heads import Head
from alakazam.core.indices import ANY_SET, Index, IndexSet
from alakazam.core.metrics import KroneckerBase, Metric, SymMetricBase, set_metric
from alakazam.core.operators import operator_from
from alakazam.core.tensors import TensorBase, from_head
from alakazam.core.traversal import reapply, walk
from alakazam.matching.search import Pattern, is_wild
from alakazam.matching.slots import Bindings, Bound, own_indices

Renaming = dict[Index, Index]


class FreshNames:
    """Index names that one term does not use yet, each given out in constant time."""

    def __init__(self, factors: Iterable[TensorBase]) -> None:
        self.used = scopes.used_names(factors)
        self._supplies: dict[IndexSet, Iterator[Index]] = {}

    def take(self, index_set: IndexSet) -> Index:
        """An unused upper index."""
        if index_set not in self._supplies:
            self._supplies[index_set] = unused_indices(index_set, self.used)
        index = next(self._supplies[index_set])
        self.used.add(index.name)
        return index

    def renaming(self, dummies: Iterable[Index]) -> Renaming:
        """Claim the names of these dummies, and give new ones to those that are taken."""
        clashing = []
        for index in dummies:
            if index.name in self.used:
                clashing.append(index.at(True))
            self.used.add(index.name)
        renaming: Renaming = {}
        for index in clashing:
            renaming[index] = new = self.take(index.index_set)
            renaming[index.flipped] = new.flipped
        return renaming

    def refreshed(self, factors: tuple[TensorBase, ...]) -> tuple[TensorBase, ...]:
        """A product whose dummies clash with nothing in the term."""
        renaming = self.renaming(scopes.scan(factors)[1].values())
        return scopes.rename_factors(factors, renaming) if renaming else factors


class Template:
    """`lhs -> rhs` for any indices. The left side is one product; see `Pattern` for `exact`.

    `meaning` has the last word on each named tensor of a replacement, once its indices are known.

    >>> from alakazam.matching.templates import Template
    >>> A, B = Tensor("A", -μ), Tensor("B", -μ)
    >>> Template(A, 2 * B).apply([A[ρ]])
    2 B^{ρ}
    """

    def __init__(
        self, lhs: Any, rhs: Any, exact: bool = False, meaning: Callable[[TensorBase], TensorBase] | None = None
    ) -> None:
        lhs, rhs = as_tensorial(lhs), as_tensorial(rhs)
        if lhs.is_const:
            raise InvalidReplacementPattern(f"the pattern is empty: {lhs} holds no tensor to look for")
        if len(lhs.summands) > 1:
            raise InvalidReplacementPattern(
                f"a pattern is a single product, not the sum {lhs}; solve_linear can isolate one of its terms"
            )
        coefficient, term = lhs.summands[0]
        self.pattern = Pattern(term.factors, exact)
        self.rhs = rhs if coefficient == 1 else arithmetic.scale(coefficients.reciprocal(coefficient), rhs)
        _check_wildcards(term, rhs)
        #: Whether both sides have the same free indices, so that a replacement always fits.
        self.is_balanced = rhs.is_zero or _free(lhs) == _free(rhs)
        if not self.is_balanced and not exact:
            raise FreeIndexMismatch(
                f"the two sides of a rule must have the same free indices, but {lhs} has "
                f"{arithmetic.describe_indices(lhs.free_indices)} and {rhs} has "
                f"{arithmetic.describe_indices(rhs.free_indices)}"
            )
        self._meaning = meaning
        self._has_wild_heads = meaning is not None or any(is_wild(factor.head) for factor in walk(rhs))
        self._free = rhs.free_indices
        dummies = rhs.dummies
        self._dummies = [index for index in dummies if not (index.is_wildcard and (exact or is_open(index)))]
        self._wild_dummies = [index for index in dummies if index not in self._dummies]

    def apply(self, factors: Sequence[TensorBase]) -> TensorExpression | None:
        """What these factors equal if they are the left side's, in order, whatever their indices and levels.

        The result has their free indices. Put it into a longer product with `traversal.splice`.
        """
        for bindings in self.pattern.in_order(factors):
            return self.instance(bindings, FreshNames(factors))
        return None

    def instance(self, bindings: Bindings, names: FreshNames) -> TensorExpression:
        """What the matched factors equal, with dummies taken from `names`."""
        renaming = names.renaming(index for index in self._dummies if not index.is_wildcard)
        for index in self._dummies:
            if index.is_wildcard:
                renaming[index] = new = names.take(index.index_set)
                renaming[index.flipped] = new.flipped
        turned: list[tuple[Index, Bound]] = []
        for index in self._free:
            bound = bindings.indices.get(index.name)
            if bound is not None and self.pattern.exact:
                renaming[index] = bound.found.at(index.is_upper) if index.is_wildcard else index
            elif bound is not None:
                renaming[index] = bound.found
                turned += [(index, bound)] if bound.is_turned else []
        for index in self._wild_dummies:
            if (bound := bindings.indices.get(index.name)) is None:
                raise InvalidReplacementPattern(f"{index.name} is summed inside an operand of the pattern; rename it")
            renaming[index], renaming[index.flipped] = bound.found.at(True), bound.found.at(False)

        spare: Renaming = {}
        summands: list[Summand] = []
        for coefficient, term in self.rhs.summands:
            own, sign, metrics = renaming, bindings.sign, []
            for index, bound in turned:
                if not _takes_either_level(term.factors, index):
                    # T^a = g^{ab} T_b, with the metric outside whatever stands for T.
                    found = bound.found
                    inner = spare.get(index) or spare.setdefault(index, names.take(found.index_set))
                    metrics.append(set_metric(found, inner.at(found.is_upper)))
                    own = {**own, index: inner.at(index.is_upper)}
                    if found.index_set.flip_sign == -1:
                        sign *= metrics[-1].antisym_contraction(found.is_upper)  # type: ignore[attr-defined]
            if self._has_wild_heads:
                built = _rebuilt(term.factors, partial(self._filled, own, bindings))
            else:
                built = [(1, scopes.rename_factors(term.factors, own))]
            if sign != 1:
                coefficient = -coefficient
            summands += [(coefficient * c if c != 1 else coefficient, from_factors((*metrics, *f))) for c, f in built]
        return from_summands(summands)

    def _filled(self, renaming: Renaming, bindings: Bindings, factor: TensorBase) -> TensorBase:
        """One factor of a replacement, with its wildcard name and the sets of its slots filled in."""
        indices = tuple([renaming.get(index, index) for index in own_indices(factor)])
        head, sets = factor.head, tuple([index.index_set for index in indices])
        if head.name.startswith("??"):
            head = bindings.tensors[head.name[2:]].head
            head = head if head.sets == sets else _on_sets(head.replace(tableaux=()), sets)
        elif head.name.startswith("?"):
            head = _on_sets(head, sets).replace(name=bindings.tensors[head.name[1:]].name)
        elif isinstance(factor, Metric) and ANY_SET in head.sets and head.name == factor.name_in(ANY_SET):
            return set_metric(*indices)
        elif ANY_SET not in head.sets:
            return self._meaning(factor.renamed(renaming)) if self._meaning else factor.renamed(renaming)
        else:
            head = _on_sets(head, sets)
        filled = operator_from(head, indices, ()) if head.cls.is_operator else from_head(head, indices)
        filled.check_slots(indices)
        return self._meaning(filled) if self._meaning and not factor.name.startswith("?") else filled


def is_open(index: Index) -> bool:
    """Whether it is a wildcard for indices of any set."""
    return index.index_set is ANY_SET


def _free(value: Tensorial) -> set[Any]:
    return {(index.name, index.is_upper) if index.is_wildcard else index for index in value.free_indices}


def _wildcards(value: Tensorial) -> set[str]:
    factors = list(walk(value))
    names = {"?" + factor.name.lstrip("?") + " (a tensor)" for factor in factors if factor.name.startswith("?")}
    return names | {index.name for factor in factors for index in own_indices(factor) if index.is_wildcard}


def _check_wildcards(lhs: Tensorial, rhs: Tensorial) -> None:
    available = _wildcards(lhs)
    if unbound := _wildcards(rhs) - available:
        raise InvalidReplacementPattern(
            f"the replacement uses the unbound wildcard {', '.join(sorted(unbound))}; "
            f"the pattern binds {', '.join(sorted(available)) or 'none'}"
        )


def _takes_either_level(factors: Sequence[Any], index: Index) -> bool:
    """Whether writing the free index at its other level is the same as applying the metric from outside."""
    index_set = index.index_set
    for factor in factors:
        if index in own_indices(factor):
            if not factor.has_rigid_levels:
                return True
            # g^{ab} g_{bc} = δ^a_c, which renaming knows.
            is_metric = isinstance(factor, SymMetricBase) and not is_open(index) and factor.is_set_metric
            return index_set.flip_sign == 1 and (is_metric or isinstance(factor, KroneckerBase))
        if index in factor.indices:
            operands = [operand for operand in factor.operands if index in operand.free_indices]
            passes = not is_open(index) and not factor.shields(index_set)
            return passes and all(_takes_either_level(t.factors, index) for o in operands for t in o.terms)
        if is_bare(factor) and factor.shields(index_set):
            return False
    return False


def _rebuilt(factors: Sequence[Any], change: Callable[[Any], Any]) -> list[tuple[Any, tuple[TensorBase, ...]]]:
    """A product with `change` applied to each tensor and bare operator, at any depth."""
    products: list[tuple[Any, tuple[TensorBase, ...]]] = [(1, ())]
    for factor in factors:
        new = change(factor.bare if factor.operands else factor)
        if factor.operands:
            operands = [
                from_summands([(c * d, from_factors(f)) for c, t in o.summands for d, f in _rebuilt(t.factors, change)])
                for o in factor.operands
            ]
            new = reapply(new, *operands)
        products = [(c * d, f + term.factors) for c, f in products for d, term in as_expression(new).summands]
    return products


def _on_sets(head: Head, sets: tuple[IndexSet, ...]) -> Head:
    """The head on other index sets, with the grading that they imply unless it was given another."""
    before, after = (sum(index_set.grading for index_set in some) % 2 for some in (head.sets, sets))
    follows = head.cls.fixed_grading is None and head.grading == before
    return head.replace(sets=sets, grading=after if follows else head.grading)

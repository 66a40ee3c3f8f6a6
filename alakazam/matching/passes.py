"""One pass of rules over an expression: every occurrence is replaced, and no replacement is looked at again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Any

from alakazam.core import arithmetic, chains, scopes
from alakazam.core.application import act_on, apply_operator, is_bare
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import FreeIndexMismatch, InvalidArgument, LimitExceeded
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    from_factors,
    from_summands,
)
from alakazam.core.heads import HeadData, head_from
from alakazam.core.limits import check_factors, check_terms, limits
from alakazam.core.matrices import Spinor
from alakazam.core.operators import CyclicBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute_term, is_distributed, map_terms, reapply
from alakazam.matching.ordering import Exchange, Factors, Gathered, rotations, trace_over
from alakazam.matching.search import Match, Pattern, Subject
from alakazam.matching.slots import Bindings
from alakazam.matching.templates import FreshNames, Template

_set = object.__setattr__


class _Replaced(TensorBase):
    """Stands in a product for a replacement until the pass is over. Having no name, it matches nothing."""

    __slots__ = ("_grading", "shape", "spaces", "value")
    value: Tensorial
    spaces: frozenset[Any]
    _grading: int

    def __init__(self, value: Tensorial) -> None:
        products = [term.factors for _, term in value._pairs]
        spaces, shape = chains.open_part(products)
        _set(self, "head", _NO_HEAD)
        _set(self, "indices", ())
        _set(self, "value", value)
        _set(self, "spaces", spaces)
        _set(self, "shape", shape)
        _set(self, "_grading", sum(factor.grading for factor in products[0]) % 2 if products else 0)

    @property
    def grading(self) -> int:
        return self._grading


_NO_HEAD = head_from(HeadData(_Replaced, "", ()))


def occurs(pattern: Pattern, value: Tensorial, exchange: Exchange | None = None) -> bool:
    """Whether the pattern is found anywhere in `value`, inside operators too."""
    return any(
        next(pattern.matches(Subject(term.factors, exchange)), None) is not None
        or any(occurs(pattern, operand, exchange) for factor in term.factors for operand in factor.operands)
        or any(_as_operator(pattern, factor) for factor in term.factors)
        for _, term in value.summands
    )


def _as_operator(pattern: Pattern, factor: Any) -> Bindings | None:
    """The match of a pattern that is an operator with no operand, such as ∂_μ, on that operator applied."""
    written = pattern.factors[0]
    if len(factor.operands) != 1 or not written.is_operator or written.operands:
        return None
    return next(pattern.in_order([factor.bare]), None)


class Pass:
    """Applies templates at once. Earlier ones come first, and an operator before what it holds.

    With `exchange`, matrices are also dragged together by their relations. With `first_only`,
    each term has one occurrence replaced. With `makes_traces`, a rule for u ū also turns ū X u into a trace.
    """

    def __init__(
        self,
        templates: Sequence[Template],
        exchange: Exchange | None = None,
        first_only: bool = False,
        makes_traces: bool = False,
    ) -> None:
        self.templates, self.exchange, self.first_only = templates, exchange, first_only
        #: How many replacements have been made.
        self.count = 0
        self._fired: dict[Template, None] = {}
        self._stop = 0
        self._unbalanced = [template for template in templates if not template.is_balanced]
        patterns = [template.pattern for template in templates]
        self._on_sums = [pattern for pattern in patterns if not all(map(is_distributed, pattern.factors))]
        self._on_operators = [pattern for pattern in patterns if any(factor.operands for factor in pattern.factors)]
        self._spin_sums = [template for template in templates if makes_traces and _is_spin_sum(template.pattern)]
        # Dragging towards a rule whose right side holds the same factors would only undo the rule.
        self._dragging = [
            template
            for template in templates
            if exchange and len(template.pattern.factors) > 1 and not occurs(template.pattern, template.rhs, exchange)
        ]

    def __call__(self, expression: Any, description: str = "substituting") -> TensorExpression:
        return self._checked(map_terms(expression, self.term, description))

    def step(self, term: TensorTerm) -> tuple[list[Summand], list[Template]] | None:
        """For `repeat`: the pass over one term and the templates that applied, or None if none did."""
        self._fired.clear()
        result = self.term(term)
        return (result, list(self._fired)) if self._fired else None

    def term(self, term: TensorTerm) -> list[Summand]:
        """The pass over one term."""
        before = self.count
        self._stop = before + 1
        pieces: list[Summand] = [(1, self._clear_of_new_indices(term))]
        if self._on_operators and not all(map(is_distributed, term.factors)):
            spread = from_summands(distribute_term(pieces[0][1]))  # so that ∂A is found in ∂(A + B)
            as_written = any(occurs(pattern, term) for pattern in self._on_sums)
            if not as_written and any(occurs(pattern, spread) for pattern in self._on_operators):
                pieces = list(spread.summands)
        result: list[Summand] = []
        for coefficient, piece in pieces:
            names = FreshNames(piece.factors)
            names.used.update(index.name for template in self._unbalanced for index in template.rhs.free_indices)
            result += _scaled(coefficient, self._product(piece.factors, names, None))
        return result if self.count > before else [(1, term)]

    def _clear_of_new_indices(self, term: TensorTerm) -> TensorTerm:
        """Rename the dummies that a replacement's new free indices would capture."""
        for template in self._unbalanced:
            new = {index.name for index in template.rhs.free_indices} - template.pattern.slots.free.keys()
            term = from_factors(scopes.avoid_names(term.factors, new))
        return term

    @property
    def _is_done(self) -> bool:
        return self.first_only and self.count >= self._stop

    def _product(self, factors: Factors, names: FreshNames, operator: Any) -> list[Summand]:
        """One product, which is the operand of `operator` unless that is None."""
        result: list[Summand] = []
        pending: list[tuple[Coefficient, Factors, int]] = [(1, factors, 0)]
        while pending:
            coefficient, factors, depth = pending.pop()
            subject = Subject(factors)
            for template, exchange in self._attempts(any(factor.spaces for factor in factors)):
                if not template.pattern.could_match(subject):
                    continue
                if exchange is None:
                    subject = self._replace_in_place(template, subject, names)
                if len(template.pattern.factors) == 1:
                    continue
                while not self._is_done and (found := _first_match(template.pattern, subject, exchange, operator)):
                    sign, match, gathered = found
                    coefficient *= sign
                    for step, before, value, after in gathered.remainders:
                        pending += [
                            (coefficient * step * c, before + names.refreshed(term.factors) + after, depth + 1)
                            for c, term in value.summands
                        ]
                    coefficient *= gathered.sign
                    subject = Subject((*gathered.before, self._replacement(template, match, names), *gathered.after))
            while self._spin_sums and (traced := self._traced(subject.factors, names)):
                coefficient, subject = coefficient * traced[0], Subject(traced[1])
            if depth > limits.passes:
                raise LimitExceeded(
                    "moving these matrices together would go on for ever: each commutator's remainder needs "
                    "another exchange. If it does end, set alakazam.limits.passes to a larger number"
                )
            result += _scaled(coefficient, _expanded([self._entered(factor, names) for factor in subject.factors]))
            check_terms(len(result) + len(pending), "this substitution")
        return result

    def _traced(self, factors: Factors, names: FreshNames) -> tuple[int, Factors] | None:
        """ū X u = ± tr(u ū X), for the first chain whose two ends a rule replaces. It gives the sign too."""
        for row, *middle, column in () if any(map(is_bare, factors)) else chains.split_chains(factors)[0]:
            for template in self._spin_sums:
                for bindings in template.pattern.in_order([factors[column], factors[row]]):
                    inner: list[TensorBase] = [self._replacement(template, Match((), bindings), names)]
                    inner += [self._entered(factors[place], names) for place in middle]
                    spaces = _traced_spaces(factors[column], inner)
                    traces = [(c, from_factors((trace_over(spaces, t.factors),))) for c, t in _expanded(inner)]
                    after = [place for place in range(row + 1, len(factors)) if place not in (*middle, column)]
                    sign = chains.graded_sign(factors, [*range(row), column, row, *middle, *after])
                    return sign, (*factors[:row], _Replaced(from_summands(traces)), *[factors[k] for k in after])
        return None

    def _attempts(self, has_matrices: bool) -> Iterator[tuple[Template, Exchange | None]]:
        yield from ((template, None) for template in self.templates)
        yield from ((template, self.exchange) for template in self._dragging if has_matrices)

    def _replace_in_place(self, template: Template, subject: Subject, names: FreshNames) -> Subject:
        factors: list[TensorBase | None] = []
        for match in template.pattern.matches_in_place(subject):
            if self._is_done:
                break
            factors = factors or list(subject.factors)
            for position in match.positions:
                factors[position] = None
            factors[min(match.positions)] = self._replacement(template, match, names)
        return Subject([factor for factor in factors if factor is not None]) if factors else subject

    def _replacement(self, template: Template, match: Match, names: FreshNames) -> _Replaced:
        self.count += 1
        self._fired[template] = None
        value: Tensorial = template.instance(match.bindings, names)
        for partial in reversed(match.outer):
            value = self._under(partial, [as_expression(value)], names)
        return _Replaced(value)

    def _entered(self, factor: Any, names: FreshNames) -> TensorBase:
        """An operator with the pass made over its operands."""
        if not factor.operands or self._is_done:
            return factor  # type: ignore[no-any-return]
        before = self.count
        operands = []
        for operand in factor.operands:
            summands: list[Summand] = []
            for coefficient, term in operand.summands:
                inner = FreshNames(term.factors) if factor.is_sealed else names
                summands += _scaled(coefficient, self._product(term.factors, inner, factor))
            operands.append(self._checked(from_summands(summands)))
        for template in self.templates:
            if not self._is_done and (bindings := _as_operator(template.pattern, factor)):
                new = self._replacement(template, Match((), bindings), names).value
                acts = any(is_bare(inner) for term in new.terms for inner in term.factors)
                applied = act_on(new, operands[0]) if acts else arithmetic.multiply(new, operands[0])
                return _Replaced(
                    from_summands([(c, from_factors(names.refreshed(term.factors))) for c, term in applied.summands])
                )
        return _Replaced(self._under(factor, operands, names)) if self.count > before else factor

    @staticmethod
    def _under(operator: Any, operands: list[TensorExpression], names: FreshNames) -> Tensorial:
        """The operator on new operands. Any dummy that applying it renames is claimed from `names` again."""
        if operator.is_sealed:
            return reapply(operator, *operands)
        held = scopes.used_names(factor for operand in operands for term in operand.terms for factor in term.factors)
        summands = []
        for coefficient, term in apply_operator(operator, *operands).summands:
            renamed = [index for name, index in term.factors[0].bound.items() if name not in held]
            summands.append((coefficient, from_factors(scopes.rename_factors(term.factors, names.renaming(renamed)))))
        return from_summands(summands)

    def _checked(self, value: TensorExpression) -> TensorExpression:
        """Refuse what a replacement with other free indices than its pattern's may have broken."""
        if self._unbalanced:
            for term in value.terms:
                scopes.check_written(term.indices)
            kinds = list({frozenset(term.free_indices): None for term in value.terms})
            if len(kinds) > 1:
                raise FreeIndexMismatch(
                    "the replacement leaves terms with different free indices: one has "
                    f"{arithmetic.describe_indices(kinds[0])}, another has {arithmetic.describe_indices(kinds[1])}"
                )
        return value


def _is_spin_sum(pattern: Pattern) -> bool:
    shapes = [factor.shape for factor in pattern.factors if isinstance(factor, Spinor)]
    return len(pattern.factors) == 2 and shapes == ["column", "row"]


def _traced_spaces(spinor: TensorBase, matrices: Sequence[TensorBase]) -> frozenset[Any]:
    """The spaces of a spinor. One that states none has those of the first matrix, which stands for u ū."""
    if chains.ANY_SPACE not in spinor.spaces:
        return spinor.spaces
    stated, present = matrices[0].spaces, frozenset().union(*[matrix.spaces for matrix in matrices])
    if len(present - {chains.ANY_SPACE}) > max(len(stated - {chains.ANY_SPACE}), 1):
        raise InvalidArgument(
            f"this sum over {spinor} is a trace, but it is not clear over which spaces; declare them, as in "
            "space=[spinor_indexset(spacetime), colour.fundamental]"
        )
    return present if present and chains.ANY_SPACE not in present else spinor.spaces


def _first_match(
    pattern: Pattern, subject: Subject, exchange: Exchange | None, operator: Any
) -> tuple[int, Match, Gathered] | None:
    """The first occurrence, which in a trace may wrap around, with the sign of that rotation."""
    if not pattern.could_match(subject):
        return None
    for match, gathered in pattern.matches(Subject(subject.factors, exchange) if exchange else subject):
        return 1, match, gathered
    if isinstance(operator, CyclicBase):
        for sign, factors in rotations(subject.factors, operator.cyclic_spaces):
            for match, gathered in pattern.matches(Subject(factors, exchange)):
                return sign, match, gathered
    return None


def _scaled(coefficient: Coefficient, summands: list[Summand]) -> list[Summand]:
    return summands if coefficient == 1 else [(coefficient * c, term) for c, term in summands]


def _expanded(factors: list[TensorBase]) -> list[Summand]:
    """The product with its replacements multiplied out."""
    if not any(type(factor) is _Replaced for factor in factors):
        return [(1, from_factors(tuple(factors)))]
    choices = [
        [(c, term.factors) for c, term in factor.value._pairs] if isinstance(factor, _Replaced) else [(1, (factor,))]
        for factor in factors
    ]
    check_terms(prod(map(len, choices)), "this substitution")
    if any(len(choice) == 0 for choice in choices):
        return []
    longest = sum(max(len(option) for _, option in choice) for choice in choices)
    if longest > len(factors):
        check_factors(longest, "this substitution")
    return [
        (prod([c for c, _ in chosen if c != 1]), from_factors(tuple([f for _, option in chosen for f in option])))
        for chosen in product(*choices)
    ]

"""Solving a list of linear constraints, as for the components of constrained superfields."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any

from alakazam.calculus.nesting import is_derivative, unstack
from alakazam.calculus.simplification import derive
from alakazam.core.display import Immutable, text, typeset
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, TensorTerm, as_expression, from_factors, narrowest
from alakazam.core.heads import Head
from alakazam.core.limits import exceeded, limits
from alakazam.core.metrics import KroneckerBase, MetricBase, set_metric
from alakazam.core.options import one_or_many
from alakazam.core.rules import Rule
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.printing.latex import displayed, sum_latex
from alakazam.printing.letters import words_latex
from alakazam.rewriting.equations import substitute
from alakazam.rewriting.solving import solve_linear
from alakazam.superspace.berezin import coefficient_of, expanded
from alakazam.superspace.grassmann import component_count
from alakazam.superspace.signs import expand_lc_separately
from alakazam.superspace.space import is_occurrence, read_thetas

_PARTS = ("solved", "relations", "unsolved")


class Solution(Immutable):
    """What `solve_constraints` finds. It serves as a list of rules for `substitute` and `reduce_bp_with`.

    `.solved` has a rule for each tensor that is eliminated, and `.relations` the rules for derivatives and
    contractions of the others. Each expression of `.unsolved` vanishes too, but gave no rule.

    >>> A, B = Tensor("A"), Tensor("B")
    >>> solve_constraints([A - 2 * B], [A, B]).solved
    (A -> 2 B,)
    """

    __slots__ = _PARTS
    solved: tuple[Rule, ...]
    relations: tuple[Rule, ...]
    unsolved: tuple[TensorExpression, ...]

    def __init__(self, solved: Any = (), relations: Any = (), unsolved: Any = ()) -> None:
        if not all(isinstance(rule, Rule) for rule in (*one_or_many(solved), *one_or_many(relations))):
            raise InvalidArgument("a Solution holds lists of Rules; solve_constraints makes one")
        object.__setattr__(self, "solved", one_or_many(solved))
        object.__setattr__(self, "relations", one_or_many(relations))
        object.__setattr__(self, "unsolved", tuple(map(as_expression, one_or_many(unsolved))))

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.solved, self.relations, self.unsolved)

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.solved + self.relations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.solved, self.relations, self.unsolved))

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes."""
        return {part: list(getattr(self, part)) for part in _PARTS}

    @classmethod
    def reconstruct(cls, fields: dict[str, Any]) -> Solution:
        """The inverse of `to_dict`."""
        return cls(*map(fields.get, _PARTS))

    def _sections(self) -> list[tuple[str, Sequence[Rule]]]:
        parts = self.solved, self.relations, [Rule(equation, 0) for equation in self.unsolved]
        return [(name, rules) for name, rules in zip(_PARTS, parts, strict=True) if rules]


@text.register
def _(solution: Solution) -> str:
    sections = [[f"{name}:", *[f"  {rule}" for rule in rules]] for name, rules in solution._sections()]
    return "\n".join(line for section in sections for line in section) or "no constraints"


@typeset.register
def _(solution: Solution) -> str:
    rows = [
        rf"&{'' if place else words_latex(name + ':')} & {sum_latex(rule.lhs)} &\to {sum_latex(rule.rhs)}"
        for name, rules in solution._sections()
        for place, rule in enumerate(rules)
    ]
    return displayed(r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}" if rows else r"\text{no constraints}")


def solve_constraints(constraints: Any, unknowns: Any, superspace: Any = None) -> Solution:
    """Solve linear constraints, each an expression that vanishes or a `Rule`; with a `superspace`, at each order in θ.

    `unknowns` lists tensors or superfields, in the order in which to eliminate them. Each equation is solved for the
    first that it holds: for its highest component, and of that for the highest derivative.

    >>> D, A, B = PartialDerivative("∂", -μ, wrt=x), Tensor("A", depends=x), Tensor("B", depends=x)
    >>> solve_constraints([A - 2 * B, D(A + B) - Tensor("J", -μ)], [A, B])
    solved:
      A -> 2 B
    relations:
      ∂_{μ}B -> 1/3 J_{μ}
    """
    thetas = () if superspace is None else read_thetas(superspace)
    elimination = _Elimination(_ranks(one_or_many(unknowns), thetas))
    equations = []
    for constraint in one_or_many(constraints):
        value = constraint.lhs - constraint.rhs if isinstance(constraint, Rule) else as_expression(constraint)
        for equation in expand_lc_separately(value):
            equations += _by_order(equation, thetas) if thetas else [derive(equation)]
    return elimination.solution(equations)


def _by_order(equation: Tensorial, thetas: Sequence[TensorBase]) -> list[TensorExpression]:
    value = expanded(equation, thetas)
    every = sorted(product(*[range(component_count(theta) + 1) for theta in thetas]), key=sum)
    return [coefficient_of(value, thetas, orders, contracts=True) for orders in every]


def _ranks(unknowns: Iterable[Any], thetas: Sequence[TensorBase]) -> dict[Head, tuple[int, ...]]:
    """The highest is eliminated first."""
    ranks: dict[Head, tuple[int, ...]] = {}
    for place, unknown in enumerate(unknowns):
        found = False
        for term in as_expression(unknown).terms:
            fields = [f for f in term.factors if not f.is_invariant and not any(is_occurrence(f, t) for t in thetas)]
            if len(fields) == 1 and not fields[0].is_operator:
                found = True
                power = sum(not factor.is_invariant for factor in term.factors)
                ranks.setdefault(fields[0].head, (-place, power, -len(ranks)))
        if not found:
            raise InvalidArgument(f"an unknown is a tensor, or a superfield of the superspace; not {unknown}")
    if not ranks:
        raise InvalidArgument("solve_constraints needs a list of the tensors or superfields to solve for")
    return ranks


class _Elimination:
    """Keeps rules of which none applies to another, each for the leading term of its equation."""

    def __init__(self, ranks: dict[Head, tuple[int, ...]]) -> None:
        self.ranks = ranks
        self.rules: list[Rule] = []

    def solution(self, equations: Iterable[TensorExpression]) -> Solution:
        pending, unsolved = deque(equations), list[TensorExpression]()
        for _ in range(limits.passes + len(pending) ** 2):
            if not pending:
                break
            equation = self._reduced(pending.popleft())
            if not equation:
                continue
            rule = next(filter(None, map(self._rule, self._with_traces(equation))), None)
            if rule is None:
                unsolved.append(equation)
                continue
            outdated = [old for old in self.rules if substitute(old.lhs, rule) != old.lhs]
            self.rules = [old for old in self.rules if old not in outdated] + [rule]
            pending += [equation, *[old.lhs - old.rhs for old in outdated], *unsolved]
            unsolved = []
        else:
            raise exceeded("solve_constraints", "more passes", "passes")
        rules = [Rule(rule.lhs, narrowest(self._reduced(rule.rhs))) for rule in self.rules]
        rules.sort(key=lambda rule: self._place(rule.lhs.terms[0]))
        is_solved = [
            rule.lhs.is_tensor and not rule.lhs.dummies and not rule.lhs.as_tensor().operands for rule in rules
        ]
        parts = [
            [rule for rule, own in zip(rules, is_solved, strict=True) if own is wanted] for wanted in (True, False)
        ]
        return Solution(parts[0], parts[1], list(dict.fromkeys(unsolved)))

    def _reduced(self, value: Tensorial) -> TensorExpression:
        result = derive(value)
        for _ in range(limits.passes):
            replaced = substitute(result, self.rules) if self.rules and result else result
            if replaced == result:
                return result
            result = derive(replaced)
        raise exceeded("solve_constraints, whose rules may be undoing each other,", "more passes", "passes")

    def _with_traces(self, equation: TensorExpression) -> Iterator[TensorExpression]:
        """The equation and then its traces, which free an unknown from the metrics that multiply it."""
        yield equation
        for a, b in combinations(equation.free_indices, 2):
            if a.index_set is b.index_set and (a.index_set.flip_sign or a.is_upper != b.is_upper):
                yield from self._with_traces(self._reduced(set_metric(a.flipped, b.flipped) * equation))

    def _rank(self, term: TensorTerm) -> tuple[int, ...]:
        """Empty for a term with no unknown."""
        holders = [(factor, inner) for factor in term.factors for inner in walk(factor) if inner.head in self.ranks]
        if not holders:
            return ()
        root, stack = unstack(holders[0][0])
        if len(holders) > 1 or (root.is_operator and not root.is_linear):
            raise InvalidArgument(f"the constraints must be linear in the unknowns, but one has the term {term}")
        return *self.ranks[holders[0][1].head], sum(map(is_derivative, stack))

    def _place(self, term: TensorTerm) -> tuple[int, ...]:
        """For listing: by unknown, and then from the lowest component up."""
        place, power, position, derivatives = self._rank(term)
        return -place, power, -position, derivatives

    def _rule(self, equation: TensorExpression) -> Rule | None:
        ranks = [self._rank(term) for term in equation.terms]
        if equation and not any(ranks) and equation.is_const:
            raise InvalidArgument(f"the constraints contradict each other: they imply {equation} = 0")
        leading = [term for term, rank in zip(equation.terms, ranks, strict=True) if rank and rank == max(ranks)]
        if any(_holds_metric(term) for term in leading):
            return None
        for term in sorted(leading, key=lambda term: len(term.dummies)):
            target, value = solve_linear(equation, from_factors(term.factors))
            if target is not None:
                return Rule(target, value)
        return None


def _holds_metric(term: TensorTerm) -> bool:
    return any(isinstance(f, KroneckerBase) or (isinstance(f, MetricBase) and f.is_set_metric) for f in term.factors)

"""Rules for products of matrices: those in the workspace, and those that a matrix type states for itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from alakazam.algebra.hooks import simplification_rule
from alakazam.algebra.metrics import contract_invariants
from alakazam.core import chains
from alakazam.core.brackets import TraceBase
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_expression,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.heads import merge_claims
from alakazam.core.matrices import IdMatrix
from alakazam.core.metrics import KroneckerBase, MetricBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, is_distributed, map_terms_deep, splice, walk
from alakazam.core.workspace import current_workspace
from alakazam.matching.ordering import Factors, Product
from alakazam.matching.passes import Pass
from alakazam.matching.repeating import repeat
from alakazam.matching.templates import Template
from alakazam.matrices.commutators import exchange, read_factor
from alakazam.matrices.lie import without_known_brackets
from alakazam.matrices.sorting import expand_remainders

TABLE = "matrix_rules"

RunRule = Callable[[Factors], Any]
TermRule = Callable[[TensorTerm], Iterable[Summand] | None]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Selection = Callable[[TensorBase], bool]

_run_rules: list[tuple[tuple[type, ...], RunRule]] = []
_term_rules: list[tuple[tuple[type, ...], TermRule]] = []


def add_matrix_rule(lhs: Any, rhs: Any) -> None:
    """Register `lhs = rhs` for any indices: a product of matrices for `contract_adjacent`, or a `Trace` of one.

    A new rule for the same left side replaces the old one.

    >>> P = Mat("P")
    >>> add_matrix_rule(P * P, P)
    >>> contract_adjacent(P * P * P)
    P
    """
    left, right = as_tensorial(lhs), as_tensorial(rhs)
    template = Template(left, right)
    merge_claims(left._claims, right._claims)
    factors = template.pattern.factors
    if not any(factor.spaces for factor in walk(left)):
        raise InvalidArgument(f"the left side of a matrix rule must hold a matrix, and {left} has none; see substitute")
    workspace = current_workspace()
    for key, old in list(_templates().items()):
        if old.apply(factors) is not None and template.apply(old.pattern.factors) is not None:
            workspace.forget(TABLE, key)
    workspace.record(TABLE, from_factors(factors), as_expression(template.rhs))


def _templates() -> dict[TensorTerm, Template]:
    """The workspace's rules: the longest first, and of those, the ones that leave fewest indices open."""
    workspace = current_workspace()
    if TABLE not in workspace.cache:
        rules = sorted(workspace.table(TABLE).items(), key=lambda r: (-len(r[0].factors), len(r[0].free_indices)))
        workspace.cache[TABLE] = {lhs: Template(lhs, rhs) for lhs, rhs in rules}
    return workspace.cache[TABLE]  # type: ignore[no-any-return]


def _is_trace_rule(template: Template) -> bool:
    return len(template.pattern.factors) == 1 and isinstance(template.pattern.factors[0], TraceBase)


def trace_rules() -> list[Template]:
    """The rules whose left side is a trace."""
    return [template for template in _templates().values() if _is_trace_rule(template)]


def _product_rules() -> list[Template]:
    return [template for template in _templates().values() if not _is_trace_rule(template)]


class _ReduceMatrix:
    """The product of exactly these matrices by one rule, or None if no rule covers them.

    A matrix type states its own rules with `@reduce_matrix.register(Type)` on a function, which is given
    a tuple of such matrices and returns their product or None.

    >>> class Involutory(Mat):
    ...     pass
    >>> @reduce_matrix.register(Involutory)
    ... def square(run):
    ...     return 1 if len(run) == 2 and run[0] == run[1] else None
    >>> reduce_matrix(Involutory("U"), Involutory("U"))
    1
    """

    def __call__(self, *matrices: Any) -> TensorExpression | None:
        run = tuple([read_factor(matrix, "reduce_matrix") for matrix in matrices])
        run = TensorTerm(run).factors
        values = [template.apply(run) for template in _product_rules()]
        values += [rule(run) for kinds, rule in _run_rules if run and all(isinstance(f, kinds) for f in run)]
        for value in values:
            if value is not None:
                return _contracted(as_tensorial(value).summands)
        reduced = _by_type(from_factors(run), lambda factor: True, runs=False)
        return None if reduced is None else _contracted(reduced)

    def register(self, *classes: type, whole_term: bool = False) -> Callable[[_Function], _Function]:
        """Decorate a rule for runs of matrices of these classes.

        With `whole_term` it is instead given each product that holds one, and returns its summands or None.
        """
        if not classes or not all(isinstance(cls, type) and issubclass(cls, TensorBase) for cls in classes):
            raise InvalidArgument("say which matrix types the rule is for, as in @reduce_matrix.register(MyMatrix)")

        def add(rule: _Function) -> _Function:
            rules: list[Any] = _term_rules if whole_term else _run_rules
            rules.append((classes, rule))
            return rule

        return add


reduce_matrix = _ReduceMatrix()


def contract_adjacent(expression: Any, kind: Any = None) -> TensorExpression:
    """Reduce products of matrices by their rules, the longest first, until none applies.

    Matrices are brought together by their commutation relations where need be. `kind` keeps this to
    the rules of one matrix class, or of one matrix.

    >>> J = Mat("J")
    >>> add_matrix_rule(J * J, -1)
    >>> contract_adjacent(J * Tensor("A", μ) * J * J, Mat)
    -A^{μ} J
    """
    selects = _read_kind(kind)
    templates = [t for t in _product_rules() if any(map(selects, walk(from_factors(t.pattern.factors))))]
    by_template = Pass(templates, exchange)

    def step(term: TensorTerm) -> tuple[list[Summand], list[Template]] | None:
        result = by_template.step(term) if templates else None
        if result is None and (reduced := _by_type_at_any_depth(term, selects)) is not None:
            result = reduced, []
        return None if result is None else (list(_contracted(result[0]).summands), result[1])

    return repeat(step, distribute(without_known_brackets(expression)), "contract_adjacent")


def eliminate_matrices(expression: Any) -> TensorExpression:
    """Apply the product rules of every kind of matrix, until none applies.

    >>> P = Mat("P")
    >>> add_matrix_rule(P * P, 1)
    >>> eliminate_matrices(P * IdMatrix() * P)
    1
    """
    return contract_adjacent(expression)


def _read_kind(kind: Any) -> _Selection:
    if kind is None:
        return lambda factor: True
    if isinstance(kind, type) and issubclass(kind, TensorBase):
        return lambda factor: isinstance(factor, kind)
    if isinstance(kind, Tensorial) and kind.is_tensor:
        head = kind.as_tensor().head
        return lambda factor: (factor.head.cls, factor.name) == (head.cls, head.name)
    raise InvalidArgument(f"contract_adjacent takes a matrix class, such as Gamma or Mat, or a matrix; not {kind!r}")


def _contracted(summands: Iterable[Summand]) -> TensorExpression:
    kinds = (MetricBase, KroneckerBase)
    return map_terms_deep(distribute(from_summands(list(summands))), lambda term: contract_invariants(term, kinds))


def _by_type_at_any_depth(term: TensorTerm, selects: _Selection) -> list[Summand] | None:
    changed = False

    def reduce(product: TensorTerm) -> list[Summand]:
        nonlocal changed
        # A product whose operands have just become sums waits for the next pass.
        reduced = _by_type(product, selects) if all(map(is_distributed, product.factors)) else None
        changed = changed or reduced is not None
        return [(1, product)] if reduced is None else reduced

    result = map_terms_deep(term, reduce)
    return list(result.summands) if changed else None


def _by_type(term: TensorTerm, selects: _Selection, runs: bool = True) -> list[Summand] | None:
    """What the first rule of a matrix type that applies makes of one product."""
    if (without := _drop_identities(term)) is not None:
        return without
    selected = [factor for factor in term.factors if selects(factor)]
    for kinds, run_rule in _run_rules if runs else ():
        if any(isinstance(factor, kinds) for factor in selected):
            reduced = _reduce_a_run(term.factors, kinds, run_rule)
            if reduced is not None:
                return reduced
    for kinds, term_rule in _term_rules:
        if any(isinstance(factor, kinds) for factor in selected) and (result := term_rule(term)) is not None:
            return list(result)
    return None


def _reduce_a_run(factors: Factors, kinds: tuple[type, ...], rule: RunRule) -> list[Summand] | None:
    product = Product(factors, exchange)
    lines: dict[frozenset[Any], list[int]] = {}
    for position, factor in enumerate(factors):
        if isinstance(factor, kinds):
            lines.setdefault(factor.spaces, []).append(position)
    for line in lines.values():
        for length in range(len(line), 0, -1):
            for start in range(len(line) - length + 1):
                chosen = line[start : start + length]
                value = rule(tuple([factors[position] for position in chosen]))
                if value is not None and (found := product.gather(chosen)):
                    reduced = splice(found.before, found.sign * as_tensorial(value), found.after)
                    return reduced + expand_remainders(found.remainders)
    return None


@simplification_rule(IdMatrix)
def _drop_identities(term: TensorTerm) -> list[Summand] | None:
    """A number stands for that multiple of the identity. 𝟙 stays only as one side of a product of two spaces."""
    factors = term.factors
    for place, factor in enumerate(factors):
        if isinstance(factor, IdMatrix):
            others = factors[:place] + factors[place + 1 :]
            spaces = chains.open_part([others])[0]
            is_absorbed = chains.within(factor.spaces, spaces) or chains.ANY_SPACE in factor.spaces
            if is_absorbed or not spaces or place not in chains.split_chains(factors)[1]:
                return [(1, from_factors(others))]
    return None


@simplification_rule(IdMatrix, deep=True)
def _drop_every_identity(term: TensorTerm) -> list[Summand]:
    return [(1, from_factors(tuple([factor for factor in term.factors if not isinstance(factor, IdMatrix)])))]

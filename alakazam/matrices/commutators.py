"""Commutation relations: those in the workspace, and those that a matrix type states for itself."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple, TypeVar

from alakazam.core import scopes
from alakazam.core.brackets import Lie
from alakazam.core.display import typeset
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, as_tensorial, from_factors
from alakazam.core.fresh import take_like
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.matching.templates import Template
from alakazam.printing.latex import displayed, sum_latex

TABLE = "commutators"

_Relation = TypeVar("_Relation", bound=Callable[[Any, Any], tuple[int, Any] | None])
_built_in: list[tuple[Any, Any, Callable[[Any, Any], tuple[int, Any] | None]]] = []


class Commutator(NamedTuple):
    """A stored relation: `[first, second] = result`, or with `anti`, `{first, second} = result`.

    >>> Commutator(Mat("a"), Mat("b"), TensorExpression(1))
    [a, b] = 1
    """

    first: TensorBase
    second: TensorBase
    result: TensorExpression
    anti: bool = False

    @property
    def key(self) -> tuple[TensorBase, TensorBase, bool]:
        """Its key in the workspace's table."""
        return self.first, self.second, self.anti

    def template(self) -> Template:
        """The rule that takes the two factors to their bracket."""
        return Template(from_factors((self.first, self.second)), self.result)

    def __repr__(self) -> str:
        opening, closing = "{}" if self.anti else "[]"
        return f"{opening}{self.first}, {self.second}{closing} = {self.result}"

    def _repr_latex_(self) -> str | None:
        return typeset(self)


@typeset.register
def _(relation: Commutator) -> str:
    left = Lie(relation.first, relation.second, anti=relation.anti)
    return displayed(f"{sum_latex(left)} = {sum_latex(relation.result)}")


def matrix_relation(first: Any, second: Any) -> Callable[[_Relation], _Relation]:
    """Decorate `relation(a, b)`, which gives the (s, r) of a b = s b a + r for matrices of these classes, or None.

    The relation for b a follows from it.
    """

    def register(relation: _Relation) -> _Relation:
        _built_in.append((first, second, relation))
        return relation

    return register


def _stored() -> dict[tuple[str, str], list[tuple[Commutator, Template]]]:
    """The workspace's relations by their two names, those for fixed values before the general ones."""
    workspace = current_workspace()
    if TABLE not in workspace.cache:
        by_names: dict[tuple[str, str], list[tuple[Commutator, Template]]] = {}
        for relation in sorted(workspace.table(TABLE).values(), key=lambda r: len(r.result.free_indices)):
            by_names.setdefault((relation.first.name, relation.second.name), []).append((relation, relation.template()))
        workspace.cache[TABLE] = by_names
    return workspace.cache[TABLE]  # type: ignore[no-any-return]


def stored_brackets(a: TensorBase, b: TensorBase) -> Iterator[tuple[Commutator, Tensorial]]:
    """Each relation in the workspace that covers these factors, with the value of its bracket of a and b."""
    stored = _stored()
    for relation, template in stored.get((a.name, b.name), ()):
        if (value := template.apply((a, b))) is not None:
            yield relation, value
    for relation, template in stored.get((b.name, a.name), ()):
        if (value := template.apply((b, a))) is not None:
            yield relation, value if relation.anti else -value


def built_in_brackets(a: TensorBase, b: TensorBase) -> Iterator[tuple[bool, Tensorial]]:
    """What their types say: whether it is the anticommutator, and its value."""
    for first, second, relation in _built_in:
        if isinstance(a, first) and isinstance(b, second) and (found := relation(a, b)) is not None:
            yield found[0] == -1, as_tensorial(found[1])
        elif isinstance(b, first) and isinstance(a, second) and (found := relation(b, a)) is not None:
            yield found[0] == -1, -found[0] * as_tensorial(found[1])


def brackets(a: TensorBase, b: TensorBase) -> Iterator[tuple[bool, Tensorial]]:
    """Every bracket of a and b that is known: whether it is the anticommutator, and its value."""
    yield from built_in_brackets(a, b)
    yield from ((relation.anti, value) for relation, value in stored_brackets(a, b))


def exchange(a: TensorBase, b: TensorBase) -> tuple[int, Tensorial] | None:
    """The (s, r) of a b = s b a + r, for two matrices or two bare operators, or None if no relation is known."""
    for anti, value in brackets(a, b):
        return -1 if anti else 1, value
    return None


def stored_exchange(a: TensorBase, b: TensorBase) -> tuple[int, Tensorial] | None:
    """As `exchange`, but None for two matrices whose types have an algebra of their own."""
    for relation, value in stored_brackets(a, b):
        return None if any(built_in_brackets(a, b)) else (-1 if relation.anti else 1, value)
    return None


def has_stored_names(names: Collection[str]) -> bool:
    """Whether the workspace has a relation between two of these names."""
    return any(first in names and second in names for first, second in _stored())


def read_factor(value: Any, function: str) -> TensorBase:
    """One side of a bracket."""
    tensorial = as_tensorial(value)
    if not tensorial.is_tensor:
        raise InvalidArgument(f"{function} takes single matrices or operators, with no coefficient, not {value}")
    return tensorial.as_tensor()


def kept_apart(a: TensorBase, b: TensorBase) -> TensorBase:
    """`b`, renamed where it repeats an index of `a` at the same level, as in [P, P]."""
    used = scopes.used_names((a, b))
    renaming = {index: take_like(index, used) for index in b.free_indices if index in a.free_indices}
    return scopes.rename_free((b,), renaming)[0]


def get_commutator(a: Any, b: Any, anti: bool | None = None) -> TensorExpression | None:
    """The known commutator or anticommutator of `a` and `b`, or None. `anti` asks for one of the two.

    >>> X, P = Mat("x", μ), Mat("p", ν)
    >>> add_commutator(X, P, Metric(μ, ν))
    >>> get_commutator(P[ρ], X[σ])
    -η^{σρ}
    """
    first, second = read_factor(a, "get_commutator"), read_factor(b, "get_commutator")
    known = brackets(first, kept_apart(first, second) if any(i.index_set.levels for i in first.indices) else second)
    return next((as_expression(value) for kind, value in known if anti in (None, kind)), None)


def has_commutation_rel(a: Any, b: Any) -> bool:
    """Whether a commutator or anticommutator of `a` and `b` is known.

    >>> has_commutation_rel(Mat("A"), Mat("B"))
    False
    """
    first, second = read_factor(a, "has_commutation_rel"), read_factor(b, "has_commutation_rel")
    return exchange(first, kept_apart(first, second)) is not None


def remove_commutator(a: Any, b: Any) -> None:
    """Forget the commutator and the anticommutator of `a` and `b`, in either order.

    >>> A, B = Mat("A"), Mat("B")
    >>> add_commutator(A, B, 1); remove_commutator(B, A); has_commutation_rel(A, B)
    False
    """
    first, second = read_factor(a, "remove_commutator"), read_factor(b, "remove_commutator")
    for relation, _ in list(stored_brackets(first, kept_apart(first, second))):
        current_workspace().forget(TABLE, relation.key)


def clear_commutators() -> None:
    """Forget every commutator and anticommutator in the workspace. Those of gamma and Pauli matrices stay.

    >>> add_commutator(Mat("A"), Mat("B"), 1); clear_commutators(); "commutators" in get_global_values()
    False
    """
    current_workspace().clear(TABLE)

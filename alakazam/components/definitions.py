"""Asking the hooks and the registered expansions what a factor is, on indices that are all different and free."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

from alakazam.components.expansions import written_out
from alakazam.components.hooks import ComponentError, Explicit, Setting, Volume, supplied_components
from alakazam.components.relations import current_relations
from alakazam.core import scopes
from alakazam.core.arithmetic import spelling
from alakazam.core.expressions import TensorExpression, Tensorial, as_tensorial, from_factors, from_summands
from alakazam.core.fresh import take_like
from alakazam.core.heads import Head
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, is_distributed, walk

_DEFAULT = supplied_components.dispatch(object)


class Definition(NamedTuple):
    """An expression for a factor, whose slot k is `slots[k]` there."""

    expression: Tensorial
    slots: tuple[Index, ...]


class Meaning(NamedTuple):
    """What a factor is, and the indices that were written in its slots."""

    supplied: Explicit | Volume | Definition
    written: tuple[Index, ...]


class Definitions:
    """The answers of the hooks in one setting. They are not asked about the heads whose components were `given`."""

    def __init__(self, setting: Setting, given: frozenset[Head] = frozenset()) -> None:
        self.setting, self.given = setting, given
        self.relations = current_relations()
        self._known: dict[Hashable, Any] = {}

    def meaning(self, factor: TensorBase) -> Meaning | None:
        """What the factor's type or expansion says that it is, if anything."""
        has_hook = supplied_components.dispatch(type(factor)) is not _DEFAULT and factor.head not in self.given
        if not has_hook and factor.head not in self.relations.expansions:
            return None
        if isinstance(factor, OperatorBase):
            if not factor.operands:
                return None
            key = spelling([factor])
            if key not in self._known:
                self._known[key] = self._of_operator(factor)
            return self._known[key]  # type: ignore[no-any-return]
        key = factor.head, tuple([i if i.index_set.lightcone else i.is_upper for i in factor.indices])
        if key not in self._known:
            freeing = _Freeing(set())
            self._known[key] = self._ask(factor.with_indices(freeing.all_of(factor.indices)), freeing.slots)
        supplied = self._known[key]
        return None if supplied is None else Meaning(supplied, factor.indices)

    def _of_operator(self, operator: OperatorBase) -> Meaning | None:
        outer = tuple(index for index in operator.operand_indices if index.is_summable)
        if operator.is_linear and not is_distributed(operator) and _has_fixed_values(operator):
            return Meaning(Definition(distribute(operator), operator.free_indices), operator.free_indices)
        freeing = _Freeing(scopes.used_names([operator]))
        general = operator.with_op_indices(freeing.all_of(operator.op_indices))
        if operator.is_linear:
            general = general.with_operands(*map(freeing.fixed_in, general.operands))
        outer = tuple(index for index in outer if index.flipped not in outer or len(operator.operands) == 1)
        supplied = self._ask(general, [*freeing.slots, *outer])
        if isinstance(supplied, (Explicit, Volume)):
            raise ComponentError(f"the hook of the operator {operator.name} must return a tensor expression")
        return None if supplied is None else Meaning(supplied, (*freeing.written, *outer))

    def _ask(self, factor: TensorBase, slots: list[Index]) -> Explicit | Volume | Definition | None:
        supplied = supplied_components(factor, self.setting)
        if supplied is None and isinstance(factor, OperatorBase) and factor.head in self.relations.expansions:
            supplied = written_out(factor, self.relations)
        if supplied is None or isinstance(supplied, (Explicit, Volume)):
            return supplied
        expression = as_tensorial(supplied)
        wanted = {index.name for index in slots if index.is_summable}
        if not expression.is_zero and {index.name for index in expression.free_indices} != wanted:
            raise ComponentError(f"the components hook gave {expression} for {factor}, which has other free indices")
        return Definition(expression, tuple(slots))


def _has_fixed_values(operator: OperatorBase) -> bool:
    return any(index.value is not None for factor in walk(operator.operand) for index in factor.indices)


class _Freeing:
    """Replaces indices by new free ones, and remembers which."""

    def __init__(self, used: set[str]) -> None:
        self.used = used
        self.written: list[Index] = []
        self.slots: list[Index] = []

    def free(self, index: Index) -> Index:
        self.written.append(index)
        self.slots.append(index if index.index_set.lightcone else take_like(index, self.used))
        return self.slots[-1]

    def all_of(self, indices: tuple[Index, ...]) -> tuple[Index, ...]:
        return tuple(map(self.free, indices))

    def fixed_in(self, operand: TensorExpression) -> TensorExpression:
        """The operand, which is one product if it has fixed values, with those made free."""
        return from_summands([(c, from_factors(tuple(map(self._fixed_on, t.factors)))) for c, t in operand.summands])

    def _fixed_on(self, factor: TensorBase) -> TensorBase:
        own = factor.op_indices if isinstance(factor, OperatorBase) else factor.indices
        freed = tuple(index if index.value is None else self.free(index) for index in own)
        if not isinstance(factor, OperatorBase):
            return factor if freed == own else factor.with_indices(freed)
        operands = map(self.fixed_in, factor.operands) if factor.is_linear else factor.operands
        return factor.with_op_indices(freed).with_operands(*operands)

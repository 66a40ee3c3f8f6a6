"""What an expression holds, and how much of it one term can: this says how large a model must be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any

import sympy

from alakazam.components.arrays import as_array
from alakazam.components.definitions import Definition, Definitions
from alakazam.components.hooks import ComponentError, Explicit, adjoint_form
from alakazam.core import coefficients
from alakazam.core.brackets import DaggerBase, TraceBase
from alakazam.core.chains import ANY_SPACE
from alakazam.core.expressions import Tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.heads import Head
from alakazam.core.indices import IndexSet
from alakazam.core.operators import LeibnizOperatorBase, OperatorBase, PartialBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk

#: Keys of `Census.degrees`, beside heads, `("slots", index set)` and `("space", space)`.
DERIVATIVES, FLOWS, ODD_DERIVATIVES = "derivatives", "derivatives that do not commute", "odd derivatives"
ODD_TENSORS = "odd tensors"


class Census:
    """A walk over expressions, and over the definitions of their special types."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        #: The most of each thing that one term holds.
        self.degrees: Counter[Hashable] = Counter()
        #: One occurrence of each head that has no components of its own.
        self.generic: dict[Head, TensorBase] = {}
        self.heads: set[Head] = set()
        self.index_sets: dict[IndexSet, None] = {}
        #: The last position that a fixed value takes in each set.
        self.highest_values: Counter[IndexSet] = Counter()
        self.spaces: dict[Any, None] = {}
        #: The size of each space that holds explicit matrices, and its adjoint form.
        self.sizes: dict[Any, int] = {}
        self.adjoint_forms: dict[Any, Any] = {}
        #: The heads that stand under a function of a scalar, whose series has no highest degree.
        self.under_functions: Counter[Hashable] = Counter()
        self.coefficients: set[sympy.Expr] = set()
        self.has_dagger = False
        #: Whether the identity or a column in `ANY_SPACE` ties that to the other spaces of the expression.
        self.any_space_is_tied = False
        self._defining: list[Head] = []

    def add(self, expression: Tensorial) -> None:
        degrees = self.count(expression)
        self._count_slopes(degrees)
        degrees.update(("slots", index.index_set) for index in expression.free_indices)
        self.degrees |= degrees

    def _count_slopes(self, degrees: Counter[Hashable]) -> None:
        """Each derivative of a tensor with an action may bring in the value of that action."""
        waiting = dict(self.definitions.relations.slopes)
        while heads := [head for head in waiting if degrees[head] and head not in self.definitions.given]:
            for equation in waiting.pop(heads[0]):
                for key, number in _without_slots(self.count(equation.value)).items():
                    degrees[key] += number * max(1, degrees[DERIVATIVES])

    def is_generic_dimension(self) -> bool:
        """Whether each symbolic dimension is too large for an identity that holds only in low ones."""
        setting = self.definitions.setting
        sets = [
            s for s in (*self.index_sets, *self.spaces) if isinstance(s, IndexSet) and not isinstance(s.dimension, int)
        ]
        # To vanish by antisymmetry takes more different indices than the dimension, and a trace identity more matrices.
        return all(setting.dimension(s) >= max(self.degrees["slots", s] // 2, self.degrees["space", s]) for s in sets)

    def count(self, expression: Tensorial) -> Counter[Hashable]:
        """The most of each thing in one of its terms."""
        most: Counter[Hashable] = Counter()
        for coefficient, term in expression.summands:
            if not coefficients.is_rational(coefficient):
                self.coefficients.add(coefficient)
            found: Counter[Hashable] = Counter()
            for factor in term.factors:
                self._count_factor(factor, found)
            most |= found
        return most

    def _count_factor(self, factor: TensorBase, found: Counter[Hashable]) -> None:
        head = factor.head
        self.heads.add(head)
        for index_set in head.sets:
            self.index_sets[index_set] = None
            found["slots", index_set] += 1
        for index in factor.indices:
            if index.value is not None:
                self.highest_values |= {index.index_set: index.value - index.index_set.first_value}
        meaning = self.definitions.meaning(factor)
        if meaning is None:
            self.generic.setdefault(head, factor)
            found[head] += 1
            if isinstance(factor, OperatorBase):
                self._count_operator(factor, found)
            elif head.grading:
                found[ODD_TENSORS] += 1
        elif isinstance(meaning.supplied, Definition):
            self._count_definition(factor, meaning.supplied.expression, found)
            return
        elif isinstance(meaning.supplied, Explicit) and head.spaces:
            self._note_size(factor, meaning.supplied)
        for space in head.spaces:
            self.spaces[space] = None
            found["space", space] += 1
            self.any_space_is_tied |= space == ANY_SPACE and factor.shape != "square"

    def _count_definition(self, factor: TensorBase, expression: Tensorial, found: Counter[Hashable]) -> None:
        if self._defining.count(factor.head) > (32 if factor.is_operator else 0):
            raise ComponentError(f"{factor.name} is defined in terms of itself, so it has no components")
        self._defining.append(factor.head)
        inner = self.count(expression)
        self._defining.pop()
        # Only the slots that were written can be antisymmetrised.
        found.update(_without_slots(inner))
        found.update(("slots", s) for operand in factor.operands for part in walk(operand) for s in part.head.sets)

    def _count_operator(self, operator: OperatorBase, found: Counter[Hashable]) -> None:
        if not operator.operands:
            raise ComponentError(f"{operator} has no operand, so it has no components; apply it to a field")
        for operand in operator.operands:
            inner = self.count(operand)
            found.update(inner)
            if isinstance(operator, ScalarFunction):
                self.under_functions |= inner
        if isinstance(operator, TraceBase):
            self.spaces.update(dict.fromkeys(operator.cyclic_spaces))
            self.any_space_is_tied |= ANY_SPACE in operator.cyclic_spaces
        elif isinstance(operator, LeibnizOperatorBase) and len(operator.operands) == 1:
            found[DERIVATIVES] += 1
            found[FLOWS] += not isinstance(operator, PartialBase)
            found[ODD_DERIVATIVES] += operator.op_grading
        self.has_dagger |= isinstance(operator, DaggerBase)

    def _note_size(self, matrix: TensorBase, explicit: Explicit) -> None:
        if len(matrix.spaces) > 1:
            raise ComponentError(f"{matrix.name} acts on several spaces; define it by matrices that act on one each")
        [space] = matrix.spaces
        size = as_array(explicit.array, matrix.name).shape[-1]
        if self.sizes.setdefault(space, size) != size:
            raise ComponentError(
                f"{matrix.name} has {size} rows, but other matrices in its space have {self.sizes[space]}"
            )
        if self.adjoint_forms.get(space) is None:
            self.adjoint_forms[space] = adjoint_form(matrix, self.definitions.setting)


def _without_slots(degrees: Counter[Hashable]) -> dict[Hashable, int]:
    return {key: number for key, number in degrees.items() if not (isinstance(key, tuple) and key[0] == "slots")}

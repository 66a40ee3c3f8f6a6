"""The rules in a header. Two that differ only in the names of their indices are one rule, so keys do not settle it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from alakazam.algebra.simplify import simplify
from alakazam.calculus.definitions import RegisteredExpansion, add_covariant, add_derivative_action
from alakazam.core.expressions import Tensorial, TensorTerm, from_factors
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import Workspace, current_workspace
from alakazam.matching.templates import Template
from alakazam.matrices.commutators import Commutator, stored_brackets
from alakazam.storage.errors import InvalidFile, conflict

RULE_TABLES = {
    "commutators": "the bracket of",
    "matrix_rules": "the matrix rule for",
    "actions": "the action",
    "covariants": "the expansion of",
}


def check_rules(table: str, entries: Mapping[Any, Any]) -> None:
    """Raise unless each entry is a rule of the table's kind, whose two sides fit each other."""
    with Workspace():
        for key, value in entries.items():
            Template(*_sides(table, key, value))
            if table in ("actions", "covariants"):
                (add_covariant if table == "covariants" else add_derivative_action)(*value)


def is_known(table: str, key: Any, value: Any) -> bool:
    """Whether the workspace has this rule already. Raises if it says something else."""
    left, right = _sides(table, key, value)
    if table == "commutators":
        known = [found for relation, found in stored_brackets(*left.factors) if relation.anti == value.anti]
    else:
        known = []
        for entry in current_workspace().table(table).items():
            old_left, old_right = _sides(table, *entry)
            found = Template(old_left, old_right).apply(left.factors)
            # A rule for a special case may stand beside a general one.
            if found is not None and Template(left, right).apply(old_left.factors) is not None:
                known.append(found)
    if any(found != right and not simplify(found - right).is_zero for found in known):
        subject = " and ".join(map(str, left.factors)) if table == "commutators" else left
        raise conflict(f"{RULE_TABLES[table]} {subject}")
    return bool(known)


def _sides(table: str, key: Any, value: Any) -> tuple[TensorTerm, Tensorial]:
    factors: tuple[Any, ...] = ()
    right = value
    if table == "matrix_rules" and isinstance(key, TensorTerm):
        factors = key.factors
    elif table == "commutators" and isinstance(value, Commutator) and type(value.anti) is bool and key == value.key:
        factors, right = (value.first, value.second), value.result
    elif table in ("actions", "covariants") and isinstance(value, RegisteredExpansion):
        factors, right = (value.derivative,), value.value
    if not factors or not all(isinstance(f, TensorBase) for f in factors) or not isinstance(right, Tensorial):
        raise InvalidFile(f'an entry does not belong in the table "{table}" of its header')
    return from_factors(factors), right

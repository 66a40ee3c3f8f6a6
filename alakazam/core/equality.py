"""`==`: the same structure, up to dummy names, the order of summands and the rotation of a trace.

A product is read left to right into integers, numbering each dummy where it first appears. Where
there is a choice (which rotation, which summand first) every reading that ties for least is kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from alakazam.core import chains, coefficients, scopes
from alakazam.core.coefficients import Coefficient
from alakazam.core.errors import AlakazamError
from alakazam.core.expressions import Summand, Tensorial, as_tensorial

if TYPE_CHECKING:
    from alakazam.core.tensors import TensorBase

Key = tuple[Any, ...]


class _Numbering(NamedTuple):
    """The dummies seen once so far, and how many have been seen at all."""

    waiting: dict[str, int]
    seen: int


Reading = tuple[Key, list[_Numbering]]


def term_key(factors: Sequence[TensorBase]) -> Key:
    """A key that two products share exactly when they are `==`."""
    return _read_product(factors, frozenset(scopes.scan(factors)[0]), [_Numbering({}, 0)])[0]


def _least(readings: Iterator[Reading]) -> Reading:
    listed = list(readings)
    if len(listed) == 1:
        return listed[0]
    key = min(key for key, _ in listed)
    states = {frozenset(state.waiting.items()): state for other, states in listed if other == key for state in states}
    return key, list(states.values())


def _read_product(factors: Sequence[TensorBase], free: frozenset[str], states: list[_Numbering]) -> Reading:
    keys = []
    for factor in factors:
        key, states = _least(_read_factor(factor, free, state) for state in states)
        keys.append(key)
    return tuple(keys), states


def _read_factor(factor: Any, free: frozenset[str], state: _Numbering) -> Reading:
    waiting, seen = dict(state.waiting), state.seen
    slots = []
    for index in factor.op_indices if factor.is_operator else factor.indices:
        if not index.is_summable or index.name in free:
            slots.append(index.colour)
        else:
            number = waiting.pop(index.name, 0)
            if not number:
                waiting[index.name] = number = seen = seen + 1
            slots.append(-2 * number - index.is_upper)
    states = [_Numbering(waiting, seen)]
    operands = []
    for operand in factor.operands:
        if factor.is_sealed:
            key, _ = _read_sum(factor, operand.summands, frozenset(), _Numbering({}, 0))
        else:
            key, states = _least(_read_sum(factor, operand.summands, free, start) for start in states)
        operands.append(key)
    return (factor.head.colour, tuple(slots), tuple(operands)), states


def _read_sum(operator: TensorBase, summands: Sequence[Summand], free: frozenset[str], state: _Numbering) -> Reading:
    def read(summand: Summand, start: _Numbering) -> Reading:
        key, states = _least(_read_product(order, free, [start]) for order in _rotations(operator, summand[1].factors))
        return (key, _coefficient_key(summand[0])), states

    if not summands:
        return (), [state]
    key, states = _least(read(summand, state) for summand in summands)
    if len(summands) == 1:
        return (key,), states
    # The least summand has numbered the indices that lead outside; read all of them with those numbers.
    return _least(
        (tuple(sorted(read(s, _Numbering(state.waiting | after.waiting, after.seen))[0] for s in summands)), [after])
        for after in states
    )


def _coefficient_key(coefficient: Coefficient) -> str:
    coefficient = coefficients.normalise(coefficient)
    return str(coefficient if coefficients.is_rational(coefficient) else sympy.srepr(coefficient))


def _rotations(operator: TensorBase, factors: tuple[TensorBase, ...]) -> Iterator[tuple[TensorBase, ...]]:
    """The rotations of a trace's operand that cost no sign."""
    yield factors
    spaces = getattr(operator, "cyclic_spaces", None)
    if spaces is None or not all(chains.within(factor.spaces, spaces) for factor in factors):
        return
    closed, _ = chains.split_chains(factors)
    odd, passed = sum(factor.grading for factor in factors), 0
    for cut in range(1, len(factors)):
        passed += factors[cut - 1].grading
        rotated = factors[cut:] + factors[:cut]
        if passed * (odd - passed) % 2 == 0 and len(chains.split_chains(rotated)[0]) == len(closed):
            yield rotated


def _collected(value: Tensorial) -> dict[Key, Coefficient]:
    groups: dict[Key, list[Coefficient]] = {}
    for coefficient, term in value.summands:
        groups.setdefault(term_key(term.factors), []).append(coefficient)
    return {key: total for key, group in groups.items() if (total := coefficients.total(group)) != 0}


def equal(left: Tensorial, right: object) -> bool:
    if left is right:
        return True
    try:
        other = as_tensorial(right)
    except AlakazamError:  # a float that is no coefficient, such as nan
        return False
    first, second = _collected(left), _collected(other)
    return first.keys() == second.keys() and all(
        c == second[key] or coefficients.normalise(c - second[key]) == 0 for key, c in first.items()
    )


def structural_hash(value: Tensorial) -> int:
    """Agrees with `equal`, and with the hash of the number that a bare coefficient is."""
    collected = _collected(value)
    return hash(collected.get((), 0)) if collected.keys() <= {()} else hash(frozenset(collected))

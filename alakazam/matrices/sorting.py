"""`sort`: factors in alphabetical or custom order, with the signs and remainders that this costs."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Sequence
from itertools import pairwise
from typing import Any

from alakazam.core import chains
from alakazam.core.arithmetic import spelling
from alakazam.core.errors import LimitExceeded
from alakazam.core.expressions import Summand, TensorExpression, TensorTerm, as_tensorial, from_factors, from_summands
from alakazam.core.limits import check_terms, limits
from alakazam.core.progress import track
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_operands, splice
from alakazam.core.workspace import current_workspace
from alakazam.matching.ordering import Factors, Product, Remainder
from alakazam.matching.passes import occurs
from alakazam.matching.search import Pattern
from alakazam.matching.slots import own_indices
from alakazam.matrices.commutators import exchange

Key = tuple[Any, ...]


def sort(expression: Any) -> TensorExpression:
    """Sort the factors of each term, by `custom_sort_order` and then by name, and the indices as symmetry allows.

    Odd factors give signs. Matrices pass each other only by a known relation, whose remainders are sorted too.

    >>> sort(AntisymmetricTensor("C", -σ, ρ) * SymmetricTensor("A", -ν, -μ))
    -A_{μν} C^{ρ}_{σ}
    >>> X, P = Mat("x"), Mat("p")
    >>> add_commutator(X, P, 1j); custom_sort_order(["x", "p"])
    >>> sort(P * X)
    x p - i
    """
    value = as_tensorial(expression)
    return _sorted_sum(value.summands, {index.name for index in value.free_indices})


def _sorted_sum(summands: Sequence[Summand], free: Container[str]) -> TensorExpression:
    done: list[Summand] = []
    stalled = 0
    while summands:  # a round at a time, so that like remainders merge: pⁿxⁿ then takes polynomial time
        left_over: list[Summand] = []
        for coefficient, unsorted in track(summands, "sort"):
            for c, term in map_operands(unsorted, lambda operand: _sorted_sum(operand.summands, free)):
                sign, factors = sorted_slots(term.factors)
                keys = [factor_key(factor, lambda index: index.name in free) for factor in factors]
                moved, final, remainders = arrange(Product(factors, exchange), keys)
                weight = coefficient * (sign * c)
                done.append((weight * moved, from_factors(tuple([factors[position] for position in final]))))
                left_over += [(weight * d, new) for d, new in expand_remainders(remainders)]
            check_terms(len(done) + len(left_over), "sort")
        longest = most_matrices(summands)
        summands = from_summands(left_over).summands
        stalled += bool(summands) and most_matrices(summands) >= longest
        cause = _endless(summands) if stalled else None
        if cause is not None or stalled > limits.passes:
            raise LimitExceeded(
                f"sorting would loop for ever: a commutator's remainder holds {cause or 'its own factors'} "
                "out of order again. A different custom_sort_order may help"
            )
    merged = from_summands(done).summands
    return from_summands(sorted(merged, key=lambda summand: _term_key(summand[1])))


def _endless(summands: Sequence[Summand]) -> TensorTerm | None:
    """Two neighbours out of order, whose exchange leaves a remainder in which they are neighbours again."""
    pairs = {spelling(pair): pair for _, term in summands for pair in pairwise(f for f in term.factors if f.spaces)}
    for a, b in pairs.values():
        if name_key(a) > name_key(b) and (relation := exchange(a, b)) is not None:
            pair = from_factors((a, b))
            if occurs(Pattern(pair.factors), relation[1]):
                return pair
    return None


def most_matrices(summands: Sequence[Summand]) -> int:
    return max(sum(bool(factor.spaces) for factor in term.factors) for _, term in summands)


def _term_key(term: TensorTerm) -> Key:
    return -sum(bool(factor.spaces) for factor in term.factors), [factor_key(f, bool) for f in term.factors]


def expand_remainders(remainders: Sequence[Remainder]) -> list[Summand]:
    """The remainders as summands. Those that are written alike, as most of pⁿxⁿ's are, come out as one."""
    counts: dict[Hashable, list[Any]] = {}
    for sign, before, value, after in remainders:
        key = spelling(before + after), 0 if value.is_const else len(before), id(value)
        counts.setdefault(key, [0, before, value, after])[0] += sign
    return [
        (count * c, term) for count, before, value, after in counts.values() for c, term in splice(before, value, after)
    ]


def name_key(factor: TensorBase) -> Key:
    """The custom order, and then the alphabet. The conjugate of `a` goes by the name `a†`."""
    order = current_workspace().table("sort_order")
    head = factor.head
    name = head.name
    if name == "†" and factor.operands and factor.operands[0].is_tensor:
        inner = factor.operands[0].as_tensor()
        name = inner.name + name
        return order.get(name, len(order)), name, inner.labels, len(inner.indices)
    return order.get(name, len(order)), name, head.labels, len(head.sets)


def factor_key(factor: TensorBase, is_free: Callable[[Any], bool]) -> Key:
    """Its name, its indices other than dummies, and then its operands."""
    indices = [index.sort_key for index in own_indices(factor) if not index.is_summable or is_free(index)]
    inside = [[factor_key(f, is_free) for f in term.factors] for operand in factor.operands for term in operand.terms]
    return name_key(factor), indices, inside


def sorted_slots(factors: Factors) -> tuple[int, Factors]:
    """Each factor with its indices as near to alphabetical order as its symmetry allows, and the sign."""
    sign, result = 1, []
    factor: Any
    for factor in factors:
        indices = list(own_indices(factor))
        for block in factor.head.blocks:
            columns = []
            for column in block:
                names = [indices[slot].sort_key for slot in column]
                sign *= chains.permutation_sign(names)
                columns.append(sorted((indices[slot] for slot in column), key=lambda index: index.sort_key))
            columns.sort(key=lambda column: [index.sort_key for index in column])
            for slots, column in zip(block, columns, strict=True):
                for slot, index in zip(slots, column, strict=True):
                    indices[slot] = index
        if tuple(indices) != own_indices(factor):
            factor = (factor.with_op_indices if factor.is_operator else factor.with_indices)(tuple(indices))
        result.append(factor)
    return sign, tuple(result)


def arrange(product: Product, keys: Sequence[Key]) -> tuple[int, list[int], tuple[Remainder, ...]]:
    """The least order that the factors can reach: its sign, its positions, and the remainders on the way."""
    factors = product.factors
    positions = list(range(len(factors)))
    has_bare = product.has_bare
    if not has_bare and sum(bool(factor.spaces) for factor in factors) < 2:
        final = sorted(positions, key=keys.__getitem__)
        return chains.graded_sign(factors, final), final, ()
    closed, matrices = ([], positions) if has_bare else chains.split_chains(factors)
    # Closed chains and commuting factors are numbers. They wait on the left while the matrices are exchanged.
    numbers = [[chain[0], *_least_order(product, chain[1:-1], keys), chain[-1]] for chain in closed]
    scalars = [] if has_bare else [position for position in positions if not factors[position].spaces]
    ordered = _least_order(product, matrices, keys)
    start = [*scalars, *(position for chain in closed for position in chain), *matrices]
    middle = [*scalars, *(position for chain in numbers for position in chain), *ordered]
    sign, remainders = product.carry_out(start, middle)

    numbers += [[position] for position in scalars]
    numbers.sort(key=lambda unit: ([keys[position] for position in unit], unit), reverse=True)
    final = []
    for position in ordered:
        while numbers and keys[numbers[-1][0]] < keys[position]:
            final += numbers.pop()
        final.append(position)
    final += [position for unit in reversed(numbers) for position in unit]
    return sign * chains.graded_sign(factors, middle) * chains.graded_sign(factors, final), final, remainders


def _least_order(product: Product, positions: list[int], keys: Sequence[Key]) -> list[int]:
    """Each matrix in turn goes in front of the earliest greater one that it can reach."""
    order: list[int] = []
    for position in positions:
        greater = [place for place, other in enumerate(order) if keys[other] > keys[position]]
        reach = len(order)
        while greater and reach > greater[0] and not product.blocks(order[reach - 1], position):
            reach -= 1
        order.insert(next((place for place in greater if place >= reach), len(order)), position)
    return order

"""The products of gamma matrices within a term, whether written as matrices or in components."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from alakazam.core import scopes
from alakazam.core.application import is_bare
from alakazam.core.chains import overlap, split_chains
from alakazam.core.coefficients import Coefficient
from alakazam.core.expressions import Summand, from_factors
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.matrices import IdMatrix
from alakazam.core.metrics import set_metric
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.matrices.clifford.family import Family, family_of, is_flat
from alakazam.matrices.gamma import Gamma5Base

Factors = tuple[TensorBase, ...]
Blocks = tuple[tuple[Index, ...], ...]


class Chain(NamedTuple):
    """A term, read as `sign · before · (gamma matrices, and then γ5 if chiral) · after`."""

    family: Family
    sign: int
    before: Factors
    #: The indices of each antisymmetric gamma matrix.
    blocks: Blocks
    is_chiral: bool
    after: Factors
    #: The row and the column of a chain in components. They are a dummy pair if it is closed.
    ends: tuple[Index, ...] = ()
    #: False if `summand` would write it differently: γ5 squared or out of place, or an identity matrix.
    is_tidy: bool = True
    #: True if it held two factors besides its gamma matrices, such as γ5 and γ5.
    has_repeats: bool = False

    @property
    def is_closed(self) -> bool:
        return bool(self.ends) and self.ends[0].is_summable and self.ends[0].name == self.ends[1].name

    def used_names(self) -> set[str]:
        """Every index name that a new dummy must avoid."""
        own = {index.name for indices in (*self.blocks, self.ends) for index in indices}
        return own | scopes.used_names(self.before + self.after)

    def summand(self, coefficient: Coefficient = 1, scalars: Factors = ()) -> Summand:
        """The term that this is, with further commuting factors."""
        blocks = [block for block in self.blocks if block]
        sign, matrices = self._in_components(blocks, scalars) if self.ends else self._as_matrices(blocks)
        factors = self.before + scalars + matrices + self.after
        return coefficient if sign == self.sign else -coefficient, from_factors(factors)

    def _as_matrices(self, blocks: list[tuple[Index, ...]]) -> tuple[int, Factors]:
        gammas = tuple(map(self.family.gamma, blocks))
        if not self.is_chiral:
            return 1, gammas
        if _chirality_leads(self.family):
            return (-1) ** sum(map(len, blocks)), (self.family.gamma5(), *gammas)
        return 1, (*gammas, self.family.gamma5())

    def _in_components(self, blocks: list[tuple[Index, ...]], scalars: Factors) -> tuple[int, Factors]:
        row, column = self.ends
        if not blocks:
            sign, unit = identity(row, column)
            return sign, (unit,)
        used = self.used_names() | scopes.used_names(scalars)
        # With no metric the links must be at the levels of the ends.
        is_upper = row.is_upper or bool(row.index_set.flip_sign)
        links = [take_index(row.index_set, used).at(is_upper) for _ in blocks[1:]]
        ends = zip([row, *links], [*[link.flipped for link in links], column], strict=True)
        return 1, tuple(self.family.gamma(block, *pair) for block, pair in zip(blocks, ends, strict=True))


def identity(row: Index, column: Index) -> tuple[int, TensorBase]:
    """The components of the unit matrix δ^a_b with its indices at any level, as a sign and a tensor."""
    return -1 if row.index_set.flip_sign == -1 and column.is_upper else 1, set_metric(row, column)


def _chirality_leads(family: Family) -> bool:
    """Whether the sort order puts γ5 to the left of the other gamma matrices."""
    order = current_workspace().table("sort_order")
    name = family.generator.name if family.generator else "γ"
    return bool(order) and order.get(family.gamma5().name, len(order)) < order.get(name, len(order))


def find_chains(factors: Factors) -> Iterator[Chain]:
    """Each longest product of one family's matrices that nothing interrupts."""
    if not any(map(family_of, factors)):
        return
    closed, left_open = split_chains(factors)
    for positions in (*closed, left_open):
        for family, run in _runs(factors, positions):
            yield matrix_chain(family, factors, run)
    yield from _component_chains(factors)


def _runs(factors: Factors, positions: Sequence[int]) -> Iterator[tuple[Family, list[int]]]:
    taken: set[int] = set()
    for start, first in enumerate(positions):
        family = family_of(factors[first])
        if family is None or first in taken:
            continue
        run = [first]
        for position in positions[start + 1 :]:
            factor = factors[position]
            if not overlap(factor.spaces, family.spaces):
                continue
            if not (isinstance(factor, IdMatrix) and factor.spaces == family.spaces):
                own = family_of(factor)
                merged = own and family.merged(own)
                # In a curved space a derivative that is still to act does not commute with γ^μ.
                if not merged or (not is_flat(family.index_set) and any(map(is_bare, factors[first:position]))):
                    break
                family = merged
            run.append(position)
        taken.update(run)
        yield family, run


def matrix_chain(family: Family, factors: Factors, run: Sequence[int]) -> Chain:
    """The chain of the matrices at these positions."""
    sign, is_chiral = 1, False
    blocks, others = [], []
    for place, position in enumerate(run):
        factor = factors[position]
        if factor.indices:
            blocks.append(factor.indices)
            sign *= -1 if is_chiral and len(factor.indices) % 2 else 1
        else:
            others.append(place)
            is_chiral ^= isinstance(factor, Gamma5Base)
    is_tidy = not others or (is_chiral and others == [0 if _chirality_leads(family) else len(blocks)])
    before, after = factors[: run[0]], _after(factors, run)
    return Chain(family, sign, before, tuple(blocks), is_chiral, after, (), is_tidy, len(others) > 1)


def _after(factors: Factors, run: Iterable[int]) -> Factors:
    members = set(run)
    return tuple([factors[place] for place in range(min(members), len(factors)) if place not in members])


def _component_chains(factors: Factors) -> Iterator[Chain]:
    members = {place: family for place, factor in enumerate(factors) if (family := _written_out(factor))}
    while members:
        start = min(members)
        family = members.pop(start)
        run, ends = [start], [factors[start].indices[-2:]]
        while found := _linked(factors, members, family, ends[-1][1], 0):
            run, ends = [*run, found[0]], [*ends, found[1]]
        while found := _linked(factors, members, family, ends[0][0], 1):
            run, ends = [found[0], *run], [found[1], *ends]
        blocks = tuple(factors[place].indices[:-2] for place in run)
        chain = Chain(family, 1, factors[: min(run)], blocks, False, _after(factors, run), (ends[0][0], ends[-1][1]))
        # A link is a lower column and an upper row; under an antisymmetric metric the reverse costs a sign.
        turned = sum(not row.is_upper for row, _ in ends[0 if chain.is_closed else 1 :])
        yield chain._replace(sign=-1) if turned % 2 and chain.ends[0].index_set.flip_sign == -1 else chain


def _written_out(factor: TensorBase) -> Family | None:
    """The family of a matrix in components. With no metric, its row and column must differ in level."""
    family = None if factor.spaces else family_of(factor)
    if family is None:
        return None
    row, column = factor.indices[-2:]
    return family if row.index_set.flip_sign or row.is_upper != column.is_upper else None


def is_reversible(factor: Any) -> bool:
    """Whether the row and the column of a matrix in components may be exchanged."""
    return any(len(tableau.rows[0]) == 2 for tableau in factor.head.tableaux)


def _linked(
    factors: Factors, members: dict[int, Family], family: Family, end: Index, slot: int
) -> tuple[int, tuple[Index, ...]] | None:
    """Take from `members` the matrix whose row (slot 0) or column is summed with `end`."""
    for place, own in members.items():
        ends = factors[place].indices[-2:]
        for pair in (ends, ends[::-1]) if is_reversible(factors[place]) else (ends,):
            if own == family and end.is_summable and pair[slot].name == end.name:
                del members[place]
                return place, pair
    return None

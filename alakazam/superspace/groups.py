"""The group that acts on one index of a Grassmann variable, and its irreducible tensors."""

from __future__ import annotations

from typing import NamedTuple

from alakazam.core.algebras import SLAlgebra, SOAlgebra, SpAlgebra, Spin, SUAlgebra
from alakazam.core.errors import InvalidArgument
from alakazam.core.indices import IndexSet
from alakazam.core.tableaux import YoungTableau
from alakazam.superspace.branching import Shape, dual_columns, restrict, traceless_dimension, transposed


class Group(NamedTuple):
    """SL(n), SO(n) or Sp(n), which is all that the tensors of a classical group depend on."""

    name: str
    n: int
    #: 1 for SO and -1 for Sp, whose blocks split by traces; otherwise 0.
    sign: int = 0

    def parts(self, block: Shape) -> list[tuple[Shape, int]]:
        """The irreducible parts of a block, as the diagram that its traces leave and a number to tell copies apart."""
        if not self.sign:
            return [(block, 0)]
        return [(part, copy) for part, count in restrict(block, self.n, self.sign) for copy in range(count)]

    def reduced(self, part: Shape) -> Shape:
        """What ε leaves of a part: it absorbs the full columns of SL, and shortens a tall column of SO."""
        heights = transposed(part)
        if self.sign:
            return transposed(dual_columns(heights, self.n)) if 2 * len(part) > self.n else part
        # An index with one value is kept, since it carries a charge or a boost weight.
        return transposed(tuple([height for height in heights if height < self.n or self.n == 1]))

    def dimension(self, part: Shape) -> int:
        """The number of components of a part."""
        shape = self.reduced(part)
        return traceless_dimension(shape, self.n, self.sign) if self.sign else YoungTableau(shape).dimension(self.n)

    def has_traces(self, shape: Shape) -> bool:
        """Whether a tensor of this symmetry could have a trace."""
        return bool(self.sign) and len(restrict(shape, self.n, self.sign)) > 1


#: The group of an index that is not there.
TRIVIAL = Group("", 1)


def group_of(index_set: IndexSet) -> Group:
    """By the set's algebra, or else the largest group that keeps its metric."""
    algebra, n = index_set.algebra, index_set.dimension
    if index_set.lightcone:
        return Group("SO(1, 1)", 1)
    if algebra is None:
        sign = index_set.flip_sign
    elif n != algebra.dimension or not isinstance(algebra, (SLAlgebra, SOAlgebra, SpAlgebra, Spin, SUAlgebra)):
        raise _unknown(index_set)
    elif isinstance(algebra, Spin):
        if algebra.spacetime_dimension > 6:
            raise _unknown(index_set)
        sign = -1 if algebra.spacetime_dimension == 5 else 0  # Spin(5) is Sp(4); Spin(3), (4) and (6) act as SL
    else:
        sign = {"symmetric": 1, "symplectic": -1}.get(algebra.invariant_form or "", 0)
    sign = 0 if n == 1 or (n, sign) == (2, -1) else sign
    return Group(str(algebra or f"{('SL', 'SO', 'Sp')[sign]}({n})"), n, sign)


def _unknown(index_set: IndexSet) -> InvalidArgument:
    return InvalidArgument(
        f"no explicit contractions are known for the {index_set.dimension}-dimensional representation of "
        f"{index_set.algebra}, which {index_set.name} carries. They are for spinors in up to 6 dimensions, and for "
        "the defining representations of SU, SL, Sp and SO; generate_superfield_naive needs none"
    )

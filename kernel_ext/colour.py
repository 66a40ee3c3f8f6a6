"""The statement `colour a:e in SU(N)`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from alakazam.core.errors import ParseError
from alakazam.matrices.colour.tensors import ColourAlgebra
from kernel_ext.statements import Declaration

if TYPE_CHECKING:
    from kernel_ext.session import Session

_REMEDY = "write, for instance: colour a:e in SU(3)"


def declare_colour(session: Session, statement: Declaration) -> None:
    """Declare the adjoint indices, T, f and d, and the variable `colour`."""
    from kernel_ext import declaring  # which imports this module

    if len(statement.sets) != 1:
        raise ParseError("colour needs one group", remedy=_REMEDY)
    (group,) = statement.sets
    if group.name.upper() != "SU" or not group.arguments:
        raise session.source.error(group.start, "the colour group is SU(N), for a number or a symbol N", _REMEDY)
    declaring.declare_sizes(session, [item for item in group.arguments[:1] if item.key in (None, "N")])
    algebra = declaring.construct(session, ColourAlgebra, group)
    declaring.declare_indices(session, statement.names, algebra.adjoint)
    for tensor in (algebra.components, algebra.T, algebra.f, algebra.d):
        declaring.declare_tensor(session, tensor)
    session.bind("colour", (), algebra)

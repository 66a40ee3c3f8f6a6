"""The `geometry` statement."""

from __future__ import annotations

from typing import TYPE_CHECKING

from alakazam.calculus.geometry import Geometry
from alakazam.core.declarations import declare
from alakazam.core.errors import AlakazamError, ParseError
from alakazam.core.metrics import Metric, SymMetricBase
from alakazam.notation.new_names import written_symbols
from kernel_ext.statements import Declaration

if TYPE_CHECKING:
    from kernel_ext.session import Session

_EXAMPLE = r"write, for instance: geometry g_{\mu\nu}(x)"


def declare_geometry(session: Session, statement: Declaration) -> None:
    """Declare a metric with its ∇, Γ, R, G, C and volume element, and make the variable `geometry`."""
    from kernel_ext.declaring import declare_tensor  # which lists this statement

    metrics = list(written_symbols(session.source, session.scope, *statement.names, warns=True))
    if len(metrics) != 1 or statement.options:
        raise ParseError("geometry takes one metric, and no options", remedy=_EXAMPLE)
    [(written, offset)] = metrics
    if len(written.indices) != 2 or not written.depends:
        raise session.source.error(offset, "the metric needs two declared indices and its coordinate", _EXAMPLE)
    own = written.indices[0].index_set.metric
    build = own if own is not None and issubclass(own, SymMetricBase) else Metric
    try:
        geometry = Geometry(build(written.name, *written.indices, labels=list(written.labels), depends=written.depends))
    except AlakazamError as error:
        raise session.source.locate(error, offset) from None
    declare(geometry.volume)  # whose name no variable can have
    for tensor in geometry:
        if tensor is not geometry.volume:
            declare_tensor(session, tensor)
    session.bind("geometry", (), geometry)

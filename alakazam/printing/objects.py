"""Index sets, Lie algebras and Young tableaux, as text and as LaTeX."""

from __future__ import annotations

from itertools import pairwise

from alakazam.core.algebras import LieAlgebraBase, SLAlgebra, SOAlgebra, SpAlgebra, Spin, SUAlgebra
from alakazam.core.display import text, typeset
from alakazam.core.indices import IndexSet
from alakazam.core.metrics import Metric
from alakazam.core.tableaux import YoungTableau
from alakazam.printing.latex import displayed
from alakazam.printing.letters import name_latex, words_latex
from alakazam.printing.scalars import scalar_latex, scalar_text

_GROUPS: dict[type, str] = {SUAlgebra: "SU", SLAlgebra: "SL", SOAlgebra: "SO", SpAlgebra: "Sp"}


def _group(algebra: LieAlgebraBase) -> tuple[str, tuple[object, ...]]:
    if isinstance(algebra, Spin):
        return type(algebra).__name__, (algebra.p, algebra.q)
    return _GROUPS.get(type(algebra), type(algebra).__name__), (algebra.dimension,)


@text.register
def _(algebra: LieAlgebraBase) -> str:
    name, arguments = _group(algebra)
    return f"{name}({', '.join(map(scalar_text, arguments))})"


def _algebra_latex(algebra: LieAlgebraBase) -> str:
    name, arguments = _group(algebra)
    return f"{name_latex(name)}({', '.join(map(scalar_latex, arguments))})"


@typeset.register
def _(algebra: LieAlgebraBase) -> str:
    return displayed(_algebra_latex(algebra))


def set_properties(index_set: IndexSet) -> list[tuple[str, str]]:
    """What there is to know about an index set, each item as text and as LaTeX."""
    dimension, metric, algebra = index_set.dimension, index_set.metric, index_set.algebra
    properties = [(f"dimension {scalar_text(dimension)}", rf"\text{{dimension }} {scalar_latex(dimension)}")]
    if algebra is not None:
        properties.append((str(algebra), _algebra_latex(algebra)))
    if index_set.flip_sign == 1 and index_set.signature[0] != 0:
        counts, latex_counts = (", ".join(map(write, index_set.signature)) for write in (scalar_text, scalar_latex))
        properties.append((f"signature ({counts})", rf"\text{{signature }} ({latex_counts})"))
    if metric is not None and metric is not Metric:
        name = metric.name_in(index_set)
        properties.append((f"metric {name}", rf"\text{{metric }} {name_latex(name)}"))
    words = {
        "Euclidean": index_set.flip_sign == 1 and index_set.signature[0] == 0,
        "lightcone": index_set.lightcone,
        "no metric": metric is None and not index_set.lightcone,
        "fermionic": index_set.grading,
        "no levels": not index_set.levels,
        "lower by default": index_set.position == "lower",
    }
    return properties + [(word, words_latex(word)) for word, holds in words.items() if holds]


@text.register
def _(index_set: IndexSet) -> str:
    return f"{index_set.name} ({', '.join(plain for plain, _ in set_properties(index_set))})"


@typeset.register
def _(index_set: IndexSet) -> str:
    properties = r",\ ".join(latex for _, latex in set_properties(index_set))
    return displayed(rf"{words_latex(index_set.name)}\ ({properties})")


@text.register
def _(tableau: YoungTableau) -> str:
    if not tableau.rows:
        return "∅"
    width = len(str(max(tableau.slots)))
    edge = "─" * (width + 2)
    lines = ["┌" + "┬".join([edge] * len(tableau.rows[0])) + "┐"]
    for row, below in pairwise([*tableau.rows, ()]):
        lines.append("│" + "".join(f" {slot:>{width}} │" for slot in row))
        joints = ["┼" if place <= len(below) else "┴" for place in range(1, len(row))]
        joints.append("┤" if len(below) == len(row) else "┘")
        lines.append(("├" if below else "└") + "".join(edge + joint for joint in joints))
    return "\n".join(lines)


def tableau_latex(tableau: YoungTableau) -> str:
    """The diagram, a row of boxes at a time: neither MathJax nor KaTeX has a ragged table."""
    if not tableau.rows:
        return r"\emptyset"
    width = len(str(max(tableau.slots)))

    def box(slot: int) -> str:
        # A digit is 0.5em wide. 4 is the tallest and 7 the deepest, so the phantom makes all boxes alike.
        margin = rf"\kern{0.1 + 0.25 * (width - len(str(slot))):g}em"
        return rf"\boxed{{\vphantom{{47}}{margin} {slot}{margin}}}"

    rows = [r"\kern-0.06em".join(map(box, row)) for row in tableau.rows]
    # Only in `aligned` do the two put the same space between rows.
    return r"\begin{aligned} & " + r" \\[-0.35em] & ".join(rows) + r" \end{aligned}"


@typeset.register
def _(tableau: YoungTableau) -> str:
    return displayed(tableau_latex(tableau))

"""Structures in words, as diagrams and as formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb
from typing import Any

from alakazam.core.display import Printable, text, typeset
from alakazam.core.errors import InvalidArgument
from alakazam.core.tensors import Tensor
from alakazam.printing.latex import broken_latex, displayed, sum_latex
from alakazam.printing.letters import words_latex
from alakazam.printing.objects import tableau_latex
from alakazam.printing.unicode import to_text
from alakazam.superspace.branching import Shape, restrict, transposed
from alakazam.superspace.grassmann import component_count
from alakazam.superspace.structures import GrassmannStructure, Side, by_columns, independent_structures, read_variable
from alakazam.superspace.superfields import order_terms


class Rendering(Printable, str):
    """Text that a notebook typesets. `.latex` is the LaTeX; a file holds the text alone."""

    latex: str

    def __new__(cls, plain: str, latex: str) -> Rendering:
        self = str.__new__(cls, plain)
        self.latex = latex
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Rendering, (str(self), self.latex)


@text.register
def _(rendering: Rendering) -> str:
    return str(rendering)


@typeset.register
def _(rendering: Rendering) -> str:
    return displayed(rendering.latex)


def _lines(lines: Sequence[str]) -> str:
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


def _shown(structure: GrassmannStructure) -> list[Side]:
    return [side for side in structure.sides if side.slot is not None]


def _diagram_text(shape: Shape) -> str:
    return f"[{','.join(map(str, shape))}]" if shape else "•"


def _diagram_latex(shape: Shape) -> str:
    return tableau_latex(by_columns(shape)) if shape else r"\bullet"


def _label(structure: GrassmannStructure) -> tuple[str, str]:
    """Its dimensions, with a prime for each earlier copy in its block."""
    parts = [str(side.dimension) + "′" * side.copy for side in _shown(structure)] or ["1"]
    latex = [rf"\mathbf{{{part.rstrip('′')}}}" + "'" * part.count("′") for part in parts]
    return (parts[0], latex[0]) if len(parts) == 1 else (f"({', '.join(parts)})", f"({', '.join(latex)})")


@text.register
def _(structure: GrassmannStructure) -> str:
    diagrams = " ⊗ ".join(_diagram_text(side.shape) for side in _shown(structure)) or "•"
    return f"<{_label(structure)[0]}: {diagrams} at order {structure.order} of {structure.theta}>"


@typeset.register
def _(structure: GrassmannStructure) -> str:
    diagrams = r" \otimes ".join(_diagram_latex(side.shape) for side in _shown(structure)) or r"\bullet"
    return displayed(rf"{_label(structure)[1]}\colon\ {diagrams}")


def _read_structure(value: Any) -> GrassmannStructure:
    if not isinstance(value, GrassmannStructure):
        raise InvalidArgument(f"expected one of the structures that independent_structures gives, not {value!r}")
    return value


def render_compact(theta: Any, order: int | None = None) -> Rendering:
    """A power of θ as a sum of representations, by their dimensions. With no order, a line for each power.

    >>> (α,) = IndexSet("spinor", algebra=Spin(4)).indices("α")
    >>> (i,) = IndexSet("flavour", algebra=SpAlgebra(4)).indices("i")
    >>> render_compact(Tensor("θ", -α, i), 2)
    order 2: (3, 5) + (3, 1) + (1, 10) = 28
    """
    variable = read_variable(theta)
    count, plain, latex = component_count(variable), [], []
    for power in range(count + 1) if order is None else [order]:
        structures = independent_structures(variable, power)
        labels = [_label(structure) for structure in structures] or [("0", "0")]
        total = sum(structure.dimension for structure in structures)
        plain.append(f"order {power}: {' + '.join(label for label, _ in labels)} = {total}")
        parts = r" \oplus ".join(label for _, label in labels)
        latex.append(rf"\left({sum_latex(variable)}\right)^{{{power}}}\colon\ {parts} = {total}")
    return Rendering("\n".join(plain), latex[0] if len(latex) == 1 else _lines(latex))


def render_expression(structure: Any, name: str = "X") -> Rendering:
    """One structure written out, with the component that it multiplies in `generate_superfield`.

    >>> α, β = IndexSet("spinor", algebra=Spin(4)).indices("α β")
    >>> i, j = IndexSet("flavour", algebra=SUAlgebra(2)).indices("i j")
    >>> render_expression(independent_structures(Tensor("θ", -α, i), 2)[0])
    θ_{α}^{i} θ_{βi} X_{(2)}^{αβ}
    """
    structure = _read_structure(structure)
    choices = [[other] for other in independent_structures(structure.theta, structure.order)]
    (term,) = order_terms(Tensor(name), [structure.order], choices, only=structure.position)
    return Rendering(to_text(term), broken_latex(term))


def explain_structure(structure: Any) -> Rendering:
    """How a structure is built: its block, and what the invariant tensors of each group make of that.

    >>> (α,) = IndexSet("spinor", algebra=Spin(4)).indices("α")
    >>> (i,) = IndexSet("flavour", algebra=SpAlgebra(4)).indices("i")
    >>> explain_structure(independent_structures(Tensor("θ", -α, i), 3)[-1])
    (2, 4) at order 3 of θ_{α}^{i}: 8 of its 56 components
    spinor, Spin(1, 3): [2,1] → [1], the 2; ε absorbs 1 full column
    flavour, Sp(4): [2,1] → [1], the 4; Ω takes 1 trace
    """
    structure = _read_structure(structure)
    theta, (label, label_latex) = structure.theta, _label(structure)
    order = f" at order {structure.order} of "
    share = f": {structure.dimension} of its {comb(component_count(theta), structure.order)} components"
    plain = [f"{label}{order}{theta}{share}"]
    latex = [label_latex + words_latex(order) + sum_latex(theta) + words_latex(share)]
    for side, block in zip(structure.sides, (structure.partition, structure.partition.conjugate), strict=True):
        if side.slot is not None:
            index_set = theta.indices[side.slot].index_set
            start = f"{index_set.name}, {side.group.name}: "
            end = "; ".join([f", the {side.dimension}", *_steps(side)])
            plain.append(f"{start}{_diagram_text(side.block)} → {_diagram_text(side.shape)}{end}")
            latex.append(
                rf"{words_latex(start)}{tableau_latex(block)} \to {_diagram_latex(side.shape)}{words_latex(end)}"
            )
    return Rendering("\n".join(plain), _lines(latex))


def _steps(side: Side) -> Iterator[str]:
    group = side.group
    if traces := (sum(side.block) - sum(side.part)) // 2:
        count = dict(restrict(side.block, group.n, group.sign))[side.part]
        ways = f", in way {side.copy + 1} of {count}" if count > 1 else ""
        yield f"{'Ω' if group.sign < 0 else 'the metric'} takes {_counted(traces, 'trace')}{ways}"
    if side.shape != side.part and group.sign:
        yield f"ε turns a column of {len(side.part)} into one of {len(side.shape)}"
    elif side.shape != side.part:
        yield f"ε absorbs {_counted(transposed(side.part).count(group.n), 'full column')}"
    if group.has_traces(side.shape):
        yield "what is left is traceless"
    if group.sign > 0 and 2 * len(side.shape) == group.n:
        yield "its self-dual and anti-self-dual halves are kept together"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count > 1)}"

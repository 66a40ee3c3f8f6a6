"""A term's contraction diagram, in SVG.

Each connected part stands on a circle, so that no line passes behind a tensor, and the picture is the same on every
run. A notebook shows SVG as an image, which cannot follow its theme, so the colours suit both light and dark.
"""

from __future__ import annotations

import cmath
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from math import pi, sin
from typing import Any

from alakazam.core.brackets import LieBracketBase
from alakazam.core.chains import overlap
from alakazam.core.expressions import as_tensorial
from alakazam.core.functions import ScalarFunction
from alakazam.core.matrices import BraBase, KetBase
from alakazam.core.names import SUBSCRIPT_DIGITS
from alakazam.printing.graphs import CONTRACTION, construct_tensorterm_graph
from alakazam.printing.scalars import scalar_text

_FILLS = {"tensor": "#2d6cb5", "matrix": "#7b4fb0", "operator": "#b45f14", "summand": "#6b7280"}
_STROKES = {
    "contraction": 'stroke="#8792a2" stroke-width="1.8"',
    "operand": 'stroke="#d9822b" stroke-width="1.8" stroke-dasharray="5 4" marker-mid="url(#arrow)"',
    "order": 'stroke="#9d77cf" stroke-width="3" marker-mid="url(#arrow)"',
}
_ARROW = (
    '<marker id="arrow" orient="auto" markerUnits="userSpaceOnUse" overflow="visible">'
    '<path d="M-6 -6L7 0L-6 6z" fill="#8792a2"/></marker>'
)
_SUBSCRIPTS = str.maketrans("0123456789", SUBSCRIPT_DIGITS)
_SPACING, _LEG, _GAP, _ROW_WIDTH = 125, 52, 14, 820


@dataclass(frozen=True, repr=False)
class Diagram:
    """A picture, which a notebook shows. `.svg` is its source."""

    svg: str
    title: str

    def __repr__(self) -> str:
        return f"<diagram of {self.title}>"

    def _repr_svg_(self) -> str:
        return self.svg


def draw(term: Any) -> Diagram:
    """A term's contraction diagram: a line for each dummy pair, and a leg for each free index.

    A dashed arrow leads from an operator to what it acts on, and a thick one from a matrix to the next.

    >>> F = AntisymmetricTensor("F", -μ, -ν)
    >>> draw(F * F[μ, ρ])
    <diagram of F_{μν} F^{μρ}>
    """
    import networkx

    graph = _factor_graph(construct_tensorterm_graph(term))
    groups, x, y, width, height = [], 0.0, 0.0, 0.0, 0.0
    for part in sorted(map(min, networkx.connected_components(graph))):
        picture = _Picture(graph, list(networkx.dfs_preorder_nodes(graph, part)))
        size = picture.high - picture.low
        if x and x + size.real > _ROW_WIDTH:
            x, y = 0, height
        groups.append(f'<g transform="translate({_point(complex(x, y) - picture.low)})">{picture.markup}</g>')
        x += size.real
        width, height = max(width, x), max(height, y + size.imag)
    title = str(as_tensorial(term))
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="STIX Two Text, Cambria, Times New Roman, serif" '
        f'text-anchor="middle"><title>{_text(title)}</title><defs>{_ARROW}</defs>{"".join(groups)}</svg>'
    )
    return Diagram(svg, title)


def _factor_graph(full: Any) -> Any:
    """The term's graph without its index nodes: dummies become edges, and the other indices `legs`."""
    graph = type(full)()
    matrices: dict[int | None, list[int]] = {}
    for node, data in full.nodes(data=True):
        parent, factor = data["parent"], data.get("factor")
        if data["kind"] == "index":
            if data["label"]:
                graph.nodes[parent]["legs"].append(data["label"])
            continue
        is_matrix = factor is not None and bool(factor.spaces)
        kind = "matrix" if is_matrix and not factor.is_operator else data["kind"]
        graph.add_node(node, kind=kind, caption=data["label"] if factor is None else _caption(factor), legs=[])
        if parent is not None:
            graph.add_edge(parent, node, kind="operand", label="")
        if is_matrix:
            earlier = matrices.setdefault(parent, [])
            before = next(
                (m for m in reversed(earlier) if overlap(full.nodes[m]["factor"].spaces, factor.spaces)), None
            )
            if before is not None and full.nodes[before]["factor"].shape != "column":
                graph.add_edge(before, node, kind="order", label="")
            earlier.append(node)
    for *ends, weight in full.edges(data="weight"):
        if weight == CONTRACTION:
            first, second = (full.nodes[end] for end in ends)
            graph.add_edge(first["parent"], second["parent"], kind="contraction", label=first["index"].name)
    return graph


def _caption(factor: Any) -> str:
    if isinstance(factor, ScalarFunction):
        return scalar_text(factor.body)
    if isinstance(factor, LieBracketBase):
        return "{ , }" if factor.anti else "[ , ]"
    labels = (
        label.text.translate(_SUBSCRIPTS) if label.text.isdigit() else " " + label.text for label in factor.labels
    )
    name = factor.name + "".join(labels)
    return f"⟨{name}|" if isinstance(factor, BraBase) else f"|{name}⟩" if isinstance(factor, KetBase) else str(name)


class _Picture:
    """One connected part, with `nodes` in order around a circle. Points are complex numbers."""

    def __init__(self, graph: Any, nodes: list[int]) -> None:
        self.low = self.high = 0j
        turn = 2 * pi / len(nodes)
        spacing = max(_SPACING, *(_box_width(graph.nodes[node]["caption"], 17) + 70 for node in nodes))
        radius = spacing / 2 / sin(turn / 2) if len(nodes) > 1 else 0
        start = pi if len(nodes) < 3 else -pi / 2 - turn / 2
        outward = {node: cmath.rect(1, start + turn * place) for place, node in enumerate(nodes)}
        self._lines: list[str] = []
        self._boxes: list[str] = []
        for node, direction in outward.items():
            self._add_outside(graph, node, radius * direction, direction)
            for other, edges in graph[node].items():
                if other > node:
                    self._add_bundle(radius * direction, radius * outward[other], list(edges.values()))
        for node, direction in outward.items():
            data = graph.nodes[node]
            self._add_box(radius * direction, data["caption"], 17, _FILLS[data["kind"]], "#ffffff")
        self.markup = "".join(self._lines + self._boxes)

    def _add_bundle(self, start: complex, end: complex, edges: list[dict[str, str]]) -> None:
        """The lines between two nodes, fanned out."""
        along = (end - start) / abs(end - start)
        # Long chords cross in the middle of the circle, so their labels stand nearer one end.
        label_at = 0.5 if abs(end - start) < 1.2 * _SPACING else 0.3
        for offset, edge in zip(_centred(len(edges)), edges, strict=True):
            bulge = 1j * along * offset * 26
            middle, tangent = (start + end) / 2 + bulge, (end - start) / 4
            path = f"M{_point(start)}Q{_point(middle - tangent)} {_point(middle)}T{_point(end)}"
            self._add_line(path, edge["kind"], middle)
            if edge["label"]:
                self._add_index(start + (end - start) * label_at + bulge * 4 * label_at * (1 - label_at), edge["label"])

    def _add_outside(self, graph: Any, node: int, centre: complex, outward: complex) -> None:
        """A node's loops and legs, which point away from the circle."""
        loops = [edge["label"] for edge in graph[node].get(node, {}).values()]
        labels = loops + graph.nodes[node]["legs"]
        spread = 2 * pi if centre == 0 else 0.9 * pi
        step = min(spread / max(len(labels), 1), pi if centre == 0 else 1.1 if loops else 0.7)
        length = max(_LEG + _box_width(graph.nodes[node]["caption"], 17) / 2 - 15, 24 / step)
        for place, (offset, label) in enumerate(zip(_centred(len(labels)), labels, strict=True)):
            reach = outward * cmath.rect(length, step * offset)
            if place < len(loops):
                left, right = (centre + reach * complex(4 / 3, side) for side in (-0.8, 0.8))
                path = f"M{_point(centre)}C{_point(left)} {_point(right)} {_point(centre)}"
            else:
                path = f"M{_point(centre)}L{_point(centre + reach)}"
            self._add_line(path, "contraction", centre + reach)
            self._add_index(centre + reach, label, is_free=place >= len(loops))

    def _add_line(self, path: str, kind: str, farthest: complex) -> None:
        self._include(farthest, 0j)
        self._lines.append(f'<path d="{path}" fill="none" {_STROKES[kind]}/>')

    def _add_index(self, centre: complex, name: str, is_free: bool = False) -> None:
        self._add_box(centre, name, 13, "#ffd98a" if is_free else "#e4e8ee", "#1b2330")

    def _add_box(self, centre: complex, caption: str, font_size: int, fill: str, ink: str) -> None:
        half = complex(_box_width(caption, font_size), _box_width("", font_size)) / 2
        self._include(centre, half)
        corner = centre - half
        self._boxes.append(
            f'<rect x="{_number(corner.real)}" y="{_number(corner.imag)}" width="{2 * half.real:.1f}" '
            f'height="{2 * half.imag:.1f}" rx="{half.imag:.1f}" fill="{fill}"/>'
            f'<text x="{_number(centre.real)}" y="{_number(centre.imag)}" dy="0.3em" font-size="{font_size}" '
            f'font-style="italic" fill="{ink}">{_text(caption)}</text>'
        )

    def _include(self, centre: complex, half: complex) -> None:
        low, high = centre - half - _GAP * (1 + 1j), centre + half + _GAP * (1 + 1j)
        self.low = complex(min(self.low.real, low.real), min(self.low.imag, low.imag))
        self.high = complex(max(self.high.real, high.real), max(self.high.imag, high.imag))


def _centred(count: int) -> Iterator[float]:
    return (place - (count - 1) / 2 for place in range(count))


def _box_width(caption: str, font_size: int) -> float:
    letters = sum(not unicodedata.combining(character) for character in caption)
    return (2 if font_size > 15 else 1.6) * font_size + 0.52 * font_size * max(letters - 1, 0)


def _point(point: complex) -> str:
    return f"{_number(point.real)} {_number(point.imag)}"


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}"  # adding 0.0 turns -0.0 into 0.0


def _text(text: str) -> str:
    """A user's text as XML, which has no place for control characters."""
    return escape("".join(character if character.isprintable() else "\ufffd" for character in text))

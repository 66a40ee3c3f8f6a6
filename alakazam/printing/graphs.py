"""A term as a labelled networkx graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import combinations, count, product
from typing import Any

from alakazam.core.application import is_bare
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import as_tensorial
from alakazam.core.indices import Index
from alakazam.core.operators import OperatorBase
from alakazam.core.tensors import TensorBase
from alakazam.printing.scalars import scalar_text

#: The weights of the edges.
SLOT, SYMMETRIC, ANTISYMMETRIC, CONTRACTION, UPPER_DUMMY, OPERAND = 0, 1, -1, 2, -2, 3

#: Index name -> the nodes that carry it and have no partner yet. There is one in each summand of an operand.
_OpenEnds = dict[str, list[int]]


def construct_tensorterm_graph(term: Any) -> Any:
    """A product as a `networkx.MultiGraph`, with a node for each tensor, operator and index.

    Edge weights: 0 joins a tensor to its indices, 1 and -1 join symmetric and antisymmetric slots, 2 joins a dummy
    pair, -2 is a loop on its upper index, and 3 joins an operator to what it acts on. Each node has a `kind`, a
    `label` (empty for a dummy) and a `colour`. Terms whose graphs are isomorphic, keeping colours and weights,
    are equal up to a factor.

    >>> graph = construct_tensorterm_graph(AntisymmetricTensor("F", -μ, -ν) * Tensor("A", ν))
    >>> [label for _, label in graph.nodes(data="label")]
    ['F', 'μ', '', 'A', '']
    >>> sorted(weight for *_, weight in graph.edges(data="weight"))
    [-2, -1, 0, 0, 0, 2]
    """
    import networkx

    summands = as_tensorial(term).summands
    if len(summands) != 1:
        raise InvalidArgument(
            f"a graph shows one term, but this has {len(summands):,}; choose one from its .terms, as in e.terms[0]"
        )
    graph = networkx.MultiGraph()
    _add_product(graph, summands[0][1].factors, None, 0)
    return graph


def _add_node(graph: Any, kind: str, label: str, *colour: Hashable, **attributes: Any) -> int:
    node = len(graph)
    graph.add_node(node, kind=kind, label=label, colour=(kind, label, *colour), **attributes)
    return node


def _add_product(graph: Any, factors: Sequence[TensorBase], parent: int | None, depth: int) -> _OpenEnds:
    ends: _OpenEnds = {}
    # Matrices keep their order, and so does everything beside an operator that still lacks its operand.
    has_bare = any(map(is_bare, factors))
    places = count()
    for factor in factors:
        kind = "operator" if factor.is_operator else "tensor"
        place = next(places) if has_bare or factor.spaces else None
        node = _add_node(graph, kind, factor.name, factor.head.colour, depth, place, factor=factor, parent=parent)
        if parent is not None:
            graph.add_edge(parent, node, weight=OPERAND)
        for name, slot in _add_slots(graph, factor, node):
            _meet(graph, ends, name, [slot])
        for number, operand in enumerate(factor.operands):
            inner: _OpenEnds = {}
            for coefficient, term in operand.summands:
                holder = node
                if len(factor.operands) > 1 or not operand.is_term:
                    holder = _add_node(graph, "summand", scalar_text(coefficient), number, depth, parent=node)
                    graph.add_edge(node, holder, weight=OPERAND)
                for name, slots in _add_product(graph, term.factors, holder, depth + 1).items():
                    inner.setdefault(name, []).extend(slots)
            for name, slots in inner.items():
                _meet(graph, ends, name, slots)
    return ends


def _add_slots(graph: Any, factor: TensorBase, owner: int) -> list[tuple[str, int]]:
    """Add a factor's own indices and their symmetries. Returns the name and node of those that can be summed."""
    indices: Sequence[Index] = factor.op_indices if isinstance(factor, OperatorBase) else factor.indices
    # Slots that a symmetry can exchange share a colour.
    orbit = {slot: block[0][0] for block in factor.head.blocks for column in block for slot in column}
    nodes = []
    for slot, index in enumerate(indices):
        nodes.append(_add_node(graph, "index", index.name, orbit.get(slot, slot), index.is_upper, index=index))
        graph.nodes[nodes[-1]]["parent"] = owner
        graph.add_edge(owner, nodes[-1], weight=SLOT)
    for block in factor.head.blocks:
        is_row = len(block[0]) == 1
        for group in [[column[0] for column in block]] if is_row else block:
            for first, second in combinations(group, 2):
                graph.add_edge(nodes[first], nodes[second], weight=SYMMETRIC if is_row else ANTISYMMETRIC)
    return [(index.name, node) for index, node in zip(indices, nodes, strict=True) if index.is_summable]


def _meet(graph: Any, ends: _OpenEnds, name: str, slots: list[int]) -> None:
    """Contract `slots` with the open ends of that name, or leave them open."""
    if name not in ends:
        ends[name] = slots
        return
    partners = ends.pop(name)
    graph.add_edges_from(product(partners, slots), weight=CONTRACTION)
    for node in partners + slots:
        data = graph.nodes[node]
        data.update(label="", colour=("index", "", *data["colour"][2:]))
        if data["index"].is_upper:
            graph.add_edge(node, node, weight=UPPER_DUMMY)

"""From a labelled graph back to a term that reads well: factors in sort order, dummies named as they appear.

Every choice depends on the labelled graph alone, never on how the term was typed.
"""

from __future__ import annotations

from operator import attrgetter
from typing import Any

from alakazam.canonical.encoding import Encoder
from alakazam.canonical.kernel import Graph
from alakazam.canonical.nodes import Leaf, Node
from alakazam.core.expressions import from_distinct, from_factors
from alakazam.core.fresh import name_pool
from alakazam.core.indices import Index, IndexSet
from alakazam.core.operators import operator_from
from alakazam.core.tensors import shared

_by_key = attrgetter("key")


class Writer:
    """Writes out the term that an encoder holds. The order of writing goes to `graph.image`, which gives the sign."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.graph: Graph = self.encoder.graph
        self.pools: dict[IndexSet, Any] = {}

    def write(self, root: Node) -> tuple[Any, ...]:
        """The factors. `head_keys` and `index_keys` then spell them out."""
        self.head_keys: list[Any] = [len(root.members)]
        self.index_keys: list[str] = []
        self.cursors: dict[IndexSet, int] = {}
        self.clock = 0
        factors: list[Any] = []
        self._write_product(root, factors)
        return tuple(factors)

    def _stamp(self, vertex: int) -> None:
        self.graph.image[vertex] = self.clock
        self.clock += 1

    def _write_product(self, product: Node, factors: list[Any]) -> None:
        if product.cycles is not None:
            for starts in product.cycles:
                starts.sort(key=_by_key)
                self._take_next(starts, False).follows = None
        waiting = product.members
        if len(waiting) > 1:
            waiting.sort(key=_by_key)
        while waiting:
            node = self._take_next(waiting, True)
            node.is_written = True
            self._stamp(node.vertex)
            if node.operands is not None:
                factors.append(self._write_operator(node))
            elif node.members is not None:
                self._write_product(node, factors)
            elif node.plan.is_rigid:
                factors.append(node.factor.with_indices(self._write_slots(node)))
            else:
                indices = self._write_slots(node)
                factor = node.plan.instances.get(indices)
                factors.append(shared(node.plan.head, indices) if factor is None else factor)

    def _take_next(self, waiting: list[Node], minds_order: bool) -> Node:
        """Remove from a sorted list the node to write next."""
        best = waiting[0]
        chosen = -1
        for place in range(len(waiting)):
            node = waiting[place]
            if chosen >= 0 and node.key != best.key:
                break
            if minds_order and node.follows is not None and not self._is_ready(node):
                continue
            if (
                chosen < 0
                or node.urgency < best.urgency
                or (node.urgency == best.urgency and self.graph.label[node.vertex] < self.graph.label[best.vertex])
            ):
                best, chosen = node, place
        del waiting[chosen]
        return best

    def _is_ready(self, node: Node) -> bool:
        for place in node.follows:
            earlier = self.encoder.nodes[place]
            if not earlier.is_written:
                return False
        return True

    def _write_operator(self, node: Node) -> Any:
        if node.members is not None:
            return self._write_stack(node)
        indices = self._write_slots(node)
        operator = node.factor
        if node.enclosure is None:
            return operator_from(node.plan.head, indices, self._write_operands(node, operator.operand_exchange_sign))
        self.head_keys.append(node.enclosure.description)
        own = len(operator.op_indices)
        if operator.is_sealed:
            return operator.with_operands(*node.enclosure.operands)
        return operator_from(node.plan.head, indices[:own], node.enclosure.filled(indices[own:], self.new_dummy))

    def _write_operands(self, node: Node, may_exchange: bool) -> tuple[Any, ...]:
        operands = []
        waiting = sorted(node.operands, key=_by_key) if may_exchange else node.operands
        while waiting:
            product = self._take_next(waiting, False) if may_exchange else waiting.pop(0)
            self._stamp(product.vertex)
            factors: list[Any] = []
            self.head_keys.append("(")
            self._write_product(product, factors)
            self.head_keys.append(")")
            operands.append(from_distinct([(1, from_factors(tuple(factors)))]))
        return tuple(operands)

    def _write_stack(self, node: Node) -> Any:
        partials = []
        node.members.sort(key=_by_key)
        while node.members:
            member = self._take_next(node.members, False)
            self._stamp(member.vertex)
            partials.append((member.plan.head, self._write_slots(member)))
        operands = self._write_operands(node, False)
        while True:
            head, indices = partials.pop()
            operator = operator_from(head, indices, operands)
            if not partials:
                return operator
            operands = (from_distinct([(1, from_factors((operator,)))]),)

    def _write_slots(self, node: Node) -> tuple[Index, ...]:
        self.head_keys.append(node.plan.key)
        for block in node.plan.blocks:
            self._arrange(node.leaves, block)
        indices = []
        for leaf in node.leaves:
            self._stamp(leaf.vertex)
            if leaf.partner >= 0 and leaf.number < 0:
                self._name_pair(leaf)
            indices.append(leaf.index)
            self.index_keys.append(leaf.index.sort_key)
        return tuple(indices)

    def _arrange(self, leaves: list[Leaf], block: tuple[tuple[int, ...], ...]) -> None:
        """Insertion sort within each column, and then of the columns by their first leaves."""
        for column in block:
            for start in range(1, len(column)):
                place = start
                while place and self._precedes(leaves[column[place]], leaves[column[place - 1]]):
                    leaves[column[place]], leaves[column[place - 1]] = leaves[column[place - 1]], leaves[column[place]]
                    place -= 1
        for start in range(1, len(block)):
            place = start
            while place and self._precedes(leaves[block[place][0]], leaves[block[place - 1][0]]):
                column, other = block[place], block[place - 1]
                for row in range(len(column)):
                    leaves[column[row]], leaves[other[row]] = leaves[other[row]], leaves[column[row]]
                place -= 1

    def _precedes(self, first: Leaf, second: Leaf) -> bool:
        """Open indices by name, then named dummies in order, then new ones by where they lead."""
        if first.partner < 0 or second.partner < 0:
            if first.partner >= 0 or second.partner >= 0:
                return first.partner < 0
            if first.index is not second.index:
                return bool(first.index.sort_key < second.index.sort_key)
        elif first.number != second.number:
            return second.number < 0 or 0 <= first.number < second.number
        else:
            first_end, second_end = self.encoder.leaves[first.partner], self.encoder.leaves[second.partner]
            first_owner, second_owner = self.encoder.nodes[first_end.owner], self.encoder.nodes[second_end.owner]
            owner = self.encoder.nodes[first.owner]
            if owner.plan.is_epsilon:
                first_way, second_way = self._way_to(first_end), self._way_to(second_end)
                if first_way != second_way:
                    return first_way < second_way
            if first_owner.key != second_owner.key:
                return first_owner.key < second_owner.key
            if first_owner.urgency != second_owner.urgency:
                return first_owner.urgency < second_owner.urgency
            if first_end.slot_label != second_end.slot_label:
                return first_end.slot_label < second_end.slot_label
            first_pair = min(self.graph.label[first.vertex], self.graph.label[first_end.vertex])
            second_pair = min(self.graph.label[second.vertex], self.graph.label[second_end.vertex])
            if first_pair != second_pair:
                return first_pair < second_pair
        return self.graph.label[first.vertex] < self.graph.label[second.vertex]

    def _way_to(self, leaf: Leaf) -> list[Any]:
        """The factors around a leaf, outermost first. It sorts leaves as they are read: ε^{μνρ} A_μ ∂_ν A_ρ."""
        way: list[Any] = []
        node = self.encoder.nodes[leaf.owner]
        while node.parent >= 0:
            way.insert(0, (node.leaves is None, node.key, node.urgency, self.graph.label[node.vertex]))
            node = self.encoder.nodes[node.parent]
        return [way[0][1:], *way[1:]]

    def _name_pair(self, first: Leaf) -> None:
        second = self.encoder.leaves[first.partner]
        index_set, owner = first.index.index_set, self.encoder.nodes[first.owner]
        if not first.can_turn:
            is_upper = first.index.is_upper
        elif owner.plan.is_epsilon and index_set.flip_sign > 0:  # ε^{μνρσ} F_{ρσ}, and ε_{μνρσ} F^{ρσ}
            is_upper = not self._is_lowered(owner)
        else:  # F_{μν} F^{μν}, but γ^μ ∂_μ and ψ^α χ_α
            is_upper = (second.on_operator and not first.on_operator) or index_set.flip_sign < 0
        index = self.new_dummy(index_set)
        first.index, second.index = (index, index.flipped) if is_upper else (index.flipped, index)
        first.number = second.number = self.clock
        self.encoder.hasten(second.owner, self.clock)

    def _is_lowered(self, node: Node) -> bool:
        """Whether one of its open indices is lower."""
        lowered = False
        for leaf in node.leaves:
            lowered = lowered or (leaf.partner < 0 and not leaf.index.is_upper)
        return lowered

    def new_dummy(self, index_set: IndexSet) -> Index:
        """The set's next upper index whose name the term does not use."""
        pool = self.pools.get(index_set)
        if pool is None:
            pool = self.pools[index_set] = name_pool(index_set)
        indices: list[Index] = pool.indices
        cursor = self.cursors.get(index_set, 0)
        while True:
            if cursor == len(indices):
                pool.grow()
            index = indices[cursor]
            cursor += 1
            name = index.name
            if name not in self.encoder.unpaired:
                self.encoder.unpaired[name] = -1
                self.cursors[index_set] = cursor
                return index

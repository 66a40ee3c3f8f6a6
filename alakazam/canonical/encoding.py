"""From a term to its graph: every freedom of the term becomes an isomorphism of the graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from alakazam.canonical.enclosures import enclose
from alakazam.canonical.kernel import Graph
from alakazam.canonical.nodes import Leaf, Node, Plan
from alakazam.canonical.ordering import matrix_links
from alakazam.core.chains import ANY_SPACE, graded_sign, split_chains
from alakazam.core.metrics import is_curved

# Colours of the vertices that stand for no tensor, and labels of the edges that lead to no slot.
PRODUCT, CHAIN, STACK, COLUMN = 1, 2, 3, 4
MEMBER, OPERAND, NEXT_MATRIX = 100_000, 200_000, 300_000
# Fixed values come before free indices, and both after any dummy that is already named.
_UNNAMED = 1 << 40
_NO_SPACES: frozenset[Any] = frozenset()
_ALL_SPACES = frozenset({ANY_SPACE})


def _holds_a_metric(partial: Any) -> bool:
    """∂^a is g^{ab} ∂_b, which does not commute with other partials when g is curved."""
    return any(index.is_upper and is_curved(index.index_set) for index in partial.op_indices)


def _shield(enclosing: Any, index_set: Any) -> int:
    """The vertex of the innermost operator that the set's metric cannot pass, or -1."""
    while enclosing is not None and not enclosing[0].shields(index_set):
        enclosing = enclosing[2]
    return -1 if enclosing is None else int(enclosing[1])


class Encoder:
    """Builds the graph and the tree of one term at a time."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.plans: dict[Any, Plan] = {}
        #: Every head met since this set was last replaced.
        self.heads: set[Any] = set()
        self.canonical_terms: Callable[[Any], Any] | None = None

    def encode(self, factors: tuple[Any, ...]) -> Node:
        """The root of the tree. Linear operators must already be distributed."""
        self.keeps_order = self.has_bare_operator = False
        root = self._start(factors)
        if self.has_bare_operator:  # it may yet act on any factor to its right
            self.keeps_order = True
            root = self._start(factors)
        if self.has_columns:
            for node in self.nodes:
                if node.leaves is not None:
                    self._mark_short_cycles(node.leaves)
        return root

    def _mark_short_cycles(self, leaves: list[Leaf]) -> None:
        """Colour each dummy by the others that join the same two tensors, or the same columns.

        Refinement cannot see cycles, so a product of Riemann tensors would otherwise always need a search.
        """
        for leaf in leaves:
            if leaf.partner >= 0:
                end = self.leaves[leaf.partner]
                mark = 1 if end.owner == leaf.owner else 0
                for other in leaves:
                    if other is not leaf and other.partner >= 0:
                        other_end = self.leaves[other.partner]
                        if other_end.owner == end.owner:
                            mark += 2 << 2 * (2 * (other.anchor == leaf.anchor) + (other_end.anchor == end.anchor))
                self.graph.shade(leaf.vertex, mark & 0x3FF)

    def _start(self, factors: tuple[Any, ...]) -> Node:
        self.graph.clear()
        self.nodes: list[Node] = []
        self.leaves: list[Leaf] = []
        #: By name, the place of each leaf that has no partner yet. In the end, the free indices.
        self.unpaired: dict[str, int] = {}
        self.sign = 1
        self.has_columns = False
        root = self._node(-1, -1)  # with no vertex, so that unconnected factors are labelled apart
        self._fill_product(root, factors, None, _NO_SPACES)
        return root

    def _node(self, vertex: int, parent: int) -> Node:
        node = Node(vertex, len(self.nodes), parent)
        self.nodes.append(node)
        return node

    def plan_of(self, factor: Any) -> Plan:
        head = factor.head
        plan = self.plans.get(head)
        if plan is None:
            plan = self.plans[head] = Plan(factor)
        self.heads.add(head)
        return plan

    def _fill_product(self, product: Node, factors: tuple[Any, ...], enclosing: Any, traced: Any) -> None:
        product.members = []
        group = -1
        for factor in factors:
            if self.keeps_order or factor.spaces:
                self._fill_matrix_product(product, factors, enclosing, traced)
                return
        for factor in factors:
            member = self._factor(factor, product.place, enclosing)
            is_odd = factor.grading if member.operands is not None else member.plan.is_odd
            group = self._adopt(product, member, is_odd, group)

    def _adopt(self, product: Node, member: Node, is_odd: bool, group: int) -> int:
        """Members may be put in any order, the odd ones at the cost of a sign."""
        product.members.append(member)
        if product.vertex >= 0:
            self.graph.add_edge(product.vertex, member.vertex, MEMBER)
        return self.graph.add_to_group(member.vertex, group) if is_odd else group

    def _fill_matrix_product(self, product: Node, factors: tuple[Any, ...], enclosing: Any, traced: Any) -> None:
        chains = [] if self.keeps_order else split_chains(factors)[0]
        chained = {position for chain in chains for position in chain}
        loose = [position for position in range(len(factors)) if position not in chained]
        if chains:
            self.sign *= graded_sign(factors, loose + [position for chain in chains for position in chain])
        group = self._fill_linked(product, [factors[position] for position in loose], enclosing, traced)
        for chain in chains:
            member = self._node(self.graph.add_vertex(CHAIN), product.place)
            member.members = []
            self._fill_linked(member, [factors[position] for position in chain], enclosing, _NO_SPACES)
            first = member.members[0]
            member.key = first.key[:4] + "0" + first.key[5:] + _joined_keys(member.members)
            group = self._adopt(product, member, sum([factors[k].grading for k in chain]) % 2 == 1, group)

    def _fill_linked(self, product: Node, factors: Sequence[Any], enclosing: Any, traced: Any) -> int:
        group = -1
        spaces = []
        for factor in factors:
            member = self._factor(factor, product.place, enclosing)
            member.follows = []
            group = self._adopt(product, member, factor.grading, group)
            commutes = factor.is_invariant and not factor.depends
            spaces.append(_ALL_SPACES if self.keeps_order and not commutes else factor.spaces)
            if self.keeps_order or factor.shape != "square":  # a rotation could close a chain
                traced = _NO_SPACES
        links, cycles = matrix_links(spaces, traced)
        for before, after, number in links:
            earlier, member = product.members[before], product.members[after]
            self.graph.add_edge(earlier.vertex, member.vertex, NEXT_MATRIX + number)
            member.follows.append(earlier.place)
        product.cycles = [[product.members[position] for position in starts] for starts in cycles]
        return group

    def _factor(self, factor: Any, parent: int, enclosing: Any) -> Node:
        plan = self.plan_of(factor)
        if not plan.is_operator:
            return self._slotted(factor, plan, factor.indices, parent, enclosing, plan.is_rigid)
        if factor.operands and (plan.is_partial or factor.commutes_inward):
            node = self._stack(factor, parent, enclosing)
        elif factor.is_linear or not factor.operands:
            node = self._slotted(factor, plan, factor.op_indices, parent, enclosing, False)
            self._add_operands(node, factor, (factor, node.vertex, enclosing))
        else:
            node = self._enclosed(factor, plan, parent, enclosing)
        if factor.spaces or not factor.operands:
            node.key = node.key[:4] + ("1" if factor.operands else "2") + node.key[5:]
        return node

    def _slotted(
        self, factor: Any, plan: Plan, indices: tuple[Any, ...], parent: int, enclosing: Any, is_pinned: bool
    ) -> Node:
        """A head with its slots. Those of a block hang from it alike, so that they can be exchanged."""
        node = self._node(self.graph.add_vertex(plan.colour), parent)
        node.factor, node.plan, node.key, node.leaves = factor, plan, plan.key, []
        if plan.vanishes:
            self.sign = 0
        for slot in range(len(indices)):
            leaf = self._leaf(node, indices[slot], plan.slot_labels[slot], enclosing, is_pinned)
            leaf.on_operator = plan.is_operator
        for block in plan.blocks:
            for column in block:
                if len(column) > 1:
                    self._add_column(node, column, len(block) > 1)
        return node

    def _add_column(self, node: Node, column: tuple[int, ...], has_twins: bool) -> None:
        """Antisymmetric slots. Where columns may be exchanged, a vertex keeps each one's slots together."""
        vertex = self.graph.add_vertex(COLUMN) if has_twins else -1
        group = -1
        for slot in column:
            leaf = node.leaves[slot]
            group = self.graph.add_to_group(leaf.vertex, group)
            if has_twins:
                leaf.anchor = vertex
                self.has_columns = True
                self.graph.add_edge(vertex, leaf.vertex, MEMBER)

    def _leaf(self, node: Node, index: Any, slot_label: int, enclosing: Any, is_pinned: bool) -> Leaf:
        leaf = Leaf(self.graph.add_vertex(0), index, node.place, slot_label, enclosing)
        leaf.is_pinned = is_pinned
        self.graph.add_edge(node.vertex, leaf.vertex, slot_label)
        node.leaves.append(leaf)
        if index.is_summable and not index.is_wildcard:
            name = index.name
            place = self.unpaired.pop(name, None)
            if place is None:
                self.unpaired[name] = len(self.leaves)
            else:
                self._pair(place, leaf)
        self.leaves.append(leaf)
        return leaf

    def _pair(self, place: int, second: Leaf) -> None:
        first = self.leaves[place]
        first.partner, second.partner = len(self.leaves), place
        self.graph.add_edge(first.vertex, second.vertex, 0)
        index_set = first.index.index_set
        flip_sign = index_set.flip_sign
        colour = index_set.colour
        can_turn = flip_sign != 0 and not first.is_pinned and not second.is_pinned
        if can_turn and first.enclosing is not second.enclosing:
            can_turn = _shield(first.enclosing, index_set) == _shield(second.enclosing, index_set)
        first.can_turn = second.can_turn = can_turn
        if can_turn:
            self.graph.recolour(first.vertex, colour)
            self.graph.recolour(second.vertex, colour)
            if flip_sign < 0:  # ψ^α χ_α = -ψ_α χ^α
                upper, lower = (first, second) if first.index.is_upper else (second, first)
                self.graph.add_to_group(lower.vertex, self.graph.add_to_group(upper.vertex, -1))
        else:
            self.graph.recolour(first.vertex, colour + (1 if first.index.is_upper else 2))
            self.graph.recolour(second.vertex, colour + (1 if second.index.is_upper else 2))

    def colour_open_leaves(self) -> bool:
        """Free and fixed indices are known by name and level. True if any is fixed."""
        has_fixed_value = False
        for leaf in self.leaves:
            if leaf.partner < 0:
                self.graph.recolour(leaf.vertex, leaf.index.colour)
                self.hasten(leaf.owner, _UNNAMED + leaf.index.order)
                has_fixed_value = has_fixed_value or leaf.index.value is not None
        return has_fixed_value

    def hasten(self, place: int, urgency: int) -> None:
        """Bring a node, and those around it, forward among their equals."""
        while place >= 0:
            node = self.nodes[place]
            node.urgency = min(node.urgency, urgency)
            place = node.parent

    def _add_operands(self, node: Node, operator: Any, enclosing: Any) -> None:
        node.operands = []
        exchange_sign = operator.operand_exchange_sign
        traced = operator.cyclic_spaces if self.plan_of(operator).is_cyclic else _NO_SPACES
        group = -1
        for operand in operator.operands:
            product = self._node(self.graph.add_vertex(PRODUCT), node.place)
            self.graph.add_edge(node.vertex, product.vertex, OPERAND + (0 if exchange_sign else len(node.operands)))
            if exchange_sign < 0:
                group = self.graph.add_to_group(product.vertex, group)
            self._fill_product(product, operand.summands[0][1].factors, enclosing, traced)
            product.key = _joined_keys(product.members)
            node.operands.append(product)
        node.key += _joined_keys(node.operands)
        self.has_bare_operator = self.has_bare_operator or not node.operands

    def _inner_partial(self, partial: Any) -> Any:
        """The partial derivative that is the whole operand of this one, or None."""
        factors = partial.operands[0].summands[0][1].factors
        return factors[0] if len(factors) == 1 and factors[0].operands and self.plan_of(factors[0]).is_partial else None

    def _stack(self, partial: Any, parent: int, enclosing: Any) -> Node:
        """Partial derivatives applied one after another commute, up to their gradings. So do two ∇s on a scalar."""
        partials = [partial]
        if self.plan_of(partial).is_partial:
            inner = self._inner_partial(partial)
        else:
            partials.append(partial.operand.as_tensor())
            inner = None
        is_nested = inner is not None
        while inner is not None and not _holds_a_metric(partial) and not _holds_a_metric(inner):
            partials.append(inner)
            inner = self._inner_partial(inner)
        node = self._node(self.graph.add_vertex(STACK), parent)
        node.members = []
        group = -1
        inside = enclosing
        for partial in partials:
            is_pinned = is_nested and any(map(is_curved, [index.index_set for index in partial.op_indices]))
            member = self._slotted(partial, self.plan_of(partial), partial.op_indices, node.place, enclosing, is_pinned)
            group = self._adopt(node, member, partial.op_grading, group)
            inside = (partial, node.vertex, inside)
        node.key = _joined_keys(node.members)
        self._add_operands(node, partial, inside)
        return node

    def _enclosed(self, operator: Any, plan: Plan, parent: int, enclosing: Any) -> Node:
        node = self._slotted(operator, plan, operator.op_indices, parent, enclosing, False)
        assert self.canonical_terms is not None
        node.enclosure = enclose(operator, self.canonical_terms)
        node.operands = []
        node.key += node.enclosure.description
        self.graph.recolour(node.vertex, node.enclosure.colour)
        for index in node.enclosure.indices:
            self._leaf(node, index, len(node.leaves) + 1, enclosing, True)
        return node


def _joined_keys(nodes: list[Node]) -> str:
    return "".join(sorted([node.key for node in nodes])) + "\0"

"""The tree that stands between a term and its graph."""

from __future__ import annotations

from typing import Any

from alakazam.core.indices import Index
from alakazam.core.metrics import EpsilonTensorBase
from alakazam.core.operators import CyclicBase, PartialBase
from alakazam.core.workspace import current_workspace


class Plan:
    """What the canonical form needs of one head, worked out once."""

    def __init__(self, factor: Any) -> None:
        head = factor.head
        self.head = head
        self.instances: dict[Any, Any] = head.instances
        self.colour: int = head.colour
        self.vanishes: bool = head.vanishes
        self.blocks: tuple[tuple[tuple[int, ...], ...], ...] = head.blocks
        self.is_operator: bool = factor.is_operator
        self.is_invariant: bool = factor.is_invariant
        self.is_rigid: bool = factor.has_rigid_levels
        self.is_epsilon = isinstance(factor, EpsilonTensorBase)
        self.is_partial = isinstance(factor, PartialBase)
        self.is_cyclic = isinstance(factor, CyclicBase)
        #: For a tensor alone; an operator's come from its operands.
        self.is_odd = bool(factor.grading)
        self.is_matrix = bool(factor.spaces)
        #: By slot, the label of the edge to its leaf. The slots of a block share one.
        self.slot_labels = list(range(1, len(head.sets) + 1))
        for block in head.blocks:
            for column in block:
                for slot in column:
                    self.slot_labels[slot] = block[0][0] + 1
        place = current_workspace().table("sort_order").get(head.name, 0xFFFF)
        labels = "".join(f"{text:>8}\0" for text, _ in head.labels)
        self.place = f"{place:04x}"
        first = "\x01" if factor.sorts_first else ""
        self.name = f"{first}{head.name}\0{labels}\0{len(head.sets):03x}{head.colour:x}"
        #: Sorts factors: the user's order, then commuting ones before matrices, then by name.
        self.key = self.place + ("1" if self.is_matrix and not self.is_operator else "0") + self.name


class Leaf:
    """One slot."""

    def __init__(self, vertex: int, index: Index, owner: int, slot_label: int, enclosing: Any) -> None:
        self.vertex = vertex
        self.index = index
        #: The place of its node in the list of all nodes.
        self.owner = owner
        self.slot_label = slot_label
        #: The vertex of its column, or -1.
        self.anchor = -1
        #: The operators around it, innermost first: (operator, vertex, enclosing) or None.
        self.enclosing = enclosing
        #: The place of the other end of a dummy pair in the list of all leaves, or -1.
        self.partner = -1
        self.can_turn = False
        self.is_pinned = False
        self.on_operator = False
        #: When its dummy was named, or -1.
        self.number = -1


class Node:
    """A factor, a product, a closed chain or a stack of partial derivatives."""

    def __init__(self, vertex: int, place: int, parent: int) -> None:
        self.vertex = vertex
        self.place = place
        self.parent = parent
        self.key = ""
        #: Among nodes with one key, the lowest goes first.
        self.urgency = 1 << 60
        self.is_written = False
        self.plan: Any = None
        self.factor: Any = None
        self.leaves: Any = None
        #: The factors of a product, or the derivatives of a stack, in any order.
        self.members: Any = None
        #: The products that an operator or a stack acts on.
        self.operands: Any = None
        #: The members that this one must follow, as matrices do.
        self.follows: Any = None
        #: For the operand of a trace: for each cycle, the members at which it may start.
        self.cycles: Any = None
        #: For an operator that is not linear, its `Enclosure`.
        self.enclosure: Any = None

"""Canonical labelling of a coloured graph that carries a sign. It sees only integers.

Colour refinement and individualisation, one connected component at a time, pruned by the
automorphisms found. The sign of a labelling is the parity with which it orders each *group* of
vertices; the graph vanishes when an automorphism changes that sign. `kernel.pxd` gives the C types.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

from alakazam.core.progress import breathe

Integers: TypeAlias = "array[int]"


def _grown(old: Integers, size: int) -> Integers:
    return array("q", bytes(old).ljust(8 * size, b"\0"))


def _mix(digest: int, value: int) -> int:
    return (digest * 1000003 + value) % 2147483647


class Graph:
    """A reusable graph: `clear` it, add to it, then call `find_labels`."""

    def __init__(self) -> None:
        empty = array("q", [0])
        self.colour = self.first_arc = self.next_arc = self.arc_head = self.arc_label = self.arc_weight = empty
        self.member = self.earlier_member = self.generators = empty
        self.capacity = self.room = self.work = 0
        self.clear()
        self._grow()

    def clear(self) -> None:
        self.size = self.arcs = self.members = 0

    def _grow(self) -> None:
        self.capacity = size = 2 * self.capacity + 256
        self.colour = _grown(self.colour, size)
        self.first_arc = _grown(self.first_arc, size)
        self.next_arc = _grown(self.next_arc, size)
        self.arc_head = _grown(self.arc_head, size)
        self.arc_label = _grown(self.arc_label, size)
        self.arc_weight = _grown(self.arc_weight, size)
        self.member = _grown(self.member, size)
        self.earlier_member = _grown(self.earlier_member, size)

    def _make_room(self) -> None:
        """Allocate the working arrays, whose contents do not outlive one labelling."""
        self.room = self.capacity
        zeros = bytes(8 * (self.room + 1))
        self.label = array("q", zeros)  # by vertex: the result
        self.image = array("q", zeros)  # by vertex: a permutation; free for the caller's use
        self.order = array("q", zeros)  # the ordered partition: the vertices, cell after cell
        self.cell_of = array("q", zeros)  # by vertex: where its cell starts
        self.cell_end = array("q", zeros)  # by cell start
        self.cut_depth = array("q", zeros)  # by position: the depth at which a cell came to start here, or -1
        self.key = array("q", zeros)  # by vertex: what a cell is about to be split by
        self.stack = array("q", zeros)  # the cells still to refine against
        self.stacked = array("q", zeros)
        self.touched = array("q", zeros)  # the cells next to the one refined against
        self.is_touched = array("q", zeros)
        self.orbit = array("q", zeros)
        self.target = array("q", zeros)  # by depth: the cell branched on
        self.chosen = array("q", zeros)  # by depth: the vertex individualised
        self.best_chosen = array("q", zeros)
        self.best_trace = array("q", zeros)
        self.best_order = array("q", zeros)
        self.code = array("q", zeros * 3)
        self.best_code = array("q", zeros * 3)

    def add_vertex(self, colour: int) -> int:
        if self.size == self.capacity:
            self._grow()
        vertex = self.size
        self.size += 1
        self.colour[vertex] = colour
        self.first_arc[vertex] = -1
        return vertex

    def recolour(self, vertex: int, colour: int) -> None:
        self.colour[vertex] = colour

    def shade(self, vertex: int, shade: int) -> None:
        """Refine a colour by a number below 1024."""
        self.colour[vertex] += shade << 50

    def add_edge(self, tail: int, head: int, label: int) -> None:
        """A directed edge, or with label 0 an undirected one."""
        self._add_arc(tail, head, 2 * label)
        self._add_arc(head, tail, 2 * label + 1 if label else 0)

    def _add_arc(self, tail: int, head: int, label: int) -> None:
        if self.arcs == self.capacity:
            self._grow()
        arc = self.arcs
        self.arcs += 1
        scrambled = (label + 7) * 40503191 & 0xFFFFFFF
        self.arc_weight[arc] = (scrambled * scrambled >> 13 & 0xFFFFFFF) + 1
        self.arc_head[arc] = head
        self.arc_label[arc] = label
        self.next_arc[arc] = self.first_arc[tail]
        self.first_arc[tail] = arc

    def add_to_group(self, vertex: int, group: int) -> int:
        """Append a vertex to a group, -1 being a new one. Returns the longer group."""
        if self.members == self.capacity:
            self._grow()
        self.member[self.members] = vertex
        self.earlier_member[self.members] = group
        self.members += 1
        return self.members - 1

    def image_sign(self) -> int:
        """The parity with which `image` orders the groups."""
        sign = 1
        for entry in range(self.members):
            value = self.image[self.member[entry]]
            earlier = self.earlier_member[entry]
            while earlier >= 0:
                if self.image[self.member[earlier]] > value:
                    sign = -sign
                earlier = self.earlier_member[earlier]
        return sign

    def labels(self) -> list[int]:
        return [self.label[vertex] for vertex in range(self.size)]

    def find_labels(self) -> bool:
        """Fill `label`, so that isomorphic graphs are labelled alike. False if the graph vanishes."""
        if self.room < self.capacity:
            self._make_room()
        for vertex in range(self.size):
            self.cell_of[vertex] = -1
            self.key[vertex] = self.stacked[vertex] = self.is_touched[vertex] = 0
            self.image[vertex] = vertex
        self.plain_sign = self.image_sign()
        components = []
        self.stop = 0
        for vertex in range(self.size):
            if self.cell_of[vertex] < 0:
                self._gather_component(vertex)
                self._split_by_colour()
                self._refine(0)
                if self.cells < self.stop - self.start and not self._search():
                    return False
                components.append((self.stop - self.start, self.start))
        return self._rank_components(components)

    def _gather_component(self, root: int) -> None:
        """Put the vertices connected to `root` next in `order`, from `start` to `stop`."""
        self.start = position = self.stop
        self.order[position] = root
        self.cell_of[root] = self.start
        self.stop += 1
        while position < self.stop:
            arc = self.first_arc[self.order[position]]
            while arc >= 0:
                vertex = self.arc_head[arc]
                if self.cell_of[vertex] < 0:
                    self.cell_of[vertex] = self.start
                    self.order[self.stop] = vertex
                    self.stop += 1
                arc = self.next_arc[arc]
            position += 1

    def _split_by_colour(self) -> None:
        for position in range(self.start, self.stop):
            self.key[self.order[position]] = self.colour[self.order[position]]
            self.cut_depth[position] = -1
        self.cut_depth[self.start] = 0
        self.cell_end[self.start] = self.stop
        self.cells = 1
        self.height = self.trace = 0
        self._push(self.start)
        self._split(self.start, 0)

    def _push(self, cell: int) -> None:
        if not self.stacked[cell]:
            self.stacked[cell] = 1
            self.stack[self.height] = cell
            self.height += 1

    def _sort_cell(self, start: int, stop: int) -> None:
        """Shell sort of part of `order` by `key`."""
        gap = 1
        while gap * 9 < stop - start:
            gap = 3 * gap + 1
        while gap:
            for position in range(start + gap, stop):
                vertex = self.order[position]
                key = self.key[vertex]
                hole = position
                while hole - gap >= start and self.key[self.order[hole - gap]] > key:
                    self.order[hole] = self.order[hole - gap]
                    hole -= gap
                self.order[hole] = vertex
            gap //= 3

    def _split(self, cell: int, depth: int) -> None:
        """Split a cell by `key`, which is reset, and stack the parts."""
        stop = self.cell_end[cell]
        self._sort_cell(cell, stop)
        part = largest = cell
        key = self.key[self.order[cell]]
        for position in range(cell, stop):
            vertex = self.order[position]
            if self.key[vertex] != key:
                key = self.key[vertex]
                self.cell_end[part] = position
                if position - part > self.cell_end[largest] - largest:
                    largest = part
                part = position
                self.cut_depth[part] = depth
                self.cells += 1
                self.trace = _mix(self.trace, position - self.start + (key & 0xFFFFFFF))
            self.cell_of[vertex] = part
            self.key[vertex] = 0
        self.cell_end[part] = stop
        if stop - part > self.cell_end[largest] - largest:
            largest = part
        # The whole cell has been refined against already, unless it is stacked: one part is then implied.
        skipped = -1 if self.stacked[cell] else largest
        part = cell
        while part < stop:
            if part != skipped:
                self._push(part)
            part = self.cell_end[part]

    def _refine(self, depth: int) -> None:
        """Split cells until the vertices of each have like neighbours in every other."""
        while self.height:
            self.height -= 1
            splitter = self.stack[self.height]
            self.stacked[splitter] = 0
            if self.cells < self.stop - self.start:
                for place in range(self._touch_neighbours(splitter)):
                    self.is_touched[self.touched[place]] = 0
                    self._split(self.touched[place], depth)

    def _touch_neighbours(self, splitter: int) -> int:
        """Add up in `key` the arcs from a cell, and list in order the cells that they reach."""
        count = 0
        for position in range(splitter, self.cell_end[splitter]):
            arc = self.first_arc[self.order[position]]
            while arc >= 0:
                vertex = self.arc_head[arc]
                cell = self.cell_of[vertex]
                if self.cell_end[cell] - cell > 1:
                    self.key[vertex] += self.arc_weight[arc]
                    if not self.is_touched[cell]:
                        self.is_touched[cell] = 1
                        hole = count
                        while hole and self.touched[hole - 1] > cell:
                            self.touched[hole] = self.touched[hole - 1]
                            hole -= 1
                        self.touched[hole] = cell
                        count += 1
                arc = self.next_arc[arc]
        return count

    def _search(self) -> bool:
        """Leave the least leaf of the search tree in `order`. False on finding an odd automorphism.

        Leaves are ordered by the traces of the refinements on the way down, then by their codes.
        """
        depth = self.generator_count = 0
        have_best = False
        self.target[0] = self._first_open_cell()
        self.chosen[0] = -1
        while depth >= 0:
            self.work += self.stop - self.start
            if self.work > 10_000:
                self.work = 0
                breathe()
            if self.chosen[depth] >= 0:
                self._restore(depth)
            vertex = self._next_candidate(depth)
            if vertex < 0:
                depth -= 1
                continue
            self.chosen[depth] = vertex
            trace = self._individualise(vertex, depth + 1)
            if have_best and trace > self.best_trace[depth]:
                continue
            have_best = have_best and trace == self.best_trace[depth]
            self.best_trace[depth] = trace
            if self.cells < self.stop - self.start:
                depth += 1
                self.target[depth] = self._first_open_cell()
                self.chosen[depth] = -1
                continue
            length = self._encode(self.start, self.stop)
            comparison = self._compare_with_best(length) if have_best else -1
            if comparison < 0:
                self._keep_as_best(depth, length)
                have_best = True
            elif comparison == 0:
                if not self._record_automorphism():
                    return False
                # This branch mirrors the best one, from the point where the two part.
                depth = 0
                while self.chosen[depth] == self.best_chosen[depth]:
                    depth += 1
        for position in range(self.start, self.stop):
            self.order[position] = self.best_order[position]
        return True

    def _first_open_cell(self) -> int:
        cell = self.start
        while self.cell_end[cell] - cell == 1:
            cell += 1
        return cell

    def _restore(self, depth: int) -> None:
        """Undo the splits made below `depth`."""
        self.cells = 0
        cell = self.start
        for position in range(self.start, self.stop):
            if 0 <= self.cut_depth[position] <= depth:
                cell = position
                self.cells += 1
            else:
                self.cut_depth[position] = -1
            self.cell_end[cell] = position + 1
            self.cell_of[self.order[position]] = cell

    def _next_candidate(self, depth: int) -> int:
        """The next vertex of the target cell that no known automorphism maps to an earlier one, or -1."""
        cell = self.target[depth]
        for position in range(cell, self.cell_end[cell]):
            self.orbit[self.order[position]] = self.order[position]
        if self.chosen[depth] >= 0:
            for generator in range(self.generator_count):
                self._merge_orbits(generator * self.size, depth)
        candidate = -1
        for position in range(cell, self.cell_end[cell]):
            vertex = self.order[position]
            if vertex > self.chosen[depth] and self.orbit[vertex] == vertex and not 0 <= candidate < vertex:
                candidate = vertex
        return candidate

    def _merge_orbits(self, offset: int, depth: int) -> None:
        for level in range(depth):
            if self.generators[offset + self.chosen[level]] != self.chosen[level]:
                return
        for position in range(self.target[depth], self.cell_end[self.target[depth]]):
            first = self._least_in_orbit(self.order[position])
            second = self._least_in_orbit(self.generators[offset + self.order[position]])
            self.orbit[max(first, second)] = min(first, second)

    def _least_in_orbit(self, vertex: int) -> int:
        while self.orbit[vertex] != vertex:
            self.orbit[vertex] = self.orbit[self.orbit[vertex]]
            vertex = self.orbit[vertex]
        return vertex

    def _individualise(self, vertex: int, depth: int) -> int:
        """Give a vertex a cell of its own and refine. Returns an invariant of what happened."""
        self.trace = 0
        self.key[vertex] = 1
        self._split(self.cell_of[vertex], depth)
        self._refine(depth)
        return self.trace - self.cells * 2147483647

    def _encode(self, start: int, stop: int) -> int:
        """Write to `code` the whole component as `order` labels it. Returns the length."""
        for position in range(start, stop):
            self.label[self.order[position]] = position - start
        length = 0
        for position in range(start, stop):
            self.code[length] = -1 - self.colour[self.order[position]]  # negative: it also ends the sort below
            length += 1
            arc = self.first_arc[self.order[position]]
            while arc >= 0:
                if self.arc_label[arc] % 2 == 0:
                    entry = self.arc_label[arc] * (stop - start) + self.label[self.arc_head[arc]]
                    hole = length
                    while self.code[hole - 1] > entry:
                        self.code[hole] = self.code[hole - 1]
                        hole -= 1
                    self.code[hole] = entry
                    length += 1
                arc = self.next_arc[arc]
        return length

    def _compare_with_best(self, length: int) -> int:
        for place in range(length):
            if self.code[place] != self.best_code[place]:
                return -1 if self.code[place] < self.best_code[place] else 1
        return 0

    def _keep_as_best(self, depth: int, length: int) -> None:
        for place in range(length):
            self.best_code[place] = self.code[place]
        for level in range(depth + 1):
            self.best_chosen[level] = self.chosen[level]
        for position in range(self.start, self.stop):
            self.best_order[position] = self.order[position]

    def _record_automorphism(self) -> bool:
        """Store the map from the best leaf to this one. False if it is odd."""
        offset = self.generator_count * self.size
        if offset + self.size > len(self.generators):
            self.generators = _grown(self.generators, 2 * (offset + self.size))
        self.generator_count += 1
        for position in range(self.start, self.stop):
            self.generators[offset + self.best_order[position]] = self.order[position]
            self.image[self.best_order[position]] = self.order[position]
        return self._image_is_even(self.start, self.stop)

    def _image_is_even(self, start: int, stop: int) -> bool:
        """Whether `image` keeps the sign. It is then reset on the vertices between these positions."""
        is_even = self.image_sign() == self.plain_sign
        for position in range(start, stop):
            self.image[self.order[position]] = self.order[position]
        return is_even

    def _rank_components(self, components: list[tuple[int, int]]) -> bool:
        """Number the components in the order of their codes. False if exchanging two equal ones is odd."""
        components.sort()
        coded = []
        for place in range(len(components)):
            size, start = components[place]
            is_tied = place > 0 and components[place - 1][0] == size
            is_tied = is_tied or (place + 1 < len(components) and components[place + 1][0] == size)
            length = self._encode(start, start + size) if is_tied else 0
            coded.append((size, [self.code[entry] for entry in range(length)], start))
        coded.sort()
        labelled = 0
        for place in range(len(coded)):
            size, code, start = coded[place]
            if self.members and place and code and code == coded[place - 1][1]:
                twin = coded[place - 1][2]
                for step in range(size):
                    self.image[self.order[start + step]] = self.order[twin + step]
                    self.image[self.order[twin + step]] = self.order[start + step]
                if not self._image_is_even(0, self.size):
                    return False
            for step in range(size):
                self.label[self.order[start + step]] = labelled + step
            labelled += size
        return True

cimport cython

ctypedef long long integer

cdef integer _mix(integer digest, integer value) noexcept


@cython.final
cdef class Graph:
    cdef readonly integer size
    cdef integer arcs, members, capacity, room, work
    cdef integer start, stop, cells, height, trace, generator_count, plain_sign
    cdef integer[::1] colour, first_arc, next_arc, arc_head, arc_label, arc_weight, member, earlier_member
    cdef integer[::1] label, image, order, cell_of, cell_end, cut_depth, key, stack, stacked, touched, is_touched
    cdef integer[::1] orbit, target, chosen, best_chosen, best_trace, best_order, code, best_code, generators

    cpdef void clear(self) noexcept
    cdef _grow(self)
    cdef _make_room(self)
    cpdef integer add_vertex(self, integer colour)
    cdef void recolour(self, integer vertex, integer colour) noexcept
    cdef void shade(self, integer vertex, integer shade) noexcept
    cpdef add_edge(self, integer tail, integer head, integer label)
    cdef _add_arc(self, integer tail, integer head, integer label)
    cpdef integer add_to_group(self, integer vertex, integer group)
    cdef int image_sign(self) noexcept
    cpdef bint find_labels(self) except -1
    cdef void _gather_component(self, integer root) noexcept
    cdef void _split_by_colour(self) noexcept
    cdef void _push(self, integer cell) noexcept
    cdef void _sort_cell(self, integer start, integer stop) noexcept
    cdef void _split(self, integer cell, integer depth) noexcept
    cdef void _refine(self, integer depth) noexcept
    cdef integer _touch_neighbours(self, integer splitter) noexcept
    @cython.locals(depth=integer, have_best=bint, comparison=int)
    cdef bint _search(self) except -1
    cdef integer _first_open_cell(self) noexcept
    cdef void _restore(self, integer depth) noexcept
    cdef integer _next_candidate(self, integer depth) noexcept
    cdef void _merge_orbits(self, integer offset, integer depth) noexcept
    cdef integer _least_in_orbit(self, integer vertex) noexcept
    cdef integer _individualise(self, integer vertex, integer depth) noexcept
    cdef integer _encode(self, integer start, integer stop) noexcept
    cdef int _compare_with_best(self, integer length) noexcept
    cdef void _keep_as_best(self, integer depth, integer length) noexcept
    cdef bint _record_automorphism(self) except -1
    cdef bint _image_is_even(self, integer start, integer stop) noexcept
    @cython.locals(size=integer, start=integer, twin=integer, length=integer, labelled=integer, is_tied=bint)
    cdef bint _rank_components(self, list components) except -1

cimport cython

from alakazam.canonical.kernel cimport integer


@cython.final
cdef class Plan:
    cdef readonly object head
    cdef integer colour
    cdef bint vanishes, is_operator, is_invariant, is_rigid, is_epsilon, is_partial, is_cyclic, is_odd, is_matrix
    cdef dict instances
    cdef tuple blocks
    cdef list slot_labels
    cdef str place, name, key


@cython.final
@cython.no_gc
cdef class Leaf:
    cdef integer vertex, owner, slot_label, anchor, partner, number
    cdef object index, enclosing
    cdef bint can_turn, is_pinned, on_operator


@cython.final
cdef class Node:
    cdef readonly integer vertex
    cdef integer place, parent, urgency
    cdef readonly str key
    cdef bint is_written
    cdef Plan plan
    cdef object factor, enclosure
    cdef list leaves, members, operands, follows, cycles

cimport cython

from alakazam.canonical.encoding cimport Encoder
from alakazam.canonical.kernel cimport Graph, integer
from alakazam.canonical.nodes cimport Leaf, Node


@cython.final
cdef class Writer:
    cdef Encoder encoder
    cdef Graph graph
    cdef dict pools, cursors
    cdef list head_keys, index_keys
    cdef integer clock

    cdef tuple write(self, Node root)
    cdef void _stamp(self, integer vertex) noexcept
    @cython.locals(starts=list)
    cdef _write_product(self, Node product, list factors)
    @cython.locals(best=Node, node=Node, chosen=Py_ssize_t)
    cdef Node _take_next(self, list waiting, bint minds_order)
    @cython.locals(earlier=Node)
    cdef bint _is_ready(self, Node node) except -1
    cdef _write_operator(self, Node node)
    @cython.locals(product=Node, waiting=list)
    cdef tuple _write_operands(self, Node node, bint may_exchange)
    cdef _write_stack(self, Node node)
    @cython.locals(leaf=Leaf)
    cdef tuple _write_slots(self, Node node)
    @cython.locals(column=tuple, other=tuple, place=Py_ssize_t)
    cdef _arrange(self, list leaves, tuple block)
    @cython.locals(first_end=Leaf, second_end=Leaf, owner=Node, first_owner=Node, second_owner=Node)
    cdef bint _precedes(self, Leaf first, Leaf second) except -1
    @cython.locals(node=Node)
    cdef list _way_to(self, Leaf leaf)
    @cython.locals(second=Leaf, owner=Node, is_upper=bint)
    cdef _name_pair(self, Leaf first)
    @cython.locals(leaf=Leaf)
    cdef bint _is_lowered(self, Node node) except -1
    @cython.locals(indices=list, cursor=Py_ssize_t)
    cpdef new_dummy(self, index_set)

cimport cython

from alakazam.canonical.kernel cimport Graph, integer
from alakazam.canonical.nodes cimport Leaf, Node, Plan

cdef integer PRODUCT, CHAIN, STACK, COLUMN, MEMBER, OPERAND, NEXT_MATRIX, _UNNAMED

@cython.locals(node=Node)
cdef str _joined_keys(list nodes)


@cython.final
cdef class Encoder:
    cdef Graph graph
    cdef dict plans, unpaired
    cdef set heads
    cdef object canonical_terms
    cdef list nodes, leaves
    cdef bint keeps_order, has_bare_operator, has_columns
    cdef int sign

    @cython.locals(node=Node)
    cdef Node encode(self, tuple factors)
    @cython.locals(leaf=Leaf, end=Leaf, other=Leaf, other_end=Leaf, mark=integer)
    cdef _mark_short_cycles(self, list leaves)
    cdef Node _start(self, tuple factors)
    cdef Node _node(self, integer vertex, integer parent)
    @cython.locals(plan=Plan)
    cdef Plan plan_of(self, factor)
    @cython.locals(is_odd=bint, group=integer)
    cdef _fill_product(self, Node product, tuple factors, enclosing, traced)
    cdef integer _adopt(self, Node product, Node member, bint is_odd, integer group)
    @cython.locals(first=Node, position=object)
    cdef _fill_matrix_product(self, Node product, tuple factors, enclosing, traced)
    @cython.locals(earlier=Node, member=Node, group=integer)
    cdef integer _fill_linked(self, Node product, list factors, enclosing, traced)
    cdef Node _factor(self, factor, integer parent, enclosing)
    @cython.locals(block=tuple, column=tuple)
    cdef Node _slotted(self, factor, Plan plan, tuple indices, integer parent, enclosing, bint is_pinned)
    @cython.locals(leaf=Leaf, group=integer)
    cdef _add_column(self, Node node, tuple column, bint has_twins)
    cdef Leaf _leaf(self, Node node, index, integer slot_label, enclosing, bint is_pinned)
    @cython.locals(first=Leaf, upper=Leaf, lower=Leaf, flip_sign=int, colour=integer, can_turn=bint)
    cdef _pair(self, integer place, Leaf second)
    @cython.locals(leaf=Leaf)
    cdef bint colour_open_leaves(self) except -1
    @cython.locals(node=Node)
    cdef hasten(self, integer place, integer urgency)
    @cython.locals(exchange_sign=int, group=integer)
    cdef _add_operands(self, Node node, operator, enclosing)
    cdef _inner_partial(self, partial)
    @cython.locals(group=integer, inside=object)
    cdef Node _stack(self, partial, integer parent, enclosing)
    cdef Node _enclosed(self, operator, Plan plan, integer parent, enclosing)

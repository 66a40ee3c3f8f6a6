cimport cython

from alakazam.canonical.encoding cimport Encoder
from alakazam.canonical.kernel cimport integer
from alakazam.canonical.nodes cimport Node, Plan
from alakazam.canonical.tidying cimport Writer

cdef list _idle_writers

@cython.locals(encoder=Encoder)
cdef Writer _take_writer()


@cython.final
cdef class Canonicaliser:
    cdef dict plans, pools, groups
    cdef readonly set heads
    cdef readonly bint has_fixed_values
    cdef integer count

    cpdef tuple canonical(self, term)
    @cython.locals(sign=int)
    cpdef add(self, coefficient, term)
    @cython.locals(group=list)
    cpdef add_canonical(self, coefficient, term, tuple key)
    @cython.locals(has_operator=bint, has_invariant=bint)
    cpdef list add_all(self, summands, bint sets_aside_invariants=*)
    @cython.locals(group=list, groups=dict)
    cpdef dict take_sum(self)

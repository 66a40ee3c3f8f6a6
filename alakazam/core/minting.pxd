cimport cython

@cython.locals(stem=str, first=cython.longlong, second=cython.longlong, place=cython.longlong)
cdef object _alphabetical_order(str name)

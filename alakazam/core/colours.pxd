cimport cython

cdef long long _BASE, _PRIME

@cython.locals(digest=cython.longlong, letter=Py_UCS4)
cpdef object new_colour(str description)

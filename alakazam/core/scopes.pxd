cimport cython

@cython.locals(free=dict, dummies=dict)
cpdef tuple scan(factors)

@cython.locals(names=set)
cpdef set used_names(factors)

@cython.locals(left_free=dict, left_dummies=dict, right_free=dict, right_dummies=dict)
cpdef tuple join(tuple left, tuple left_scan, tuple right, tuple right_scan)

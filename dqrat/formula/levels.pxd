cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix


@cython.final
cdef class Levels:
    cdef Prefix prefix
    cdef readonly bint is_qbf
    cdef vector[int] levels  # by variable

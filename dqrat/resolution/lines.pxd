cimport cython

from dqrat.io.batch cimport Batch, Record
from dqrat.resolution.indext cimport IndExtChecker


@cython.final
cdef class IqrLines:
    cdef str name
    cdef readonly IndExtChecker checker
    cdef public object on_step
    cdef readonly long long line, position
    cdef readonly int pending
    cdef int kind
    cdef Batch opening, closing
    cdef size_t opening_at, closing_at

    cpdef run(self, Batch batch)
    cdef int open_line(self, Record record, int* numbers) except -1
    cdef int require(self, bint condition, str cause) except -1

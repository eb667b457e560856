cimport cython

from dqrat.io.records.buffer cimport Buffer, Record
from dqrat.resolution.iqr.rules cimport IndExtChecker


@cython.final
cdef class IqrLines:
    cdef str name
    cdef readonly IndExtChecker checker
    cdef public object on_step  # called after each valid step
    cdef readonly long long line  # the line number of the last step
    cdef readonly long long position  # the number of records taken
    cdef readonly int pending  # the id of the stated clause, while its premises are still to come
    cdef int kind
    cdef Buffer opening, closing
    cdef size_t opening_at  # the last step's first record, in the buffer `opening`
    cdef size_t closing_at  # its second record, in the buffer `closing` unless that is None

    cpdef run(self, Buffer buffer)
    cdef int open_line(self, Record record, int* numbers) except -1
    cdef int require(self, bint condition, str cause) except -1

cimport cython

from dqrat.io.batch cimport Batch

cdef enum:
    LONGEST_RESULT = 4096

cdef enum:  # why scanning stopped
    RUNNING
    ENDED
    BAD_BYTE
    OUT_OF_RANGE
    UNFINISHED
    TOO_LONG
    BAD_LETTER
    LONG_RESULT

cdef enum:  # what comes next in binary QRP
    HEADER
    STEP
    LETTER
    VARIABLES
    LITERALS
    PREMISES
    RESULT


@cython.final
cdef class BinaryScanner:
    cdef Batch batch
    cdef str name
    cdef int state, kind, shift, part
    cdef bint is_trace
    cdef unsigned long long value
    cdef long long step

    cdef int scan(self, const unsigned char* data, size_t size) except -1 nogil
    cdef int take_trace_number(self, unsigned long long value) except -1 nogil
    cdef int take_result(self, unsigned char byte) except -1 nogil
    cdef int take_literal(self, unsigned long long value) except -1 nogil
    cdef size_t scan_literals(self, const unsigned char* data, size_t i, size_t size) except? 0 nogil

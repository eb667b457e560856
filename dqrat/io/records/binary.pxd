cimport cython

from dqrat.io.records.buffer cimport Buffer

cdef enum:
    LONGEST_RESULT = 4096

cdef enum Next:  # what comes next in binary QRP
    AT_HEADER
    AT_STEP
    AT_LETTER
    AT_VARIABLES
    AT_LITERALS
    AT_PREMISES
    AT_RESULT


@cython.final
cdef class BinaryScanner:
    cdef Buffer buffer
    cdef str name
    cdef int state
    cdef int kind  # of the step being read, or NONE between steps
    cdef int shift, part
    cdef bint is_trace
    cdef unsigned long long value  # the varint being read, of which `shift` bits are known
    cdef long long step

    cdef int scan(self, const unsigned char* data, size_t size) except -1 nogil
    cdef int take_trace_number(self, unsigned long long value) except -1 nogil
    cdef int take_result(self, unsigned char byte) except -1 nogil
    cdef int take_literal(self, unsigned long long value) except -1 nogil
    cdef size_t scan_literals(
        self, const unsigned char* data, size_t i, size_t size
    ) except? 0 nogil

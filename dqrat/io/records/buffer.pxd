cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store

cdef enum:
    LONGEST_RECORD = 67108864  # 2^26 numbers

cdef enum Stop:  # why a scanner has stopped
    RUNNING
    ENDED
    OUT_OF_RANGE
    UNFINISHED
    TOO_LONG
    BAD_WORD
    LONG_LINE
    BAD_BYTE
    BAD_LETTER
    LONG_RESULT

cdef struct Record:
    int kind  # a letter; see dqrat.kernel.kinds
    int size
    size_t start  # in `numbers`
    long long line


@cython.final
cdef class Buffer:
    cdef vector[int] numbers
    cdef vector[Record] records
    cdef size_t finished  # the numbers from here on belong to a record that has not ended

    cdef int end_record(self, int kind, long long line) except -1 nogil
    cdef void anticipate(self, size_t i, Prefix prefix, Store store) noexcept nogil
    cpdef extend(self, Buffer other, int only=*)
    cpdef bint equals(self, Buffer other)
    cdef Buffer split(self)
    cpdef size_t substantial(self)
    cpdef list names(self, size_t i)
    cpdef bytes text(self, size_t i)

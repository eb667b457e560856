cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.buffer cimport Buffer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit, Var

cdef enum:
    FLUSH_SIZE = 65536
    SLACK = 32  # room for one number or letter beyond FLUSH_SIZE
    FOUR_DIGITS = 10000

cdef char DIGITS[4 * FOUR_DIGITS]  # the numbers from 0000 to 9999, end to end


cdef int fill_digits() except -1
cdef char* spell_decimal(char* out, int name) noexcept
cdef char* spell_binary(char* out, int name) noexcept


@cython.final
cdef class Writer:
    cdef object output
    cdef Buffer buffer
    cdef int kind
    cdef bint binary
    cdef vector[char] pending
    cdef size_t used
    cdef readonly long long records
    cdef readonly long long size  # in bytes, before compression

    cdef int begin(self, int kind) except -1
    cdef int number(self, int name) except -1
    cdef int numbers(self, int* names, size_t size) except -1
    cdef int end(self) except -1
    cdef int clause(self, int kind, Prefix prefix, Lit* literals, size_t size) except -1
    cdef int declaration(self, Prefix prefix, Var v) except -1
    cdef int dependencies(self, Prefix prefix, Var v) except -1
    cdef int copy_record(self, Buffer buffer, size_t i) except -1
    cpdef copy(self, Buffer buffer, int only=*)
    cpdef int flush(self) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.batch cimport Batch
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit, Var

cdef enum:
    BUFFER = 65536
    SLACK = 32  # room for one number or letter beyond BUFFER


@cython.final
cdef class Writer:
    cdef object output
    cdef Batch batch
    cdef int kind
    cdef bint binary
    cdef vector[char] buffer
    cdef size_t used
    cdef readonly long long records
    cdef readonly long long size  # in bytes, before compression

    cdef int begin(self, int kind) except -1
    cdef int number(self, int name) except -1
    cdef int end(self) except -1
    cdef int clause(self, int kind, Prefix prefix, Lit* literals, size_t size) except -1
    cdef int declaration(self, Prefix prefix, Var v) except -1
    cdef int dependencies(self, Prefix prefix, Var v) except -1
    cdef int copy_record(self, Batch batch, size_t i) except -1
    cpdef copy(self, Batch batch, int only=*)
    cpdef int flush(self) except -1

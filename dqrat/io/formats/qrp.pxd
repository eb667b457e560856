cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.buffer cimport Buffer, Record

cdef enum:  # the part of a step that comes next
    HEAD
    LITERALS  # Qute writes 0 after a clause's id, so the literals are a record of their own
    PREMISES

cdef struct Step:
    int id
    bint is_term  # Qute writes 1 after a term's id
    int size
    int premises  # how many; their ids follow the literals in `numbers`
    size_t start
    long long line


@cython.final
cdef class Trace:
    cdef readonly str name
    cdef readonly str result  # "SAT" or "UNSAT", from DepQBF's last line
    cdef readonly bint is_qute
    cdef vector[Step] steps
    cdef vector[int] numbers
    cdef int part
    cdef readonly size_t goal  # after `finish`: the place of the step that the proof must derive

    cpdef read(self, Buffer buffer)
    cdef int take(self, Record record, int* numbers) except -1
    cdef Py_ssize_t find(self, int id, size_t before) noexcept

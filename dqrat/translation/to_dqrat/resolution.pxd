cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.resolution.dag cimport Dag

cdef enum:
    LONGEST_LIST = 64  # for a larger dependency set, the `e` step lists the gate's operands


@cython.final
cdef class Translator:
    cdef Dag dag
    cdef Prefix prefix
    cdef Writer writer
    cdef bint deleting, complete
    cdef vector[char] is_deleted  # by node
    cdef int position

    cdef int infer(self, int i) except -1
    cdef bint may_delete(self, int node) noexcept
    cdef bint is_spent(self, int premise, int i) noexcept
    cdef int delete(self, int node) except -1
    cdef int define(self, int i) except -1
    cdef int write(self, int kind, int i, int reduced) except -1

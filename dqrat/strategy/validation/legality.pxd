cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport Set
from dqrat.kernel.prefix cimport Prefix
from dqrat.strategy.aig cimport Aig


@cython.final
cdef class Legality:
    cdef Prefix prefix
    cdef Aig aig
    cdef object strategy
    cdef vector[Set] allowed  # by node
    cdef vector[char] is_read

    cdef int restrict(self, int node, Set sees) except -1
    cdef object reader_of(self, int node, int variable)

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport Runs
from dqrat.kernel.prefix cimport Prefix
from dqrat.strategy.aig cimport Aig


@cython.final
cdef class Legality:
    cdef Prefix prefix
    cdef Aig aig
    cdef object strategy
    cdef vector[Runs] allowed
    cdef vector[char] is_read
    cdef Runs scratch

    cdef int restrict(self, int node, Runs* runs) except -1
    cdef object reader_of(self, int node, int variable)

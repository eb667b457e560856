cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.io.batch cimport Batch, Record
from dqrat.kernel.rules cimport FAULTS
from dqrat.kernel.satisfaction cimport Satisfaction
from dqrat.kernel.steps cimport Kernel


@cython.final
cdef class Replay:
    cdef readonly Kernel kernel
    cdef Satisfaction satisfaction
    cdef int job, jobs, block
    cdef bint ignore_deletions, stop_at_warning, verbose
    cdef atomic[long long] limit
    cdef readonly long long position, line, absent, first_absent, first_lost_unit, first_witness
    cdef public long long hint_budget
    cdef readonly bint stopped
    cdef readonly object last
    cdef readonly int outcome
    cdef readonly vector[long long] counts
    cdef vector[long long] lines
    cdef readonly vector[int] outcomes

    cpdef run(self, Batch batch)
    cdef bint is_decided(self) noexcept nogil
    cdef int take(self, Record* record, int* names) except -1 nogil


cdef bint repeats_pivot(int* names, int size) noexcept nogil

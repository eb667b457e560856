cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.io.batch cimport Batch, Record
from dqrat.kernel.rules cimport FAULTS
from dqrat.kernel.satisfaction cimport Satisfaction
from dqrat.kernel.steps cimport Kernel

cdef struct Stretch:  # from `start` on, a change's line is its place in the journal plus `offset`
    size_t start
    long long offset


@cython.final
cdef class Replay:
    cdef readonly Kernel kernel
    cdef Satisfaction satisfaction
    cdef int job, jobs, block
    cdef bint ignore_deletions, stop_at_warning, verbose
    cdef atomic[long long] limit, reached
    cdef readonly long long position, line, absent, first_absent, first_lost_unit, first_witness
    cdef public long long hint_budget
    cdef readonly bint stopped, leaves_units
    cdef readonly object last
    cdef readonly int outcome
    cdef readonly vector[long long] counts
    cdef vector[Stretch] lines
    cdef size_t noted
    cdef long long block_end
    cdef bint is_own
    cdef readonly vector[int] outcomes

    cpdef run(self, Batch batch)
    cdef bint is_decided(self) noexcept nogil
    cdef int take(self, Record* record, int* names) except -1 nogil
    cdef int note_line(self, long long line) except -1 nogil


cdef bint repeats_pivot(int* names, int size) noexcept nogil

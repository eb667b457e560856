cimport cython
from libcpp.mutex cimport mutex
from libcpp.vector cimport vector

from dqrat.kernel.chains cimport Chain
from dqrat.kernel.rewind cimport Rewinder
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Ref

cdef enum:
    HORIZON = 32  # leaps: no scout gets further ahead of the checker
    NAP = 100  # microseconds

cdef struct Posted:
    size_t position
    vector[Ref] guide


@cython.final
cdef class Board:
    cdef mutex lock
    cdef size_t position, leap
    cdef vector[char] is_needed
    cdef vector[Posted] posts
    cdef readonly long long taken

    cdef size_t exchange(self, vector[Ref]* needed, size_t first, Ref lemma, bint* is_needed) noexcept nogil
    cdef void post(self, size_t position, vector[Ref]* guide) noexcept nogil
    cdef void take(self, size_t position, vector[Ref]* guide) noexcept nogil


@cython.final
cdef class Scout(Tracer):
    cdef Kernel kernel
    cdef Rewinder rewinder
    cdef Board board
    cdef size_t number, count
    cdef vector[Ref] fresh, guide

    cdef int go_back(self) except -1 nogil

cimport cython
from libcpp.mutex cimport mutex
from libcpp.vector cimport vector

from dqrat.kernel.chains cimport Chain
from dqrat.kernel.rewind cimport Rewinder
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Ref

cdef enum:
    MOST_AHEAD = 32  # strides: no lookahead gets further ahead of the checker
    PAUSE = 100  # microseconds

cdef struct Guide:
    size_t position
    vector[Ref] guide


@cython.final
cdef class Guides:
    cdef mutex lock
    cdef size_t position  # the checker's place in the journal
    cdef size_t stride  # how far a lookahead jumps when the checker has caught up with it
    cdef vector[char] is_needed  # by clause: some thread has used it
    cdef vector[Guide] ring  # a ring buffer of guides, indexed by position
    cdef readonly long long taken  # how many guides the checker has taken

    cdef size_t exchange(
        self, vector[Ref]* needed, size_t first, Ref lemma, bint* is_needed
    ) noexcept nogil
    cdef void post(self, size_t position, vector[Ref]* guide) noexcept nogil
    cdef void take(self, size_t position, vector[Ref]* guide) noexcept nogil


@cython.final
cdef class Lookahead(Tracer):
    cdef Kernel kernel
    cdef Rewinder rewinder
    cdef Guides guides
    cdef size_t number, count
    cdef vector[Ref] fresh  # needed clauses that have not been reported to `guides` yet
    cdef vector[Ref] guide

    cdef int go_back(self) except -1 nogil

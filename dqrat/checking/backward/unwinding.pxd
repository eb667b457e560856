cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.checking.backward.marking cimport Marking
from dqrat.checking.replay cimport Replay
from dqrat.checking.backward.lookahead cimport Guides
from dqrat.kernel.rewind cimport Rewinder
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Ref


@cython.final
cdef class Unwinder:
    cdef Replay replay
    cdef readonly Kernel kernel
    cdef readonly Rewinder rewinder
    cdef readonly Marking marking
    cdef Guides guides
    cdef vector[Ref] guide
    cdef size_t told  # how many of the needed clauses have been reported to `guides`
    cdef atomic[size_t] undone
    cdef bint verbose
    cdef readonly int outcome  # of the last change
    cdef readonly vector[long long] counts  # by outcome

    cdef bint unwind(self) except -1 nogil
    cdef int step_back(self) except -1 nogil
    cdef void fetch_guide(self) noexcept nogil

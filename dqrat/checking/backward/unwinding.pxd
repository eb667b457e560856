cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.checking.backward.guides cimport Guides
from dqrat.checking.backward.marking cimport Marking
from dqrat.checking.replay cimport Replay
from dqrat.kernel.rewind cimport Rewinder
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Ref


@cython.final
cdef class Unwinder:
    cdef Replay replay
    cdef readonly Kernel kernel
    cdef readonly Rewinder rewinder
    cdef readonly Marking marking
    cdef object chooser
    cdef Guides guides
    cdef vector[Ref] guide
    cdef long long lemmas  # how many have been undone
    cdef atomic[size_t] undone
    cdef bint verbose
    cdef readonly int outcome  # of the last change
    cdef readonly vector[long long] counts  # by outcome

    cdef bint in_window(self) noexcept nogil
    cpdef fill(self, Guides guides, size_t lemmas)
    cdef bint unwind(self) except -1 nogil
    cdef int step_back(self) except -1 nogil

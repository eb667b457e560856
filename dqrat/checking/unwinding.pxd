cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.checking.needs cimport Needs
from dqrat.checking.replay cimport Replay
from dqrat.checking.scouts cimport Board
from dqrat.kernel.rewind cimport Rewinder
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Ref


@cython.final
cdef class Unwinder:
    cdef Replay replay
    cdef readonly Kernel kernel
    cdef readonly Rewinder rewinder
    cdef readonly Needs needs
    cdef Board board
    cdef vector[Ref] guide
    cdef size_t told
    cdef atomic[size_t] undone
    cdef bint verbose
    cdef readonly int outcome
    cdef readonly vector[long long] counts

    cdef bint unwind(self) except -1 nogil
    cdef int step_back(self) except -1 nogil
    cdef void consult_scouts(self) noexcept nogil

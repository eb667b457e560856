cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Change, Kernel
from dqrat.kernel.types cimport Ref, Var

cdef enum:
    WARM = 48  # how many changes before the current one `warm_up` covers


@cython.final
cdef class Rewinder:
    cdef Kernel kernel
    cdef readonly bint everything
    cdef readonly size_t position
    cdef size_t warmed  # the lemmas from this place of the journal on have been made hot

    cdef Change* undo(self) except NULL nogil
    cdef int restore_clause(self, Ref ref) except -1 nogil
    cdef int withdraw_clause(self, Ref ref) except -1 nogil
    cdef bint is_needed(self, Ref ref) noexcept nogil
    cdef int warm_up(self) except -1 nogil
    cdef int judge_guided(self, Change* change, vector[Ref]* guide) except -1 nogil
    cdef int judge(self, Change* change) except -1 nogil


@cython.final
cdef class Reversal:
    cdef Kernel kernel
    cdef Rewinder rewinder

    cdef int undo(self) except -1 nogil

cimport cython

from dqrat.kernel.steps cimport Change, Kernel
from dqrat.kernel.types cimport Ref, Var


@cython.final
cdef class Rewinder:
    cdef Kernel kernel
    cdef readonly bint everything
    cdef readonly size_t position

    cdef Change* undo(self) except NULL nogil
    cdef int restore_clause(self, Ref ref) except -1 nogil
    cdef int withdraw_clause(self, Ref ref) except -1 nogil
    cdef bint is_needed(self, Ref ref) noexcept nogil
    cdef int judge(self, Change* change) except -1 nogil


@cython.final
cdef class Reversal:
    cdef Kernel kernel
    cdef Rewinder rewinder

    cdef int undo(self) except -1 nogil

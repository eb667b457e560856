cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.rewind cimport Reversal
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.theorem4 cimport Mirror


@cython.final
cdef class Construction(Mirror):
    cdef Reversal reversal
    cdef Var first_extension
    cdef vector[Var] vanished
    cdef vector[int] definitions
    cdef Lit true
    cdef int truth

    cdef int note_vanished(self, Ref ref) except -1
    cdef int fix_vanished(self) except -1
    cdef int fix(self, Var u) except -1
    cdef int define_functions(self) except -1
    cdef Lit constant(self) except -1
    cdef int derive_exactly(self, Ref ref) except -1

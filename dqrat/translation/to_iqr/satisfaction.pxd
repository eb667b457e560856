cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.rewind cimport Reversal
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.refutation cimport Simulation


@cython.final
cdef class ReverseSimulation(Simulation):
    cdef Reversal reversal
    cdef Var first_extension
    cdef vector[Var] vanished  # universals that have left the live clauses, and may still be read
    cdef vector[int] definitions  # by the formula's variable: its SKOLEM node
    cdef Lit true  # a gate that is always true, or NONE until one is needed
    cdef int truth  # the node of its unit clause

    cdef int note_vanished(self, Ref ref) except -1
    cdef int fix_vanished(self) except -1
    cdef int fix(self, Var u) except -1
    cdef int define_functions(self) except -1
    cdef Lit constant(self) except -1
    cdef int derive_exactly(self, Ref ref) except -1

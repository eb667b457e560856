cimport cython
from libcpp.vector cimport vector

from dqrat.strategy.aig cimport Aig

cdef enum:
    EFFORT = 64  # gates to visit for a clause, and a few more for each of its literals
    DEPTH = 64


@cython.final
cdef class StructuralProver:
    cdef Aig aig
    cdef vector[char] is_true  # by literal
    cdef vector[int] trail
    cdef long long budget
    cdef int last_root, searches  # of `is_conjunct`
    cdef vector[int] found_in  # by literal: the number of the last search that met it

    cdef int assume(self, int literal) except -1
    cdef bint is_conjunct(self, int literal, int conjunction) except -1
    cdef int note_conjunct(self, int literal) except -1
    cdef bint is_gate(self, int literal) noexcept
    cdef bint contradicts(self) except -1
    cdef bint follows(self, int literal, int depth) noexcept
    cdef bint operands_give(self, int literal, int depth) noexcept

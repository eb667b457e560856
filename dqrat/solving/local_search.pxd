cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef struct Count:
    int true_literals
    int sum


@cython.final
cdef class ProbSat:
    cdef vector[vector[int]] clauses
    cdef vector[vector[int]] occurrences  # by literal
    cdef vector[char] values  # by variable
    cdef vector[Count] counts  # by clause; `sum` is the XOR of the variables that make it true
    cdef vector[int] breaks  # by variable: how many clauses it alone makes true
    cdef vector[int] broken  # the false clauses
    cdef vector[int] places  # by false clause: its place in `broken`
    cdef vector[double] weights  # by the number of breaks
    cdef vector[double] chances
    cdef uint64_t state

    cdef double random(self) noexcept
    cdef int choose(self, int clause) except -1
    cdef int flip(self, int v) except -1

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef struct Count:
    int true_literals
    int sum


@cython.final
cdef class Walker:
    cdef vector[vector[int]] clauses, occurrences
    cdef vector[char] values
    cdef vector[Count] counts
    cdef vector[int] breaks, broken, places
    cdef vector[double] weights, chances
    cdef uint64_t state

    cdef double random(self) noexcept
    cdef int choose(self, int clause) except -1
    cdef int flip(self, int v) except -1

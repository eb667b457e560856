cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit


@cython.final
cdef class Resolvent:
    cdef vector[Lit] literals  # in no order
    cdef vector[int] places  # by literal: its place there, counted from 1; or 0

    cdef int clear(self, size_t variables) except -1
    cdef bint has(self, Lit literal) noexcept
    cdef int add(self, Lit literal) except -1
    cdef void remove(self, Lit literal) noexcept

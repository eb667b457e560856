cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit


@cython.final
cdef class Resolvent:
    cdef vector[Lit] literals
    cdef vector[int] places

    cdef int clear(self, size_t variables) except -1
    cdef bint has(self, Lit literal) noexcept
    cdef int add(self, Lit literal) except -1
    cdef void remove(self, Lit literal) noexcept

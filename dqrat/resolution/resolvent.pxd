cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit


@cython.final
cdef class Resolvent:
    cdef vector[Lit] literals  # in no order
    cdef vector[int] places  # its index in `literals` plus 1, or 0 if it is absent

    cdef int clear(self, size_t variables) except -1
    cdef bint has(self, Lit literal) noexcept
    cdef bint add(self, Lit literal) except -1
    cdef void remove(self, Lit literal) noexcept

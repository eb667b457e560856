cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

cdef enum:
    ZERO = 0
    ONE = 1


@cython.final
cdef class Aig:
    cdef readonly int inputs
    cdef vector[pair[int, int]] gates  # the larger operand first
    cdef vector[int] table  # a hash table of the gates' literals, with linear probing

    cpdef int conjunction(self, int a, int b) except -1
    cpdef int disjunction(self, int a, int b) except -1
    cpdef int choice(self, int condition, int then, int otherwise) except -1
    cpdef int instantiate(self, Aig other, list inputs, int output) except -1
    cpdef list instantiate_all(self, Aig other, list inputs, list outputs)
    cdef int* slot(self, int a, int b) noexcept

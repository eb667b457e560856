cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.memory cimport Zeroed
from dqrat.kernel.propagation cimport Propagator
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref

cdef struct Finding:
    long long epoch
    bint needs_its_reason


@cython.final
cdef class Supports:
    cdef Store store
    cdef Propagator propagator
    cdef Zeroed[long long] times  # by variable: when it was assigned, after its reason's literals
    cdef long long clock
    cdef long long epoch  # changes whenever a literal may have gained a support
    cdef vector[Finding] findings  # by variable; only those of this epoch count
    cdef vector[Lit] stack

    cdef int fit(self, size_t variables) except -1 nogil
    cdef void note_literal(self, Lit literal) noexcept nogil
    cdef void note_clause(self, Ref ref) noexcept nogil
    cdef bint is_support(self, Ref ref, Lit literal, long long before) noexcept nogil
    cdef bint has_reason(self, Lit literal) noexcept nogil
    cdef Ref older_support(self, Lit literal) noexcept nogil
    cdef bint needs_its_reason(self, Lit literal) except -1 nogil
    cdef bint all_circular(self, Lit literal) except -1 nogil
    cdef bint is_circular(self, Ref ref, Lit literal) except -1 nogil

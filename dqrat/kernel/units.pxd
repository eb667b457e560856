cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.memory cimport Zeroed
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.propagation cimport Propagator
from dqrat.kernel.store cimport Store
from dqrat.kernel.supports cimport Supports
from dqrat.kernel.types cimport Lit, Ref

cdef enum:
    MANY = 65536  # `watch_waiting` frees the occurrence lists only if more clauses than this wait

cdef struct Edge:
    Lit implied
    Ref reason
    int next


@cython.final
cdef class Units:
    cdef Prefix prefix
    cdef Store store
    cdef Propagator propagator
    cdef Supports supports
    cdef Ref conflict  # a false clause; this or `forced` means that the formula is refuted
    cdef Lit forced  # a universal literal that is true
    cdef Lit unjustified  # a justified literal whose reason was replaced; see `justify_new_reason`
    cdef vector[Edge] edges
    cdef Zeroed[int] first_edge
    cdef size_t edge_limit
    cdef vector[char] justified  # backward checking: all that the variable rests on is NEEDED
    cdef vector[Lit] cone
    cdef vector[Ref] waiting  # negated if the clause is for the hot tier

    cdef int fit(self, size_t variables) except -1 nogil
    cdef int restart(self) except -1 nogil
    cdef int add(self, Ref ref, int tier) except -1 nogil
    cdef bint can_wait(self, Ref ref) noexcept nogil
    cdef int watch_waiting(self) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef int link(self, Lit literal) except -1 nogil
    cdef int relink(self) except -1 nogil
    cdef Lit implied_by(self, Ref ref) noexcept nogil
    cdef bint is_indispensable(self, Ref ref) except -1 nogil
    cdef bint remove(self, Ref ref) except -1 nogil
    cdef bint replace_reason(self, Lit literal) except -1 nogil
    cdef int retract(self, Lit literal) except -1 nogil
    cdef int unassign(self, Lit literal) except -1 nogil
    cdef int rederive(self, Lit literal, int tier) except -1 nogil
    cdef int relocate(self) except -1 nogil
    cdef bint is_exact(self) noexcept nogil

cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.paths cimport Paths
from dqrat.kernel.types cimport Lit, Ref
from dqrat.translation.to_iqr.witness cimport Construction

ctypedef unordered_map[Ref, vector[int]] Hints


@cython.final
cdef class Repairs(Construction):
    cdef Paths paths
    cdef Hints hints  # by candidate: the nodes that imply its outer resolvent
    cdef vector[Ref] candidates
    cdef vector[Lit] guards  # for each candidate: the disjunction of its outer literals
    cdef vector[Lit] tree  # the guard's leaves and gates, from `Gates.wide_conjunction`
    cdef vector[Lit] operands
    cdef Lit guard

    cdef int hint(self, Ref candidate, vector[int]* premises) except -1
    cdef int forget_hints(self) except -1
    cdef Lit outer_is_true(self, Ref candidate, Lit p) except -1
    cdef int make_guard(self, Lit p) except -1
    cdef int unless_guard(self, Lit p) except -2
    cdef int cite_guard(self, Ref candidate, Lit p) except -1
    cdef int rat(self, Lit pivot) except -2
    cdef bint rest_is_reducible(self, Lit pivot) noexcept
    cdef int make_true(self, Lit pivot) except -2
    cdef int reduction(self, Lit p, Ref premise) except -2
    cdef int removal(self, Lit p) except -1
    cdef int plan_repair(self, Lit p) except -1
    cdef int plan_variable(self, Lit reached, Lit p) except -1
    cdef int repaired(self, Ref ref, int image, Lit p) except -2
    cdef int by_cases(self, Lit* literals, size_t size, int old, int twin) except -2

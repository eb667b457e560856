cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport Set
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Var


@cython.final
cdef class Presence:
    cdef Prefix prefix
    cdef Store store
    cdef readonly long long clauses
    cdef vector[int] occurrences  # by rank: the live clauses that have the universal
    cdef Set present  # the universals that some live clause has

    cdef int count_staged(self, int change) except -1 nogil
    cdef bint is_absent(self, Var u) noexcept nogil
    cdef bint is_within_or_absent(self, Var v, Set sees) except -1 nogil

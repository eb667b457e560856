cimport cython
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport Runs
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Var


@cython.final
cdef class Presence:
    cdef Prefix prefix
    cdef Store store
    cdef readonly long long clauses
    cdef vector[int] occurrences
    cdef ordered_set[int] ranks

    cdef int count_staged(self, int change) except -1 nogil
    cdef bint is_absent(self, Var u) noexcept nogil
    cdef bint excuses(self, Var v, Runs* sees) noexcept nogil

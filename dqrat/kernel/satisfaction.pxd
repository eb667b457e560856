cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.presence cimport Presence
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref, Var


@cython.final
cdef class Satisfaction:
    cdef Kernel kernel
    cdef Prefix prefix
    cdef Store store
    cdef Presence presence
    cdef vector[char] held
    cdef vector[Var] growing
    cdef Ref traced, spent
    cdef Lit spent_on

    cdef int begin(self) except -1 nogil
    cdef bint is_true(self) noexcept nogil
    cdef int step(self, int kind, int* names, int size) except -1 nogil
    cdef int add_lemma(self, int* names, int size) except -1 nogil
    cdef int reduce(self, int* names, int size) except -1 nogil
    cdef int delete(self, int* names, int size) except -1 nogil
    cdef int needs_no_test(self, Lit pivot) except -1 nogil
    cdef int change_existential(self, int* names, int size) except -1 nogil
    cdef bint may_grow(self, Var x) noexcept nogil
    cdef int find_growing(self, Lit p) except -1 nogil
    cdef int remove_staged(self) except -1 nogil
    cdef int trace_conflict(self) except -1 nogil

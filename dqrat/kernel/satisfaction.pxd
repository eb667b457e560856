cimport cython

from dqrat.kernel.holds cimport Holds
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.presence cimport Presence
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref


@cython.final
cdef class Satisfaction:
    cdef Kernel kernel
    cdef Prefix prefix
    cdef Store store
    cdef Presence presence
    cdef Holds holds
    cdef Ref traced

    cdef int begin(self) except -1 nogil
    cdef bint is_true(self) noexcept nogil
    cdef int step(self, int kind, int* names, int size) except -1 nogil
    cdef int add_lemma(self, int* names, int size) except -1 nogil
    cdef int reduce(self, int* names, int size) except -1 nogil
    cdef int delete(self, int* names, int size) except -1 nogil
    cdef int judge_deletion(self, Lit pivot) except -1 nogil
    cdef void note_pivot(self, Lit pivot) noexcept nogil
    cdef int finish(self) except -1 nogil
    cdef int units_satisfy(self) except -1 nogil
    cdef int count_staged(self, int change) except -1 nogil
    cdef int change_existential(self, int* names, int size) except -1 nogil
    cdef int remove_staged(self) except -1 nogil
    cdef int trace_conflict(self) except -1 nogil

from dqrat.kernel.holds cimport Holds
from dqrat.kernel.presence cimport Presence
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref


cdef class Satisfaction(Kernel):
    cdef Presence presence
    cdef Holds holds
    cdef Ref traced  # the top-level conflict whose clauses are marked as NEEDED

    cdef int judge_deletion(self, Lit pivot) except -1 nogil
    cdef void note_pivot(self, Lit pivot) noexcept nogil
    cdef bint finish(self) except -1 nogil
    cdef Ref unsatisfied(self) except -1 nogil
    cdef int count_staged(self, int change) except -1 nogil
    cdef bint remove_copy(self) except -1 nogil
    cdef int begin(self) except -1 nogil
    cdef bint is_decided(self) noexcept nogil
    cdef bint tidy(self) except -1 nogil
    cdef int add_lemma(self, int* names, int size) except -1 nogil
    cdef int reduce(self, int* names, int size) except -1 nogil
    cdef int delete(self, int* names, int size) except -1 nogil
    cdef int change_existential(self, int* names, int size) except -1 nogil

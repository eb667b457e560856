from dqrat.kernel.chains cimport Chain
from dqrat.kernel.types cimport Lit, Ref, Var


cdef class Tracer:
    cdef bint wants_chains

    cdef int implied(self, Ref candidate, Chain chain) except -1 nogil
    cdef int accepted(self, int rule, Lit pivot, Ref premise) except -1 nogil
    cdef int added(self, Ref ref) except -1 nogil
    cdef int removing(self, Var x, Var u) except -1 nogil
    cdef int compacting(self) except -1 nogil
    cdef int needed(self, Ref ref) except -1 nogil
    cdef int justified(self, Lit literal, Ref reason) except -1 nogil

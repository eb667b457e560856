from dqrat.kernel.types cimport Ref


cdef class Tracer:
    cdef int needed(self, Ref ref) except -1 nogil

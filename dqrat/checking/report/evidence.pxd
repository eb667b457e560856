cimport cython

from dqrat.kernel.paths cimport Link
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref


@cython.final
cdef class Explainer:
    cdef Kernel kernel
    cdef object symbols
    cdef dict rule_names
    cdef set involved
    cdef readonly dict data
    cdef readonly long long budget

    cdef object symbol(self, Lit literal)
    cdef list literals(self, Ref ref)
    cdef str clause(self, Ref ref)
    cdef list resolvent(self, list clause)
    cdef list reduction_evidence(self, list names)
    cdef list links_to(self, Link end)
    cdef list path_from(self, Lit universal, Lit literal)
    cdef bint holds_on(self, Lit pivot) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref


@cython.final
cdef class Cover:
    cdef Store store
    cdef vector[vector[Ref]] satisfied_by  # clauses, by a true literal's negation; at first by NONE
    cdef vector[Lit] previous  # the negated literals of the last term

    cdef Ref unsatisfied(self) except -1

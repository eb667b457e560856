cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.propagation cimport Propagator
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref, Var


@cython.final
cdef class Chain:
    cdef Store store
    cdef Propagator propagator
    cdef vector[Lit] units  # the top-level literals that it uses
    cdef vector[Ref] clauses
    cdef bint is_exact  # each clause but the last is unit at its turn, and no unit is needed
    cdef vector[char] seen
    cdef vector[Var] visited
    cdef vector[Var] stack  # a negated variable has had its antecedents pushed

    cdef int find(self, Ref conflict, Lit true, Var* antecedents, size_t count) except -1 nogil
    cdef bint follow_trail(self, Var* antecedents, size_t count) except -1 nogil
    cdef int search(self, Ref conflict, Lit true) except -1 nogil
    cdef int push_antecedents(self, Ref ref) except -1 nogil

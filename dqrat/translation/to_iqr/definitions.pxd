cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.witness cimport Construction


@cython.final
cdef class Definitions(Construction):
    cdef vector[Lit] stack, operands, tree
    cdef vector[Lit] on_path  # by variable: its literal on the search's current path, or NONE
    cdef vector[Var] failed_for  # by literal: the last universal from which it could not be freed
    cdef readonly long long count  # of the literals that were defined

    cdef bint remove(self, Var x, Var u) except -1
    cdef bint define_without(self, Lit literal, Var u) except -1
    cdef bint push_operands(self, Lit literal, Var u) except -1
    cdef bint define(self, Lit literal) except -1
    cdef Lit rest_is_true(self, Ref ref, Lit literal) except -1

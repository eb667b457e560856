cimport cython
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from dqrat.kernel.paths cimport Paths
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.witness cimport Construction


@cython.final
cdef class Copies(Construction):
    cdef vector[Var] queue  # the variables whose copies are still to be made
    cdef vector[vector[Lit]] falsified  # by variable: the universal literals false in its copy
    cdef unordered_set[long long] in_components  # pairs of a queued variable and its universal
    cdef vector[long long] queued_in_round  # by universal: `count` + 1 while it has a queued copy
    cdef vector[Lit] literals
    cdef readonly long long count  # how often the queued copies have been made

    cdef bint is_queued(self, Var x, Var u) noexcept
    cdef bint has_queued(self, Var u) noexcept
    cdef bint add_alone(self, Var x, Lit p) except -1
    cdef int add_component(self, Paths component, Lit p) except -1
    cdef int add(self, Var x, Lit p) except -1
    cdef int finish(self) except -1
    cdef int plan_copy(self, Var x) except -1
    cdef int copied(self, Ref ref, int image) except -2

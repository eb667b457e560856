cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit, Var
from dqrat.formula.levels cimport Levels
from dqrat.resolution.resolvent cimport Resolvent
from dqrat.formula.schemes cimport Relation

ctypedef pair[int, Lit] Entry  # a literal's level, and the literal


@cython.final
cdef class Reducer:
    cdef Resolvent resolvent
    cdef Levels levels
    cdef Relation relation
    cdef bint terms, by_levels
    cdef vector[Entry] blocking, candidates
    cdef vector[Lit] last_blocker, free
    cdef long long cost

    cdef bint is_reducible_kind(self, Var v) noexcept
    cdef bint blocks(self, Var v, Var reduced) except -1
    cdef Lit rightmost(self) noexcept
    cdef Lit blocker(self, Lit literal, Lit rightmost) except -1
    cdef void start_chain(self) noexcept
    cdef int follow(self, Lit literal) except -1
    cdef int find_free(self) except -1

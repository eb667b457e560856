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
    cdef bint terms
    cdef bint by_levels  # a QBF under the trivial scheme: levels alone decide what blocks
    cdef vector[Entry] blocking  # a heap, rightmost first; some may have left the resolvent
    cdef vector[Entry] candidates  # the reducible literals; a heap too if `by_levels`
    cdef vector[Lit] last_blocker  # by variable
    cdef vector[Lit] free
    cdef long long cost  # how many literals were examined since the last pulse

    cdef bint is_reducible_kind(self, Var v) noexcept
    cdef bint blocks(self, Var v, Var reduced) except -1
    cdef Lit rightmost(self) noexcept
    cdef Lit blocker(self, Lit literal, Lit rightmost) except -1
    cdef void start_chain(self) noexcept
    cdef int follow(self, Lit literal) except -1
    cdef int find_free(self) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag

cdef enum:
    FALSE = 0  # the two constants, as literals
    TRUE = 1
    TRIVIAL = -1  # the node of a clause that needs no derivation: it has TRUE, or is a tautology
    WORK_PER_PULSE = 1048576  # literals

cdef struct Implied:
    Lit literal  # or FALSE for the conflict
    int node


@cython.final
cdef class Prover:
    cdef Dag dag
    cdef object monitor
    cdef vector[Lit] goal, clause, reduced
    cdef vector[int] premises, chain
    cdef vector[signed char] values  # by literal: 1, -1, or 0 if unassigned
    cdef vector[char] is_used  # by variable
    cdef vector[Implied] trail
    cdef long long work  # since the last look at the time limit

    cdef void start(self) noexcept
    cdef void forget_goal(self) noexcept
    cdef int want(self, Lit literal) except -1
    cdef int use(self, int node) except -1
    cdef int use_all(self, vector[int]* nodes) except -1
    cdef int prove(self, bint exactly=*) except -2
    cdef bint assume_goal_false(self) except -1
    cdef int propagate(self) except -1
    cdef int count_work(self, long long literals) except -1
    cdef int analyse(self, bint exactly) except -1
    cdef void unassign(self) noexcept
    cdef int reduce(self, int node, Lit* literals, size_t size) except -2

cimport cython
from libcpp.vector cimport vector

from dqrat.checking.lanes.propagation cimport LanePropagator, Long, Short
from dqrat.checking.lanes.window cimport Window

cdef enum:
    HOT_ROUNDS = 20  # a clause stays hot for this long after it was unit or false
    COOLING_ROUNDS = 8  # between calls of `cool`
    PRUNING_LAG = 8  # vectors of lemmas between calls of `prune`
    # Work is counted in visits to a cold short clause. These are the costs of other visits.
    HOT_SHORT = 2
    LONG_HEAD = 2
    LONG_REST = 9  # and a part for each literal


@cython.final
cdef class Sweeper:
    cdef Window window
    cdef LanePropagator propagator
    cdef size_t admitted  # the entries before this place are in the lists below, or are dead
    cdef vector[Short] hot_short, cold_short
    cdef vector[Long] hot_long, cold_long
    cdef int hot_rounds, cooling_rounds
    cdef int pruned_at  # the oldest lemma under test at the last call of `prune`
    cdef double work

    cpdef double run(self, double budget, double rate) except -1
    cdef int test_lemmas(self, double budget, double rate) except -1 nogil
    cpdef int decided(self) noexcept nogil
    cdef bint is_over(self, double budget, double rate) noexcept nogil
    cdef int find_chains(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef int admit(self, size_t lemma, bint is_hot) except -1 nogil
    cdef int sweep_hot(self) except -1 nogil
    cdef int sweep_cold(self) except -1 nogil
    cdef int sweep_group(self, Long* clauses, int size) noexcept nogil
    cdef int make_room(self, size_t firings) except -1 nogil
    cdef int cool(self) except -1 nogil
    cdef void prune(self) noexcept nogil

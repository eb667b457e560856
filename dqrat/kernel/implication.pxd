cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.kernel.chains cimport Chain
from dqrat.kernel.memory cimport Zeroed
from dqrat.kernel.propagation cimport Propagator
from dqrat.kernel.store cimport Store
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.kernel.units cimport Units

cdef enum:
    COOLING_PERIOD = 10  # ticks between calls of `cool`, for each word that it has to read
    # Limits on propagation that may find nothing, in ticks for each literal of recent conflicts.
    RECURRING_BUDGET = 2  # on a level of recurring literals
    HOT_TICKS = 16  # in the hot tier alone, before the cold tier is visited too

cdef struct Streak:  # the numbers of tests wrap around, which can only spoil the order of assumptions
    unsigned short first
    unsigned short last


@cython.final
cdef class Implication:
    cdef Store store
    cdef Propagator propagator
    cdef Units units
    cdef Tracer tracer
    cdef bint marking
    cdef bint is_known  # the staged lemma is known to be implied
    cdef Chain chain
    cdef Ref shortcut  # a clause for the next test to try first, or NONE
    cdef Ref candidate  # the clause E if the current test is of C ∪ outer(E, p); else NONE
    cdef unsigned short tests
    cdef Zeroed[Streak] streaks  # by literal: the last run of consecutive tests that had it
    cdef vector[pair[unsigned, Lit]] recurring
    cdef vector[char] seen
    cdef Zeroed[Var] analysed  # the first `count` are the variables behind the conflict
    cdef size_t count
    cdef vector[Ref] guide  # clauses for the next test to try before any other
    cdef long long guided  # how many tests a guide has decided
    cdef vector[Ref] used  # clauses for `promote` to move to the hot tier
    cdef long long cooled_at
    cdef long long recent_size  # roughly, the variables behind the last 16 conflicts together

    cdef int fit(self, size_t variables) except -1 nogil
    cdef bint implied(self) except -1 nogil
    cdef bint implied_with(self, vector[Lit]* more, Ref candidate) except -1 nogil
    cdef bint is_subsumed_by(self, Ref ref) noexcept nogil
    cdef bint follow_guide(self) except -1 nogil
    cdef void keep_shared_levels(self) noexcept nogil
    cdef bint assume_recurring(self) except -1 nogil
    cdef bint assume_false(self, vector[Lit]* literals) except -1 nogil
    cdef bint close_level(self, Ref conflict, Lit true) except -1 nogil
    cdef bint conclude(self, Ref conflict, Lit true) except -1 nogil
    cdef int analyse(self, Ref conflict, Lit true) except -1 nogil
    cdef int justify_new_reason(self) except -1 nogil
    cdef int use(self, Ref ref, Var implied) except -1 nogil
    cdef int need(self, Ref ref) except -1 nogil
    cdef int promote(self) except -1 nogil
    cdef int cool(self) except -1 nogil

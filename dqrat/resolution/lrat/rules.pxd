cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit
from dqrat.resolution.lrat.clauses cimport ClausesById, LratClause
from dqrat.resolution.lrat.reading cimport ClauseId, LratReader
from dqrat.resolution.lrat.writing cimport LratPremise, LratTranslator

cdef enum:
    LRAT_WORK_PER_PULSE = 4194304  # literals


@cython.final
cdef class LratChecker:
    cdef Prefix prefix
    cdef LratReader step
    cdef ClausesById clauses
    cdef LratTranslator translator
    cdef object monitor
    cdef public object on_step
    cdef bint ata_only
    cdef vector[Lit] lemma
    cdef vector[char] is_false  # by literal; a literal and its negation may both be false
    cdef vector[Lit] trail  # its first `assigned` entries are the false literals
    cdef size_t assigned
    cdef vector[LratPremise] premises  # by hint: its clause, or NULL
    cdef vector[LratPremise] chain  # the premises that have assigned a literal, and the conflict
    cdef long long work
    cdef readonly long long by_ata, by_rat, deletions
    cdef readonly ClauseId candidate  # the RAT candidate that is being tested, or 0
    cdef readonly size_t first_hint, last_hint  # of the chain that is being followed

    cdef int check_lemma(self) except -1
    @cython.locals(literal=Lit)
    cdef int read_lemma(self) except -1
    cdef int look_up_hints(self) except -1
    cdef bint follow_chain(self, size_t first) except -1
    cdef int refuse_hint(self, size_t i) except -1
    cdef int check_rat(self) except -1
    @cython.locals(is_satisfied=bint)
    cdef int check_candidate(self, LratClause* clause, size_t first) except -1
    cdef inline void falsify(self, Lit literal) noexcept
    cdef void backtrack(self, size_t size) noexcept
    cdef int add(self, ClauseId id, bint is_rat) except -1
    cdef int delete(self, ClauseId id) except -1

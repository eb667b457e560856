from libcpp.vector cimport vector

from dqrat.kernel.chains cimport Chain
from dqrat.kernel.dependencies cimport Set
from dqrat.kernel.implication cimport Implication
from dqrat.kernel.paths cimport Paths
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.propagation cimport Propagator
from dqrat.kernel.rules cimport Rules
from dqrat.kernel.store cimport Store
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.kernel.units cimport Units

cdef enum ChangeKind:  # the changes that the journal records, with their `subject` and `detail`
    ADDED  # a lemma; its pivot
    ASSUMED  # a reduction's premise that was not live; the literal to reduce
    REDUCED  # a reduction's result; the literal reduced
    DELETED  # a clause; NONE, or its pivot if a satisfaction proof deleted it by DQRAT∃
    GAINED  # an existential whose set grew; the index in `gains`
    LOST  # an existential; the universal that left its set

cdef struct Change:
    int kind
    int subject
    int detail
    Ref premise  # of REDUCED

cdef struct Gain:
    Set set  # the set before the change; once that is undone, the set after it
    vector[Var] sources  # the variables whose sets were added


cdef class Kernel:
    cdef readonly Prefix prefix
    cdef readonly Store store
    cdef Propagator propagator
    cdef Units units
    cdef Implication implication
    cdef Paths paths
    cdef Rules rules
    cdef bint stressed  # for tests: tiny thresholds, and assertions that read all clauses
    cdef bint keep_units
    cdef bint judging  # if not, a step's form is checked, and its rule is left to the caller
    cdef bint on_trust  # the step is taken on trust, so no test is about to use its lemma
    cdef bint journaling  # changes are recorded so that they can be undone; clauses never move
    cdef size_t fitted, garbage_allowance
    cdef readonly long long collections
    cdef int culprit  # the number in an invalid step that is at fault
    cdef Ref last_added  # the clause that a step has last added, or added a copy of
    cdef vector[Change] journal
    cdef vector[Gain] gains
    cdef vector[Var] sources  # if journaling, the variables whose sets have been gathered

    cdef void configure(self, bint keep_units, bint ata_only, bint journaling) noexcept nogil
    cdef void trace(self, Tracer tracer) noexcept
    cdef int begin(self) except -1 nogil
    cdef void halt(self) noexcept nogil
    cdef bint is_halted(self) noexcept nogil
    cdef bint is_refuted(self) noexcept nogil
    cdef bint is_decided(self) noexcept nogil
    cdef int top_value(self, Lit literal) noexcept nogil
    cdef Ref reason(self, Lit literal) noexcept nogil
    cdef int step(self, int kind, int* names, int size, bint judging) except -1 nogil
    cdef int apply(self, int kind, int* names, int size) except -1 nogil
    cdef int add_implied_lemma(self, int* names, int size, Chain chain) except -1 nogil
    cdef bint tidy(self) except -1 nogil
    cdef int compact(self) except -1 nogil
    cdef int collect_sets(self) except -1 nogil
    cdef int add_lemma(self, int* names, int size) except -1 nogil
    cdef int guess_dependencies(self) except -1 nogil
    cdef int delete(self, int* names, int size) except -1 nogil
    cdef int reduce(self, int* names, int size) except -1 nogil
    cdef int stage_reduction(self, int* names, int size) except -1 nogil
    cdef int declare_universals(self, int* names, int size) except -1 nogil
    cdef int change_existential(self, int* names, int size) except -1 nogil
    cdef bint stage_declared(self, int* names, int size) except -1 nogil
    cdef int add_staged(self, int kind, int rule, Lit pivot, Ref premise=*) except -1 nogil
    cdef int remove_staged(self, bint keep_units) except -1 nogil
    cdef void start_gathering(self) noexcept nogil
    cdef int gather(self, Var v) except -1 nogil
    cdef int grant(self, Var x, Set more) except -1 nogil
    cdef Var declare(self, int name, bint universal) except -1 nogil
    cdef int fit(self) except -1 nogil
    cdef int record(self, int kind, int subject, int detail, Ref premise=*) except -1 nogil
    cdef bint collect_garbage(self) except -1 nogil

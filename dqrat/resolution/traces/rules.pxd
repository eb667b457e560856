cimport cython
from libcpp.vector cimport vector

from dqrat.io.formats.qrp cimport Step, Trace
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit
from dqrat.resolution.traces.cover cimport Cover
from dqrat.resolution.dag cimport Dag
from dqrat.formula.levels cimport Levels
from dqrat.resolution.traces.reduction cimport Reducer
from dqrat.resolution.resolvent cimport Resolvent
from dqrat.formula.schemes cimport Relation

cpdef enum:  # what the DAG records
    STEPS  # only the steps' clauses, which is all that a check needs
    CHAINS  # the resolvents at each reduction too
    RESOLUTIONS  # every resolvent, as merges and strategies need

cdef enum:
    WORK_PER_PULSE = 65536  # literals

cdef enum Progress:  # of a step that has no node
    UNNEEDED = -1
    UNCHECKED = 0


@cython.final
cdef class TraceChecker:
    cdef readonly Trace trace
    cdef Prefix prefix
    cdef Store store
    cdef readonly Relation relation
    cdef readonly Levels levels
    cdef readonly Dag dag
    cdef Resolvent resolvent
    cdef Reducer reducer
    cdef Cover cover
    cdef object monitor
    cdef readonly object formula
    cdef readonly bint terms  # the steps are terms
    cdef readonly bint dual  # the rules for terms apply; not so on a circuit's negation
    cdef readonly int recording
    cdef readonly size_t position  # of the step being checked
    cdef readonly long long axioms, resolutions, reductions, merges, qu_pivots
    cdef long long work  # literals handled since the last pulse
    cdef vector[int] nodes  # for each step: its node, or UNNEEDED or UNCHECKED
    cdef vector[int] premises  # the nodes of the current step's premises
    cdef vector[int] links  # the premises resolved since the last node was recorded
    cdef vector[int] last_premise  # the index of the last of `premises` that has it
    cdef vector[int] dag_steps  # by node: the position of the step that made it
    cdef vector[Lit] reduced

    cdef int mark_cone(self) except -1
    cdef int check(self) except -1
    cdef int axiom(self) except -1
    cdef int chain(self) except -1
    cdef int record(self, int node, int position, Lit pivot) except -1
    cdef Lit choose_pivot(self, int node) except -1
    cdef int check_merges(self, Lit pivot, int node) except -1
    cdef int take_in(self, int node, Lit pivot, bint following) except -1
    cdef int reduce_between(self, int position) except -1
    cdef int reduce_to_staged(self) except -1
    cdef int drop_reduced(self) except -1
    cdef int count_work(self, long long literals) except -1
    cdef object symbol(self, Lit literal)
    cdef object variable(self, Lit literal)

cimport cython
from libcpp.vector cimport vector

from dqrat.io.qrp cimport Step, Trace
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Var
from dqrat.resolution.dag cimport Dag
from dqrat.resolution.levels cimport Levels
from dqrat.schemes cimport Relation


@cython.final
cdef class TraceChecker:
    cdef Trace trace
    cdef Prefix prefix
    cdef Store store
    cdef readonly Relation relation
    cdef readonly Levels levels
    cdef readonly Dag dag
    cdef readonly bint terms
    cdef readonly long long line, axioms, resolutions, reductions, merges, qu_pivots
    cdef vector[int] nodes, premises, comes_again, dag_steps
    cdef vector[Lit] reduced

    cdef int mark_cone(self) except -1
    cdef int check(self, size_t i) except -1
    cdef int axiom(self) except -1
    cdef int chain(self) except -1
    cdef Lit choose_pivot(self, int node) except -1
    cdef int check_merges(self, Lit pivot, int node) except -1
    cdef int reduce(self, int position, bint last) except -1
    cdef bint is_reducible_kind(self, Var v) noexcept
    cdef bint blocks(self, Var v, Var reduced) except -1
    cdef Lit blocker(self, Var reduced) except -1
    cdef int name(self, Lit literal) noexcept

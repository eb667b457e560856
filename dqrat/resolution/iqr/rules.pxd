cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref
from dqrat.resolution.dag cimport Dag
from dqrat.resolution.resolvent cimport Resolvent

cdef struct LiveClause:
    vector[Lit] literals
    int node  # in the DAG, if there is one


@cython.final
cdef class IndExtChecker:
    cdef Prefix prefix
    cdef Store store
    cdef readonly object symbols
    cdef readonly Dag dag
    cdef Resolvent resolvent
    cdef unordered_map[int, LiveClause] live  # by id
    cdef int last_id
    cdef vector[Lit] clause, reduced, condition
    cdef vector[int] nodes
    cdef vector[char] is_undefined  # by variable: an existential that awaits its `s` line
    cdef unordered_set[Ref] underived  # in a proof of truth: the formula's clauses not yet derived
    cdef readonly bint proves_truth, complete
    cdef long long axioms, reductions, resolutions, chains
    cdef long long extensions, skolems, weakenings, deletions

    cdef int state(self, int id, int* names, int size) except -1
    cdef int infer(self, int id, int* premises, int count) except -1
    cdef Lit clash(self, vector[Lit]* first, vector[Lit]* second) except -1
    cdef int reduce_to_staged(self, str rule, str premise) except -1
    cdef int chain(self, int id, int* premises, int count) except -1
    cdef int propagate(self, int id, bint last) except -1
    cdef int extend(self, int* numbers, int size) except -1
    cdef int define(self, int id, int name, int literal) except -1
    cdef int weaken(self, bint universal, int* names, int size) except -1
    cdef int delete(self, int* ids, int count) except -1
    cdef int require_next(self, int id) except -1
    cdef int require_new(self, str rule, int name) except -1
    cdef Lit declared(self, int name) except -1
    cdef LiveClause* live_clause(self, int id) except NULL
    cdef int keep(self, int id, vector[Lit]* clause, int node) except -1
    cdef object symbol(self, Lit literal)
    cdef list names(self, vector[Lit]* clause)

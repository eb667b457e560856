cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit
from dqrat.resolution.lrat.clauses cimport LratClause
from dqrat.resolution.resolvent cimport Resolvent

ctypedef LratClause* LratPremise


@cython.final
cdef class LratTranslator:
    cdef Prefix prefix
    cdef Writer drat, iqr
    cdef bint deleting
    cdef size_t formula_variables
    cdef Resolvent literals
    cdef vector[int] spent  # ids that wait for their `d` line
    cdef readonly int last_id
    cdef readonly bint is_refuted, has_all_chains

    cdef int add(self, vector[Lit]* lemma, vector[LratPremise]* chain, bint is_rat) except -1
    cdef int conclude_with(self, LratClause* empty_clause) except -1
    cdef int start_line(self, int kind, Lit* literals, size_t size) except -1
    cdef int write_axiom(self, LratClause* clause) except -1
    cdef int delete(self, LratClause* clause) except -1

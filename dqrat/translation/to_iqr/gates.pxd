cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit, Var
from dqrat.resolution.dag cimport Dag
from dqrat.translation.to_iqr.prover cimport Prover


@cython.final
cdef class Gates:
    cdef Dag dag
    cdef Prefix prefix, taken
    cdef Prover prover
    cdef int last_name
    cdef unordered_map[long long, int] conjunctions  # DEFINITION nodes by operands; 0 is none
    cdef unordered_map[long long, int] twins  # DEFINITION nodes by variable and universal literal
    cdef vector[int] definition_of  # by variable: the node of a conjunction, or -1
    cdef vector[Lit] condition
    cdef Var first_gate
    cdef vector[Var] vacant  # places in the prefix whose gates are no longer in use

    cdef int fresh_name(self) except -1
    cdef int define(self, Lit a, Lit b, vector[Lit]* condition) except -1
    cdef int forget(self, vector[char]* is_in_use) except -1
    cdef Lit cite(self, int definition) except -1
    cdef bint has_operand(self, Lit gate, Lit operand) noexcept
    cdef Lit conjunction(self, Lit a, Lit b) except -1
    cdef Lit disjunction(self, Lit a, Lit b) except -1
    cdef Lit choice(self, Lit condition, Lit then, Lit otherwise) except -1
    cdef Lit wide_conjunction(self, vector[Lit]* tree) except -1
    cdef int cite_path(self, vector[Lit]* tree, Lit leaf) except -1
    cdef bint depends(self, Lit literal, Var u) noexcept
    cdef Lit twin(self, Lit literal, Lit under) except -1
    cdef Lit copy(self, Lit literal, vector[Lit]* condition) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit, Var
from dqrat.resolution.dag cimport Dag
from dqrat.formula.levels cimport Levels
from dqrat.strategy.aig cimport Aig

cdef struct Restricted:
    int top  # the node is satisfied
    int uses_first  # the premise is still part of the node's derivation
    int uses_second


@cython.final
cdef class SchemeExtractor:
    cdef Dag dag
    cdef Levels levels
    cdef Aig aig
    cdef object monitor
    cdef bint qu
    cdef vector[int] values  # by variable: its value as a literal of `aig`, or -1 if unassigned
    cdef vector[int] contains  # by entry of `dag.literals`: the restricted clause has it
    cdef vector[int] gathered  # by literal: the resolvent being built has it
    cdef vector[int] polarities
    cdef vector[Restricted] nodes

    cdef int restrict(self) except -1
    cdef int restrict_resolution(self, int i) except -1
    cdef int has(self, int i, Lit literal) except -1
    cdef int polarity(self, Var u) except -1

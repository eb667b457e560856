cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag
from dqrat.formula.levels cimport Levels
from dqrat.strategy.aig cimport Aig


@cython.final
cdef class LinearExtractor:
    cdef Dag dag
    cdef Levels levels
    cdef Aig aig
    cdef vector[int] phases  # the phase of each entry of `dag.literals`
    cdef vector[int] phase  # by variable, in the current node before its reduction
    cdef vector[int] owner  # by variable: 2 * the node that set `phase`, + 1 for a second premise
    cdef vector[int] reduced_at  # by literal: the last node that reduced it
    cdef vector[pair[int, Lit]] ordered
    cdef vector[vector[pair[int, int]]] decisions  # by variable: conditions with values

    cdef int inherit(self, int i) except -1
    cdef int decide(self, int i) except -1

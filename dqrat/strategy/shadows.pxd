cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag
from dqrat.formula.levels cimport Levels
from dqrat.strategy.aig cimport Aig


@cython.final
cdef class ShadowExtractor:
    cdef Dag dag
    cdef Levels levels
    cdef Aig aig
    cdef vector[int] phases, phase, owner, reduced_at
    cdef vector[pair[int, Lit]] ordered
    cdef vector[vector[pair[int, int]]] decisions

    cdef int inherit(self, int i) except -1
    cdef int decide(self, int i) except -1

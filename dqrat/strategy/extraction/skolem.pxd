cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag
from dqrat.strategy.aig cimport Aig


@cython.final
cdef class SkolemExtractor:
    cdef Dag dag
    cdef readonly Aig aig
    cdef object monitor
    cdef vector[int] functions  # by variable: its literal in `aig`
    cdef vector[int] stack
    cdef vector[char] is_read  # by variable: some Skolem function reads it
    cdef unordered_map[long long, int] cofactors  # by gate and the input literal that is true
    cdef unsigned rounds

    cdef int mark_read(self) except -1
    cdef int define(self, int node) except -1
    cdef int function(self, Lit literal) noexcept
    cdef int cofactor(self, int literal, int true) except -1
    cdef int known_cofactor(self, int literal, int true) except -2
    cdef int count_round(self) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.types cimport Lit
from dqrat.resolution.lrat.reading cimport ClauseId

cdef struct LratClause:
    int size
    int translated_id  # in IndExtQURes, or 0 if it has none yet
    Lit literals[1]  # and the further ones behind it

cdef struct IdSlot:
    ClauseId id  # 0 in a free slot
    LratClause* clause  # NULL in a free slot


@cython.final
cdef class ClausesById:
    cdef vector[IdSlot] slots
    cdef int shift
    cdef size_t count, empty_clauses, literals
    cdef vector[vector[ClauseId]] occurrences  # by literal; empty while there is no index
    cdef size_t indexed_literals

    cdef size_t home(self, ClauseId id) noexcept
    cdef IdSlot* slot(self, ClauseId id) noexcept
    cdef LratClause* insert(self, ClauseId id, vector[Lit]* literals) except NULL
    cdef int grow(self) except -1
    cdef void remove(self, IdSlot* slot) noexcept
    cdef int index(self, ClauseId id, LratClause* clause) except -1
    cdef vector[ClauseId]* with_literal(self, Lit literal) except NULL

cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.lists cimport Lists
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport DEAD, HEADER, Clause, Lit, Ref, clause_at
from dqrat.kernel.views cimport ClauseView, LiveClauses, Occurrences

cdef struct Slot:
    unsigned hash
    Ref ref


cdef Ref find_occurrence(void* store, Lit literal, size_t i) noexcept nogil


@cython.final
cdef class Store:
    cdef int* arena  # not a vector, since `realloc` grows a large allocation without copying it
    cdef size_t end  # words of the arena in use
    cdef size_t capacity
    cdef size_t growth  # the factor by which the arena grows
    cdef size_t garbage  # words of the arena in dead clauses
    cdef size_t short_clause  # up to this size, a clause is simply scanned for a literal
    cdef vector[Slot] table  # linear probing; the size is a power of two
    cdef size_t count  # distinct live clauses
    cdef readonly unordered_map[Ref, size_t] extra_copies  # of the COPIED clauses
    cdef vector[Lit] staged
    cdef vector[char] is_staged
    cdef unsigned staged_hash, hash_mask
    cdef int staged_clashes  # variables staged in both signs
    cdef Lists occurrences  # by literal
    cdef Occurrences reader
    cdef bint indexed  # the occurrence lists are built when a step first needs them
    cdef size_t listed_end  # the clauses from this place on are not on the lists yet
    cdef int required  # the flags that a clause must have to be on the occurrence lists
    cdef long long additions  # changes whenever a list may have gained a clause
    cdef unordered_map[Ref, vector[Lit]] sorted_copies  # of the long clauses that `has` searched

    cdef int fit(self, size_t variables) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void clear_stage(self) noexcept nogil
    cdef int stage(self, Lit literal) except -1 nogil
    cdef int stage_known(self, Prefix prefix, int* names, int size) except -1 nogil
    cdef int stage_literals(self, Lit* literals, int size) except -1 nogil
    cdef int stage_clause(self, Ref ref) except -1 nogil
    cdef void unstage(self, Lit literal) noexcept nogil
    cdef Slot* find(self) noexcept nogil
    cdef Slot* find_staged_of(self, Store other) noexcept nogil
    cdef void anticipate(self, Prefix prefix, int* names, int size, bint reduced) noexcept nogil
    cdef bint equals_staged(self, Clause* clause) noexcept nogil
    cdef bint has(self, Ref ref, Lit literal) except -1 nogil
    cdef Ref add(self) except -1 nogil
    cdef size_t copies(self, Ref ref) noexcept nogil
    cdef bint remove_extra_copy(self, Ref ref) noexcept nogil
    cdef void remove(self, Slot* slot) noexcept nogil
    cdef int resize_arena(self, size_t capacity) except -1 nogil
    cdef int resize_table(self, size_t size) except -1 nogil
    cdef bint is_listed(self, Ref ref) noexcept nogil
    cdef int add_occurrences(self, Ref ref) except -1 nogil
    cdef int build_index(self) except -1 nogil
    cdef int list_new_clauses(self) except -1 nogil
    cdef void forget_index(self) noexcept nogil
    cdef Occurrences* index(self) except NULL nogil
    cdef Ref occurrence(self, Lit literal, size_t i) noexcept nogil
    cdef bint occurs(self, Lit literal) except -1 nogil
    cpdef list names(self, Ref ref, Prefix prefix)
    cdef int plan_compaction(self) except -1 nogil
    cdef Ref new_place(self, Ref ref) noexcept nogil
    cdef int compact(self) except -1 nogil

    cdef inline ClauseView clause(self, Ref ref) noexcept nogil:
        cdef Clause* stored = clause_at(self.arena, ref)
        cdef ClauseView view
        view.literals, view.size, view.flags = stored.literals, stored.size, stored.flags
        return view

    cdef inline LiveClauses live(self) noexcept nogil:
        cdef LiveClauses each
        each.arena, each.used, each.ref = &self.arena, &self.end, HEADER
        each.header, each.dead = HEADER, DEAD
        return each

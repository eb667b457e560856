cimport cython
from libcpp.vector cimport vector

ctypedef int Set  # the number of a node

cpdef enum:
    EMPTY = 0

cdef enum:  # the operations
    UNION = 1
    INTERSECTION
    DIFFERENCE
    SUBSET

cdef struct SetNode:
    int low  # the least member
    int high  # one more than the greatest
    int size
    Set left  # EMPTY if the set is a run
    Set right

cdef struct Answer:
    int operation
    Set a
    Set b
    int result

cdef extern from *:
    int leading_zeros "__builtin_clz"(unsigned bits) noexcept nogil

cdef int middle_of(int low, int high) noexcept nogil
cdef size_t hash_pair(unsigned a, unsigned b) noexcept nogil


@cython.final
cdef class DependencySets:
    cdef vector[SetNode] nodes
    cdef vector[Set] table  # finds a node by its content, with linear probing
    cdef vector[Set] vacant  # the nodes that were freed
    cdef vector[Answer] answers  # the cache; a new answer replaces the one in its place
    cdef vector[char] is_marked
    cdef size_t count  # of the nodes in use

    cpdef int size(self, Set a) noexcept nogil
    cdef bint has_two_runs(self, Set a) noexcept nogil
    cdef bint contains(self, Set a, int rank) noexcept nogil
    cdef int count_below(self, Set a, int rank) noexcept nogil
    cdef int list_runs(self, Set a, vector[int]* borders) except -1 nogil
    cpdef bint subset(self, Set a, Set b) noexcept nogil
    cpdef Set run(self, int low, int high) except -1 nogil
    cdef Set of_runs(self, int* borders, size_t count) except -1 nogil
    cpdef Set unite(self, Set a, Set b) except -1 nogil
    cpdef Set intersect(self, Set a, Set b) except -1 nogil
    cpdef Set subtract(self, Set a, Set b) except -1 nogil
    cdef Set unite_all(self, Set* sets, size_t count) except -1 nogil
    cdef bint plainly_subset(self, Set a, Set b) noexcept nogil
    cdef Set combine(self, int operation, Set a, Set b) except -1 nogil
    cdef Set half(self, Set a, int middle, bint upper) except -1 nogil
    cdef Set join(self, Set left, Set right) except -1 nogil
    cdef Answer* cache_slot(self, int operation, Set a, Set b) noexcept nogil
    cdef Set* slot(self, SetNode node) noexcept nogil
    cdef Set store(self, SetNode node) except -1 nogil
    cdef int rebuild_table(self) except -1 nogil
    cdef int mark(self, Set a) except -1 nogil
    cdef int free_unmarked(self) except -1 nogil

cimport cython
from libcpp.map cimport map
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

ctypedef vector[int] Runs

cdef enum:
    EMPTY = 0  # the number of the empty set
    UNION = 1  # how many of two sets must hold a member
    INTERSECTION = 2

cdef struct Shared:
    Runs runs
    int users
    bint narrowed  # some cached sees(u) may be smaller for this set

cdef struct View:
    Runs runs
    size_t arrivals  # how many of the arrivals it reflects

cdef bint contains(Runs* runs, int rank) noexcept nogil
cdef bint subset(Runs* a, Runs* b) noexcept nogil
cdef int combine(Runs* a, Runs* b, int operation, Runs* out) except -1 nogil
cdef int all_but(int rank, Runs* out) except -1 nogil


@cython.final
cdef class DependencySets:
    cdef vector[Shared] sets
    cdef vector[int] vacant
    cdef map[Runs, int] numbers
    cdef unordered_map[int, View] views
    cdef vector[int] arrivals
    cdef Runs scratch

    cdef int acquire(self, Runs* runs) except -1 nogil
    cdef int release(self, int number) except -1 nogil
    cdef Runs* sees(self, int rank) except NULL nogil
    cdef int narrow(self, View* view, int rank, int number) except -1 nogil
    cdef void forget_views(self) noexcept nogil

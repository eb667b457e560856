cimport cython
from libcpp.map cimport map
from libcpp.vector cimport vector

ctypedef vector[int] Runs

cdef enum:
    EMPTY = 0  # the number of the empty set
    UNION = 1  # each value is how many of the two sets must hold a member
    INTERSECTION = 2

cdef struct Shared:
    Runs runs
    int users
    bint narrows  # some cached intersection would be larger without this set; see `views`
    long long birth  # how many sets were made before it

cdef bint contains(Runs* runs, int rank) noexcept nogil
cdef bint subset(Runs* a, Runs* b) noexcept nogil
cdef int combine(Runs* a, Runs* b, int operation, Runs* out) except -1 nogil
cdef int all_but(int rank, Runs* out) except -1 nogil
cdef int complement(Runs* runs) except -1 nogil
cdef int cardinality(Runs* runs) noexcept nogil


@cython.final
cdef class DependencySets:
    cdef vector[Shared] sets
    cdef vector[int] vacant
    cdef map[Runs, int] numbers
    cdef long long births

    cdef int acquire(self, Runs* runs) except -1 nogil
    cdef int release(self, int number) except -1 nogil

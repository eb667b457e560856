cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport DependencySets, Set

cdef struct Usage:
    int users  # how many variables have the set
    bint narrows  # some cached intersection would be larger without it
    long long since  # the version at which it got its first user

cdef struct Member:
    Set set
    long long since

cdef struct Segment:
    vector[Member] members
    size_t included  # how many of the members the intersection reflects
    Set intersection

cdef struct Seen:
    Set set
    long long version


@cython.final
cdef class SeesIndex:
    cdef DependencySets sets
    cdef vector[Usage] usage  # by set
    cdef bint indexed
    cdef unordered_map[long long, Segment] segments  # the i-th of length 2^h has key 32i + h
    cdef unordered_map[int, Seen] answers  # by rank: the last answer
    cdef vector[Member] pending  # new sets that are not in their segments yet
    cdef vector[long long] keys
    cdef vector[int] borders
    cdef long long version  # changes whenever a set gets its first user, or loses its last
    cdef long long removed  # how many sets have lost their last user since the index was built
    cdef int height  # of the segment tree

    cdef int acquire(self, Set set) except -1 nogil
    cdef int release(self, Set set) except -1 nogil
    cdef void forget(self) noexcept nogil
    cdef Set sees(self, int rank) except -1 nogil
    cdef int update_index(self) except -1 nogil
    cdef bint is_current(self, Member member) noexcept nogil
    cdef int find_segments(self, Set set) except -1 nogil
    cdef int update(self, Segment* segment) except -1 nogil

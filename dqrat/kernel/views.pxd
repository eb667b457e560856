cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport DependencySets, Runs

cdef struct Member:
    int number
    long long birth  # tells the set from a later one with the same number

cdef struct Block:
    vector[Member] members
    size_t included  # how many of the members the intersection reflects
    Runs intersection

cdef struct View:
    Runs runs
    long long version


@cython.final
cdef class Views:
    cdef DependencySets sets
    cdef bint indexed
    cdef unordered_map[long long, Block] blocks
    cdef unordered_map[int, View] views
    cdef vector[Member] arrivals
    cdef vector[long long] keys
    cdef long long version, departures
    cdef int height
    cdef Runs scratch

    cdef int arrive(self, int number) except -1 nogil
    cdef int depart(self, int number) except -1 nogil
    cdef Runs* sees(self, int rank) except NULL nogil
    cdef int update_index(self) except -1 nogil
    cdef bint is_current(self, Member member) noexcept nogil
    cdef int find_blocks(self, int number) except -1 nogil
    cdef int update(self, Block* block) except -1 nogil
    cdef int narrow(self, Runs* runs, Runs* other) except -1 nogil

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from dqrat.strategy.aig cimport Aig


cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t word) noexcept nogil

cdef struct Chunk:
    int word
    uint64_t positive
    uint64_t negative
    uint64_t all

cdef struct TreeNode:
    vector[Chunk] part
    int feature
    int child
    int literal


@cython.final
cdef class Samples:
    cdef vector[vector[uint64_t]] columns  # by feature: the samples that have it
    cdef readonly int count
    cdef vector[TreeNode] nodes  # the current tree; a node's children are `child` and `child` + 1

    cdef int best_split(self, vector[Chunk]* part, int true, int false) except -1
    cdef int split(self, size_t node, int feature) except -1

cimport cython
from libcpp cimport bool
from libcpp.vector cimport vector

from dqrat.io.writer cimport Writer
from dqrat.kernel.dependencies cimport Runs
from dqrat.kernel.paths cimport Paths
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Var


@cython.final
cdef class ReducedPrefix:
    cdef Prefix prefix
    cdef Paths paths
    cdef vector[Runs] kept
    cdef readonly long long pairs

    cdef int reduce(self, Var u, Writer proof) except -1


@cython.final
cdef class Relation:
    cdef Prefix prefix
    cdef Paths paths
    cdef vector[vector[bool]] rows

    cdef bint depends(self, Var x, Var u) except -1


cdef int write_removal(Writer proof, Prefix prefix, Var x, Var u) except -1

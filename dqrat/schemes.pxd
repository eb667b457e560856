cimport cython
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

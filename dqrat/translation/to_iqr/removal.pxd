cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.paths cimport Paths
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.gates cimport Gates
from dqrat.translation.to_iqr.prover cimport Prover
from dqrat.translation.to_iqr.repair cimport Repairs
from dqrat.translation.to_iqr.substitution cimport Substitution
from dqrat.translation.to_iqr.witness cimport Witness

cdef struct RemovalCosts:
    long long copy  # the last copy, counted from 1, that had the universal in its condition
    long long spent  # the cost of the walks for this universal's removals
    long long reviewed  # the value of `spent` when the joint witness was last considered


@cython.final
cdef class Removals:
    cdef Kernel kernel
    cdef Substitution substitution
    cdef Gates gates
    cdef Prover prover
    cdef Witness witness
    cdef Repairs repairs
    cdef Paths component, reach, other_reach
    cdef Var copied  # the variable whose copy is still to be made, or NONE
    cdef vector[Lit] condition  # the universal literals under which `copied` is to be copied
    cdef unordered_map[Var, RemovalCosts] costs
    cdef readonly long long copies  # how often the copy witness was used
    cdef readonly long long single, joint  # how often a repair and the joint witness were used

    cdef int remove(self, Var x, Var u) except -1
    cdef bint always_beside(self, Var x, Lit p) except -1
    cdef int finish_copy(self) except -1
    cdef Lit free_sign(self, Var x, Var u) except -1
    cdef bint find_component(self, Var x, Var u, long long budget) except -1
    cdef int remove_jointly(self, Var u) except -1
    cdef int survey(self, Paths paths, Lit p) except -1
    cdef int plan_halves(self, Var y, Var u) except -1
    cdef Lit half(self, Paths paths, Var y, Lit own, Lit otherwise) except -1
    cdef int joined(self, Ref ref, int image, Var u) except -2

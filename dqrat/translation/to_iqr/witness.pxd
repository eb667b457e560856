cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.gates cimport Gates
from dqrat.translation.to_iqr.prover cimport Prover
from dqrat.translation.to_iqr.substitution cimport Substitution

cdef enum:  # the versions of a variable's function
    NEW
    TWIN  # the old function, where the universal literal p is false
    OTHER_TWIN  # the old function, where p is true
    FIRST_HALF  # the new function, where p is false
    SECOND_HALF  # the new function, where p is true
    VERSIONS

cdef struct Plan:
    Lit versions[VERSIONS]
    Lit grows  # the literal whose substitute only grows, or NONE
    vector[int] facts  # the nodes that relate the versions

cdef struct Affected:
    Ref ref
    int image  # the node of the clause's image before the change


@cython.final
cdef class Witness:
    cdef Kernel kernel
    cdef Substitution substitution
    cdef Gates gates
    cdef Prover prover
    cdef unordered_map[Var, Plan] plans
    cdef vector[Var] planned
    cdef vector[Affected] affected
    cdef unordered_set[Ref] is_affected
    cdef vector[int] images

    cdef int begin(self) except -1
    cdef Plan* plan(self, Var x) except NULL
    cdef int affect(self, Lit literal) except -1
    cdef bint changes(self, Ref ref) noexcept
    cdef int state(self, Lit* literals, size_t size, int version) except -1
    cdef int state_clause(self, Ref ref, int version) except -1
    cdef int twin_clause(self, Ref ref, int image, Lit p, int version) except -2
    cdef int follows(self, Ref ref, int version, int first, int second) except -2
    cdef int new_image(self, int node) except -1
    cdef int commit(self) except -1


cdef class Construction:
    cdef Witness witness
    cdef Kernel kernel
    cdef Store store
    cdef Substitution substitution
    cdef Gates gates
    cdef Prover prover

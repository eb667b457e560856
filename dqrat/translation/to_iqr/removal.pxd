cimport cython
from libcpp.unordered_map cimport unordered_map

from dqrat.kernel.paths cimport Paths
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.translation.to_iqr.copies cimport Copies
from dqrat.translation.to_iqr.definitions cimport Definitions
from dqrat.translation.to_iqr.repair cimport Repairs
from dqrat.translation.to_iqr.witness cimport Construction

cdef enum:
    WALK_PER_REPAIR = 256  # repairing a literal costs about this many times as much as walking it
    MIN_WALK_BUDGET = 4096  # literals of a component that are always worth a look
    MIN_QUEUE = 65536  # pairs of a variable and a universal that may always be queued

cdef struct RemovalCosts:
    long long spent  # the cost of the walks for this universal's removals
    long long reviewed  # the value of `spent` when a component was last searched


@cython.final
cdef class Removals(Construction):
    cdef Repairs repairs
    cdef Paths component, reach, other_reach
    cdef readonly Copies copies
    cdef readonly Definitions definitions
    cdef unordered_map[Var, RemovalCosts] costs
    cdef long long gains  # the count of added dependencies at the last removal
    cdef size_t removed  # how many removals there have been
    cdef readonly long long single, joint  # how often a repair and the joint witness were used

    cdef int remove(self, Var x, Var u) except -1
    cdef Lit free_sign(self, Var x, Var u) except -1
    cdef bint find_component(self, Var x, Var u, long long budget) except -1
    cdef int remove_jointly(self, Var u) except -1
    cdef int survey(self, Paths paths, Lit p) except -1
    cdef int plan_halves(self, Var y, Var u) except -1
    cdef Lit half(self, Paths paths, Var y, Lit own, Lit otherwise) except -1
    cdef int joined(self, Ref ref, int image, Var u) except -2

cimport cython
from libcpp.pair cimport pair
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport DependencySets, Runs
from dqrat.kernel.types cimport Lit, Var
from dqrat.kernel.views cimport Views

cdef struct Variable:
    int name
    int rank  # of a universal; -1 for an existential
    int dependencies  # an existential's set, by number
    Lit opened_as  # while the variable is open, the literal as which it first occurred
    bint guessed  # its dependencies were guessed from lemmas


@cython.final
cdef class Prefix:
    cdef vector[Variable] variables
    cdef vector[Var] universals
    cdef vector[Var] by_small_name
    cdef unordered_map[int, Var] by_large_name
    cdef DependencySets sets
    cdef Views views
    cdef long long gains
    cdef vector[pair[int, int]] pending
    cdef Runs gathered, kept, scratch, result

    cdef Var find(self, int name) noexcept nogil
    cdef Lit literal(self, int name) noexcept nogil
    cdef int name(self, Lit literal) noexcept nogil
    cdef Var declare(self, int name, bint universal) except -1 nogil
    cdef bint is_universal(self, Var v) noexcept nogil
    cdef Runs* dependencies(self, Var x) noexcept nogil
    cdef bint is_inner(self, Var v, Var u) noexcept nogil
    cdef bint is_within(self, Var v, Runs* runs) noexcept nogil
    cdef Runs* sees(self, Var v) except NULL nogil
    cdef void start_gathering(self) noexcept nogil
    cdef int gather(self, Var v) except -1 nogil
    cdef int gather_all(self) except -1 nogil
    cdef int merge_pending(self) except -1 nogil
    cdef int would_grow(self, Var x) except -1 nogil
    cdef int grant(self, Var x) except -1 nogil
    cdef int grant_except(self, Var x, vector[Lit]* literals) except -1 nogil
    cdef int remove(self, Var x, Var u) except -1 nogil
    cdef int exchange(self, Var x, Runs* runs) except -1 nogil
    cdef int replace(self, Var x, Runs* runs) except -1 nogil
    cpdef list dependency_names(self, int name)
    cpdef Prefix copy(self)

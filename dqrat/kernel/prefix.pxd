cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.dependencies cimport DependencySets, Set
from dqrat.kernel.types cimport Lit, Var
from dqrat.kernel.sees cimport SeesIndex

cdef struct Variable:
    int name
    int rank  # of a universal; -1 for an existential
    Set dependencies
    Lit opened_as  # while the variable is open, the literal as which it first occurred


@cython.final
cdef class Prefix:
    cdef vector[Variable] variables
    cdef vector[Var] guessed  # in order: those whose dependencies were guessed from lemmas
    cdef vector[Var] universals  # by rank
    cdef vector[Var] by_small_name
    cdef unordered_map[int, Var] by_large_name
    cdef readonly DependencySets sets
    cdef SeesIndex sees_index
    cdef long long gains  # how often some D(x) has grown
    cdef vector[Set] gathered  # the sets of the gathered existentials
    cdef vector[int] ranks  # of the gathered universals
    cdef vector[int] borders
    cdef size_t sets_kept  # how many set nodes the last `collect_sets` left in use

    cdef Var find(self, int name) noexcept nogil
    cdef Lit literal(self, int name) noexcept nogil
    cdef int name(self, Lit literal) noexcept nogil
    cdef Var declare(self, int name, bint universal) except -1 nogil
    cdef void rename(self, Var v, int name) noexcept nogil
    cdef bint is_universal(self, Var v) noexcept nogil
    cdef Set dependencies(self, Var x) noexcept nogil
    cdef bint is_inner(self, Var v, Var u) noexcept nogil
    cdef bint is_within(self, Var v, Set set) noexcept nogil
    cdef Set sees(self, Var v) except -1 nogil
    cdef void start_gathering(self) noexcept nogil
    cdef int gather(self, Var v) except -1 nogil
    cdef Set gathered_set(self) except -1 nogil
    cdef bint grant(self, Var x, Set more) except -1 nogil
    cdef int remove(self, Var x, Var u) except -1 nogil
    cdef int replace(self, Var x, Set set) except -1 nogil
    cdef int collect_sets(self, size_t allowance, Set kept) except -1 nogil
    cpdef vector[int] runs_in(self, Set set) except *
    cpdef list names_in(self, Set set)
    cpdef list dependency_names(self, int name)
    cpdef Prefix copy(self)

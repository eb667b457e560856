cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Ref, Var

cdef enum:  # the state of a variable
    FREE
    UNDECIDED  # it is held, unless the postponed tests find its deletions implied
    HELD

cdef struct Event:
    int change  # 1 if the clause became live, -1 if it went
    size_t start  # of its literals in `numbers`; its undecided variables follow them
    int size
    int undecided  # how many
    size_t journal_size  # the length of the kernel's journal at this step


@cython.final
cdef class Holds:
    cdef Kernel kernel
    cdef Prefix prefix
    cdef Store store
    cdef vector[char] states  # by variable
    cdef vector[Var] outer  # what `find_outer` has found
    cdef vector[Var] undecided  # the outer variables of this deletion, if its test is postponed
    cdef Ref all_held  # a long candidate whose variables are all held, except perhaps the pivot's
    cdef Lit all_held_pivot
    cdef long long credit  # the ticks that expensive tests have taken, less the cost of postponing
    cdef vector[Event] events  # the changes to the live clauses since the first postponed test
    cdef vector[int] numbers  # the events' literals, and their undecided variables
    cdef bint conflict_may_be_gone  # undoing has removed a clause while a conflict stood

    cdef int state(self, Var x) noexcept nogil
    cdef bint may_grow(self, Var x) except -1 nogil
    cdef bint find_outer(self, Lit p) except -1 nogil
    cdef void hold(self, Var x) noexcept nogil
    cdef void note_test(self, long long ticks) noexcept nogil
    cdef bint postpone(self) except -1 nogil
    cdef int note_change(self, int change) except -1 nogil
    cdef int run_postponed_tests(self) except -1 nogil
    cdef int undo(self, Kernel past, Event event) except -1 nogil

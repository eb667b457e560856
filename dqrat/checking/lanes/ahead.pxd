cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.checking.lanes.window cimport Window
from dqrat.io.records.buffer cimport Buffer
from dqrat.kernel.chains cimport Chain
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Ref, Var


@cython.final
cdef class StepsAhead(Window):
    cdef bint ignore_deletions
    cdef size_t most_steps, most_lemmas
    cdef Store added  # the live clauses that the window's steps have added
    cdef unordered_map[int, Var] undeclared  # by name: variables that are new to the kernel
    cdef vector[int] old_places  # of the entries of the kernel's clauses, by Ref // HEADER
    cdef vector[int] added_places  # the same for `added`
    cdef unordered_map[Ref, size_t] deleted_copies  # of the kernel's clauses that have several
    cdef vector[int] step_places  # if chains are wanted, by step: of the entry that it adds
    cdef size_t passed  # how many lemmas come before the kernel's step

    cdef int open(self, size_t most_steps, size_t most_lemmas) except -1 nogil
    cdef int read(self, Buffer buffer, size_t start) except -1 nogil
    cdef int read_step(self, int kind, int* names, int size) except -1 nogil
    cdef int stage(self, int* names, int size) except -1 nogil
    cdef int add_staged(self, bint is_tested) except -1 nogil
    cdef int remove_staged(self) except -1 nogil
    cdef bint take_chain(self, size_t step, Chain chain) except -1 nogil
    cdef void note_taken(self, size_t step) noexcept nogil

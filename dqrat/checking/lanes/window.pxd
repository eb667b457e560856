cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.io.records.batch cimport Batch
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit, Var

# A clause of a window. The lemmas to test are numbered from 0, in the order of the proof.
cdef struct Entry:
    int size
    int first  # the first lemma at whose step the clause is live
    int end  # the first later lemma at whose step it is not
    unsigned deletions  # how many copies of a clause of the kernel the window has deleted
    Lit literals[1]  # `size` of them

cdef enum:
    ENTRY_HEADER = 4  # an entry's words before its literals
    SATISFIED = 1  # in `renamed`: the literal is true at the top level. Its negation has FALSE.
    UNNAMED = -1  # in `renamed`: the variable has not occurred in the window yet
    FIRST_VARIABLE = 8  # the variables before it are false in every lane, and pad short clauses
    MOST_WORDS = 1073741824  # of entries: beyond that, places could overflow

cdef struct Lemma:
    int place  # of its entry
    int step  # counted from the start of the window

cdef extern from *:
    """
    #ifdef __x86_64__
    #define has_avx2() __builtin_cpu_supports("avx2")
    #define has_avx512() __builtin_cpu_supports("avx512f")
    #else
    #define has_avx2() false
    #define has_avx512() false
    #endif
    """
    bint has_avx2()
    bint has_avx512()


cdef inline Entry* entry_at(int* entries, int place) noexcept nogil:
    return <Entry*> (entries + place)


@cython.final
cdef class Window:
    cdef Kernel kernel
    cdef bint ignore_deletions
    cdef size_t most_steps, most_lemmas
    cdef Store added  # the live clauses that the window's steps have added
    cdef unordered_map[int, Var] undeclared  # by name: variables that are new to the kernel
    cdef vector[Lit] renamed  # by the kernel's literal: the window's
    cdef int variables  # of the window
    cdef vector[int] entries  # end to end, in order of addition
    cdef vector[int] old_places  # of the entries of the kernel's clauses, by Ref // HEADER
    cdef vector[int] added_places  # the same for `added`
    cdef vector[Lemma] lemmas
    cdef vector[char] is_implied  # by step

    cdef int open(self, size_t most_steps, size_t most_lemmas) except -1 nogil
    cpdef read(self, Batch batch, size_t start)
    cdef int read_step(self, int kind, int* names, int size) except -1 nogil
    cdef int stage(self, int* names, int size) except -1 nogil
    cdef int add_staged(self, bint is_tested) except -1 nogil
    cdef int remove_staged(self) except -1 nogil
    cdef int append(self, Lit* literals, int size) except -1 nogil

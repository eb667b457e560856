from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref

# A clause of a window. The lemmas to test are numbered from 0, in the order of the proof.
cdef struct Entry:
    int size
    int first  # the first lemma at whose step the clause is live
    int end  # the first later lemma at whose step it is not
    Ref ref  # in the kernel, if it is there yet
    bint is_shortened  # the kernel's clause has more literals, which are given as false
    Lit literals[1]  # `size` of them

cdef enum:
    ENTRY_HEADER = 5  # an entry's words before its literals
    SATISFIED = 1  # in `renamed`: the literal is given as true. Its negation has FALSE.
    UNNAMED = -1  # in `renamed`: the variable has not occurred in the window yet
    PADDING = 8  # the first variables are false in every lane, and fill up short clauses
    STRETCH_TICKS = 200000  # the chooser is asked again after this much work
    MOST_WORDS = 1073741824  # of the entries, so that a place fits an int
    MOST_VARIABLES = 16777216  # so that an `Offset` fits its type

cdef struct Lemma:
    int place  # of its entry
    int step  # counted from the start of the window
    int chain_start, chain_end  # in `chains`

cdef extern from *:
    """
    #ifdef __x86_64__
    #define has_avx2() __builtin_cpu_supports("avx2")
    #define has_avx512() (EMULATES_AVX512 || __builtin_cpu_supports("avx512f"))
    #else
    #define has_avx2() false
    #define has_avx512() false
    #endif
    """
    bint has_avx2()
    bint has_avx512()


cdef inline Entry* entry_at(int* entries, int place) noexcept nogil:
    return <Entry*> (entries + place)


cdef class Window:
    cdef Kernel kernel
    cdef vector[Lit] renamed  # by the kernel's literal: the window's
    cdef int variables  # of the window
    cdef vector[int] entries  # end to end: first those that are live at the start, then the new
    cdef vector[Lemma] lemmas
    cdef readonly vector[char] is_implied  # by step
    cdef bint wants_chains
    cdef vector[int] chains  # for each implied lemma, the entries that lead to its conflict

    cdef int clear(self) except -1 nogil
    cdef void give(self, Lit literal) noexcept nogil
    cdef int append(self, Lit* literals, int size, Ref ref) except -1 nogil
    cdef int append_new(self, Lit* literals, int size, Ref ref, bint is_tested) except -1 nogil
    cdef void end_entry(self, int place) noexcept nogil

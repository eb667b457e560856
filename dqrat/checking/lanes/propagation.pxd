cimport cython
from libcpp.vector cimport vector

from dqrat.checking.lanes.firings cimport Firings
from dqrat.checking.lanes.vectors cimport WIDTH, Lanes, Offset
from dqrat.checking.lanes.window cimport Window

cdef enum:
    SHORT = 3  # literals of a short clause, at most
    HEAD = 8  # literals of a long clause that are read at every visit
    GROUP = 32  # long clauses that are sifted at a time
    LONGEST_LAG = 16  # a lane is given up once this many vectors of later lemmas have started

# What a sweep reads of an entry. `first` and `end` are the entry's, and `literals` are padded.
cdef struct Short:
    Offset literals[SHORT]
    int place
    int first
    int end
    int used  # the last round in which it was unit or false

cdef struct Long:
    Offset head[HEAD]
    int size
    int place
    int first
    int end
    int used

cdef struct Sifted:
    Lanes all_but_one
    Lanes all_false
    Long* clause


@cython.final
cdef class LanePropagator:
    cdef Window window
    cdef Firings firings  # None unless chains are wanted
    cdef vector[Lanes] is_false  # by literal
    cdef Lanes usable  # all lanes, except in tests
    cdef Lanes active  # the lanes whose lemma is undecided
    cdef Lanes moved  # the lanes in which this round has met a clause that is unit or false
    cdef Lanes conflicting  # the lanes in which it has met one that is false
    cdef int lemma_in[WIDTH]
    cdef int oldest  # no active lane has an earlier lemma
    cdef int started  # the number of lemmas that have been given a lane
    cdef vector[Lanes] from_lemma  # [i]: among the active lanes, those of lemma i and later ones
    cdef int round
    cdef unsigned swaps
    cdef long long rest_read  # how many literals after a head have been read, to measure the work

    cdef int begin(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef void mask_lemmas(self, int earliest) noexcept nogil
    cdef inline Lanes live_in(self, int first, int end) noexcept nogil
    cdef Short as_short(self, int place) noexcept nogil
    cdef Long as_long(self, int place) noexcept nogil
    cdef inline void propagate_short(self, Short* clauses, int size, int direction) noexcept nogil
    cdef int propagate_long(self, Long* clauses, int size) noexcept nogil
    cdef inline void finish_long(self, Long* clause, Lanes all_but_one, Lanes all_false) noexcept nogil
    cdef void start_round(self) noexcept nogil
    cdef void give_up_unmoved(self) noexcept nogil
    cdef void conclude(self) noexcept nogil

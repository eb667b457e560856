cimport cython
from libcpp.vector cimport vector

from dqrat.checking.lanes.window cimport Window
from dqrat.kernel.types cimport Lit

# A set of lanes is a vector of WIDTH bits, which Cython takes for an integer. `setup.py` compiles
# this module once for each width.
cdef extern from *:
    """
    #if defined(__AVX2__)
    #include <immintrin.h>
    #endif
    typedef unsigned long long Aligned __attribute__((vector_size(WIDTH / 8)));
    typedef Aligned Lanes __attribute__((aligned(16)));  // a Python object is aligned no better
    static const Aligned NO_LANES = {};
    #define word_of(lanes, i) (lanes)[i]
    #define insert(lanes, lane) ((lanes)[(unsigned) (lane) / 64] |= 1ull << (unsigned) (lane) % 64)
    static inline int count(Lanes lanes) {
        int sum = 0;
        for (int i = 0; i < WIDTH / 64; i++) sum += __builtin_popcountll(lanes[i]);
        return sum;
    }
    static inline bool some(Lanes lanes) {
    #if WIDTH == 512 && defined(__AVX512F__)
        return _mm512_test_epi64_mask((__m512i) lanes, (__m512i) lanes) != 0;
    #elif WIDTH == 256 && defined(__AVX2__)
        return !_mm256_testz_si256((__m256i) lanes, (__m256i) lanes);
    #else
        unsigned long long all = 0;
        for (int i = 0; i < WIDTH / 64; i++) all |= lanes[i];
        return all != 0;
    #endif
    }
    """
    enum: WIDTH
    ctypedef unsigned long long Lanes
    Lanes NO_LANES
    unsigned long long word_of(Lanes lanes, int i) noexcept nogil
    void insert(Lanes lanes, int lane) noexcept nogil
    int count(Lanes lanes) noexcept nogil
    bint some(Lanes lanes) noexcept nogil

cdef enum:
    SHORT = 3  # literals of a short clause, at most
    HEAD = 8  # literals of a long clause that `sift` reads
    GROUP = 32  # long clauses that are sifted at a time
    HOT_ROUNDS = 16  # a clause stays hot for this long after it has propagated
    LONGEST_LAG = 16  # a lane is given up once this many times WIDTH later lemmas have started

cdef struct Short:
    Lit literals[SHORT]
    int first
    int end
    int used  # the last round in which it propagated

cdef struct Long:
    Lit head[HEAD]  # a copy of its first literals
    int place  # of its entry
    int first
    int end
    int used


@cython.final
cdef class Sweeper:
    cdef Window window
    cdef int* entries
    cdef vector[Lanes] is_false  # by literal
    cdef Lanes usable  # all lanes, except in tests
    cdef Lanes active  # the lanes whose lemma is undecided
    cdef Lanes moved  # the lanes in which this round has assigned a literal
    cdef Lanes conflicting  # the lanes in which this round has found a false clause
    cdef int lemma_in[WIDTH]
    cdef int oldest  # no active lane has an earlier lemma
    cdef int started  # the number of lemmas that have been given a lane
    cdef vector[Lanes] from_lemma  # [i]: the lanes whose lemma is `oldest + i` or a later one
    cdef size_t admitted  # the entries before this place are in the lists below, or are dead
    cdef vector[Short] hot_short, cold_short
    cdef vector[Long] hot_long, cold_long
    cdef int round, hot_rounds, pruned_at
    cdef long long visits

    cdef int test_lemmas(self, double deadline, double rate) except -1 nogil
    cdef int begin(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef int admit(self, size_t end, bint is_hot) except -1 nogil
    cdef int list_lanes(self, int* lanes, Lanes chosen) noexcept nogil
    cdef inline Lanes live_in(self, int first, int end) noexcept nogil
    cdef double sweep_hot(self) except -1 nogil
    cdef int sweep_cold(self) except -1 nogil
    cdef inline bint visit_short(self, Short* clause) noexcept nogil
    cdef int sweep_long(self, vector[Long]* clauses) except -1 nogil
    cdef bint visit_long(self, Long* clause, Lanes lanes) noexcept nogil
    cdef int cool(self) except -1 nogil
    cdef void prune(self) noexcept nogil

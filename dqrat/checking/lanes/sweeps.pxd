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
    #include <stdlib.h>
    static int TUNE[16];
    static int tuned(int i, int d) { char n[4] = {'T', (char)('0'+i), 0}; char* e = getenv(n); return TUNE[i] = 1 + (e ? atoi(e) : d); }
    static inline int tune(int i, int d) { return (TUNE[i] ? TUNE[i] : tuned(i, d)) - 1; }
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
    int tune(int, int) noexcept nogil
    int count(Lanes lanes) noexcept nogil
    bint some(Lanes lanes) noexcept nogil

cdef enum:
    SHORT = 3  # literals of a short clause, at most
    HEAD = 8  # literals of a long clause that `sift` reads
    GROUP = 32  # long clauses that are sifted at a time
    HOT_ROUNDS = 20  # a clause stays hot for this long after it has propagated
    LONGEST_LAG = 16  # a lane is given up once this many times WIDTH later lemmas have started

# A literal's place in `is_false`, in bytes. Scaling it at each use would take a fifth of a sweep.
ctypedef unsigned Offset

cdef struct Short:
    Offset literals[SHORT]
    int first
    int end
    int used  # the last round in which it propagated

cdef struct Long:
    Offset head[HEAD]  # a copy of its first literals
    int place  # of its entry
    int size
    int first
    int end
    int used

cdef struct Sifted:
    Lanes all_but_one
    Lanes all_false
    Long* clause


cdef inline Offset offset_of(Lit literal) noexcept nogil:
    return literal * sizeof(Lanes)


cdef inline Lanes false_in(Lanes* is_false, size_t literal) noexcept nogil:
    return (<Lanes*> (<char*> is_false + literal))[0]


cdef inline Lanes true_in(Lanes* is_false, size_t literal) noexcept nogil:
    return false_in(is_false, literal ^ sizeof(Lanes))


cdef inline void make_true(Lanes* is_false, size_t literal, Lanes lanes) noexcept nogil:
    (<Lanes*> (<char*> is_false + (literal ^ sizeof(Lanes))))[0] |= lanes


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
    cdef vector[Lanes] from_lemma  # [i]: the lanes whose lemma is number i or a later one
    cdef size_t admitted  # the entries before this place are in the lists below, or are dead
    cdef vector[Short] hot_short, cold_short
    cdef vector[Long] hot_long, cold_long
    cdef int round, hot_rounds, pruned_at
    cdef unsigned swaps
    cdef double ticks

    cpdef double run(self, double budget, double rate) except -1
    cdef int test_lemmas(self, double budget, double rate) except -1 nogil
    cdef int begin(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef int admit(self, size_t end, bint is_hot) except -1 nogil
    cdef int list_lanes(self, int* lanes, Lanes chosen) noexcept nogil
    cdef inline Lanes live_in(self, int first, int end) noexcept nogil
    cdef int sweep_hot(self) except -1 nogil
    cdef int sweep_cold(self) except -1 nogil
    cdef inline void propagate_short(self, Short* clauses, int size, int direction) noexcept nogil
    cdef inline void note_lanes(self, Lanes moved, Lanes conflicting) noexcept nogil
    cdef int sweep_long(self, vector[Long]* clauses) except -1 nogil
    cdef inline bint visit_long(self, Long* clause, Lanes all_but_one, Lanes all_false) noexcept nogil
    cdef int cool(self) except -1 nogil
    cdef void prune(self) noexcept nogil

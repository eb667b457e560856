from dqrat.kernel.types cimport Lit

# A set of lanes is a vector of WIDTH bits, which Cython takes for an integer with &, | and ~.
# `setup.py` compiles the modules that use it once for each width.
cdef extern from *:
    """
    #ifdef __AVX2__
    #include <immintrin.h>
    #endif
    typedef unsigned long long Aligned __attribute__((vector_size(WIDTH / 8)));
    typedef Aligned Lanes __attribute__((aligned(16)));  // a Python object is aligned no better
    static const Aligned NO_LANES = {};
    #define word_of(lanes, i) (lanes)[i]
    #define add_lane(lanes, lane) ((lanes)[(unsigned) (lane) / 64] |= 1ull << (unsigned) (lane) % 64)
    #define bits_in(word) __builtin_popcountll(word)
    static inline bool some(Lanes lanes) {
    #if defined(__AVX512F__) && WIDTH == 512
        return _mm512_test_epi64_mask((__m512i) lanes, (__m512i) lanes) != 0;
    #elif defined(__AVX2__) && WIDTH == 256
        return !_mm256_testz_si256((__m256i) lanes, (__m256i) lanes);
    #else
        unsigned long long all = 0;
        for (int i = 0; i < WIDTH / 64; i++) all |= lanes[i];
        return all != 0;
    #endif
    }
    """
    enum: WIDTH
    enum: WORDS "(WIDTH / 64)"
    ctypedef unsigned long long Lanes
    Lanes NO_LANES
    unsigned long long word_of(Lanes lanes, int i) noexcept nogil
    void add_lane(Lanes lanes, int lane) noexcept nogil
    int bits_in(unsigned long long word) noexcept nogil
    bint some(Lanes lanes) noexcept nogil

# A literal's place in a table of vectors, in bytes. This spares a shift at each use.
ctypedef unsigned Offset


cdef inline Offset offset_of(Lit literal) noexcept nogil:
    return literal * sizeof(Lanes)


cdef inline Lanes false_in(Lanes* is_false, size_t offset) noexcept nogil:
    return (<Lanes*> (<char*> is_false + offset))[0]


cdef inline Lanes true_in(Lanes* is_false, size_t offset) noexcept nogil:
    return false_in(is_false, offset ^ sizeof(Lanes))


cdef inline void make_true(Lanes* is_false, size_t offset, Lanes lanes) noexcept nogil:
    (<Lanes*> (<char*> is_false + (offset ^ sizeof(Lanes))))[0] |= lanes


cdef int count(Lanes lanes) noexcept nogil
cdef int list_lanes(Lanes lanes, int* numbers) noexcept nogil

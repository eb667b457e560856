cimport cython

from dqrat.kernel.memory cimport Zeroed

cdef struct Extent:
    unsigned start  # in the pool
    unsigned size  # the items in use


@cython.final
cdef class Lists:
    cdef size_t width  # words for each item
    cdef int* pool  # not a vector, since `realloc` grows a large allocation without copying it
    cdef size_t end, capacity  # words of the pool: those handed out, and all
    cdef size_t growth  # the factor by which the pool grows
    cdef Zeroed[Extent] extents  # by list
    cdef Zeroed[unsigned char] orders  # by list: its extent has room for 2^order / 2 items
    cdef unsigned free_extents[33]  # by order: the first one. Each holds the start of the next.

    cdef int fit(self, size_t lists) except -1 nogil
    cdef inline size_t size(self, size_t i) noexcept nogil
    cdef inline int* items(self, size_t i) noexcept nogil
    cdef inline void truncate(self, size_t i, size_t size) noexcept nogil
    cdef inline int* append(self, size_t i) except NULL nogil
    cdef int grow(self, size_t i) except -1 nogil
    cdef void pop(self, size_t i) noexcept nogil
    cdef void free_extent(self, unsigned start, int order) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void release(self) noexcept nogil
    cdef void expect(self, size_t i) noexcept nogil
    cdef int reserve_expected(self) except -1 nogil
    cdef int allocate(self, size_t i, int order) except -1 nogil

# An array that only grows, and whose new items are zero. The system provides zeroed memory page by
# page as it is written to, so the part that a proof leaves alone costs nothing.
cdef extern from "<vector>":
    """
    #include <cstdlib>
    template <class T> struct Calloc {
        typedef T value_type;
        Calloc() = default;
        template <class U> Calloc(const Calloc<U>&) {}
        T* allocate(size_t n) { return (T*) calloc(n, sizeof(T)) ?: throw std::bad_alloc(); }
        void deallocate(T* items, size_t) { free(items); }
        void construct(T*) {}
        bool operator==(const Calloc&) const { return true; }
        bool operator!=(const Calloc&) const { return false; }
    };
    template <class T> using Zeroed = std::vector<T, Calloc<T>>;
    """
    cdef cppclass Zeroed[T]:
        T& operator[](size_t) noexcept nogil
        T* data() noexcept nogil
        size_t size() noexcept nogil
        void resize(size_t) except + nogil
        void swap(Zeroed&) noexcept nogil


# Huge pages and prefetching only speed up memory access. Neither changes any result.
cdef extern from "<sys/mman.h>":
    """
    #include <unistd.h>
    #ifndef MADV_HUGEPAGE
    #define MADV_HUGEPAGE MADV_NORMAL
    #endif
    """
    int MADV_HUGEPAGE
    int getpagesize() noexcept nogil
    int madvise(void* start, size_t length, int advice) noexcept nogil
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil


cdef extern from *:
    """
    #ifdef __GLIBC__
    #include <malloc.h>
    #define set_mmap_threshold(size) (mallopt(M_MMAP_THRESHOLD, size), mallopt(M_TRIM_THRESHOLD, 8 * size))
    #else
    #define set_mmap_threshold(size)
    #endif
    """
    void set_mmap_threshold(int size)


# The advice covers the whole of the mapping that `malloc` has made. A part would split it in two,
# and `realloc` would then have to copy it.
cdef inline void prefer_huge_pages(void* start, size_t length) noexcept nogil:
    cdef size_t before = <size_t> start % getpagesize()
    if length > 1 << 22:
        madvise(<char*> start - before, before + length + 16, MADV_HUGEPAGE)

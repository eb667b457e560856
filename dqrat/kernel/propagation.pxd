cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.lists cimport Lists
from dqrat.kernel.memory cimport Zeroed
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Clause, Lit, Ref

cdef enum:
    FALSE = 0  # a literal that is always false: the partner of a unit clause's watch
    ROUND = 64  # watches that `visit` sifts at a time, as the bits of one word

cdef struct Watch:
    Lit blocker
    Ref ref  # negated for a unit or binary clause

cdef struct Assignment:
    Ref reason
    int level

cdef struct Level:
    int start  # on the trail
    int hot_head
    int cold_head
    int long_head
    int long_count


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(unsigned long long bits) noexcept nogil


cdef inline int list_of(Lit literal, int tier) noexcept nogil:
    return 2 * literal + (tier >> 1)


cdef int replacement(Clause* clause, signed char* values) noexcept nogil


@cython.final
cdef class Propagator:
    cdef Store store
    cdef vector[signed char] values  # by literal: 1, -1, or 0 if unassigned
    cdef Zeroed[Assignment] assignments
    cdef Zeroed[Lit] trail
    cdef int assigned  # the length of the trail
    cdef int hot_head  # the trail before this place has had its hot lists visited
    cdef int cold_head
    cdef vector[Lit] long_lists  # false literals whose long cold lists are visited last
    cdef size_t long_head
    cdef bint skips_long_lists  # `long_lists` are not visited at all, so a conflict may be missed
    cdef vector[Level] levels
    cdef Lists watches  # by `list_of`
    cdef Zeroed[char] is_stale  # the list may hold watches that `unwatch` has not removed
    cdef size_t short_list
    cdef long long ticks  # a measure of the work done
    cdef long long hot_ticks

    cdef int fit(self, size_t variables) except -1 nogil
    cdef inline Watch* watches_of(self, int list) noexcept nogil
    cdef inline int add_watch(self, int list, Lit blocker, Ref ref) except -1 nogil
    cdef void assign(self, Lit literal, Ref reason) noexcept nogil
    cdef int top_value(self, Lit literal) noexcept nogil
    cdef int open_level(self) except -1 nogil
    cdef void backtrack(self, size_t level) noexcept nogil
    cdef Ref propagate(self) except -1 nogil
    cdef void anticipate(self, int head, int tier) noexcept nogil
    cdef Ref propagate_hot(self, long long budget) except -1 nogil
    cdef Ref visit(self, Lit false, int tier) except -1 nogil
    cdef int fitness(self, Lit literal) noexcept nogil
    cdef Ref attach(self, Ref ref, int tier) except -1 nogil
    cdef int watch(self, Ref ref) except -1 nogil
    cdef void detach(self, Ref ref) noexcept nogil
    cdef void unwatch(self, Lit literal, int tier, Ref ref) noexcept nogil
    cdef bint is_current(self, Watch watch, Lit literal, int tier) noexcept nogil
    cdef void drop_stale(self, Lit literal, int tier) noexcept nogil
    cdef int rewatch(self) except -1 nogil
    cdef bint is_watching(self) noexcept nogil

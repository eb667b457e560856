cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.checking.backward.marking cimport Marking
from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.steps cimport Change, Kernel
from dqrat.kernel.types cimport Lit, Ref, Var


@cython.final
cdef class Trimmer:
    cdef Kernel kernel
    cdef Prefix prefix
    cdef unordered_map[Ref, long long] extra_copies
    cdef readonly Marking marking
    cdef readonly long long core_size
    cdef Writer writer
    cdef vector[char] is_declared
    cdef vector[char] names_sources  # by Gain: its `e` step lists its sources, not its universals
    cdef vector[char] is_source  # by variable v: an `e` step may list v to add all of D(v)
    cdef vector[char] is_wider  # by variable: the trimmed proof omits a removal from its set
    cdef vector[Lit] literals

    cdef Py_ssize_t core_copies(self, Ref ref) except -1
    cdef bint must_be_absent(self, Ref ref) noexcept
    cdef bint has_prefix_steps(self, Var x) noexcept
    cdef int find_sources(self) except -1
    cdef bint can_list_sources(self, Change change) noexcept
    cdef int write_prefix_change(self, Change change) except -1
    cdef int declare(self, Var v) except -1
    cdef int write(self, int kind, Ref ref, Lit pivot, bint sorting=*) except -1

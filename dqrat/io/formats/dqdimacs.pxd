cimport cython

from dqrat.io.records.buffer cimport Buffer, Record
from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Var


@cython.final
cdef class FormulaLoader:
    cdef str name
    cdef readonly Prefix prefix
    cdef Store store
    cdef readonly object header  # the header's variable count, clause count and line
    cdef readonly long long clauses
    cdef readonly int largest
    cdef readonly bint has_dependency_lines
    cdef readonly Buffer prefix_lines
    cdef readonly dict repeats
    cdef readonly list with_repeated_literals

    cpdef load(self, Buffer buffer)
    cdef int load_clause(self, int* names, int size) except -1
    cdef int load_prefix_line(self, Record record, int* names) except -1
    cdef Var declare(self, int name, bint universal, long long line) except -1


cpdef copy_formula(Buffer records, Writer writer)

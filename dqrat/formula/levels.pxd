cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.buffer cimport Buffer
from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix


@cython.final
cdef class Levels:
    cdef Prefix prefix
    cdef readonly bint is_qbf
    cdef vector[int] levels  # by variable


cpdef write_prefix(Buffer lines, Writer writer)

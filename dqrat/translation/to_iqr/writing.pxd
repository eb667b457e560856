cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag
from dqrat.resolution.resolvent cimport Resolvent

cdef enum:
    UNUSED = -1
    DELETIONS_PER_LINE = 32


@cython.final
cdef class IqrWriter:
    cdef Dag dag
    cdef Prefix prefix
    cdef Writer writer
    cdef bint plain, deleting
    cdef vector[int] last_use  # by node: its last needed user; itself if none; or UNUSED
    cdef vector[int] ids  # by node
    cdef vector[int] spent  # ids that wait for their `d` line
    cdef int last_id
    cdef Resolvent resolvent

    cdef int mark_needed(self, object monitor) except -1
    cdef int write_node(self, int i) except -1
    cdef int write_definition(self, int i, int kind, int clauses) except -1
    cdef int spell_out(self, int i) except -1
    cdef int begin_line(self, int kind, Lit* literals, size_t size) except -1
    cdef int next_id(self) except -1
    cdef int release(self, int node, int user) except -1

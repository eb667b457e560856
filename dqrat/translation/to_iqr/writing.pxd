cimport cython
from libcpp.vector cimport vector

from dqrat.io.records.writer cimport Writer
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit, Var
from dqrat.resolution.dag cimport Dag
from dqrat.resolution.resolvent cimport Resolvent

cdef enum:
    UNUSED = -1
    NOT_KNOWN = -2
    DELETIONS_PER_LINE = 32


@cython.final
cdef class IqrWriter:
    cdef Dag dag
    cdef Prefix prefix
    cdef readonly Writer writer
    cdef object monitor
    cdef readonly bint plain
    cdef readonly bint deleting
    cdef long long min_part_words
    # By node: its last needed user; itself if none; UNUSED; NOT_KNOWN until a part starts; or for
    # the i-th of `kept`, the number of nodes plus i.
    cdef vector[int] last_use
    cdef vector[int] kept  # the nodes that later parts may use
    cdef vector[char] is_kept_variable
    cdef vector[int] ids  # by node
    cdef int written  # the nodes before this one have their lines
    cdef vector[int] line
    cdef vector[int] spent  # ids that wait for their `d` line
    cdef public int last_id  # set it to go on from a header and lines that are written
    cdef int last_name  # the largest name of a new variable that is written
    cdef readonly long long axioms  # how many have been written for the present DAG
    cdef Resolvent resolvent

    cdef int follow(self, Dag dag) except -1
    cdef int write_chain(self, Dag dag, vector[Lit]* clause, vector[int]* premises) except -1
    cdef int start_part(self, Dag dag) except -1
    cdef int keep(self, int node) except -3
    cdef void keep_variable(self, Var v) noexcept
    cdef int write_part(self) except -1
    cdef int write_deletions(self) except -1
    cdef int write_needed(self, bint shows_progress) except -1
    cdef int mark_needed(self) except -1
    cdef int write_node(self, int i) except -1
    cdef int write_definition(self, int i, int kind, int clauses) except -1
    cdef int spell_out(self, int i) except -1
    cdef int begin_line(self, int kind, Lit* literals, size_t size) except -1
    cdef int next_id(self) except -1
    cdef int release(self, int node, int user) except -1

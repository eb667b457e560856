cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit

cdef enum:  # the kinds of node
    AXIOM
    REDUCTION
    RESOLUTION  # and then a reduction, if any literal is reduced
    EXTENSION  # an IndExt clause; its variable's literal comes first
    DEFINITION  # comes before the three EXTENSION nodes; its literals are n, a, b and α
    DECLARATION  # prefix weakening; its one literal is the variable

cdef struct Node:
    int kind
    int first  # the premises
    int second
    Lit pivot  # as it is in the first premise
    int last_use  # the last node that has this one as a premise, or -1
    int reduced  # how many literals, just before `start`, were reduced
    int size
    size_t start


@cython.final
cdef class Dag:
    cdef readonly Prefix prefix
    cdef vector[Node] nodes
    cdef vector[Lit] literals
    cdef vector[Lit] resolvent
    cdef vector[char] in_resolvent

    cdef Lit* clause(self, int node) noexcept
    cdef int add(self, int kind, vector[Lit]* clause, vector[Lit]* reduced=*, int first=*, int second=*, Lit pivot=*) except -1
    cdef int load(self, int node) except -1
    cdef int resolve(self, Lit pivot, int node) except -1
    cpdef list names(self, int node)

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.types cimport Lit, Var

cdef enum NodeKind:  # the kinds of node
    AXIOM
    REDUCTION
    RESOLUTION  # one resolution, then a reduction if `reduced` > 0
    CHAIN  # several resolutions, then a reduction if `reduced` > 0
    EXTENSION  # a clause of the last DEFINITION or SKOLEM; its variable's literal comes first
    DEFINITION  # IndExt, before its three clauses; its literals are n, a, b and α
    SKOLEM  # an `s` line, before its two clauses; its literals are x and l
    DECLARATION  # prefix weakening; its one literal is the variable
    DELETION  # of the node `first`
    WRITTEN  # a clause whose derivation has been written out, and forgotten

cdef struct Node:
    int kind
    int first  # the premises, or -1
    int second
    Lit pivot  # as it is in the first premise
    int last_use  # the last node that has this one as a premise, or -1
    int reduced  # how many literals, just before `start`, were reduced
    int size
    int links  # how many premises a CHAIN has; they follow its literals
    size_t start


@cython.final
cdef class Dag:
    cdef readonly Prefix prefix
    cdef vector[Node] nodes
    cdef vector[Lit] literals
    cdef vector[Lit] scratch
    cdef long long forgotten  # words that `retain` has dropped
    cdef public vector[int] goals  # nodes: the empty clause, or the formula's clauses if true
    cdef public bint proves_truth

    cdef Lit* clause(self, int node) noexcept
    cdef int premise_count(self, int node) noexcept
    cdef int premise(self, int node, int i) noexcept
    cdef int add(
        self, int kind, vector[Lit]* clause, vector[Lit]* reduced=*, int first=*, int second=*, Lit pivot=*
    ) except -1
    cdef int add_chain(
        self, vector[Lit]* clause, vector[int]* premises, vector[Lit]* reduced=*
    ) except -1
    cdef int add_definition(self, Var n, Lit a, Lit b, vector[Lit]* condition) except -1
    cdef int add_skolem(self, Var x, Lit literal) except -1
    cdef int add_declaration(self, Var v) except -1
    cdef int add_deletion(self, int node) except -1
    cdef size_t words(self) noexcept
    cdef int retain(self, vector[int]* nodes) except -1
    cpdef list names(self, int node)


cdef int grant_extension(Prefix prefix, Var n, Lit a, Lit b, vector[Lit]* condition) except -1
cdef int extension_clause(
    int i, Var n, Lit a, Lit b, vector[Lit]* condition, vector[Lit]* out
) except -1
cdef int skolem_clause(int i, Var x, Lit literal, vector[Lit]* out) except -1

cimport cython
from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Change, Kernel
from dqrat.kernel.store cimport Store
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Lit, Ref, Var

cdef enum:  # what later needed steps do with a variable
    IN_CLAUSE = 1
    IN_CANDIDATE = 2  # its set decided whether it is outer
    IN_REDUCED = 4  # its set decided whether it blocks a reduction
    REDUCED_PIVOT = 8
    WALKED = 16  # a universal for which a walk was made

cdef struct Kept:
    size_t change  # its place in the journal
    size_t first_fresh  # from here on, `fresh` lists the clauses last used by this change
    bint keeps_premise  # a later needed step uses this reduction's premise


cdef class Marking(Tracer):
    cdef Store store
    cdef vector[Kept] kept  # the trimmed proof, last step first
    cdef vector[Ref] fresh  # the needed clauses, in the order in which they were marked
    cdef vector[char] roles  # by variable
    cdef vector[char] is_resolved_on  # by literal: a needed DQRAT∃ step has its negation as pivot
    cdef bint keeps_steps  # only an output needs `kept`
    cdef bint walks  # some needed step relies on the absence of a path
    cdef bint sees_used  # some needed step relies on sees(u), and so on every dependency set

    cdef int keep(self, size_t change, bint keeps_premise) except -1 nogil
    cdef int note_rule(self, Change* change, int rule) except -1 nogil
    cdef bint relies_on_removal(self, Var x, Var u) noexcept nogil
    cdef int note_candidates(self, Lit pivot) except -1 nogil
    cdef void note(self, Ref ref, int role) noexcept nogil

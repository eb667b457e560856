cimport cython
from libcpp.vector cimport vector

from dqrat.checking.lanes.vectors cimport Lanes
from dqrat.checking.lanes.window cimport Window

cdef enum:
    LEAST_FIRINGS = 65536  # the log is read only after this many new firings
    # A window ends early if its log must keep more firings, or its chains have more clauses.
    MOST_FIRINGS = 262144
    MOST_LINKS = 2097152


@cython.final
cdef class Firings:
    cdef Window window
    cdef size_t size
    cdef size_t kept  # how many firings the last call of `find_chains` left in the log
    cdef size_t links  # how many clauses it has found for the window's chains
    cdef size_t finished  # how many lemmas have their whole chain
    cdef vector[Lanes] lanes  # by firing
    cdef vector[int] places  # by firing: of the clause's entry. For a lemma's start, ~lemma.
    cdef vector[Lanes] is_needed  # by literal: the lanes whose conflict needs it to be false
    cdef vector[vector[int]] reversed_chains  # by lane

    cdef int begin(self) except -1 nogil
    cdef int make_room(self, size_t more) except -1 nogil
    cdef inline void note(self, int place, Lanes lanes) noexcept nogil
    cdef bint is_due(self) noexcept nogil
    cdef bint is_full(self) noexcept nogil
    cdef double find_chains(self, Lanes undecided) except -1 nogil
    cdef int finish_chain(self, int number, Lanes lane) except -1 nogil
    cdef void need_no_more(self, int place, Lanes lane) noexcept nogil

cimport cython
from libcpp.vector cimport vector

from dqrat.checking.lanes.vectors cimport Lanes
from dqrat.checking.lanes.window cimport Window
from dqrat.kernel.types cimport Ref

cdef enum:
    MOST_FIRINGS = 1048576  # beyond these, the window's remaining lemmas get no chains
    MOST_LINKS = 2097152  # of the chains of a window; beyond these, too


@cython.final
cdef class Firings:
    cdef Window window
    cdef size_t size
    cdef vector[Lanes] lanes  # by firing
    cdef vector[int] places  # by firing: of the clause's entry. For a lemma's start, ~lemma.
    cdef vector[Lanes] is_needed  # by literal: the lanes whose conflict needs it to be false
    cdef vector[vector[Ref]] reversed_chains  # by lane

    cdef int make_room(self, size_t more) except -1 nogil
    cdef inline void note(self, int place, Lanes lanes) noexcept nogil
    cdef double find_chains(self) except -1 nogil
    cdef int finish_chain(self, int number, int lane) except -1 nogil

cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.checking.lanes.window cimport Window
from dqrat.kernel.types cimport Lit, Ref


@cython.final
cdef class Guides(Window):
    cdef size_t start  # the window has the journal's changes from here on
    cdef size_t listed_at  # `live` has the clauses that were live at this place of the journal
    cdef vector[Ref] live
    cdef Ref first_new  # the clauses from this one on were added within the window
    cdef vector[int] new_places  # of their entries, by (Ref - first_new) // HEADER
    cdef size_t remaining  # how many of the lemmas the kernel has not passed yet

    cdef int fill(self, size_t end, size_t lemmas) except -1 nogil
    cdef int list_live(self, size_t end) except -1 nogil
    cdef int give_old_literals(self) except -1 nogil
    cdef int append_clause(self, Ref ref) except -1 nogil
    cdef int take(self, size_t position, vector[Ref]* guide) except -1 nogil

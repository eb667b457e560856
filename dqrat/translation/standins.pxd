cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.resolution.dag cimport Dag
from dqrat.translation.gates cimport Gates
from dqrat.translation.prover cimport Prover

cdef enum:
    UNSEEN = -2  # the node of a formula's clause that has not been used yet

cdef struct Image:
    int node
    int time  # it is over the stand-ins of that time

cdef struct Growth:
    int time
    Lit before  # the stand-in of the literal that grew
    int after  # the place of a later growth in the list, or the list's size
    int implication  # the node of: `before` implies the stand-in that the later one replaced

cdef struct Unit:
    Lit stand_in
    int node


@cython.final
cdef class StandIns:
    cdef Kernel kernel
    cdef Dag dag
    cdef Gates gates
    cdef Prover prover
    cdef vector[Lit] current, stack, clause
    cdef vector[int] grown_at, path, implications
    cdef vector[Image] images
    cdef vector[Unit] units
    cdef unordered_map[Var, vector[Growth]] growths
    cdef int clock

    cdef int fit(self) except -1
    cdef Lit of(self, Lit literal) noexcept
    cdef int replace(self, Lit literal, Lit stand_in) except -1
    cdef int grow(self, Lit literal, Lit stand_in, int implication) except -1
    cdef Image* place(self, Ref ref) except NULL
    cdef int set_image(self, Ref ref, int node) except -1
    cdef int image(self, Ref ref) except -2
    cdef int implication_since(self, Lit literal, int time) except -2
    cdef bint has_unit(self, Lit literal) noexcept
    cdef int unit(self, Lit literal) except -2

cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.checking.backward.marking cimport Marking
from dqrat.io.records.writer cimport Writer
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref

cdef struct Test:
    int step  # its place among the kept steps, or -1 for the final conflict
    Ref candidate  # the RAT candidate that was tested, or NONE
    int units  # how many of `hints` are top-level literals; the rest are clauses
    int size
    int* hints

cdef struct Unit:
    int step  # the last kept step that uses this unit
    Lit literal
    Ref reason
    int id  # the LRAT id of its unit clause, or 0 until that is derived
    int older  # the variable's previous entry in `units`, which serves later steps; or -1


cdef class Hints(Marking):
    cdef vector[Test] tests
    cdef vector[vector[int]] pages  # the hints; a page is never reallocated, so pointers last
    cdef vector[Unit] units
    cdef vector[int] unit_of  # by variable: the unit that was noted last, or -1

    cdef int add_test(self, Ref candidate, vector[Lit]* units, vector[Ref]* clauses) except -1 nogil


@cython.final
cdef class LratWriter:
    cdef Kernel kernel
    cdef Hints hints
    cdef Writer writer
    cdef vector[int] ids  # by the clause's place in the arena
    cdef vector[int] line  # the hints of the next lemma
    cdef vector[int] spent, stack
    cdef vector[pair[int, int]] order
    cdef int last_id
    cdef int step  # the one being written, as a place among the kept steps
    cdef size_t tests_left, units_left

    cdef int number_formula(self, object formula) except -1
    cdef int write_step(self, Ref lemma, Lit pivot) except -1
    cdef int add_hints(self, Test* test) except -1
    cdef Unit* unit(self, Lit literal) noexcept
    cdef int derive_unit(self, Lit literal) except -1
    cdef int write_lemma(self, Lit pivot, Lit* literals, int size) except -1
    cdef int write_deletions(self) except -1

cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from dqrat.checking.backward.marking cimport Marking
from dqrat.io.records.writer cimport Writer
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref

cdef struct Test:
    int step  # its place among the kept steps, or -1 for the final conflict
    Ref candidate  # or NONE
    int units  # its hints are so many top-level literals, and then clauses
    int size
    int* hints

cdef struct Unit:
    int step  # the last one to use it
    Lit literal
    Ref reason
    int id  # once it is derived, else 0
    int older  # the variable's unit for later steps, which was noted earlier; or -1


cdef class Hints(Marking):
    cdef vector[Test] tests
    cdef vector[vector[int]] blocks  # the hints; a block never grows, so that nothing is copied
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

cimport cython
from libcpp.vector cimport vector

from dqrat.io.batch cimport Batch
from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store
from dqrat.kernel.types cimport Lit
from dqrat.resolution.dag cimport Dag


@cython.final
cdef class IndExtChecker:
    cdef str name
    cdef object current, opening
    cdef Prefix prefix
    cdef Store store
    cdef readonly Dag dag
    cdef vector[int] ids, nodes
    cdef vector[Lit] clause, reduced
    cdef readonly int pending
    cdef readonly long long line, position
    cdef public object on_step
    cdef list stated
    cdef readonly bint refuted
    cdef long long axioms, reductions, resolutions, extensions, weakenings

    cpdef run(self, Batch batch)
    cdef int show(self, Batch batch, size_t i) except -1
    cdef int state(self, int* numbers, int size) except -1
    cdef int justify(self, int* premises, int count) except -1
    cdef Lit clash(self, int first, int second) except -1
    cdef int reduce_to_staged(self, str rule, str premise) except -1
    cdef int extend(self, int* numbers, int size) except -1
    cdef int weaken(self, bint universal, int* names, int size) except -1
    cdef int require_next(self, int id, int count) except -1
    cdef int require_new(self, str rule, int name) except -1
    cdef Lit declared(self, int name) except -1
    cdef int remember(self, int id, int node) except -1
    cpdef int node(self, int id) except -1

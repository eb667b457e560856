from libcpp.vector cimport vector

from dqrat.io.batch cimport Batch
from dqrat.kernel.chains cimport Chain
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Lit, Ref
from dqrat.resolution.dag cimport Dag
from dqrat.translation.prover cimport Prover
from dqrat.translation.removal cimport Removals
from dqrat.translation.repair cimport Repairs
from dqrat.translation.standins cimport StandIns


cdef class Mirror(Tracer):
    cdef Kernel kernel
    cdef readonly Dag dag
    cdef Prover prover
    cdef StandIns stand_ins
    cdef Repairs repairs
    cdef readonly Removals removals
    cdef vector[int] premises
    cdef int image
    cdef readonly vector[long long] counts

    cpdef bint run(self, Batch batch, object monitor) except -1
    cdef int catch_up(self) except -1
    cdef int take_chain(self, Ref candidate, Chain chain) except -1
    cdef int derive(self, int rule, Lit pivot, Ref premise) except -2
    cdef int conclude(self) except -1

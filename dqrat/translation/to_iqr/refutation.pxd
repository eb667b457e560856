from libcpp.vector cimport vector

from dqrat.kernel.chains cimport Chain
from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.tracer cimport Tracer
from dqrat.kernel.types cimport Lit, Ref
from dqrat.resolution.dag cimport Dag
from dqrat.translation.to_iqr.prover cimport Prover
from dqrat.translation.to_iqr.removal cimport Removals
from dqrat.translation.to_iqr.repair cimport Repairs
from dqrat.translation.to_iqr.substitution cimport Substitution
from dqrat.translation.to_iqr.writing cimport IqrWriter


cdef class Simulation(Tracer):
    cdef Kernel kernel
    cdef readonly Dag dag
    cdef IqrWriter output
    cdef long long retained  # words of the DAG after the last part was written
    cdef Prover prover
    cdef Substitution substitution
    cdef Repairs repairs
    cdef readonly Removals removals
    cdef vector[int] premises  # the nodes of the kernel's last chain
    cdef bint holds_verbatim  # `premises` prove the renamed lemma, without any change
    cdef bint is_untrimmed
    cdef readonly long long verbatim  # how many chains were written without the prover
    cdef vector[Lit] lemma
    cdef int image  # the node of the last accepted clause's image
    cdef long long chain_words  # the literals and the premises of all lemmas by ATA
    cdef long long ata_words  # the DAG's words for those lemmas; all others are for witnesses
    cdef long long allowance  # how far the witnesses' words may exceed `chain_words`

    cdef long long words(self) noexcept
    cdef int end_step(self) except -1
    cdef int bound_memory(self) except -1
    cdef int catch_up(self) except -1
    cdef int take_chain(self, Ref candidate, Chain chain) except -1
    cdef int derive(self, int rule, Lit pivot, Ref premise) except -2
    cdef int derive_by_chain(self) except -2
    cpdef int conclude(self) except -1

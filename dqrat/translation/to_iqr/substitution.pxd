cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.kernel.steps cimport Kernel
from dqrat.kernel.types cimport Lit, Ref, Var
from dqrat.resolution.dag cimport Dag
from dqrat.translation.to_iqr.gates cimport Gates
from dqrat.translation.to_iqr.prover cimport Prover
from dqrat.translation.to_iqr.writing cimport IqrWriter

cdef enum:
    UNSEEN = -2  # the node of a formula's clause that has not been used yet

cdef struct Image:
    int node
    int time  # the value of `clock` for whose substitutes the image was derived
    bint is_renaming  # it is known to be the whole clause, with variables renamed one to one

cdef struct Growth:
    int time
    Lit before  # the substitute of the literal that grew
    int after  # the place of a later growth in the list, or the list's size
    int implication  # a node: `before` implies the `before` of growth `after`, or the current one

cdef struct Unit:
    Lit substitute
    int node


@cython.final
cdef class Substitution:
    cdef Kernel kernel
    cdef Dag dag
    cdef Gates gates
    cdef Prover prover
    cdef vector[Lit] current  # by variable
    cdef vector[Var] owners  # by the DAG's variable: one variable that has it as its substitute, or NONE
    cdef vector[Lit] stack, clause
    cdef vector[int] grown_at  # by variable
    cdef vector[int] path, implications
    cdef vector[Image] images  # by the clause's place in the arena
    cdef vector[Unit] units  # by literal
    cdef unordered_map[Var, vector[Growth]] growths
    cdef int clock  # the number of growths so far

    cdef int fit(self) except -1
    cdef Lit of(self, Lit literal) noexcept
    cdef bint reads(self, Var x, Var u) noexcept
    cdef int replace(self, Lit literal, Lit substitute) except -1
    cdef bint only_renames(self, Lit* literals, size_t size) noexcept
    cdef int grow(self, Lit literal, Lit substitute, int implication) except -1
    cdef Image* place(self, Ref ref) except NULL
    cdef int set_image(self, Ref ref, int node) except -1
    cdef int image(self, Ref ref) except -2
    cdef bint list_images(self, vector[Ref]* refs, vector[int]* nodes) except -1
    cdef int implication_since(self, Lit literal, int time) except -2
    cdef bint has_unit(self, Lit literal) noexcept
    cdef int unit(self, Lit literal) except -2
    cdef int move_images(self) except -1
    cdef bint is_untouched(self, Ref ref) except -1
    cdef int write_part(self, IqrWriter output) except -1

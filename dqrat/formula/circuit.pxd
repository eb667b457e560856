cimport cython
from libcpp.vector cimport vector

from dqrat.io.formats.dqdimacs cimport FormulaLoader
from dqrat.io.records.buffer cimport Buffer, Record

cdef enum:
    NO_STATEMENT = -1

cdef enum:  # the polarities in which the output reaches a gate
    UNREACHED
    POSITIVELY
    NEGATIVELY
    IN_BOTH_POLARITIES


@cython.final
cdef class QuantifiedCircuit:
    cdef readonly str file
    cdef readonly bytes text
    cdef readonly object symbols, variables, idle
    cdef readonly list warnings
    cdef readonly bint is_qbf
    cdef list names  # by id
    cdef Buffer statements
    cdef vector[int] origins  # by id: the statement that binds or defines it
    cdef vector[char] is_gate  # by id
    cdef vector[int] polarities  # by id
    cdef vector[int] numbers  # by id
    cdef vector[int] gates  # each after the gates that it reads
    cdef vector[int] order  # the variables, in the order of the prefix
    cdef FormulaLoader loader  # holds the prefix, over the ids of the variables
    cdef int root  # the output's literal
    cdef long long root_line
    cdef size_t work

    cdef int take_statements(self) except -1
    cdef int take_statement(self, size_t i) except -1
    cdef int claim(self, int v, size_t i, bint as_gate) except -1
    cdef int sort_gates(self) except -1
    cdef int find_polarities(self) except -1
    cdef bint bind_variables(self) except -1
    cdef bint is_idle(self, int v) noexcept
    cdef int check_scopes(self) except -1
    cdef int quantify_blocks(self) except -1
    cdef int quantify_gates(self) except -1
    cdef int assign_numbers(self) except -1
    cdef Record origin(self, int v) noexcept
    cdef int* operands(self, int gate) noexcept
    cdef int arity(self, int gate) noexcept
    cdef list bound_by(self, int gate)
    cdef int number(self, int literal) noexcept
    cdef int count_work(self) except -1

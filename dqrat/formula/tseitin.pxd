cimport cython

from dqrat.formula.circuit cimport QuantifiedCircuit
from dqrat.io.records.buffer cimport Buffer
from dqrat.io.records.writer cimport Writer


@cython.final
cdef class TseitinEncoding:
    cdef readonly Buffer records
    cdef QuantifiedCircuit circuit
    cdef Writer writer

    cdef int write_linear_prefix(self, bint negated) except -1
    cdef int write_dependency_lines(self) except -1
    cdef int write_gate(self, int gate) except -1
    cdef int write_conjunction(self, int gate, int sign) except -1
    cdef int write_choice(self, int gate, int condition, int then, int otherwise) except -1
    cdef int write_clause(self, int first, int second=*, int third=*) except -1

cimport cython
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map

from dqrat.io.records.buffer cimport Buffer

cpdef enum:  # the kinds of statement, with the gates last
    FREE_BLOCK = 1
    EXISTS_BLOCK
    FORALL_BLOCK
    DEPEND_LINE
    OUTPUT_LINE
    AND_GATE
    OR_GATE
    XOR_GATE
    ITE_GATE
    EXISTS_GATE
    FORALL_GATE

cdef enum:
    END_OF_TEXT = -1


@cython.final
cdef class QcirReader:
    cdef readonly Buffer statements
    cdef readonly list names
    cdef unordered_map[string, int] ids
    cdef str file
    cdef bytes data
    cdef const unsigned char* text
    cdef size_t size, position, words
    cdef long long line, statement_line

    cdef int read_statement(self) except -1
    cdef int read_keyword(self, bytes word, dict keywords) except -1
    cdef int read_list(self, bint negations) except -1
    cdef int read_literal(self, bint negations) except -1
    cdef int id_of(self, string word) except -1
    cdef string read_word(self, str what) except *
    cdef int peek(self) noexcept
    cdef bint accept(self, int byte) noexcept
    cdef int expect(self, int byte, str what) except -1

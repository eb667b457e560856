cimport cython
from libcpp.pair cimport pair
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dqrat.strategy.aig cimport Aig

ctypedef long long Wide  # a literal of the file, whose variables may have any numbers

cdef enum:  # values in `image` for gates that are not built yet
    UNSEEN = -1
    OPEN = -2  # its operands are being built


@cython.final
cdef class AigerFile:
    cdef object name, monitor
    cdef bytes data
    cdef const unsigned char* text
    cdef Py_ssize_t size, position, line_start
    cdef long long line  # the current line number; 0 after binary gates, which have no lines
    cdef long long largest  # the largest literal that the header allows
    cdef long long work
    cdef long long numbers[3]  # the literals on the current line
    cdef readonly bint binary
    cdef readonly list inputs, outputs, constants
    cdef vector[pair[Wide, Wide]] operands  # by gate
    cdef vector[long long] lines  # by gate
    cdef unordered_map[long long, int] nodes  # by the file's variable, for ASCII
    cdef vector[int] image  # by node: its literal in the graph

    cdef int count_work(self) except -1
    cdef bint next_line(self) except -1
    cdef bytes rest_of_line(self)
    cdef int read_literals(self, int count, str what) except -1
    cdef int define(self, long long literal, str what) except -1
    cdef Wide read_delta(self, Wide gate) except *
    cdef int node_of(self, long long literal, long long line) except -1
    cdef int build(self, Aig aig, int root) except -1
    cdef object error(self, str cause, long long line=*)

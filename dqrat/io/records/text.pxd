cimport cython

from dqrat.io.records.buffer cimport Buffer

cdef enum:
    LONGEST_WORD = 64
    LONGEST_NUMBER = 19  # digits, with leading zeros; more could overflow 64 bits
    LONGEST_VERBATIM = 1048576

cdef enum:  # what becomes of the rest of the line
    TOKENS
    COMMENT
    VERBATIM


@cython.final
cdef class TextScanner:
    cdef readonly Buffer buffer
    cdef str name, noun
    cdef bytes carry
    cdef int kinds[256]
    cdef bint is_verbatim[256]
    cdef bint trailing_comments
    cdef bint past_end  # a `%` line has been read
    cdef readonly long long unread_line  # the first line with content after `%`, or 0
    cdef int state, mode
    cdef int kind  # of the record being read, or NONE between records
    cdef long long line, record_line
    cdef long long token_line  # of the last token
    cdef long long zero_line  # of the last 0

    cdef size_t scan(self, const unsigned char* data, size_t size) except? 0 nogil
    cdef size_t scan_numbers(self, const unsigned char* data, size_t i) except? 0 nogil
    cdef size_t finish_line(self, const unsigned char* data, size_t i, size_t size) except? 0 nogil
    cdef size_t scan_past_end(self, const unsigned char* data, size_t i) noexcept nogil
    cdef size_t take_word(self, const unsigned char* word, size_t length) noexcept nogil
    cdef int end_record(self) except -1 nogil


cdef inline bint is_space(unsigned char byte) noexcept nogil:
    return byte == 32 or 9 <= byte <= 13


cdef inline bint is_digit(unsigned char byte) noexcept nogil:
    return 48 <= byte <= 57

cimport cython
from libcpp.vector cimport vector

ctypedef long long ClauseId
ctypedef unsigned char Byte
ctypedef unsigned long long Bytes8

cdef enum:
    LONGEST_LRAT_STEP = 1073741824  # bytes

# The first byte is the lowest, on any machine. Compilers turn this into one load.
cdef inline Bytes8 eight_bytes(Byte* at) noexcept:
    cdef Bytes8 low = at[0] | at[1] << 8 | at[2] << 16 | <Bytes8> at[3] << 24
    cdef Bytes8 high = at[4] | at[5] << 8 | at[6] << 16 | <Bytes8> at[7] << 24
    return low | high << 32

# The value of up to eight digits, which fill the highest bytes. It joins them in 2s, 4s and 8.
cdef inline Bytes8 value_of_digits(Bytes8 digits) noexcept:
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return (digits * 10000 + (digits >> 32)) & 0xFFFFFFFFULL

cdef inline Bytes8 in_each_byte(Byte value) noexcept:
    return 0x0101010101010101ULL * value

cdef Byte* skip_blanks(Byte* at) noexcept


@cython.final
cdef class LratReader:
    cdef str name
    cdef bint binary, has_started, ids_are_doubled, is_finished
    cdef ClauseId formula_clauses
    cdef vector[Byte] data  # what is not read yet, from `start` on
    cdef size_t start, end  # `end` is after the last byte that can close a step
    cdef readonly long long line
    cdef readonly bint is_deletion
    cdef readonly ClauseId id
    cdef readonly vector[long long] names
    cdef readonly vector[ClauseId] hints  # or the ids to delete

    @cython.locals(first=cython.p_uchar)
    cpdef feed(self, bytes chunk)
    cdef bint next_step(self) except -1
    @cython.locals(at=cython.p_uchar)
    cdef bint next_line(self) except -1
    @cython.locals(first=cython.p_uchar, end=cython.p_uchar)
    cdef Byte* read_word(self, Byte* at, long long* number) except NULL
    @cython.locals(first=cython.p_uchar, end=cython.p_uchar, digits=Bytes8, others=Bytes8, size=int)
    cdef Byte* read_words(self, Byte* at, vector[long long]* numbers) except NULL
    cdef int refuse_word(self, Byte* at) except -1
    @cython.locals(at=cython.p_uchar)
    cdef bint next_binary_step(self) except -1
    @cython.locals(end=cython.p_uchar, code=Bytes8, last=Bytes8, shift=int)
    cdef Byte* read_codes(self, Byte* at, vector[long long]* numbers) except? NULL
    cdef int require_positive_ids(self) except -1

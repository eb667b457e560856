# Variables are numbered from 1 in order of declaration. A user's number is a variable's *name*.
ctypedef int Var
# Literal 2v is the variable v and 2v + 1 its negation, so `literal ^ 1` negates.
ctypedef int Lit
# A clause's offset in the arena.
ctypedef int Ref

cdef enum:
    NONE = 0  # no variable, no literal, no clause

cdef enum:  # dependency schemes, weakest first
    TRV
    STD
    RRS
    PURE

cdef enum Flag:  # a clause's flags
    HOT = 1  # watched in the tier that propagates first
    COLD = 2  # watched in the other tier
    DEAD = 4
    TAUTOLOGY = 8
    USED = 16  # took part in a conflict lately
    NEEDED = 32  # backward checking: a later step relies on it
    ENTERED = 64  # by the current walk
    EXHAUSTED = 128  # the current walk can reach no more through it
    COPIED = 256  # it is live more than once

# Cython cannot declare a union without a name, so this struct is written in C.
cdef extern from *:
    """
    struct Clause { int size; union { int search; int moved_to; }; int flags; int literals[1]; };
    """
    cdef struct Clause:
        int size
        int search  # where the last search for a watch ended
        Ref moved_to  # its new place; this shares a word with `search` while the arena is compacted
        int flags
        Lit literals[1]  # `size` of them

cdef enum:
    HEADER = 3  # a clause's words before its literals


cdef inline Var var(Lit literal) noexcept nogil:
    return literal >> 1


cdef inline Clause* clause_at(int* arena, Ref ref) noexcept nogil:
    return <Clause*> (arena + ref)

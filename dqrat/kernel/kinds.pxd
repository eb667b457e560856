cpdef enum:
    LEMMA = 97  # a
    DELETE = 100  # d
    REDUCE = 117  # u
    EXISTENTIAL = 101  # e
    UNIVERSALS = 65  # A
    EXTENSION = 120  # x, in IndExtQURes
    CLAUSE = LEMMA  # in a formula
    DEPENDENCIES = DELETE  # in a formula

cpdef enum:
    LEMMA = 97  # a
    DELETE = 100  # d
    REDUCE = 117  # u
    EXISTENTIAL = 101  # e
    UNIVERSALS = 65  # A
    EXTENSION_LINE = 120  # x, in IndExtQURes, as are the next two
    CHAIN_LINE = 114  # r
    SKOLEM_LINE = 115  # s
    CLAUSE = LEMMA  # in a formula
    DEPENDENCIES = DELETE  # in a formula
    GATE_LINE = 103  # in a circuit's encoding: a gate, and the operands whose dependencies it has

"""The kinds of record, for the modules that are not compiled. They equal the kernel's."""

LEMMA = CLAUSE = ord("a")
DELETE = DEPENDENCIES = ord("d")
REDUCE = ord("u")
EXISTENTIAL = ord("e")
UNIVERSALS = ord("A")
EXTENSION = ord("x")

from dqrat.schemes cimport ReducedPrefix

cpdef object quantifier_blocks(ReducedPrefix reduced)

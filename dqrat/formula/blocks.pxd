from dqrat.formula.schemes cimport ReducedPrefix

cpdef object quantifier_blocks(ReducedPrefix reduced)

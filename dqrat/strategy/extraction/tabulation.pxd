from dqrat.strategy.aig cimport Aig

cpdef tuple shrunk(Aig aig, list outputs, object monitor)
cdef list inputs_read(Aig aig, list outputs)
cdef list truth_tables(Aig aig, list read, list outputs, object monitor)

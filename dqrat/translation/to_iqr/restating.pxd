from dqrat.resolution.dag cimport Dag

cpdef Dag restated(Dag dag, object monitor)

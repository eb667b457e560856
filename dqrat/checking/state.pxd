from dqrat.kernel.steps cimport Kernel

cpdef dict live_clauses(Kernel kernel, monitor)

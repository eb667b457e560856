from dqrat.kernel.prefix cimport Prefix
from dqrat.kernel.store cimport Store

cpdef list live_clauses(Prefix prefix, Store store)
cpdef unsatisfied_clause(Prefix prefix, Store store, literals)

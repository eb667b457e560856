cimport cython

from dqrat.strategy.aig cimport Aig


cdef inline int place(int literal, int inputs, int used) noexcept:
    """A literal's place in arrays that leave out the graph's unused inputs."""
    return literal if literal // 2 <= inputs else literal - 2 * (inputs - used)

"""How large arrays get their memory. Nothing here can change a result."""

from cython.cimports.dqrat.kernel.memory import set_mmap_threshold


def return_large_allocations() -> None:
    """Have `malloc` return each freed block of 1 MB or more to the system, in the whole process.

    By default it keeps blocks of up to 32 MB, and the growing arrays leave many of those behind.
    """
    set_mmap_threshold(1 << 20)

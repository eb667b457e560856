"""A kernel's clauses as Python objects, in the user's variable numbers."""

from typing import TYPE_CHECKING

from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import NONE, clause_at

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


def live_clauses(kernel: Kernel, monitor: Monitor) -> dict[int, tuple[list[int], int]]:
    """Each live clause with its number of copies, by its reference, in order of addition."""
    found: dict[int, tuple[list[int], int]] = {}
    ref = kernel.store.after(NONE)
    while ref != NONE:
        if len(found) % 4096 == 0:
            monitor.pulse()
        clause = clause_at(kernel.store.arena, ref)
        names = [kernel.prefix.name(clause.literals[i]) for i in range(clause.size)]
        found[ref] = names, kernel.store.copies(ref)
        ref = kernel.store.after(ref)
    return found

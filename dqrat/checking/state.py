"""A kernel's clauses and prefix as Python objects, in the user's variable numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import NONE, clause_at

if TYPE_CHECKING:
    from dqrat.monitor import Monitor


def live_clauses(kernel: Kernel, monitor: Monitor) -> dict[int, tuple[list[int], int]]:
    """Each live clause with its number of copies, by its reference, in order of addition."""
    found: dict[int, tuple[list[int], int]] = {}
    ref = kernel.store.after(NONE)
    while ref != NONE:
        if len(found) % 4096 == 0:
            monitor.pulse()
        clause = clause_at(kernel.store.arena, ref)
        names = [kernel.prefix.name(clause.literals[i]) for i in range(clause.size)]
        kernel.store.stage_clause(ref)
        found[ref] = names, kernel.store.find().copies
        ref = kernel.store.after(ref)
    return found


def dependency_sets(kernel: Kernel, monitor: Monitor) -> dict[int, frozenset[int]]:
    """D(x) of each existential. Equal sets are one object."""
    found, sets = {}, {}
    for v in range(1, kernel.prefix.variables.size()):
        if not kernel.prefix.is_universal(v):
            name, number = kernel.prefix.name(2 * v), kernel.prefix.variables[v].dependencies
            if number not in sets:
                monitor.pulse()
                sets[number] = frozenset(kernel.prefix.dependency_names(name))
            found[name] = sets[number]
    return found

"""The clauses of a loaded formula, read back from its kernel."""

from typing import TYPE_CHECKING

import cython
from cython import declare
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import NONE, TAUTOLOGY, clause_at
from cython.cimports.libcpp.vector import vector

from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from collections.abc import Iterable

    from dqrat.formula.loading import Loaded


def matrix_of(formula: Loaded) -> dict[int, list[int]]:
    """The clauses by their numbers in the file, without tautologies and repeats.

    The kernel must not have taken a step.
    """
    kernel = declare(Kernel, formula.kernel)
    matrix, repeats, ref = {}, set(formula.repeats), kernel.store.after(NONE)
    for number in Monitor().each(range(1, formula.clauses + 1)):
        if number in repeats:
            continue
        if ref == NONE:
            raise ValueError("the kernel has lost a clause of the formula")
        clause = clause_at(kernel.store.arena, ref)
        if not clause.flags & TAUTOLOGY:
            matrix[number] = [kernel.prefix.name(k) for k in clause.literals[: clause.size]]
        ref = kernel.store.after(ref)
    return matrix


def unsatisfied_clause(formula: Loaded, literals: Iterable[int]) -> list[int] | None:
    """The first clause that has none of these literals, tautologies aside."""
    kernel, is_true = declare(Kernel, formula.kernel), declare(vector[cython.char])
    is_true.resize(2 * kernel.prefix.variables.size())
    for name in literals:
        is_true[kernel.prefix.literal(name)] = True
    ref = kernel.store.after(NONE)
    while ref != NONE:
        clause = clause_at(kernel.store.arena, ref)
        is_satisfied = clause.flags & TAUTOLOGY
        for literal in clause.literals[: clause.size]:
            is_satisfied |= is_true[literal]
        if not is_satisfied:
            return [kernel.prefix.name(k) for k in clause.literals[: clause.size]]
        ref = kernel.store.after(ref)
    return None

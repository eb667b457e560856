"""The clauses of a store as Python objects, in the user's variable numbers."""

from typing import TYPE_CHECKING

import cython
from cython import declare
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import Flag
from cython.cimports.libcpp.vector import vector

from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from collections.abc import Iterable

    from dqrat.formula.loading import Loaded


def live_clauses(prefix: Prefix, store: Store) -> list[tuple[list[int], int]]:
    """Each live clause with its number of copies, in order of addition."""
    refs = Monitor().each([ref for ref in store.live()])  # noqa: C416
    return [(store.names(ref, prefix), store.copies(ref)) for ref in refs]


def all_clauses(formula: Loaded) -> list[list[int]]:
    """The clauses in the file's order. The store has equal ones only once."""
    store, prefix = declare(Store, formula.store), declare(Prefix, formula.prefix)
    stored, numbers = iter([ref for ref in store.live()]), range(1, formula.clauses + 1)  # noqa: C416
    refs = [formula.repeats.get(number) or next(stored) for number in numbers]
    return [store.names(ref, prefix) for ref in Monitor().each(refs)]


def matrix_of(formula: Loaded) -> dict[int, list[int]]:
    """The clauses by their numbers in the file, without tautologies and repeats."""
    store, prefix = declare(Store, formula.store), declare(Prefix, formula.prefix)
    matrix, numbers = {}, Monitor().each(formula.first_copies())
    for ref in store.live():
        number = next(numbers)
        if not store.clause(ref).flags & Flag.TAUTOLOGY:
            matrix[number] = store.names(ref, prefix)
    return matrix


def unsatisfied_clause(prefix: Prefix, store: Store, literals: Iterable[int]) -> list[int] | None:
    """The first clause that has none of these literals, tautologies aside."""
    is_true = declare(vector[cython.char])
    is_true.resize(2 * prefix.variables.size())
    for name in literals:
        is_true[prefix.literal(name)] = True
    for ref in store.live():
        is_satisfied = store.clause(ref).flags & Flag.TAUTOLOGY
        for literal in store.clause(ref):
            is_satisfied |= is_true[literal]
        if not is_satisfied:
            return store.names(ref, prefix)
    return None

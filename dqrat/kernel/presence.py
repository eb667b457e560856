"""How many clauses are live, and which universals they have. Satisfaction proofs need both.

Tautologies do not count.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import declare, pointer
from cython.cimports.dqrat.kernel.dependencies import Runs, contains
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import Var, var
from cython.cimports.libcpp.algorithm import upper_bound
from cython.operator import dereference

if TYPE_CHECKING:
    from cython.cimports.libcpp.set import set as ordered_set
    from cython.cimports.libcpp.vector import vector


class Presence:
    if TYPE_CHECKING:
        clauses: int
        occurrences: vector[int]  # by rank: the live clauses that have the universal
        ranks: ordered_set[int]  # of the universals that some live clause has, in order

    def __init__(self, prefix: Prefix, store: Store) -> None:
        self.prefix, self.store = prefix, store

    def count_staged(self, change: int) -> int:
        """The staged clause has got its first copy (1), or lost its last one (-1)."""
        if self.store.staged_clashes:
            return 0
        self.clauses += change
        self.occurrences.resize(self.prefix.universals.size())
        for literal in self.store.staged:
            rank = self.prefix.variables[var(literal)].rank
            if rank < 0:
                continue
            if self.occurrences[rank] == 0:
                self.ranks.insert(rank)
            self.occurrences[rank] += change
            if self.occurrences[rank] == 0:
                self.ranks.erase(rank)
        return 0

    def is_absent(self, u: Var) -> bool:
        return self.ranks.count(self.prefix.variables[u].rank) == 0

    def excuses(self, v: Var, sees: pointer[Runs]) -> bool:
        """Whether each universal of D(v) is in `sees`, or is in no live clause."""
        if self.prefix.is_universal(v):
            return self.is_absent(v) or self.prefix.is_within(v, sees)
        runs = self.prefix.dependencies(v)
        for i in range(0, runs.size(), 2):
            present = self.ranks.lower_bound(runs[0][i])
            while present != self.ranks.end() and dereference(present) < runs[0][i + 1]:
                rank = declare(cython.int, dereference(present))
                if not contains(sees, rank):
                    return False
                end_of_run = upper_bound(sees.begin(), sees.end(), rank)
                present = self.ranks.lower_bound(dereference(end_of_run))
        return True

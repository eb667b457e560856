"""For satisfaction proofs: the count of live clauses and their universals, tautologies aside."""

from cython.cimports.dqrat.kernel.dependencies import Set
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import Var, var


class Presence:
    clauses: int

    def __init__(self, prefix: Prefix, store: Store) -> None:
        self.prefix, self.store = prefix, store

    def count_staged(self, change: int) -> int:
        """Update the counts: the staged clause has become live (1), or lost its last copy (-1)."""
        if self.store.staged_clashes:
            return 0
        self.clauses += change
        self.occurrences.resize(self.prefix.universals.size())
        for literal in self.store.staged:
            rank = self.prefix.variables[var(literal)].rank
            if rank < 0:
                continue
            self.occurrences[rank] += change
            if self.occurrences[rank] == 0:
                alone = self.prefix.sets.run(rank, rank + 1)
                self.present = self.prefix.sets.subtract(self.present, alone)
            elif self.occurrences[rank] == change:
                alone = self.prefix.sets.run(rank, rank + 1)
                self.present = self.prefix.sets.unite(self.present, alone)
        return 0

    def is_absent(self, u: Var) -> bool:
        return not self.prefix.is_within(u, self.present)

    def is_within_or_absent(self, v: Var, sees: Set) -> bool:
        """Whether each universal of D(v) is in `sees`, or is in no live clause."""
        if self.prefix.is_within(v, sees):
            return True
        if self.prefix.is_universal(v):
            return self.is_absent(v)
        needed = self.prefix.sets.intersect(self.prefix.dependencies(v), self.present)
        return self.prefix.sets.subset(needed, sees)

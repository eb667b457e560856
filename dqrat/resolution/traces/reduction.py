"""Which literals of a trace's resolvent may be reduced, without a scan of the clause for each.

In a clause, universals are the *reducible* kind, and existentials *block* them. In a term it is the
other way round. In a QBF, a literal to the right of all blocking ones is free, and under the
trivial scheme no other is. Only a stronger scheme, or a DQBF, needs a look at each pair.
"""

from cython import address
from cython.cimports.dqrat.formula.levels import Levels
from cython.cimports.dqrat.formula.schemes import Relation
from cython.cimports.dqrat.kernel.types import NONE, TRV, Lit, Var, var
from cython.cimports.dqrat.resolution.resolvent import Resolvent
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair


class Reducer:
    def __init__(
        self, resolvent: Resolvent, levels: Levels, relation: Relation, terms: bool
    ) -> None:
        self.resolvent, self.levels, self.relation, self.terms = resolvent, levels, relation, terms
        self.by_levels = self.levels.is_qbf and self.relation.paths.scheme == TRV
        self.last_blocker.resize(self.levels.levels.size())

    def is_reducible_kind(self, v: Var) -> bool:
        return (self.levels.levels[v] % 2 == 1) != self.terms

    def blocks(self, v: Var, reduced: Var) -> bool:
        if not self.by_levels:
            return self.relation.depends(v, reduced)
        return not self.is_reducible_kind(v) and self.levels.levels[v] > self.levels.levels[reduced]

    def rightmost(self) -> Lit:
        """The resolvent's rightmost literal of the blocking kind, or NONE."""
        found, most = 0, -1
        for literal in self.resolvent.literals:
            level = self.levels.levels[var(literal)]
            if level > most and not self.is_reducible_kind(var(literal)):
                found, most = literal, level
        return found

    def blocker(self, literal: Lit, rightmost: Lit) -> Lit:
        """A literal of the resolvent that keeps this one from being reduced, or NONE."""
        u, levels = var(literal), address(self.levels.levels)
        if rightmost == NONE or (self.levels.is_qbf and levels[0][var(rightmost)] < levels[0][u]):
            return NONE
        if self.by_levels:
            return rightmost
        if not self.resolvent.has(self.last_blocker[u]):
            self.last_blocker[u] = NONE
            self.cost += self.resolvent.literals.size()
            for other in self.resolvent.literals:
                if self.blocks(var(other), u):
                    self.last_blocker[u] = other
                    break
        return self.last_blocker[u]

    # A chain reduces after each resolution. To avoid a scan each time, it passes each new literal
    # to `follow`, and `find_free` looks only at those.

    def start_chain(self) -> None:
        self.blocking.clear()
        self.candidates.clear()

    def follow(self, literal: Lit) -> int:
        reducible = self.is_reducible_kind(var(literal))
        entries = address(self.candidates) if reducible else address(self.blocking)
        entries.push_back(pair[int, Lit](self.levels.levels[var(literal)], literal))
        if self.by_levels or not reducible:
            push_heap(entries.begin(), entries.end())
        return 0

    def find_free(self) -> int:
        """Set `free` to the followed literals that nothing blocks, and follow those no more."""
        self.free.clear()
        while not self.blocking.empty() and not self.resolvent.has(self.blocking[0].second):
            pop_heap(self.blocking.begin(), self.blocking.end())
            self.blocking.pop_back()
        rightmost = 0 if self.blocking.empty() else self.blocking[0].second
        if self.by_levels:
            while not self.candidates.empty():
                if self.blocker(self.candidates[0].second, rightmost) != NONE:
                    break
                self.free.push_back(self.candidates[0].second)
                pop_heap(self.candidates.begin(), self.candidates.end())
                self.candidates.pop_back()
            return 0
        kept = 0
        self.cost += self.candidates.size()
        for entry in self.candidates:
            if not self.resolvent.has(entry.second):
                continue
            if self.blocker(entry.second, rightmost) == NONE:
                self.free.push_back(entry.second)
            else:
                self.candidates[kept] = entry
                kept += 1
        self.candidates.resize(kept)
        return 0

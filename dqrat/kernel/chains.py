"""The chain of a successful test of `implied`: the clauses that propagate, in their order.

No verdict rests on this. Only a tracer that wants chains has them made.
"""

from cython import pointer
from cython.cimports.dqrat.kernel.propagation import Propagator
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, Var, var


class Chain:
    """Given the assumptions and the `units`, each of the `clauses` is unit, until one is false."""

    def __init__(self, store: Store, propagator: Propagator) -> None:
        self.store, self.propagator = store, propagator

    def find(self, conflict: Ref, true: Lit, antecedents: pointer[Var], count: int) -> int:
        """The chain of a false clause, or of a true literal that should be false.

        Conflict analysis has found its `count` variables, the `antecedents`, but not their order.
        """
        self.seen.resize(self.propagator.assignments.size())
        self.units.clear()
        self.clauses.clear()
        if not self.follow_trail(antecedents, count):
            self.search(conflict, true)
        if conflict != NONE:
            self.clauses.push_back(conflict)
        return 0

    def follow_trail(self, antecedents: pointer[Var], count: int) -> bool:
        """Take the order from the trail, if that has all the variables and not many more."""
        assignments = self.propagator.assignments.data()
        if self.propagator.assigned > 4 * (count + self.store.staged.size()):
            return False
        for v in antecedents[:count]:
            if assignments[v].level == 0:
                return False
        for v in antecedents[:count]:
            self.seen[v] = assignments[v].reason != NONE
        for literal in self.propagator.trail.data()[: self.propagator.assigned]:
            if self.seen[var(literal)]:
                self.seen[var(literal)] = False
                self.clauses.push_back(assignments[var(literal)].reason)
        return True

    def search(self, conflict: Ref, true: Lit) -> int:
        """Find the order by a depth-first search through the reasons."""
        if conflict != NONE:
            self.push_antecedents(conflict)
        else:
            self.stack.push_back(var(true))
        while not self.stack.empty():
            v = self.stack.back()
            self.stack.pop_back()
            if v < 0:
                self.clauses.push_back(self.propagator.assignments[-v].reason)
            elif not self.seen[v]:
                self.seen[v] = True
                self.visited.push_back(v)
                assignment = self.propagator.assignments[v]
                if assignment.level == 0:
                    self.units.push_back(2 * v if self.propagator.values[2 * v] > 0 else 2 * v + 1)
                elif assignment.reason != NONE:
                    self.stack.push_back(-v)
                    self.push_antecedents(assignment.reason)
        for v in self.visited:
            self.seen[v] = False
        self.visited.clear()
        return 0

    def push_antecedents(self, ref: Ref) -> int:
        """A staged literal is false by assumption, and needs no reason."""
        for literal in self.store.clause(ref):
            if not (self.seen[var(literal)] or self.store.is_staged[literal]):
                self.stack.push_back(var(literal))
        return 0

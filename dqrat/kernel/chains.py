"""The chain of a successful test of `implied`: the clauses that propagate, in their order.

No verdict rests on this. Only a tracer that wants chains has them made.
"""

from cython.cimports.dqrat.kernel.propagation import Propagator
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, var


class Chain:
    """Given the assumptions and the `units`, each of the `clauses` is unit, until one is false."""

    def __init__(self, store: Store, propagator: Propagator) -> None:
        self.store, self.propagator = store, propagator

    def find(self, conflict: Ref, true: Lit) -> int:
        """Search depth first from a false clause, or from a true literal that should be false."""
        self.seen.resize(self.propagator.assignments.size())
        self.units.clear()
        self.clauses.clear()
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
        if conflict != NONE:
            self.clauses.push_back(conflict)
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

"""The top level: the literals that unit propagation gets from the live clauses alone.

It is kept exact. When a reason is deleted and no other clause can simply take its place (see
`supports`), the literals that depended on it are retracted, and those that still follow are derived
again. To find the dependents without a scan, each literal has an edge to every literal in whose
reason it is false.

A new clause with two unassigned literals implies nothing yet, so it *waits* unwatched until some
literal is to be assigned. A clause that is reduced or deleted before then is never watched.
"""

from cython import address, bint, cast
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.propagation import Propagator, list_of
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.supports import Supports
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, Ref, clause_at, var
from cython.cimports.dqrat.kernel.units import MANY, Edge


class Units:
    def __init__(self, prefix: Prefix, store: Store, propagator: Propagator) -> None:
        self.prefix, self.store, self.propagator = prefix, store, propagator
        self.supports = Supports(store, propagator)

    def fit(self, variables: int) -> int:
        self.first_edge.resize(variables)
        self.justified.resize(variables)
        return self.supports.fit(variables)

    def restart(self) -> int:
        """Watch the live clauses from scratch, and propagate."""
        self.propagator.backtrack(0)
        self.propagator.assigned = self.propagator.hot_head = self.propagator.cold_head = 0
        self.conflict = self.forced = self.unjustified = NONE
        self.waiting.clear()
        for v in range(1, self.first_edge.size()):
            self.propagator.values[2 * v] = self.propagator.values[2 * v + 1] = 0
            self.justified[v] = False
        self.relink()
        for ref in self.store.live():
            clause_at(self.store.arena, ref).flags &= ~(Flag.HOT | Flag.COLD)
        self.propagator.rewatch()
        for ref in self.store.live():
            self.add(ref, Flag.COLD)
        return 0

    def add(self, ref: Ref, tier: int) -> int:
        """Let a clause take part in propagation. During a conflict, this is left to `restart`."""
        clause = self.store.clause(ref)
        if clause.flags & Flag.TAUTOLOGY or self.conflict != NONE:
            return 0
        if self.can_wait(ref):
            self.waiting.push_back(ref if tier == Flag.COLD else -ref)
            return 0
        self.watch_waiting()
        self.conflict = self.propagator.attach(ref, tier)
        if self.conflict != NONE:
            return 0
        self.supports.note_clause(ref)
        if clause.size == 1 and not self.justified[var(clause.literals[0])]:
            # Make a unit clause the reason: solvers add one just before they delete the old reason.
            self.propagator.assignments[var(clause.literals[0])].reason = ref
        if self.propagator.levels.empty() and self.propagator.assigned > 0:
            self.settle()
        return 0

    def can_wait(self, ref: Ref) -> bool:
        clause, unassigned = self.store.clause(ref), cast(Lit, NONE)
        for literal in clause:
            if self.propagator.values[literal] == 0:
                if unassigned != NONE:
                    return True
                unassigned = literal
        return False

    def watch_waiting(self) -> int:
        # If most clauses wait, the proof has done without propagation so far. Free the occurrence
        # lists to make room for the watches. They are built again if a step needs them.
        most_wait = cast(bint, self.waiting.size() > max(MANY, self.store.count // 2))
        if most_wait:
            self.store.forget_index()
        for waiting in self.waiting:
            flags = self.store.clause(abs(waiting)).flags
            if not flags & Flag.DEAD:  # `promote` skips waiting clauses, so NEEDED ones go hot here
                self.propagator.attach(
                    abs(waiting), Flag.HOT if flags & Flag.NEEDED or waiting < 0 else Flag.COLD
                )
        self.waiting.clear()
        if most_wait:
            self.waiting.shrink_to_fit()
        return 0

    def settle(self) -> int:
        """Propagate the trail at the top level, and empty it: order means nothing there."""
        assert self.propagator.levels.empty()
        self.conflict = self.propagator.propagate()
        for literal in self.propagator.trail.data()[: self.propagator.assigned]:
            self.link(literal)
            self.supports.note_literal(literal)
            if self.prefix.is_universal(var(literal)):
                self.forced = max(self.forced, literal)  # the same one, whatever the order
        self.propagator.assigned = self.propagator.hot_head = self.propagator.cold_head = 0
        if self.edges.size() > self.edge_limit + self.first_edge.size():
            self.relink()
        return 0

    def link(self, literal: Lit) -> int:
        reason = self.propagator.assignments[var(literal)].reason
        clause = self.store.clause(reason)
        assert reason != NONE and not clause.flags & Flag.DEAD
        for other in clause:
            if other != literal:
                assert self.propagator.values[other] < 0
                self.edges.push_back(Edge(literal, reason, self.first_edge[var(other)]))
                self.first_edge[var(other)] = self.edges.size() - 1
        return 0

    def relink(self) -> int:
        """Build the edges anew, without those of former reasons."""
        self.edges.resize(1)  # 0 ends a list
        for v in range(self.first_edge.size()):
            if self.first_edge[v] != 0:
                self.first_edge[v] = 0
        for literal in range(2, self.propagator.values.size()):
            if self.propagator.values[literal] > 0:
                self.link(literal)
        self.edge_limit = 2 * self.edges.size()
        if self.edge_limit > 1 << 30:
            raise OverflowError
        return 0

    def implied_by(self, ref: Ref) -> Lit:
        """The literal, on any level, whose reason the clause is; or NONE."""
        clause = self.store.clause(ref)
        for literal in clause.literals[: min(2, clause.size)]:
            reason = self.propagator.assignments[var(literal)].reason
            if self.propagator.values[literal] > 0 and reason == ref:
                return literal
        return NONE

    def is_indispensable(self, ref: Ref) -> bool:
        """A quick test that a top-level literal would go with the clause. It misses some cases."""
        literal = self.implied_by(ref)
        if literal == NONE or self.propagator.assignments[var(literal)].level > 0:
            return False
        self.propagator.backtrack(0)
        return self.supports.needs_its_reason(literal)

    def remove(self, ref: Ref) -> bool:
        """Take a clause out of propagation. Returns whether a top-level literal went with it."""
        if not self.store.clause(ref).flags & (Flag.HOT | Flag.COLD):  # a tautology, or it waits
            return False
        self.propagator.detach(ref)
        literal = self.implied_by(ref)
        if literal == NONE:
            return False
        level = self.propagator.assignments[var(literal)].level
        self.propagator.backtrack(max(0, level - 1))
        if level > 0 or self.replace_reason(literal):
            return False
        self.retract(literal)
        return self.propagator.values[literal] == 0

    def replace_reason(self, literal: Lit) -> bool:
        """Try to give a literal another reason, so that its dependents can stay."""
        reason = self.supports.older_support(literal)
        if reason == NONE:
            return False
        self.propagator.assignments[var(literal)].reason = reason
        self.link(literal)
        if self.justified[var(literal)]:
            self.justified[var(literal)], self.unjustified = False, literal
        self.settle()  # it also drops the edges of former reasons, once they are many
        return True

    def retract(self, literal: Lit) -> int:
        """Unassign a literal and all that depends on it, then derive what still follows."""
        assert self.propagator.levels.empty() and self.propagator.values[literal] > 0
        self.cone.clear()
        self.unassign(literal)
        i = 0
        while i < self.cone.size():
            v = var(self.cone[i])
            while self.first_edge[v] != 0:
                edge = self.edges[self.first_edge[v]]
                self.first_edge[v] = edge.next
                if (
                    self.propagator.values[edge.implied] > 0
                    and self.propagator.assignments[var(edge.implied)].reason == edge.reason
                ):
                    self.unassign(edge.implied)
            i += 1
        for lost in self.cone:
            self.rederive(lost, Flag.HOT)
            self.rederive(lost, Flag.COLD)
        return self.settle()

    def unassign(self, literal: Lit) -> int:
        self.cone.push_back(literal)
        self.justified[var(literal)] = False
        for sign in range(2):
            self.propagator.values[literal ^ sign] = 0
            self.propagator.drop_stale(literal ^ sign, Flag.HOT)
            self.propagator.drop_stale(literal ^ sign, Flag.COLD)
        return 0

    def rederive(self, literal: Lit, tier: int) -> int:
        """In the clauses that watch a retracted literal, replace a false watch or propagate."""
        values, own = self.propagator.values.data(), list_of(literal, tier)
        for i in range(self.propagator.watches.size(own)):
            if values[literal] != 0:
                break
            watch = self.propagator.watches_of(own)[i]
            ref = abs(watch.ref)
            clause = clause_at(self.store.arena, ref)
            literals = address(clause.literals[0])
            other = watch.blocker if watch.ref < 0 else literals[0] ^ literals[1] ^ literal
            if values[other] >= 0:
                continue
            for k in range(2, clause.size):
                found = literals[k]
                if values[found] >= 0:
                    literals[0], literals[1], literals[k] = literal, found, other
                    self.propagator.unwatch(other, tier, ref)
                    self.propagator.add_watch(list_of(found, tier), literal, ref)
                    break
            else:
                self.propagator.assign(literal, ref)
        return 0

    def relocate(self) -> int:
        """Point the reasons and the waiting clauses at their places after compaction."""
        kept = 0
        for waiting in self.waiting:
            clause = clause_at(self.store.arena, abs(waiting))
            if not clause.flags & Flag.DEAD:
                self.waiting[kept] = clause.moved_to if waiting > 0 else -clause.moved_to
                kept += 1
        self.waiting.resize(kept)
        for v in range(1, self.first_edge.size()):
            if self.propagator.values[2 * v] != 0:
                assignment = address(self.propagator.assignments[v])
                assignment.reason = clause_at(self.store.arena, assignment.reason).moved_to
        return 0

    def is_exact(self) -> bool:
        """An invariant: the top level has all that follows, and each literal has a reason."""
        for ref in self.store.live():
            clause = self.store.clause(ref)
            true = unassigned = 0
            for literal in clause:
                if self.propagator.top_value(literal) > 0:
                    true += 1
                elif self.propagator.top_value(literal) == 0:
                    unassigned += 1
            if true == 0 and unassigned < 2 and not clause.flags & Flag.TAUTOLOGY:
                return False
        for literal in range(2, self.propagator.values.size()):
            if self.propagator.top_value(literal) > 0 and not self.supports.has_reason(literal):
                return False
        return True

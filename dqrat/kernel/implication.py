"""implied(C): unit propagation on the live clauses and the negation of C meets a conflict.

The plain test is `assume_false`. The rest makes it faster, and cannot change its answer:

- Consecutive lemmas share literals. Those that recur are assumed on levels of their own, oldest
  first, and a level stays for as long as the next clause has all its literals.
- A solver that drops false literals from a clause adds the short one and deletes the long one.
  Backward checking has just undone that deletion, and gives the long clause as a `shortcut`.
  Propagation might find another conflict first, and make many more lemmas NEEDED.
- The lanes may have found a conflict for the clause already. The clauses that they used, in
  their order, are a `guide`. They are only tried first, so the guide need not be right.
- The clauses behind a conflict are likely to be behind the next, so they move to the hot tier.
  In backward checking (`marking`) the same analysis marks them as NEEDED.
"""

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.implication import COOLING_PERIOD, HOT_TICKS, RECURRING_BUDGET
from cython.cimports.dqrat.kernel.memory import prefetch
from cython.cimports.dqrat.kernel.propagation import Propagator
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.tracer import Tracer
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, Ref, Var, clause_at, var
from cython.cimports.dqrat.kernel.units import Units
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


class Implication:
    def __init__(self, store: Store, propagator: Propagator, units: Units) -> None:
        self.store, self.propagator, self.units = store, propagator, units
        self.tracer, self.chain = Tracer(), Chain(store, propagator)

    def fit(self, variables: int) -> int:
        self.streaks.resize(2 * variables)
        self.seen.resize(variables)
        self.analysed.resize(variables + 2)
        return 0

    def implied(self) -> bool:
        """Whether the staged clause is implied. If not, its negation stays propagated."""
        if self.store.staged_clashes or self.is_known:
            return True
        if self.units.conflict != NONE:
            return True
        shortcut, self.shortcut = self.shortcut, NONE
        if shortcut != NONE and self.is_subsumed_by(shortcut):
            return self.conclude(shortcut, NONE)
        if not self.guide.empty() and self.follow_guide():
            self.guided += 1
            return True
        self.units.watch_waiting()
        self.keep_shared_levels()
        return self.assume_recurring() or self.assume_false(address(self.store.staged))

    def implied_with(self, more: pointer[vector[Lit]], candidate: Ref) -> bool:
        """Whether the staged clause with more literals is implied, after `implied` said no."""
        level = self.propagator.levels.size()
        self.candidate = candidate
        implied = self.assume_false(more)
        self.candidate = NONE
        self.propagator.backtrack(level)
        return implied

    def is_subsumed_by(self, ref: Ref) -> bool:
        """Whether a clause is live, and each literal is staged or false at the top level."""
        clause = self.store.clause(ref)
        for literal in clause:
            if self.store.is_staged[literal]:
                continue
            if self.propagator.values[literal] >= 0:
                return False
            if self.propagator.assignments[var(literal)].level > 0:
                return False
        return not clause.flags & Flag.DEAD

    def follow_guide(self) -> bool:
        """Whether the staged clause is implied by the live clauses of the guide, each used once."""
        values = self.propagator.values.data()
        self.propagator.backtrack(0)
        self.propagator.open_level()
        for literal in self.store.staged:
            if values[literal] > 0:
                return self.close_level(NONE, literal)
            if values[literal] == 0:
                self.propagator.assign(literal ^ 1, NONE)
        for ref in self.guide:
            prefetch(self.store.arena + ref)
        for ref in self.guide:
            clause = clause_at(self.store.arena, ref)
            if clause.flags & Flag.DEAD:
                break
            not_false, unit = cast(cython.int, 0), cast(Lit, NONE)
            for literal in clause.literals[: clause.size]:
                not_false += cast(cython.int, values[literal] >= 0)
                unit = literal if values[literal] >= 0 else unit
            if not_false == 0:
                return self.close_level(ref, NONE)
            if not_false == 1 and values[unit] == 0:
                self.propagator.assign(unit, ref)
        self.propagator.backtrack(0)
        return False

    def keep_shared_levels(self) -> None:
        """Backtrack to below the first level with an assumption that the staged clause lacks."""
        for level in range(self.propagator.levels.size()):
            for i in range(self.propagator.levels[level].start, self.propagator.assigned):
                literal = self.propagator.trail[i]
                assignment = self.propagator.assignments[var(literal)]
                if assignment.reason != NONE or assignment.level > level + 1:
                    break
                if not self.store.is_staged[literal ^ 1]:
                    self.propagator.backtrack(level)
                    return

    def assume_recurring(self) -> bool:
        """Assume false the literals shared with the last test. Returns whether they conflict."""
        self.tests += 1
        self.recurring.clear()
        for literal in self.store.staged:
            streak = address(self.streaks[literal])
            if cast(cython.ushort, streak.last + 1) != self.tests:
                streak.first = self.tests
            elif self.propagator.values[literal] == 0:
                start = cast(cython.ushort, streak.first - self.tests)
                self.recurring.push_back(pair[cython.uint, Lit](start, literal))
            streak.last = self.tests
        sort(self.recurring.begin(), self.recurring.end())
        i = 0
        while i < self.recurring.size():
            age, opened = self.recurring[i].first, False
            while i < self.recurring.size() and self.recurring[i].first == age:
                if self.propagator.values[self.recurring[i].second] == 0:
                    if not opened:
                        self.propagator.open_level()
                        opened = True
                    self.propagator.assign(self.recurring[i].second ^ 1, NONE)
                i += 1
            if opened:
                conflict = self.propagator.propagate_hot(RECURRING_BUDGET * self.recent_size)
                if conflict != NONE:
                    return self.close_level(conflict, NONE)
        return False

    def assume_false(self, literals: pointer[vector[Lit]]) -> bool:
        """Assume literals false on a new level and propagate. A conflict undoes the level."""
        self.propagator.open_level()
        for literal in literals[0]:
            if self.propagator.values[literal] > 0:
                return self.close_level(NONE, literal)
            if self.propagator.values[literal] == 0:
                self.propagator.assign(literal ^ 1, NONE)
        conflict = self.propagator.propagate()
        if conflict != NONE:
            return self.close_level(conflict, NONE)
        if self.propagator.levels.back().start == self.propagator.assigned:
            self.propagator.levels.pop_back()  # or empty levels would pile up
        return False

    def close_level(self, conflict: Ref, true: Lit) -> bool:
        self.conclude(conflict, true)
        self.propagator.backtrack(self.propagator.levels.size() - 1)
        return True

    def conclude(self, conflict: Ref, true: Lit) -> bool:
        """A test has succeeded, on a false clause or on a true literal. Returns True."""
        self.analyse(conflict, true)
        if self.tracer.wants_chains:
            self.chain.find(conflict, true, self.analysed.data(), self.count)
            self.tracer.implied(self.candidate, self.chain)
        return True

    def analyse(self, conflict: Ref, true: Lit) -> int:
        """Call `use` on the clauses that led to a conflict, or else to the literal `true`."""
        self.count = 0
        if conflict != NONE:
            self.use(conflict, NONE)
        else:
            self.analysed[0], self.count = var(true), 1
        i = 0
        while i < self.count:
            v = self.analysed[i]
            assignment = self.propagator.assignments[v]
            if assignment.level > 0:
                if assignment.reason != NONE:
                    self.use(assignment.reason, v)
            elif self.marking and not self.units.justified[v]:
                self.units.justified[v] = True
                literal = 2 * v if self.propagator.values[2 * v] > 0 else 2 * v + 1
                self.tracer.justified(literal, assignment.reason)
                self.use(assignment.reason, v)
            i += 1
        for v in self.analysed.data()[: self.count]:
            self.seen[v] = False
        self.recent_size += self.count - self.recent_size // 16
        self.propagator.hot_ticks = HOT_TICKS * self.recent_size
        return 0

    def justify_new_reason(self) -> int:
        """Backward checking: mark the new reason of a justified literal as NEEDED.

        The literal's dependents still count as justified, so `analyse` would stop at them and
        never reach the new reason.
        """
        literal, self.units.unjustified = self.units.unjustified, NONE
        return 0 if literal == NONE else self.analyse(NONE, literal)

    def use(self, ref: Ref, implied: Var) -> int:
        clause = clause_at(self.store.arena, ref)
        assert ref != NONE and not clause.flags & Flag.DEAD
        if self.marking:
            self.need(ref)
        elif clause.flags & (Flag.COLD | Flag.USED) == Flag.COLD:
            self.used.push_back(ref)
        clause.flags |= Flag.USED
        # A staged literal is assumed false, so its reason can be skipped. That does not hold
        # below a top-level literal: it is justified only once, for tests with any assumptions.
        assumed = cast(
            cython.int, implied == NONE or self.propagator.assignments[implied].level > 0
        )
        seen, is_staged, count = self.seen.data(), self.store.is_staged.data(), self.count
        for literal in clause.literals[: clause.size]:
            v = var(literal)
            assert v == implied or self.propagator.values[literal] < 0 or is_staged[literal]
            # Whether a variable is new cannot be predicted, so this has no branch.
            is_new = cast(cython.int, v != implied) & ~(seen[v] | assumed & is_staged[literal])
            self.analysed[count] = v
            count, seen[v] = count + is_new, seen[v] | is_new
        self.count = count
        return 0

    def need(self, ref: Ref) -> int:
        clause = clause_at(self.store.arena, ref)
        if not clause.flags & Flag.NEEDED:
            clause.flags |= Flag.NEEDED
            if self.store.required:  # otherwise every live clause is listed already
                self.store.add_occurrences(ref)
            self.used.push_back(ref)
            self.tracer.needed(ref)
        return 0

    def promote(self) -> int:
        """Move the clauses used since the last call to the hot tier. This may undo levels."""
        for ref in self.used:
            if self.store.clause(ref).flags & Flag.COLD:
                self.propagator.detach(ref)
                self.propagator.attach(ref, Flag.HOT)
        self.used.clear()
        size = self.store.end + self.propagator.is_stale.size()
        if not self.marking and self.propagator.ticks - self.cooled_at > COOLING_PERIOD * size:
            self.cool()
        return 0

    def cool(self) -> int:
        """Move the hot clauses that no conflict has used since the last call to the cold tier."""
        self.cooled_at = self.propagator.ticks
        self.propagator.backtrack(0)
        for ref in self.store.live():
            clause = clause_at(self.store.arena, ref)
            if clause.flags & (Flag.HOT | Flag.USED) == Flag.HOT:
                clause.flags ^= Flag.HOT | Flag.COLD
            clause.flags &= ~Flag.USED
        return self.propagator.rewatch()

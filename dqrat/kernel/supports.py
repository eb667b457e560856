"""Two shortcuts for the deletion of a top-level reason, which spare `units` a retraction.

A *support* of a true literal is a clause that has it, and whose other literals are all false. The
literal's reason is one of its supports. Another may be *circular*: one of its literals is false
only because of this very literal. A support always watches its true literal, so the watch lists
have them all. Everything here expects the propagator to be at the top level.
"""

import cython
from cython import cast
from cython.cimports.dqrat.kernel.propagation import Propagator, list_of
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.supports import Finding
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, Ref, var
from cython.cimports.libc.limits import LLONG_MAX


class Supports:
    def __init__(self, store: Store, propagator: Propagator) -> None:
        self.store, self.propagator = store, propagator

    def fit(self, variables: int) -> int:
        self.times.resize(variables)
        return 0

    def note_literal(self, literal: Lit) -> None:
        self.clock += 1
        self.epoch += 1
        self.times[var(literal)] = self.clock

    def note_clause(self, ref: Ref) -> None:
        """Start a new epoch if a newly watched clause is true, and so may be a support.

        `attach` puts a true literal first, so only that one is tested.
        """
        self.epoch += self.propagator.values[self.store.clause(ref).literals[0]] > 0

    def is_support(self, ref: Ref, literal: Lit, before: int) -> bool:
        """Whether the clause's other literals all became false before this time."""
        for k in self.store.clause(ref):
            if k != literal and (self.propagator.values[k] >= 0 or self.times[var(k)] >= before):
                return False
        return True

    def has_reason(self, literal: Lit) -> bool:
        """An invariant: a literal's reason is a live support that is older than the literal."""
        reason = self.propagator.assignments[var(literal)].reason
        if reason == NONE or self.store.clause(reason).flags & Flag.DEAD:
            return False
        return self.is_support(reason, literal, self.times[var(literal)])

    def older_support(self, literal: Lit) -> Ref:
        """A support whose other literals are all older, so that it is not circular; or NONE."""
        for tier in range(Flag.HOT, Flag.COLD + 1):
            own = list_of(literal, tier)
            watches = self.propagator.watches_of(own)
            # From the back, where a stale watch can be dropped without a pass over the list.
            for i in range(cast(cython.int, self.propagator.watches.size(own)) - 1, -1, -1):
                watch, last = watches[i], self.propagator.watches.size(own) - 1
                if not self.propagator.is_current(watch, literal, tier):
                    watches[i] = watches[last]
                    self.propagator.watches.truncate(own, last)
                elif self.is_support(abs(watch.ref), literal, self.times[var(literal)]):
                    return abs(watch.ref)
        return NONE

    def needs_its_reason(self, literal: Lit) -> bool:
        """Whether all other supports are plainly circular, as in a circuit with constant inputs.

        That depends on whether later literals need their reasons, so this is a depth-first search.
        """
        assert self.propagator.levels.empty()
        self.findings.resize(self.times.size())
        self.stack.assign(1, literal)
        while not self.stack.empty():
            top, height = self.stack.back(), self.stack.size()
            if self.findings[var(top)].epoch != self.epoch:
                answer = self.all_circular(top)
                if self.stack.size() > height:
                    continue
                self.findings[var(top)] = Finding(self.epoch, answer)
            self.stack.pop_back()
        return self.findings[var(literal)].needs_its_reason

    def all_circular(self, literal: Lit) -> bool:
        """Whether every support but the reason is circular.

        A literal without a finding is pushed on the stack. The answer is then void, and the
        caller asks again once that literal is settled.
        """
        reason, others = self.propagator.assignments[var(literal)].reason, cast(cython.int, 0)
        for tier in range(Flag.HOT, Flag.COLD + 1):
            self.propagator.drop_stale(literal, tier)
            own = list_of(literal, tier)
            for watch in self.propagator.watches_of(own)[: self.propagator.watches.size(own)]:
                ref = abs(watch.ref)
                if ref != reason and self.is_support(ref, literal, LLONG_MAX):
                    others += not self.is_circular(ref, literal)
        return others == 0

    def is_circular(self, ref: Ref, literal: Lit) -> bool:
        """Whether a support of `literal` has a false literal k that is false only because of it.

        That is so if -k needs its reason, and that reason has the negation of `literal`.
        """
        for k in self.store.clause(ref):
            if self.times[var(k)] <= self.times[var(literal)]:
                continue
            if self.store.has(self.propagator.assignments[var(k)].reason, literal ^ 1):
                if self.findings[var(k)].epoch != self.epoch:
                    self.stack.push_back(k ^ 1)
                elif self.findings[var(k)].needs_its_reason:
                    return True
        return False

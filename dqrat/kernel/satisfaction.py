"""The steps of a satisfaction proof: none may make a false formula true.

Whatever makes the formula harder to satisfy is free. A deletion is judged, and a dependency set may
grow only while no step has relied on its size.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import declare, pointer
from cython.cimports.dqrat.kernel.kinds import DELETE, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.presence import Presence
from cython.cimports.dqrat.kernel.rules import (
    ATA,
    BPM,
    DEL_ABSENT,
    DQRAT_EXISTS,
    FAULTS,
    MAY_NOT_GROW,
    STRENGTHENING,
    UNJUDGED,
)
from cython.cimports.dqrat.kernel.steps import ADDED, Kernel
from cython.cimports.dqrat.kernel.types import (
    COLD,
    HOT,
    NEEDED,
    NONE,
    Lit,
    Ref,
    Var,
    clause_at,
    var,
)

if TYPE_CHECKING:
    from cython.cimports.libcpp.vector import vector


class Satisfaction:
    """Fill the kernel with a formula, call `begin`, then `step` until it `is_true`."""

    if TYPE_CHECKING:
        held: vector[bool]  # by variable: some outer(E, l1) has held it
        growing: vector[Var]
        traced: Ref  # the top-level conflict whose clauses are marked as NEEDED
        spent: Ref  # a candidate in which no variable but that of `spent_on` may grow
        spent_on: Lit

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.prefix, self.store = self.kernel.prefix, self.kernel.store
        self.presence = self.kernel.rules.presence = Presence(self.prefix, self.store)
        self.kernel.judging = False

    def begin(self) -> int:
        ref = self.store.after(NONE)
        self.kernel.begin()
        while ref != NONE:
            self.store.stage_clause(ref)
            self.presence.count_staged(1)
            ref = self.store.after(ref)
        return 0

    def is_true(self) -> bool:
        """No clause is live, tautologies aside."""
        return self.presence.clauses == 0

    def step(self, kind: int, names: pointer[int], size: int) -> int:
        """Take a step. Returns its rule, or its fault; after a fault no further step may come."""
        if self.kernel.units.conflict != NONE:
            self.trace_conflict()
        elif self.kernel.tidy():
            self.spent = NONE
        if kind == LEMMA:
            return self.add_lemma(names, size)
        if kind == DELETE:
            return self.delete(names, size)
        if kind == REDUCE:
            return self.reduce(names, size)
        if kind == UNIVERSALS:
            return self.kernel.declare_universals(names, size)
        return self.change_existential(names, size)

    def add_lemma(self, names: pointer[int], size: int) -> int:
        before = self.store.count
        self.kernel.add_lemma(names, size)
        if self.store.count > before:
            self.presence.count_staged(1)
        return STRENGTHENING

    def reduce(self, names: pointer[int], size: int) -> int:
        """Add R, and remove one copy of the clause if it is live."""
        fault = self.kernel.stage_reduction(names, size)
        if fault != UNJUDGED:
            return fault
        p = self.store.staged[0]
        self.store.unstage(p)
        if self.store.find().ref == NONE:
            self.presence.count_staged(1)
        self.kernel.add_staged(ADDED, STRENGTHENING, NONE)
        self.store.stage(p)
        if self.store.find().ref != NONE and self.remove_staged():
            self.presence.count_staged(-1)
        return STRENGTHENING

    def delete(self, names: pointer[int], size: int) -> int:
        """With one copy gone, the clause is implied, or meets DQRAT∃ on its first literal."""
        if not self.kernel.stage_declared(names, size) or self.store.find().ref == NONE:
            return DEL_ABSENT
        if not self.remove_staged():
            return ATA
        pivot = self.store.staged[0] if size > 0 else NONE
        rule = DQRAT_EXISTS if self.needs_no_test(pivot) else self.kernel.rules.deletion(pivot)
        if rule == DQRAT_EXISTS:
            self.find_growing(pivot)
            for x in self.growing:
                self.held[x] = True
                self.prefix.variables[x].opened_as = NONE  # so that a guess adds nothing
            if self.kernel.journaling and not self.kernel.journal.empty():
                self.kernel.journal[self.kernel.journal.size() - 1].detail = pivot
        if rule < FAULTS:  # until now, the clause's own universals count as present
            self.presence.count_staged(-1)
        return rule

    def needs_no_test(self, pivot: Lit) -> int:
        """Whether the staged clause is blocked, and that would hold no further variable.

        Then it does not matter whether it is implied too, and a failing test of that is slow.
        """
        if pivot == NONE or self.prefix.is_universal(var(pivot)) or self.kernel.rules.ata_only:
            return False
        return self.kernel.rules.is_blocked(pivot) and not self.find_growing(pivot)

    def change_existential(self, names: pointer[int], size: int) -> int:
        """A dependency may always go. One may come only if the variable `may_grow`."""
        x = self.prefix.find(names[0]) if size > 0 and names[0] > 0 else NONE
        if x == NONE or self.prefix.is_universal(x) or self.may_grow(x):
            rule = self.kernel.change_existential(names, size)
            return STRENGTHENING if rule == UNJUDGED else rule
        rule, removal = BPM, declare(cython.int[2])
        for name in names[1:size]:
            if name < 0:
                removal[0], removal[1] = names[0], name
                if self.kernel.change_existential(removal, 2) == UNJUDGED:
                    rule = STRENGTHENING
                continue
            v = self.prefix.find(name)
            if v == NONE or not self.prefix.is_within(v, self.prefix.dependencies(x)):
                self.kernel.culprit = name
                return MAY_NOT_GROW
        return rule

    def may_grow(self, x: Var) -> bool:
        """Whether x is a variable of the proof's own that no outer(E, l1) has held."""
        return x >= self.kernel.rules.first_extension and not (
            x < self.held.size() and self.held[x]
        )

    def find_growing(self, p: Lit) -> int:
        """List the variables in each outer(E, p) that may grow. Returns whether there are any."""
        self.growing.clear()
        self.held.resize(self.prefix.variables.size())
        sees, i = self.prefix.sees(var(p)), 0
        while (candidate := self.store.occurrence(p ^ 1, i)) != NONE:
            i += 1
            # A wide gate's long clause is a candidate for each of its short ones.
            if candidate == self.spent and p == self.spent_on:
                continue
            clause, found = clause_at(self.store.arena, candidate), 0
            for k in clause.literals[: clause.size]:
                if k != p ^ 1 and self.may_grow(var(k)):
                    found += 1
                    if self.kernel.rules.is_outer(k, p, sees):
                        self.growing.push_back(var(k))
            if found == 0 and clause.size > self.store.short_clause:
                self.spent, self.spent_on = candidate, p
        return not self.growing.empty()

    def remove_staged(self) -> int:
        """Remove a copy of the live staged clause. Returns whether it was the last one."""
        slot = self.store.find()
        if slot.copies > 1:
            slot.copies -= 1
            return False
        if self.kernel.units.conflict == NONE:
            self.kernel.remove_staged(False)
            return True
        clause = clause_at(self.store.arena, slot.ref)
        clause.flags &= ~(HOT | COLD)
        self.store.remove(slot)
        if clause.flags & NEEDED or self.traced != self.kernel.units.conflict:
            self.traced = NONE
            self.kernel.units.restart()
        return True

    def trace_conflict(self) -> int:
        """Propagation rests while a conflict stands. Mark the clauses that it stands on.

        A conflict proves nothing here, but it makes every clause implied until one of those goes.
        """
        if self.traced != self.kernel.units.conflict:
            self.traced = self.kernel.units.conflict
            self.store.clear_stage()
            self.kernel.implication.marking = True
            self.kernel.implication.analyse(self.traced, NONE)
            self.kernel.implication.marking = False
            self.kernel.implication.used.clear()
        return 0

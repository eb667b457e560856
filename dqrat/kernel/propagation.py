"""Unit propagation with two watched literals.

A clause watches its first two literals. Each watch carries a *blocker*, another literal of the
clause: while that is true the clause is not looked at. For a binary clause the blocker is the other
literal, so the watch alone decides. A unit clause is a binary one whose other literal is FALSE.

Watches come in two tiers, and the HOT lists are visited before the COLD ones. That is DRAT-trim's
core-first propagation (Heule, Hunt and Wetzler). It changes which conflict is found, never whether
there is one.

Level 0, the *top level*, holds what follows from the clauses alone; see `units`. Higher levels hold
assumptions and what follows from them; see `implication`.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.dqrat.kernel.lists import Lists
from cython.cimports.dqrat.kernel.memory import prefetch
from cython.cimports.dqrat.kernel.propagation import (
    FALSE,
    ROUND,
    Assignment,
    Level,
    Watch,
    list_of,
    lowest_bit,
)
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Clause, Flag, Lit, Ref, clause_at, var
from cython.cimports.libc.limits import INT_MAX


def replacement(clause: pointer[Clause], values: pointer[int]) -> int:
    """The place of an unwatched literal that is not false, or 0.

    The search goes on from where the last one ended (Gent, 2013).
    """
    k, size = clause.search, clause.size
    while k < size and values[clause.literals[k]] < 0:
        k += 1
    if k == size:
        k, size = 2, clause.search
        while k < size and values[clause.literals[k]] < 0:
            k += 1
    if k >= size:
        return 0
    clause.search = k
    return k


class Propagator:
    def __init__(self, store: Store) -> None:
        self.store, self.watches = store, Lists(sizeof(Watch) // sizeof(Lit))
        self.short_list = 1024  # up to this length, `unwatch` searches a list at once
        self.fit(1)
        self.values[FALSE], self.values[FALSE ^ 1] = -1, 1

    def fit(self, variables: int) -> int:
        self.values.resize(2 * variables)
        self.assignments.resize(variables)
        self.trail.resize(variables)
        self.watches.fit(4 * variables)
        self.is_stale.resize(4 * variables)
        return 0

    def watches_of(self, list: int) -> pointer[Watch]:
        """The start of a list. The pointer holds until any list gains a watch."""
        return cast(pointer[Watch], self.watches.items(list))

    def add_watch(self, list: int, blocker: Lit, ref: Ref) -> int:
        cast(pointer[Watch], self.watches.append(list))[0] = Watch(blocker, ref)
        return 0

    def assign(self, literal: Lit, reason: Ref) -> None:
        self.assignments[var(literal)] = Assignment(reason, self.levels.size())
        self.trail[self.assigned] = literal
        self.assigned += 1
        self.values[literal] = 1
        self.values[literal ^ 1] = -1

    def top_value(self, literal: Lit) -> int:
        """A literal's value at the top level alone."""
        return self.values[literal] if self.assignments[var(literal)].level == 0 else 0

    def open_level(self) -> int:
        long = self.long_lists.size()
        self.levels.push_back(
            Level(self.assigned, self.hot_head, self.cold_head, self.long_head, long)
        )
        return 0

    def backtrack(self, level: int) -> None:
        """Undo the levels above this one, and resume its propagation where that had stopped."""
        if level >= self.levels.size():
            return
        undone, values = self.levels[level], self.values.data()
        for literal in self.trail.data()[undone.start : self.assigned]:
            values[literal] = values[literal ^ 1] = 0
        self.assigned = undone.start
        self.hot_head, self.cold_head = undone.hot_head, undone.cold_head
        self.long_head = undone.long_head
        self.long_lists.erase(self.long_lists.begin() + undone.long_count, self.long_lists.end())
        self.levels.erase(self.levels.begin() + level, self.levels.end())

    def propagate(self) -> Ref:
        """Propagate to the fixpoint. Returns a clause that is false, or NONE.

        After `hot_ticks` ticks, the hot tier gets only two thirds of the work. Otherwise a long
        hot chain would be followed to its end while a cold clause at its start was false.
        """
        conflict, credit = 0, self.hot_ticks
        while conflict == NONE:
            before = self.ticks
            if self.hot_head < self.assigned and (credit > 0 or self.cold_head == self.assigned):
                self.hot_head += 1
                self.anticipate(self.hot_head, Flag.HOT)
                conflict = self.visit(self.trail[self.hot_head - 1] ^ 1, Flag.HOT)
                credit -= self.ticks - before
            elif self.cold_head < self.assigned:
                false = self.trail[self.cold_head] ^ 1
                self.cold_head += 1
                self.anticipate(self.cold_head, Flag.COLD)
                if (
                    self.watches.size(list_of(false, Flag.COLD)) > self.short_list
                    and self.levels.size()
                ):
                    self.long_lists.push_back(false)
                else:
                    conflict = self.visit(false, Flag.COLD)
                credit += 2 * (self.ticks - before)
            elif self.long_head < self.long_lists.size() and not self.skips_long_lists:
                self.long_head += 1
                conflict = self.visit(self.long_lists[self.long_head - 1], Flag.COLD)
            else:
                break
        return conflict

    def anticipate(self, head: int, tier: int) -> None:
        """Prefetch the list that comes after the one about to be visited."""
        if head < self.assigned:
            prefetch(self.watches_of(list_of(self.trail[head] ^ 1, tier)))

    def propagate_hot(self, budget: int) -> Ref:
        """Do a part of `propagate`: hot lists only, for about `budget` ticks."""
        conflict, limit = 0, self.ticks + budget
        while conflict == NONE and self.hot_head < self.assigned and self.ticks < limit:
            self.hot_head += 1
            conflict = self.visit(self.trail[self.hot_head - 1] ^ 1, Flag.HOT)
        return conflict

    def visit(self, false: Lit, tier: int) -> Ref:
        """Find a new watch for each clause that watches a newly false literal, or propagate it.

        This is where the time goes, and most of it into branches that cannot be predicted. So the
        list is taken in rounds, newest watches first. A round first sifts out, without a branch,
        the watches whose blocker is true. Blockers do not count at the top level, so that there a
        clause with a false watch has a true one: `units` relies on it.
        """
        assert self.values[false] < 0
        own = list_of(false, tier)
        stale, size = self.is_stale[own], cast(cython.int, self.watches.size(own))
        values, arena = self.values.data(), self.store.arena
        blocking = cast(cython.int, 2 if self.levels.empty() else 1)
        skipping = cast(cython.int, 2 if stale else blocking)
        # If the search for a new watch finds a true literal, that usually just becomes the blocker.
        # In a long list it becomes the watch, or else the list would never get shorter.
        keeps_watch = cast(cython.int, 2 if size > self.short_list else blocking)
        watches, unread = self.watches_of(own), size
        conflict, looked = cast(Ref, NONE), cast(cython.int, 0)
        self.ticks += 8 + unread
        while unread > 0 and conflict == NONE:
            end, pending = unread, cast(cython.ulonglong, 0)
            unread -= min(unread, ROUND)
            for each in watches[unread:end]:
                pending = 2 * pending + cast(cython.int, values[each.blocker] < skipping)
            bits = pending
            while bits != 0:
                prefetch(arena + abs(watches[end - 1 - lowest_bit(bits)].ref))
                bits &= bits - 1
            while pending != 0:
                watch = address(watches[end - 1 - lowest_bit(pending)])
                pending &= pending - 1
                if stale and not self.is_current(watch[0], false, tier):
                    size -= 1
                    watch[0] = watches[size]
                    continue
                ref, other = abs(watch.ref), watch.blocker
                if watch.ref > 0:
                    clause = clause_at(arena, ref)
                    looked += 1
                    literals = address(clause.literals[0])
                    assert clause.flags & tier and false in (literals[0], literals[1])
                    other = literals[0] ^ literals[1] ^ false
                    if values[other] > 0:
                        watch.blocker = other
                        continue
                    if (k := replacement(clause, values)) != 0:
                        found = literals[k]
                        if values[found] >= keeps_watch:
                            watch.blocker = found
                            continue
                        literals[0], literals[1], literals[k] = other, found, false
                        size -= 1
                        watch[0] = watches[size]
                        self.add_watch(list_of(found, tier), other, ref)
                        watches = self.watches_of(own)
                        continue
                if values[other] == 0:
                    self.assign(other, ref)
                elif values[other] < 0:
                    conflict = ref
                    # The next visit finds this watch first.
                    watch[0], watches[size - 1] = watches[size - 1], watch[0]
                    break
        self.ticks += 4 * looked - unread
        if conflict == NONE:
            self.is_stale[own] = False
        self.watches.truncate(own, size)
        return conflict

    def fitness(self, literal: Lit) -> int:
        """A literal's rank as a watch; higher is better.

        True at the top level is best, then not false. Among false literals the highest level
        wins, since backtracking unassigns it first.
        """
        value, level = self.values[literal], self.assignments[var(literal)].level
        if value < 0:
            return level
        return INT_MAX if value > 0 and level == 0 else INT_MAX - 1

    def attach(self, ref: Ref, tier: int) -> Ref:
        """Start to watch a clause, and undo the levels at which it would have propagated.

        At the top level, a unit clause assigns its literal, and a false one is returned.
        """
        clause = clause_at(self.store.arena, ref)
        literals = address(clause.literals[0])
        assert not clause.flags & (Flag.HOT | Flag.COLD | Flag.DEAD | Flag.TAUTOLOGY)
        if clause.size == 0:
            return ref
        for i in range(min(2, clause.size)):
            best, most = i, self.fitness(literals[i])
            for k in range(i + 1, clause.size):
                fitness = self.fitness(literals[k])
                if fitness > most:
                    best, most = k, fitness
            literals[i], literals[best] = literals[best], literals[i]
        clause.flags |= tier
        self.watch(ref)
        first, second = literals[0], literals[1] if clause.size > 1 else FALSE
        if self.values[second] >= 0 or self.fitness(first) == INT_MAX:
            return NONE
        self.backtrack(max(0, self.assignments[var(second)].level - 1))
        if self.values[second] < 0:
            if self.values[first] < 0:
                return ref
            self.assign(first, ref)
        return NONE

    def watch(self, ref: Ref) -> int:
        clause = clause_at(self.store.arena, ref)
        literals, tier = address(clause.literals[0]), clause.flags & (Flag.HOT | Flag.COLD)
        tagged = ref if clause.size > 2 else -ref
        for i in range(min(2, clause.size)):
            blocker = literals[1 - i] if clause.size > 1 else FALSE
            self.add_watch(list_of(literals[i], tier), blocker, tagged)
        return 0

    def detach(self, ref: Ref) -> None:
        clause = clause_at(self.store.arena, ref)
        tier = clause.flags & (Flag.HOT | Flag.COLD)
        clause.flags &= ~tier
        for literal in clause.literals[: min(2, clause.size)]:
            self.unwatch(literal, tier, ref)

    def unwatch(self, literal: Lit, tier: int, ref: Ref) -> None:
        """Drop a watch. A long list is only marked stale, and cleaned at the next pass over it."""
        own = list_of(literal, tier)
        watches, size = self.watches_of(own), self.watches.size(own)
        if size > self.short_list:
            self.is_stale[own] = True
            return
        i, carried = size - 1, watches[size - 1]
        while abs(carried.ref) != ref:  # each watch after it moves down by one
            i -= 1
            watches[i], carried = carried, watches[i]
        self.watches.pop(own)

    def is_current(self, watch: Watch, literal: Lit, tier: int) -> bool:
        clause = clause_at(self.store.arena, abs(watch.ref))
        literals = address(clause.literals[0])
        return clause.flags & tier != 0 and (literals[0] == literal or literals[1] == literal)

    def drop_stale(self, literal: Lit, tier: int) -> None:
        """Drop a list's stale watches. A clause watched again would otherwise be listed twice."""
        own, kept = list_of(literal, tier), 0
        if not self.is_stale[own]:
            return
        self.is_stale[own], watches = False, self.watches_of(own)
        for watch in watches[: self.watches.size(own)]:
            if self.is_current(watch, literal, tier):
                watches[kept] = watch
                kept += 1
        self.watches.truncate(own, kept)

    def rewatch(self) -> int:
        """Build all watch lists anew from the clauses' first literals and tiers."""
        self.watches.clear()
        for i in range(self.is_stale.size()):
            if self.is_stale[i]:
                self.is_stale[i] = False
        tiers = cast(cython.int, 0)
        for ref in self.store.live():
            clause = clause_at(self.store.arena, ref)
            tier = clause.flags & (Flag.HOT | Flag.COLD)
            for literal in clause.literals[: min(2, clause.size) if tier else 0]:
                self.watches.expect(list_of(literal, tier))
            tiers |= tier
        if tiers == 0:
            return 0
        self.watches.reserve_expected()
        for is_short in range(1, -1, -1):  # binary clauses first: they cost least to visit
            for ref in self.store.live():
                clause = clause_at(self.store.arena, ref)
                if clause.flags & (Flag.HOT | Flag.COLD) and (clause.size <= 2) == is_short:
                    self.watch(ref)
        return 0

    def is_watching(self) -> bool:
        """An invariant: a watched clause stands once in the list of each of its watches."""
        for ref in self.store.live():
            clause = clause_at(self.store.arena, ref)
            tier = clause.flags & (Flag.HOT | Flag.COLD)
            for literal in clause.literals[: min(2, clause.size) if tier else 0]:
                own, count = list_of(literal, tier), 0
                for watch in self.watches_of(own)[: self.watches.size(own)]:
                    if abs(watch.ref) == ref:
                        count += 1
                if count != 1:
                    return False
        return True

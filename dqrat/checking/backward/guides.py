"""The window of backward checking: the changes that the kernel is about to undo.

The lanes test all its lemmas, needed or not, and find a chain for each. The kernel still judges
every needed step, but follows the chain as a guide, which takes a fraction of the time of a search.
A wrong guide just fails, so nothing here is trusted.
"""

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.checking.lanes.window import Window, entry_at
from cython.cimports.dqrat.kernel.propagation import FALSE
from cython.cimports.dqrat.kernel.steps import ChangeKind, Kernel
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Flag, Lit, Ref, var
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


class Guides(Window):
    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.wants_chains = kernel, True

    def fill(self, end: int, lemmas: int) -> int:
        """Take as many changes before `end` as have so many lemmas. The kernel is at `end`."""
        self.clear()
        self.list_live(end)
        self.start, self.first_new, found = end, INT_MAX, cast(cython.size_t, 0)
        while self.start > 0 and found < lemmas:
            self.start -= 1
            change = address(self.kernel.journal[self.start])
            if change.kind <= ChangeKind.REDUCED:
                self.first_new = change.subject
                found += cast(cython.int, change.kind == ChangeKind.ADDED)
        self.give_old_literals()
        for ref in self.live:
            if ref < self.first_new:
                self.append_clause(ref)
        # The entries of the old clauses must all come first, also of those that the window deletes.
        old_places, deleted = declare(vector[cython.int]), cast(cython.size_t, 0)
        changes = self.kernel.journal.data()
        for i in range(self.start, end):
            if changes[i].kind == ChangeKind.DELETED and changes[i].subject < self.first_new:
                old_places.push_back(self.append_clause(changes[i].subject))
        for i in range(self.start, end):
            self.is_implied.push_back(False)
            ref = changes[i].subject
            if changes[i].kind <= ChangeKind.REDUCED:
                clause, place = self.kernel.store.clause(ref), cast(cython.int, NONE)
                if not clause.flags & Flag.TAUTOLOGY:
                    is_lemma = cast(cython.bint, changes[i].kind == ChangeKind.ADDED)
                    place = self.append_new(clause.literals, clause.size, ref, is_lemma)
                self.new_places.resize((ref - self.first_new) // HEADER + 1)
                self.new_places[(ref - self.first_new) // HEADER] = place
            elif changes[i].kind == ChangeKind.DELETED and ref >= self.first_new:
                self.end_entry(self.new_places[(ref - self.first_new) // HEADER])
            elif changes[i].kind == ChangeKind.DELETED:
                self.end_entry(old_places[deleted])
                deleted += 1
        self.remaining = self.lemmas.size()
        return 0

    def list_live(self, end: int) -> int:
        """Bring `live` up to date. The arena has the whole proof, so it is read only once."""
        if self.listed_at == 0:
            for ref in self.kernel.store.live():
                self.live.push_back(ref)
        for i in range(end, self.listed_at):
            if self.kernel.journal[i].kind == ChangeKind.DELETED:
                self.live.push_back(self.kernel.journal[i].subject)
        kept, self.listed_at = cast(cython.size_t, 0), end
        for ref in self.live:
            if not self.kernel.store.clause(ref).flags & Flag.DEAD:
                self.live[kept], kept = ref, kept + 1
        self.live.resize(kept)
        sort(self.live.begin(), self.live.end())
        return 0

    def give_old_literals(self) -> int:
        """Give the top-level literals that follow from the clauses before the window."""
        by_time = declare(vector[pair[cython.longlong, Lit]])
        for literal in range(2, self.renamed.size()):
            if self.kernel.top_value(literal) > 0:
                time = self.kernel.units.supports.times[var(literal)]
                by_time.push_back(pair[cython.longlong, Lit](time, literal))
        sort(by_time.begin(), by_time.end())
        for each in by_time:
            reason = self.kernel.reason(each.second)
            others = cast(cython.int, 0)
            for other in self.kernel.store.clause(reason):
                others += cast(cython.int, self.renamed[other] != FALSE)
            if reason < self.first_new and others == 1:
                self.give(each.second)
        return 0

    def append_clause(self, ref: Ref) -> int:
        clause = self.kernel.store.clause(ref)
        if clause.flags & Flag.TAUTOLOGY:
            return NONE
        return self.append(clause.literals, clause.size, ref)

    def take(self, position: int, guide: pointer[vector[Ref]]) -> int:
        """Fill `guide` with the chain of the change at a position, if any. Positions go down."""
        while self.remaining > 0 and self.start + self.lemmas[self.remaining - 1].step > position:
            self.remaining -= 1
        if self.remaining > 0 and self.start + self.lemmas[self.remaining - 1].step == position:
            lemma, chains = self.lemmas[self.remaining - 1], self.chains.data()
            guide.assign(chains + lemma.chain_start, chains + lemma.chain_end)
            for i in range(guide.size()):
                guide[0][i] = entry_at(self.entries.data(), guide[0][i]).ref
        return 0

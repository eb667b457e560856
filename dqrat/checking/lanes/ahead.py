"""The window of forward checking: the steps that the kernel is about to take.

It follows their effect on the live clauses. For soundness, a lemma must get no clause that the
kernel lacks at its step. If it gets too few, as when `--keep-units` ignores a deletion, the kernel
just tests that lemma itself.

The literals of the top level are given. So what the lanes find holds only until a deletion takes
one of those away. A reduction cannot: its result implies whatever its premise did, unless the
reduced universal is assigned, and then the check has ended.
"""

from cython import address, pointer
from cython.cimports.dqrat.checking.lanes.window import UNNAMED, Window, entry_at
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.propagation import FALSE
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Flag


class StepsAhead(Window):
    """Call `open`, and then `read` with each buffer. Neither changes the kernel."""

    def __init__(self, kernel: Kernel, ignore_deletions: bool) -> None:
        self.kernel, self.ignore_deletions, self.added = kernel, ignore_deletions, Store()
        self.wants_chains = self.kernel.implication.tracer.wants_chains

    def open(self, most_steps: int, most_lemmas: int) -> int:
        """Start from the kernel's present state."""
        self.most_steps, self.most_lemmas = most_steps, most_lemmas
        self.clear()
        self.added.clear()
        self.added.fit(self.kernel.prefix.variables.size())
        self.undeclared.clear()
        self.deleted_copies.clear()
        self.step_places.clear()
        self.passed = 0
        for literal in range(2, self.renamed.size()):
            if self.kernel.top_value(literal) > 0:
                self.give(literal)
        self.old_places.assign(self.kernel.store.end // HEADER + 1, NONE)
        for ref in self.kernel.store.live():
            clause = self.kernel.store.clause(ref)
            if not clause.flags & Flag.TAUTOLOGY:
                place = self.append(clause.literals, clause.size, ref)
                self.old_places[ref // HEADER] = place
        return 0

    def read(self, buffer: Buffer, start: int) -> int:
        """Take in a buffer's steps from `start` on, until the window is full."""
        for i in range(start, buffer.records.size()):
            if self.is_implied.size() == self.most_steps or self.lemmas.size() == self.most_lemmas:
                break
            record = address(buffer.records[i])
            self.read_step(record.kind, buffer.numbers.data() + record.start, record.size)
        return 0

    def read_step(self, kind: int, names: pointer[int], size: int) -> int:
        """Follow a step as if it were valid: the check ends at one that is not."""
        self.is_implied.push_back(False)
        if self.wants_chains:
            self.step_places.push_back(NONE)
        if kind == LEMMA:
            self.stage(names, size)
            self.add_staged(True)
        elif kind == DELETE and not self.ignore_deletions:
            self.stage(names, size)
            self.remove_staged()
        elif kind == REDUCE and size > 0:
            self.stage(names, size)
            self.remove_staged()
            self.added.unstage(self.added.staged[0])
            self.add_staged(False)
        elif kind not in (DELETE, REDUCE, UNIVERSALS, EXISTENTIAL):  # these change no clause here
            raise ValueError("unknown kind of step")
        return 0

    def stage(self, names: pointer[int], size: int) -> int:
        """Stage a clause in `added`. A new variable gets a number after those of the kernel."""
        for name in names[self.added.stage_known(self.kernel.prefix, names, size) : size]:
            v = self.kernel.prefix.find(abs(name)) or self.undeclared[abs(name)]
            if v == NONE:
                v = self.undeclared[abs(name)] = self.renamed.size() // 2
                self.renamed.resize(2 * v + 2, UNNAMED)
                self.added.fit(v + 1)
            self.added.stage(2 * v + (name < 0))
        return 0

    def add_staged(self, is_tested: bool) -> int:
        if self.added.staged_clashes:
            return 0
        place = self.append_new(self.added.staged.data(), self.added.staged.size(), NONE, is_tested)
        if self.wants_chains:
            self.step_places[self.step_places.size() - 1] = place
        ref = self.added.add()
        if ref == NONE:  # a further copy: the first one's entry lasts until all are deleted
            self.end_entry(place)
        else:
            self.added_places.resize(self.added.end // HEADER + 1)
            self.added_places[ref // HEADER] = place
        return 0

    def remove_staged(self) -> int:
        """Remove a copy that the window has added, or else one of the kernel's."""
        slot = self.added.find()
        if slot.ref != NONE:
            if not self.added.remove_extra_copy(slot.ref):
                self.end_entry(self.added_places[slot.ref // HEADER])
                self.added.remove(slot)
            return 0
        ref = self.kernel.store.find_staged_of(self.added).ref
        if self.kernel.store.copies(ref) > 1:
            self.deleted_copies[ref] += 1
            if self.deleted_copies[ref] < self.kernel.store.copies(ref):
                return 0
        self.end_entry(self.old_places[ref // HEADER])
        return 0

    # The methods below serve a tracer. The kernel's clauses must not move during the window.

    def take_chain(self, step: int, chain: Chain) -> bool:
        """Fill in the chain of an implied lemma. Returns False if the lanes have kept none."""
        while self.passed < self.lemmas.size() and self.lemmas[self.passed].step < step:
            self.passed += 1
        if self.passed == self.lemmas.size() or self.lemmas[self.passed].step != step:
            return False
        lemma = self.lemmas[self.passed]
        chain.units.clear()
        chain.clauses.resize(lemma.chain_end - lemma.chain_start)
        places, refs = self.chains.data() + lemma.chain_start, chain.clauses.data()
        for i in range(chain.clauses.size()):
            entry = entry_at(self.entries.data(), places[i])
            refs[i] = entry.ref
            if entry.is_shortened:
                for literal in self.kernel.store.clause(entry.ref):
                    if self.renamed[literal] == FALSE:
                        chain.units.push_back(literal ^ 1)
        chain.is_exact = chain.units.empty()
        return not chain.clauses.empty()

    def note_taken(self, step: int) -> None:
        """The kernel has taken a step of the window. Note where it has put the step's clause."""
        entry_at(self.entries.data(), self.step_places[step]).ref = self.kernel.last_added

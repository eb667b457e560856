"""A window: the next steps of a proof, as lemmas to test and the clauses that each may use.

It is read before the kernel takes these steps, and follows their effect on the live clauses. For
soundness, a lemma must get no clause that the kernel lacks at its step. If it gets too few, as
when `--keep-units` ignores a deletion, the kernel just tests that lemma itself.

The literals of the top level are taken as given: satisfied clauses and false literals are left
out. So what the lanes find holds only until a deletion takes a literal from the top level.
"""

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.checking.lanes.window import (
    ENTRY_HEADER,
    FIRST_VARIABLE,
    MOST_WORDS,
    SATISFIED,
    UNNAMED,
    Lemma,
    entry_at,
    has_avx2,
    has_avx512,
)
from cython.cimports.dqrat.io.records.batch import Batch
from cython.cimports.dqrat.kernel.kinds import DELETE, LEMMA, REDUCE
from cython.cimports.dqrat.kernel.propagation import FALSE
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import HEADER, NONE, TAUTOLOGY, Lit, clause_at
from cython.cimports.libc.limits import INT_MAX


def supported_vectors() -> list[str]:
    return ["avx512"] * bool(has_avx512()) + ["avx2"] * bool(has_avx2()) + ["baseline"]


class Window:
    """Call `open`, and `read` for each step. The sweeps then fill in `is_implied`."""

    def __init__(self, kernel: Kernel, ignore_deletions: bool) -> None:
        self.kernel, self.ignore_deletions, self.added = kernel, ignore_deletions, Store()

    def size(self) -> int:
        return self.lemmas.size()

    def open(self, most_steps: int, most_lemmas: int) -> int:
        """Start from the kernel's present state."""
        self.most_steps, self.most_lemmas = most_steps, most_lemmas
        declared = self.kernel.prefix.variables.size()
        self.added.clear()
        self.added.fit(declared)
        self.undeclared.clear()
        self.lemmas.clear()
        self.is_implied.clear()
        self.entries.assign(ENTRY_HEADER, 0)  # the entry at NONE stands for every clause left out
        self.variables = FIRST_VARIABLE
        self.renamed.assign(2 * declared, UNNAMED)
        for literal in range(2, 2 * declared):
            if self.kernel.propagator.top_value(literal) > 0:
                self.renamed[literal], self.renamed[literal ^ 1] = SATISFIED, FALSE
        self.old_places.assign(self.kernel.store.end // HEADER + 1, NONE)
        ref = self.kernel.store.after(NONE)
        while ref != NONE:
            clause = clause_at(self.kernel.store.arena, ref)
            if not clause.flags & TAUTOLOGY:
                self.old_places[ref // HEADER] = self.append(
                    address(clause.literals[0]), clause.size
                )
            ref = self.kernel.store.after(ref)
        return 0

    def read(self, batch: Batch, start: int) -> None:
        """Take in a batch's steps from `start` on, until the window is full."""
        with cython.nogil:
            for i in range(start, batch.records.size()):
                if (
                    self.is_implied.size() == self.most_steps
                    or self.lemmas.size() == self.most_lemmas
                ):
                    break
                record = address(batch.records[i])
                self.read_step(record.kind, batch.numbers.data() + record.start, record.size)

    def read_step(self, kind: int, names: pointer[int], size: int) -> int:
        """Follow a step as if it were valid: the check ends at one that is not."""
        self.is_implied.push_back(False)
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
        place = self.append(self.added.staged.data(), self.added.staged.size())
        if is_tested and place == NONE:  # one of its literals is true at the top level
            self.is_implied[self.is_implied.size() - 1] = True
        elif is_tested:
            self.lemmas.push_back(Lemma(place, self.is_implied.size() - 1))
        entry, ref = entry_at(self.entries.data(), place), self.added.add()
        entry.first = self.lemmas.size()
        if ref == NONE:  # a further copy: the first one's entry lasts until all are deleted
            entry.end = entry.first
        else:
            self.added_places.resize(self.added.end // HEADER + 1)
            self.added_places[ref // HEADER] = place
        return 0

    def remove_staged(self) -> int:
        """Remove a copy that the window has added, or else one of the kernel's."""
        slot = self.added.find()
        if slot.ref != NONE:
            if not self.added.remove_extra_copy(slot.ref):
                entry = entry_at(self.entries.data(), self.added_places[slot.ref // HEADER])
                entry.end = self.lemmas.size()
                self.added.remove(slot)
            return 0
        slot = self.kernel.store.find_staged_of(self.added)
        if slot.ref != NONE:
            entry = entry_at(self.entries.data(), self.old_places[slot.ref // HEADER])
            entry.deletions += 1
            if entry.deletions == self.kernel.store.copies(slot.ref):
                entry.end = self.lemmas.size()
        return 0

    def append(self, literals: pointer[Lit], size: int) -> int:
        """Make a clause's entry, and return its place; or NONE if the top level satisfies it.

        Variables are numbered anew as they occur, so that the lanes' vectors lie close together.
        """
        renamed, place = self.renamed.data(), self.entries.size()
        if place > MOST_WORDS:
            raise OverflowError
        self.entries.resize(place + ENTRY_HEADER + size)
        entry, kept = entry_at(self.entries.data(), place), cast(cython.int, 0)
        for literal in literals[:size]:
            if renamed[literal] == SATISFIED:
                self.entries.resize(place)
                return NONE
            if renamed[literal] == UNNAMED:
                renamed[literal], renamed[literal ^ 1] = 2 * self.variables, 2 * self.variables + 1
                self.variables += 1
            entry.literals[kept] = renamed[literal]
            kept += cast(cython.int, renamed[literal] != FALSE)
        entry.size, entry.end = kept, INT_MAX
        self.entries.resize(place + ENTRY_HEADER + kept)
        return place

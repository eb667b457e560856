"""Write what backward checking needed: the core of the formula, and the trimmed proof.

The trimmed proof holds against the core and against the whole formula. So where one of its steps
relies on the absence of clauses, it starts by deleting those that are not in the core. Each
variable gets its dependencies from an `e` step, since a guess would change with the lemmas that are
left out.
"""

from typing import TYPE_CHECKING

import cython
from cython import address, declare
from cython.cimports.dqrat.checking.backward.marking import IN_CLAUSE, Marking
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.steps import Change, ChangeKind, Kernel
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, Ref, Var, var
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

from dqrat.formula.levels import write_prefix

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.monitor import Monitor


class Trimmer:
    """Writes the core and the trimmed proof from a kernel that is rewound to the formula."""

    def __init__(self, kernel: Kernel, marking: Marking, repeated: dict[Ref, int]) -> None:
        self.kernel, self.marking, self.extra_copies = kernel, marking, repeated
        self.prefix = self.kernel.prefix
        self.core_size = sum([self.core_copies(ref) for ref in self.kernel.store.live()])

    def must_be_absent(self, ref: Ref) -> bool:
        for literal in self.kernel.store.clause(ref):
            if self.marking.is_resolved_on[literal]:
                return True
        return self.marking.walks

    def core_copies(self, ref: Ref) -> int:
        """How many copies of a formula clause go into the core.

        Where the trimmed proof deletes the extra copies, the core must have them. Otherwise those
        deletions would remove the one copy that is needed.
        """
        if not self.kernel.store.clause(ref).flags & Flag.NEEDED:
            return 0
        return 1 + (self.extra_copies[ref] if self.must_be_absent(ref) else 0)

    def write_core(self, writer: Writer, formula: Loaded) -> None:
        self.writer = writer
        formula.write_header(writer, self.core_size, is_core=True)
        write_prefix(formula.prefix_lines, writer)
        for ref in self.kernel.store.live():
            for _ in range(self.core_copies(ref)):
                self.write(LEMMA, ref, NONE, True)

    def write_proof(self, writer: Writer, formula: Loaded, monitor: Monitor) -> None:
        self.writer = writer
        # Without universals no set matters, and the trimmed proof stays DRAT.
        self.is_declared.assign(self.prefix.variables.size(), self.prefix.universals.empty())
        for i in range(len(formula.prefix_lines)):
            for name in formula.prefix_lines.names(i):
                self.is_declared[self.prefix.find(name)] = True
        for ref in self.kernel.store.live():
            if self.must_be_absent(ref):
                for _ in range(self.extra_copies[ref] + (self.core_copies(ref) == 0)):
                    self.write(DELETE, ref, NONE)
        self.find_sources()
        end = self.marking.fresh.size()
        for i in range(self.marking.kept.size() - 1, -1, -1):
            kept = self.marking.kept[i]
            change = self.kernel.journal[kept.change]
            if change.kind in (ChangeKind.GAINED, ChangeKind.LOST):
                self.write_prefix_change(change)
                continue
            for literal in self.kernel.store.clause(change.subject):
                self.declare(var(literal))
            if change.kind == ChangeKind.REDUCED and kept.keeps_premise:
                self.write(LEMMA, change.premise, change.detail)
            self.write(
                REDUCE if change.kind == ChangeKind.REDUCED else LEMMA,
                change.subject,
                change.detail,
            )
            for k in range(kept.first_fresh, end):
                if self.marking.fresh[k] != change.premise:
                    self.write(DELETE, self.marking.fresh[k], NONE)
            end = kept.first_fresh
            if i % 1024 == 0:
                monitor.pulse()
        if self.prefix.universals.empty():  # DRAT checkers expect a final empty clause
            self.writer.write(LEMMA, [])

    def has_prefix_steps(self, x: Var) -> bool:
        """Whether the trimmed proof needs `e` steps for the changes to D(x)."""
        if self.is_source[x] or self.marking.roles[x] & IN_CLAUSE:
            return True
        return self.marking.sees_used and x < self.kernel.rules.first_extension

    def find_sources(self) -> int:
        """Choose the variables that `e` steps name in place of a long list of universals."""
        self.is_source.resize(self.prefix.variables.size())
        self.is_wider.resize(self.prefix.variables.size())
        self.names_sources.resize(self.kernel.gains.size())
        is_kept = declare(vector[cython.char])
        is_kept.resize(self.kernel.journal.size())
        for kept in self.marking.kept:
            is_kept[kept.change] = True
        for i in range(self.kernel.journal.size()):
            change = self.kernel.journal[i]
            if change.kind == ChangeKind.LOST and not is_kept[i]:
                self.is_wider[change.subject] = True
            elif change.kind == ChangeKind.GAINED:
                self.names_sources[change.detail] = self.can_list_sources(change)
        for i in range(self.kernel.journal.size() - 1, -1, -1):
            change = self.kernel.journal[i]
            if change.kind == ChangeKind.GAINED and self.names_sources[change.detail]:
                self.names_sources[change.detail] = self.has_prefix_steps(change.subject)
                for v in self.kernel.gains[change.detail].sources:
                    self.is_source[v] |= self.names_sources[change.detail]
        return 0

    def can_list_sources(self, change: Change) -> bool:
        """Whether listing a Gain's sources is shorter than listing its set, and adds no more."""
        gain = address(self.kernel.gains[change.detail])
        for v in gain.sources:
            if self.is_wider[v]:
                return False
        return gain.sources.size() < self.prefix.sets.size(gain.set)

    def write_prefix_change(self, change: Change) -> int:
        x = change.subject
        if not self.has_prefix_steps(x):
            return 0
        names = [self.prefix.name(2 * x)]
        if change.kind == ChangeKind.LOST:
            names.append(self.prefix.name(2 * change.detail + 1))
        else:
            gain = address(self.kernel.gains[change.detail])
            sources = declare(vector[Var])
            if self.names_sources[change.detail]:
                sources = gain.sources
            else:
                sources = [self.prefix.find(name) for name in self.prefix.names_in(gain.set)]
            for v in sources:
                if v != x:
                    self.declare(v)
                    names.append(self.prefix.name(2 * v))
        self.is_declared[x] = True
        self.writer.write(EXISTENTIAL, names)
        return 0

    def declare(self, v: Var) -> int:
        """Declare a variable that the core may lack, so that its dependencies are not guessed."""
        if not self.is_declared[v]:
            self.is_declared[v] = True
            kind = UNIVERSALS if self.prefix.is_universal(v) else EXISTENTIAL
            self.writer.write(kind, [self.prefix.name(2 * v)])
        return 0

    def write(self, kind: int, ref: Ref, pivot: Lit, sorting: bool = False) -> int:
        self.literals.assign(pivot != NONE, pivot)
        for literal in self.kernel.store.clause(ref):
            if literal != pivot:
                self.literals.push_back(literal)
        if sorting:
            sort(self.literals.begin(), self.literals.end())
        return self.writer.clause(kind, self.prefix, self.literals.data(), self.literals.size())

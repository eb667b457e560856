"""Undo a proof from its refutation, and judge the steps that a later needed step relies on.

RAT, paths and removals depend on which clauses are absent. So think of the *trimmed* proof, which
has the needed steps only and deletes each clause after its last use. Its live clauses at a step are
just those that are NEEDED when the step is reached on the way back, together with those that
judging the step makes NEEDED. The store lists no others, so each step is judged here as the forward
check of the trimmed proof would judge it. That is why this is sound. Propagation alone uses all
live clauses, and makes the ones behind a conflict NEEDED.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import address
from cython.cimports.dqrat.checking.replay import Replay
from cython.cimports.dqrat.kernel.rules import (
    ATA_REDUCTION,
    DQRAT_EXISTS,
    DQRAT_FORALL,
    FAULTS,
    MIXED_RED,
    PREMISE_NOT_IMPLIED,
    UNJUDGED,
    UR,
)
from cython.cimports.dqrat.kernel.steps import ADDED, ASSUMED, DELETED, GAINED, LOST, Change
from cython.cimports.dqrat.kernel.types import (
    COLD,
    DEAD,
    EXISTENTIAL,
    HOT,
    LEMMA,
    NEEDED,
    NONE,
    REDUCE,
    Lit,
    Ref,
    Var,
    clause_at,
    var,
)

if TYPE_CHECKING:
    from cython.cimports.dqrat.checking.unwinding import (
        IN_CANDIDATE,
        IN_CLAUSE,
        IN_REDUCED,
        REDUCED_PIVOT,
        WALKED,
        Kept,
    )
    from cython.cimports.libcpp.vector import vector


class Unwinder:
    """If the replay found no refutation, every step counts as needed."""

    if TYPE_CHECKING:
        position: int  # the changes from here on are undone
        outcome: int  # of the last change
        counts: vector[int]
        kept: vector[Kept]  # the trimmed proof, last step first
        fresh: vector[Ref]
        roles: vector[int]
        is_resolved_on: vector[bool]  # by literal: it made a clause a candidate
        walks: bool
        sees_used: bool

    def __init__(self, replay: Replay, verbose: bool) -> None:
        self.replay, self.kernel, self.verbose = replay, replay.kernel, verbose
        kernel, implication = self.kernel, self.kernel.implication
        self.everything, self.position = not kernel.refuted(), kernel.journal.size()
        self.counts.resize(FAULTS)
        self.roles.resize(kernel.prefix.variables.size())
        self.is_resolved_on.resize(2 * kernel.prefix.variables.size())
        implication.tracing, kernel.store.required = True, NEEDED
        kernel.store.clear_stage()
        if self.everything:
            kernel.store.required = 0
            kernel.units.restart()
        else:
            implication.analyse(kernel.units.conflict, kernel.units.forced)
            self.note_fresh()

    def run(self) -> bool:
        """Go back to the start, or to a step to report. Returns whether it stopped at one."""
        with cython.nogil:
            stopped = self.unwind()
        return stopped

    def invalid(self) -> bool:
        return self.outcome > FAULTS

    def unwind(self) -> bool:
        while self.position > 0 and not self.kernel.rules.halted.load():
            self.position -= 1
            self.outcome = self.undo(self.kernel.journal[self.position])
            if self.outcome > FAULTS:
                return True
            self.counts[self.outcome] += 1
            if self.verbose and self.outcome != UNJUDGED:
                return True
        return False

    def undo(self, change: Change) -> int:
        """Undo a change, and judge it if it is needed."""
        if change.kind == DELETED:
            clause_at(self.kernel.store.arena, change.subject).flags &= ~DEAD
            self.kernel.store.enlist(change.subject)
            self.kernel.units.add(change.subject, COLD)
            self.kernel.implication.hint = change.subject
            return UNJUDGED
        if change.kind == GAINED:
            # The set changes places with the former one: the trimmed proof will write it.
            former = address(self.kernel.gains[change.detail].runs)
            self.kernel.prefix.scratch = self.kernel.prefix.dependencies(change.subject)[0]
            self.kernel.prefix.replace(change.subject, former)
            former.swap(self.kernel.prefix.scratch)
            self.kept.push_back(Kept(self.position, self.fresh.size(), False))
            return UNJUDGED
        if change.kind == LOST:
            self.kernel.prefix.start_gathering()
            self.kernel.prefix.gather(change.detail)
            self.kernel.prefix.grant(change.subject)
            if not self.relies_on_removal(change.subject, change.detail):
                return UNJUDGED
            self.kept.push_back(Kept(self.position, self.fresh.size(), False))
            self.roles[change.detail] |= WALKED
            self.walks = True
            return self.kernel.rules.removal(change.subject, change.detail)
        clause = clause_at(self.kernel.store.arena, change.subject)
        if self.kernel.refuted():  # by this clause; propagation was left half done
            clause.flags = clause.flags & ~(HOT | COLD) | DEAD
            self.kernel.units.restart()
        else:
            self.kernel.units.remove(change.subject)
            clause.flags |= DEAD
        return self.judge_clause(change) if clause.flags & NEEDED or self.everything else UNJUDGED

    def judge_clause(self, change: Change) -> int:
        self.kept.push_back(Kept(self.position, self.fresh.size(), False))
        self.kernel.implication.promote()
        self.kernel.implication.justify_new_reason()
        self.kernel.store.stage_clause(change.subject)
        p = change.detail
        if change.kind == ADDED:
            rule = self.kernel.rules.lemma(p)
            if rule == DQRAT_EXISTS:
                self.note_candidates(p)
        elif change.kind == ASSUMED:
            rule = UNJUDGED if self.kernel.implication.implied() else PREMISE_NOT_IMPLIED
        else:
            premise = clause_at(self.kernel.store.arena, change.premise)
            self.kept[self.kept.size() - 1].keeps_premise = premise.flags & NEEDED != 0
            self.kernel.implication.need(change.premise)
            rule = self.kernel.rules.reduction(p)
            self.note(change.subject, IN_REDUCED)
            self.roles[var(p)] |= REDUCED_PIVOT
            if rule not in (UR, ATA_REDUCTION):
                self.roles[var(p)] |= WALKED
                self.walks = True
            self.sees_used |= rule in (DQRAT_FORALL, MIXED_RED)
        self.note_fresh()
        return rule

    def relies_on_removal(self, x: Var, u: Var) -> bool:
        """Whether a later needed step might fail if x still depended on u."""
        return (
            self.everything
            or self.sees_used
            or self.roles[x] & IN_CANDIDATE != 0
            or (self.roles[x] & IN_REDUCED != 0 and self.roles[u] & REDUCED_PIVOT != 0)
            or (self.roles[x] & IN_CLAUSE != 0 and self.roles[u] & WALKED != 0)
        )

    def note_fresh(self) -> int:
        """Note the clauses that have just become NEEDED."""
        for ref in self.kernel.implication.used:
            self.fresh.push_back(ref)
            self.note(ref, IN_CLAUSE)
            clause = clause_at(self.kernel.store.arena, ref)
            for literal in clause.literals[: clause.size]:
                if self.is_resolved_on[literal]:
                    self.note(ref, IN_CANDIDATE)
                    break
        return 0

    def note_candidates(self, pivot: Lit) -> int:
        # Once a literal is resolved on, `note_fresh` notes each further clause that has it.
        if self.is_resolved_on[pivot ^ 1]:
            return 0
        self.is_resolved_on[pivot ^ 1] = True
        i = 0
        while (candidate := self.kernel.store.occurrence(pivot ^ 1, i)) != NONE:
            self.note(candidate, IN_CANDIDATE)
            i += 1
        return 0

    def note(self, ref: Ref, role: int) -> None:
        clause = clause_at(self.kernel.store.arena, ref)
        for literal in clause.literals[: clause.size]:
            self.roles[var(literal)] |= role

    def step(self) -> tuple[int, list[int], int]:
        """The kind, the numbers and the line of the step at which `run` stopped."""
        change, prefix = self.kernel.journal[self.position], self.kernel.prefix
        line = self.replay.lines[self.position]
        if change.kind == LOST:
            self.kernel.culprit = prefix.name(2 * change.detail + 1)
            return EXISTENTIAL, [prefix.name(2 * change.subject), self.kernel.culprit], line
        rest = sorted(
            [prefix.name(k) for k in self.kernel.store.staged if k != change.detail], key=abs
        )
        pivot = [] if change.detail == NONE else [prefix.name(change.detail)]
        return LEMMA if change.kind == ADDED else REDUCE, pivot + rest, line

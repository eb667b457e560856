"""Go back through a kernel's journal: undo its changes, and judge those that were taken on trust.

RAT, paths and removals depend on which clauses are absent. So think of the *trimmed* proof, which
has the needed steps only and deletes each clause after its last use. Its live clauses at a step are
just those that are NEEDED when the step is reached on the way back, together with those that
judging the step makes NEEDED. The store lists no others, so each step is judged here as the forward
check of the trimmed proof would judge it. That is why this is sound. Propagation alone uses all
live clauses, and makes the ones behind a conflict NEEDED.
"""

import cython
from cython import address, declare, pointer
from cython.cimports.dqrat.kernel.rewind import WARM
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.steps import Change, ChangeKind, Kernel
from cython.cimports.dqrat.kernel.store import Slot
from cython.cimports.dqrat.kernel.tracer import Tracer
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Flag, Ref, clause_at
from cython.cimports.libcpp.vector import vector


class Rewinder:
    """Call `undo` until `position` is 0, and after each call `judge` the change if it is needed.

    If the kernel found no refutation, `everything` is needed, and every live clause counts.
    """

    @cython.locals(kernel=Kernel)
    def __init__(self, kernel: Kernel, tracer: Tracer) -> None:
        self.kernel = kernel
        self.position = self.warmed = kernel.journal.size()
        self.everything = not kernel.is_refuted()
        kernel.implication.tracer, kernel.implication.marking = tracer, True
        kernel.store.clear_stage()
        if self.everything:
            kernel.units.restart()
        else:
            kernel.store.required = Flag.NEEDED
            kernel.store.table.assign(1, Slot(0, NONE))  # no clause is looked up on the way back
            kernel.store.table.shrink_to_fit()
            kernel.implication.conclude(kernel.units.conflict, kernel.units.forced)

    def undo(self) -> pointer[Change]:
        """Undo the last change that is still in force, and return it."""
        assert self.position > 0
        self.position -= 1
        change = address(self.kernel.journal[self.position])
        if change.kind == ChangeKind.DELETED:
            self.restore_clause(change.subject)
        elif change.kind == ChangeKind.GAINED:
            after = self.kernel.prefix.dependencies(change.subject)
            self.kernel.prefix.replace(change.subject, self.kernel.gains[change.detail].set)
            self.kernel.gains[change.detail].set = after
        elif change.kind == ChangeKind.LOST:
            self.kernel.prefix.start_gathering()
            self.kernel.prefix.gather(change.detail)
            self.kernel.prefix.grant(change.subject, self.kernel.prefix.gathered_set())
        elif change.kind in (ChangeKind.ADDED, ChangeKind.ASSUMED, ChangeKind.REDUCED):
            self.withdraw_clause(change.subject)
        else:
            raise ValueError("unknown kind of change")
        return change

    def warm_up(self) -> int:
        """Let the lemmas just before this one propagate early, though they are not NEEDED yet.

        A solver's next conflicts mostly use what it has just learnt. Finding such a lemma in the
        cold tier would mean visiting half of that tier.
        """
        self.warmed = min(self.warmed, self.position)
        while self.warmed > 0 and self.warmed + WARM > self.position:
            self.warmed -= 1
            if self.kernel.journal[self.warmed].kind == ChangeKind.ADDED:
                self.kernel.implication.used.push_back(self.kernel.journal[self.warmed].subject)
        return 0

    def restore_clause(self, ref: Ref) -> int:
        clause = clause_at(self.kernel.store.arena, ref)
        assert clause.flags & (Flag.DEAD | Flag.NEEDED) == Flag.DEAD
        clause.flags &= ~Flag.DEAD
        self.kernel.store.garbage -= HEADER + clause.size
        self.kernel.store.add_occurrences(ref)
        self.kernel.units.add(ref, Flag.COLD)
        self.kernel.implication.shortcut = ref
        return 0

    def withdraw_clause(self, ref: Ref) -> int:
        clause = clause_at(self.kernel.store.arena, ref)
        assert not clause.flags & Flag.DEAD
        self.kernel.store.garbage += HEADER + clause.size
        if self.kernel.is_refuted():  # this clause refuted it, and propagation was left half done
            clause.flags = clause.flags & ~(Flag.HOT | Flag.COLD) | Flag.DEAD
            return self.kernel.units.restart()
        self.kernel.units.remove(ref)
        clause.flags |= Flag.DEAD
        return 0

    def is_needed(self, ref: Ref) -> bool:
        """Whether a later step that was judged relies on the clause."""
        return self.everything or self.kernel.store.clause(ref).flags & Flag.NEEDED != 0

    def judge_guided(self, change: pointer[Change], guide: pointer[vector[Ref]]) -> int:
        """Judge a lemma, and try these clauses of the arena first. The verdict is the same."""
        self.kernel.implication.guide.swap(guide[0])
        rule = self.judge(change)
        self.kernel.implication.guide.clear()
        return rule

    def judge(self, change: pointer[Change]) -> int:
        """The rule or the fault of the clause or the removal that has just been undone."""
        if change.kind == ChangeKind.LOST:
            self.kernel.culprit = self.kernel.prefix.name(2 * change.detail + 1)
            return self.kernel.rules.removal(change.subject, change.detail)
        if self.kernel.implication.guide.empty():
            self.warm_up()
        self.kernel.implication.promote()
        self.kernel.implication.justify_new_reason()
        self.kernel.store.stage_clause(change.subject)
        if change.kind == ChangeKind.ADDED:
            return self.kernel.rules.lemma(change.detail)
        if change.kind == ChangeKind.ASSUMED:
            return (
                Outcome.UNJUDGED
                if self.kernel.implication.implied()
                else Outcome.PREMISE_NOT_IMPLIED
            )
        if change.kind != ChangeKind.REDUCED:
            raise ValueError("no rule judges this kind of change")
        self.kernel.implication.need(change.premise)
        return self.kernel.rules.reduction(change.detail)


class Reversal:
    """Undo a verified satisfaction proof. Each deletion is reported to the tracer as a lemma."""

    @cython.locals(kernel=Kernel)
    def __init__(self, kernel: Kernel, tracer: Tracer) -> None:
        # The lists may still have deleted clauses, which would stand there twice once restored.
        kernel.store.forget_index()
        self.kernel, self.rewinder = kernel, Rewinder(kernel, tracer)

    def undo(self) -> int:
        change = self.kernel.journal[self.rewinder.position - 1]
        if change.kind in (ChangeKind.ADDED, ChangeKind.DELETED):
            self.kernel.store.stage_clause(change.subject)
            self.kernel.rules.presence.count_staged(1 if change.kind == ChangeKind.DELETED else -1)
        if change.kind == ChangeKind.DELETED:
            self.kernel.implication.promote()
            rule = declare(cython.int, Outcome.DQRAT_EXISTS)
            if change.detail == NONE or not self.kernel.rules.is_blocked(change.detail):
                rule = self.kernel.rules.deletion(change.detail)
            assert rule < Outcome.FAULTS
            self.kernel.implication.tracer.accepted(rule, change.detail, NONE)
            self.kernel.implication.tracer.added(change.subject)
        self.rewinder.undo()
        return 0

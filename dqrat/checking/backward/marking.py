"""Record the steps, clauses and removals that backward checking finds the refutation to need."""

import cython
from cython import pointer
from cython.cimports.dqrat.checking.backward.marking import (
    IN_CANDIDATE,
    IN_CLAUSE,
    IN_REDUCED,
    REDUCED_PIVOT,
    WALKED,
    Kept,
)
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.steps import Change, ChangeKind, Kernel
from cython.cimports.dqrat.kernel.tracer import Tracer
from cython.cimports.dqrat.kernel.types import Lit, Ref, Var, var


class Marking(Tracer):
    @cython.locals(kernel=Kernel)
    def __init__(self, kernel: Kernel, keeps_steps: bool) -> None:
        self.store, self.keeps_steps = kernel.store, keeps_steps
        self.roles.resize(kernel.prefix.variables.size())
        self.is_resolved_on.resize(2 * kernel.prefix.variables.size())

    def keep(self, change: int, keeps_premise: bool) -> int:
        """Put a change into the trimmed proof.

        That change is the last use of each clause that becomes NEEDED before the next call.
        """
        if self.keeps_steps:
            self.kept.push_back(Kept(change, self.fresh.size(), keeps_premise))
        return 0

    def needed(self, ref: Ref) -> int:
        self.fresh.push_back(ref)
        self.note(ref, IN_CLAUSE)
        for literal in self.store.clause(ref):
            if self.is_resolved_on[literal]:
                self.note(ref, IN_CANDIDATE)
                break
        return 0

    def note_rule(self, change: pointer[Change], rule: int) -> int:
        """Record which dependency sets a change's rule relied on; ATA, on none."""
        if change.kind == ChangeKind.LOST:
            self.roles[change.detail] |= WALKED
            self.walks = True
        elif rule == Outcome.DQRAT_EXISTS:
            self.note_candidates(change.detail)
        elif change.kind == ChangeKind.REDUCED:
            u = var(change.detail)
            self.note(change.subject, IN_REDUCED)
            self.roles[u] |= REDUCED_PIVOT
            if rule not in (Outcome.UR, Outcome.ATA_REDUCTION):
                self.roles[u] |= WALKED
                self.walks = True
            self.sees_used |= rule in (Outcome.DQRAT_FORALL, Outcome.MIXED_RED)
        elif rule not in (Outcome.ATA, Outcome.UNJUDGED) and rule < Outcome.FAULTS:
            raise ValueError("it is not known what this rule relies on")
        return 0

    def relies_on_removal(self, x: Var, u: Var) -> bool:
        """Whether a later needed step might fail if x still depended on u."""
        return (
            self.sees_used
            or self.roles[x] & IN_CANDIDATE != 0
            or (self.roles[x] & IN_REDUCED != 0 and self.roles[u] & REDUCED_PIVOT != 0)
            or (self.roles[x] & IN_CLAUSE != 0 and self.roles[u] & WALKED != 0)
        )

    def note_candidates(self, pivot: Lit) -> int:
        # Once a literal is resolved on, `needed` notes each further clause that has it.
        if self.is_resolved_on[pivot ^ 1]:
            return 0
        self.is_resolved_on[pivot ^ 1] = True
        for candidate in self.store.index().with_literal(pivot ^ 1):
            self.note(candidate, IN_CANDIDATE)
        return 0

    def note(self, ref: Ref, role: int) -> None:
        for literal in self.store.clause(ref):
            self.roles[var(literal)] |= role

"""The conditions of the rules of DQRAT+D^∀pure, as `formats/dqrat.md` states them.

The clause in question is the staged one. Nothing here changes the prefix or the live clauses.
"""

from cython import address, bint, cast
from cython.cimports.dqrat.kernel.dependencies import Set
from cython.cimports.dqrat.kernel.implication import Implication
from cython.cimports.dqrat.kernel.paths import Paths
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.rules import (
    ATA,
    ATA_REDUCTION,
    DEPENDENT,
    DQRAT_EXISTS,
    DQRAT_FORALL,
    LOC_PURE_RED,
    MIXED_RED,
    MOST_WASTED,
    NOT_DQRAT_EXISTS,
    NOT_IMPLIED,
    NOT_REDUCIBLE,
    PIVOT_IN_BOTH_SIGNS,
    REMOVAL,
    UR,
)
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, Var, clause_at, var


class Rules:
    def __init__(self, prefix: Prefix, implication: Implication, paths: Paths) -> None:
        self.prefix, self.implication, self.paths = prefix, implication, paths
        self.store = self.implication.store

    def lemma(self, pivot: Lit) -> int:
        """ATA, else DQRAT∃ on the pivot, which is NONE for the empty clause."""
        assert self.store.is_staged[pivot] or self.store.staged.empty()
        if pivot == NONE or self.prefix.is_universal(var(pivot)) or self.ata_only:
            return ATA if self.ata() else NOT_IMPLIED
        # The clauses that define a variable are seldom implied, and a failing test of ATA has to
        # propagate to the fixpoint. So a lemma on one of the proof's own variables is first tested
        # for being blocked. Other lemmas get that test too, once their failed tests have cost much.
        # The rule that a lemma counts for must not depend on the watches, or the lanes would
        # change the counts. So each failed test is charged the size of the live clauses.
        is_own = cast(bint, var(pivot) >= self.first_extension)
        is_costly = cast(bint, self.wasted[is_own] > MOST_WASTED)
        if (is_own or is_costly) and self.is_blocked(pivot):
            return DQRAT_EXISTS
        if is_own and is_costly and self.is_first_definition(pivot):
            return DQRAT_EXISTS
        if self.ata():
            return ATA
        self.wasted[is_own] += self.store.end - self.store.garbage
        return DQRAT_EXISTS if self.dqrat(pivot) else NOT_DQRAT_EXISTS

    def ata(self) -> int:
        before = self.implication.propagator.ticks
        implied = self.implication.implied()
        self.ata_ticks += self.implication.propagator.ticks - before if implied else 0
        return implied

    def is_first_definition(self, pivot: Lit) -> int:
        """Whether no live clause has the pivot, and the lemma meets DQRAT∃, as an implied one does.

        The first try leaves out the long watch lists. A proof by expansion fills those with the
        definitions of a variable's copies, and each lemma needs only a few of them.
        """
        if self.implication.tracer.wants_chains or self.store.occurrence(pivot, 0) != NONE:
            return False
        self.implication.propagator.skips_long_lists = True
        holds = self.implication.implied() or self.dqrat(pivot)
        self.implication.propagator.skips_long_lists = False
        return holds or self.implication.implied() or self.dqrat(pivot)

    def deletion(self, pivot: Lit) -> int:
        """ATA, else DQRAT∃, for a clause that a satisfaction proof has just deleted.

        ATA goes first, since a deletion by DQRAT∃ stops the outer variables' sets from growing.
        """
        if self.implication.implied():
            return ATA
        if pivot == NONE or self.prefix.is_universal(var(pivot)) or self.ata_only:
            return NOT_IMPLIED
        return DQRAT_EXISTS if self.dqrat(pivot) else NOT_DQRAT_EXISTS

    def is_blocked(self, p: Lit) -> int:
        """DQRAT's simplest case: C ∪ outer(E, p) is a tautology for every E that has -p."""
        if self.implication.propagator.top_value(p) < 0:  # the unit -p would be a candidate in LRAT
            return False
        i = 0
        while (candidate := self.store.occurrence(p ^ 1, i)) != NONE:
            if not self.clashes(candidate, p):
                return False
            i += 1
        return not self.store.staged_clashes

    def clashes(self, candidate: Ref, p: Lit) -> int:
        """Whether outer(E, p) has the negation of a literal of C."""
        sees = self.prefix.sees(var(p))
        clause = clause_at(self.store.arena, candidate)
        # A wide gate's long clause is a candidate for each of its short ones. Scanning it each
        # time would be quadratic, so look up the literals of C in it instead.
        if clause.size > self.store.short_clause + self.store.staged.size():
            for k in self.store.staged:
                if self.is_outer(k ^ 1, p, sees) and self.store.has(candidate, k ^ 1):
                    return True
            return False
        for k in clause.literals[: clause.size]:
            if self.store.is_staged[k ^ 1] and self.is_outer(k, p, sees):
                return True
        return False

    def dqrat(self, p: Lit) -> int:
        """DQRAT∃ and DQRAT∀: C ∪ outer(E, p) is implied for every live E that has -p."""
        i = 0
        while (candidate := self.store.occurrence(p ^ 1, i)) != NONE:
            if not self.resolvent_implied(candidate, p):
                return False
            i += 1
        return True

    def is_outer(self, k: Lit, p: Lit, sees: Set) -> int:
        """outer(E, p) holds the literals k of E, other than -p, with D(k) a subset of sees(p).

        In a satisfaction proof, p also sees every universal that is in no clause.
        """
        if self.presence is not None:
            return k != p ^ 1 and self.presence.is_within_or_absent(var(k), sees)
        return k != p ^ 1 and self.prefix.is_within(var(k), sees)

    def resolvent_implied(self, candidate: Ref, p: Lit) -> int:
        """Whether C ∪ outer(E, p) is implied. A tautology is, without any propagation."""
        if self.clashes(candidate, p):
            return True
        self.candidate = candidate
        self.outer.clear()
        sees = self.prefix.sees(var(p))
        clause = clause_at(self.store.arena, candidate)
        for k in clause.literals[: clause.size]:
            if self.is_outer(k, p, sees):
                self.outer.push_back(k)
        if self.halted.load():
            return False
        return self.implication.implied_with(address(self.outer), candidate)

    def universal_reduction(self, p: Lit) -> bool:
        """UR: -p is not in R, and no literal of R is on inner(p)."""
        for literal in self.store.staged:
            if literal == p ^ 1 or self.prefix.is_inner(var(literal), var(p)):
                return False
        return True

    def reduction(self, p: Lit) -> int:
        """The rule that reduces the universal literal p. R is staged, and R ∪ {p} is live."""
        assert self.prefix.is_universal(var(p)) and not self.store.is_staged[p]
        if self.universal_reduction(p):
            return UR
        if self.implication.implied():
            return ATA_REDUCTION
        if self.store.is_staged[p ^ 1]:
            return PIVOT_IN_BOTH_SIGNS
        if not self.paths.walk_from_staged(p, True):
            return LOC_PURE_RED
        if self.dqrat(p):
            return DQRAT_FORALL
        return MIXED_RED if self.mixed_reduction(p) else NOT_REDUCIBLE

    def mixed_reduction(self, p: Lit) -> int:
        """R ∪ outer(E, p) is implied for every E with -p that the walk from R enters."""
        while True:
            listed = self.store.additions
            self.paths.walk_from_staged(p, False)
            for end in self.paths.ends:
                if end.literal == p ^ 1 and not self.resolvent_implied(end.ref, p):
                    return False
            # Backward checking walks on NEEDED clauses only. If the tests above marked more
            # clauses, new paths may exist, so walk again.
            if self.store.additions == listed:
                return True

    def removal(self, x: Var, u: Var) -> int:
        """D^∀pure and D^rrs: u may leave D(x) if x is independent of it."""
        return DEPENDENT if self.paths.depends(x, u) else REMOVAL

    def order_evidence(self, fault: int, pivot: Lit) -> int:
        """After a fault: find the oldest failing candidate, and make walks take one fixed order.

        The order of the occurrence lists and of a clause's literals depends on which tests came
        before. The evidence is to be the same however those were done.
        """
        self.store.forget_index()
        self.paths.in_order = True
        if fault == NOT_DQRAT_EXISTS:
            self.dqrat(pivot)
        elif fault == NOT_REDUCIBLE:
            self.mixed_reduction(pivot)
        return 0

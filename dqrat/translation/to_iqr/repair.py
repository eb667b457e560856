"""The witnesses of DQRAT∃ and of the reductions: how each changes the Skolem functions.

The *guard* G says that outer(E, p) is true for each candidate E. Where G fails, the step's clause
is implied as it is. Where G holds, the candidates do not need -p, so functions may change.
"""

import cython
from cython import address, declare, pointer
from cython.cimports.dqrat.kernel.paths import BOTH, Paths
from cython.cimports.dqrat.kernel.types import NONE, PURE, Lit, Ref, var
from cython.cimports.dqrat.translation.to_iqr.prover import TRIVIAL, TRUE
from cython.cimports.dqrat.translation.to_iqr.repair import Hints
from cython.cimports.dqrat.translation.to_iqr.witness import NEW, TWIN, Construction, Witness
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.libcpp.vector import vector


class Repairs(Construction):
    """Simulates a step on the kernel's staged clause. Each rule returns the node of its image."""

    @cython.locals(witness=Witness)
    def __init__(self, witness: Witness) -> None:
        super().__init__(witness)
        self.paths = Paths(self.kernel.prefix, self.store, PURE)

    def hint(self, candidate: Ref, premises: pointer[vector[int]]) -> int:
        self.hints[candidate] = premises[0]
        return 0

    def forget_hints(self) -> int:
        if not self.hints.empty():  # `clear()` takes time in the buckets, which never shrink
            none = declare(Hints)
            self.hints.swap(none)
        return 0

    def outer_is_true(self, candidate: Ref, p: Lit) -> Lit:
        """The disjunction of outer(E, p), or just one of its literals that clashes with the step.

        A candidate that is longer than the step's clause gets the disjunction. That is one gate for
        all short clauses of a definition, so the long clause is not derived anew for each.
        """
        sees, store = self.kernel.prefix.sees(var(p)), self.store
        clause = store.clause(candidate)
        self.operands.clear()
        for k in clause:
            if self.kernel.rules.is_outer(k, p, sees):
                if store.is_staged[k ^ 1] and clause.size <= store.staged.size():
                    return self.substitution.of(k)
                self.operands.push_back(self.substitution.of(k) ^ 1)
        return self.gates.wide_conjunction(address(self.operands)) ^ 1

    def make_guard(self, p: Lit) -> int:
        self.tree.clear()
        for candidate in self.candidates:
            self.prover.start()
            self.tree.push_back(self.outer_is_true(candidate, p))
        self.guard = self.gates.wide_conjunction(address(self.tree))
        return 0

    def unless_guard(self, p: Lit) -> int:
        """Derive the disjunction of the staged clause and G, over the old substitutes."""
        staged, cases = address(self.store.staged), declare(vector[cython.int])
        self.guards.clear()
        for candidate in self.candidates:
            self.witness.state(staged.data(), staged.size(), NEW)
            self.guards.push_back(self.outer_is_true(candidate, p))
            self.prover.want(self.guards.back())
            if self.hints.count(candidate):
                self.prover.use_all(address(self.hints[candidate]))
            cases.push_back(self.prover.prove())
        self.witness.state(staged.data(), staged.size(), NEW)
        self.prover.use_all(address(cases))
        self.prover.want(self.gates.wide_conjunction(address(self.guards)))
        return self.prover.prove()

    def cite_guard(self, candidate: Ref, p: Lit) -> int:
        """Give the prover what it needs to see that G fails where outer(E, p) does."""
        return self.gates.cite_path(address(self.tree), self.outer_is_true(candidate, p))

    def rat(self, pivot: Lit) -> int:
        """DQRAT∃ on l: the new l is l ∨ G."""
        self.witness.begin()
        self.candidates.clear()
        for ref in self.store.index().with_literal(pivot ^ 1):
            self.candidates.push_back(ref)
        if not self.candidates.empty() and self.rest_is_reducible(pivot):
            return self.make_true(pivot)
        self.make_guard(pivot)
        lemma, old = self.unless_guard(pivot), self.substitution.of(pivot)
        plan = self.witness.plan(var(pivot))
        new = self.gates.disjunction(old, self.guard)
        plan.versions[NEW], plan.grows, plan.facts = new ^ pivot & 1, pivot, self.prover.premises
        if new != old:
            self.witness.affect(pivot ^ 1)
        for affected in self.witness.affected:
            self.witness.state_clause(affected.ref, NEW)
            self.cite_guard(affected.ref, pivot)
            self.prover.use(affected.image)
            self.witness.new_image(self.prover.prove())
        self.witness.state(self.store.staged.data(), self.store.staged.size(), NEW)
        self.prover.use(lemma)
        image = self.prover.prove()
        self.witness.commit()
        return image

    def rest_is_reducible(self, pivot: Lit) -> bool:
        """Whether the staged clause's other literals are universals outside the pivot's set."""
        prefix = self.kernel.prefix
        for k in self.store.staged:
            if k != pivot and (
                not prefix.is_universal(var(k)) or prefix.is_inner(var(pivot), var(k))
            ):
                return False
        return not self.store.staged_clashes

    def make_true(self, pivot: Lit) -> int:
        """The pivot's substitute becomes TRUE, with no gate.

        Red takes the staged clause's universals out of each outer resolvent, which shows G.
        """
        staged, sees = address(self.store.staged), self.kernel.prefix.sees(var(pivot))
        self.operands.clear()
        for k in staged[0]:
            if k != pivot:
                self.operands.push_back(self.substitution.of(k))
        self.witness.affect(pivot ^ 1)
        for affected in self.witness.affected:
            clause = self.store.clause(affected.ref)
            self.witness.state(staged.data(), staged.size(), NEW)
            for k in clause:
                if self.kernel.rules.is_outer(k, pivot, sees):
                    self.prover.want(self.substitution.of(k))
            if self.hints.count(affected.ref):
                self.prover.use_all(address(self.hints[affected.ref]))
            outer = self.prover.prove()
            outer = self.prover.reduce(outer, self.operands.data(), self.operands.size())
            self.prover.start()
            for k in clause:
                if k != pivot ^ 1:
                    self.prover.want(self.substitution.of(k))
            self.prover.use(outer)
            self.prover.use(affected.image)
            self.witness.new_image(self.prover.prove())
        plan = self.witness.plan(var(pivot))
        plan.versions[NEW], plan.grows = TRUE ^ pivot & 1, pivot
        self.witness.commit()
        return TRIVIAL

    def reduction(self, p: Lit, premise: Ref) -> int:
        """Loc∀pure-Red, EUR, DQRAT∀ and the mixed reduction of p from R ∨ p: repair(R, p)."""
        staged = address(self.store.staged)
        self.paths.start(p)
        for literal in staged[0]:
            self.paths.add(literal, NONE, -1)
        self.paths.walk(BOTH, 0, LLONG_MAX)
        self.witness.begin()
        self.candidates.clear()
        for end in self.paths.ends:
            if end.literal == p ^ 1:
                self.candidates.push_back(end.ref)
        self.make_guard(p)
        where_it_fails, image = self.unless_guard(p), self.substitution.image(premise)
        self.plan_repair(p)
        twin = self.witness.twin_clause(premise, image, p, TWIN)
        image = self.by_cases(staged.data(), staged.size(), where_it_fails, twin)
        self.witness.commit()
        return image

    def removal(self, p: Lit) -> int:
        """The repair for a complete walk in `paths` that met no clause with -p. So G is true."""
        self.witness.begin()
        self.guard = TRUE
        self.plan_repair(p)
        return self.witness.commit()

    def plan_repair(self, p: Lit) -> int:
        """Plan a function for each variable that the walk reached, and derive the clauses again."""
        for link in self.paths.links:
            x = var(link.literal)
            if self.substitution.reads(x, var(p)):
                if not self.witness.plans.count(x):
                    self.plan_variable(link.literal, p)
                self.witness.affect(link.literal ^ 1)
        for affected in self.witness.affected:
            self.witness.new_image(self.repaired(affected.ref, affected.image, p))
        return 0

    def plan_variable(self, reached: Lit, p: Lit) -> int:
        """Plan l's function: its twin where G holds if -l is reached too, else l ∨ (G ∧ twin)."""
        plan, old = self.witness.plan(var(reached)), self.substitution.of(reached)
        twin = self.gates.twin(old, self.substitution.of(p) ^ 1)
        if self.paths.is_reached[reached ^ 1]:
            new = self.gates.choice(self.guard, twin, old)
        else:
            new = self.gates.disjunction(old, self.gates.conjunction(self.guard, twin))
            plan.grows = reached
        plan.versions[NEW], plan.versions[TWIN] = new ^ reached & 1, twin ^ reached & 1
        for sign in range(2):  # nothing changes where p is false
            self.prover.forget_goal()
            self.prover.want(self.substitution.of(p))
            self.prover.want(old ^ sign ^ 1)
            self.prover.want(new ^ sign)
            self.prover.use(self.prover.prove())
        plan.facts = self.prover.premises
        return 0

    def repaired(self, ref: Ref, image: int, p: Lit) -> int:
        """The new image of a clause that the walk entered, or that has p."""
        has_p = self.store.has(ref, p)
        if has_p or self.store.has(ref, p ^ 1):
            self.witness.state_clause(ref, NEW)
            if not has_p:
                self.cite_guard(ref, p)
            self.prover.use(image)
            return self.prover.prove()
        clause = self.store.clause(ref)
        twin = self.witness.twin_clause(ref, image, p, TWIN)
        return self.by_cases(clause.literals, clause.size, image, twin)

    def by_cases(self, literals: pointer[Lit], size: int, old: int, twin: int) -> int:
        """A clause's new image: from the old one where G fails, and with its twin where G holds."""
        self.witness.state(literals, size, NEW)
        self.prover.want(self.guard)
        self.prover.use(old)
        where_it_fails = self.prover.prove()
        self.witness.state(literals, size, NEW)
        self.prover.use(where_it_fails)
        self.prover.use(old)
        self.prover.use(twin)
        return self.prover.prove()

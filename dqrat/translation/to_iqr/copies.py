"""The cheapest witness of a removal: a variable becomes its copy where a literal p is false.

That is sound for a set of variables if each of their clauses either has p, or has no -p and no
variable outside the set that depends on p. The copies are queued until a run of removals ends, so
that one IndExt step for each variable serves all the universals.
"""

import cython
from cython import address, cast, declare
from cython.cimports.dqrat.kernel.paths import Paths
from cython.cimports.dqrat.kernel.types import Lit, Ref, Var, var
from cython.cimports.dqrat.translation.to_iqr.witness import NEW, Construction, Witness
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.unordered_set import unordered_set


class Copies(Construction):
    count: int

    @cython.locals(witness=Witness)
    def is_queued(self, x: Var, u: Var) -> bool:
        """Whether x is in a component that is queued for u."""
        return self.in_components.count(cast(cython.longlong, x) << 32 | u) != 0

    def has_queued(self, u: Var) -> bool:
        return u < self.queued_in_round.size() and self.queued_in_round[u] == self.count + 1

    def add_alone(self, x: Var, p: Lit) -> bool:
        """Queue x if all its clauses have p. Returns whether they do."""
        for literal in range(2 * x, 2 * x + 2):
            for ref in self.store.index().with_literal(literal):
                if not self.store.has(ref, p):
                    return False
        self.add(x, p)
        return True

    def add_component(self, component: Paths, p: Lit) -> int:
        """Queue all variables of a component. None of its clauses has -p."""
        for link in component.links:
            x = var(link.literal)
            if self.in_components.insert(cast(cython.longlong, x) << 32 | var(p)).second:
                self.add(x, p)
        return 0

    def add(self, x: Var, p: Lit) -> int:
        self.falsified.resize(self.substitution.current.size())
        self.queued_in_round.resize(self.substitution.current.size())
        if self.falsified[x].empty():
            self.queue.push_back(x)
        self.falsified[x].push_back(p)
        self.queued_in_round[var(p)] = self.count + 1
        return 0

    def finish(self) -> int:
        """Make the queued copies. Any step but a removal of another universal needs this first."""
        if self.queue.empty():
            return 0
        self.witness.begin()
        for x in self.queue:
            self.plan_copy(x)
        for affected in self.witness.affected:
            self.witness.new_image(self.copied(affected.ref, affected.image))
        for x in self.queue:
            self.falsified[x].clear()
            self.falsified[x].shrink_to_fit()
        no_pairs = declare(unordered_set[cython.longlong])
        self.in_components.swap(no_pairs)
        self.queue.clear()
        self.count += 1
        return self.witness.commit()

    def plan_copy(self, x: Var) -> int:
        old, falsified = self.substitution.of(2 * x), address(self.falsified[x])
        sort(falsified.begin(), falsified.end())
        falsified.erase(unique(falsified.begin(), falsified.end()), falsified.end())
        self.literals.clear()
        for p in falsified[0]:
            if self.substitution.reads(x, var(p)):
                self.literals.push_back(self.substitution.of(p) ^ 1)
        if self.literals.empty():
            return 0
        plan = self.witness.plan(x)
        plan.versions[NEW] = self.gates.copy(old, address(self.literals))
        plan.facts = self.prover.premises
        self.witness.affect(2 * x)
        return self.witness.affect(2 * x + 1)

    def copied(self, ref: Ref, image: int) -> int:
        """A clause's new image: resolve the copies in, and reduce the literals that they bring."""
        self.witness.state_clause(ref, NEW)
        self.literals.clear()
        for literal in self.store.clause(ref):
            for p in self.falsified[var(literal)]:
                if not self.store.has(ref, p):
                    self.literals.push_back(self.substitution.of(p))
                    self.prover.want(self.literals.back())
        self.prover.use(image)
        return self.prover.reduce(self.prover.prove(), self.literals.data(), self.literals.size())

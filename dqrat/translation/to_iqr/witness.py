"""A change of Skolem functions: plan the new substitutes, and derive the affected clauses again."""

import cython
from cython import address, pointer
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, Var, var
from cython.cimports.dqrat.translation.to_iqr.gates import Gates
from cython.cimports.dqrat.translation.to_iqr.substitution import Substitution
from cython.cimports.dqrat.translation.to_iqr.witness import NEW, Affected, Plan


class Witness:
    """Call `begin`, fill a `plan` for each variable, and `affect` the literals that may shrink.

    Then give the `new_image` of each affected clause in turn, and `commit`.
    """

    def __init__(self, kernel: Kernel, substitution: Substitution, gates: Gates) -> None:
        self.kernel, self.substitution, self.gates = kernel, substitution, gates
        self.prover = self.gates.prover

    def begin(self) -> int:
        # `clear()` takes time in the number of buckets, which never shrinks. So erase only the last
        # step's keys.
        for x in self.planned:
            self.plans.erase(x)
        for affected in self.affected:
            self.is_affected.erase(affected.ref)
        self.planned.clear()
        self.affected.clear()
        self.images.clear()
        return 0

    def plan(self, x: Var) -> pointer[Plan]:
        """Start a plan for x, and restart the prover, whose premises will become `plan.facts`."""
        self.planned.push_back(x)
        self.prover.start()
        return address(self.plans[x])

    def affect(self, literal: Lit) -> int:
        """Note that the live clauses with this literal need new images."""
        for ref in self.kernel.store.index().with_literal(literal):
            if self.is_affected.insert(ref).second:
                self.affected.push_back(Affected(ref, self.substitution.image(ref)))
        return 0

    def changes(self, ref: Ref) -> bool:
        """Whether a variable of the clause is to get another substitute."""
        for literal in self.kernel.store.clause(ref):
            x = var(literal)
            if self.plans.count(x) and self.plans[x].versions[NEW] != self.substitution.of(2 * x):
                return True
        return False

    def state(self, literals: pointer[Lit], size: int, version: int) -> int:
        """Start the prover on a clause over one version, with the facts about its variables."""
        self.prover.start()
        for literal in literals[:size]:
            if self.plans.count(var(literal)):
                plan = address(self.plans[var(literal)])
                self.prover.want(plan.versions[version] ^ literal & 1)
                self.prover.use_all(address(plan.facts))
            else:
                self.prover.want(self.substitution.of(literal))
        return 0

    def state_clause(self, ref: Ref, version: int) -> int:
        clause = self.kernel.store.clause(ref)
        return self.state(clause.literals, clause.size, version)

    def twin_clause(self, ref: Ref, image: int, p: Lit, version: int) -> int:
        """A clause without -p holds for the twins under -p: resolve them in, and reduce p."""
        self.state_clause(ref, version)
        literal = self.substitution.of(p)
        self.prover.want(literal)
        self.prover.use(image)
        return self.prover.reduce(self.prover.prove(), address(literal), 1)

    def follows(self, ref: Ref, version: int, first: int, second: int) -> int:
        """Derive a clause over one version from two nodes and the facts."""
        self.state_clause(ref, version)
        self.prover.use(first)
        self.prover.use(second)
        return self.prover.prove()

    def new_image(self, node: int) -> int:
        self.images.push_back(node)
        return 0

    def commit(self) -> int:
        for x in self.planned:
            plan = address(self.plans[x])
            if plan.versions[NEW] == self.substitution.of(2 * x):
                continue
            if plan.grows == NONE:
                self.substitution.replace(2 * x, plan.versions[NEW])
                continue
            self.state(address(plan.grows), 1, NEW)
            self.prover.want(self.substitution.of(plan.grows) ^ 1)
            self.substitution.grow(
                plan.grows, plan.versions[NEW] ^ plan.grows & 1, self.prover.prove()
            )
        for i in range(self.affected.size()):
            self.substitution.set_image(self.affected[i].ref, self.images[i])
        return 0


class Construction:
    """The base of the classes that each build one kind of witness."""

    @cython.locals(witness=Witness)
    def __init__(self, witness: Witness) -> None:
        self.witness, self.kernel, self.store = witness, witness.kernel, witness.kernel.store
        self.substitution, self.gates = witness.substitution, witness.gates
        self.prover = witness.prover

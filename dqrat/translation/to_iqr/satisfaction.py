"""Translate a satisfaction proof to an IndExtQURes proof of truth, by simulating it backward.

Backward, the proof starts with no clause, and each deletion adds one by ATA or DQRAT∃. So every
existential starts as a constant, and the witnesses turn those into Skolem functions.
"""

from typing import TYPE_CHECKING

import cython
from cython import address, declare
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.rewind import Reversal
from cython.cimports.dqrat.kernel.steps import ChangeKind, Kernel
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, Ref, Var, var
from cython.cimports.dqrat.translation.to_iqr.prover import FALSE, TRIVIAL, TRUE
from cython.cimports.dqrat.translation.to_iqr.refutation import Simulation
from cython.cimports.dqrat.translation.to_iqr.witness import NEW
from cython.cimports.dqrat.translation.to_iqr.writing import IqrWriter
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


class ReverseSimulation(Simulation):
    """Simulates, last step first, the satisfaction proof that the kernel has in its journal.

    `formula` is a copy of the prefix that the kernel started with.
    """

    @cython.locals(kernel=Kernel, formula=Prefix)
    def __init__(self, kernel: Kernel, formula: Prefix, output: IqrWriter | None) -> None:
        self.first_extension, self.truth = formula.variables.size(), TRIVIAL
        super().__init__(kernel, kernel.prefix, output, formula)
        kernel.begin()
        self.reversal = Reversal(kernel, self)

    def build(self, monitor: Monitor) -> None:
        steps = self.kernel.journal.size()
        monitor.begin("translating", steps, " steps")
        for i in range(steps):
            change = self.kernel.journal[steps - 1 - i]
            if change.kind == ChangeKind.DELETED and change.detail != NONE:
                self.fix_vanished()
            self.reversal.undo()
            if change.kind == ChangeKind.ADDED:
                self.note_vanished(change.subject)
            self.bound_memory()
            if i % 16 == 0:
                monitor.pulse(i)
        self.define_functions()
        for ref in self.kernel.store.live():
            self.derive_exactly(ref)
        self.detach()

    def note_vanished(self, ref: Ref) -> int:
        clause = self.kernel.store.clause(ref)
        for literal in clause.literals[: 0 if clause.flags & Flag.TAUTOLOGY else clause.size]:
            u = var(literal)
            if self.kernel.prefix.is_universal(u) and self.kernel.rules.presence.is_absent(u):
                self.vanished.push_back(u)
        return 0

    def fix_vanished(self) -> int:
        """Make all functions independent of the universals in no clause, as DQRAT∃ assumes."""
        for u in self.vanished:
            if self.kernel.rules.presence.is_absent(u):
                self.fix(u)
                self.bound_memory()
        self.vanished.clear()
        return 0

    def fix(self, u: Var) -> int:
        """Each function becomes its twin where u is false."""
        universal, witness = self.substitution.of(2 * u), self.repairs.witness
        self.prover.count_work(self.kernel.prefix.variables.size())
        witness.begin()
        for x in range(1, self.kernel.prefix.variables.size()):
            if x != u and self.substitution.reads(x, u):
                plan = witness.plan(x)
                plan.versions[NEW] = witness.gates.twin(self.substitution.of(2 * x), universal ^ 1)
                plan.facts = self.prover.premises
                witness.affect(2 * x)
                witness.affect(2 * x + 1)
        for affected in witness.affected:
            witness.new_image(witness.twin_clause(affected.ref, affected.image, 2 * u, NEW))
        return witness.commit()

    def define_functions(self) -> int:
        self.definitions.resize(self.first_extension)
        for x in range(1, self.first_extension):
            if not self.kernel.prefix.is_universal(x):
                literal = self.substitution.of(2 * x)
                if literal in (FALSE, TRUE):
                    literal = self.constant() ^ (1 if literal == FALSE else 0)
                self.definitions[x] = self.dag.add_skolem(x, literal)
        return 0

    def constant(self) -> Lit:
        """IndExtQURes has no constants, but NAND(c, -c) is true for any variable c."""
        if self.true == NONE:
            gates, no_condition = self.repairs.gates, declare(vector[Lit])
            c = self.dag.prefix.declare(gates.fresh_name(), False)
            self.dag.add_declaration(c)
            self.prover.start()
            self.true = gates.cite(gates.define(2 * c, 2 * c + 1, address(no_condition))) ^ 1
            self.prover.want(self.true)
            self.truth = self.prover.prove()
        return self.true

    def derive_exactly(self, ref: Ref) -> int:
        """A clause of the formula, from its image and the definitions of its variables."""
        clause = self.kernel.store.clause(ref)
        if clause.flags & Flag.TAUTOLOGY:
            return 0
        image = self.substitution.image(ref)
        self.prover.start()
        self.prover.use(self.truth)
        for literal in clause:
            self.prover.want(literal)
            if not self.kernel.prefix.is_universal(var(literal)):
                self.prover.use(self.definitions[var(literal)] + 1 + (literal & 1))
        self.prover.use(image)
        self.dag.goals.push_back(self.prover.prove(True))
        return 0

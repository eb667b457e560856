"""Translate a DQRAT+D^∀pure refutation to IndExtQURes (source: Chew and Peitl, Theorem 4).

A kernel checks the proof forward, and each accepted step is simulated; `substitution` has the
invariant. ATA is a chain and UR is Red. Del and added dependencies need nothing. Every other rule
changes some Skolem functions: see `repair` and `removal`.
"""

from typing import TYPE_CHECKING

import cython
from cython import address, cast
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.tracer import Tracer
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, Var
from cython.cimports.dqrat.resolution.dag import Dag
from cython.cimports.dqrat.translation.to_iqr.gates import Gates
from cython.cimports.dqrat.translation.to_iqr.prover import Prover
from cython.cimports.dqrat.translation.to_iqr.removal import Removals
from cython.cimports.dqrat.translation.to_iqr.repair import Repairs
from cython.cimports.dqrat.translation.to_iqr.substitution import Substitution
from cython.cimports.dqrat.translation.to_iqr.witness import Witness
from cython.cimports.dqrat.translation.to_iqr.writing import IqrWriter
from cython.cimports.libcpp.vector import vector

from dqrat.errors import Error

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


class Simulation(Tracer):
    """Derives each step that `kernel` accepts in `dag`. The kernel must not have begun.

    New variables avoid the names in `taken`. For a proof of truth, `to_prove` is the formula's own
    prefix, since the check has changed the kernel's. With an `output`, the DAG is written in parts
    as it grows, and the caller writes the last one.
    """

    counts: vector[int]

    @cython.locals(kernel=Kernel, taken=Prefix)
    def __init__(
        self,
        kernel: Kernel,
        taken: Prefix,
        output: IqrWriter | None,
        to_prove: Prefix | None = None,
    ) -> None:
        self.kernel, self.wants_chains = kernel, True
        self.output = output
        self.dag = Dag(kernel.prefix.copy() if to_prove is None else to_prove)
        self.dag.proves_truth = to_prove is not None
        self.prover = Prover(self.dag)
        gates = Gates(self.dag, self.prover, taken)
        self.substitution = Substitution(kernel, self.dag, gates)
        self.repairs = Repairs(Witness(kernel, self.substitution, gates))
        self.removals = Removals(self.repairs)
        self.counts.resize(Outcome.FAULTS)
        kernel.trace(self)
        kernel.begin()

    def run(self, buffer: Buffer, monitor: Monitor) -> bool:
        """Translate a buffer of valid steps. Returns whether the DAG has the empty clause."""
        for i in range(buffer.records.size()):
            if self.kernel.is_refuted():
                break
            record = buffer.records[i]
            names = buffer.numbers.data() + record.start
            # Only the judging of a clause gives anything that its translation needs.
            rule = self.kernel.step(record.kind, names, record.size, record.kind != EXISTENTIAL)
            if rule > Outcome.FAULTS:
                raise Error("the trimmed proof does not hold; please report this proof")
            self.counts[rule] += 1
            self.bound_memory()
            if i % 16 == 0:
                monitor.pulse(i)
        if self.kernel.is_refuted():
            self.conclude()
        return self.kernel.is_refuted()

    def bound_memory(self) -> int:
        """Write a part when the DAG is larger than the cost of a pass over the kernel's state."""
        cost = 2 * self.retained + self.kernel.store.end // 4 + self.kernel.prefix.variables.size()
        excess = cast(cython.longlong, self.dag.words() - cost)
        if self.output is not None and excess > self.output.min_part_words:
            self.substitution.fit()
            self.substitution.write_part(self.output)
            self.retained = self.dag.words()
        return 0

    def implied(self, candidate: Ref, chain: Chain) -> int:
        with cython.gil:
            return self.take_chain(candidate, chain)

    def accepted(self, rule: int, pivot: Lit, premise: Ref) -> int:
        with cython.gil:
            self.catch_up()
            self.image = self.derive(rule, pivot, premise)
            self.premises.clear()
            return self.repairs.forget_hints()

    def added(self, ref: Ref) -> int:
        with cython.gil:
            return self.substitution.set_image(ref, self.image)

    def removing(self, x: Var, u: Var) -> int:
        with cython.gil:
            self.substitution.fit()
            self.bound_memory()
            return self.removals.remove(x, u)

    def catch_up(self) -> int:
        self.substitution.fit()
        return self.removals.copies.finish()

    def take_chain(self, candidate: Ref, chain: Chain) -> int:
        self.catch_up()
        self.prover.count_work(chain.clauses.size() + 1024)
        self.premises.clear()
        for literal in chain.units:
            self.premises.push_back(self.substitution.unit(literal))
        for ref in chain.clauses:
            self.premises.push_back(self.substitution.image(ref))
        return 0 if candidate == NONE else self.repairs.hint(candidate, address(self.premises))

    def derive(self, rule: int, pivot: Lit, premise: Ref) -> int:
        """The image of the staged clause."""
        if rule in (Outcome.ATA, Outcome.ATA_REDUCTION):
            self.prover.start()
            for literal in self.kernel.store.staged:
                self.prover.want(self.substitution.of(literal))
            self.prover.use_all(address(self.premises))
            return self.prover.prove()
        if rule == Outcome.UR:
            literal = self.substitution.of(pivot)
            return self.prover.reduce(self.substitution.image(premise), address(literal), 1)
        if rule == Outcome.DQRAT_EXISTS:
            return self.repairs.rat(pivot)
        if rule in (Outcome.LOC_PURE_RED, Outcome.DQRAT_FORALL, Outcome.MIXED_RED):
            return self.repairs.reduction(pivot, premise)
        raise ValueError("this rule has no translation to IndExtQURes")

    def conclude(self) -> int:
        """Derive the empty clause from the false clause, or reduce the forced universal."""
        self.catch_up()
        conflict, forced = self.kernel.units.conflict, self.kernel.units.forced
        if conflict == NONE:
            literal = self.substitution.of(forced)
            empty = self.prover.reduce(self.substitution.unit(forced), address(literal), 1)
        else:
            self.prover.start()
            for literal in self.kernel.store.clause(conflict):
                self.prover.use(self.substitution.unit(literal ^ 1))
            self.prover.use(self.substitution.image(conflict))
            empty = self.prover.prove()
        self.dag.goals.push_back(empty)
        self.kernel.trace(Tracer())  # the kernel and this tracer refer to each other
        return 0

"""Translate a DQRAT+D^∀pure refutation to IndExtQURes (source: Chew and Peitl, Theorem 4).

A kernel checks the proof forward, and each accepted step is simulated; `substitution` has the
invariant. ATA is a chain and UR is Red. Del and added dependencies need nothing. Every other rule
changes some Skolem functions: see `repair` and `removal`.
"""

import cython
from cython import address, cast
from cython.cimports.dqrat.kernel.chains import Chain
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

from dqrat.errors import TrimmingNeededError


class Simulation(Tracer):
    """Derives each step that `kernel` accepts in `dag`. The kernel must not have begun.

    New variables avoid the names in `taken`. For a proof of truth, `to_prove` is the formula's own
    prefix, since the check has changed the kernel's. With an `output`, the DAG is written in parts
    as it grows, and the caller writes the last one.
    """

    output: IqrWriter

    @cython.locals(kernel=Kernel, taken=Prefix)
    def __init__(
        self,
        kernel: Kernel,
        taken: Prefix,
        output: IqrWriter | None,
        to_prove: Prefix | None = None,
    ) -> None:
        self.kernel, self.wants_chains, self.output = kernel, True, output
        self.dag = Dag(kernel.prefix.copy() if to_prove is None else to_prove)
        self.dag.proves_truth = to_prove is not None
        self.prover = Prover(self.dag)
        gates = Gates(self.dag, self.prover, taken, 0 if output is None else self.output.last_name)
        self.substitution = Substitution(kernel, self.dag, gates)
        self.repairs = Repairs(Witness(kernel, self.substitution, gates))
        self.removals = Removals(self.repairs)
        kernel.trace(self)

    def start_untrimmed(self, allowance: int) -> None:
        """The proof is not trimmed. Write the lanes' chains at once, with all nodes before them.

        Give up once the witnesses have `allowance` more words than the lemmas by ATA.
        """
        self.is_untrimmed, self.allowance = True, allowance

    def detach(self) -> None:
        """The kernel and this tracer refer to each other, so neither is freed before this."""
        self.kernel.trace(Tracer())

    def words(self) -> int:
        """The size of all nodes so far."""
        return self.dag.forgotten + self.dag.words()

    def end_step(self) -> int:
        witness_words = self.words() - self.ata_words
        if self.is_untrimmed and witness_words > self.chain_words + self.allowance:
            raise TrimmingNeededError
        return self.bound_memory()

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
            # A further copy of a live clause has its image already.
            if self.dag.proves_truth or self.kernel.store.find().ref == NONE:
                self.image = self.derive(rule, pivot, premise)
            self.premises.clear()
            self.holds_verbatim = False
            return self.repairs.forget_hints()

    def added(self, ref: Ref) -> int:
        with cython.gil:
            self.substitution.set_image(ref, self.image)
            # A part has the live clauses only. In a proof of truth, this one is not live yet.
            return 0 if self.dag.proves_truth else self.end_step()

    def removing(self, x: Var, u: Var) -> int:
        with cython.gil:
            self.substitution.fit()
            self.end_step()
            return self.removals.remove(x, u)

    def compacting(self) -> int:
        with cython.gil:
            return self.substitution.move_images()

    def catch_up(self) -> int:
        self.substitution.fit()
        return self.removals.copies.finish()

    def take_chain(self, candidate: Ref, chain: Chain) -> int:
        self.catch_up()
        self.prover.count_work(chain.clauses.size() + 1024)
        before = self.words()
        self.premises.clear()
        for literal in chain.units:
            self.premises.push_back(self.substitution.unit(literal))
        all_rename = self.substitution.list_images(address(chain.clauses), address(self.premises))
        self.holds_verbatim = chain.is_exact and all_rename
        if candidate != NONE:
            return self.repairs.hint(candidate, address(self.premises))
        self.ata_words += self.words() - before
        return 0

    def derive(self, rule: int, pivot: Lit, premise: Ref) -> int:
        """The image of the staged clause."""
        if rule in (Outcome.ATA, Outcome.ATA_REDUCTION):
            before, node = self.words(), self.derive_by_chain()
            self.ata_words += self.words() - before
            self.chain_words += self.premises.size() + self.kernel.store.staged.size()
            return node
        if rule == Outcome.UR:
            literal = self.substitution.of(pivot)
            return self.prover.reduce(self.substitution.image(premise), address(literal), 1)
        if rule == Outcome.DQRAT_EXISTS:
            return self.repairs.rat(pivot)
        if rule in (Outcome.LOC_PURE_RED, Outcome.DQRAT_FORALL, Outcome.MIXED_RED):
            return self.repairs.reduction(pivot, premise)
        raise ValueError("this rule has no translation to IndExtQURes")

    def derive_by_chain(self) -> int:
        """Most chains of the lanes can be written as they are. The prover handles all others.

        Without trimming it derives the whole lemma, not a subset, so that later chains can use it.
        """
        staged = address(self.kernel.store.staged)
        self.lemma.clear()
        for literal in staged[0]:
            self.lemma.push_back(self.substitution.of(literal))
        if (
            self.is_untrimmed
            and self.holds_verbatim
            and self.substitution.only_renames(staged.data(), staged.size())
        ):
            self.verbatim += 1
            return self.output.write_chain(self.dag, address(self.lemma), address(self.premises))
        self.prover.start()
        for literal in self.lemma:
            self.prover.want(literal)
        self.prover.use_all(address(self.premises))
        return self.prover.prove(self.is_untrimmed)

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
        return 0

"""FERAT: an expansion of the formula, and a DRAT refutation of that."""

import re
from itertools import islice

from dqrat.certificates.certificate import Certificate
from dqrat.certificates.dqrat import Dqrat
from dqrat.checking.inputs import RuleSet
from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict, counted


class Ferat(Certificate):
    name, title, suffixes = "ferat", "FERAT", (".ferat",)
    flags = ("-U", "--keep-units", "-p", "--backward", "-j")

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        """The `x` lines come first, if there are any. FRAT starts with `o` too, but has no `e`."""
        if re.match(rb"o\s+\d|e\s+0$", first := head.first_line):
            # Without `x` and `o` lines, each instance is empty. No DQRAT step is `e 0`.
            second = rb"[ex]\s" if first.startswith(b"o") else rb"(e\s+)?0$"
            return re.match(second, next(islice(head.lines(), 1, None), b"")) is not None
        return re.match(rb"x\s+[-+]?\d", first) is not None

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        from dqrat.io.formats.ferat import FeratProof

        return FeratProof(head)

    def check(self) -> Verdict:
        return self.checked_steps(deleting=True)[0]

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        verdict, steps = self.checked_steps(deleting)
        writer.copy(steps)
        return verdict

    def checked_steps(self, deleting: bool) -> tuple[Verdict, Buffer]:
        """Check the expansion and its DRAT proof, translate both to DQRAT, and check that.

        The verdict trusts only that last check. The deletions stay: a RAT step may need them.
        """
        from dqrat.formula.formula import records_of
        from dqrat.io.formats.ferat import FeratProof
        from dqrat.translation.to_dqrat.ferat import ClaimedExpansion

        inputs, proof, monitor = self.inputs, self.inputs.proof, self.inputs.monitor
        assert isinstance(proof, FeratProof)
        if inputs.rules.scheme != "pure":
            raise Error("a FERAT proof takes no --scheme: its translation needs D^pure")
        claims = proof.read_expansion()
        expansion, size = ClaimedExpansion(inputs, claims), len(claims.instances)
        cnf = Loaded(records_of(clause for clause, _ in monitor.each(claims.instances)), monitor)
        monitor.begin("proof", proof.source.size)
        drat = inputs._replace(formula=cnf, rules=inputs.rules._replace(satisfaction=False))
        inner, lemmas = Dqrat(drat).checked_steps(deleting=True)
        monitor.begin("translating", None, "")
        expansion.write_refutation(lemmas, Writer(steps := Buffer()))
        if not (translated := Dqrat(inputs.of_steps(steps, RuleSet())).check()):
            raise Error(f"the translation to DQRAT fails; please report it: {translated.reason}")
        reason = f"on its expansion to {counted(size, 'instance')}, {inner.reason}"
        counts = {"Instance": size, **inner.steps}
        return inner._replace(reason=reason, steps=counts, calculus="FERAT"), steps

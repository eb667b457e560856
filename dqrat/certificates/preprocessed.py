"""A preprocessor's log, with a certificate of any format for the formula that it leaves."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.checking.forward import kernels_for, replay_proof
from dqrat.checking.matching import Matching, MismatchError
from dqrat.checking.report.verdict import verdict_of
from dqrat.errors import Error, RejectedError, printable, require_verified
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict, counted

if TYPE_CHECKING:
    from dqrat.strategy.strategy import Strategy


class Preprocessed(Certificate):
    """`inputs` has the original formula and the log. `reduced` is for the log's output."""

    translation_includes_check = False  # the translation matches the prefixes more strictly

    def __init__(self, log: Certificate, reduced: Certificate) -> None:
        super().__init__(log.inputs)
        self.reduced, self.flags = reduced, (*reduced.flags, "--scheme")

    def check(self) -> Verdict:
        return self.carry_over(self.check_reduced(as_dqrat=False)[0], None)[0]

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        return self.join(*self.check_reduced(deleting=deleting), writer)

    def strategy(self) -> tuple[Verdict, Strategy]:
        from dqrat.translation.to_iqr.driver import derivation_of_steps

        reduced, steps = self.check_reduced()
        if reduced.answer == "false":
            raise Error(
                "a preprocessor's log gives no Herbrand functions; "
                "`dqrat convert --via` writes a refutation of the original formula"
            )
        verdict = self.join(reduced, steps, Writer(joined := Buffer()))
        return verdict, self.skolem_functions(derivation_of_steps(self.inputs, joined, True, None))

    def check_reduced(self, as_dqrat: bool = True, deleting: bool = True) -> tuple[Verdict, Buffer]:
        """Check the reduced formula's certificate. With `as_dqrat`, return its steps too."""
        try:
            if not as_dqrat:
                return require_verified(self.reduced.check()), Buffer()
            return self.reduced.checked_steps(deleting)
        except RejectedError as rejection:
            name = printable(self.reduced.inputs.formula.name)
            note = f"note: this proof was checked against the reduced formula, {name}"
            raise RejectedError(rejection.verdict.with_notes(note)) from None

    def join(self, reduced: Verdict, steps: Buffer, writer: Writer) -> Verdict:
        from dqrat.translation.to_dqrat.joining import JoinedProof

        verdict, matching = self.carry_over(reduced, log := Buffer())
        require_verified(verdict)
        writer.copy(log)
        if matching is not None:
            writer.copy(matching.taken)
            if not matching.replay.stopped:
                self.inputs.monitor.begin("joining", None, "")
                JoinedProof(matching, steps, writer).write()
        return verdict

    def carry_over(self, reduced: Verdict, steps: Buffer | None) -> tuple[Verdict, Matching | None]:
        """The verdict on the original formula, given that of the reduced one.

        If `steps` is given, the log is added to it. The dependency sets are then made equal to
        those of the reduced formula, so that the latter's proof can follow the log.
        """
        inputs, is_true, formula = (
            self.inputs,
            reduced.answer == "true",
            self.reduced.inputs.formula,
        )
        rules = inputs.rules._replace(satisfaction=is_true)
        inputs = inputs._replace(rules=rules, listeners=inputs.listeners._replace(steps=steps))
        inputs.monitor.begin("log", inputs.proof.source.size)
        (replay,) = replay_proof(inputs, kernels_for(inputs))
        log = verdict_of(inputs, replay, replay.counts)
        log = log._replace(warnings=(*reduced.warnings, *log.warnings))
        (counts := Counter(log.steps)).update(reduced.steps)
        if log.status == "invalid":
            kind = "a satisfaction proof" if is_true else "the start of a refutation"
            note = f"note: the reduced formula is {reduced.answer}, so the log is judged as {kind}"
            return log._replace(details=(*log.details, note)), None
        if log:
            return log._replace(steps=counts).with_notes("the log alone shows that"), None
        reason = f"the log leads to the reduced one in {counted(replay.position, 'step')}"
        matching = Matching(inputs, replay, formula, is_true, exact=steps is not None)
        try:
            matching.run()
        except MismatchError as mismatch:
            rejection = mismatch.verdict(formula.name, inputs.proof.name)
            return rejection.with_warnings(*log.warnings), None
        notes = reduced._replace(subject="the reduced formula").lines()
        calculus = f"DQRAT+D^{rules.scheme}, then {reduced.calculus}"
        verdict = Verdict("verified", reason, notes=notes, answer=reduced.answer, calculus=calculus)
        return verdict._replace(steps=counts, warnings=log.warnings), matching

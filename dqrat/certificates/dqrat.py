"""DQRAT, which includes QRAT and DRAT: a refutation, or with -S a satisfaction proof."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.certificate import NO_STRATEGY, Certificate
from dqrat.checking.forward import check_forward
from dqrat.checking.inputs import Inputs, Listeners, RuleSet
from dqrat.errors import InputError, RejectedError, require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.formats.dqrat import DqratProof
from dqrat.io.head import Head
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict

if TYPE_CHECKING:
    from dqrat.resolution.dag import Dag
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter


class Dqrat(Certificate):
    name, title, suffixes = "dqrat", "DQRAT", (".dqrat", ".qrat", ".drat", ".drup", ".rup")
    flags = ("-S", "--scheme", "-U", "--keep-units", "-p", "--backward", "-j", "-I", "-i")
    can_be_trimmed = True

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        # After trimming, the translation judges only the needed steps.
        self.translation_includes_check = inputs.effort.untrimmed

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return True  # DQRAT has no header, so it takes what no other format claims

    @staticmethod
    def open(head: Head, formula: Loaded) -> DqratProof:
        return DqratProof(head)

    def check(self) -> Verdict:
        if not self.inputs.effort.backward:
            return check_forward(self.inputs)
        from dqrat.checking.backward.driver import check_backward

        return check_backward(self.inputs)[0]

    def checked_steps(self, deleting: bool) -> tuple[Verdict, Buffer]:
        from dqrat.checking.backward.driver import check_backward

        inputs, rules, steps = self.inputs, self.inputs.rules, Buffer()
        recording = inputs._replace(listeners=inputs.listeners._replace(steps=steps))
        verdict = require_verified(Dqrat(recording).check())
        if not (inputs.effort.backward or rules.keep_units or rules.ignore_deletions):
            return verdict, steps
        # The trimmed proof has neither the deletions that were ignored nor the steps left unjudged.
        again = inputs.of_steps(
            steps, RuleSet(rules.scheme, rules.keep_units, rules.ignore_deletions)
        )
        check_backward(again._replace(listeners=Listeners(lemmas=Writer(trimmed := Buffer()))))
        return verdict, trimmed

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        for buffer in self.inputs.proof.buffers():
            writer.copy(buffer)
        return Verdict("done", "the steps are copied, not checked")

    def derivation(self, output: IqrWriter | None) -> tuple[Verdict, Dag]:
        from dqrat.translation.to_iqr.driver import derivation

        return derivation(self.inputs, output)

    def strategy(self) -> tuple[Verdict, Strategy]:
        from dqrat.checking.report.advice import CONFLICT_UNDER_S, LEAVE_OUT_S

        if not self.inputs.rules.satisfaction:
            cause = "this is no trace of DepQBF or Qute; if it is a satisfaction proof, add -S"
            raise InputError(self.inputs.proof.name, None, NO_STRATEGY if self.check() else cause)
        try:
            return super().strategy()
        except RejectedError as rejection:
            if LEAVE_OUT_S not in rejection.verdict.advice:
                raise
            advice = [f"{CONFLICT_UNDER_S}, it gives no strategy"]
            raise RejectedError(rejection.verdict._replace(advice=advice)) from None

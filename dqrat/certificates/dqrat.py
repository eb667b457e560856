"""DQRAT, which includes QRAT and DRAT: a refutation, or with -S a satisfaction proof."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.certificate import NO_STRATEGY, Certificate
from dqrat.errors import InputError
from dqrat.result import Result

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.writer import Writer
    from dqrat.resolution.dag import Dag
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter


class Dqrat(Certificate):
    can_be_trimmed = True
    translation_includes_check = False  # the translation judges only the needed steps

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        problem.read_dqrat()

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return True  # DQRAT has no header, so it takes what no other format claims

    def check(self) -> Result:
        if self.problem.options.unwinds:
            from dqrat.checking.backward.driver import check_backward

            return check_backward(self.problem)
        from dqrat.checking.forward import check_forward

        return check_forward(self.problem)

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        for batch in self.problem.proof.batches():
            writer.copy(batch)
        return Result(status="done", message="the steps are copied, not checked")

    def derivation(self, output: IqrWriter | None) -> tuple[Result, Dag]:
        from dqrat.translation.to_iqr.driver import derivation

        return derivation(self.problem, output)

    def strategy(self) -> tuple[Result, Strategy]:
        if not self.problem.options.satisfaction:
            cause = "this is no trace of DepQBF or Qute; if it is a satisfaction proof, add -S"
            if self.check():
                cause = NO_STRATEGY
            raise InputError(self.problem.head.name, None, cause)
        return super().strategy()

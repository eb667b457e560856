"""Proofs in IndExtQURes: refutations, and proofs of truth."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, cast

from dqrat.certificates.certificate import Certificate
from dqrat.io.records.text import TextScanner

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.writer import Writer
    from dqrat.resolution.dag import Dag
    from dqrat.result import Result
    from dqrat.translation.to_iqr.writing import IqrWriter


class Iqr(Certificate):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        problem.read(TextScanner(problem.head.name, "line", b"adersx", b"p", False))

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return re.match(rb"p\s+iqr", problem.head.first_line) is not None

    def check(self) -> Result:
        from dqrat.resolution.iqr.driver import check_iqr, new_checker

        return check_iqr(self.problem, new_checker(self.problem, recording=False))

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.translation.to_dqrat.resolution import translate_iqr

        if self.problem.head.first_line.split()[2:3] == [b"true"]:
            return self.write_satisfaction_proof(writer, deleting)
        result: Result = translate_iqr(self.problem, writer, deleting)
        return result

    def write_satisfaction_proof(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.formula.loading import Loaded
        from dqrat.translation.to_dqrat.strategies import write_strategy

        result, strategy = self.strategy()
        # The check has added the proof's variables to the first copy of the formula.
        formula = Loaded(self.problem.formula.records, self.problem.monitor)
        write_strategy(strategy, formula, writer, deleting)
        return result

    def derivation(self, output: IqrWriter | None) -> tuple[Result, Dag]:
        from dqrat.resolution.iqr.driver import check_iqr, new_checker
        from dqrat.translation.to_iqr.restating import restated

        checker = new_checker(self.problem, recording=True)
        result = check_iqr(self.problem, checker)
        self.problem.require_verified(result)
        if output is not None and output.plain and not checker.proves_truth:
            return result, restated(checker.dag, self.problem.monitor)
        return result, cast("Dag", checker.dag)

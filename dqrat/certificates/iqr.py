"""IndExtQURes."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, cast

from dqrat.certificates.certificate import Certificate
from dqrat.io.text import TextScanner

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer
    from dqrat.resolution.dag import Dag
    from dqrat.result import Result


class Iqr(Certificate):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        problem.read(TextScanner(problem.head.name, "line", b"adersx", b"p", False))

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return re.match(rb"p\s+iqr", problem.head.first_line) is not None

    def check(self) -> Result:
        from dqrat.resolution.iqr import check_iqr, new_checker

        return check_iqr(self.problem, new_checker(self.problem, recording=False))

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.translation.theorem3 import translate_iqr

        problem = self.problem
        if problem.options.satisfaction and re.match(rb"p\s+iqr\s+true", problem.head.first_line):
            from dqrat.translation.strategies import write_strategy

            verdict, strategy = self.strategy()
            write_strategy(strategy, problem.formula, writer, deleting)
            return verdict
        result: Result = translate_iqr(self.problem, writer, deleting)
        return result

    def derivation(self, plain: bool) -> tuple[Result, Dag]:
        from dqrat.resolution.iqr import check_iqr, new_checker
        from dqrat.translation.restating import restated

        checker = new_checker(self.problem, recording=True)
        result = check_iqr(self.problem, checker)
        self.require_verified(result)
        if plain and not checker.proves_truth:
            return result, restated(checker.dag, self.problem.monitor)
        return result, cast("Dag", checker.dag)

"""IndExtQURes."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.io.text import TextScanner

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer
    from dqrat.result import Result


class Iqr(Certificate):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        problem.read(TextScanner(problem.head.name, "line", b"aex", b"p", False))

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return re.match(rb"p\s+iqr", problem.head.first_line) is not None

    def check(self) -> Result:
        from dqrat.resolution.iqr import check_iqr, new_checker

        return check_iqr(self.problem, new_checker(self.problem))

    def write_dqrat(self, writer: Writer) -> Result:
        from dqrat.translation.theorem3 import translate_iqr

        result: Result = translate_iqr(self.problem, writer)
        return result

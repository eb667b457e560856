"""The Q-resolution traces of DepQBF, as text or binary, and of Qute."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.io.formats.qute import NamedTraceScanner, is_named_trace
from dqrat.io.records.binary import BinaryScanner
from dqrat.io.records.text import TextScanner

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.writer import Writer
    from dqrat.resolution.dag import Dag
    from dqrat.resolution.traces.driver import CheckedTrace
    from dqrat.result import Result
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter


class Qrp(Certificate):
    is_binary = is_qute = False

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if self.is_binary:
            problem.read(BinaryScanner(problem.head.name, True), binary=True)
        elif self.is_qute and (circuit := problem.formula.circuit) is not None:
            problem.read(
                NamedTraceScanner(problem.head.name, circuit.symbols.names, circuit.variables)
            )
        else:
            problem.read(TextScanner(problem.head.name, "step", b"ae", b"pr", False))

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return re.match(rb"p\s+qrp", problem.head.first_line) is not None

    def check(self) -> Result:
        from dqrat.resolution.traces.driver import check_trace
        from dqrat.resolution.traces.rules import STEPS

        return check_trace(self.problem, self.is_qute, STEPS).result

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.translation.traces import convert_trace

        checked = self.verified(every_resolvent=False)
        convert_trace(self.problem, checked, writer, deleting)
        return checked.result

    def derivation(self, output: IqrWriter | None) -> tuple[Result, Dag]:
        from dqrat.translation.traces import trace_derivation

        checked = self.verified(every_resolvent=False)
        return checked.result, trace_derivation(self.problem, checked, output)

    def strategy(self) -> tuple[Result, Strategy]:
        from dqrat.strategy.extraction.traces import strategy_of_trace

        checked = self.verified()
        return checked.result, strategy_of_trace(
            checked, self.problem.formula, self.problem.monitor
        )

    def verified(self, every_resolvent: bool = True) -> CheckedTrace:
        from dqrat.resolution.traces.driver import check_trace
        from dqrat.resolution.traces.rules import CHAINS, RESOLUTIONS

        checked = check_trace(
            self.problem, self.is_qute, RESOLUTIONS if every_resolvent else CHAINS
        )
        self.problem.require_verified(checked.result)
        return checked


class BinaryQrp(Qrp):
    is_binary = True

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return problem.head.starts_with(b"p bqrp")


class Qute(Qrp):
    is_qute = True

    @staticmethod
    def recognises(problem: Problem) -> bool:
        """Qute writes no header. After the prefix, its first step has an id, a kind and two 0s."""
        if problem.formula.circuit is not None:
            return is_named_trace(problem.head.lines())
        opening = re.match(rb"[ae]\s+(\d{1,10})\s", problem.head.first_line + b" ")
        if opening is None:
            return False
        variable = int(opening[1])
        if variable != 0 and not problem.formula.kernel.prefix.quantifier(variable):
            return False
        steps = (line for line in problem.head.lines() if not re.fullmatch(rb"[ae][\s\d]+", line))
        return re.fullmatch(rb"\d+\s+[01]\s+(-?[1-9]\d*\s+)*0\s+0", next(steps, b"")) is not None

"""Skolem functions of a true formula, or Herbrand functions of a false QBF.

They come as a circuit in AIGER, or as the constants of a solver's `v` or `V` lines.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import RejectedError, printable
from dqrat.io.formats.values import has_value_lines
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.writer import Writer
    from dqrat.strategy.aiger.naming import NamedCircuit
    from dqrat.strategy.constants import Constants
    from dqrat.strategy.strategy import Strategy
    from dqrat.strategy.validation.judging import Win


class StrategyCertificate(Certificate):
    @abstractmethod
    def parse(self, data: bytes) -> NamedCircuit | Constants: ...

    @abstractmethod
    def describe(self, strategy: Strategy) -> str:
        """The subject of the sentence that says that the strategy wins."""

    @abstractmethod
    def objection(self, strategy: Strategy, why: str) -> list[str]:
        """The lines that say that the strategy does not win."""

    def check(self) -> Result:
        try:
            return self.verified()[0]
        except RejectedError as rejection:
            return rejection.result

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.translation.to_dqrat.strategies import write_win

        result, win = self.verified(keep_proof=True)
        write_win(win, self.problem.formula, writer, deleting)
        return result

    def strategy(self) -> tuple[Result, Strategy]:
        result, win = self.verified()
        return result, win.game.strategy._replace(outputs=win.game.moves, is_validated=True)

    def read(self) -> NamedCircuit | Constants:
        head, monitor, chunks = self.problem.head, self.problem.monitor, []
        for chunk in head.stream():
            monitor.pulse(head.source.position)
            chunks.append(chunk)
        data = b"".join(chunks)
        monitor.stage("circuit", len(data))
        return self.parse(data)

    def verified(self, keep_proof: bool = False) -> tuple[Result, Win]:
        from dqrat.strategy.validation.judging import Win, judge

        file, rejections = self.read(), []
        for strategy in file.readings():
            outcome = judge(strategy, self.problem.formula, keep_proof)
            if isinstance(outcome, Win):
                self.show(outcome)
                return self.conclusion(strategy, outcome), outcome
            lines = "\n  ".join(self.objection(strategy, outcome.message))
            rejections.append(
                Result(
                    status="invalid",
                    line=None if outcome.function is None else file.line_of(outcome.function),
                    message=f"{printable(file.name)}: {lines}",
                    evidence=outcome.evidence,
                )
            )
        raise RejectedError(self.problem.conclude(rejections[0]))

    def show(self, win: Win) -> None:
        on_step, game, symbols = self.problem.options.on_step, win.game, win.game.formula.symbols
        if on_step is None:
            return
        for v in game.each(game.moves):
            is_given = v in game.strategy.outputs
            on_step(f"function of {symbols.of(v)}: {'legal' if is_given else 'absent, so false'}")
        if not game.strategy.skolem:
            on_step("the matrix: false on all inputs")
            return
        for number, clause in game.each(game.matrix.items()):
            on_step(f"clause {number} ({symbols.spell(clause)}): true on all inputs")

    def conclusion(self, strategy: Strategy, win: Win) -> Result:
        answer = "true" if strategy.skolem else "false"
        return Result(
            status="verified",
            message=f"the formula is {answer}: {self.describe(strategy)} wins every play",
            steps=win.steps,
            answer=answer,
            calculus=f"{strategy.kind} functions",
        )


class Aiger(StrategyCertificate):
    @staticmethod
    def recognises(problem: Problem) -> bool:
        """Look for `aig N `. Binary DRAT has both blanks only if it repeats a literal."""
        head = problem.head
        if head.starts_with(b"aag ") or head.starts_with(b"aig ") or head.starts_with(b"aig2"):
            while re.fullmatch(rb".{4} ?\d{0,99}", head.data) and head.read_more():
                pass
            if re.match(rb"(a[ai]g|aig2) \d+ ", head.data):
                return True
        return re.match(rb"a[ai]g\b", head.first_line) is not None

    def parse(self, data: bytes) -> NamedCircuit:
        from dqrat.strategy.aiger.naming import NamedCircuit

        problem = self.problem
        return NamedCircuit(problem.head.name, data, problem.formula, problem.monitor)

    def describe(self, strategy: Strategy) -> str:
        functions = counted(len(strategy.outputs), f"{strategy.kind} function")
        return f"the strategy of {functions} with {counted(len(strategy.aig), 'gate')}"

    def objection(self, strategy: Strategy, why: str) -> list[str]:
        return [f"the {strategy.kind} functions are wrong", why]


class ValueLines(StrategyCertificate):
    @staticmethod
    def recognises(problem: Problem) -> bool:
        return bool(problem.head.first_line) and has_value_lines(problem.head.lines())

    def parse(self, data: bytes) -> Constants:
        from dqrat.strategy.constants import Constants

        problem = self.problem
        return Constants(problem.head.name, data, problem.formula, problem.monitor)

    def describe(self, strategy: Strategy) -> str:
        return f"the assignment to {counted(len(strategy.outputs), 'variable')}"

    def objection(self, strategy: Strategy, why: str) -> list[str]:
        from dqrat.strategy.players import outermost_block, variables_of

        formula = self.problem.formula
        first = set(outermost_block(formula, strategy.skolem))
        own = variables_of(formula, strategy.skolem)
        later = [v for v in own if v not in first and v not in formula.idle]
        if not (first and later and first.issuperset(strategy.outputs)):
            return ["the assignment does not win", why]
        return [
            "the assignment is only a first move, and does not win alone",
            why,
            f"hint: to judge that move, {formula.symbols.spell(later)} would need functions too",
            "hint: check a strategy or a trace, or have `dqrat solve --qdo` find a certified move",
        ]

"""Strategies in AIGER: Skolem functions of a true formula, or Herbrand functions of a false QBF."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import RejectedError, printable
from dqrat.result import Result, counted, spell

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.writer import Writer
    from dqrat.strategy.aiger.naming import NamedCircuit
    from dqrat.strategy.strategy import Strategy
    from dqrat.strategy.validation.judging import Win


class Aiger(Certificate):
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

    def read(self) -> NamedCircuit:
        from dqrat.strategy.aiger.naming import NamedCircuit

        head, monitor, chunks = self.problem.head, self.problem.monitor, []
        for chunk in head.stream():
            monitor.pulse(head.source.position)
            chunks.append(chunk)
        data = b"".join(chunks)
        monitor.stage("circuit", len(data))
        return NamedCircuit(head.name, data, self.problem.formula, monitor)

    def verified(self, keep_proof: bool = False) -> tuple[Result, Win]:
        from dqrat.strategy.validation.judging import Win, judge

        circuit, rejections = self.read(), []
        for strategy in circuit.readings():
            outcome = judge(strategy, self.problem.formula, keep_proof)
            if isinstance(outcome, Win):
                self.show(outcome)
                return conclusion(outcome), outcome
            title = f"{printable(circuit.name)}: the {strategy.kind} functions are wrong"
            function = outcome.evidence.get("function")
            rejections.append(
                Result(
                    status="invalid",
                    line=None if function is None else circuit.line_of(function),
                    message=f"{title}\n  {outcome.message}",
                    evidence=outcome.evidence,
                )
            )
        raise RejectedError(self.problem.conclude(rejections[0]))

    def show(self, win: Win) -> None:
        on_step, game = self.problem.options.on_step, win.game
        if on_step is None:
            return
        for v in game.each(game.moves):
            is_given = v in game.strategy.outputs
            on_step(f"function of {v}: {'legal' if is_given else 'absent, so false'}")
        if not game.strategy.skolem:
            on_step("the matrix: false on all inputs")
            return
        for number, clause in game.each(game.matrix.items()):
            on_step(f"clause {number} ({spell(clause)}): true on all inputs")


def conclusion(win: Win) -> Result:
    strategy = win.game.strategy
    answer = "true" if strategy.skolem else "false"
    functions = counted(len(strategy.outputs), f"{strategy.kind} function")
    circuit = f"{functions} with {counted(len(strategy.aig), 'gate')}"
    return Result(
        status="verified",
        message=f"the formula is {answer}: the strategy of {circuit} wins every play",
        steps=win.steps,
        answer=answer,
        calculus=f"{strategy.kind} functions",
    )

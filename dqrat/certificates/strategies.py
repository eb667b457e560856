"""Skolem functions of a true formula, or Herbrand functions of a false QBF.

They come as a circuit in AIGER, or as the constants of a solver's `v` or `V` lines.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import RejectedError, printable
from dqrat.formula.loading import Loaded
from dqrat.io.formats.values import has_value_lines
from dqrat.io.head import Head
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict, counted

if TYPE_CHECKING:
    from dqrat.strategy.aiger.naming import AigerStrategy
    from dqrat.strategy.constants import Constants
    from dqrat.strategy.strategy import Strategy
    from dqrat.strategy.validation.judging import Win


class StrategyCertificate(Certificate):
    @abstractmethod
    def parse(self, data: bytes) -> AigerStrategy | Constants: ...

    @abstractmethod
    def describe(self, strategy: Strategy) -> str:
        """The subject of the sentence that says that the strategy wins."""

    @abstractmethod
    def objection(self, strategy: Strategy) -> tuple[str, list[str]]:
        """The sentence that says that the strategy does not win, and any advice."""

    def check(self) -> Verdict:
        return self.verified()[0]

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        from dqrat.translation.to_dqrat.strategies import write_win

        verdict, win = self.verified(keep_proof=True)
        write_win(win, self.inputs.formula, writer, deleting)
        return verdict

    def strategy(self) -> tuple[Verdict, Strategy]:
        verdict, win = self.verified()
        return verdict, win.game.strategy._replace(outputs=win.game.moves, is_validated=True)

    def verified(self, keep_proof: bool = False) -> tuple[Verdict, Win]:
        from dqrat.strategy.validation.judging import Win, judge

        data, rejections = self.inputs.proof.content(), []
        self.inputs.monitor.begin("circuit", len(data))
        file = self.parse(data)
        del data
        for strategy in file.readings():
            outcome = judge(strategy, self.inputs.formula, keep_proof)
            if isinstance(outcome, Win):
                self.show(outcome)
                return self.conclusion(strategy, outcome), outcome
            why, advice = self.objection(strategy)
            line = None if outcome.function is None else file.line_of(outcome.function)
            verdict = Verdict(
                "invalid", f"{printable(file.name)}: {why}", [outcome.message], advice
            )
            rejections.append(verdict._replace(line=line, evidence=outcome.evidence))
        raise RejectedError(rejections[0])

    def show(self, win: Win) -> None:
        on_step, game, symbols = self.inputs.listeners.on_step, win.game, win.game.formula.symbols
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

    def conclusion(self, strategy: Strategy, win: Win) -> Verdict:
        answer = "true" if strategy.skolem else "false"
        reason, calculus = (
            f"{self.describe(strategy)} wins every play",
            f"{strategy.kind} functions",
        )
        return Verdict("verified", reason, steps=win.steps, answer=answer, calculus=calculus)


class Aiger(StrategyCertificate):
    name, title, suffixes = "aiger", "AIGER", (".aag", ".aig")

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        """Look for `aig N `. Binary DRAT has both blanks only if it repeats a literal."""
        if head.starts_with(b"aag ") or head.starts_with(b"aig ") or head.starts_with(b"aig2"):
            while re.fullmatch(rb".{4} ?\d{0,99}", head.data) and head.read_more():
                pass
            if re.match(rb"(a[ai]g|aig2) \d+ ", head.data):
                return True
        return re.match(rb"a[ai]g\b", head.first_line) is not None

    def parse(self, data: bytes) -> AigerStrategy:
        from dqrat.strategy.aiger.naming import AigerStrategy

        return AigerStrategy(self.inputs.proof.name, data, self.inputs.formula, self.inputs.monitor)

    def describe(self, strategy: Strategy) -> str:
        functions = counted(len(strategy.outputs), f"{strategy.kind} function")
        return f"the strategy of {functions} with {counted(len(strategy.aig), 'gate')}"

    def objection(self, strategy: Strategy) -> tuple[str, list[str]]:
        return f"the {strategy.kind} functions are wrong", []


class ValueLines(StrategyCertificate):
    name, title = "values", "an assignment"

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return bool(head.first_line) and has_value_lines(head.lines())

    def parse(self, data: bytes) -> Constants:
        from dqrat.strategy.constants import Constants

        return Constants(self.inputs.proof.name, data, self.inputs.formula, self.inputs.monitor)

    def describe(self, strategy: Strategy) -> str:
        return f"the assignment to {counted(len(strategy.outputs), 'variable')}"

    def objection(self, strategy: Strategy) -> tuple[str, list[str]]:
        from dqrat.strategy.players import outermost_block, variables_of

        formula = self.inputs.formula
        first = set(outermost_block(formula, strategy.skolem))
        own = variables_of(formula, strategy.skolem)
        later = [v for v in own if v not in first and v not in formula.idle]
        if not (first and later and first.issuperset(strategy.outputs)):
            return "the assignment does not win", []
        return "the assignment is only a first move, and does not win alone", [
            f"to judge that move, {formula.symbols.spell(later)} would need functions too",
            "check a strategy or a trace, or have `dqrat solve --qdo` find a certified move",
        ]

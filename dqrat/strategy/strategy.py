"""A strategy as a circuit: the winner's functions, extracted from a checked trace."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.strategy.aig import Aig
from dqrat.strategy.encoding import Encoder
from dqrat.strategy.restriction import RestrictionExtractor
from dqrat.strategy.shadows import ShadowExtractor

if TYPE_CHECKING:
    from dqrat.monitor import Monitor
    from dqrat.resolution.traces import Attempt


class Strategy:
    """Skolem functions for a true QBF, or Herbrand functions for a false one.

    `inputs` are the opponent's variables, and `outputs` maps the winner's to literals of `aig`.
    """

    def __init__(self, attempt: Attempt, monitor: Monitor) -> None:
        checker, self.monitor = attempt.checker, monitor
        if not checker.levels.is_qbf:
            raise Error("the formula is no QBF, so its universals have no order to play in")
        self.skolem: bool = checker.terms
        self.levels: dict[int, int] = checker.levels.by_name()
        self.is_proven = attempt.scheme == "trv" or not checker.qu_pivots
        names = [0, *self.levels]
        order = sorted(range(1, len(names)), key=lambda v: self.levels[names[v]])
        own = [v for v in monitor.each(order) if self.levels[names[v]] % 2 != self.skolem]
        others = [v for v in monitor.each(order) if self.levels[names[v]] % 2 == self.skolem]
        draft = Aig(len(self.levels))
        monitor.stage("extracting", len(checker.dag), " steps")
        extractor = ShadowExtractor if attempt.scheme == "trv" else RestrictionExtractor
        functions = extractor(checker, draft).functions(own, monitor)
        self.aig, outputs = draft.compose(others, functions)
        self.inputs = [names[v] for v in others]
        self.outputs = {names[v]: literal for v, literal in zip(own, outputs, strict=True)}

    def gates(self) -> Iterator[tuple[int, int, int]]:
        first = len(self.inputs) + 1
        for node in self.monitor.each(range(first, first + len(self.aig))):
            a, b = self.aig.gate(node)
            yield 2 * node, a, b

    def encoded(self, fresh: Iterator[int]) -> tuple[Encoder, list[tuple[int, int]]]:
        """The gates as clauses, and each of the winner's variables with its function's literal."""
        encoder = Encoder(self.aig, fresh, self.inputs)
        moves = self.monitor.each(self.outputs.items())
        return encoder, [(v, encoder.encode(literal)) for v, literal in moves]

"""A strategy as a circuit: the winner's functions of the opponent's variables."""

from collections.abc import Iterator
from typing import NamedTuple

from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aig import Aig


class Strategy(NamedTuple):
    """Skolem functions for a true formula, or Herbrand functions for a false QBF."""

    aig: Aig
    inputs: list[int]  # the opponent's variables, one for each input of `aig`
    outputs: dict[int, int]  # the winner's variables, with their literals in `aig`
    skolem: bool
    monitor: Monitor
    is_proven: bool = True  # a theorem says that it wins, so it needs no validation
    is_validated: bool = False

    @property
    def kind(self) -> str:
        return "Skolem" if self.skolem else "Herbrand"

    def gates(self) -> Iterator[tuple[int, int, int]]:
        first = len(self.inputs) + 1
        for node in self.monitor.each(range(first, first + len(self.aig))):
            a, b = self.aig.gate(node)
            yield 2 * node, a, b

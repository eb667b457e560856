"""A circuit as clauses: Tseitin's encoding, made as far as it is asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from dqrat.monitor import Monitor
from dqrat.sat.solver import Clauses
from dqrat.strategy.aig import Aig


class Encoder:
    """Gives a graph's nodes variable names, and collects the clauses that define its gates.

    `inputs` names the first inputs. Every other node gets a fresh name when it is needed.
    """

    def __init__(self, aig: Aig, fresh: Iterator[int], inputs: Iterable[int] = ()) -> None:
        self.aig, self.fresh, self.true = aig, fresh, next(fresh)
        self.names = {0: -self.true, **dict(enumerate(inputs, 1))}  # by node
        self.definitions = [[[self.true]]]
        self.monitor = Monitor()

    def encode(self, literal: int) -> int:
        """The name of a literal of the graph. The gates that it reads are defined on the way."""
        names, inputs, stack = self.names, self.aig.inputs, [literal // 2]
        while stack:
            node = stack.pop()
            if node in names:
                continue
            if node <= inputs:
                names[node] = next(self.fresh)
                continue
            first, second = self.aig.gate(node)
            a, b = names.get(first // 2), names.get(second // 2)
            if a is None or b is None:
                stack += (node, first // 2, second // 2)
                continue
            gate = names[node] = next(self.fresh)
            a, b = -a if first & 1 else a, -b if second & 1 else b
            self.definitions.append([[gate, -a, -b], [-gate, a], [-gate, b]])
            if gate % 4096 == 0:
                self.monitor.check()
        return -names[literal // 2] if literal & 1 else names[literal // 2]

    def take_definitions(self) -> list[Clauses]:
        """The clauses of each variable defined since the last call, with its literal first."""
        definitions, self.definitions = self.definitions, []
        return definitions

"""A circuit as clauses: Tseitin's encoding."""

from collections.abc import Callable

from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aig import Aig


def signed(literal: int) -> int:
    """The usual name of a graph's literal in clauses: node i is the variable i + 1."""
    return -(literal // 2 + 1) if literal & 1 else literal // 2 + 1


def definition(gate: int, a: int, b: int) -> tuple[list[int], ...]:
    """The clauses of gate = a ∧ b: the long one first, and each with the gate's literal first."""
    return [gate, -a, -b], [-gate, a], [-gate, b]


class Encoder:
    """Passes the clauses of a graph's gates to `add_clause`, as far as they are asked for.

    `new_name` gives a node its variable, when it is first needed.
    """

    def __init__(
        self, aig: Aig, new_name: Callable[[int], int], add_clause: Callable[[list[int]], object]
    ) -> None:
        self.aig, self.new_name, self.add_clause = aig, new_name, add_clause
        self.names, self.monitor = {0: new_name(0)}, Monitor()  # by node
        add_clause([-self.names[0]])

    def encode(self, literal: int) -> int:
        """The name of a literal of the graph. The gates that it reads are defined on the way."""
        names, aig, stack = self.names, self.aig, [literal // 2]
        while stack:
            node = stack.pop()
            if node in names:
                continue
            if not aig.inputs < node <= aig.inputs + len(aig):
                names[node] = self.new_name(node)
                continue
            first, second = aig.gate(node)
            a, b = names.get(first // 2), names.get(second // 2)
            if a is None or b is None:
                stack += (node, first // 2, second // 2)
                continue
            gate = names[node] = self.new_name(node)
            for clause in definition(gate, -a if first & 1 else a, -b if second & 1 else b):
                self.add_clause(clause)
            if len(names) % 4096 == 0:
                self.monitor.check()
        return -names[literal // 2] if literal & 1 else names[literal // 2]

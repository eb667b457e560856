"""Whether each function reads only what it may. This is part of the trusted base.

The function of v may read k if D(k) is a subset of sees(v), as for the outer literals of DQRAT.
So an existential may read its dependency set, and a universal of a QBF the existentials to its
left. Each node is allowed the intersection of sees(v) over the functions that read it.
"""

from typing import TYPE_CHECKING

import cython
from cython import declare
from cython.cimports.dqrat.kernel.dependencies import Set
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.strategy.strategy import Strategy


class Legality:
    """The strategy's inputs and outputs must all be variables of the prefix."""

    def __init__(self, strategy: Strategy, prefix: Prefix) -> None:
        self.strategy, self.aig, self.prefix = strategy, strategy.aig, prefix
        self.allowed.resize(1 + self.aig.inputs + self.aig.gates.size())
        self.is_read.resize(self.allowed.size())

    def violation(self) -> tuple[int, int] | None:
        """A variable, and an input that its function reads but may not; or None."""
        monitor = self.strategy.monitor
        for name, literal in monitor.each(self.strategy.outputs.items()):
            self.restrict(literal // 2, self.prefix.sees(self.prefix.find(name)))
        node, inputs = declare(cython.int), declare(cython.int, self.aig.inputs)
        for node in range(inputs + self.aig.gates.size(), inputs, -1):
            if node % 4096 == 0:
                monitor.check()
            if self.is_read[node]:
                gate = self.aig.gates[node - self.aig.inputs - 1]
                self.restrict(gate.first // 2, self.allowed[node])
                self.restrict(gate.second // 2, self.allowed[node])
        for node in range(1, self.aig.inputs + 1):
            name = self.strategy.inputs[node - 1]
            k = self.prefix.find(name)
            if self.is_read[node] and not self.prefix.is_within(k, self.allowed[node]):
                return self.reader_of(node, k), name
        return None

    def restrict(self, node: int, sees: Set) -> int:
        if self.is_read.at(node):
            sees = self.prefix.sets.intersect(self.allowed[node], sees)
        self.allowed[node], self.is_read[node] = sees, True
        return 0

    def reader_of(self, node: int, variable: int) -> int:
        """The first variable whose function reads this input, and may not."""
        reads = declare(vector[cython.char])
        reads.resize(self.aig.inputs + 1)
        reads[node] = True
        for gate in self.aig.gates:
            reads.push_back(reads[gate.first // 2] | reads[gate.second // 2])
        for name, literal in self.strategy.outputs.items():
            sees = self.prefix.sees(self.prefix.find(name))
            if reads[literal // 2] and not self.prefix.is_within(variable, sees):
                return name
        raise AssertionError

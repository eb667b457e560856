"""The Skolem functions that an IndExtQURes proof of truth defines, as a circuit.

An IndExt variable is the NAND of its operands with the condition's universals fixed. A variable
that the proof only declares is the constant false.
"""

from typing import TYPE_CHECKING

import cython
from cython import cast
from cython.cimports.dqrat.kernel.types import Lit, var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.strategy.aig import ONE, ZERO, Aig

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


class SkolemExtractor:
    def __init__(self, dag: Dag, monitor: Monitor) -> None:
        self.dag, self.monitor = dag, monitor

    def extract(self, variables: int) -> tuple[list[int], dict[int, int]]:
        """The names of the inputs of `aig`, and each existential's function in it.

        The DAG's first `variables` variables are the formula's.
        """
        prefix, inputs = self.dag.prefix, []
        self.functions.resize(prefix.variables.size(), ZERO)
        for v in range(1, variables + 1):
            if prefix.is_universal(v):
                inputs.append(prefix.name(2 * v))
                self.functions[v] = 2 * len(inputs)
        self.aig = Aig(len(inputs))
        self.mark_read()
        for i in range(self.dag.nodes.size()):
            self.define(i)
        own = [v for v in range(1, variables + 1) if not prefix.is_universal(v)]
        return inputs, {prefix.name(2 * v): self.functions.at(v) for v in own}

    def mark_read(self) -> int:
        self.is_read.resize(self.functions.size())
        for i in range(self.dag.nodes.size() - 1, -1, -1):
            kind, literals = self.dag.nodes[i].kind, self.dag.clause(i)
            if kind == NodeKind.SKOLEM or (
                kind == NodeKind.DEFINITION and self.is_read[var(literals[0])]
            ):
                for literal in literals[: self.dag.nodes[i].size]:
                    self.is_read[var(literal)] = True
        return 0

    def define(self, node: int) -> int:
        kind, literals = self.dag.nodes[node].kind, self.dag.clause(node)
        if kind == NodeKind.SKOLEM:
            self.functions[var(literals[0])] = self.function(literals[1])
        elif kind == NodeKind.DEFINITION and self.is_read[var(literals[0])]:
            a, b = self.function(literals[1]), self.function(literals[2])
            for literal in literals[3 : self.dag.nodes[node].size]:
                if self.function(literal) > ONE:  # else a new universal, which nothing reads
                    a = self.cofactor(a, self.function(literal))
                    b = self.cofactor(b, self.function(literal))
            self.functions[var(literals[0])] = self.aig.conjunction(a, b) ^ 1
        return self.count_round()

    def function(self, literal: Lit) -> int:
        return self.functions[var(literal)] ^ literal & 1

    def cofactor(self, literal: int, true: int) -> int:
        """A function with one input literal made true."""
        self.stack.assign(1, literal)
        while not self.stack.empty():
            top = self.stack.back()
            if self.known_cofactor(top, true) >= 0:
                self.stack.pop_back()
                continue
            gate = self.aig.gates[top // 2 - self.aig.inputs - 1]
            a, b = self.known_cofactor(gate.first, true), self.known_cofactor(gate.second, true)
            if a < 0 or b < 0:
                self.stack.push_back(gate.first if a < 0 else gate.second)
            else:
                result = self.aig.conjunction(a, b)
                self.cofactors[cast(cython.longlong, top // 2) << 32 | true] = result
            self.count_round()
        return self.known_cofactor(literal, true)

    def known_cofactor(self, literal: int, true: int) -> int:
        """The cofactor, or -1 if it is still to be made."""
        if literal // 2 == true // 2:
            return ONE if literal == true else ZERO
        if literal // 2 <= self.aig.inputs:
            return literal
        key = cast(cython.longlong, literal // 2) << 32 | true
        return self.cofactors[key] ^ literal & 1 if self.cofactors.count(key) else -1

    def count_round(self) -> int:
        self.rounds += 1
        if self.rounds % 65536 == 0:
            self.monitor.check()
        return 0

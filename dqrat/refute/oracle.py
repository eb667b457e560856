"""A SAT solver that is asked about the literals of a growing graph."""

from __future__ import annotations

from dqrat.sat import new_solver
from dqrat.strategy.aig import Aig


class Oracle:
    def __init__(self, inputs: int) -> None:
        self.aig, self.solver = Aig(inputs), new_solver([[-1]])
        self.variables = {0: 1}  # by node; a gate is encoded when it is first needed
        self.model: list[int] = []

    def encode(self, literal: int) -> int:
        variables, add, inputs = self.variables, self.solver.add_clause, self.aig.inputs
        stack = [literal // 2]
        while stack:
            node = stack.pop()
            if node in variables:
                continue
            if node <= inputs:
                variables[node] = len(variables) + 1
                continue
            first, second = self.aig.gate(node)
            a, b = variables.get(first // 2), variables.get(second // 2)
            if a is None or b is None:
                stack += (node, first // 2, second // 2)
                continue
            gate = variables[node] = len(variables) + 1
            a, b = -a if first & 1 else a, -b if second & 1 else b
            add([-gate, a])
            add([-gate, b])
            add([gate, -a, -b])
        return -variables[literal // 2] if literal & 1 else variables[literal // 2]

    def require(self, *literals: int) -> None:
        """Add the clause of these literals."""
        self.solver.add_clause([self.encode(literal) for literal in literals])

    def solve(self, *assumptions: int) -> bool:
        found = self.solver.solve([self.encode(literal) for literal in assumptions])
        self.model = self.solver.get_model() if found else []
        return bool(found)

    def value(self, literal: int) -> int:
        """An input's value in the last model, as a constant of the graph."""
        variable = self.variables.get(literal // 2, 1)
        return int(variable <= len(self.model) and self.model[variable - 1] > 0)

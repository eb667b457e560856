"""A SAT solver that is asked about the literals of a growing graph."""

from __future__ import annotations

from itertools import count

from dqrat.sat.solver import new_solver
from dqrat.strategy.aig import Aig
from dqrat.strategy.encoding import Encoder


class Oracle:
    def __init__(self, inputs: int) -> None:
        self.aig, self.solver = Aig(inputs), new_solver()
        self.encoder = Encoder(self.aig, count(1))
        self.model: list[int] = []

    def encode(self, literal: int) -> int:
        """A literal's name in the solver, which gets the gates that it still lacks."""
        name = self.encoder.encode(literal)
        for definition in self.encoder.take_definitions():
            for clause in definition:
                self.solver.add_clause(clause)
        return name

    def require(self, *literals: int) -> None:
        """Add the clause of these literals."""
        self.solver.add_clause([self.encode(literal) for literal in literals])

    def solve(self, *assumptions: int) -> bool:
        found = self.solver.solve([self.encode(literal) for literal in assumptions])
        self.model = self.solver.get_model() if found else []
        return bool(found)

    def value(self, literal: int) -> int:
        """An input's value in the last model, as a constant of the graph."""
        variable = self.encoder.names.get(literal // 2, 0)
        return int(0 < variable <= len(self.model) and self.model[variable - 1] > 0)
